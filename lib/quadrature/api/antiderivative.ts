/** The integral as a function of its limits, from one pass over the integrand. */
import { checkChoice, checkNumber, checkOptions, outOfRange } from "../../numeric/arguments.ts";
import { checkIntegrand } from "../../numeric/integrand.ts";
import { expand } from "../drivers/antiderivative.ts";
import { isNested } from "../drivers/in_place.ts";
import { COMMON_OPTION_NAMES, OPTION_ALIASES, Settings } from "../engine/settings.ts";
import type { Integrand, Options, Result } from "../engine/types.ts";
import { partsOf } from "../forms/antiderivative.ts";
import { PartialIntegrals } from "../methods/antiderivative/parts.ts";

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
    | "minEvaluations"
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

const OPTIONS = [
  ...COMMON_OPTION_NAMES,
  "method",
  "points",
  "minEvaluations",
  "segments",
  "maxRules",
];
const METHODS = ["auto", "gonnet", "patterson"];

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
  const parts = hasParts ? new PartialIntegrals(partsOf(run.machine)) : undefined;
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

function seriesOf(parts: PartialIntegrals | undefined, sign: number): Antiderivative["series"] {
  const series = (parts?.parts ?? []).map((part) => {
    const [a, b] = sign > 0 ? [part.lower, part.upper] : [part.upper, part.lower];
    // The coordinate of an upper tail runs against `x`.
    const flips = part.scale > 0 === sign > 0, coefficients = part.expand!();
    return { a, b, coefficients: coefficients.map((c, k) => flips && k % 2 === 1 ? -c : c) };
  });
  return sign > 0 ? series : series.reverse();
}
