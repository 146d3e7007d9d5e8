/**
 * Integrates tabulated values by local polynomials (Gill and Miller 1972).
 *
 * On each interval, with `t` running from 0 to 1 across it, the interpolant is the chord plus
 * `t(t - 1)·g(t)`. Each further sample adds one term to Newton's form of `g`, and the first term
 * that is left out estimates the error. In a table too short for that, the last term does.
 */
import {
  checkChoice,
  checkFinite,
  checkOptions,
  outOfRange,
  wrongType,
} from "../numeric/arguments.ts";
import { sumError } from "../numeric/sum.ts";

/**
 * The integral of tabulated values, from {@linkcode integrateSamples}.
 *
 * @example
 * ```ts
 * import { integrateSamples, type SamplesResult } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const { cumulative }: SamplesResult = integrateSamples(2, [1, 3, 5]);
 * assertEquals([...cumulative], [0, 4, 12]);
 * ```
 */
export interface SamplesResult {
  /** The integral from the first abscissa to the last. */
  value: number;
  /** The estimated absolute error of `value`, and of each entry of `cumulative`. */
  error: number;
  /** The integral from the first abscissa to each one. */
  cumulative: Float64Array;
}

const RULES = ["cubic", "simpson", "trapezoid"] as const;
/** The next term is the error of smooth data. This much more covers a jump, a kink or `√x`. */
const CAUTION = 6;

/**
 * Integrates the samples `y` over the abscissae `x`, which rise or fall strictly and need not be
 * evenly spaced. A number in place of `x` is their spacing. The time is linear in their count.
 *
 * The `rule` is `"cubic"` by default: on each interval, the cubic through the two samples on each
 * side. `"simpson"` takes a parabola over each pair of intervals, and `"trapezoid"` the chords.
 *
 * @throws {RangeError} If the lengths differ, an abscissa is out of order or a value is not finite.
 *
 * @example
 * ```ts
 * import { integrateSamples } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const x = [0, 0.1, 0.25, 0.3, 0.5, 0.7, 0.85, 1];
 * const { value, error, cumulative } = integrateSamples(x, x.map(Math.exp));
 * assertAlmostEquals(value, Math.E - 1, error);
 * assertAlmostEquals(cumulative[4], Math.exp(0.5) - 1, error);
 * ```
 */
export function integrateSamples(
  x: ArrayLike<number> | number,
  y: ArrayLike<number>,
  options: { rule?: "cubic" | "simpson" | "trapezoid" } = {},
): SamplesResult {
  checkOptions(options, ["rule"]);
  const rule = options.rule === undefined ? "cubic" : checkChoice("rule", options.rule, RULES);
  const values = finiteValues("y", y, "an array of numbers"), { length } = values;
  const abscissae = typeof x === "number" ? indices(length) : checkedAbscissae(x, length);
  const unit = typeof x === "number" ? checkFinite("x", x) : 1;
  if (unit === 0) throw outOfRange("x", x, "a spacing other than 0");
  if (length === 0) throw outOfRange("y.length", 0, "at least 1");
  const cumulative = new Float64Array(length);
  const error = accumulate(abscissae, unit, values, rule, cumulative),
    value = cumulative[length - 1];
  if (Number.isFinite(value)) return { value, error: error >= 0 ? error : Infinity, cumulative };
  const index = cumulative.findIndex((partial) => !Number.isFinite(partial));
  throw new RangeError(`the integral of y overflows at index ${index}: scale x or y down`);
}

