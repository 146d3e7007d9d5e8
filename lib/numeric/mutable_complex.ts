/** Complex arithmetic in place, in double and in double-double precision. Nothing allocates. */
import { type Complex, modulus } from "./complex.ts";
import {
  add,
  addNumber,
  atan2,
  binaryExponent,
  divide,
  DoubleDouble,
  LN2,
  log,
  multiply,
  multiplyNumber,
  PI_LOW,
  productError,
  timesPowerOfTwo,
} from "./double_double.ts";
import { sumError } from "./sum.ts";

// Written by tools/special_tables.py: sin r = r + r³ S(r²), cos r = 1 - r²/2 + r⁴ C(r²), |r| ≤ π/4.
const SINE = [
  1.591513837397633e-10,
  -2.5051089888500053e-08,
  2.755731589908745e-06,
  -0.00019841269836362113,
  0.008333333333330684,
  -0.16666666666666663,
];
const COSINE = [
  -1.1380761312687717e-11,
  2.0876120020701785e-09,
  -2.755731714444461e-07,
  2.480158729851767e-05,
  -0.001388888888888723,
  0.041666666666666664,
];

const [S5, S4, S3, S2, S1, S0] = SINE, [C5, C4, C3, C2, C1, C0] = COSINE;

/** Up to here two doubles of π/2 reduce an angle to within 1e-17. */
const LARGEST_QUICK_ANGLE = 2e15;

/** Takes whole turns off a vast angle, and leaves any other as it is. */
export function reduceAngle(angle: DoubleDouble): DoubleDouble {
  return Math.abs(angle.hi) <= LARGEST_QUICK_ANGLE ? angle : reduceVastAngle(angle);
}

/** `Math.sin` and `Math.cos` reduce any double exactly. */
function reduceVastAngle(angle: DoubleDouble): DoubleDouble {
  const { hi, lo } = angle;
  if (!Number.isFinite(hi)) return angle.set(0);
  const low = Math.abs(lo) < 1 ? lo : Math.atan2(Math.sin(lo), Math.cos(lo));
  return addNumber(angle.set(Math.atan2(Math.sin(hi), Math.cos(hi))), low, angle);
}

/** A complex register. Each method overwrites it and returns it. */
export class MutableComplex implements Complex {
  re = NaN;
  im = NaN;

  constructor(re = 0, im = 0) {
    this.set(re, im);
  }

  set(re: number, im: number): this {
    this.re = re;
    this.im = im;
    return this;
  }

  copy(z: MutableComplex): this {
    this.re = z.re;
    this.im = z.im;
    return this;
  }

  isZero(): boolean {
    return this.re === 0 && this.im === 0;
  }

  add(z: MutableComplex): this {
    this.re += z.re;
    this.im += z.im;
    return this;
  }

  subtract(z: MutableComplex): this {
    this.re -= z.re;
    this.im -= z.im;
    return this;
  }

  scale(factor: number): this {
    this.re *= factor;
    this.im *= factor;
    return this;
  }

  conjugate(): this {
    this.im = -this.im;
    return this;
  }

  multiply(z: MutableComplex): this {
    const re = this.re * z.re - this.im * z.im;
    this.im = this.re * z.im + this.im * z.re;
    this.re = re;
    return this;
  }

  /** Multiplies by `i ** quarters`, exactly. */
  turn(quarters: number): this {
    const sign = 1 - (quarters & 2), re = sign * this.re, im = sign * this.im;
    this.re = quarters & 1 ? -im : re;
    this.im = quarters & 1 ? re : im;
    return this;
  }

  /** Divides by a `z` whose squared modulus is in range. */
  divide(z: MutableComplex): this {
    const norm = z.re * z.re + z.im * z.im, re = (this.re * z.re + this.im * z.im) / norm;
    this.im = (this.im * z.re - this.re * z.im) / norm;
    this.re = re;
    return this;
  }

  /** The reciprocal of a number whose modulus is above 1e-145. */
  invert(): this {
    const shrink = Math.abs(this.re) + Math.abs(this.im) > 1e145 ? 2 ** -600 : 1;
    const re = this.re * shrink, im = this.im * shrink, norm = re * re + im * im;
    this.re = re / norm * shrink;
    this.im = -im / norm * shrink;
    return this;
  }

  /** The principal square root. */
  sqrt(): this {
    const { re, im } = this;
    const large = 2 * Math.sqrt(modulus(re / 8, im / 8) + Math.abs(re / 8));
    if (large === 0) return this.set(0, 0);
    const small = Math.abs(im) / (2 * large), side = im < 0 ? -1 : 1;
    this.re = re >= 0 ? large : small;
    this.im = side * (re >= 0 ? small : large);
    return this;
  }

  /** `1 / √z` in the right half-plane. */
  inverseSqrt(): this {
    const re = this.re / 4, im = this.im / 4, size = modulus(re, im);
    const twiceRoot = 2 * Math.sqrt((size + re) / 2);
    this.re = twiceRoot / 4 / size;
    this.im = -im / size / 2 / twiceRoot;
    return this;
  }

  /** Replaces `z` by `p(z)`, for real coefficients with the highest power first (Knuth 4.6.4). */
  polynomial(coefficients: readonly number[]): this {
    const { re, im } = this, trace = 2 * re, norm = re * re + im * im;
    let slope = 0, offset = 0;
    for (let i = 0; i < coefficients.length; i++) {
      const next = offset + trace * slope;
      offset = coefficients[i] - norm * slope;
      slope = next;
    }
    this.re = slope * re + offset;
    this.im = slope * im;
    return this;
  }

