/** Adaptive integration over a box or a region. */
import type { ProductIntegrand } from "../../rules/grid.ts";
import { solve } from "../drivers/in_place.ts";
import type { CubatureLimit, CubatureOptions, VectorBoxIntegrand } from "../engine/box_types.ts";
import type { Result, VectorProgress, VectorResult } from "../engine/types.ts";
import { BOX, BOX_VECTOR } from "../forms/box.ts";
import { overRegion } from "../forms/region.ts";

/**
 * Integrates `f` from the limits `lower` to the limits `upper`, in 1 to 1,000 dimensions. A limit is
 * a number, or a function of the coordinates before it. Limits may be infinite, equal or reversed.
 *
 * @throws {IntegrationError} If the integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example
 * ```ts
 * import { cubature } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value, error } = cubature(([x, y]) => Math.exp(-x * y), [1, 0], [2, Infinity]);
 * assertAlmostEquals(value, Math.LN2, error);
 *
 * const triangle = cubature(([x, y]) => x * y, [0, 0], [1, ([x]) => x]);
 * assertAlmostEquals(triangle.value, 1 / 8, 1e-15);
 * ```
 */
export function cubature<Params = undefined>(
  f: ProductIntegrand<Params>,
  lower: ArrayLike<CubatureLimit<Params>>,
  upper: ArrayLike<CubatureLimit<Params>>,
  options?: CubatureOptions<Params>,
): Result {
  const settings = BOX.check(options, lower, upper);
  return solve(BOX, overRegion(f, lower, upper), settings);
}

/**
 * Integrates `count` functions from one set of points, as {@linkcode cubature} does one. Each must
 * meet the tolerance by itself, so set `absTol` if one may be zero.
 *
 * @throws {IntegrationError} If an integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example The centroid of a half disc
 * ```ts
 * import { cubatureVector } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { values: [area, moment] } = cubatureVector(
 *   ([_x, y], out) => out.set([1, y]),
 *   2,
 *   [-1, 0],
 *   [1, ([x]) => Math.sqrt(1 - x * x)],
 * );
 * assertAlmostEquals(moment / area, 4 / (3 * Math.PI), 1e-8);
 * ```
 */
export function cubatureVector<Params = undefined>(
  f: VectorBoxIntegrand<Params>,
  count: number,
  lower: ArrayLike<CubatureLimit<Params>>,
  upper: ArrayLike<CubatureLimit<Params>>,
  options?: CubatureOptions<Params, VectorProgress>,
): VectorResult {
  const settings = BOX_VECTOR.check(options, count, lower, upper);
  return solve(BOX_VECTOR, overRegion(f, lower, upper), settings);
}
