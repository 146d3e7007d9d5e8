/**
 * What the kernels of all weights share. Each samples `f` where the default method would, so that
 * method still finds the jumps, singularities and mass of `f`. A segment is then estimated in one
 * of two ways:
 *
 * - where the weight is tame, by the default kernel on the product;
 * - elsewhere, by integrating the interpolant of `f` against the weight exactly, through the
 *   weight's Legendre moments (Filon 1928; Piessens and Branders 1975).
 */
import { BARRIER, ERROR, MAGNITUDE, OPEN, ROUNDOFF, VALUE } from "../../engine/leaves.ts";
import { checkZeros } from "../../analysis/diagnosis.ts";
import { SegmentKernel } from "../../analysis/kernel.ts";
import { NODES, panelRule } from "../../analysis/rule.ts";
import {
  ADVICE,
  AT,
  doubtsProbe,
  ESTIMATE_WIDTH,
  FIT,
  LOWER,
  ORIGIN,
  SAMPLES,
  SEGMENT_WIDTH,
  SPACING,
  SPAN,
  UPPER,
} from "../../analysis/segment.ts";
import type { Batch, Kernel, KernelSpec } from "../../engine/batch.ts";
import { Interpolant } from "../../analysis/interpolant.ts";

const LAST = SAMPLES - 1;
/** A weighted integral may be far smaller than that of `f`, so no detail of `f` is negligible. */
const ALL_DIGITS = 16;
/** The rounding of a sum over moments, as a fraction of its magnitude. */
export const MOMENT_ROUNDING = 16 * Number.EPSILON;
/** A roughness and misfits below this fraction of the samples are their rounding. */
const FIT_ROUNDING = 32 * Number.EPSILON;
/** Coefficients may fall by chance, so one probe must also fit within this many times them. */
const BORNE_OUT = 2;
/** Rounding follows the largest sample, so splitting lowers it if that is this far above the rest. */
const UNEVEN = 4;

/** A weight on one linear panel. */
export class Moments {
  /** The integral of the weight times each Legendre polynomial. */
  readonly values: Float64Array = new Float64Array(NODES);
  /** The size of the terms that an `f` of size 1 contributes, for the round-off level. */
  mass: number = 0.5;
  /** What a unit of `|f|` at each node adds to the magnitude. */
  readonly shares: Float64Array = new Float64Array(NODES);
  /** The error caused by a unit of distance from `f` to its interpolant, if `f` is resolved. */
  reach: number = 0.5;
  /** The same if it is not. */
  roughReach: number = 0.5;
}

/** The segment being estimated. No integrand runs meanwhile, so one serves every kernel. */
export class WeightedSegment {
  batch!: Batch;
  item: number = 0;
  integrand: number = 0;
  /** Its estimate starts at `out[at]`. */
  out!: Float64Array;
  at: number = 0;
  lower: number = 0.5;
  upper: number = 0.5;
  origin: number = 0.5;
  kind: "linear" | "logarithmic" | "tip" = "linear";
  readonly x: Float64Array = new Float64Array(SAMPLES);
  readonly f: Float64Array = new Float64Array(SAMPLES);
  readonly moments: Moments = new Moments();
  private readonly y = new Float64Array(SAMPLES);
  private readonly interpolant = new Interpolant();
  readonly inner: SegmentKernel = new SegmentKernel(ALL_DIGITS, 0, true);

  /** Multiplies `f` by a weight. A zero stays, even where the weight overflows. */
  multiply(weight: { at(x: number): number }): void {
    const { f, x, y: w, interpolant } = this;
    for (let i = 0; i < SAMPLES; i++) w[i] = weight.at(x[i]);
    // A weight that vanishes at a probe would blind it, so its misfit gets the next node's weight.
    const isLowerBlind = Math.abs(w[0]) < Math.abs(w[1]) / 2;
    const isUpperBlind = Math.abs(w[LAST]) < Math.abs(w[LAST - 1]) / 2;
    const isBlind = this.kind !== "tip" && (isLowerBlind || isUpperBlind);
    if (isBlind && this.kind === "linear") interpolant.fit(this.lower, this.upper, x, f);
    else if (isBlind) interpolant.fit(-1, 1, panelRule().positions, f);
    for (let i = 0; i < SAMPLES; i++) if (f[i] !== 0) f[i] *= w[i];
    if (!isBlind || !interpolant.isResolved) return;
    if (isLowerBlind) f[0] += interpolant.lowerMisfit * w[1];
    if (isUpperBlind) f[LAST] += interpolant.upperMisfit * w[LAST - 1];
  }

