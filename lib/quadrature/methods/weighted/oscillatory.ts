/**
 * The weights `cos(ωx)` and `sin(ωx)`.
 *
 * A linear panel of many periods is integrated by moments. A tail or a logarithmic panel is
 * integrated once by parts, and what remains is at most the variation of `f` over `ω`. So a tail is
 * pushed out until `f` has fallen far enough, which it never does if the integral diverges.
 */
import { productError } from "../../../numeric/double_double.ts";
import { BARRIER, ERROR, MAGNITUDE, OPEN, ROUNDOFF, VALUE } from "../../engine/leaves.ts";
import { halfWidth } from "../../engine/range.ts";
import { NODES } from "../../analysis/rule.ts";
import { ADVICE, PLAIN, REACH_FURTHER, SAMPLES, VOID } from "../../analysis/segment.ts";
import type { KernelSpec } from "../../engine/batch.ts";
import {
  MOMENT_ROUNDING,
  type Moments,
  type WeightedSegment,
  type WeightFunction,
} from "./kernel.ts";
import { diesAway, isSteady } from "./trend.ts";

/** Up to this phase across half a segment, the weight is as easy to resolve as any integrand. */
const TAME_PHASE = 3;
/** From this phase on, the recurrence of the spherical Bessel functions is stable upward. */
const UPWARD_PHASE = 24;
/** Below it they are found downward from this order, where they have fallen below rounding. */
const FIRST_ORDER = 60;
/** The variation of an interpolant's error, over its size: it swings once at each node. */
const SWINGS = 50;
/** Smaller values may have lost digits to underflow. */
const SMALLEST_VALUE = 2 ** -1000;
/** Past this phase, a tail that falls steadily as far as doubles reach is taken to fall to 0. */
const FARTHEST_PHASE = 2 ** 200, FARTHEST_SAMPLE = 2 ** 1000;
/** The exact product splits its factors, which must not be larger than this. */
const LARGEST_FACTOR = 2 ** 990;

export class OscillatoryWeight implements WeightFunction {
  private readonly omega: number;
  /** The weight is the real part of `(cosine + i·sine)·exp(i·omega·x)`, with `omega` ≥ 0. */
  private readonly cosine: number;
  private readonly sine: number;
  /** That complex number at the last `x` given to `at`. */
  private re = 0.5;
  private im = 0.5;

  constructor([kind, omega]: KernelSpec) {
    this.omega = Math.abs(omega);
    this.cosine = kind === "cos" ? 1 : 0;
    this.sine = kind === "cos" ? 0 : -Math.sign(omega);
  }

  isTame(lower: number, upper: number): boolean {
    return !(this.omega * halfWidth(lower, upper) > TAME_PHASE);
  }

  /** The weight, from the exact product `ωx`: a rounded one would lose the digits of its size. */
  at(x: number): number {
    const { omega } = this, phase = omega * x;
    // Only bounds between segments get here, and their terms cancel whatever the phase is.
    if (!Number.isFinite(phase)) return this.re = this.im = 0;
    const shift = Math.abs(x) > LARGEST_FACTOR ? 2 ** 64 : omega > LARGEST_FACTOR ? 2 ** -64 : 1;
    const rest = productError(omega * shift, x / shift, phase);
    this.re = this.cosine;
    this.im = this.sine;
    this.turn(phase);
    if (Number.isFinite(rest)) this.turn(rest);
    return this.re;
  }

  estimate(segment: WeightedSegment): void {
    const { lower, upper, kind } = segment, isTail = lower === -Infinity || upper === Infinity;
    if (this.isTame(lower, upper) || (kind === "tip" && !isTail)) {
      segment.multiply(this);
      segment.estimate();
    } else if (kind === "linear") {
      this.findMoments(lower, upper, segment.moments);
      segment.estimateByMoments();
    } else this.bound(segment, isTail);
  }

  private turn(angle: number): void {
    const { re, im } = this, cos = Math.cos(angle), sin = Math.sin(angle);
    this.re = re * cos - im * sin;
    this.im = re * sin + im * cos;
  }

  /** The integral of `P_k(t)·exp(iθt)` over [-1, 1] is `2·iᵏ·j_k(θ)` (DLMF 10.54.2). */
  private findMoments(lower: number, upper: number, moments: Moments): void {
    const { omega } = this, half = halfWidth(lower, upper), theta = omega * half;
    if (theta < UPWARD_PHASE) this.momentsAboutCenter(lower, half, moments.values);
    else this.momentsFromEnds(lower, upper, theta, moments.values);
    moments.mass = 2 * TAME_PHASE / omega;
    moments.shares.fill(moments.mass / NODES);
    moments.reach = Math.min(half, SWINGS / omega);
    // What is not resolved may swing in step with the weight, and gains nothing from it.
    moments.roughReach = 2 * half;
  }

