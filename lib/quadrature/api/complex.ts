/** Integration along a path in the complex plane. */
import type { Complex } from "../../numeric/complex.ts";
import { solve } from "../drivers/in_place.ts";
import type { CommonOptions, ComplexProgress, ComplexResult } from "../engine/types.ts";
import { COMPLEX } from "../forms/complex.ts";

/**
 * Integrates `f(z) dz` along straight legs through the points of `path`. The tolerance applies to
 * the modulus of the integral. An end may be infinite, if its leg is parallel to an axis.
 *
 * @throws {IntegrationError} If the integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example The residue of 1/z
 * ```ts
 * import { integrateComplex } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value, error } = integrateComplex(
 *   ({ re, im }) => ({ re: re / (re * re + im * im), im: -im / (re * re + im * im) }),
 *   [1, { re: 0, im: 1 }, -1, { re: 0, im: -1 }, 1],
 * );
 * assertAlmostEquals(value.im, 2 * Math.PI, error);
 * ```
 */
export function integrateComplex<Params = undefined>(
  f: (z: Complex, params: Params) => Complex | number,
  path: ArrayLike<number | Complex>,
  options: CommonOptions<Params, ComplexProgress> = {},
): ComplexResult {
  return solve(COMPLEX, f, COMPLEX.check(options, path));
}
