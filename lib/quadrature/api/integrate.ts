/** Integration in one variable, on the calling thread. */
import { solve } from "../drivers/in_place.ts";
import { SCALAR, VECTOR, withHints } from "../forms/line.ts";
import type {
  Integrand,
  Options,
  Result,
  VectorIntegrand,
  VectorProgress,
  VectorResult,
} from "../engine/types.ts";

/**
 * Integrates `f` from `a` to `b`. The limits may be infinite, equal or reversed. Jumps, kinks and
 * integrable singularities need no hint.
 *
 * @throws {IntegrationError} If the integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example
 * ```ts
 * import { integrate } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value, error } = integrate((x) => Math.exp(-x * x), -Infinity, Infinity);
 * assertAlmostEquals(value, Math.sqrt(Math.PI), error);
 * ```
 */
export function integrate<Params = undefined>(
  f: Integrand<Params>,
  a: number,
  b: number,
  options?: Options<Params>,
): Result {
  return solve(SCALAR, f, withHints(f, SCALAR.check(options, a, b)));
}

/**
 * Integrates `count` functions from `a` to `b` on one subdivision, so that they can share work.
 * Each must meet the tolerance by itself.
 *
 * @throws {IntegrationError} If any does not converge, unless `throwOnFailure` is `false`.
 *
 * @example The mass, mean and second moment of the exponential density
 * ```ts
 * import { integrateVector } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const moments = (x: number, out: Float64Array) => {
 *   const density = Math.exp(-x);
 *   out.set([density, x * density, x * x * density]);
 * };
 * const { values, errors } = integrateVector(moments, 3, 0, Infinity);
 * assertAlmostEquals(values[2], 2, errors[2]);
 * ```
 */
export function integrateVector<Params = undefined>(
  f: VectorIntegrand<Params>,
  count: number,
  a: number,
  b: number,
  options?: Options<Params, VectorProgress>,
): VectorResult {
  return solve(VECTOR, f, VECTOR.check(options, count, a, b));
}
