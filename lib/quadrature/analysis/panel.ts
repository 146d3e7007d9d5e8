/**
 * A linear or logarithmic segment: its samples, its integral and its error.
 *
 * The error has two parts. The six highest coefficients of the interpolant through the nodes
 * show how well it is resolved (Berntsen and Espelid 1991). Two probes, one just inside each edge,
 * show whether anything hides in the gap beyond the outer nodes.
 */
import * as estimateFields from "../engine/leaves.ts";
import { halfWidth } from "../engine/range.ts";
import * as ruleFields from "./rule.ts";
import { type PanelRule, panelRule, samplesAt } from "./rule.ts";
import * as segmentFields from "./segment.ts";
import { advise, probeInset } from "./segment.ts";
import { isolatedBend, isSteep, tallestSpike, turningPoints, variation } from "./shape.ts";

// V8 folds a module's own constants into its code, but loads an imported one at every use.
const { BARRIER, ERROR, MAGNITUDE, OPEN, ROUNDOFF, VALUE } = estimateFields;
const { EDGE_EVEN, EDGE_ODD, LOWEST_NULL, ROW, TOP_LEVEL, WEIGHT } = ruleFields;
const {
  ADVICE,
  CUT,
  DOUBT_NOISY_PROBE,
  DOUBT_PROBE,
  DOUBT_ZERO,
  FIT,
  GRADE,
  LOWER,
  ORIGIN,
  PLAIN,
  RAISE,
  RULE,
  SEARCH,
  SUSPECT,
  UPPER,
  VOID,
  WAVES,
} = segmentFields;

/** Coefficients that fall by less than this in two degrees belong to an unresolved integrand. */
const SLOW_DECAY = 0.4;
/** Coefficients that fall faster than this belong to no feature narrow enough to search for. */
const FEATURELESS_DECAY = 0.65;
/** The error of an unresolved segment, over its largest high coefficients. */
const UNRESOLVED_SAFETY = 3;
/** A jump small enough to hide in the highest coefficients costs up to this fraction of them. */
const HIDDEN_JUMP = 0.25;
/**
 * Six coefficients are a short stretch of a high degree, where those of a kink may fall by chance.
 * So there the error is at least this times the largest of them, for each level.
 */
const SAFETY_OF_A_LEVEL = 0.4;
/**
 * The error charged for a unit of misfit at a probe, which each level halves. The gap beyond a node is 0.0043 at most; the rest covers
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

/** Samples are waves if this share of them are turning points. */
const WAVY = 1 / 5;
/** The error of unresolved waves, over their largest high coefficients. */
const ALIASING_SAFETY = 8;
/** High coefficients that fall by this factor over four degrees may repay a higher degree. */
const PROMISING_FALL = 0.6;
/** Rougher than this, a panel is no noise, and is too far from resolved for their fall to tell. */
const COARSE = 1e-4;
/** A panel with more jitter than this has no room for more nodes. */
const MOST_JITTER_TO_RAISE = 2 ** -26;
/** A probe below this fraction of the node beside it lies at a zero of the integrand. */
const VANISHING = 2 ** -20;
/** A zero of higher order than this has no mass before the first node. */
const HIGHEST_ORDER = 4;
/** The factor by which a probe may miss a zero's power law: at 0, and a step or two from an edge. */
const SLACK_AT_ZERO = 1.125, SLACK_OF_A_STEP = 4;

// Arrays whose address and length the compiler can take as fixed. Each level has its own rows.
const MOST_SAMPLES = samplesAt(TOP_LEVEL);
const folded = new Float64Array(MOST_SAMPLES * ROW), offsets = new Float64Array(MOST_SAMPLES);
/** The samples of a panel that needs a closer look, times `|dx/dt|` if it is logarithmic. */
const g = new Float64Array(MOST_SAMPLES), corrections = new Float64Array(MOST_SAMPLES);