  /** By Miller's recurrence, scaled so that the sum of `(2k + 1)·j_k²` is 1. */
  private momentsAboutCenter(lower: number, half: number, values: Float64Array): void {
    const theta = this.omega * half;
    let norm = 0;
    for (let k = FIRST_ORDER, above = 0, bessel = 1; k >= 0; k--) {
      if (k < NODES) values[k] = bessel;
      norm += (2 * k + 1) * bessel * bessel;
      const below = (2 * k + 1) / theta * bessel - above;
      above = bessel;
      bessel = below;
    }
    this.at(lower);
    this.turn(theta);
    const scale = 2 * half / Math.sqrt(norm), { re, im } = this;
    for (let k = 0; k < NODES; k++) values[k] *= scale * (k & 1 ? -im : re) * (k & 2 ? -1 : 1);
  }

  /**
   * The moment is `(u_k·w(upper) + (-1)ᵏ·conj(u_k)·w(lower))/ω`, where `w` is the complex weight and
   * `u_k = θ·iᵏ·exp(-iθ)·h_k(θ)` is a polynomial in `1/θ`. So `θ` is never taken as an angle.
   */
  private momentsFromEnds(lower: number, upper: number, theta: number, values: Float64Array): void {
    const lowerRe = this.at(lower), lowerIm = this.im, upperRe = this.at(upper), upperIm = this.im;
    for (let k = 0, re = 0, im = -1, beforeRe = 0, beforeIm = -1; k < NODES; k++) {
      const atUpper = re * upperRe - im * upperIm, atLower = re * lowerRe + im * lowerIm;
      values[k] = (k & 1 ? atUpper - atLower : atUpper + atLower) / this.omega;
      const step = (2 * k + 1) / theta, nextRe = beforeRe - step * im;
      const nextIm = beforeIm + step * re;
      beforeRe = re;
      beforeIm = im;
      re = nextRe;
      im = nextIm;
    }
  }

  /** Estimates by parts if `f` is steady, or as 0 within `∫|f|`, whichever is closer. */
  private bound(segment: WeightedSegment, isTail: boolean): void {
    const { out, at, f, x, lower, upper } = segment, { omega } = this;
    segment.estimate();
    out[at + VALUE] = 0;
    out[at + ERROR] += out[at + MAGNITUDE];
    if (out[at + BARRIER] === ROUNDOFF && out[at + ERROR] > 0) out[at + BARRIER] = OPEN;

    // Far out on a ladder, a formula may overflow or underflow.
    let last = SAMPLES - 1;
    while (isTail && last > 0 && !isNormal(f[last])) last--;
    if (out[at + ADVICE] === VOID || !isSteady(x, f, last, segment.origin)) return;
    if (isTail) {
      // A short ladder cannot tell a tail that dies away from one that levels off further out.
      const isShort = last === SAMPLES - 1 && Math.abs(x[last]) < FARTHEST_SAMPLE;
      if (isShort && out[at + ADVICE] === PLAIN) out[at + ADVICE] = REACH_FURTHER;
      if (isShort || !diesAway(x, f, last)) return;
    }
    const magnitude = Math.max(Math.abs(f[0]), Math.abs(f[last])) / omega;
    const isBeyondReach = isTail && omega * Math.abs(x[0]) > FARTHEST_PHASE &&
      Math.abs(x[last]) >= FARTHEST_SAMPLE;
    const variation = Math.abs(isTail ? f[0] : f[last] - f[0]), least = MOMENT_ROUNDING * magnitude;
    const error = isBeyondReach ? least : least + variation / omega;
    if (!(error < out[at + ERROR])) return;
    // A ladder runs outward, so the first sample of a lower tail is at its upper bound.
    this.at(lower);
    const atLower = f[0] * this.im;
    this.at(upper);
    out[at + VALUE] = (f[isTail ? 0 : last] * this.im - atLower) / omega;
    out[at + MAGNITUDE] = magnitude;
    out[at + ERROR] = error;
    out[at + BARRIER] = error <= 2 * least ? ROUNDOFF : OPEN;
  }
}

function isNormal(value: number): boolean {
  return Math.abs(value) >= SMALLEST_VALUE && Math.abs(value) < Infinity;
}
