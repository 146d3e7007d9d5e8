/** The integral as a function of its limits, from one pass over the integrand. */
import { checkChoice, checkNumber, checkOptions, outOfRange } from "../../numeric/arguments.ts";
import { checkIntegrand } from "../../numeric/integrand.ts";
import { drive, isNested } from "../drivers/in_place.ts";
import { MachineKind } from "../engine/machine.ts";
import { SCALAR } from "../forms/line.ts";
import { Run } from "../engine/run.ts";
import { COMMON_OPTION_NAMES, OPTION_ALIASES, Settings } from "../engine/settings.ts";
import type { Integrand, Options, Result } from "../engine/types.ts";
import {
  type Expander,
  PattersonExpander,
  PiecewiseExpander,
} from "../methods/antiderivative/machines.ts";
import { Parts, type PolynomialPart } from "../methods/antiderivative/parts.ts";

/**
 * The partial integrals of a function, as made by {@linkcode antiderivative}. No method calls the
 * integrand, and each throws a `RangeError` for a point or an area outside the range.
 *
 * @example
 * ```ts
 * import { type Antiderivative, antiderivative } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { at, between, result }: Antiderivative = antiderivative(Math.cos, 0, 2);
 * assertAlmostEquals(at(1), Math.sin(1), result.error);
 * assertAlmostEquals(between(1, 2), Math.sin(2) - Math.sin(1), result.error);
 * ```
 */
export interface Antiderivative {
  /** The integral from the limit `a` to `x`. */
  at(x: number): number;
  /** The integral from `c` to `d`, which may come in either order. */
  between(c: number, d: number): number;
  /**
   * The `x` at which `at(x)` is `area`, which lies between 0 and `result.value`. If the integrand
   * changes sign there may be several, and this is one of them.
   */
  inverse(area: number): number;
  /**
   * With `method: "patterson"`, the Legendre series on each piece, from the limit `a` onward:
   * `f(x)` is the sum of `coefficients[k]·Pₖ(t)`, where `t` runs from -1 at `a` to 1 at `b`. A piece
   * with an infinite bound holds the series of the mapped integrand.
   */
  readonly series?: readonly { a: number; b: number; coefficients: Float64Array }[];
  /** The integral over the whole range. Its `status` says whether to believe the others. */
  readonly result: Result;
}

/**
 * The options of {@linkcode antiderivative}.
 *
 * @example
 * ```ts
 * import { antiderivative, type AntiderivativeOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const options: AntiderivativeOptions = { method: "patterson", absTol: 1e-5 };
 * assertEquals(antiderivative((x) => x ** (1 / 8), 1, 2, options).result.evaluations, 7);
 * ```
 */
export interface AntiderivativeOptions<Params = undefined> extends
  Pick<
    Options<Params>,
    | "relTol"
    | "absTol"
    | "points"
    | "params"
    | "maxEvaluations"
    | "timeLimit"
    | "throwOnFailure"
    | "signal"
    | "onProgress"
    | "segments"
    | "maxRules"
  > {
  /**
   * `"auto"`, the default, finds the jumps, poles and peaks first, and then fits polynomials
   * piecewise. `"gonnet"` does only the latter. `"patterson"` makes one Legendre expansion.
   */
  method?: "auto" | "gonnet" | "patterson";
}

const OPTIONS = [...COMMON_OPTION_NAMES, "method", "points", "segments", "maxRules"];
const PATTERSON = new MachineKind(() => new PattersonExpander());
const PIECEWISE = new MachineKind(() => new PiecewiseExpander());
const METHODS = ["auto", "gonnet", "patterson"];
/** The share of the evaluations and the time that the survey may take. Each segment of it costs more again. */
const SURVEY_SHARE = 1 / 3;
/** A cut keeps this relative distance from an earlier one, and off the extremes of the doubles. */
const CLEARANCE = 2 ** -26, FARTHEST_CUT = 2 ** 600;
/** After a failed survey, the pieces need room to see a divergence before a formula overflows. */
const FARTHEST_DOUBTED = 2 ** 64;
/** The survey and the pieces must agree within this many times their errors and the tolerance. */
const AGREEMENT = 10;

/**
 * Samples `f` from `a` to `b` once, so that its integral between any two points of that range can
 * be had without calling it again. By default the range may be infinite, `f` may have peaks, kinks,
 * jumps and integrable poles, and `result.error` is the estimate for every partial integral.
 *
 * @throws {IntegrationError} If it does not converge, unless `throwOnFailure` is `false`.
 *
 * @example The distribution function of the Laplace density
 * ```ts
 * import { antiderivative } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const cdf = antiderivative((x) => Math.exp(-Math.abs(x - 3)) / 2, -Infinity, Infinity);
 * assertAlmostEquals(cdf.at(2), Math.exp(-1) / 2, 1e-8);
 * assertAlmostEquals(cdf.between(2, 4), 1 - Math.exp(-1), 1e-8);
 * assertAlmostEquals(cdf.inverse(0.75), 3 + Math.LN2, 1e-7);
 * ```
 */
