/**
 * What Gonnet's method makes of the samples on one segment: the integral of their interpolant, its
 * error, and whether a higher degree or a bisection should come next.
 */
import {
  type ClenshawCurtis,
  clenshawCurtis,
  NODE,
  TOP_LEVEL,
} from "../../rules/clenshaw_curtis.ts";
import { OPEN, ROUNDOFF } from "../adaptive/leaves.ts";
import { TOWERING } from "../auto/segment.ts";
import { ROW } from "./refinement.ts";

const { VALUE, ERROR, MAGNITUDE, BARRIER, HALF, LEVEL, SAMPLES, OWN } = ROW;
/** Where its samples start with the gaps filled. That differs from `SAMPLES` if it has gaps. */
const FILLED = OWN;
/** The step that refines it, and how many bisections in a row that is. */
const NEXT = OWN + 1, SPLITS = OWN + 2;
/** The distance between its interpolants, or -1 if unknown, and that over their spread. */
const MISFIT = OWN + 3, ROUGHNESS = OWN + 4;
/** 1 if a higher degree did not help, as with noise. */
const STAGNANT = OWN + 5;
/** Where its parent's row starts, or -1; 1 if it is the right half; and its level in the tree. */
const PARENT = OWN + 6, SIDE = OWN + 7, DEPTH = OWN + 8;
/** Bit 0 is set if its left bound is its root's, and bit 1 if its right bound is. */
const ENDS = OWN + 9;
/** Rounding moves a node by about ε times this. */
const REACH = OWN + 10;
/**
 * The sample of an ancestor that its interpolant explains worst, with `t` in [-1, 1] or NaN. Its
 * halves must explain it in turn, so a peak that was glimpsed is not forgotten.
 */
const WITNESS_T = OWN + 11, WITNESS_Y = OWN + 12;
/**
 * See `variation`; and by how many octaves a bisection has lately lowered that times the width.
 * Toward `|x - c| ** α` the decay is `1 + α`. Both are unknown, and the decay NaN, unless the
 * segment is rough or has been bisected.
 */
const VARIATION = OWN + 13, DECAY = OWN + 14;
const WIDTH = OWN + 15;

// deno-fmt-ignore
export const FIELD = {
  ...ROW, FILLED, NEXT, SPLITS, MISFIT, ROUGHNESS, STAGNANT, PARENT, SIDE, DEPTH, ENDS, REACH,
  WITNESS_T, DECAY, WIDTH,
} as const;

/** Double the degree once or twice, bisect with halves of a low or a high degree, or probe gaps. */
export const STEP = { RAISE: 0, RAISE_TWICE: 1, SPLIT_LOW: 2, SPLIT_HIGH: 3, PROBE: 4 } as const;
const LOW_LEVEL = 2, HIGH_LEVEL = 4;
/** With more roughness than this, the interpolant does not even have the integrand's shape. */
const ROUGH = 1 / 16;

const { RAISE, SPLIT_LOW, SPLIT_HIGH } = STEP;
const { LEFT, RIGHT, CENTER, FIRST_PAIR } = NODE;

/** Interpolants converge if doubling the degree leaves at most this fraction of the misfit. */
const CONVERGENCE = 1 / 4;
/** If it leaves only this fraction, the halves will need a high degree too. */
const FAST_CONVERGENCE = 1 / 32;
/** If it leaves more than this, a higher degree is no use, unless the samples turn this often. */
const STAGNATION = 1 / 2, LEAST_TURNS = 5;
/** Not even the highest degree resolves more turns than this to many digits. */
const MOST_TURNS = 7;
/** Until the interpolants converge, the misfit is only a guide to the error. */
const CAUTION = 2;
/**
 * Toward a singularity the errors of successive bisections form a geometric series, so the one
 * that shows is multiplied by this over the decay, though by no more than `MOST_HIDDEN`. A gap may
 * hide a pole, and so almost anything.
 */
const HIDDEN = 3 / 4, MOST_HIDDEN = 2 ** 8, MOST_HIDDEN_BY_GAP = 2 ** 40;
/** The decay is a mean over this many bisections, each of which counts for at most `MOST_DECAY`. */
const DECAY_MEMORY = 16;
const MOST_DECAY = 4;
/** A pole with less decay than this diverges, or converges too slowly for doubles to tell. */
const LEAST_DECAY = 1 / 64;
/** The rounding noise in a value, relative to it and to the effect of a relative change of `x`. */
const NOISE = 4 * Number.EPSILON;
/** No error is claimed below this fraction of `∫|f|`. */
const LEAST_ERROR = 4 * Number.EPSILON;

