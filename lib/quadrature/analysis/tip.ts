/**
 * A tip: the last stretch toward a singular point or toward infinity. A power law is fitted to the
 * first rungs of its ladder, and all the other samples must bear it out. Failing that, the samples
 * only bound it.
 */
import * as estimateFields from "../engine/leaves.ts";
import * as ladderFields from "./ladder.ts";
import { Ladder } from "./ladder.ts";
import { PowerLaw } from "./power_law.ts";
import * as segmentFields from "./segment.ts";
import { advise } from "./segment.ts";
import { tallestSpike } from "./shape.ts";

const { BARRIER, DIVERGENT, ERROR, MAGNITUDE, OPEN, ROUNDOFF, STALLED, VALUE } = estimateFields;
// deno-fmt-ignore
const {
  ADVICE, CUT, FIRST_DEPTH, FIT, LEVELS_OFF, PLAIN, REACH_FURTHER, RULE, SUSPECT, VOID,
} = segmentFields;
const { LEAST_RUNGS, OCTAVES_OF_DIGITS, RUNG_1, RUNG_2, RUNG_3, RUNG_4, RUNG_ROUNDING, RUNGS } =
  ladderFields;

/** A ladder that is too short grows by this factor at most, so that it skips no scale unseen. */
const MOST_GROWTH = 4;

/** How far a singularity may lie from the origin, as a fraction of the origin, and still be at it. */
const BLUR = 2 * Number.EPSILON;
/** On a tip that is more blurred than this from its start, blur would hide a wrong law too. */
const MOST_BLUR = 2 ** -24;
/** The blur is at most this many times what the last sample shows of it. */
const BLUR_SAFETY = 4;
/** The error, over the distance of the samples from the law. */
const SAFETY = 8;
/** A trend is taken to see at least this share of the mass beyond the ladder. */
const LEAST_SEEN = 1 / 50;
/** A term that falls by this many factors of `e` before the second sample shows in the first alone. */
const UNCHECKED_DECAY = 3;
/** A tip with an error above this fraction of `∫|f|` has found no law. */
export const LAWLESS = 0.01;
/** Mass that falls no faster than this power of the logarithm has no sum. It is 1, but for rounding. */
const LEAST_LOGARITHMIC_DECAY = 1.02;

/** Whether a tip that can go no deeper diverges, by its estimate. `magnitude` is `∫|f|`. */
export function diverges(estimates: Float64Array, at: number, magnitude: number): boolean {
  return estimates[at + ERROR] > LAWLESS * magnitude &&
    estimates[at + FIT] < LEAST_LOGARITHMIC_DECAY;
}

export class Tip {
  readonly ladder: Ladder = new Ladder();
  private readonly law = new PowerLaw();
  private readonly negligible: number;

  /** The order of the law that gave the estimate, or 0. */
  private order = 0;

  constructor(relTol: number) {
    this.negligible = 0.01 * relTol;
  }

