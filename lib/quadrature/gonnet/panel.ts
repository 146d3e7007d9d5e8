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
import { BARRIER, ERROR, MAGNITUDE, OPEN, ROUNDOFF, VALUE } from "../adaptive/leaves.ts";
import { ESTIMATE_WIDTH } from "../auto/segment.ts";
import type { Stretch } from "./refinement.ts";

// A leaf starts with the fields of the default method, which is where `judgeVoids` reads.
/** The level of its rule, or 0 before it has samples. */
const LEVEL = ESTIMATE_WIDTH;
/** Where its samples start, and where they do with the gaps filled. They differ if it has gaps. */
const SAMPLES = LEVEL + 1, FILLED = LEVEL + 2;
/** The step that refines it. */
const NEXT = LEVEL + 3;
/** The distance between its interpolants, or -1 if unknown, and that over their spread. */
const MISFIT = LEVEL + 4, ROUGHNESS = LEVEL + 5;
/** 1 if a higher degree did not help, as with noise. */
const STAGNANT = LEVEL + 6;
/** Its parent's level and samples, and 1 if it is the right half. */
const PARENT_LEVEL = LEVEL + 7, PARENT_SAMPLES = LEVEL + 8, SIDE = LEVEL + 9;
/**
 * The sample of an earlier ancestor that its interpolant must explain, with `t` in [-1, 1] or NaN,
 * and the one that it passes on in turn. So a peak that was glimpsed is not forgotten.
 */
const WITNESS_T = LEVEL + 10, WITNESS_Y = LEVEL + 11, HEIR_T = LEVEL + 12, HEIR_Y = LEVEL + 13;
/**
 * See `variation`; and by how many octaves a bisection has lately lowered that times the width.
 * Toward `|x - c| ** α` the decay is `1 + α`.
 */
const VARIATION = LEVEL + 14, DECAY = LEVEL + 15;
const WIDTH = LEVEL + 16;

/** To be unpacked into local constants: engines fold those, but read an export at every use. */
// deno-fmt-ignore
export const FIELD = {
  LEVEL, SAMPLES, FILLED, NEXT, MISFIT, ROUGHNESS, STAGNANT, HEIR_T, DECAY, WIDTH,
} as const;

/** Double the degree once or twice, bisect with halves of a low or a high degree, or probe gaps. */
export const STEP = { RAISE: 0, RAISE_TWICE: 1, SPLIT_LOW: 2, SPLIT_HIGH: 3, PROBE: 4 } as const;
export const LOW_LEVEL = 2, HIGH_LEVEL = 4;
/** With more roughness than this, the interpolant does not even have the integrand's shape. */
export const ROUGH = 1 / 16;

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
export const DECAY_MEMORY = 16;
const MOST_DECAY = 4;
/** A pole with less decay than this diverges, or converges too slowly for doubles to tell. */
export const LEAST_DECAY = 1 / 64;
/** The rounding noise in a value, relative to it and to the effect of a relative change of `x`. */
const NOISE = 4 * Number.EPSILON;
/** No error is claimed below this fraction of `∫|f|`. */
const LEAST_ERROR = 4 * Number.EPSILON;

/** Starts the row of a root, whose samples are at `start`. */
export function beginRoot(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  start: number,
): void {
  rows[at + LEVEL] = TOP_LEVEL;
  rows[at + SAMPLES] = start;
  rows[at + MISFIT] = -1;
  rows[at + HEIR_T] = NaN;
  rows[at + VARIATION] = variation(samples, start);
}

/**
 * Completes the row `half[row]`, which has its level and samples, as that of a `side` of the leaf
 * `rows[at]`. `depth` is the leaf's level in the tree.
 */