// deno-fmt-ignore
export const LIMITS = {
  LOW_LEVEL, HIGH_LEVEL, ROUGH, DECAY_MEMORY, LEAST_DECAY, MOST_HIDDEN_BY_GAP,
} as const;

/** Finds the decay of the segment at `rows[at]`, unless that is known. Its parent's must be. */
export function measureDecay(rows: Float64Array, at: number, samples: Float64Array): void {
  if (!Number.isNaN(rows[at + DECAY])) return;
  const parent = rows[at + PARENT] | 0, own = variation(samples, rows[at + SAMPLES] | 0);
  if (parent < 0) {
    rows[at + VARIATION] = own;
    rows[at + DECAY] = 0;
    return;
  }
  const above = rows[parent + VARIATION], before = rows[parent + DECAY];
  // A half that is mostly flat, as beside a one-sided pole, has no news.
  const ratio = 2 * above / (rows[at + VARIATION] = own || above);
  let decay = 1;
  if (ratio > 2 ** MOST_DECAY) decay = MOST_DECAY;
  else if (ratio < 2 ** -MOST_DECAY) decay = -MOST_DECAY;
  else if (ratio > 0) decay = Math.log(ratio) * Math.LOG2E;
  rows[at + DECAY] = before + (decay - before) / Math.min(rows[parent + DEPTH], DECAY_MEMORY);
}

/**
 * Fills in the estimate of the segment at `rows[at]`, whose `gaps` have been filled. Returns false
 * instead if a value is not finite.
 */
export function assess(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  gaps: number,
): boolean {
  const level = rows[at + LEVEL] | 0, rule = clenshawCurtis(level), start = rows[at + FILLED] | 0;
  const { mean, magnitude, spread, misfit: ownMisfit } = rule.summarize(samples, start);
  if (!(spread < Infinity)) return false;
  const isLowest = level === LOW_LEVEL, half = rows[at + HALF];
  let before = rows[at + MISFIT];
  if (before < 0 && !isLowest) before = clenshawCurtis(level - 1).summarize(samples, start).misfit;
  // Each gap makes one of the highest coefficients vanish, whatever the integrand.
  rows[at + MISFIT] = 2 * gaps > rule.band ? spread : ownMisfit;
  if (rows[at + PARENT] >= 0) confront(rows, at, samples, rule);

  const misfit = rows[at + MISFIT], roughness = misfit > 0 ? misfit / spread : 0;
  const isRough = roughness > ROUGH;
  const isNoise = misfit <= NOISE * (magnitude + (isRough ? 0 : rows[at + REACH] / half * spread));
  let error = misfit;
  // A rule averages the noise of its samples, whereas the misfit adds up that of its terms.
  if (isNoise) error *= 2 / rule.band;
  else if (misfit > CONVERGENCE * before) error *= CAUTION;
  if (isRough && !isNoise) {
    measureDecay(rows, at, samples);
    const decay = rows[at + DECAY], most = gaps > 0 ? MOST_HIDDEN_BY_GAP : MOST_HIDDEN;
    if (decay < HIDDEN) error *= decay > HIDDEN / most ? HIDDEN / decay : most;
  }
  const least = LEAST_ERROR * (magnitude > spread ? magnitude : spread);
  rows[at + VALUE] = 2 * (mean * half);
  rows[at + ERROR] = 2 * ((error < least ? least : error) * half);
  rows[at + MAGNITUDE] = 2 * (magnitude * half);
  rows[at + BARRIER] = isNoise ? ROUNDOFF : OPEN;
  rows[at + ROUGHNESS] = isNoise ? 0 : roughness;

  const stagnates = !isLowest && misfit > STAGNATION * before;
  const turnCount = isRough && !isLowest ? turns(samples, start, rule) : 0;
  const oscillates = turnCount >= LEAST_TURNS;
  rows[at + STAGNANT] = stagnates && gaps === 0 ? 1 : 0;
  if (level === TOP_LEVEL) {
    rows[at + NEXT] = oscillates || misfit <= FAST_CONVERGENCE * before ? SPLIT_HIGH : SPLIT_LOW;
  } else if (turnCount > MOST_TURNS) rows[at + NEXT] = SPLIT_HIGH;
  else rows[at + NEXT] = stagnates && !oscillates ? SPLIT_LOW : RAISE;
  return true;
}

