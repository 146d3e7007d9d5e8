/** A linear or logarithmic segment: its points, and the estimate that their samples give. */
import * as estimateFields from "../engine/leaves.ts";
import { halfWidth } from "../engine/range.ts";
import {
  BLEMISH,
  checkZeros,
  diagnose,
  type ExaminedPanel,
  JITTER_MARGIN,
  LEAST_ERROR,
} from "./diagnosis.ts";
import { NullRules, SLOW_DECAY } from "./null_rules.ts";
import { type PanelRule, panelRule, samplesAt, TOP_LEVEL } from "./rule.ts";
import * as segmentFields from "./segment.ts";
import { advise, probeInset } from "./segment.ts";
import { variation } from "./shape.ts";

// V8 folds a module's own constants into its code, but loads an imported one at every use.
const { BARRIER, ERROR, MAGNITUDE, OPEN, ROUNDOFF, VALUE } = estimateFields;
const { ADVICE, CUT, FIT, LOWER, ORIGIN, PLAIN, RULE, SUSPECT, UPPER, VOID } = segmentFields;

/** High coefficients and misfits below this fraction of `∫|f|` are the rounding of the samples. */
const SAMPLE_ROUNDING = 8 * Number.EPSILON;
/** A segment whose error is below this share of the relative tolerance gets no advice. */
const NEGLIGIBLE_SHARE = 0.01;
/** Samples within this factor of overflow are divided by it, so that their sums stay finite. */
const HEADROOM = 2 ** 16;
/** Jitter can account for high coefficients up to this many times its size. */
const JITTER_REACH = 1000;
/** A larger jitter is too much for a correction by the slope alone. */
const MOST_JITTER = 1 / 64;

// Arrays whose address and length the compiler can take as fixed. Each level has its own rows.
const MOST_SAMPLES = samplesAt(TOP_LEVEL);
const offsets = new Float64Array(MOST_SAMPLES);
/** The samples of a panel that needs a closer look, times `|dx/dt|` if it is logarithmic. */
const g = new Float64Array(MOST_SAMPLES), corrections = new Float64Array(MOST_SAMPLES);

export class Panel implements ExaminedPanel {
  readonly size: number;
  readonly rule: PanelRule;
  readonly fit: NullRules;
  readonly negligible: number;
  readonly isWeighted: boolean;

  // The segment at hand.
  lower: number = 0.5;
  upper: number = 0.5;
  origin: number = NaN;
  half: number = 0.5;
  jitter: number = 0.5;

  constructor(level: number, relTol: number, isWeighted: boolean) {
    const { positions } = this.rule = panelRule(level), fit = this.fit = new NullRules(level);
    this.size = samplesAt(level);
    this.negligible = NEGLIGIBLE_SHARE * relTol;
    this.isWeighted = isWeighted;
    offsets.set(positions.slice(1, fit.pairs + 2).map((t) => 1 + t), fit.firstRow);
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
    const { lower, upper, origin, half, fit: { pairs, firstRow } } = this,
      last = start + this.size - 1;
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
    const { fit } = this, isLinear = this.origin !== this.origin;
    if (isLinear) fit.measure(y, start);
    else fit.measure(this.load(x, y, start), 0);
    advise(out, at, PLAIN, 0, 0);
    out[at + FIT] = out[at + SUSPECT] = 0;
    out[at + RULE] = fit.level;
    const { magnitude, error } = fit, length = Math.abs(this.half);
    if (
      error <= this.notable * magnitude && magnitude * (1 + length) < Number.MAX_VALUE / HEADROOM
    ) {
      out[at + VALUE] = fit.value * length;
      out[at + MAGNITUDE] = magnitude * length;
      out[at + ERROR] = (error + LEAST_ERROR * magnitude) * length;
      out[at + BARRIER] = fit.noise <= SAMPLE_ROUNDING * magnitude ? ROUNDOFF : OPEN;
    } else {
      if (isLinear) this.load(x, y, start);
      this.examine(x, y, start, out, at);
    }
    if (!this.isWeighted) checkZeros(this, x, y, start, out, at);
  }

  /** An error below this fraction of `∫|f|` needs no advice. */
  private get notable(): number {
    return this.fit.decay < SLOW_DECAY || this.negligible < BLEMISH ? this.negligible : BLEMISH;
  }

  private load(x: Float64Array, y: Float64Array, start: number): Float64Array {
    const { origin, size } = this;
    for (let i = 0; i < size; i++) {
      g[i] = origin === origin ? y[start + i] * Math.abs(x[start + i] - origin) : y[start + i];
    }
    return g;
  }

  /** Writes the estimate of a panel that is not plainly resolved, from its samples `g`. */
  private examine(
    x: Float64Array,
    y: Float64Array,
    start: number,
    out: Float64Array,
    at: number,
  ): void {
    const { size, fit } = this, length = Math.abs(this.half);
    if (!(fit.error < Infinity)) this.dropNonFinite(x, start, out, at);
    const isHole = out[at + ADVICE] === CUT;
    let unit = 1;
    if (!(fit.magnitude + fit.error < Number.MAX_VALUE / HEADROOM)) {
      for (let i = 0; i < size; i++) g[i] /= HEADROOM;
      fit.measure(g, 0);
      unit = HEADROOM;
    }
    let rounding = SAMPLE_ROUNDING * fit.magnitude;
    if (fit.error > this.notable * fit.magnitude && out[at + ADVICE] === PLAIN) {
      this.measureJitter();
      if (fit.roughness < JITTER_REACH * this.jitter * fit.magnitude) {
        const { lower, upper, origin } = this;
        if (fit.roughness < JITTER_MARGIN * this.jitter * variation(g, 1, size - 2)) {
          this.undoJitter(x, start);
        }
        // The integrand's own arithmetic on x has a jitter that cannot be undone.
        const reach = origin === origin ? Math.abs(origin) : Math.max(-lower, upper);
        const swing = variation(y, start + 1, start + size - 2) / unit;
        if (swing < Infinity) rounding += Number.EPSILON * reach / length * swing / 4;
      }
      if (fit.noise > rounding) diagnose(this, g, x, start, unit, out, at);
    }
    const magnitude = fit.magnitude * length * unit, error = fit.error * length * unit;
    const isFinite = magnitude + error < Infinity;
    out[at + VALUE] = isFinite ? fit.value * length * unit : 0;
    out[at + MAGNITUDE] = isFinite ? magnitude : 0;
    out[at + ERROR] = isFinite && !isHole ? error + LEAST_ERROR * magnitude : Infinity;
    out[at + BARRIER] = isFinite && !isHole && fit.noise <= rounding ? ROUNDOFF : OPEN;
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
    this.fit.measure(g, 0);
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
    if (this.jitter < SAMPLE_ROUNDING || this.jitter > MOST_JITTER) return;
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
    this.fit.measure(g, 0);
  }
}
