/**
 * `compile`: a plain formula as an integrand that runs as WebAssembly and shows its break points.
 *
 * @module
 */
export { type AnyParams, compile, type Compiled } from "./compile.ts";
export type { Vectorized } from "../lib/numeric/integrand.ts";
