/** Complex arithmetic in place, in double and in double-double precision. Nothing allocates. */
import { type Complex, modulus } from "./complex.ts";
import {
  add,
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
  subtract,
  timesPowerOfTwo,
} from "./double_double.ts";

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

/** Up to here two doubles of π/2 reduce an angle to within 1e-18. */
const LARGEST_QUICK_ANGLE = 1e14;

/** Takes whole turns off a vast angle, by the exact reduction inside `Math.sin` and `Math.cos`. */
export function reduceAngle(angle: DoubleDouble): DoubleDouble {
  const { hi, lo } = angle;
  if (Math.abs(hi) <= LARGEST_QUICK_ANGLE) return angle;
  if (!Number.isFinite(hi)) return angle.set(0);
  return angle.set(Math.atan2(Math.sin(hi), Math.cos(hi)), Math.atan2(Math.sin(lo), Math.cos(lo)));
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
    return quarters & 1 ? this.set(-im, re) : this.set(re, im);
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
    const quarters = Math.floor(hi * (2 / Math.PI) + 0.5), nearest = quarters * (Math.PI / 2);
    this.re = hi - nearest;
    this.im = lo - productError(quarters, Math.PI / 2, nearest) - quarters * (PI_LOW / 2);
    return this.expandSmallAngle().turn((quarters - 4 * Math.floor(quarters / 4)) | 0);
  }

  /** Replaces the real `x` by `exp(iπx)`, whose parts are exactly 0 where they should be. */
  halfTurns(): this {
    const rest = this.re - 2 * Math.trunc(this.re / 2), quarters = Math.round(2 * rest);
    this.re = Math.PI * (rest - quarters / 2);
    this.im = PI_LOW * (rest - quarters / 2);
    return this.expandSmallAngle().turn(quarters | 0);
  }

  /** Replaces the two parts of an angle within π/4 by its cosine and sine. */
  private expandSmallAngle(): this {
    const r = this.re + this.im, low = this.im - (r - this.re), square = r * r;
    let sine = SINE[0], cosine = COSINE[0];
    for (let i = 1; i < SINE.length; i++) {
      sine = sine * square + SINE[i];
      cosine = cosine * square + COSINE[i];
    }
    this.re = 1 - (square / 2 - (square * square * cosine - r * low));
    this.im = r + (r * square * sine + low);
    return this;
  }
}

const first = new DoubleDouble(), second = new DoubleDouble(), third = new DoubleDouble();
const norm = new DoubleDouble();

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
    multiply(this.im, z.im, first);
    multiply(this.re, z.im, second);
    multiply(this.im, z.re, third);
    subtract(multiply(this.re, z.re, this.re), first, this.re);
    add(second, third, this.im);
    return this;
  }

  /** Divides by another register, whose squared modulus is in range. */
  divide(z: PreciseComplex): this {
    z.storeNorm();
    z.im.scale(-1);
    this.multiply(z);
    z.im.scale(-1);
    divide(this.re, norm, this.re);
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
    this.storeNorm();
    atan2(im, re, im);
    log(norm, re).scale(0.5);
    if (octaves !== 0) add(re, multiplyNumber(LN2, octaves, first), re);
    return this;
  }

  private storeNorm(): void {
    add(multiply(this.re, this.re, first), multiply(this.im, this.im, second), norm);
  }
}