/** Fills `cumulative` for abscissae that are `x` times `unit`, and returns its error. */
function accumulate(
  x: Float64Array,
  unit: number,
  y: Float64Array,
  rule: typeof RULES[number],
  cumulative: Float64Array,
): number {
  const { length } = y, isCubic = rule === "cubic", isSimpson = rule === "simpson";
  // A lower rule's error is its drift from the cubics, and theirs besides.
  let sum = 0, dropped = 0, cubicError = 0, drift = 0, mostDrift = 0;
  for (let i = 0; i < length - 1; i++) {
    // Distances are in widths, so that no scale of `x` overflows their powers.
    const width = x[i + 1] - x[i], rise = y[i + 1] - y[i];
    let quadratic = 0, quadraticAhead = 0, cubic = 0, omitted = rise / 2;
    if (length > 2) {
      const near = i > 0 ? i - 1 : 2, p = (x[near] - x[i]) / width, gp = g(p, y[near] - y[i], rise);
      // The mean of t(t - 1) is -1/6. Under that weight, t has the mean 1/2 and t² the mean 3/10.
      omitted = quadratic = quadraticAhead = -gp / 6;
      if (length > 3) {
        const first = Math.max(0, Math.min(i - 1, length - 4));
        const far = i + 2 < length ? first + 3 : first;
        const q = (x[far] - x[i]) / width, gq = g(q, y[far] - y[i], rise);
        const slope = (gq - gp) * (width / (x[far] - x[near]));
        if (far === i + 2) quadraticAhead = -gq / 6;
        cubic = -slope * (1 / 2 - p) / 6;
        omitted = length > 4 ? 0 : cubic;
        // The larger of the quartic terms from the next sample on each side.
        for (let j = first > 0 ? first - 1 : 4; j <= first + 4 && j < length; j += 5) {
          const gr = g((x[j] - x[i]) / width, y[j] - y[i], rise);
          const bend = ((gr - gq) * (width / (x[j] - x[far])) - slope) * (width / (x[j] - x[near]));
          const quartic = Math.abs(bend * (3 / 10 - (p + q) / 2 + p * q) / 6);
          if (!(quartic <= omitted)) omitted = quartic;
        }
      }
    }
    const correction = quadratic + cubic, parabola = i % 2 === 0 ? quadraticAhead : quadratic;
    const own = isCubic ? correction : isSimpson ? parabola : 0, step = unit * width;
    const term = step * (y[i] + rise / 2 + own), before = sum;
    dropped += sumError(before, term, sum += term);
    cumulative[i + 1] = sum + dropped;
    const rounding = Number.EPSILON * Math.abs(y[i]) + Number.EPSILON * Math.abs(y[i + 1]);
    cubicError += Math.abs(step) * (CAUTION * Math.abs(omitted) + rounding);
    drift += step * (own - correction);
    if (Math.abs(drift) > mostDrift) mostDrift = Math.abs(drift);
  }
  return cubicError + mostDrift;
}

/** `g(t)` for a sample that lies `height` above the start of an interval whose chord has `rise`. */
function g(t: number, height: number, rise: number): number {
  return (height - t * rise) / (t * (t - 1));
}

function indices(length: number): Float64Array {
  const x = new Float64Array(length);
  for (let i = 0; i < length; i++) x[i] = i;
  return x;
}

function finiteValues(name: string, given: ArrayLike<number>, allowed: string): Float64Array {
  if (typeof given !== "object" || !Number.isInteger(given?.length)) {
    throw wrongType(name, given, allowed);
  }
  for (let i = 0; i < given.length; i++) {
    if (!Number.isFinite(given[i])) checkFinite(`${name}[${i}]`, given[i]);
  }
  return given instanceof Float64Array ? given : new Float64Array(given);
}

function checkedAbscissae(given: ArrayLike<number>, length: number): Float64Array {
  const x = finiteValues("x", given, "an array of numbers, or a spacing");
  if (x.length !== length) {
    const missing = x.length < length ? `x[${x.length}]` : `y[${length}]`;
    throw new RangeError(
      `x and y must be equally long, but have ${x.length} and ${length} values: ${missing} is missing`,
    );
  }
  const rises = x[1] >= x[0];
  for (let i = 1; i < length; i++) {
    if (rises ? x[i] > x[i - 1] : x[i] < x[i - 1]) continue;
    throw outOfRange(`x[${i}]`, x[i], `${rises ? "above" : "below"} the ${x[i - 1]} before it`);
  }
  return x;
}
