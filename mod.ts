/**
 * Numerical integration, in place or on a pool of workers, and the Bessel and Airy functions.
 *
 * @module
 */
export * from "./lib/quadrature/mod.ts";
export * from "./lib/special/mod.ts";
export * from "./workers/mod.ts";