  /** Writes the estimate from `out[at]`, given the samples from `x[start]` and `y[start]`. */
  estimate(x: Float64Array, y: Float64Array, start: number, out: Float64Array, at: number): void {
    out[at + ADVICE] = PLAIN;
    out[at + SUSPECT] = out[at + RULE] = 0;
    this.ladder.read(x, y, start, out, at);
    const { law, ladder: { g, u, length } } = this, rungLength = this.ladder.spacing * Math.LN2;
    let value = 0, magnitude = 0;
    for (let i = 1; i < length; i++) {
      const half = (u[i] - u[i - 1]) / 2;
      value += half * (g[i - 1] + g[i]);
      magnitude += half * (Math.abs(g[i - 1]) + Math.abs(g[i]));
    }
    const trend = this.ladder.massBeyond(),
      decay = trend < Infinity ? this.ladder.logarithmicDecay() : 0;
    // If it falls as a power `p` of the logarithm, a geometric trend sees only `1 - 1/p` of the mass.
    const beyond = this.ladder.origin === 0 && decay > 1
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
      const rounding = RUNG_ROUNDING * Math.abs(integral) * (1 + 1 / (4 * law.slowestRate));
      const lawError = rounding + misfit + (this.ladder.isComplete ? 0 : beyond);
      if (!(lawError < error)) continue;
      this.order = order;
      error = lawError;
      value = integral;
      magnitude = Math.abs(integral);
      isRounding = lawError <= 4 * RUNG_ROUNDING * magnitude;
      if (misfit <= this.negligible * magnitude || order === 2 && misfit < mismatch) break;
    }
    const isFinite = magnitude * rungLength < Infinity;
    out[at + VALUE] = isFinite ? value * rungLength : 0;
    out[at + MAGNITUDE] = isFinite ? magnitude * rungLength : 0;
    out[at + ERROR] = error * rungLength;
    out[at + BARRIER] = isRounding
      ? ROUNDOFF
      : beyond === Infinity && this.ladder.isComplete
      ? DIVERGENT
      : OPEN;
    out[at + FIT] = decay;
    if (out[at + ADVICE] !== VOID && error > this.negligible * magnitude) {
      this.diagnose(x, y, start, out, at, beyond / (this.negligible * magnitude));
    }
    const isCutShort = this.ladder.roundsToInfinity || this.ladder.overflows;
    if (isCutShort && out[at + ADVICE] === PLAIN) this.adviseShortLadder(out, at);
  }

  /** The mass within a distance of the origin, if the last estimate came from a law. */
  massByDistance(): ((distance: number) => number) | undefined {
    const { law, order, ladder: { g, spacing } } = this,
      first = Math.log2(Math.abs(this.ladder.offset));
    if (order === 0) return undefined;
    if (order === 1) law.fitOne(g[0], g[RUNG_1]);
    else law.fitTwo(g[0], g[RUNG_1], g[RUNG_2], g[RUNG_3]);
    const mass = law.integrated();
    return (distance) => spacing * Math.LN2 * mass.at((first - Math.log2(distance)) / spacing);
  }

  /** Has the next ladder end where this one did, or bars it if too few rungs would be left. */
  private adviseShortLadder(out: Float64Array, at: number): void {
    const octaves = this.ladder.spacing * this.ladder.u[this.ladder.length] - this.ladder.depth -
      FIRST_DEPTH;
    if (out[at + BARRIER] !== OPEN) return;
    if (octaves - this.ladder.spacing < LEAST_RUNGS) {
      out[at + BARRIER] = this.ladder.overflows && diverges(out, at, out[at + MAGNITUDE])
        ? DIVERGENT
        : STALLED;
    } else advise(out, at, REACH_FURTHER, 0, Math.ceil(octaves / RUNGS));
  }

  /** The error of the fitted law, by its distance from the samples. */
  private misfit(beyond: number): number {
    const { law, ladder: { g, u, length, regular, ratios, roundsToInfinity } } = this;
    // A singularity is known only to a few steps between doubles, which the deep samples would show.
    const shift = BLUR * Math.abs(this.ladder.origin / this.ladder.offset), end = length - 1;
    const blur = shift > 0 && shift < MOST_BLUR
      ? Math.min(shift, BLUR_SAFETY * ratios[end] * Math.abs(g[end] / law.at(u[end]) - 1) || shift)
      : 0;
    // What rounds to nothing after the last sample, a distance or its square, lost digits before.
    const power = this.ladder.depth + this.ladder.spacing * u[end] < OCTAVES_OF_DIGITS ? 2 : 1;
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
    if (!this.ladder.isComplete) return SAFETY * sum + lawAtEnd / law.slowestRate;
    // What lies beyond is taken on trust, so a drift from the law is extrapolated too.
    const span = u[length - 1], lever = 1 + 1 / (law.slowestRate * span), square = lever * lever;
    const leverage = law.order === 1 ? square : square * square;
    const trusted = Math.max(beyond, Math.abs(law.at(span)) / law.slowestRate);
    return SAFETY *
      (sum + trusted * Math.min(1, Math.max(0, drift - RUNG_ROUNDING * span) * leverage));
  }

  private diagnose(
    x: Float64Array,
    y: Float64Array,
    start: number,
    out: Float64Array,
    at: number,
    excessBeyond: number,
  ): void {
    const spike = tallestSpike(this.ladder.g, this.ladder.length - 1);
    if (spike >= 0) {
      out[at + SUSPECT] = 1;
      return advise(out, at, CUT, x[start + spike], 0);
    }
    const level = this.ladder.isOutward ? -1 : this.ladder.levelsOffAt(y, start);
    if (level >= 0) {
      out[at + BARRIER] = OPEN;
      advise(out, at, LEVELS_OFF, 0, Math.abs(this.ladder.offset) * this.ladder.ratios[level]);
    } else if (!this.ladder.isComplete && excessBeyond > 1) {
      const rungsMissing = excessBeyond < Infinity
        ? Math.log(excessBeyond) / this.ladder.lastRate
        : Infinity;
      const growth = Math.min(MOST_GROWTH, 1 + rungsMissing / RUNGS);
      advise(out, at, REACH_FURTHER, 0, Math.ceil(growth * this.ladder.spacing));
    }
  }
}