export class Panel {
  /** How many samples it has. */
  readonly size: number;
  private readonly level: number;
  private readonly rule: PanelRule;
  private readonly pairs: number;
  private readonly firstRow: number;
  private readonly negligible: number;
  private readonly probeWeight: number;
  private readonly isWeighted: boolean;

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
  /** The highest pair of coefficients. */
  private high = 0.5;
  private decay = 0.5;
  private nodeError = 0.5;
  private lowerMisfit = 0.5;
  private upperMisfit = 0.5;
  /** How far rounding may have moved a point, as a fraction of the half length. */
  private jitter = 0.5;
  /** The share of the samples that are turning points, if the panel is coarse. */
  private turns = 0.5;

  /** Under a weight the samples are products, which no lone points of `f` can add to. */
  constructor(level: number, relTol: number, isWeighted: boolean) {
    const rule = this.rule = panelRule(level);
    this.level = level;
    this.size = samplesAt(level);
    this.pairs = (this.size - 3) >> 1;
    this.firstRow = this.pairs - ((samplesAt(0) - 3) >> 1);
    this.negligible = NEGLIGIBLE_SHARE * relTol;
    this.probeWeight = PROBE_WEIGHT / 2 ** level;
    this.isWeighted = isWeighted;
    folded.set(rule.folded, this.firstRow * ROW);
    offsets.set(rule.positions.slice(1, this.pairs + 2).map((t) => 1 + t), this.firstRow);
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
    const { lower, upper, origin, half, pairs, firstRow } = this, last = start + this.size - 1;
    if (origin === origin) {
      for (let k = 0; k <= pairs; k++) {
        const ratio = Math.exp(half * offsets[firstRow + k]);
        x[last - 1 - k] = origin + (upper - origin) / ratio;
        x[start + 1 + k] = origin + (lower - origin) * ratio;
      }
    } else {
      for (let k = 0; k <= pairs; k++) {
        const step = half * offsets[firstRow + k];
        x[last - 1 - k] = upper - step;
        x[start + 1 + k] = lower + step;
      }
    }
    const reach = halfWidth(lower, upper), first = x[start + 1], final = x[last - 1];
    const low = lower + probeInset(lower, reach), high = upper - probeInset(upper, reach);
    x[start] = low < first ? low : first;
    x[last] = high > final ? high : final;
  }

  /** Writes the estimate from `out[at]`, given the samples from `x[start]` and `y[start]`. */
  estimate(x: Float64Array, y: Float64Array, start: number, out: Float64Array, at: number): void {
    const isLinear = this.origin !== this.origin, last = start + this.size - 1;
    if (isLinear) this.measure(y, start);
    else this.measure(this.load(x, y, start), 0);
    out[at + ADVICE] = PLAIN;
    out[at + SUSPECT] = 0;
    out[at + RULE] = this.level;
    const { magnitude, error } = this, length = Math.abs(this.half);
    if (
      error <= this.notable * magnitude && magnitude * (1 + length) < Number.MAX_VALUE / HEADROOM
    ) {
      out[at + VALUE] = this.value * length;
      out[at + MAGNITUDE] = magnitude * length;
      out[at + ERROR] = (error + LEAST_ERROR * magnitude) * length;
      out[at + BARRIER] = this.noise <= ROUNDING * magnitude ? ROUNDOFF : OPEN;
    } else {
      if (isLinear) this.load(x, y, start);
      this.examine(x, y, start, out, at);
    }
    if (Math.abs(y[start]) < VANISHING * Math.abs(y[start + 1])) {
      this.checkZero(x, y, start, 1, out, at);
    }
    if (Math.abs(y[last]) < VANISHING * Math.abs(y[last - 1])) {
      this.checkZero(x, y, last, -1, out, at);
    }
  }

  /** An error below this fraction of `∫|f|` needs no advice. */
  private get notable(): number {
    return this.decay < SLOW_DECAY || this.negligible < BLEMISH ? this.negligible : BLEMISH;
  }

  /** How large the rounding of the samples would have to be to explain all that is amiss. */
  private get noise(): number {
    return this.roughness + this.probeWeight * (this.lowerMisfit + this.upperMisfit);
  }

  private get error(): number {
    return this.nodeError + this.probeWeight * (this.lowerMisfit + this.upperMisfit);
  }

  private load(x: Float64Array, y: Float64Array, start: number): Float64Array {
    const { origin, size } = this;
    if (origin !== origin) { for (let i = 0; i < size; i++) g[i] = y[start + i]; }
    else for (let i = 0; i < size; i++) g[i] = y[start + i] * Math.abs(x[start + i] - origin);
    return g;
  }

