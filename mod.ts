/**
 * Numerical integration, in place or on a pool of workers, and the Bessel and Airy functions.
 *
 * @example
 * ```ts
 * import { besselJ, integrate } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value } = integrate((x) => besselJ(1, x), 0, 10);
 * assertAlmostEquals(value, 1 - besselJ(0, 10), 1e-13);
 * ```
 *
 * @module
 */
export * from "./lib/quadrature/mod.ts";
export * from "./lib/special/mod.ts";
export * from "./workers/mod.ts";
