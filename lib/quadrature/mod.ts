/**
 * Adaptive integration and fixed rules, with no dependency.
 *
 * @module
 */
export type { Complex } from "../numeric/complex.ts";
export { type Vectorized, vectorized } from "../numeric/integrand.ts";
export * from "../rules/mod.ts";
export { integrateComplex } from "./api/complex.ts";
export { cubature, cubatureVector } from "./api/cubature.ts";
export type * from "./engine/box_types.ts";
export { IntegrationError } from "./engine/failure.ts";
export { integrate, integrateVector } from "./api/integrate.ts";
export { integrateAsync } from "./api/integrate_async.ts";
export { integrateLog } from "./api/log.ts";
export { plotSegments } from "./plot/mod.ts";
export { stepwise } from "./api/stepwise.ts";
export type { Step, Stepwise } from "./drivers/stepwise.ts";
export type * from "./engine/types.ts";
export * from "./api/antiderivative.ts";
