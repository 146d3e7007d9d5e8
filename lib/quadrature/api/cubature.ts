/** Adaptive integration over a box. */
import type { ProductIntegrand } from "../../rules/grid.ts";
import { solve } from "../drivers/in_place.ts";
import type { CommonOptions, Result } from "../engine/types.ts";
import { BOX } from "../forms/box.ts";

/**
 * Integrates `f` over the box from the corner `lower` to the corner `upper`, in 1 to 15 dimensions.
 * Sides may be infinite, equal or reversed.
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
 * ```
 */
export function cubature<Params = undefined>(
  f: ProductIntegrand<Params>,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
  options?: CommonOptions<Params>,
): Result {
  return solve(BOX, f, BOX.check(options, lower, upper));
}
