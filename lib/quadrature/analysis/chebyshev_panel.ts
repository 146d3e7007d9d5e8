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
import * as estimateFields from "../engine/leaves.ts";
import { halfWidth } from "../engine/range.ts";
import { SPIKE_RATIO } from "./shape.ts";
import type { SampledSegment } from "../engine/refinement.ts";

const { LEFT, RIGHT, CENTER, FIRST_PAIR } = NODE, { OPEN, ROUNDOFF } = estimateFields;

/** What refines a panel: first samples, a higher degree, halves of a low or high degree, probes. */
type PanelStep = "start" | "raise" | "split low" | "split high" | "probe";
const LOW_LEVEL = 2, HIGH_LEVEL = 4;

/** With a misfit above this share of the spread, the interpolant does not even have the integrand's shape. */
const ROUGH = 1 / 16;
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
 * that shows is multiplied by this over the decay, though by no more than `MOST_HIDDEN`.
 */
const HIDDEN = 3 / 4, MOST_HIDDEN = 2 ** 8;
/** A gap may hide a pole, and so almost anything. */
const MOST_HIDDEN_BY_GAP = 2 ** 40;
/** The decay is a mean over this many bisections, each of which counts for at most `MOST_DECAY`. */
const DECAY_MEMORY = 16;
const MOST_DECAY = 4;
/** A pole with less decay than this diverges, or converges too slowly for doubles to tell. */
const LEAST_DECAY = 1 / 64;
/** The rounding noise in a value, relative to it and to the effect of a relative change of `x`. */
const SAMPLE_NOISE = 4 * Number.EPSILON;
/** No error is claimed below this fraction of the mean of `|f|`. */
const LEAST_MISFIT = 4 * Number.EPSILON;
/** A segment is not bisected if half of it has fewer relative steps of ε than this. */
const LEAST_STEPS = 3;
/** Nor if that is smaller than this, which keeps nodes off the subnormals and tails finite. */
const LEAST_HALF = 2 ** -990;
/** The outer nodes of the highest rule are this fraction of a half from the bounds. */
const FINEST_SPACING = 1 / 200;

/** Unpacked into local constants, these are folded by engines. */
export const PANEL_LIMITS = {
  LOW_LEVEL,
  HIGH_LEVEL,
  MOST_HIDDEN_BY_GAP,
  LEAST_DECAY,
  LEAST_HALF,
} as const;

export class ChebyshevPanel implements SampledSegment {
  segment: number = 0;
  from: number = 0.5;
  to: number = 0.5;
  half: number = 0.5;
  origin: number = 0.5;
  scale: number = 0.5;
  readonly samples: number[] = [0.5, 0.5, 0.5, 0.5, 0.5];
  value: number = 0.5;
  error: number = 0.5;
  magnitude: number = 0.5;
  barrier: number = OPEN;

  rule: ClenshawCurtis = clenshawCurtis(TOP_LEVEL);
  /** How many of its samples are not finite. If any are, `filled` is a copy without them. */
  gaps: number = 0;
  filled: number[] | undefined = undefined;
  /** Whether those gaps are known to be lone points. */
  isProbed: boolean = false;
  /** The stretch of `x` on which the integrand is not finite, if its samples show one. */
  voidSpan: [number, number] | undefined = undefined;

  parent: ChebyshevPanel | undefined = undefined;
  /** 1 if it is the right half of its parent, and otherwise 0. */
  side: number = 0;
  /** Its level in the tree. */
  depth: number = 1;
  /** Whether its bounds are those of its root. */
  startsRoot: boolean = true;
  endsRoot: boolean = true;
  /** Rounding moves a node by about ε times this. */
  reach: number = 0.5;

  /** The step that refines it; how many bisections in a row that is, and toward which side. */
  next: PanelStep = "start";
  splits: number = 1;
  toward: number = 0;
  /** The distance between its interpolants, or -1 if unknown, and whether that is large. */
  misfit: number = 0.5;
  isRough: boolean = false;
  /** Whether a higher degree did not help, as with noise. */
  isStagnant: boolean = false;
  /**
   * The sample of an ancestor that its interpolant explains worst, with `t` in [-1, 1] or NaN. Its
   * halves must explain it in turn, so a peak that was glimpsed is not forgotten.
   */
  witnessT: number = 0.5;
  private witnessY = 0.5;
  /**
   * By how many octaves a bisection has lately lowered the `variation` times the width. Toward
   * `|x - c| ** α` that is `1 + α`. It is NaN until it is measured, as it is on any rough panel.
   */
  decay: number = 0.5;
  private variation = 0.5;

