/**
 * A linear or logarithmic segment: its samples, its integral and its error.
 *
 * The error has two parts. The six highest coefficients of the interpolant through the 21 nodes
 * show how well it is resolved (Berntsen and Espelid 1991). Two probes, one just inside each edge,
 * show whether anything hides in the gap beyond the outer nodes.
 */
import * as estimateFields from "../engine/leaves.ts";
import { halfWidth } from "../engine/range.ts";
import * as ruleFields from "./rule.ts";
import { panelRule } from "./rule.ts";
import * as segmentFields from "./segment.ts";
import { advise, probeInset } from "./segment.ts";
import { isolatedBend, isSteep, tallestTower, variation } from "./shape.ts";

// V8 folds a module's own constants into its code, but loads an imported one at every use.
const { BARRIER, ERROR, MAGNITUDE, OPEN, ROUNDOFF, VALUE } = estimateFields;
const { DEGREE_15, EDGE_EVEN, EDGE_ODD, NODES, PAIRS, ROW, WEIGHT } = ruleFields;
const {
  ADVICE,
  CUT,
  DOUBT_NOISY_PROBE,
  DOUBT_PROBE,
  FIT,
  GRADE,
  LOWER,
  ORIGIN,
  PLAIN,
  SAMPLES,
  SEARCH,
  SUSPECT,
  UPPER,
  VOID,
} = segmentFields;

const LAST = SAMPLES - 1, CENTER = LAST / 2;

/** Coefficients that fall by less than this in two degrees belong to an unresolved integrand. */
const SLOW_DECAY = 0.4;
/** The error of an unresolved segment, over its largest high coefficients. */
const UNRESOLVED_SAFETY = 3;
/** A jump small enough to hide in the highest coefficients costs up to this fraction of them. */
const HIDDEN_JUMP = 0.25;
/**
 * The error charged for a unit of misfit at a probe. The gap beyond a node is 0.0043; the rest covers
 * a weak singularity that the decay of the smooth part conceals.
 */
const PROBE_WEIGHT = 0.2;
/** No error is claimed below this fraction of `∫|f|`. */
const LEAST_ERROR = 4 * Number.EPSILON;
/** High coefficients and misfits below this fraction of `∫|f|` are the rounding of the samples. */
const ROUNDING = 8 * Number.EPSILON;
/** A segment whose error is below this share of the relative tolerance gets no advice. */
const NEGLIGIBLE_SHARE = 0.01;
/** The misfits are as the distances to the trouble, so this puts it within 2% of an edge. */
const LOPSIDED = 50;
/** Nodes with high coefficients below this fraction of `∫|f|` are smooth, noise or no noise. */
const QUIET = 1e-7;
/** An unresolved error above this fraction of `∫|f|` may be the foot of a peak, whatever the tolerance. */
const BLEMISH = 1e-11;
/** Samples within this factor of overflow are divided by it, so that their sums stay finite. */
const HEADROOM = 2 ** 16;
/** Jitter can account for high coefficients up to this many times its size. */
const JITTER_REACH = 1000;
/** A feature must stand this many times above the jitter to be located. */
const JITTER_MARGIN = 16;
/** A larger jitter is too much for a correction by the slope alone. */
const MOST_JITTER = 1 / 64;
/** A probe is alone in being amiss if its misfit is this many times the high coefficients. */
const OUTLIER = 100;

// The rule's tables, in arrays whose address and length the compiler can take as fixed.
const folded = new Float64Array((PAIRS + 1) * ROW), offsets = new Float64Array(PAIRS + 1);
const corrections = new Float64Array(SAMPLES);

export class Panel {
  private readonly rule = panelRule();
  private readonly negligible: number;

  // The segment at hand.
  private lower = 0.5;
  private upper = 0.5;
  private origin = NaN;
  /** Half its length, in `x` or in the logarithm; negative if the distance falls as `x` rises. */
  private half = 0.5;

  // What `measure` found, for a half length of 1.
  private value = 0.5;
  private magnitude = 0.5;
  private roughness = 0.5;
  private decay = 0.5;
  private nodeError = 0.5;
  private lowerMisfit = 0.5;
  private upperMisfit = 0.5;
  /** How far rounding may have moved a point, as a fraction of the half length. */
  private jitter = 0.5;

  constructor(relTol: number) {
    this.negligible = NEGLIGIBLE_SHARE * relTol;
    folded.set(this.rule.folded);
    offsets.set(this.rule.offsets);
  }

  /** Takes up the segment described from `items[at]`. */
  select(items: Float64Array, at: number): void {
    const lower = this.lower = items[at + LOWER], upper = this.upper = items[at + UPPER];
    const origin = this.origin = items[at + ORIGIN];
    this.half = origin === origin
      ? Math.log((upper - origin) / (lower - origin)) / 2
      : halfWidth(lower, upper);
  }

