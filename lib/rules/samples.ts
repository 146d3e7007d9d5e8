/**
 * Integrates tabulated values by local polynomials (Gill and Miller 1972).
 *
 * On each interval, with `t` running from 0 to 1 across it, the interpolant is the chord plus
 * `t(t - 1)·g(t)`. Each further sample adds one term to Newton's form of `g`, and the first term
 * that is left out estimates the error.
 */
import {
  checkChoice,
  checkFinite,
  checkOptions,
  outOfRange,
  wrongType,
} from "../numeric/arguments.ts";
import { CompensatedSum } from "../numeric/sum.ts";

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
/** The rounding of the samples and of their sum, as a fraction of `∫|y|`. */
const SUM_ROUNDING = 2 * Number.EPSILON;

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
  const table = new Table(x, y), { length, terms } = table;
  const cumulative = new Float64Array(length), sum = new CompensatedSum();
  // A lower rule's error is its drift from the cubics, and theirs besides.
  let cubicError = 0, drift = 0, mostDrift = 0;
  for (let i = 0; i < length - 1; i++) {
    const width = table.expand(i), correction = terms.quadratic + terms.cubic;
    let own = rule === "cubic" ? correction : 0;
    if (rule === "simpson") own = i % 2 === 0 ? terms.quadraticAhead : terms.quadratic;
    sum.add(width * (terms.chord + own));
    cumulative[i + 1] = sum.value;
    cubicError += Math.abs(width) * (CAUTION * terms.omitted + SUM_ROUNDING * terms.size);
    drift += width * (own - correction);
    if (Math.abs(drift) > mostDrift) mostDrift = Math.abs(drift);
  }
  const value = cumulative[length - 1], error = cubicError + mostDrift;
  if (Number.isFinite(value)) {
    return { value, error: error < Infinity ? error : Infinity, cumulative };
  }
  const index = cumulative.findIndex((partial) => !Number.isFinite(partial));
  throw new RangeError(`the integral of y overflows at index ${index}: scale x or y down`);
}

/** The means over one interval of the terms of its interpolant. */
class Terms {
  chord = 0.5;
  /** From the sample before the interval, and from the one after it. At an end they are the same. */
  quadratic = 0.5;
  quadraticAhead = 0.5;
  cubic = 0.5;
  /** The size of the quartic term, or in a shorter table that of the last term there is. */
  omitted = 0.5;
  size = 0.5;
}

class Table {
  readonly length: number;
  readonly terms = new Terms();
  /** Undefined if the abscissae are `spacing` apart. */
  private readonly x: Float64Array | undefined;
  private readonly spacing: number;
  private readonly y: Float64Array;

  constructor(x: ArrayLike<number> | number, y: ArrayLike<number>) {
    const isSpacing = typeof x === "number";
    if (isSpacing && checkFinite("x", x) === 0) throw outOfRange("x", x, "a spacing other than 0");
    this.spacing = isSpacing ? x : NaN;
    this.x = isSpacing ? undefined : finiteValues("x", x, "an array of numbers, or a spacing");
    this.y = finiteValues("y", y, "an array of numbers");
    this.length = this.y.length;
    if (this.x !== undefined) checkAbscissae(this.x, this.length);
    if (this.length === 0) throw outOfRange("y.length", 0, "at least 1");
  }

  /** Fills `terms` for the interval from sample `i` to the next, and returns its signed width. */
  expand(i: number): number {
    const { x, y, length, terms } = this, width = x === undefined ? this.spacing : x[i + 1] - x[i];
    terms.chord = y[i] / 2 + y[i + 1] / 2;
    terms.size = Math.abs(y[i]) / 2 + Math.abs(y[i + 1]) / 2;
    terms.quadratic = terms.quadraticAhead = terms.cubic = 0;
    terms.omitted = Math.abs(y[i + 1] / 2 - y[i] / 2);
    if (length === 2) return width;

    const near = i > 0 ? i - 1 : 2, p = this.distance(i, near, width), gp = this.bend(i, near, p);
    // The mean of t(t - 1) is -1/6. Under that weight, t has the mean 1/2 and t² the mean 3/10.
    terms.quadratic = terms.quadraticAhead = -gp / 6;
    terms.omitted = Math.abs(terms.quadratic);
    if (length === 3) return width;

    const first = Math.max(0, Math.min(i - 1, length - 4)), last = first + 3;
    const far = i + 2 < length ? last : first,
      q = this.distance(i, far, width),
      gq = this.bend(i, far, q);
    const slope = (gq - gp) / this.distance(near, far, width);
    if (far === i + 2) terms.quadraticAhead = -gq / 6;
    terms.cubic = -slope * (1 / 2 - p) / 6;
    terms.omitted = Math.abs(terms.cubic);
    if (length === 4) return width;

    let curvature = 0;
    for (let j = first - 1; j <= last + 1; j += 5) {
      if (j < 0 || j >= length) continue;
      const next = (this.bend(i, j, this.distance(i, j, width)) - gq) /
        this.distance(far, j, width);
      curvature = Math.max(curvature, Math.abs((next - slope) / this.distance(near, j, width)));
    }
    terms.omitted = curvature * Math.abs(3 / 10 - (p + q) / 2 + p * q) / 6;
    return width;
  }

  /** From sample `i` to sample `j`, in widths, so that no scale of `x` overflows its powers. */
  private distance(i: number, j: number, width: number): number {
    const { x } = this;
    return x === undefined ? j - i : (x[j] - x[i]) / width;
  }

  /** `g` at sample `j`, whose position is `t`. */
  private bend(i: number, j: number, t: number): number {
    const { y } = this;
    return (y[j] - y[i] - t * (y[i + 1] - y[i])) / (t * (t - 1));
  }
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

function checkAbscissae(x: Float64Array, length: number): void {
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
}
