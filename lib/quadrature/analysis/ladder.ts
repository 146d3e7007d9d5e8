/**
 * The samples of a tip: a ladder of distances in geometric progression. With `u` the logarithm of the
 * distance `d`, the tip's integral is that of `g = f·d` over a half line.
 */
import { octave } from "../../numeric/octaves.ts";
import * as segmentFields from "./segment.ts";
import { advise } from "./segment.ts";

const { DEPTH, LOWER, ORIGIN, SAMPLES, SPACING, UPPER, VOID } = segmentFields;

/**
 * Where the samples lie, in rungs. The rungs are powers of 2, which add to most origins exactly. The
 * samples between them test the fit where the mass is, and keep a periodic integrand from hiding.
 */
// deno-fmt-ignore
const POSITIONS = Float64Array.of(
  0, 0.27, 0.61, 1, 1.31, 1.66, 2, 2.47, 3, 3.53, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
);
export const RUNGS = 16;
/** The samples on the first rungs. From the last of these on, every sample is on a rung. */
export const RUNG_1 = 3, RUNG_2 = 6, RUNG_3 = 8, RUNG_4 = 10;
/** The sample on each rung. */
const SAMPLE_OF_RUNG = [0, RUNG_1, RUNG_2, RUNG_3, RUNG_4];
/** Fewer rungs than this can neither bear out a fit nor show a trend. */
export const LEAST_RUNGS = 6;
export const MOST_SPACING = 63;

const FARTHEST = 2 ** 1020, NEAREST = 2 ** -1020;
/** Beyond this, a product of `x` and a few logarithms overflows. */
const NEAR_OVERFLOW = 2 ** 960;
/** From this many octaves on, a non-finite value means that the formula has run out of digits. */
export const OCTAVES_OF_DIGITS = 40;
/** An infinity beside a singularity means so from half as many, as when `1 - x²` rounds to 1. */
const OCTAVES_OF_A_SQUARE = 18;
/** Differences below this fraction of a sample, for each rung from the start, are rounding. */
export const RUNG_ROUNDING = 4 * Number.EPSILON;

/** The distance from `origin` that no ladder passes. */
export function lastDistance(origin: number, isOutward: boolean): number {
  return isOutward ? FARTHEST : Math.max(2 * Number.EPSILON * Math.abs(origin), NEAREST);
}

/** For each spacing, how much nearer than the first each sample is. */
const ratiosBySpacing: Float64Array[] = [];

export class Ladder {
  readonly g: Float64Array = new Float64Array(SAMPLES);
  /** The true positions, which rounding and the last distance move off the intended ones. */
  readonly u: Float64Array = new Float64Array(SAMPLES);

  // The tip at hand.
  origin: number = 0.5;
  /** From the origin to the tip's finite, other bound. */
  offset: number = 0.5;
  isOutward: boolean = false;
  spacing: number = 1;
  depth: number = 0.5;
  ratios: Float64Array = this.g;

  /** How many samples count, and how many of those lie where they were meant to. */
  length: number = 0;
  regular: number = 0;
  /** Whether no ladder can go further than this one. */
  isComplete: boolean = false;
  /** Whether that is because the formula rounds to infinity short of the origin. */
  roundsToInfinity: boolean = false;
  /** Or because it drops to 0 near the end of the doubles, as `1/(x·log x)` does. */
  overflows: boolean = false;
  /** How fast the last samples fall, for each rung. */
  lastRate: number = 0.5;

  /** Takes up the tip described from `items[at]`. */
  select(items: Float64Array, at: number): void {
    const lower = items[at + LOWER], upper = items[at + UPPER], origin = items[at + ORIGIN];
    const spacing = this.spacing = items[at + SPACING] | 0;
    this.origin = origin;
    this.isOutward = lower === -Infinity || upper === Infinity;
    this.offset = (lower === origin || lower === -Infinity ? upper : lower) - origin;
    this.depth = items[at + DEPTH];
    this.ratios = ratiosBySpacing[spacing] ??= Float64Array.from(
      POSITIONS,
      (position) => 2 ** (-spacing * position),
    );
  }

  /** Writes the points, from the widest bound onward, from `x[start]`. */
  place(x: Float64Array, start: number): void {
    const { origin, offset, isOutward, ratios } = this;
    const side = Math.sign(offset),
      first = Math.abs(offset),
      last = lastDistance(origin, isOutward);
    for (let i = 0; i < SAMPLES; i++) {
      const distance = isOutward
        ? Math.min(first / ratios[i], Math.max(first, last))
        : Math.max(first * ratios[i], last);
      x[start + i] = origin + side * distance;
    }
  }

  /** Fills `g` and `u`, and finds where the ladder ends. */
  read(
    x: Float64Array,
    y: Float64Array,
    start: number,
    out: Float64Array,
    at: number,
  ): void {
    const { g, u, origin, isOutward, ratios, spacing } = this, first = Math.abs(this.offset);
    const last = lastDistance(origin, isOutward);
    let firstNonFinite = -1;
    this.length = this.regular = SAMPLES;
    this.isComplete = this.roundsToInfinity = this.overflows = false;
    for (let i = 0; i < SAMPLES; i++) {
      const distance = Math.abs(x[start + i] - origin);
      const intended = isOutward ? first / ratios[i] : first * ratios[i];
      g[i] = y[start + i] * distance;
      u[i] = distance === intended ? POSITIONS[i] : Math.abs(Math.log2(distance / first)) / spacing;
      if (firstNonFinite < 0 && !Number.isFinite(g[i])) firstNonFinite = i;
      if (isOutward ? intended < last : intended > last) continue;
      this.length = i + 1;
      this.regular = intended === last ? i + 1 : i;
      this.isComplete = true;
      break;
    }
    if (firstNonFinite >= 0) {
      this.settleNonFinite(firstNonFinite, x.subarray(start), y.subarray(start), out, at);
    } else if (isOutward && g[this.length - 1] === 0) this.endAtOverflow(x, start);
  }