  private measure(y: Float64Array, start: number): void {
    const { pairs, firstRow } = this, center = y[start + pairs + 1], end = (firstRow + pairs) * ROW;
    // The coefficients are named by their order among the highest six.
    let value = folded[end + WEIGHT] * center, magnitude = Math.abs(value);
    let c1 = folded[end + LOWEST_NULL + 1] * center, c0 = 0;
    let c3 = folded[end + LOWEST_NULL + 3] * center, c2 = 0;
    let c5 = folded[end + LOWEST_NULL + 5] * center, c4 = 0;
    let edgeEven = folded[end + EDGE_EVEN] * center, edgeOdd = 0;
    for (
      let row = firstRow * ROW, i = start + 1, mirror = start + 2 * pairs + 1;
      row < end;
      row += ROW, i++, mirror--
    ) {
      const below = y[i], above = y[mirror], even = below + above, odd = below - above;
      const weight = folded[row + WEIGHT];
      value += weight * even;
      magnitude += weight * (Math.abs(below) + Math.abs(above));
      c0 += folded[row + LOWEST_NULL] * odd;
      c1 += folded[row + LOWEST_NULL + 1] * even;
      c2 += folded[row + LOWEST_NULL + 2] * odd;
      c3 += folded[row + LOWEST_NULL + 3] * even;
      c4 += folded[row + LOWEST_NULL + 4] * odd;
      c5 += folded[row + LOWEST_NULL + 5] * even;
      edgeEven += folded[row + EDGE_EVEN] * even;
      edgeOdd += folded[row + EDGE_ODD] * odd;
    }
    // Degrees go in pairs, since either one alone may vanish by symmetry or by chance.
    const low = Math.abs(c0) + Math.abs(c1), middle = Math.abs(c2) + Math.abs(c3);
    const high = Math.abs(c4) + Math.abs(c5);
    if (high < middle && middle < low) {
      const first = middle / low, second = high / middle, decay = first > second ? first : second;
      // The rule is exact for six more pairs at least; four are trusted.
      const gain = decay < SLOW_DECAY ? decay * (1 / SLOW_DECAY) : 1, squaredGain = gain * gain;
      const smoothError = UNRESOLVED_SAFETY * low * decay * decay * squaredGain * squaredGain;
      const least = this.level === 0 ? HIDDEN_JUMP * high : this.level * SAFETY_OF_A_LEVEL * low;
      this.nodeError = smoothError > least ? smoothError : least;
      this.roughness = low;
      this.decay = decay;
    } else {
      this.nodeError = UNRESOLVED_SAFETY * (this.roughness = Math.max(low, middle, high));
      this.decay = 1;
    }
    this.value = value;
    this.magnitude = magnitude;
    this.high = high;
    this.lowerMisfit = Math.abs(y[start] - (edgeEven + edgeOdd));
    this.upperMisfit = Math.abs(y[start + 2 * pairs + 2] - (edgeEven - edgeOdd));
  }