export function antiderivative<Params = undefined>(
  f: Integrand<Params>,
  a: number,
  b: number,
  options: AntiderivativeOptions<Params> = {},
): Antiderivative {
  checkIntegrand(f);
  checkOptions(options, OPTIONS, OPTION_ALIASES);
  if (options.method !== undefined) checkChoice("method", options.method, METHODS);
  const settings = new Settings(1, a, b, options, OPTIONS), { lower, upper, sign } = settings;
  const run = expand(f, settings, options);
  const hasParts = lower < upper && run.machine.rounds > 0 && !Number.isNaN(run.outcomes[0].value);
  const parts = hasParts ? new Parts((run.machine as Expander).parts()) : undefined;
  const result = run.finish(isNested()), whole = result.value;

  const checked = (name: string, x: number): number => {
    if (checkNumber(name, x) >= lower && x <= upper) return x;
    throw outOfRange(name, x, `within [${lower}, ${upper}]`);
  };
  const integral = (c: number, d: number): number => {
    if (c === d) return 0;
    if (parts === undefined) return NaN;
    return c === a && d === b ? whole : parts.between(c, d);
  };
  const inverse = (area: number): number => {
    if (checkNumber("area", area) === 0) return a;
    if (lower < upper && parts === undefined) return NaN;
    if (area > 0 ? area < whole : area > whole) return parts!.inverse(area, sign);
    // The true integral, such as a density's 1, may lie beyond the computed one.
    if (Math.abs(area - whole) <= (result.status === "converged" ? result.error : 0)) return b;
    throw outOfRange("area", area, `between 0 and ${whole}`);
  };
  const members: Antiderivative = {
    at: (x: number): number => integral(a, checked("x", x)),
    between: (c: number, d: number): number => integral(checked("c", c), checked("d", d)),
    inverse,
    result,
  };
  if (settings.method !== "patterson") return members;
  // An expansion of high degree costs more than the integral, so it waits until it is read.
  let series: Antiderivative["series"];
  const get = (): Antiderivative["series"] => series ??= seriesOf(parts, sign);
  return Object.defineProperty(members, "series", { get, enumerable: true });
}

function seriesOf(parts: Parts | undefined, sign: number): Antiderivative["series"] {
  const series = (parts?.parts as PolynomialPart[] | undefined ?? []).map((part) => {
    const [a, b] = sign > 0 ? [part.lower, part.upper] : [part.upper, part.lower];
    return { a, b, coefficients: part.coefficients(sign) };
  });
  return sign > 0 ? series : series.reverse();
}

/** Does all the sampling. The run that it returns is ready to finish. */
function expand<Params>(
  f: Integrand<Params>,
  settings: Settings,
  options: AntiderivativeOptions<Params>,
): Run<Result> {
  const { lower, upper, method } = settings;
  const maxEvaluations = Math.floor(SURVEY_SHARE * settings.maxEvaluations);
  if (method !== "auto" || maxEvaluations === 0) {
    return drive(new Run(SCALAR, settings, method === "patterson" ? PATTERSON : PIECEWISE), f);
  }
  // The default method surveys the range first, since it finds what interpolation alone could miss.
  const timeLimit = settings.timeLimit && SURVEY_SHARE * settings.timeLimit;
  const deadline = settings.timeLimit && performance.now() + settings.timeLimit;
  const own = {
    maxEvaluations,
    timeLimit,
    segments: true,
    throwOnFailure: false,
    onProgress: undefined,
  };
  const surveying = drive(new Run(SCALAR, SCALAR.check({ ...options, ...own }, lower, upper)), f);
  const verdict = { ...surveying.outcomes[0] }, survey = surveying.finish();
  settings.points = cutsOf(survey, settings);
  const run = new Run(SCALAR, settings, PIECEWISE), outcome = run.outcomes[0];
  run.deadline = deadline;
  run.evaluations = survey.evaluations;
  if (survey.status === "divergent" || survey.status === "non-finite") {
    Object.assign(outcome, verdict);
  } else drive(run, f);
  if (outcome.status === "converged" && survey.status === "converged") {
    const difference = Math.abs(outcome.value - survey.value);
    const allowed = outcome.error + survey.error + settings.tolerance(outcome.value, 0);
    if (difference > AGREEMENT * allowed) {
      outcome.status = "bad-integrand";
      outcome.error = difference;
    } else {
      // Only the survey knows how precisely it has placed the jumps.
      outcome.error = Math.max(outcome.error, survey.error);
    }
  }
  return run;
}

/** The caller's break points, and those of the survey that leave room for a ladder to a pole. */
function cutsOf({ segments = [], status }: Result, { lower, upper, points }: Settings): number[] {
  const cuts = new Set(points), farthest = status === "converged" ? FARTHEST_CUT : FARTHEST_DOUBTED;
  for (const { a: x, parent } of segments) {
    const { a, b } = parent === null ? { a: lower, b: upper } : segments[parent];
    const clearance = Math.max(CLEARANCE * Math.abs(x), 1 / farthest);
    if (Math.min(x - a, b - x) > clearance && Math.abs(x) < farthest) cuts.add(x);
  }
  return [...cuts].sort((x, y) => x - y);
}
