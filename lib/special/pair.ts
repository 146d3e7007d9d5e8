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
  DoubleDouble,
  LN2,
  multiplyNumber,
  subtract,
  timesPowerOfTwo,
} from "../numeric/double_double.ts";
import { MutableComplex, PreciseComplex, reduceAngle } from "../numeric/mutable_complex.ts";
import { sumError } from "../numeric/sum.ts";

/** A series stops at a term this small beside its sum. */
export const NEGLIGIBLE = 2e-17;

/** Exponents up to this go straight to `Math.exp`, and leave room for any method's values. */
const PLAIN_EXPONENT = 200;
/** Below this, `exp(x)` is `1 + x`. */
const TINY_CORRECTION = 1e-9;
/** Past this exponent only the sign matters: no recurrence brings the value back into range. */
const SATURATED_EXPONENT = 1e15;
/** This power of two takes any double to 0, as it often does the recessive solution. */
const VANISHING_POWER = -2100;

/** One of the two solutions: `value * 2 ** power`, to be multiplied by `weight`. */
export class PairTerm {
  readonly weight: MutableComplex = new MutableComplex();
  readonly value: MutableComplex = new MutableComplex();
  power = NaN;
  /** Methods may skip a term that is not needed. */
  needed = false;
}

const growth = new DoubleDouble(), angle = new DoubleDouble(), octaves = new DoubleDouble();
const rotation = new MutableComplex();

/** Moves the whole powers of two from `exp(growth)` to the term. */
function takeOutPower(term: PairTerm): void {
  if (Math.abs(growth.hi) < SATURATED_EXPONENT) {
    const power = Math.round(growth.set(growth.hi, growth.lo).hi / Math.LN2);
    subtract(growth, multiplyNumber(LN2, power, octaves), growth);
    term.power += power;
  } else {
    term.power = Math.sign(growth.hi) * 2 * SATURATED_EXPONENT;
    growth.set(0);
  }
}

function applyPower(value: MutableComplex, power: number): MutableComplex {
  if (power < VANISHING_POWER) return value.scale(0);
  value.re = timesPowerOfTwo(value.re, power);
  value.im = timesPowerOfTwo(value.im, power);
  return value;
}

function weighReal({ value, weight, power }: PairTerm): MutableComplex {
  value.re *= weight.re;
  return power === 0 ? value : applyPower(value, power);
}

export class Pair {
  order = NaN;
  readonly w: MutableComplex = new MutableComplex();
  /** `w` with any further digits known. Whole turns may be missing from its imaginary part. */
  readonly preciseW: PreciseComplex = new PreciseComplex();
  /** `|w|` */
  size = NaN;
  /** On an axis, the sign of `w²`: 1 for I and K, -1 for J and Y. */
  squareSign = NaN;
  /** Whether `w d/dw` of each solution is wanted. No reflection or rotation of `w` changes that. */
  derivative = false;

  /** The result is to be scaled by `exp(scaleRe * Re w + i * scaleIm * Im w)`. */
  scaleRe = NaN;
  scaleIm = NaN;
  /** Whether the weights apply to the conjugates of the scaled solutions. */
  conjugated = false;
  /** Both weights lack this power of two. */
  power = NaN;

  readonly regular: PairTerm = new PairTerm();
  readonly singular: PairTerm = new PairTerm();
  /** The regular value lacks the factor `exp(exponent + multipleOfW * w)`; the singular, its inverse. */
  readonly exponent: PreciseComplex = new PreciseComplex();
  multipleOfW = NaN;
  /** Past the Stokes line, the regular value also lacks the term `i exp(iπν) K / π`. */
  pastStokesLine = false;
  /** An estimate of the error in the exponent, which only vast orders make large. */
  exponentError = NaN;

  /** Takes up the point that was stored in `w`. */
  locate(): void {
    const { re, im } = this.w;
    this.preciseW.set(this.w);
    this.size = re === 0 || im === 0 ? Math.abs(re + im) : modulus(re, im);
    this.squareSign = im === 0 ? 1 : -1;
  }

  needWeightedTerms(): void {
    this.regular.needed = !this.regular.weight.isZero();
    this.singular.needed = !this.singular.weight.isZero();
  }

  /** Forgets what the last method left. */
  reset(): void {
    this.exponent.clear();
    this.multipleOfW = this.exponentError = this.power = 0;
    this.pastStokesLine = false;
  }