  /** Writes the estimate of a panel that is not plainly resolved, from its samples `g`. */
  private examine(
    x: Float64Array,
    y: Float64Array,
    start: number,
    out: Float64Array,
    at: number,
  ): void {
    const { size } = this, length = Math.abs(this.half);
    if (!(this.error < Infinity)) this.dropNonFinite(x, start, out, at);
    const isHole = out[at + ADVICE] === CUT;
    let unit = 1;
    if (!(this.magnitude + this.error < Number.MAX_VALUE / HEADROOM)) {
      for (let i = 0; i < size; i++) g[i] /= HEADROOM;
      this.measure(g, 0);
      unit = HEADROOM;
    }
    let rounding = ROUNDING * this.magnitude;
    if (this.error > this.notable * this.magnitude && out[at + ADVICE] === PLAIN) {
      this.measureJitter();
      if (this.roughness < JITTER_REACH * this.jitter * this.magnitude) {
        const { lower, upper, origin } = this;
        if (this.roughness < JITTER_MARGIN * this.jitter * variation(g, 1, size - 2)) {
          this.undoJitter(x, start);
        }
        // The integrand's own arithmetic on x has a jitter that cannot be undone.
        const reach = origin === origin ? Math.abs(origin) : Math.max(-lower, upper);
        const swing = variation(y, start + 1, start + size - 2) / unit;
        if (swing < Infinity) rounding += Number.EPSILON * reach / length * swing / 4;
      }
      if (this.noise > rounding) {
        const isCoarse = this.roughness > COARSE * this.magnitude;
        this.turns = isCoarse ? turningPoints(g, size - 1) / size : 0;
        // Waves that are too short for the nodes give coefficients at random, which may fall or be small.
        if (this.turns > WAVY) this.nodeError = ALIASING_SAFETY * this.roughness;
        this.diagnose(x, start, unit, out, at);
        if (out[at + ADVICE] === PLAIN && out[at + SUSPECT] === 0) this.adviseOnDegree(out, at);
      }
    }
    const magnitude = this.magnitude * length * unit, error = this.error * length * unit;
    const isFinite = magnitude + error < Infinity;
    out[at + VALUE] = isFinite ? this.value * length * unit : 0;
    out[at + MAGNITUDE] = isFinite ? magnitude : 0;
    out[at + ERROR] = isFinite && !isHole ? error + LEAST_ERROR * magnitude : Infinity;
    out[at + BARRIER] = isFinite && !isHole && this.noise <= rounding ? ROUNDOFF : OPEN;
  }

