/**
 * Walks from zero to zero of a solution of
 *
 *     (t r)² u″ + (A r² + C t r + B t²) u = 0,   r = 1 - κ t,
 *
 * by Taylor series, in a time per zero that depends on neither the zero nor the coefficients.
 * This is the normal form of Jacobi's equation (κ = 1) and of Laguerre's (κ = 0).
 *
 * A step of length h puts s = (t - t₀) / h, which turns the equation into
 *
 *     (1 + e₁ s + ... + e₄ s⁴) u″ + (p₀ + p₁ s + p₂ s²) u = 0.
 *
 * In plain doubles each step would lose a few ulps, and millions of steps add up. So where the
 * coefficients barely change over a step, only the small difference between u and a sine is summed
 * in doubles. Elsewhere, near the ends, the large terms of the series are double-doubles.
 */
import {
  add,
  divide,
  divideNumber,
  DoubleDouble,
  multiply,
  multiplyNumber,
  PI,
  productError,
  subtract,
} from "../numeric/double_double.ts";
import { sumError } from "../numeric/sum.ts";

/** The coefficients of the equation above. */
export interface NormalForm {
  kappa: 0 | 1;
  A: DoubleDouble;
  B: DoubleDouble;
  C: DoubleDouble;
}

/** A step is taken as a perturbed sine if the coefficients change by less than this over it. */
const SLIGHT_CHANGE = 0.125;
/** A step covers at most this share of the way to a singular point, so terms shrink at this rate. */
const REACH = 0.4;
/** The half-waves in a step. One that starts at a zero should just take in the next. */
const PHASE_FROM_ZERO = 1.15;
const PHASE_ELSEWHERE = 0.7;
/** Terms of u″ below this share of u are left to doubles. */
const SMALL_TERM = 0.25;
/** Terms of u″ below this share of u end a series. */
const NEGLIGIBLE_TERM = 1e-16;
/** Newton's method converges cubically, since u″ vanishes with u: this step leaves 1e-11. */
const LAST_ROUGH_STEP = 1e-4;
/** This one leaves 1e-21, and 1e-16 in the slope, which is corrected only to second order. */
const LAST_STEP = 3e-8;
/** A zero this share of a step beyond its end counts as reached. */
const NEARLY_THERE = 1e-12;
const MOST_TERMS = 80;
const PI_SQUARED = Math.PI * Math.PI;

/** The recurrence looks this far back, so each series starts after as many zeros. */
const LEAD = 4;

/** The Taylor coefficients of a step, and the constants that build them. */
class TaylorSeries {
  /** Of u, or of its difference from the sine. */
  readonly terms = new Float64Array(LEAD + MOST_TERMS + 2);
  /** Of u″, called bends below. */
  readonly bends = new Float64Array(LEAD + MOST_TERMS);
  /** What rounding drops from the leading terms and bends. */
  readonly termsLow = new Float64Array(this.terms.length);
  readonly bendsLow = new Float64Array(this.bends.length);
  /** Of sin(πs) / π, and of no function at all. */
  readonly sine = new Float64Array(this.terms.length);
  readonly nothing = new Float64Array(this.terms.length);
  /** 1 / ((k + 1) (k + 2)), since a division would be the slowest part of a term. */
  readonly integrals = new Float64Array(this.bends.length);
  readonly piSquared = multiply(PI, PI);
  /** p₀, p₁, p₂, e₁, e₂, e₃, e₄. */
  readonly factors = Array.from({ length: 7 }, () => new DoubleDouble());
  /** A bend below this ends the series. */
  negligible = NaN;
  end = 0;
  /** The results of `evaluate`. */
  value = NaN;
  slope = NaN;

  constructor() {
    const term = new DoubleDouble(1);
    for (let k = 0; k < MOST_TERMS; k++) {
      this.integrals[LEAD + k] = 1 / ((k + 1) * (k + 2));
      if (k % 2 === 0) continue;
      this.sine[LEAD + k] = term.hi;
      divideNumber(multiply(term, this.piSquared, term), -(k + 1) * (k + 2), term);
    }
  }

  /** Adds terms in double-double until they are below `small`. Returns the index of the next bend. */
  extendPrecisely(small: number): number {
    const { terms, termsLow, bends, bendsLow, factors } = this;
    for (let i = LEAD;; i++) {
      let sum = 0, low = 0;
      for (let j = 0; j < factors.length; j++) {
        const factor = factors[j];
        const x = j < 3 ? terms[i - j] : bends[i + 2 - j];
        if (x === 0 || factor.hi === 0) continue;
        const xLow = j < 3 ? termsLow[i - j] : bendsLow[i + 2 - j];
        const product = factor.hi * x, next = sum + product;
        low += productError(factor.hi, x, product) + sumError(sum, product, next) +
          (factor.hi * xLow + factor.lo * x);
        sum = next;
      }
      const k = i - LEAD, bend = scratch.set(-sum, -low);
      bends[i] = bend.hi;
      bendsLow[i] = bend.lo;
      divideNumber(bend, (k + 1) * (k + 2), bend);
      terms[i + 2] = bend.hi;
      termsLow[i + 2] = bend.lo;
      if (k >= 2 && Math.abs(bends[i]) + Math.abs(bends[i - 1]) < small) return i + 1;
    }
  }

