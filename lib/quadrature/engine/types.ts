/** The options and results of the adaptive routines. */
import type { Complex } from "../../numeric/complex.ts";
import type { Vectorized } from "../../numeric/integrand.ts";

/**
 * How an integration ended. Only `"converged"` vouches for the value: its estimated error is at
 * most `max(absTol, relTol·|value|)`.
 *
 * @example
 * ```ts
 * import { integrate, type Status } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const status: Status = integrate((x) => 1 / x, 0, 1, { throwOnFailure: false }).status;
 * assertEquals(status, "divergent");
 * ```
 */
export type Status =
  | "converged"
  | "limit-reached"
  | "roundoff"
  | "bad-integrand"
  | "extrapolation-stalled"
  | "divergent"
  | "non-finite"
  | "aborted";

/**
 * A function to integrate: one point at a time, or {@linkcode vectorized}.
 *
 * @example
 * ```ts
 * import { type Integrand, integrate } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const power: Integrand<number> = (x, n) => x ** n;
 * assertAlmostEquals(integrate(power, 0, 1, { params: 3 }).value, 1 / 4, 1e-15);
 * ```
 */
export type Integrand<Params = undefined> =
  | ((x: number, params: Params) => number)
  | Vectorized<(x: Float64Array, out: Float64Array, params: Params) => void>;

/**
 * A function to integrate that may answer with a promise.
 *
 * @example
 * ```ts
 * import { type AsyncIntegrand, integrateAsync } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const square: AsyncIntegrand = (x) => Promise.resolve(x * x);
 * assertAlmostEquals((await integrateAsync(square, 0, 3)).value, 9, 1e-14);
 * ```
 */
export type AsyncIntegrand<Params = undefined> =
  | ((x: number, params: Params) => number | PromiseLike<number>)
  | Vectorized<(x: Float64Array, out: Float64Array, params: Params) => void | PromiseLike<void>>;

/**
 * Several functions to integrate together. The plain form writes function `j` to `out[j]`. The
 * {@linkcode vectorized} form writes it to `out[j][i]`, and may skip it unless `needed[j]`.
 *
 * @example
 * ```ts
 * import { integrateVector, type VectorIntegrand } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const powers: VectorIntegrand = (x, out) => out.set([x, x * x]);
 * assertAlmostEquals(integrateVector(powers, 2, 0, 3).values[1], 9, 1e-14);
 * ```
 */
export type VectorIntegrand<Params = undefined> =
  | ((x: number, out: Float64Array, params: Params) => void)
  | Vectorized<
    (x: Float64Array, out: Float64Array[], params: Params, needed: readonly boolean[]) => void
  >;

/**
 * The state of one integral, as `onProgress` is told it.
 *
 * @example
 * ```ts
 * import { integrate, type Progress } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const rounds: Progress[] = [];
 * const { value } = integrate(Math.log, 0, 1, { onProgress: (now) => rounds.push(now) });
 * assertEquals(rounds.at(-1)?.value, value);
 * ```
 */
export interface Progress {
  /** The estimate of the integral. */
  value: number;
  /** The estimate of its absolute error. */
  error: number;
  /** At how many points the integrand was evaluated. */
  evaluations: number;
}

/**
 * The state of a vector of integrals, as `onProgress` is told it.
 *
 * @example
 * ```ts
 * import { integrateVector, type VectorProgress } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const rounds: VectorProgress[] = [];
 * const onProgress = (now: VectorProgress) => rounds.push(now);
 * const { values } = integrateVector((x, out) => out.set([1, x]), 2, 0, 1, { onProgress });
 * assertEquals(rounds.at(-1)?.values, values);
 * ```
 */
export interface VectorProgress {
  /** The estimate of each integral. */
  values: number[];
  /** The estimate of each absolute error. */
  errors: number[];
  /** At how many points any of the integrands was evaluated. */
  evaluations: number;
}

/**
 * One node of the subdivision tree. Those without children tile the range.
 *
 * @example
 * ```ts
 * import { integrate, type Segment } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const tree: Segment[] = integrate(Math.sqrt, 0, 9, { segments: true }).segments!;
 * const leaves = tree.filter((segment) => segment.children.length === 0);
 * assertAlmostEquals(leaves.reduce((sum, leaf) => sum + leaf.estimates[0], 0), 18, 1e-7);
 * ```
 */
