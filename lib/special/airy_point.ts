/** An argument of the Airy functions in the upper half-plane, with its exponent `ζ = 2 z √z / 3`. */
import {
  binaryExponent,
  divideNumber,
  DoubleDouble,
  fixedPointArctangent,
  multiply,
  sqrt,
  subtract,
  timesPowerOfTwo,
} from "../numeric/double_double.ts";
import { MutableComplex, PreciseComplex } from "../numeric/mutable_complex.ts";
import { Pair } from "./pair.ts";

/** Beyond this `|z|`, a double-double no longer holds `ζ` to within 1e-17. */
const VAST_ARGUMENT = 2 ** 32;
/** Stands for a real part of `ζ` that is too large to hold. */
const LARGEST_EXPONENT = 1e300;

const TWO_THIRDS = divideNumber(new DoubleDouble(2), 3);
const preciseZ = new PreciseComplex(), correction = new MutableComplex();

class AiryPoint {
  readonly z: MutableComplex = new MutableComplex();
  /** `√z`; on the real paths, `√|z|`. */
  readonly root: MutableComplex = new MutableComplex();
  /** `ζ`; on the real paths with `z < 0`, `i|ζ|`. */
  readonly exponent: PreciseComplex = new PreciseComplex();
  /** The Bessel functions of order -1/3 or 2/3, at `ζ` reflected into the first quadrant. */
  readonly pair: Pair = new Pair();
  /** Whether `ζ` is in the left half-plane. */
  left = false;
  /** Their values must be multiplied by this, since a vast `ζ` is shrunk to keep it in range. */
  amplitude = NaN;

  /** Takes up the `z`, `root` and `exponent` that were stored. */
  locate(): void {
    const { pair, exponent } = this;
    pair.w.set(exponent.re.hi, exponent.im.hi);
    this.reflect();
    this.amplitude = 1;
  }

  /** Moves the pair's `w` from `ζ` into the first quadrant. */
  private reflect(): void {
    const { pair, exponent } = this, { w, preciseW } = pair;
    // Beside the negative axis, Re ζ is so small that rounding may have changed its sign.
    this.left = exponent.re.hi < 0 || this.z.re < 0;
    pair.conjugated = this.left && w.im > 0;
    w.set(Math.abs(w.re), Math.abs(w.im));
    pair.locate();
    preciseW.copy(exponent);
    if (!this.left) return;
    preciseW.re.scale(-1);
    if (!pair.conjugated) preciseW.im.scale(-1);
  }

  /** Finds the rest from a finite `z`. */
  locateComplex(): void {
    const { z, root, exponent } = this;
    root.copy(z).sqrt();
    if (Math.abs(z.re) + z.im > VAST_ARGUMENT) return this.locateVast();
    // One Newton step doubles the digits of the root.
    preciseZ.set(z);
    exponent.set(root).multiply(exponent);
    correction.re = subtract(preciseZ.re, exponent.re, exponent.re).hi / 2;
    correction.im = subtract(preciseZ.im, exponent.im, exponent.im).hi / 2;
    exponent.set(root);
    if (Math.abs(z.re) + z.im > 1e-100) {
      exponent.re.lo = correction.divide(root).re;
      exponent.im.lo = correction.im;
    }
    exponent.multiply(preciseZ).scale(TWO_THIRDS);
    this.locate();
  }

  /** Finds the rest from a finite real `z`, for the real paths. */
  locateReal(): void {
    const { z, root, exponent, pair } = this, size = preciseZ.re.set(Math.abs(z.re));
    if (size.hi > VAST_ARGUMENT) {
      this.locateComplex();
      root.re += root.im;
      return;
    }
    const part = z.re < 0 ? exponent.clear().im : exponent.clear().re;
    root.re = sqrt(size, part).hi;
    multiply(multiply(part, size, part), TWO_THIRDS, part);
    pair.w.set(exponent.re.hi, exponent.im.hi);
    pair.locate();
    pair.preciseW.copy(exponent);
    this.amplitude = 1;
  }

  private locateVast(): void {
    const { z, root, exponent, pair } = this;
    // Dividing z by 16ⁿ leaves |ζ| above 1e14, where the Bessel functions go as 1 / √ζ.
    const n = Math.max(0, (binaryExponent(Math.max(Math.abs(z.re), z.im)) >> 2) - 12);
    correction.copy(root).scale(timesPowerOfTwo(2 / 3, -2 * n));
    pair.w.copy(z).scale(timesPowerOfTwo(1, -4 * n)).multiply(correction);
    if (z.im === 0 && z.re > 0) {
      exponent.clear().re.hi = Math.min(2 / 3 * z.re * root.re, LARGEST_EXPONENT);
    } else {
      findExactExponent(z, exponent);
    }
    this.reflect();
    this.amplitude = timesPowerOfTwo(1, -3 * n);
  }
}

export const airyPoint = new AiryPoint();

/** Fixed-point bits enough to take whole turns off the largest `ζ`, 2^1537, and leave over 80. */
const MOST_BITS = 1640n;
let fixedTwoPi = 0n;

/** The whole part of `√n` for `n > 0`, give or take 1. */
function integerRoot(n: bigint): bigint {
  const quarterBits = BigInt(n.toString(16).length);
  if (quarterBits < 13n) return BigInt(Math.floor(Math.sqrt(Number(n))));
  const shift = quarterBits - 2n, guess = integerRoot(n >> 2n * shift) << shift;
  return (guess + n / guess) >> 1n;
}

function toFixed(x: number, bits: bigint): bigint {
  if (x === 0) return 0n;
  const shift = 52 - binaryExponent(x);
  return BigInt(timesPowerOfTwo(x, shift)) << (bits - BigInt(shift));
}

function fromFixed(x: bigint, bits: bigint, out: DoubleDouble): void {
  const kept = x >> (bits - 80n), hi = Number(kept);
  if (Math.abs(hi) > LARGEST_EXPONENT) out.set(Math.sign(hi) * LARGEST_EXPONENT);
  else out.set(hi, Number(kept - BigInt(hi))).scale(2 ** -80);
}

/** Stores `ζ` in `out`, less whole turns of its imaginary part, by integer arithmetic. */
function findExactExponent(z: MutableComplex, out: PreciseComplex): void {
  // Machin's formula
  fixedTwoPi ||= 32n * fixedPointArctangent(1, 5, -1, MOST_BITS) -
    8n * fixedPointArctangent(1, 239, -1, MOST_BITS);
  const bits = BigInt(Math.ceil(1.5 * binaryExponent(Math.max(Math.abs(z.re), z.im))) + 84);
  const x = toFixed(z.re, bits), y = toFixed(z.im, bits);
  const large = integerRoot((integerRoot(x * x + y * y) + (x < 0n ? -x : x)) << (bits - 1n));
  const small = (y << (bits - 1n)) / large;
  const rootRe = x < 0n ? small : large, rootIm = x < 0n ? large : small;
  fromFixed((2n * (x * rootRe - y * rootIm) >> bits) / 3n, bits, out.re);
  const phase = (2n * (x * rootIm + y * rootRe) >> bits) / 3n;
  fromFixed(phase % (fixedTwoPi >> (MOST_BITS - bits)), bits, out.im);
}