  /** How far `f` may be from its interpolant on a linear panel, or 0 if it is resolved. */
  unresolvedPart(): number {
    const { interpolant } = this;
    interpolant.fit(this.lower, this.upper, this.x, this.f);
    return interpolant.isResolved ? 0 : interpolant.roughness;
  }

  /** Writes the default method's estimate of `f`, with its advice. */
  estimate(): void {
    this.y.set(this.f);
    this.inner.reduce(this.batch, this.item, this.item + 1, this.integrand, this.x, this.y);
  }

  /** Writes the default method's advice about `f`, and the integral of `f` by `moments`. */
  estimateByMoments(): void {
    const { out, at, f, interpolant, moments: { values, mass, shares, reach, roughReach } } = this;
    this.estimate();
    interpolant.fit(this.lower, this.upper, this.x, f);
    const { coefficients, size, roughness, isResolved, lowerMisfit, upperMisfit } = interpolant;
    let value = 0, bulk = 0;
    for (let k = NODES - 1; k >= 0; k--) {
      value += coefficients[k] * values[k];
      if (Number.isFinite(f[k + 1])) bulk += Math.abs(f[k + 1]) * shares[k];
    }
    const magnitude = Math.max(Math.abs(value), bulk), least = MOMENT_ROUNDING * size * mass;
    const isBorneOut = isResolved &&
      Math.min(lowerMisfit, upperMisfit) <= BORNE_OUT * roughness + FIT_ROUNDING * size;
    const errorWith = (misfit: number): number =>
      roughness + misfit <= FIT_ROUNDING * size
        ? least
        : least + (roughness + misfit) * (isBorneOut ? reach : roughReach);
    const error = errorWith(lowerMisfit + upperMisfit), isFinite = error < Infinity;
    // An infinite error from the default kernel marks a hole, which must be cut out.
    const isSound = isFinite && !(out[at + ERROR] === Infinity && out[at + MAGNITUDE] > 0);
    out[at + VALUE] = isFinite ? value : 0;
    out[at + MAGNITUDE] = isFinite ? magnitude : 0;
    out[at + ERROR] = isSound ? error : Infinity;
    const isRounding = isSound && error === least && size * mass <= UNEVEN * magnitude;
    out[at + BARRIER] = isRounding ? ROUNDOFF : OPEN;
    if (!doubtsProbe(out[at + ADVICE])) return;
    out[at + SPAN] = errorWith(out[at + AT] === this.lower ? upperMisfit : lowerMisfit);
  }
}

let shared: WeightedSegment | undefined;

export interface WeightFunction {
  at(x: number): number;
  /** Writes the estimate of `f` times the weight. */
  estimate(segment: WeightedSegment): void;
}

export class WeightedKernel implements Kernel {
  readonly weight: WeightFunction;
  readonly spec: KernelSpec;
  readonly size: number = SAMPLES;
  readonly itemWidth: number = SEGMENT_WIDTH;
  readonly estimateWidth: number = ESTIMATE_WIDTH;

  constructor(spec: KernelSpec, weight: WeightFunction) {
    this.weight = weight;
    this.spec = spec;
  }

  place(batch: Batch, first: number, end: number, x: Float64Array): void {
    (shared ??= new WeightedSegment()).inner.place(batch, first, end, x);
  }

  reduce(
    batch: Batch,
    first: number,
    end: number,
    integrand: number,
    x: Float64Array,
    y: Float64Array,
  ): void {
    const segment = shared ??= new WeightedSegment(), { items } = batch;
    segment.batch = batch;
    segment.out = batch.estimates;
    segment.integrand = integrand;
    for (let item = first, start = 0; item < end; item++, start += SAMPLES) {
      const at = item * SEGMENT_WIDTH, isLinear = Number.isNaN(items[at + ORIGIN]);
      segment.item = item;
      segment.at = (item * batch.count + integrand) * ESTIMATE_WIDTH;
      segment.lower = items[at + LOWER];
      segment.upper = items[at + UPPER];
      segment.origin = items[at + ORIGIN];
      segment.kind = items[at + SPACING] > 0 ? "tip" : isLinear ? "linear" : "logarithmic";
      for (let i = 0; i < SAMPLES; i++) {
        segment.x[i] = x[start + i];
        segment.f[i] = y[start + i];
      }
      this.weight.estimate(segment);
      // A doubtful probe is checked by lone points, which are not weighted.
      const { out, at: own, lower } = segment;
      if (doubtsProbe(out[own + ADVICE])) {
        out[own + FIT] = y[start + (out[own + AT] === lower ? 1 : LAST - 1)];
      }
      if (segment.kind !== "linear") continue;
      segment.inner.panel.select(items, at);
      checkZeros(segment.inner.panel, x, y, start, out, own, this.weight);
    }
  }
}