export interface Segment {
  /** The bound on the side of the limit `a`, in the caller's `x`. */
  a: number;
  /** The bound on the side of the limit `b`. */
  b: number;
  /** 1 for the first segments, and one more for each split. */
  level: number;
  /** The index of the segment that it was cut from, or `null` at level 1. */
  parent: number | null;
  /** The indices of the segments that it was cut into. */
  children: number[];
  /** Each integrand's integral over it; NaN for one that was not evaluated here. */
  estimates: number[];
  /** The estimated absolute errors of `estimates`. */
  errors: number[];
  /**
   * What became of each estimate. It is part of the integral if it `"contributes"`, if the segment is
   * `"indivisible"` or if the integrand was `"abandoned"`. Its children's have `"superseded"` it.
   */
  states: ("unevaluated" | "contributes" | "indivisible" | "abandoned" | "superseded")[];
}

/**
 * An integral, its estimated error, and whether to believe them.
 *
 * @example
 * ```ts
 * import { integrate, type Result } from "@quadrille/quadrille";
 * import { assert } from "@std/assert";
 *
 * const { value, error }: Result = integrate(Math.sin, 0, Math.PI);
 * assert(Math.abs(value - 2) <= error);
 * ```
 */
export interface Result extends Progress {
  /** How the integration ended. */
  status: Status;
  /** Present only if no sample was other than 0, so that the mass may have been missed. */
  allZero?: true;
  /** The subdivision tree, with the option `segments`. */
  segments?: Segment[];
}

/**
 * A vector of integrals, each with its own error and status.
 *
 * @example
 * ```ts
 * import { integrateVector, type VectorResult } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const result: VectorResult = integrateVector((x, out) => out.set([x, 1 / x]), 2, 0, 1, {
 *   throwOnFailure: false,
 * });
 * assertEquals(result.statuses, ["converged", "divergent"]);
 * ```
 */
export interface VectorResult extends VectorProgress {
  /** How each integration ended. */
  statuses: Status[];
  /** Whether each value is a limit found by extrapolation, in whole or in part. */
  extrapolated: boolean[];
  /** `"converged"` if all did; otherwise the first failure, or `"aborted"` if there is none. */
  status: Status;
  /** Present only if no sample was other than 0, so that the mass may have been missed. */
  allZero?: true;
  /** The subdivision tree, with the option `segments`. */
  segments?: Segment[];
}

/**
 * A factor of the integrand that is known in closed form.
 *
 * - `"cos"`, `"sin"`: `cos(omega·x)` or `sin(omega·x)`, at a cost that does not grow with `omega`.
 * - `"cauchy"`: `1/(x - pole)`, as a principal value.
 * - `"algebraic"`: `|x - a|^left·|b - x|^right`, times `log|x - a|` with `logLeft` and `log|b - x|`
 *   with `logRight`. The exponents are above -1, and 0 by default.
 *
 * @example The Dirichlet integral
 * ```ts
 * import { integrate, type Weight } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const weight: Weight = { kind: "sin", omega: 1 };
 * const { value, error } = integrate((x) => 1 / x, 0, Infinity, { weight });
 * assertAlmostEquals(value, Math.PI / 2, error);
 * ```
 */
export type Weight =
  | { kind: "cos" | "sin"; omega: number }
  | { kind: "cauchy"; pole: number }
  | { kind: "algebraic"; left?: number; right?: number; logLeft?: boolean; logRight?: boolean };

/**
 * The options that every adaptive routine has, and all that {@linkcode cubature} and
 * {@linkcode integrateComplex} have.
 *
 * @example
 * ```ts
 * import { type CommonOptions, cubature } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const options: CommonOptions<number> = { relTol: 1e-4, params: 2 };
 * const { value } = cubature(([x, y], n) => (x * y) ** n, [0, 0], [1, 1], options);
 * assertAlmostEquals(value, 1 / 9, 1e-15);
 * ```
 */