  /** The values of its interpolant at the nodes. */
  get values(): number[] {
    return this.gaps === 0 ? this.samples : this.filled!;
  }

  /** With a smaller half than this it is not bisected. */
  get leastHalf(): number {
    const steps = LEAST_STEPS * Number.EPSILON * this.reach, scale = Math.abs(this.scale);
    const least = scale > 1 ? LEAST_HALF * scale : LEAST_HALF;
    return steps > least ? steps : least;
  }

  /** Whether the nodes of a high degree would meet. */
  get isCramped(): boolean {
    return FINEST_SPACING * this.half < LEAST_STEPS * Number.EPSILON * this.reach;
  }

  /** Starts it, once it has its bounds, as a root. */
  beginRoot(): void {
    this.parent = undefined;
    this.depth = 1;
    this.startsRoot = this.endsRoot = true;
    this.next = "start";
    this.begin();
  }

  beginHalf(parent: ChebyshevPanel, side: number): void {
    const middle = parent.to - parent.half, isLeft = side === 0;
    this.from = isLeft ? parent.from : middle;
    this.to = isLeft ? middle : parent.to;
    this.half = halfWidth(this.from, this.to);
    this.origin = parent.origin;
    this.scale = parent.scale;
    this.parent = parent;
    this.side = side;
    this.depth = parent.depth + 1;
    this.startsRoot = isLeft && parent.startsRoot;
    this.endsRoot = !isLeft && parent.endsRoot;
    this.begin();
  }

  private begin(): void {
    const { from, to, origin, scale } = this, reach = -from > to ? -from : to;
    this.reach = scale === 0 ? reach : reach + Math.abs(origin / scale) * reach * reach;
    this.misfit = -1;
    this.witnessT = this.decay = NaN;
    this.voidSpan = undefined;
  }

  /** Finds the decay, unless that is known. The parent's must be. */
  measureDecay(): void {
    if (!Number.isNaN(this.decay)) return;
    const { parent } = this, own = variation(this.samples);
    if (parent === undefined) {
      this.variation = own;
      this.decay = 0;
      return;
    }
    // A half that is mostly flat, as beside a one-sided pole, has no news.
    const ratio = 2 * parent.variation / (this.variation = own || parent.variation);
    let decay = 1;
    if (ratio > 2 ** MOST_DECAY) decay = MOST_DECAY;
    else if (ratio < 2 ** -MOST_DECAY) decay = -MOST_DECAY;
    else if (ratio > 0) decay = Math.log(ratio) * Math.LOG2E;
    this.decay = parent.decay + (decay - parent.decay) / Math.min(parent.depth, DECAY_MEMORY);
  }

  /** Makes the estimate and picks the next step. Returns false instead if a value is not finite. */
  assess(): boolean {
    const { rule, values, gaps, half } = this, isLowest = rule.level === LOW_LEVEL;
    const { mean, magnitude, spread, misfit: ownMisfit } = rule.summarize(values);
    if (!(spread < Infinity)) return false;
    const before = this.misfit < 0 && !isLowest
      ? clenshawCurtis(rule.level - 1).summarize(values).misfit
      : this.misfit;
    // Each gap makes one of the highest coefficients vanish, whatever the integrand.
    this.misfit = 2 * gaps > rule.band ? spread : ownMisfit;
    if (this.parent !== undefined) this.confront(this.parent);

    const { misfit } = this, looksRough = misfit > ROUGH * spread;
    const isNoise =
      misfit <= SAMPLE_NOISE * (magnitude + (looksRough ? 0 : this.reach / half * spread));
    let error = misfit;
    // A rule averages the noise of its samples, whereas the misfit adds up that of its terms.
    if (isNoise) error *= 2 / rule.band;
    else if (misfit > CONVERGENCE * before) error *= CAUTION;
    this.isRough = looksRough && !isNoise;
    if (this.isRough) {
      this.measureDecay();
      const { decay } = this, most = gaps > 0 ? MOST_HIDDEN_BY_GAP : MOST_HIDDEN;
      if (decay < HIDDEN) error *= decay * most > HIDDEN ? HIDDEN / decay : most;
    }
    const least = LEAST_MISFIT * (magnitude > spread ? magnitude : spread);
    this.value = 2 * (mean * half);
    this.error = 2 * ((error < least ? least : error) * half);
    this.magnitude = 2 * (magnitude * half);
    this.barrier = isNoise ? ROUNDOFF : OPEN;

    const stagnates = !isLowest && misfit > STAGNATION * before;
    const turnCount = looksRough && !isLowest ? turns(values, rule) : 0;
    const oscillates = turnCount >= LEAST_TURNS;
    this.isStagnant = stagnates && gaps === 0;
    if (rule.level === TOP_LEVEL) {
      this.next = oscillates || misfit <= FAST_CONVERGENCE * before ? "split high" : "split low";
    } else if (turnCount > MOST_TURNS) this.next = "split high";
    else this.next = stagnates && !oscillates ? "split low" : "raise";
    return true;
  }