  /** Applies the exponential factors and the scale to the values that a method gave. */
  unfold(): void {
    const { regular, singular } = this;
    const stokes = regular.needed && this.pastStokesLine;
    if (regular.needed) this.applyGrowth(regular, 1).applyPhase(regular, 1);
    if (singular.needed || stokes) this.applyGrowth(singular, -1).applyPhase(singular, -1);
    if (stokes) this.addStokesTerm();
  }

  private addStokesTerm(): void {
    const { regular, singular } = this;
    rotation.set(this.order, 0).halfTurns().turn(1).multiply(singular.value);
    regular.value.add(rotation.scale(timesPowerOfTwo(1 / Math.PI, singular.power - regular.power)));
  }

  private applyGrowth(term: PairTerm, sign: number): this {
    const multiple = this.scaleRe + sign * this.multipleOfW, own = this.exponent.re;
    term.power = this.power;
    if (multiple === 0 && own.hi === 0) return this;
    const { hi: wHigh, lo: wLow } = this.preciseW.re,
      ownPart = sign * own.hi,
      wPart = multiple * wHigh;
    growth.hi = ownPart + wPart;
    growth.lo = sumError(ownPart, wPart, growth.hi) + (sign * own.lo + multiple * wLow);
    if (!(Math.abs(growth.hi) <= PLAIN_EXPONENT && Math.abs(growth.lo) < TINY_CORRECTION)) {
      // Halved, the parts cannot overflow to opposite infinities.
      if (!Number.isFinite(growth.lo)) growth.hi = ownPart / 2 + multiple / 2 * wHigh;
      takeOutPower(term);
    }
    const factor = Math.exp(growth.hi);
    term.value.scale(factor + factor * growth.lo);
    return this;
  }

  private applyPhase(term: PairTerm, sign: number): void {
    const multiple = this.scaleIm + sign * this.multipleOfW;
    const own = reduceAngle(this.exponent.im);
    if (multiple === 0 && own.hi === 0) return;
    if (sign < 0 && this.scaleIm === 0 && this.regular.needed) {
      // The regular term has just been turned the other way.
      term.value.multiply(rotation.conjugate());
      return;
    }
    const w = multiple === 0 ? own : reduceAngle(this.preciseW.im);
    const ownPart = sign * own.hi, wPart = multiple * w.hi, sum = ownPart + wPart;
    angle.set(sum, sumError(ownPart, wPart, sum) + (sign * own.lo + multiple * w.lo));
    term.value.multiply(rotation.setAngle(angle));
  }

  /** Stores the weighted sum of the unfolded terms in `out`. */
  sum(out: MutableComplex): MutableComplex {
    const shared = this.takeSharedPower();
    // Starting from +0 clears the signs that the weights leave on zeros.
    out.re = out.im = 0;
    if (this.regular.needed) out.add(this.weigh(this.regular));
    if (this.singular.needed) out.add(this.weigh(this.singular));
    return shared === 0 ? out : applyPower(out, shared);
  }

  /** Only the weights' power can make both terms huge. Apart, they could overflow and cancel. */
  private takeSharedPower(): number {
    const { regular, singular } = this;
    if (this.power <= 0 || !regular.needed || !singular.needed) return 0;
    const shared = Math.max(0, Math.min(regular.power, singular.power));
    regular.power -= shared;
    singular.power -= shared;
    return shared;
  }

  /** Overwrites an unfolded term's value with its share of the sum. */
  weigh(term: PairTerm): MutableComplex {
    const { value } = term;
    value.im *= this.conjugated ? -1 : 1;
    value.multiply(term.weight);
    return term.power === 0 ? value : applyPower(value, term.power);
  }

  /** What {@linkcode unfold} and {@linkcode sum} do, for real values and weights. */
  realSum(out: MutableComplex): MutableComplex {
    const { regular, singular } = this;
    if (regular.needed) this.applyGrowth(regular, 1);
    if (singular.needed) this.applyGrowth(singular, -1);
    const shared = this.takeSharedPower();
    out.re = out.im = 0;
    if (regular.needed) out.re += weighReal(regular).re;
    if (singular.needed) out.re += weighReal(singular).re;
    return shared === 0 ? out : applyPower(out, shared);
  }
}