export interface CommonOptions<Params = undefined, Report = Progress> {
  /** The relative tolerance. Default: √ε, about 1.5e-8. */
  relTol?: number;
  /**
   * The absolute tolerance. Default: the round-off level of `∫|f|`, which is also the tolerance
   * when both are 0.
   */
  absTol?: number;
  /** Handed to the integrand. */
  params?: Params;
  /** The most points at which the integrand is evaluated. Default: 1e6. */
  maxEvaluations?: number;
  /**
   * The most milliseconds to work for, after which the status is `"limit-reached"`. The clock is
   * read between batches of points. Default: no limit.
   */
  timeLimit?: number;
  /** Whether a result that has not converged throws an `IntegrationError`. Default: `true`. */
  throwOnFailure?: boolean;
  /** Stops the work: its reason is thrown, or the status is `"aborted"` if failures are returned. */
  signal?: AbortSignal;
  /** Called after each round. */
  onProgress?: (progress: Report) => void;
}

/**
 * The options of the adaptive routines of one variable. `Report` is what `onProgress` is told.
 *
 * @example
 * ```ts
 * import { integrate, type Options } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const options: Options = { relTol: 1e-12, points: [0] };
 * assertAlmostEquals(integrate(Math.abs, -1, 2, options).value, 2.5, 1e-12);
 * ```
 */
export interface Options<Params = undefined, Report = Progress>
  extends CommonOptions<Params, Report> {
  /** The default is `"auto"`, or the method whose own options are given. */
  method?: "auto" | "kronrod" | "gonnet" | "patterson";
  /** Places where the integrand jumps, bends, peaks or is singular, in any order. */
  points?: ArrayLike<number>;
  /** A factor that is integrated exactly: the integral is of `f` times this. Needs `"auto"`. */
  weight?: Weight;
  /**
   * Looks at least this finely before it adapts: no two samples are further apart than the range
   * over this, and a vast or infinite range is covered across scales. Needs `"auto"`. At most 1e7.
   */
  minEvaluations?: number;
  /** Whether the result holds the subdivision tree. Default: `false`. */
  segments?: boolean;
  /** Kronrod: the points of the rule. Default: 21, or 15 on an infinite range. */
  rule?: 15 | 21 | 31 | 41 | 51 | 61;
  /** Kronrod: whether to extrapolate by Wynn's epsilon algorithm. Default: `true`. */
  extrapolate?: boolean;
  /**
   * Kronrod: a limit is refused if its error is below this times the error without extrapolation.
   * Default: 1e-12.
   */
  extrapolationSafeguard?: number;
  /** Kronrod: the most segments that are bisected. Default: no limit but `maxEvaluations`. */
  maxSubdivisions?: number;
  /** Kronrod: the equal parts that the range, or each piece between `points`, starts in. Default: 1. */
  divisions?: number;
  /** Kronrod: whether the widest or the worst segments are bisected first. Default: `"error"`. */
  priority?: "level" | "error";
  /** Kronrod: a segment narrower than this is not bisected. Default: 0. */
  minAbsWidth?: number;
  /** Kronrod: nor is one narrower than this fraction of the range. Default: 0. */
  minRelWidth?: number;
  /** Patterson: the most rules that are tried, from 1 to 9. Default: 9. */
  maxRules?: number;
}

/**
 * The state of a complex integral, as `onProgress` is told it.
 *
 * @example
 * ```ts
 * import { type ComplexProgress, integrateComplex } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const rounds: ComplexProgress[] = [];
 * const { value } = integrateComplex((z) => z, [0, 1], { onProgress: (now) => rounds.push(now) });
 * assertEquals(rounds.at(-1)?.value, value);
 * ```
 */
export interface ComplexProgress {
  /** The estimate of the integral. */
  value: Complex;
  /** The estimated modulus of its error. */
  error: number;
  /** At how many points the integrand was evaluated. */
  evaluations: number;
}

/**
 * A complex integral, its estimated error, and whether to believe them.
 *
 * @example
 * ```ts
 * import { type ComplexResult, integrateComplex } from "@quadrille/quadrille";
 * import { assert } from "@std/assert";
 *
 * const { value, error }: ComplexResult = integrateComplex((z) => z, [0, { re: 1, im: 1 }]);
 * assert(Math.hypot(value.re, value.im - 1) <= error);
 * ```
 */
export interface ComplexResult extends ComplexProgress {
  /** How the integration ended. */
  status: Status;
  /** Present only if no sample was other than 0, so that the mass may have been missed. */
  allZero?: true;
}
