/**
 * Adaptive integration and fixed rules, with no dependency.
 *
 * @module
 */
export type { Complex } from "../numeric/complex.ts";
export { type Vectorized, vectorized } from "../numeric/integrand.ts";
export * from "../rules/mod.ts";
export { type ComplexProgress, type ComplexResult, integrateComplex } from "./complex.ts";
export { cubature } from "./cubature/mod.ts";
export { IntegrationError } from "./failure.ts";
export { integrate, integrateVector } from "./integrate.ts";
export { integrateAsync } from "./integrate_async.ts";
export { plotSegments } from "./plot/mod.ts";
export { type Step, type Stepwise, stepwise } from "./stepwise.ts";
export type * from "./types.ts";
export * from "./antiderivative/mod.ts";
