/**
 * A tip: the last stretch toward a singular point or toward infinity.
 *
 * It is sampled on a ladder of distances in geometric progression. With `u` the logarithm of the
 * distance `d`, its integral is that of `g = f·d` over a half line. A power law is fitted to the
 * first rungs, and all the other samples must bear it out. Failing that, the samples only bound it.
 */
import { octave } from "../../numeric/octaves.ts";
import * as estimateFields from "../engine/leaves.ts";
import { PowerLaw } from "./power_law.ts";
import * as segmentFields from "./segment.ts";
import { advise } from "./segment.ts";
import { tallestSpike } from "./shape.ts";

const { BARRIER, DIVERGENT, ERROR, MAGNITUDE, OPEN, ROUNDOFF, STALLED, VALUE } = estimateFields;
const {
  ADVICE,
  CUT,
  DEPTH,
  FIRST_DEPTH,
  FIT,
  LEVELS_OFF,
  LOWER,
  ORIGIN,
  PLAIN,
  REACH_FURTHER,
  RULE,
  SAMPLES,
  SPACING,
  SUSPECT,
  UPPER,
  VOID,
} = segmentFields;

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
const RUNG_1 = 3, RUNG_2 = 6, RUNG_3 = 8, RUNG_4 = 10;
/** The sample on each rung. */
const SAMPLE_OF_RUNG = [0, RUNG_1, RUNG_2, RUNG_3, RUNG_4];
/** Fewer rungs than this can neither bear out a fit nor show a trend. */
export const LEAST_RUNGS = 6;
export const MOST_SPACING = 63;
/** A ladder that is too short grows by this factor at most, so that it skips no scale unseen. */
const MOST_GROWTH = 4;

const FARTHEST = 2 ** 1020, NEAREST = 2 ** -1020;
/** From this many octaves on, a non-finite value means that the formula has run out of digits. */
const OCTAVES_OF_DIGITS = 40;
/** An infinity beside a singularity means so from half as many, as when `1 - x²` rounds to 1. */
const OCTAVES_OF_A_SQUARE = 18;
/** How far a singularity may lie from the origin, as a fraction of the origin, and still be at it. */
const BLUR = 2 * Number.EPSILON;
/** On a tip that is more blurred than this from its start, blur would hide a wrong law too. */
const MOST_BLUR = 2 ** -24;
/** The blur is at most this many times what the last sample shows of it. */
const BLUR_SAFETY = 4;
const SAFETY = 8;
const LEAST_SEEN = 1 / 50;
/** A term that falls by this many factors of `e` before the second sample shows in the first alone. */
const UNCHECKED_DECAY = 3;
/** Misfits below this fraction of a sample, for each rung from the start, are rounding. */
const ROUNDING = 4 * Number.EPSILON;

/** The distance from `origin` that no ladder passes. */
export function lastDistance(origin: number, isOutward: boolean): number {
  return isOutward ? FARTHEST : Math.max(2 * Number.EPSILON * Math.abs(origin), NEAREST);
}

/** For each spacing, how much nearer than the first each sample is. */
const ratiosBySpacing: Float64Array[] = [];

export class Tip {
  private readonly law = new PowerLaw();
  private readonly g = new Float64Array(SAMPLES);
  /** The true positions, which rounding and the last distance move off the intended ones. */
  private readonly u = new Float64Array(SAMPLES);
  private readonly negligible: number;

  // The tip at hand.
  private origin = 0.5;
  /** From the origin to the tip's finite, other bound. */
  private offset = 0.5;
  private isOutward = false;
  private spacing = 1;
  private depth = 0.5;
  private ratios: Float64Array = this.g;

  /** How many samples count, and how many of those lie where they were meant to. */
  private length = 0;
  private regular = 0;
  /** Whether no ladder can go further than this one. */
  private isComplete = false;
  /** Whether that is because the formula rounds to infinity short of the origin. */
  private roundsToInfinity = false;
  /** How fast the last samples fall, for each rung. */
  private lastRate = 0.5;
  /** The order of the law that gave the estimate, or 0. */
  private order = 0;

  constructor(relTol: number) {
    this.negligible = 0.01 * relTol;
  }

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