  /** Adds the terms of `u - base` from the bend `from` on, where `base″ + p₀ base = 0`. */
  extend(from: number, base: Float64Array): void {
    const { terms, bends, integrals, factors, negligible } = this;
    const p0 = factors[0].hi, p1 = factors[1].hi, p2 = factors[2].hi;
    const e1 = factors[3].hi, e2 = factors[4].hi, e3 = factors[5].hi, e4 = factors[6].hi;
    let i = from, term = terms[i], nextTerm = terms[i + 1], u1 = terms[i - 1], u2 = terms[i - 2];
    let b1 = bends[i - 1], b2 = bends[i - 2], b3 = bends[i - 3], b4 = bends[i - 4];
    for (; i < bends.length; i++) {
      const bend = -(p1 * u1 + p2 * u2 + (e4 * b4 + e3 * b3) + e2 * b2 + p0 * term) - e1 * b1;
      u2 = u1;
      u1 = term + base[i];
      b4 = b3;
      b3 = b2;
      b2 = b1;
      b1 = bend - p0 * base[i];
      term = nextTerm;
      terms[i + 2] = nextTerm = bend * integrals[i];
      // Every other term may vanish by symmetry.
      if (Math.abs(bend) + Math.abs(p0 * term) < negligible && i > from + 3) break;
    }
    this.end = Math.min(i + 3, terms.length);
  }

  /** Sums the terms from the index `from` on, as a polynomial in `s`, and its derivative. */
  evaluate(s: number, from = LEAD): void {
    const terms = this.terms;
    let value = 0, slope = 0;
    for (let i = this.end - 1; i >= from; i--) {
      slope = slope * s + value;
      value = value * s + terms[i];
    }
    this.value = value;
    this.slope = slope;
  }

  /** The same in double-double, where the terms before the index `precise` have low parts. */
  evaluatePrecisely(s: number, precise: number, value: DoubleDouble, slope: DoubleDouble): void {
    this.evaluate(s, precise);
    value.set(this.value);
    slope.set(this.slope);
    for (let i = precise - 1; i >= LEAD; i--) {
      add(multiplyNumber(slope, s, slope), value, slope);
      add(multiplyNumber(value, s, value), scratch.set(this.terms[i], this.termsLow[i]), value);
    }
  }

  /** The only zero in (0, 1], roughly, just after `evaluate(1)` gave a value ≤ 0. */
  findZero(): number {
    const start = this.terms[LEAD];
    let low = 0, high = 1, s = 1;
    if (start > 0) this.evaluate(s = start / (start - this.value));
    for (;; this.evaluate(s)) {
      const step = -this.value / this.slope;
      if (Math.abs(step) < LAST_ROUGH_STEP && this.slope < 0) return s + step;
      if (this.value > 0) low = s;
      else high = s;
      s = s + step > low && s + step < high ? s + step : (low + high) / 2;
    }
  }
}

let sharedSeries: TaylorSeries | undefined;
const scratch = new DoubleDouble(), length = new DoubleDouble(), ratio = new DoubleDouble();

/** A point on a solution. */
export class ZeroMarch {
  readonly t: DoubleDouble;
  /** `1 - κ t`. */
  readonly r: DoubleDouble;
  /** `1 / u′²`, at a zero. */
  readonly weight: DoubleDouble;
  /** u and u′ times `±√weight`: so 0 and 1 at a zero, and the first is never negative. */
  private readonly value = new DoubleDouble(1);
  private readonly slope: DoubleDouble;
  private readonly kappa: 0 | 1;
  private readonly series = sharedSeries ??= new TaylorSeries();
  /** `t r`, and `P = A r² + C t r + B t²` over π² with its next two Taylor coefficients. */
  private readonly sigma: DoubleDouble;
  private readonly level: DoubleDouble;
  private readonly gradient: DoubleDouble;
  private readonly curvature: DoubleDouble;
  /** P is expanded about the start. About 0 it would cancel badly if all zeros were near 1. */
  private readonly start: number;
  private readonly startLevel: DoubleDouble;
  private readonly startGradient: DoubleDouble;