/** Whether a sample inside a segment towers over both of its bounds, as on the foot of a peak. */
export function hasTower(rows: Float64Array, at: number, samples: Float64Array): boolean {
  const start = rows[at + SAMPLES] | 0, { size } = clenshawCurtis(rows[at + LEVEL] | 0);
  const left = Math.abs(samples[start + LEFT]) || 0, right = Math.abs(samples[start + RIGHT]) || 0;
  const least = TOWERING * Math.max(left, right);
  for (let i = CENTER; i < size; i++) if (Math.abs(samples[start + i]) > least) return true;
  return !Number.isNaN(rows[at + WITNESS_T]) && Math.abs(rows[at + WITNESS_Y]) > least;
}

/** How often the samples turn from rising to falling, or back. */
function turns(samples: Float64Array, start: number, { ascending, size }: ClenshawCurtis): number {
  let count = 0, slope = 0, last = samples[start + LEFT];
  for (let rank = 1; rank < size; rank++) {
    const y = samples[start + ascending[rank]], sign = +(y > last) - +(y < last);
    if (sign !== 0 && sign + slope === 0) count++;
    slope = sign;
    last = y;
  }
  return count;
}

/**
 * Raises the misfit if the interpolant misses a sample of an ancestor by more than it would a lone
 * spike with that misfit. The sample that it misses most is then the witness.
 */
function confront(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  rule: ClenshawCurtis,
): void {
  const above = rows[at + PARENT] | 0, parent = clenshawCurtis(rows[above + LEVEL] | 0);
  const side = rows[at + SIDE] | 0, basis = rule.basisInHalfOf(parent, side), { size } = rule;
  const start = rows[at + FILLED] | 0, first = (rows[above + SAMPLES] | 0) + FIRST_PAIR + side;
  const center = samples[start + CENTER], count = (parent.size - FIRST_PAIR) >> 1;
  const cells = size >> 1, shift = 1 - 2 * side;
  let worst = cells * rows[at + MISFIT], sum = 0;
  rows[at + WITNESS_T] = NaN;
  for (let k = 0; k < count; k++) sum += samples[first + 2 * k] - center;
  // A spike shows in the sum of the residuals, so that comes first and mostly spares the rest.
  for (let k = count; k >= 0; k--) {
    const row = k * size, known = k === count ? sum : samples[first + 2 * k] - center;
    let lower = basis[row + LEFT] * (samples[start + LEFT] - center);
    let upper = basis[row + RIGHT] * (samples[start + RIGHT] - center);
    for (let i = FIRST_PAIR; i < size; i += 2) {
      lower += basis[row + i] * (samples[start + i] - center);
      upper += basis[row + i + 1] * (samples[start + i + 1] - center);
    }
    const residual = Math.abs(known - lower - upper);
    if (k === count) {
      if (residual <= worst) break;
    } else if (residual > worst && residual < Infinity) {
      rows[at + MISFIT] = (worst = residual) / cells;
      rows[at + WITNESS_T] = 2 * parent.nodes[FIRST_PAIR + side + 2 * k] + shift;
      rows[at + WITNESS_Y] = samples[first + 2 * k];
    }
  }
  const t = 2 * rows[above + WITNESS_T] + shift;
  if (!(Math.abs(t) < 1)) return;
  const residual = Math.abs(rows[above + WITNESS_Y] - rule.interpolate(samples, start, t));
  if (residual <= worst) return;
  rows[at + MISFIT] = residual / cells;
  rows[at + WITNESS_T] = t;
  rows[at + WITNESS_Y] = rows[above + WITNESS_Y];
}

/**
 * The second smallest of the four steps between the first five samples. Next to `|x - c| ** α` it
 * scales as the width to the power α, wherever `c` falls among the nodes and whatever constant is
 * added: at most two steps touch the sample nearest to `c`, and at most one straddles `c`.
 */
function variation(samples: Float64Array, start: number): number {
  const left = samples[start + FIRST_PAIR], right = samples[start + FIRST_PAIR + 1];
  const center = samples[start + CENTER];
  const a = step(samples[start + LEFT], left), b = step(left, center);
  const c = step(center, right), d = step(right, samples[start + RIGHT]);
  return Math.min(Math.max(Math.min(a, b), Math.min(c, d)), Math.max(a, b), Math.max(c, d));
}

function step(from: number, to: number): number {
  const size = Math.abs(to - from);
  return size < Infinity ? size : Infinity;
}