  /** Writes the estimate from `out[at]`, given the samples from `x[start]` and `y[start]`. */
  estimate(x: Float64Array, y: Float64Array, start: number, out: Float64Array, at: number): void {
    out[at + ADVICE] = PLAIN;
    out[at + SUSPECT] = out[at + RULE] = 0;
    this.read(x, y, start, out, at);
    const { g, u, length, law } = this, rungLength = this.spacing * Math.LN2;
    let value = 0, magnitude = 0;
    for (let i = 1; i < length; i++) {
      const half = (u[i] - u[i - 1]) / 2;
      value += half * (g[i - 1] + g[i]);
      magnitude += half * (Math.abs(g[i - 1]) + Math.abs(g[i]));
    }
    const trend = this.massBeyond(), decay = trend < Infinity ? this.logarithmicDecay() : 0;
    // If it falls as a power `p` of the logarithm, a geometric trend sees only `1 - 1/p` of the mass.
    const beyond = this.origin === 0 && decay > 1
      ? trend / Math.max(LEAST_SEEN, 1 - 1 / decay)
      : trend;
    let error = SAFETY * (magnitude + beyond), isRounding = error === 0;
    this.order = 0;
    // A law is dear to check, so one power goes first only if it is true to the next rung.
    const mismatch = Math.abs(g[RUNG_2] - g[RUNG_1] * (g[RUNG_1] / g[0]));
    const firstOrder = mismatch > this.negligible * Math.abs(g[0]) ? 2 : 1;
    for (let tried = 0; tried < 2 && beyond < Infinity; tried++) {
      const order = tried === 0 ? firstOrder : 3 - firstOrder;
      const decays = order === 1
        ? law.fitOne(g[0], g[RUNG_1])
        : law.fitTwo(g[0], g[RUNG_1], g[RUNG_2], g[RUNG_3]);
      if (!decays) continue;
      const { integral } = law, misfit = this.misfit(beyond);
      // A slow decay is the small difference of two rounded samples.
      const rounding = ROUNDING * Math.abs(integral) * (1 + 1 / (4 * law.slowestRate));
      const lawError = rounding + misfit + (this.isComplete ? 0 : beyond);
      if (!(lawError < error)) continue;
      this.order = order;
      error = lawError;
      value = integral;
      magnitude = Math.abs(integral);
      isRounding = lawError <= 4 * ROUNDING * magnitude;
      if (misfit <= this.negligible * magnitude || order === 2 && misfit < mismatch) break;
    }
    const isFinite = magnitude * rungLength < Infinity;
    out[at + VALUE] = isFinite ? value * rungLength : 0;
    out[at + MAGNITUDE] = isFinite ? magnitude * rungLength : 0;
    out[at + ERROR] = error * rungLength;
    out[at + BARRIER] = isRounding
      ? ROUNDOFF
      : beyond === Infinity && this.isComplete
      ? DIVERGENT
      : OPEN;
    out[at + FIT] = decay;
    if (out[at + ADVICE] !== VOID && error > this.negligible * magnitude) {
      this.diagnose(x, y, start, out, at, beyond / (this.negligible * magnitude));
    }
    if (this.roundsToInfinity && out[at + ADVICE] === PLAIN) this.adviseShortLadder(out, at);
  }

  /** The mass within a distance of the origin, if the last estimate came from a law. */
  massByDistance(): ((distance: number) => number) | undefined {
    const { g, law, order, spacing } = this, first = Math.log2(Math.abs(this.offset));
    if (order === 0) return undefined;
    if (order === 1) law.fitOne(g[0], g[RUNG_1]);
    else law.fitTwo(g[0], g[RUNG_1], g[RUNG_2], g[RUNG_3]);
    const mass = law.integrated();
    return (distance) => spacing * Math.LN2 * mass.at((first - Math.log2(distance)) / spacing);
  }

  /** Fills `g` and `u`, and finds where the ladder ends. */
  private read(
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
    this.isComplete = this.roundsToInfinity = false;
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
    }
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

  /** The mass past the last sample if the trend of the last ones holds; infinite if they do not fall. */
  private massBeyond(): number {
    const { g, u, length } = this, last = Math.abs(g[length - 1]);
    // Envelopes over a few samples, since an oscillating integrand may be small at any one.
    const window = Math.min(4, (length - RUNG_2) >> 1), middle = length - window;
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
    if (rate > 4 * ROUNDING && (!rises || this.isComplete)) {
      return Math.max(last, later * Math.exp(-rate * (u[length - 1] - u[middle]))) / rate;
    }
    this.lastRate = Infinity;
    // What starts or stops within the last few doubles is a bound or a pole slightly out of place.
    return this.isAtResolution && (earlier === 0 || this.endsBounded) ? later : Infinity;
  }

  /** The `p` for which `g` ends as the power `-p` of the logarithm does. Its sum needs `p > 1`. */
  private logarithmicDecay(): number {
    const { u, length, spacing, isOutward } = this, middle = u[Math.max(0, length - 5)];
    const own = this.origin === 0 ? octave(this.offset) * (isOutward ? 1 : -1) : 0;
    return this.lastRate * (Math.max(this.depth, own) / spacing + middle);
  }

  /** Has the next ladder end where this one did, or bars it if too few rungs would be left. */
  private adviseShortLadder(out: Float64Array, at: number): void {
    const octaves = this.spacing * this.u[this.length] - this.depth - FIRST_DEPTH;
    if (out[at + BARRIER] !== OPEN) return;
    if (octaves - this.spacing < LEAST_RUNGS) out[at + BARRIER] = STALLED;
    else advise(out, at, REACH_FURTHER, 0, Math.ceil(octaves / RUNGS));
  }