  /** Starts at `t`, where `1 / u²` is `weight` and `u′ / u` is `slope`. */
  constructor(
    { kappa, A, B, C }: NormalForm,
    t: number,
    weight: DoubleDouble,
    slope: DoubleDouble,
  ) {
    const r = this.r = new DoubleDouble().set(1, -kappa * t), piSquared = this.series.piSquared;
    this.t = new DoubleDouble(this.start = t);
    this.kappa = kappa;
    this.weight = weight;
    this.slope = slope;
    this.sigma = multiplyNumber(r, t);
    // P = r near + t far, where these are half its derivatives by r and by t.
    const halfC = multiplyNumber(C, 1 / 2);
    const near = add(multiply(A, r), multiplyNumber(halfC, t));
    const far = add(multiply(halfC, r), multiplyNumber(B, t));
    const halfGradient = subtract(far, multiplyNumber(near, kappa));
    this.startLevel = divide(add(multiply(near, r), multiplyNumber(far, t)), piSquared);
    this.startGradient = divide(multiplyNumber(halfGradient, 2), piSquared);
    this.curvature = divide(add(B, multiplyNumber(subtract(A, C), kappa)), piSquared);
    this.level = new DoubleDouble().copy(this.startLevel);
    this.gradient = new DoubleDouble().copy(this.startGradient);
  }

  /** Moves to the next zero, which must exist. */
  advance(): void {
    if (this.value.hi === 0 && this.stepAsSine()) return;
    do this.stepPrecisely(); while (this.value.hi !== 0);
  }

  /** Adds `length` to `t`. This runs for every zero, so its double-doubles are spelled out. */
  private move(): void {
    const { t, r, curvature, startGradient, startLevel, kappa } = this;
    const moved = t.hi + length.hi, movedLow = sumError(t.hi, length.hi, moved) + t.lo + length.lo;
    const tHi = t.hi = moved + movedLow, tLo = t.lo = movedLow - (tHi - moved);
    const rest = 1 - kappa * tHi, restLow = 1 - rest - kappa * tHi - kappa * tLo;
    const rHi = r.hi = rest + restLow, rLo = r.lo = restLow - (rHi - rest);
    const sigma = this.sigma.hi = tHi * rHi;
    this.sigma.lo = productError(tHi, rHi, sigma) + (tHi * rLo + tLo * rHi);

    // level = startLevel + gone * mean, where mean = startGradient + gone * curvature.
    const gone = tHi - this.start, goneLow = tHi - gone - this.start + tLo;
    const bend = curvature.hi * gone;
    const bendLow = productError(curvature.hi, gone, bend) +
      (curvature.hi * goneLow + curvature.lo * gone);
    const mean = startGradient.hi + bend;
    const meanLow = sumError(startGradient.hi, bend, mean) + (startGradient.lo + bendLow);
    const gradient = mean + bend;
    const gradientLow = sumError(mean, bend, gradient) + (meanLow + bendLow);
    this.gradient.hi = gradient + gradientLow;
    this.gradient.lo = gradientLow - (this.gradient.hi - gradient);
    const rise = mean * gone, level = startLevel.hi + rise;
    const riseLow = productError(mean, gone, rise) + (mean * goneLow + meanLow * (gone + goneLow));
    const levelLow = sumError(startLevel.hi, rise, level) + (startLevel.lo + riseLow);
    this.level.hi = level + levelLow;
    this.level.lo = levelLow - (this.level.hi - level);
  }

  /** Goes from a zero to the next as sin(πs) / π plus a small series, or returns false. */
  private stepAsSine(): boolean {
    const { series, sigma, level, weight, kappa } = this, { factors, terms } = series;
    // The length that makes p₀ = π². It is NaN where u does not oscillate.
    const root = Math.sqrt(level.hi), perRoot = 1 / root, h = sigma.hi * perRoot;
    const perLevel = h / level.hi;
    const q1 = this.gradient.hi * perLevel, q2 = this.curvature.hi * perLevel * h;
    const s1 = (this.r.hi - kappa * this.t.hi) * perRoot, s2 = -kappa * h * perRoot;
    const change = Math.max(Math.abs(q1) + Math.abs(q2), Math.abs(s1) - s2);
    if (!(change < SLIGHT_CHANGE)) return false;
    const square = root * root, span = h * root;
    const rootLow = (level.hi - square - productError(root, root, square) + level.lo) * perRoot / 2;
    const hLow = (sigma.hi - span - productError(h, root, span) + sigma.lo - h * rootLow) * perRoot;
    factors[0].hi = PI_SQUARED;
    factors[1].hi = PI_SQUARED * q1;
    factors[2].hi = PI_SQUARED * q2;
    factors[3].hi = 2 * s1;
    factors[4].hi = s1 * s1 + 2 * s2;
    factors[5].hi = 2 * s1 * s2;
    factors[6].hi = s2 * s2;
    terms[LEAD] = terms[LEAD + 1] = 0;
    series.negligible = NEGLIGIBLE_TERM * change;
    series.extend(LEAD, series.sine);

    // The zero is at s = 1 + shift, where the slope is -(1 + gain). Start from first order.
    let shift = (2 * s1 - q1) / 4, gain: number, step: number;
    do {
      const s = 1 + shift, sine = Math.sin(Math.PI * shift);
      series.evaluate(s);
      // The series was summed at the rounded s.
      const value = series.value + series.slope * (shift - (s - 1)) - sine / Math.PI;
      gain = -sine * sine / (1 + Math.sqrt(1 - sine * sine)) - series.slope;
      step = value / (1 + gain);
      shift += step;
    } while (Math.abs(step) > LAST_STEP);
    // The slope was taken before the last step, and is greatest at the zero.
    const stretch = 1 + s1 + s2;
    const frequencySquared = PI_SQUARED * (1 + q1 + q2) / (stretch * stretch);
    gain += (1 + gain) * frequencySquared * step * step / 2;
    const growth = gain * (2 + gain);
    weight.set(weight.hi, weight.lo - weight.hi * growth / (1 + growth));
    length.set(h, hLow + h * shift);
    this.move();
    return true;
  }