export function beginHalf(
  half: Float64Array,
  row: number,
  side: number,
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  depth: number,
): void {
  const t = 2 * rows[at + HEIR_T] + (1 - 2 * side);
  half[row + MISFIT] = -1;
  half[row + PARENT_LEVEL] = rows[at + LEVEL];
  half[row + PARENT_SAMPLES] = rows[at + SAMPLES];
  half[row + SIDE] = side;
  half[row + WITNESS_T] = Math.abs(t) < 1 ? t : NaN;
  half[row + WITNESS_Y] = rows[at + HEIR_Y];
  // A half that is mostly flat, as beside a one-sided pole, has no news.
  half[row + VARIATION] = variation(samples, half[row + SAMPLES] | 0) || rows[at + VARIATION];
  const ratio = 2 * rows[at + VARIATION] / half[row + VARIATION];
  let decay = 1;
  if (ratio > 2 ** MOST_DECAY) decay = MOST_DECAY;
  else if (ratio < 2 ** -MOST_DECAY) decay = -MOST_DECAY;
  else if (ratio > 0) decay = Math.log(ratio) * Math.LOG2E;
  half[row + DECAY] = rows[at + DECAY] + (decay - rows[at + DECAY]) / Math.min(depth, DECAY_MEMORY);
}

/**
 * Fills in the estimate of the leaf at `rows[at]`, whose `gaps` have been filled. Returns false
 * instead if a value is not finite.
 */
