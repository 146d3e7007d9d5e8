/** The arguments of cubature. */
import type { Vectorized } from "../../numeric/integrand.ts";
import type { CommonOptions, Progress } from "./types.ts";

/**
 * A limit of one axis: a number, or a function of the coordinates before that axis.
 *
 * @example
 * ```ts
 * import { cubature, type CubatureLimit } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const upper: CubatureLimit[] = [1, (x) => 1 - x[0]];
 * assertAlmostEquals(cubature(() => 1, [0, 0], upper).value, 1 / 2, 1e-15);
 * ```
 */
export type CubatureLimit<Params = undefined> =
  | number
  | ((x: Float64Array, params: Params) => number);

/**
 * Several functions of a point to integrate together. The plain form writes function `j` to
 * `out[j]`. The {@linkcode vectorized} form gets an array for each axis, writes to `out[j][i]`, and
 * may skip it unless `needed[j]`.
 *
 * @example
 * ```ts
 * import { cubatureVector, type VectorBoxIntegrand } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const moments: VectorBoxIntegrand = ([x, y], out) => out.set([1, x, x * y]);
 * assertAlmostEquals(cubatureVector(moments, 3, [0, 0], [1, 1]).values[2], 1 / 4, 1e-15);
 * ```
 */
export type VectorBoxIntegrand<Params = undefined> =
  | ((x: Float64Array, out: Float64Array, params: Params) => void)
  | Vectorized<
    (x: Float64Array[], out: Float64Array[], params: Params, needed: readonly boolean[]) => void
  >;

/**
 * The options of {@linkcode cubature} and {@linkcode cubatureVector}. Here `maxEvaluations` is 1e7
 * by default.
 *
 * @example
 * ```ts
 * import { cubature, type CubatureOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const options: CubatureOptions = { method: "qmc", seed: 7, relTol: 1e-4 };
 * const { value, error } = cubature(([x, y]) => Math.abs(x - y), [0, 0], [1, 1], options);
 * assertAlmostEquals(value, 1 / 3, error);
 * ```
 */
export interface CubatureOptions<Params = undefined, Report = Progress>
  extends CommonOptions<Params, Report> {
  /**
   * `"adaptive"` bisects boxes, in up to 15 dimensions. `"sparse"` is for smooth integrands.
   * `"qmc"` is for rough ones in many dimensions, and its error is statistical. The default,
   * `"auto"`, runs whichever promises to finish first.
   */
  method?: "auto" | "adaptive" | "sparse" | "qmc";
  /** An integer that picks the random points. Default: 0. */
  seed?: number;
}