  private endAtOverflow(x: Float64Array, start: number): void {
    let first = this.length - 1;
    while (first > 0 && this.g[first - 1] === 0) first--;
    if (first <= RUNG_4 || Math.abs(x[start + first]) < NEAR_OVERFLOW) return;
    this.length = this.regular = first;
    this.isComplete = this.overflows = true;
  }

  /** Ends the ladder where the formula has run out of digits. Other non-finite samples are a void. */
  private settleNonFinite(
    first: number,
    x: Float64Array,
    y: Float64Array,
    out: Float64Array,
    at: number,
  ): void {
    const { g, length, regular, isComplete } = this,
      octaves = this.depth + this.spacing * this.u[first];
    this.roundsToInfinity = first > RUNG_4 && !this.isOutward && octaves >= OCTAVES_OF_A_SQUARE &&
      Math.abs(y[first - 1]) > Math.abs(y[first - 3]) &&
      g.subarray(first, length).includes(y[first - 1] * Infinity);
    if (this.roundsToInfinity || first > RUNG_4 && octaves >= OCTAVES_OF_DIGITS) {
      this.length = this.regular = first;
      this.isComplete = true;
      // NaN after a rise is as likely to follow a peak as a divergence.
      if (this.roundsToInfinity || !Number.isNaN(g[first]) || this.massBeyond() < Infinity) return;
      this.length = length;
      this.regular = regular;
      this.isComplete = isComplete;
    }
    let last = first;
    for (let i = first; i < length; i++) {
      if (Number.isFinite(g[i])) continue;
      g[i] = 0;
      last = i;
    }
    const end = last < length - 1 ? x[last] : this.isOutward ? this.offset * Infinity : this.origin;
    advise(out, at, VOID, Math.min(x[first], end), Math.max(x[first], end));
  }

  /** Whether the ladder ends because the doubles next to its origin are too far apart. */
  private get isAtResolution(): boolean {
    return this.isComplete && !this.isOutward && this.origin !== 0;
  }

  /** Whether `f` stays bounded over the last step, so that `g` falls about as the distance does. */
  private get endsBounded(): boolean {
    const { g, u, length } = this;
    const octaves = this.spacing * (u[length - 1] - u[length - 2]);
    return Math.abs(g[length - 1]) <= Math.abs(g[length - 2]) * 2 ** (-octaves / 2);
  }

  /** A trend compares envelopes over so many samples, since a wave may be small at any one. */
  private get window(): number {
    return Math.min(4, (this.length - RUNG_2) >> 1);
  }

  /** The mass past the last sample if the trend of the last ones holds; infinite if they do not fall. */
  massBeyond(): number {
    const { g, u, length, window } = this, last = Math.abs(g[length - 1]), middle = length - window;
    if (window < 1) return g.subarray(0, length).every((value) => value === 0) ? 0 : Infinity;
    let earlier = 0, later = 0;
    for (let k = 0; k < window; k++) {
      earlier = Math.max(earlier, Math.abs(g[middle - window + k]));
      later = Math.max(later, Math.abs(g[middle + k]));
    }
    this.lastRate = Infinity;
    if (later === 0) return 0;
    const rises = last > Math.abs(g[length - 2]) &&
      Math.abs(g[length - 2]) >= Math.abs(g[length - 3]);
    const rate = this.lastRate = Math.log(earlier / later) / (u[middle] - u[middle - window]);
    if (rate > 4 * RUNG_ROUNDING && (!rises || this.isComplete)) {
      return Math.max(last, later * Math.exp(-rate * (u[length - 1] - u[middle]))) / rate;
    }
    this.lastRate = Infinity;
    // What starts or stops within the last few doubles is a bound or a pole slightly out of place.
    return this.isAtResolution && (earlier === 0 || this.endsBounded) ? later : Infinity;
  }

  /** The `p` for which `g` ends as the power `-p` of the logarithm does. Its sum needs `p > 1`. */
  logarithmicDecay(): number {
    const { u, length, spacing, isOutward, window } = this;
    if (window < 1) return Infinity;
    const own = this.origin === 0 ? octave(this.offset) * (isOutward ? 1 : -1) : 0;
    const start = Math.max(this.depth, own) / spacing;
    return this.lastRate *
      Math.sqrt((start + u[length - 2 * window]) * (start + u[length - window]));
  }

  /** The first sample on a rung from which `f` nears a limit as fast as a smooth function, or -1. */
  levelsOffAt(y: Float64Array, start: number): number {
    const shrinkage = 1.5 * this.ratios[RUNG_1];
    const sampleOf = (rung: number): number => SAMPLE_OF_RUNG[rung] ?? RUNG_4 + rung - 4;
    let run = 0, before = 0;
    for (let rung = 0; sampleOf(rung + 1) < this.regular; rung++) {
      const next = y[start + sampleOf(rung + 1)], size = Math.abs(next);
      const step = Math.abs(y[start + sampleOf(rung)] - next);
      if (run > 0 && step <= shrinkage * before + RUNG_ROUNDING * size) run++;
      else run = step < size / 2 ? 1 : 0;
      if (run === 3) return sampleOf(rung - 2);
      before = step;
    }
    return -1;
  }
}