  /** How far the middle one of the first three samples on a side lies from the others' chord. */
  bendOn(side: number): number {
    const { samples } = this, center = samples[CENTER];
    const chord = center + Math.SQRT1_2 * (samples[LEFT ^ side] - center);
    return Math.abs(samples[FIRST_PAIR + side] - chord);
  }

  /** Whether a sample inside it is far larger than at both bounds, as on the foot of a peak. */
  hasSpike(): boolean {
    const { samples, rule: { size } } = this;
    const least = SPIKE_RATIO *
      Math.max(Math.abs(samples[LEFT]) || 0, Math.abs(samples[RIGHT]) || 0);
    for (let i = CENTER; i < size; i++) if (Math.abs(samples[i]) > least) return true;
    return !Number.isNaN(this.witnessT) && Math.abs(this.witnessY) > least;
  }

  /**
   * Raises the misfit if the interpolant misses a sample of an ancestor by more than it would a lone
   * spike with that misfit. The sample that it misses most is then the witness.
   */
  private confront(parent: ChebyshevPanel): void {
    const { rule, values, side } = this, { size } = rule, { samples: known } = parent;
    const basis = rule.basisInHalfOf(parent.rule, side), count = basis.length - 1;
    const center = values[CENTER], cells = size >> 1, shift = 1 - 2 * side;
    const first = FIRST_PAIR + side;
    let worst = cells * this.misfit, sum = 0;
    this.witnessT = NaN;
    for (let k = 0; k < count; k++) sum += known[first + 2 * k] - center;
    // A spike shows in the sum of the residuals, so that comes first and mostly spares the rest.
    for (let k = count > 1 ? count : 0; k >= 0; k--) {
      const row = basis[k];
      let left = row[LEFT] * (values[LEFT] - center), right = row[RIGHT] * (values[RIGHT] - center);
      for (let i = FIRST_PAIR; i < size; i += 2) {
        left += row[i] * (values[i] - center);
        right += row[i + 1] * (values[i + 1] - center);
      }
      const residual = Math.abs((k === count ? sum : known[first + 2 * k] - center) - left - right);
      if (k === count) {
        if (residual <= worst) break;
      } else if (residual > worst && residual < Infinity) {
        this.misfit = (worst = residual) / cells;
        this.witnessT = 2 * parent.rule.nodes[first + 2 * k] + shift;
        this.witnessY = known[first + 2 * k];
      }
    }
    const t = 2 * parent.witnessT + shift;
    if (!(Math.abs(t) < 1)) return;
    const residual = Math.abs(parent.witnessY - rule.interpolate(values, t));
    if (residual <= worst) return;
    this.misfit = residual / cells;
    this.witnessT = t;
    this.witnessY = parent.witnessY;
  }
}

/** How often the values turn from rising to falling, or back. */
function turns(values: readonly number[], { ascending, size }: ClenshawCurtis): number {
  let count = 0, slope = 0, last = values[LEFT];
  for (let rank = 1; rank < size; rank++) {
    const y = values[ascending[rank]], sign = +(y > last) - +(y < last);
    if (sign !== 0 && sign + slope === 0) count++;
    slope = sign;
    last = y;
  }
  return count;
}

/**
 * The second smallest of the four steps between the first five samples. Next to `|x - c| ** α` it
 * scales as the width to the power α, wherever `c` falls among the nodes and whatever constant is
 * added: at most two steps touch the sample nearest to `c`, and at most one straddles `c`.
 */
function variation(samples: readonly number[]): number {
  const left = samples[FIRST_PAIR], right = samples[FIRST_PAIR + 1], center = samples[CENTER];
  const a = step(samples[LEFT], left), b = step(left, center);
  const c = step(center, right), d = step(right, samples[RIGHT]);
  // Comparisons, since `Math.min` and `Math.max` are slowed by their care for NaN and -0.
  const leftLow = a < b ? a : b, leftHigh = a < b ? b : a;
  const rightLow = c < d ? c : d, rightHigh = c < d ? d : c;
  if (leftLow < rightLow) return leftHigh < rightLow ? leftHigh : rightLow;
  return rightHigh < leftLow ? rightHigh : leftLow;
}

function step(from: number, to: number): number {
  const size = Math.abs(to - from);
  return size < Infinity ? size : Infinity;
}