  /** A length over which the series converges fast and u has at most one more zero. */
  private safeLength(): number {
    const t = this.t.hi, r = this.r.hi, sigma = this.sigma.hi, kappa = this.kappa;
    const level = Math.abs(this.level.hi), fromZero = this.value.hi === 0;
    const phase = fromZero ? PHASE_FROM_ZERO : PHASE_ELSEWHERE;
    let h = Math.min(REACH * (kappa === 1 ? Math.min(t, r) : t), phase * sigma / Math.sqrt(level));
    // By Sturm's comparison, zeros are at least π σ / √P apart.
    const mostPhase = fromZero ? 1.5 : 1;
    for (;; h *= 0.75) {
      const largest = level + h * (Math.abs(this.gradient.hi) + h * Math.abs(this.curvature.hi));
      const leastSigma = Math.min(sigma, (t + h) * (r - kappa * h));
      if (h * Math.sqrt(largest) < mostPhase * leastSigma) return h;
    }
  }

  /** Takes one step from anywhere, and stops early at a zero. */
  private stepPrecisely(): void {
    const { series, value, slope, weight } = this, { terms, termsLow, factors } = series;
    const h = this.safeLength();
    this.scaleEquation(h, factors);
    multiplyNumber(slope, h, slope);
    terms[LEAD] = value.hi;
    termsLow[LEAD] = value.lo;
    terms[LEAD + 1] = slope.hi;
    termsLow[LEAD + 1] = slope.lo;
    const size = value.hi + Math.abs(slope.hi);
    const firstRough = series.extendPrecisely(SMALL_TERM * size);
    series.negligible = NEGLIGIBLE_TERM * size;
    series.extend(firstRough, series.nothing);

    series.evaluate(1);
    const crossed = series.value <= 0, s = crossed ? series.findZero() : 1;
    series.evaluatePrecisely(s, firstRough + 2, value, slope);
    // A zero at the very end of the step may show only now.
    const atZero = crossed || value.hi < -NEARLY_THERE * slope.hi;
    multiplyNumber(length.set(s, atZero ? -value.hi / slope.hi : 0), h, length);
    this.move();
    divideNumber(slope, h, slope);
    if (!atZero) return;
    divide(weight, multiply(slope, slope, slope), weight);
    value.set(0);
    slope.set(1);
  }

  /** The factors p and e for a step of length `h`. */
  private scaleEquation(h: number, factors: readonly DoubleDouble[]): void {
    const [p0, p1, p2, e1, e2, e3, e4] = factors, kappa = this.kappa;
    divide(ratio.set(h), this.sigma, ratio);
    multiply(multiply(ratio, ratio, scratch), this.series.piSquared, scratch);
    multiply(this.level, scratch, p0);
    multiply(this.gradient, multiplyNumber(scratch, h, scratch), p1);
    multiply(this.curvature, multiplyNumber(scratch, h, scratch), p2);
    // σ / σ₀ = 1 + s₁ s + s₂ s², and the e are those of its square.
    const s1 = multiply(kappa === 1 ? subtract(this.r, this.t, scratch) : this.r, ratio, scratch);
    const s2 = multiplyNumber(ratio, -kappa * h, ratio);
    add(s1, s1, e1);
    add(multiply(s1, s1, e2), add(s2, s2, e4), e2);
    multiply(e1, s2, e3);
    multiply(s2, s2, e4);
  }
}