  /** Becomes `exp(i angle)`. It may take whole turns off `angle`. */
  setAngle(angle: DoubleDouble): this {
    const { hi, lo } = reduceAngle(angle);
    const rough = Math.floor(hi * (2 / Math.PI) + 0.5), nearest = rough * (Math.PI / 2);
    let rest = hi - nearest, quarters = (rough - 4 * Math.floor(rough / 4)) | 0;
    let low = lo - productError(rough, Math.PI / 2, nearest) - rough * (PI_LOW / 2);
    // The count of quarters may be one off for a large angle.
    const missed = Math.floor((rest + low) * (2 / Math.PI) + 0.5);
    rest -= missed * (Math.PI / 2);
    low -= missed * (PI_LOW / 2);
    quarters += missed | 0;
    this.re = rest;
    this.im = low;
    return this.expandSmallAngle(quarters);
  }

  /** Replaces the real `x` by `exp(iπx)`, whose parts are exactly 0 where they should be. */
  halfTurns(): this {
    const rest = this.re - 2 * Math.trunc(this.re / 2), quarters = Math.floor(2 * rest + 0.5);
    this.re = Math.PI * (rest - quarters / 2);
    this.im = PI_LOW * (rest - quarters / 2);
    return this.expandSmallAngle(quarters | 0);
  }

  /** Replaces the two parts of an angle `r` within π/4 by `exp(ir) * i ** quarters`. */
  private expandSmallAngle(quarters: number): this {
    const r = this.re + this.im, low = this.im - (r - this.re), r2 = r * r, r4 = r2 * r2;
    const sineTail = S0 + r2 * S1 + r4 * (S2 + r2 * S3 + r4 * (S4 + r2 * S5));
    const cosineTail = C0 + r2 * C1 + r4 * (C2 + r2 * C3 + r4 * (C4 + r2 * C5));
    this.re = 1 - (r2 / 2 - (r4 * cosineTail - r * low));
    this.im = r + (r * r2 * sineTail + low);
    return this.turn(quarters);
  }
}

const first = new DoubleDouble(), norm = new DoubleDouble();

/** Stores `a b + sign c d` in `out`. */
function productSum(
  a: DoubleDouble,
  b: DoubleDouble,
  c: DoubleDouble,
  d: DoubleDouble,
  sign: number,
  out: DoubleDouble,
): void {
  const ab = a.hi * b.hi, cd = c.hi * d.hi, sum = ab + sign * cd;
  const abLow = productError(a.hi, b.hi, ab) + (a.hi * b.lo + a.lo * b.hi);
  const cdLow = productError(c.hi, d.hi, cd) + (c.hi * d.lo + c.lo * d.hi);
  out.set(sum, sumError(ab, sign * cd, sum) + (abLow + sign * cdLow));
}

/** A complex register of double-doubles. */
export class PreciseComplex {
  readonly re: DoubleDouble = new DoubleDouble();
  readonly im: DoubleDouble = new DoubleDouble();

  set(z: MutableComplex): this {
    this.re.hi = z.re;
    this.im.hi = z.im;
    this.re.lo = this.im.lo = 0;
    return this;
  }

  clear(): this {
    this.re.hi =
      this.re.lo =
      this.im.hi =
      this.im.lo =
        0;
    return this;
  }

  copy(z: PreciseComplex): this {
    this.re.copy(z.re);
    this.im.copy(z.im);
    return this;
  }

  add(z: PreciseComplex): this {
    add(this.re, z.re, this.re);
    add(this.im, z.im, this.im);
    return this;
  }

  /** Multiplies by a real number. */
  scale(factor: DoubleDouble): this {
    multiply(this.re, factor, this.re);
    multiply(this.im, factor, this.im);
    return this;
  }

  multiply(z: PreciseComplex): this {
    productSum(this.re, z.re, this.im, z.im, -1, first);
    productSum(this.re, z.im, this.im, z.re, 1, this.im);
    this.re.copy(first);
    return this;
  }

  /** Divides by another register, whose squared modulus is in range. */
  divide(z: PreciseComplex): this {
    productSum(z.re, z.re, z.im, z.im, 1, norm);
    productSum(this.re, z.re, this.im, z.im, 1, first);
    productSum(this.im, z.re, this.re, z.im, -1, this.im);
    divide(first, norm, this.re);
    divide(this.im, norm, this.im);
    return this;
  }

  /** The principal logarithm of any finite number but 0. */
  log(): this {
    const { re, im } = this, size = Math.max(Math.abs(re.hi), Math.abs(im.hi));
    const octaves = size > 1e-100 && size < 1e100 ? 0 : binaryExponent(size);
    if (octaves !== 0) {
      re.set(timesPowerOfTwo(re.hi, -octaves), timesPowerOfTwo(re.lo, -octaves));
      im.set(timesPowerOfTwo(im.hi, -octaves), timesPowerOfTwo(im.lo, -octaves));
    }
    productSum(re, re, im, im, 1, norm);
    atan2(im, re, im);
    log(norm, re).scale(0.5);
    if (octaves !== 0) add(re, multiplyNumber(LN2, octaves, first), re);
    return this;
  }
}
