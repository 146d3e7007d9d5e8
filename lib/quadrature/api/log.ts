/** Integration on a logarithmic scale. */
import { solve } from "../drivers/in_place.ts";
import type { Integrand, Options, Result } from "../engine/types.ts";
import { withHints } from "../forms/line.ts";
import { LOG } from "../forms/log.ts";

/**
 * The logarithm of the integral of `exp(logF)` from `a` up to `b`, for integrands and integrals
 * beyond the range of doubles. `logF` is -Infinity where the integrand is 0. Its slope leads to the
 * peaks, so a far and narrow one needs no hint.
 *
 * `error` is the absolute error of the logarithm, which is the relative error of the integral. It is
 * at most the larger of `relTol` and `absTol`, or else at the level of the rounding of `logF`.
 *
 * @throws {RangeError} If `b` is below `a`, since a negative integral has no logarithm.
 * @throws {IntegrationError} If the integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example The logarithm of 4999!
 * ```ts
 * import { integrateLog } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value, error } = integrateLog((x) => 4999 * Math.log(x) - x, 0, Infinity);
 * assertAlmostEquals(value, 37582.62631568535, error);
 * ```
 */
export function integrateLog<Params = undefined>(
  logF: Integrand<Params>,
  a: number,
  b: number,
  options?: Omit<Options<Params>, "weight">,
): Result {
  return solve(LOG, logF, withHints(logF, LOG.check(options, a, b)));
}