  /** Writes the points, ascending, from `x[start]`. */
  place(x: Float64Array, start: number): void {
    const { lower, upper, origin, half } = this;
    if (origin === origin) {
      for (let k = 0; k <= PAIRS; k++) {
        const ratio = Math.exp(half * offsets[k]);
        x[start + LAST - 1 - k] = origin + (upper - origin) / ratio;
        x[start + 1 + k] = origin + (lower - origin) * ratio;
      }
    } else {
      for (let k = 0; k <= PAIRS; k++) {
        const step = half * offsets[k];
        x[start + LAST - 1 - k] = upper - step;
        x[start + 1 + k] = lower + step;
      }
    }
    const reach = halfWidth(lower, upper);
    x[start] = Math.min(lower + probeInset(lower, reach), x[start + 1]);
    x[start + LAST] = Math.max(upper - probeInset(upper, reach), x[start + LAST - 1]);
  }

  /** Writes the estimate from `out[at]`, given the samples from `x[start]` and `y[start]`. */
  estimate(x: Float64Array, y: Float64Array, start: number, out: Float64Array, at: number): void {
    const { origin } = this, length = Math.abs(this.half);
    if (origin === origin) {
      for (let i = start; i < start + SAMPLES; i++) y[i] *= Math.abs(x[i] - origin);
    }
    out[at + ADVICE] = PLAIN;
    out[at + SUSPECT] = 0;
    this.measure(y, start);
    if (!(this.error < Infinity)) this.dropNonFinite(x, y, start, out, at);
    const isHole = out[at + ADVICE] === CUT;
    let unit = 1, rounding = ROUNDING * this.magnitude;
    if (!(this.magnitude + this.error < Number.MAX_VALUE / HEADROOM)) {
      for (let i = start; i < start + SAMPLES; i++) y[i] /= HEADROOM;
      this.measure(y, start);
      unit = HEADROOM;
      rounding = ROUNDING * this.magnitude;
    }
    const notable = this.decay < SLOW_DECAY ? this.negligible : Math.min(this.negligible, BLEMISH);
    if (this.error > notable * this.magnitude && out[at + ADVICE] === PLAIN) {
      this.measureJitter();
      if (this.roughness < JITTER_REACH * this.jitter * this.magnitude) {
        this.undoJitter(x, y, start);
        // The integrand's own arithmetic on x has a jitter that cannot be undone.
        rounding += this.jitter * variation(y, start + 1, start + NODES) / 4;
      }
      if (this.noise > rounding) this.diagnose(x, y, start, unit, out, at);
    }
    const magnitude = this.magnitude * length * unit, error = this.error * length * unit;
    const isFinite = magnitude + error < Infinity;
    out[at + VALUE] = isFinite ? this.value * length * unit : 0;
    out[at + MAGNITUDE] = isFinite ? magnitude : 0;
    out[at + ERROR] = isFinite && !isHole ? error + LEAST_ERROR * magnitude : Infinity;
    out[at + BARRIER] = isFinite && !isHole && this.noise <= rounding ? ROUNDOFF : OPEN;
  }

  /** How large the rounding of the samples would have to be to explain all that is amiss. */
  private get noise(): number {
    return this.roughness + PROBE_WEIGHT * (this.lowerMisfit + this.upperMisfit);
  }

  private get error(): number {
    return this.nodeError + PROBE_WEIGHT * (this.lowerMisfit + this.upperMisfit);
  }

  private measure(y: Float64Array, start: number): void {
    const center = y[start + CENTER], last = PAIRS * ROW;
    let value = folded[last + WEIGHT] * center, magnitude = Math.abs(value);
    let c16 = folded[last + DEGREE_15 + 1] * center, c15 = 0;
    let c18 = folded[last + DEGREE_15 + 3] * center, c17 = 0;
    let c20 = folded[last + DEGREE_15 + 5] * center, c19 = 0;
    let edgeEven = folded[last + EDGE_EVEN] * center, edgeOdd = 0;
    for (
      let row = 0, i = start + 1, mirror = start + NODES;
      row < last;
      row += ROW, i++, mirror--
    ) {
      const below = y[i], above = y[mirror], even = below + above, odd = below - above;
      const weight = folded[row + WEIGHT];
      value += weight * even;
      magnitude += weight * (Math.abs(below) + Math.abs(above));
      c15 += folded[row + DEGREE_15] * odd;
      c16 += folded[row + DEGREE_15 + 1] * even;
      c17 += folded[row + DEGREE_15 + 2] * odd;
      c18 += folded[row + DEGREE_15 + 3] * even;
      c19 += folded[row + DEGREE_15 + 4] * odd;
      c20 += folded[row + DEGREE_15 + 5] * even;
      edgeEven += folded[row + EDGE_EVEN] * even;
      edgeOdd += folded[row + EDGE_ODD] * odd;
    }
    // Degrees go in pairs, since either one alone may vanish by symmetry or by chance.
    const low = Math.abs(c15) + Math.abs(c16), middle = Math.abs(c17) + Math.abs(c18);
    const high = Math.abs(c19) + Math.abs(c20), roughness = Math.max(low, middle, high);
    const isFalling = high < middle && middle < low;
    const decay = isFalling ? Math.max(high / middle, middle / low) : 1;
    // The rule is exact to degree 31, six pairs on; four are trusted.
    const gain = Math.min(1, decay / SLOW_DECAY), squaredGain = gain * gain;
    const smoothError = UNRESOLVED_SAFETY * roughness * decay * decay * squaredGain * squaredGain;
    this.nodeError = Math.max(smoothError, HIDDEN_JUMP * high);
    this.value = value;
    this.magnitude = magnitude;
    this.roughness = roughness;
    this.decay = decay;
    this.lowerMisfit = Math.abs(y[start] - (edgeEven + edgeOdd));
    this.upperMisfit = Math.abs(y[start + LAST] - (edgeEven - edgeOdd));
  }

