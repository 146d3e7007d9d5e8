/**
 * The work area of one evaluation. Every function here is a weighted sum of two solutions of the
 * modified Bessel equation at a point `w` of the first quadrant: the regular I and the singular K.
 * On the imaginary axis the real paths use J and Y of `|w|` in their place.
 *
 * A method gives both solutions without their exponential factors, which are reciprocal. Those are
 * applied last, from a double-double exponent, so that large phases lose no digits and nothing
 * overflows before the result does.
 */
import { modulus } from "../numeric/complex.ts";
import {
  add,
  DoubleDouble,
  LN2,
  multiplyNumber,
  subtract,
  timesPowerOfTwo,
} from "../numeric/double_double.ts";
import { MutableComplex, PreciseComplex, reduceAngle } from "../numeric/mutable_complex.ts";

/** A series stops at a term this small beside its sum. */
export const NEGLIGIBLE = 2e-17;

/** Exponents up to this go straight to `Math.exp`, and leave room for any method's values. */
const PLAIN_EXPONENT = 200;
/** Past this exponent only the sign matters: no recurrence brings the value back into range. */
const SATURATED_EXPONENT = 1e15;

/** One of the two solutions: `value * 2 ** power`, to be multiplied by `weight`. */
export class Term {
  readonly weight: MutableComplex = new MutableComplex();
  readonly value: MutableComplex = new MutableComplex();
  power = NaN;
  /** Methods may skip a term that is not needed. */
  needed = false;
}

const growth = new DoubleDouble(), angle = new DoubleDouble(), part = new DoubleDouble();
const rotation = new MutableComplex();

export class Pair {
  order = NaN;
  readonly w: MutableComplex = new MutableComplex();
  /** `w` with any further digits known. Whole turns may be missing from its imaginary part. */
  readonly preciseW: PreciseComplex = new PreciseComplex();
  /** `|w|` */
  size = NaN;
  /** On an axis, the sign of `w²`: 1 for I and K, -1 for J and Y. */
  squareSign = NaN;

  /** The result is to be scaled by `exp(scaleRe * Re w + i * scaleIm * Im w)`. */
  scaleRe = 0;
  scaleIm = 0;
  /** Whether the weights apply to the conjugates of the scaled solutions. */
  conjugated = false;

  readonly regular: Term = new Term();
  readonly singular: Term = new Term();
  /** The regular value lacks the factor `exp(exponent + multipleOfW * w)`; the singular, its inverse. */
  readonly exponent: PreciseComplex = new PreciseComplex();
  multipleOfW = 0;
  /** Past the Stokes line, the regular value also lacks the term `i exp(iπν) K / π`. */
  pastStokesLine = false;
  /** An estimate of the error in the exponent, which only vast orders make large. */
  exponentError = NaN;

  /** Takes up the point that was stored in `w`. */
  locate(): void {
    const { re, im } = this.w;
    this.preciseW.set(this.w);
    this.size = re === 0 || im === 0 ? re + im : modulus(re, im);
    this.squareSign = im === 0 ? 1 : -1;
  }

  needWeightedTerms(): void {
    this.regular.needed = !this.regular.weight.isZero();
    this.singular.needed = !this.singular.weight.isZero();
  }

  /** Forgets what the last method left. */
  reset(): void {
    this.exponent.clear();
    this.multipleOfW = this.exponentError = 0;
    this.pastStokesLine = false;
  }

  /** Applies the exponential factors and the scale to the values that a method gave. */
  unfold(): void {
    const { regular, singular } = this;
    const stokes = this.pastStokesLine && regular.needed;
    if (regular.needed) this.applyGrowth(regular, 1).applyPhase(regular, 1);
    if (singular.needed || stokes) this.applyGrowth(singular, -1).applyPhase(singular, -1);
    if (!stokes) return;
    rotation.set(this.order, 0).halfTurns().turn(1).multiply(singular.value);
    regular.value.add(rotation.scale(timesPowerOfTwo(1 / Math.PI, singular.power - regular.power)));
  }

  private applyGrowth(term: Term, sign: number): this {
    const multiple = this.scaleRe + sign * this.multipleOfW, own = this.exponent.re;
    term.power = 0;
    if (multiple === 0 && own.hi === 0) return this;
    const half = sign * own.hi / 2 + multiple / 2 * this.preciseW.re.hi;
    if (Math.abs(half) > SATURATED_EXPONENT) {
      term.power = Math.sign(half) * 4 * SATURATED_EXPONENT;
      return this;
    }
    growth.copy(own).scale(sign);
    if (multiple !== 0) add(growth, part.copy(this.preciseW.re).scale(multiple), growth);
    if (Math.abs(growth.hi) > PLAIN_EXPONENT) {
      term.power = Math.round(growth.hi / Math.LN2);
      subtract(growth, multiplyNumber(LN2, term.power, part), growth);
    }
    const factor = Math.exp(growth.hi);
    term.value.scale(factor + factor * growth.lo);
    return this;
  }

  private applyPhase(term: Term, sign: number): void {
    const multiple = this.scaleIm + sign * this.multipleOfW;
    angle.copy(reduceAngle(this.exponent.im)).scale(sign);
    if (multiple !== 0) add(angle, part.copy(reduceAngle(this.preciseW.im)).scale(multiple), angle);
    if (angle.hi !== 0) term.value.multiply(rotation.setAngle(angle));
  }

  /** Stores the weighted sum of the unfolded terms in `out`. */
  sum(out: MutableComplex): MutableComplex {
    const { regular, singular } = this;
    this.weigh(regular, out);
    this.weigh(singular, rotation);
    if (regular.power === 0 && singular.power === 0) return out.add(rotation);
    // Part by part, since on an axis one part may be tiny and the other huge.
    out.re = wideSum(out.re, regular.power, rotation.re, singular.power);
    out.im = wideSum(out.im, regular.power, rotation.im, singular.power);
    return out;
  }

  private weigh(term: Term, out: MutableComplex): void {
    if (term.needed) {
      out.copy(term.value);
      if (this.conjugated) out.conjugate();
      out.multiply(term.weight);
    } else {
      term.power = out.re = out.im = 0;
    }
  }

  /** What {@linkcode unfold} and {@linkcode sum} do, for real values and weights: sets `out.re`. */
  realSum(out: MutableComplex): MutableComplex {
    const { regular, singular } = this;
    let first = 0, second = 0;
    regular.power = singular.power = 0;
    if (regular.needed) {
      this.applyGrowth(regular, 1);
      first = regular.weight.re * regular.value.re;
    }
    if (singular.needed) {
      this.applyGrowth(singular, -1);
      second = singular.weight.re * singular.value.re;
    }
    if (regular.power === 0 && singular.power === 0) out.re = first + second;
    else out.re = wideSum(first, regular.power, second, singular.power);
    return out;
  }
}

/** `a * 2 ** aPower + b * 2 ** bPower`, which overflows only if the sum does. */
function wideSum(a: number, aPower: number, b: number, bPower: number): number {
  if (b === 0) return timesPowerOfTwo(a, aPower);
  if (a === 0) return timesPowerOfTwo(b, bPower);
  const power = Math.max(aPower, bPower);
  const sum = timesPowerOfTwo(a, aPower - power) + timesPowerOfTwo(b, bPower - power);
  return timesPowerOfTwo(sum, power);
}