  /** The error of the fitted law, by its distance from the samples. */
  private misfit(beyond: number): number {
    const { g, u, law, length, regular, ratios, roundsToInfinity } = this;
    // A singularity is known only to a few steps between doubles, which the deep samples would show.
    const shift = BLUR * Math.abs(this.origin / this.offset), end = length - 1;
    const blur = shift > 0 && shift < MOST_BLUR
      ? Math.min(shift, BLUR_SAFETY * ratios[end] * Math.abs(g[end] / law.at(u[end]) - 1) || shift)
      : 0;
    // What rounds to nothing after the last sample, a distance or its square, lost digits before.
    const power = this.depth + this.spacing * u[end] < OCTAVES_OF_DIGITS ? 2 : 1;
    const isDoubtful = blur > 0 || roundsToInfinity;
    let sum = 0, beforeLast = g[0], last = g[RUNG_1], drift = 0;
    for (let i = 1; i < length; i++) {
      if (i === RUNG_1) continue;
      let fit: number;
      if (i >= regular || i < RUNG_4 && i !== RUNG_2 && i !== RUNG_3) fit = law.at(u[i]);
      else {
        fit = law.next(beforeLast, last);
        beforeLast = last;
        last = fit;
      }
      const size = Math.abs(Math.abs(g[i]) > Math.abs(fit) ? g[i] : fit);
      let difference = Math.abs(g[i] - fit);
      if (isDoubtful && i >= RUNG_3) {
        const doubt = blur / ratios[i] +
          (roundsToInfinity ? (ratios[end] / ratios[i]) ** power : 0);
        if (i > RUNG_4) difference -= size * Math.min(1 / 2, doubt);
        // The law goes through the noise of its last rung, and so cannot show it.
        else if (roundsToInfinity && power === 2 && i === RUNG_3) sum += size * doubt;
      }
      if (difference <= 0) continue;
      sum += difference * (u[i] - u[i - 1]);
      if (difference > drift * size) drift = difference / size;
      // After a steep fall the first check is too small to matter, yet it vouches for all the mass.
      if (i === 1) sum += drift * Math.abs(g[0]) * u[1];
    }
    // A term that is gone by the first check is borne out by nothing, and may stand for a jump.
    if (law.fastestRate * u[1] > UNCHECKED_DECAY) {
      sum += Math.abs(g[0] - g[1] * Math.exp(law.slowestRate * u[1])) * u[1];
    }
    // A faint term that hardly decays may have much of the law's mass beyond the ladder.
    const lawAtEnd = Math.max(Math.abs(last), Math.abs(law.next(beforeLast, last)));
    if (!this.isComplete) return SAFETY * sum + lawAtEnd / law.slowestRate;
    // What lies beyond is taken on trust, so a drift from the law is extrapolated too.
    const span = u[length - 1], lever = 1 + 1 / (law.slowestRate * span), square = lever * lever;
    const leverage = law.order === 1 ? square : square * square;
    const trusted = Math.max(beyond, Math.abs(law.at(span)) / law.slowestRate);
    return SAFETY * (sum + trusted * Math.min(1, Math.max(0, drift - ROUNDING * span) * leverage));
  }

  private diagnose(
    x: Float64Array,
    y: Float64Array,
    start: number,
    out: Float64Array,
    at: number,
    excessBeyond: number,
  ): void {
    const spike = tallestSpike(this.g, this.length - 1);
    if (spike >= 0) {
      out[at + SUSPECT] = 1;
      return advise(out, at, CUT, x[start + spike], 0);
    }
    const level = this.isOutward ? -1 : this.levelsOffAt(y, start);
    if (level >= 0) {
      out[at + BARRIER] = OPEN;
      advise(out, at, LEVELS_OFF, 0, Math.abs(this.offset) * this.ratios[level]);
    } else if (!this.isComplete && excessBeyond > 1) {
      const rungsMissing = excessBeyond < Infinity
        ? Math.log(excessBeyond) / this.lastRate
        : Infinity;
      const growth = Math.min(MOST_GROWTH, 1 + rungsMissing / RUNGS);
      advise(out, at, REACH_FURTHER, 0, Math.ceil(growth * this.spacing));
    }
  }

  /** The first sample on a rung from which `f` nears a limit as fast as a smooth function, or -1. */
  private levelsOffAt(y: Float64Array, start: number): number {
    const shrinkage = 1.5 * this.ratios[RUNG_1];
    const sampleOf = (rung: number): number => SAMPLE_OF_RUNG[rung] ?? RUNG_4 + rung - 4;
    let run = 0, before = 0;
    for (let rung = 0; sampleOf(rung + 1) < this.regular; rung++) {
      const next = y[start + sampleOf(rung + 1)], size = Math.abs(next);
      const step = Math.abs(y[start + sampleOf(rung)] - next);
      if (run > 0 && step <= shrinkage * before + ROUNDING * size) run++;
      else run = step < size / 2 ? 1 : 0;
      if (run === 3) return sampleOf(rung - 2);
      before = step;
    }
    return -1;
  }
}