  /** Takes non-finite samples as 0. A lone one at a node is cut out; a run of them is a void. */
  private dropNonFinite(
    x: Float64Array,
    y: Float64Array,
    start: number,
    out: Float64Array,
    at: number,
  ): void {
    let first = -1, last = -1, hole = -1, isRun = false;
    for (let i = 0; i < SAMPLES; i++) {
      if (Number.isFinite(y[start + i])) continue;
      y[start + i] = 0;
      if (first < 0) first = i;
      else if (last === i - 1) isRun = true;
      if (i > 0 && i < LAST) hole = i;
      last = i;
    }
    const from = first === 0 ? this.lower : x[start + first];
    if (isRun) advise(out, at, VOID, from, last === LAST ? this.upper : x[start + last]);
    else if (hole >= 0) advise(out, at, CUT, x[start + hole], 0);
    this.measure(y, start);
  }

  private measureJitter(): void {
    const { lower, upper, origin } = this;
    const steps = origin === origin
      ? Math.abs(origin) / Math.min(Math.abs(lower - origin), Math.abs(upper - origin))
      : Math.max(Math.abs(lower), Math.abs(upper));
    this.jitter = Number.EPSILON * steps / Math.abs(this.half);
  }

  /**
   * Far from 0 the points are rounded off their nodes by a known amount, and the slope of the
   * interpolant takes the samples back there.
   */
  private undoJitter(x: Float64Array, y: Float64Array, start: number): void {
    if (this.jitter < ROUNDING || this.jitter > MOST_JITTER) return;
    const { lower, upper, origin, half, rule: { slopes, positions } } = this;
    for (let i = 0; i < SAMPLES; i++) {
      let slope = 0;
      for (let k = 0; k < NODES; k++) slope += slopes[i * NODES + k] * y[start + 1 + k];
      const edge = i <= CENTER ? lower : upper, fromEdge = x[start + i] - edge;
      const actual = origin === origin
        ? Math.log((x[start + i] - origin) / (edge - origin))
        : fromEdge;
      const intended = half * (positions[i] + (i <= CENTER ? 1 : -1));
      corrections[i] = slope * ((actual - intended) / half);
    }
    for (let i = 0; i < SAMPLES; i++) y[start + i] -= corrections[i];
    this.measure(y, start);
  }

  /** Says where the trouble is, if the samples show it. */
  private diagnose(
    x: Float64Array,
    y: Float64Array,
    start: number,
    unit: number,
    out: Float64Array,
    at: number,
  ): void {
    const { lowerMisfit, upperMisfit, magnitude, roughness } = this;
    const isLinear = this.origin !== this.origin, isResolved = this.decay < SLOW_DECAY;
    const atLower = lowerMisfit > upperMisfit, edge = atLower ? this.lower : this.upper;
    const misfit = Math.max(lowerMisfit, upperMisfit), other = Math.min(lowerMisfit, upperMisfit);
    const onlyProbe = (isResolved || roughness <= QUIET * magnitude) &&
      misfit > OUTLIER * roughness;
    if (isResolved && !onlyProbe) return;

    const tower = tallestTower(y, start, start + LAST);
    if (tower >= 0) out[at + SUSPECT] = 1;
    if (!isLinear) {
      if (tower >= 0) advise(out, at, CUT, x[tower], 0);
      return;
    }
    if (isSteep(y, start, 1, this.lower) || isSteep(y, start + LAST, -1, this.upper)) {
      out[at + SUSPECT] = 1;
    }
    if (tower < 0 && roughness + misfit <= JITTER_MARGIN * this.jitter * magnitude) return;
    const isLopsided = misfit > LOPSIDED * other;
    const feature = tower >= 0 ? tower : onlyProbe ? -1 : isolatedBend(y, start, isLopsided);
    if (feature >= 0) {
      if (roughness > BLEMISH * magnitude) out[at + SUSPECT] = 1;
      const place = x[feature], gap = Math.max(place - x[feature - 1], x[feature + 1] - place);
      advise(out, at, SEARCH, place, Math.min(gap, place - x[start], x[start + LAST] - place));
    } else if (isLopsided) {
      if (!onlyProbe || magnitude === 0) return advise(out, at, GRADE, edge, 0);
      const withoutProbe = this.nodeError + PROBE_WEIGHT * other + LEAST_ERROR * magnitude;
      const doubt = isResolved ? DOUBT_PROBE : DOUBT_NOISY_PROBE;
      advise(out, at, doubt, edge, withoutProbe * this.half * unit);
      out[at + FIT] = y[atLower ? start + 1 : start + LAST - 1] * unit;
    }
  }
}