export function assess(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  stretch: Stretch,
  gaps: number,
): boolean {
  const level = rows[at + LEVEL] | 0, rule = clenshawCurtis(level), { weights, size } = rule;
  const start = rows[at + FILLED] | 0, center = samples[start + CENTER], { half } = stretch;
  // Measured from the centre's value, a constant leaves no rounding error.
  let offset = 0, magnitude = 0, spread = 0;
  for (let i = 0; i < size; i++) {
    const y = samples[start + i], weight = weights[i];
    offset += weight * (y - center);
    magnitude += weight * Math.abs(y);
    spread += weight * Math.abs(y - center);
  }
  if (!(spread < Infinity)) return false;
  const isLowest = level === LOW_LEVEL;
  if (rows[at + MISFIT] < 0 && !isLowest) {
    clenshawCurtis(level - 1).measureMisfit(samples, start, rows, at + MISFIT);
  }
  const before = rows[at + MISFIT];
  // Each gap makes one of the highest coefficients vanish, whatever the integrand.
  if (2 * gaps > rule.band) rows[at + MISFIT] = spread;
  else rule.measureMisfit(samples, start, rows, at + MISFIT);
  if (rows[at + PARENT_LEVEL] > 0) confront(rows, at, samples, rule);

  const misfit = rows[at + MISFIT], roughness = misfit > 0 ? misfit / spread : 0;
  const isRough = roughness > ROUGH;
  const isNoise = misfit <= NOISE * (magnitude + (isRough ? 0 : stretch.reach / half * spread));
  let error = misfit;
  // A rule averages the noise of its samples, whereas the misfit adds up that of its terms.
  if (isNoise) error *= 2 / rule.band;
  else if (misfit > CONVERGENCE * before) error *= CAUTION;
  if (isRough && !isNoise && rows[at + DECAY] < HIDDEN) {
    const most = gaps > 0 ? MOST_HIDDEN_BY_GAP : MOST_HIDDEN;
    error *= HIDDEN / Math.max(rows[at + DECAY], HIDDEN / most);
  }
  rows[at + VALUE] = 2 * ((center + offset) * half);
  rows[at + ERROR] = 2 * (Math.max(error, LEAST_ERROR * Math.max(magnitude, spread)) * half);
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

/**
 * Has a leaf looked at closely if its samples rise toward a gap at a bound as fast as `1/x`. A faint
 * divergence beneath a larger integrand shows only there, and not yet in the decay.
 */
export function suspectPoles(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  { half }: Stretch,
): void {
  if (rows[at + BARRIER] !== OPEN) return;
  const level = rows[at + LEVEL] | 0, { ascending, nodes, size } = clenshawCurtis(level);
  const start = rows[at + SAMPLES] | 0;
  for (let end = 0, inward = 1; end < size; end += size - 1, inward = -1) {
    if (Number.isFinite(samples[start + ascending[end]])) continue;
    const near = ascending[end + inward], next = ascending[end + 2 * inward];
    const nearMass = Math.abs(samples[start + near]) * (1 + inward * nodes[near]);
    const nextMass = Math.abs(samples[start + next]) * (1 + inward * nodes[next]);
    if (!(nearMass > (1 - LEAST_DECAY) * nextMass)) continue;
    rows[at + ERROR] = Math.max(rows[at + ERROR], MOST_HIDDEN_BY_GAP * nearMass * half);
    // Only the nodes of a high degree come near enough to keep it in sight.
    const showsInDecay = rows[at + PARENT_LEVEL] > 0 && rows[at + DECAY] < 0;
    if (level >= HIGH_LEVEL) rows[at + NEXT] = showsInDecay ? SPLIT_LOW : SPLIT_HIGH;
  }
}

/** How often the samples turn from rising to falling, or back. */
function turns(samples: Float64Array, start: number, { ascending, size }: ClenshawCurtis): number {
  let count = 0, slope = 0;
  for (let rank = 1; rank < size; rank++) {
    const sign = Math.sign(samples[start + ascending[rank]] - samples[start + ascending[rank - 1]]);
    if (sign * slope < 0) count++;
    slope = sign;
  }
  return count;
}

/**
 * Raises the misfit if the interpolant misses a sample of an ancestor by more than it would a lone
 * spike with that misfit. The sample that it misses most is then the heir.
 */
function confront(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  rule: ClenshawCurtis,
): void {
  const parent = clenshawCurtis(rows[at + PARENT_LEVEL] | 0), basis = rule.basisInHalfOf(parent);
  const start = rows[at + FILLED] | 0, side = rows[at + SIDE] | 0, mirror = 1 - side;
  const first = (rows[at + PARENT_SAMPLES] | 0) + FIRST_PAIR + side, { size } = rule;
  const center = samples[start + CENTER], count = (parent.size - FIRST_PAIR) >> 1;
  const inner = samples[start + (LEFT ^ mirror)] - center;
  const outer = samples[start + (RIGHT ^ mirror)] - center;
  const cells = size >> 1;
  let worst = cells * rows[at + MISFIT], sum = 0;
  rows[at + HEIR_T] = NaN;
  for (let k = 0; k < count; k++) sum += samples[first + 2 * k] - center;
  // A spike shows in the sum of the residuals, so that comes first and mostly spares the rest.
  for (let k = count; k >= 0; k--) {
    const row = k * size, known = k === count ? sum : samples[first + 2 * k] - center;
    let lower = basis[row + LEFT] * inner, upper = basis[row + RIGHT] * outer;
    for (let i = FIRST_PAIR; i < size; i += 2) {
      lower += basis[row + i] * (samples[start + i + mirror] - center);
      upper += basis[row + i + 1] * (samples[start + i + side] - center);
    }
    const residual = Math.abs(known - lower - upper);
    if (k === count) {
      if (residual <= worst) break;
    } else if (residual > worst && residual < Infinity) {
      rows[at + MISFIT] = (worst = residual) / cells;
      rows[at + HEIR_T] = 2 * parent.nodes[FIRST_PAIR + side + 2 * k] + (mirror - side);
      rows[at + HEIR_Y] = samples[first + 2 * k];
    }
  }
  const t = rows[at + WITNESS_T];
  if (Number.isNaN(t)) return;
  const residual = Math.abs(rows[at + WITNESS_Y] - rule.interpolate(samples, start, t));
  if (residual <= worst) return;
  rows[at + MISFIT] = residual / cells;
  rows[at + HEIR_T] = t;
  rows[at + HEIR_Y] = rows[at + WITNESS_Y];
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