  /** Takes non-finite samples as 0. A lone one at a node is cut out; a run of them is a void. */
  private dropNonFinite(x: Float64Array, start: number, out: Float64Array, at: number): void {
    const end = this.size - 1;
    let first = -1, last = -1, hole = -1, isRun = false;
    for (let i = 0; i <= end; i++) {
      if (Number.isFinite(g[i])) continue;
      g[i] = 0;
      if (first < 0) first = i;
      else if (last === i - 1) isRun = true;
      if (i > 0 && i < end) hole = i;
      last = i;
    }
    const from = first === 0 ? this.lower : x[start + first];
    if (isRun) advise(out, at, VOID, from, last === end ? this.upper : x[start + last]);
    else if (hole >= 0) advise(out, at, CUT, x[start + hole], 0);
    this.measure(g, 0);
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
  private undoJitter(x: Float64Array, start: number): void {
    if (this.jitter < ROUNDING || this.jitter > MOST_JITTER) return;
    const { lower, upper, origin, half, size, rule: { slopes, positions } } = this;
    for (let i = 0, at = 0; i < size; i++) {
      let slope = 0;
      for (let k = 1; k < size - 1; k++) slope += slopes[at++] * g[k];
      const isLow = 2 * i < size, edge = isLow ? lower : upper;
      const actual = origin === origin
        ? Math.log((x[start + i] - origin) / (edge - origin))
        : x[start + i] - edge;
      const intended = half * (positions[i] + (isLow ? 1 : -1));
      corrections[i] = slope * ((actual - intended) / half);
    }
    for (let i = 0; i < size; i++) g[i] -= corrections[i];
    this.measure(g, 0);
  }

  /** Says where the trouble is, if the samples show it. */
  private diagnose(
    x: Float64Array,
    start: number,
    unit: number,
    out: Float64Array,
    at: number,
  ): void {
    const { lowerMisfit, upperMisfit, magnitude, roughness } = this, last = this.size - 1;
    const isLinear = this.origin !== this.origin, isResolved = this.decay < SLOW_DECAY;
    const atLower = lowerMisfit > upperMisfit, edge = atLower ? this.lower : this.upper;
    const misfit = atLower ? lowerMisfit : upperMisfit, other = atLower ? upperMisfit : lowerMisfit;
    const onlyProbe = (isResolved || roughness <= QUIET * magnitude) &&
      misfit > OUTLIER * roughness;
    if (isResolved && !onlyProbe) return;

    const spike = tallestSpike(g, last);
    if (spike >= 0) out[at + SUSPECT] = 1;
    if (!isLinear) {
      if (spike >= 0) advise(out, at, CUT, x[start + spike], 0);
      return;
    }
    if (isSteep(g, 0, 1, this.lower === 0) || isSteep(g, last, -1, this.upper === 0)) {
      out[at + SUSPECT] = 1;
    }
    if (spike < 0 && roughness + misfit <= JITTER_MARGIN * this.jitter * magnitude) return;
    const isLopsided = misfit > LOPSIDED * other;
    const feature = spike >= 0 || onlyProbe
      ? spike
      : isolatedBend(g, last, this.rule.cubics, isLopsided);
    if (feature >= 0) {
      if (roughness > BLEMISH * magnitude) out[at + SUSPECT] = 1;
      if (spike < 0 && this.decay < FEATURELESS_DECAY && this.level < TOP_LEVEL) {
        return this.adviseOnDegree(out, at);
      }
      const i = start + feature, place = x[i], gap = Math.max(place - x[i - 1], x[i + 1] - place);
      advise(out, at, SEARCH, place, Math.min(gap, place - x[start], x[start + last] - place));
    } else if (isLopsided) {
      if (!onlyProbe || magnitude === 0) return advise(out, at, GRADE, edge, 0);
      const withoutProbe = this.nodeError + this.probeWeight * other + LEAST_ERROR * magnitude;
      const doubt = isResolved ? DOUBT_PROBE : DOUBT_NOISY_PROBE;
      advise(out, at, doubt, edge, withoutProbe * this.half * unit);
      out[at + FIT] = g[atLower ? 1 : last - 1] * unit;
    }
  }

  /** Says whether a panel with trouble all over may repay a higher degree, and by how much. */
  private adviseOnDegree(out: Float64Array, at: number): void {
    const { roughness, level, turns } = this, relative = roughness / this.magnitude;
    if (this.isWeighted || this.jitter > MOST_JITTER_TO_RAISE) return;
    // A probe that the nodes do not explain is no better explained by more of them.
    if (this.lowerMisfit + this.upperMisfit > OUTLIER * roughness) return;
    const isCoarse = relative > COARSE, isFalling = this.high < PROMISING_FALL * roughness;
    if (level === TOP_LEVEL) {
      if (turns > WAVY) advise(out, at, WAVES, turns, 0);
    } else if (turns > WAVY || isCoarse || isFalling || level > 0) {
      out[at + ADVICE] = RAISE;
      // A steep decay at the end is that of an entire function, whose start says too little.
      const byDecay = this.decay < SLOW_DECAY ? this.decay ** (8 << level) : 1;
      out[at + FIT] = turns > WAVY ? 0 : Math.min(relative, byDecay);
    }
  }

  /**
   * Where the integrand is 0 at an edge, a probe fits whatever lies before the first node. So it
   * must also follow the power by which the two outer nodes near that edge.
   */
  private checkZero(
    x: Float64Array,
    y: Float64Array,
    probe: number,
    inward: number,
    out: Float64Array,
    at: number,
  ): void {
    const edge = inward > 0 ? this.lower : this.upper, outer = y[probe + inward];
    const gap = x[probe + inward] - edge, mass = Math.abs(outer * gap);
    const allowed = this.negligible * out[at + MAGNITUDE], advice = out[at + ADVICE];
    if (mass <= out[at + ERROR] || mass <= allowed || this.isWeighted) return;
    if (advice === VOID || advice === CUT) return;
    const spread = (x[probe + 2 * inward] - edge) / gap, nearness = (x[probe] - edge) / gap;
    let order = 0, expected = outer, rest = y[probe + 2 * inward] / outer;
    for (; rest * rest > spread && order <= HIGHEST_ORDER; order++) {
      rest /= spread;
      expected *= nearness;
    }
    const ratio = y[probe] / expected,
      slack = edge === 0 ? SLACK_AT_ZERO : SLACK_OF_A_STEP ** order;
    if (order === 0 || order > HIGHEST_ORDER || ratio < slack && ratio * slack > 1) return;
    // A formula that cancels is as wrong at the probe, so ask again where the mass starts to matter.
    const fraction = Math.min(1 / 2, (allowed / mass) ** (1 / (order + 1)));
    advise(out, at, DOUBT_ZERO, edge + fraction * gap, out[at + ERROR]);
    out[at + FIT] = outer * fraction ** order;
    out[at + ERROR] += mass;
    out[at + BARRIER] = OPEN;
  }
}
