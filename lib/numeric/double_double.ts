/**
 * Arithmetic on unevaluated sums of two doubles, good to 27 digits or more for magnitudes from 1e-290
 * to 1e299. Each operation returns `out`, which may be one of its operands: pass it to allocate
 * nothing, or leave it out to get a new value.
 */
import { sumError } from "./sum.ts";

/** The number `hi + lo`, where `hi` is that sum rounded. */
export class DoubleDouble {
  // Fields that start as doubles are updated in place; other fields box every value stored.
  hi = NaN;
  lo = NaN;

  constructor(hi = 0, lo = 0) {
    this.hi = hi;
    this.lo = lo;
  }

  /** Becomes `large + small`, where `|large| ≥ |small|` or `large` is 0. */
  set(large: number, small = 0): this {
    const hi = large + small;
    this.lo = small - (hi - large);
    this.hi = hi;
    return this;
  }

  copy(a: DoubleDouble): this {
    this.hi = a.hi;
    this.lo = a.lo;
    return this;
  }

  /** Multiplies by 0 or by ± a power of two, which is exact. */
  scale(factor: number): this {
    this.hi *= factor;
    this.lo *= factor;
    return this;
  }
}

/** π − Math.PI. */
export const PI_LOW = 1.2246467991473532e-16;
/** ln 2 − Math.LN2. */
export const LN2_LOW = 2.3190468138462996e-17;
/** π, to be read only. */
export const PI = new DoubleDouble(Math.PI, PI_LOW);
/** ln 2, to be read only. */
export const LN2 = new DoubleDouble(Math.LN2, LN2_LOW);

const SPLITTER = 2 ** 27 + 1;

/** The exact `a * b - product`, where `product` is the rounded `a * b` (Dekker). */
export function productError(a: number, b: number, product: number): number {
  let aHigh = SPLITTER * a, bHigh = SPLITTER * b;
  aHigh -= aHigh - a;
  bHigh -= bHigh - b;
  const aLow = a - aHigh, bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** `a + b`, with an error of about 1e-32 of the larger operand. */
export function add(a: DoubleDouble, b: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const sum = a.hi + b.hi;
  return out.set(sum, sumError(a.hi, b.hi, sum) + (a.lo + b.lo));
}

export function subtract(a: DoubleDouble, b: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const sum = a.hi - b.hi;
  return out.set(sum, sumError(a.hi, -b.hi, sum) + (a.lo - b.lo));
}

export function addNumber(a: DoubleDouble, b: number, out = new DoubleDouble()): DoubleDouble {
  const sum = a.hi + b;
  return out.set(sum, sumError(a.hi, b, sum) + a.lo);
}

export function multiply(a: DoubleDouble, b: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const product = a.hi * b.hi;
  return out.set(product, productError(a.hi, b.hi, product) + (a.hi * b.lo + a.lo * b.hi));
}

export function multiplyNumber(a: DoubleDouble, b: number, out = new DoubleDouble()): DoubleDouble {
  const product = a.hi * b;
  return out.set(product, productError(a.hi, b, product) + a.lo * b);
}

export function divide(a: DoubleDouble, b: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const quotient = a.hi / b.hi, product = quotient * b.hi;
  const remainder = a.hi - product - productError(quotient, b.hi, product) + a.lo - quotient * b.lo;
  return out.set(quotient, remainder / b.hi);
}

export function divideNumber(a: DoubleDouble, b: number, out = new DoubleDouble()): DoubleDouble {
  const quotient = a.hi / b, product = quotient * b;
  return out.set(quotient, (a.hi - product - productError(quotient, b, product) + a.lo) / b);
}

export function sqrt(a: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const root = Math.sqrt(a.hi), square = root * root;
  if (root === 0) return out.set(0);
  return out.set(root, (a.hi - square - productError(root, root, square) + a.lo) / (2 * root));
}

const bits = new DataView(new ArrayBuffer(8));
const EXPONENT_BIAS = 1023;
const SMALLEST_NORMAL = 2 ** -1022;

/** `floor(log2 |x|)` of a finite `x` other than 0. */
export function binaryExponent(x: number): number {
  const subnormal = Math.abs(x) < SMALLEST_NORMAL;
  bits.setFloat64(0, subnormal ? x * 2 ** 64 : x, true);
  return ((bits.getUint32(4, true) >>> 20) & 0x7ff) - EXPONENT_BIAS - (subnormal ? 64 : 0);
}

const powersOfTwo = new Float64Array(2 * EXPONENT_BIAS + 1);

/** `2 ** n` for a whole `n` from -1022 to 1023, much faster than the operator. */
export function powerOfTwo(n: number): number {
  const biased = (n + EXPONENT_BIAS) | 0;
  return powersOfTwo[biased] || buildPowerOfTwo(biased);
}

function buildPowerOfTwo(biased: number): number {
  bits.setUint32(0, 0, true);
  bits.setUint32(4, biased << 20, true);
  return powersOfTwo[biased] = bits.getFloat64(0, true);
}

/** `x * 2 ** n` for any whole `n`, even where the power itself is out of range. */
export function timesPowerOfTwo(x: number, n: number): number {
  return Math.abs(n) <= 1022 ? x * powerOfTwo(n) : timesVastPowerOfTwo(x, n);
}

function timesVastPowerOfTwo(x: number, n: number): number {
  const whole = Math.max(-3000, Math.min(3000, n)), third = Math.trunc(whole / 3);
  return x * powerOfTwo(third) * powerOfTwo(third) * powerOfTwo(whole - 2 * third);
}

/** `2 ** bits` times the artanh (`sign` 1) or arctan (`sign` -1) of `p / q`, by Euler's series. */
export function fixedPointArctangent(p: number, q: number, sign: number, bits: bigint): bigint {
  const rise = BigInt(-sign * p * p), fall = BigInt(q * q - sign * p * p);
  let sum = 0n;
  for (let n = 2n, term = (BigInt(p * q) << bits) / fall; term !== 0n; n += 2n) {
    sum += term;
    term = term * (n * rise) / ((n + 1n) * fall);
  }
  return sum;
}

/** Logarithms and arctangents start from the nearest multiple of `1 / KNOTS`. */
const KNOTS = 256;
const KNOT_BITS = 124;
/** The values at the knots as (hi, lo) pairs, each worked out when first needed. */
const knotLogs = new Float64Array(2 * (KNOTS + 1));
const knotAngles = new Float64Array(2 * (KNOTS + 1));
const denominator = new DoubleDouble();

function storeKnot(table: Float64Array, knot: number, value: bigint): void {
  const hi = Number(value);
  table[2 * knot] = hi * 2 ** -KNOT_BITS;
  table[2 * knot + 1] = Number(value - BigInt(hi)) * 2 ** -KNOT_BITS;
}

/** Replaces `s` by the artanh (`sign` 1) or arctan (`sign` -1) of a small `s / denominator`. */
function oddSeries(s: DoubleDouble, sign: number): void {
  const inverse = 1 / denominator.hi, hi = s.hi * inverse, product = hi * denominator.hi;
  const lo = inverse *
    (s.hi - product - productError(hi, denominator.hi, product) + (s.lo - hi * denominator.lo));
  // With a head of 17 bits, its cube is exact.
  const split = (2 ** 36 + 1) * hi, head = split - (split - hi), rest = hi - head;
  const cube = head * head * head, third = cube * (1 / 3), q = sign * hi * hi;
  const thirdLow = (cube - 2 * third - third) * (1 / 3) +
    rest * (head * hi + rest * rest * (1 / 3));
  const tail = hi * q * q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * (1 / 11)))) +
    lo * (1 + q + q * q);
  s.hi = hi + sign * third;
  s.lo = sign * third - (s.hi - hi) + (sign * thirdLow + tail);
}

function fillKnotLog(knot: number): void {
  const scaled = 0.75 * KNOTS + knot;
  const half = fixedPointArctangent(scaled - KNOTS, scaled + KNOTS, 1, BigInt(KNOT_BITS));
  storeKnot(knotLogs, knot, 2n * half);
}

/** The natural logarithm of a positive finite `a`, subnormals included. */
export function log(a: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  // a = 2ⁿ m with m in [3/4, 3/2), so that nothing cancels near a = 1.
  let n = binaryExponent(a.hi), m = timesPowerOfTwo(a.hi, 0 - n);
  if (m >= 1.5) {
    m /= 2;
    n++;
  }
  const mLow = a.lo / a.hi * m;
  const knot = ((m - 0.75) * KNOTS + 0.5) | 0, c = 0.75 + knot / KNOTS;
  if (knotLogs[2 * knot] === 0 && c !== 1) fillKnotLog(knot);
  // ln m = ln c + 2 artanh((m - c) / (m + c))
  out.set(m - c, mLow);
  denominator.hi = m + c;
  denominator.lo = m - (denominator.hi - c) + mLow;
  oddSeries(out, 1);
  const octaves = n * Math.LN2, coarse = octaves + knotLogs[2 * knot], total = coarse + 2 * out.hi;
  const octavesLow = productError(n, Math.LN2, octaves) + n * LN2_LOW;
  const coarseLow = knotLogs[2 * knot] - (coarse - octaves) + knotLogs[2 * knot + 1] + octavesLow;
  return out.set(total, 2 * out.hi - (total - coarse) + (coarseLow + 2 * out.lo));
}

/** Adds a small angle to that of a coarser knot, since a large angle's series is slow. */
function fillKnotAngle(knot: number): void {
  const base = knot & (knot - 1), rise = KNOTS * (knot - base), run = KNOTS * KNOTS + knot * base;
  if (base > 0 && knotAngles[2 * base] === 0) fillKnotAngle(base);
  const start = BigInt(knotAngles[2 * base] * 2 ** KNOT_BITS) +
    BigInt(knotAngles[2 * base + 1] * 2 ** KNOT_BITS);
  storeKnot(knotAngles, knot, start + fixedPointArctangent(rise, run, -1, BigInt(KNOT_BITS)));
}

/** The angle of the point `(x, y)`, not the origin, from -π to π. */
export function atan2(y: DoubleDouble, x: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const steep = Math.abs(y.hi) > Math.abs(x.hi), left = x.hi < 0;
  const side = y.hi < 0 || Object.is(y.hi, -0) ? -1 : 1;
  const near = steep ? x : y, far = steep ? y : x;
  const rise = Math.abs(near.hi), riseLow = near.lo * (near.hi < 0 ? -1 : 1);
  const run = Math.abs(far.hi), runLow = far.lo * (far.hi < 0 ? -1 : 1);
  const knot = (rise / run * KNOTS + 0.5) | 0, c = knot / KNOTS;
  if (knotAngles[2 * knot] === 0 && c !== 0) fillKnotAngle(knot);
  // arctan(rise / run) = arctan c + arctan((rise - c run) / (run + c rise))
  const cRun = c * run, cRise = c * rise, sum = run + cRise;
  out.set(rise - cRun, riseLow - productError(c, run, cRun) - c * runLow);
  denominator.hi = sum;
  denominator.lo = cRise - (sum - run) + productError(c, rise, cRise) + runLow + c * riseLow;
  oddSeries(out, -1);
  const acute = knotAngles[2 * knot] + out.hi;
  const acuteLow = out.hi - (acute - knotAngles[2 * knot]) + (knotAngles[2 * knot + 1] + out.lo);
  const halfTurns = steep ? 0.5 : left ? 1 : 0, direction = steep === left ? 1 : -1;
  const base = halfTurns * Math.PI, total = base + direction * acute;
  const low = direction * acute - (total - base) + (direction * acuteLow + halfTurns * PI_LOW);
  return out.set(side * total, side * low);
}

const roughLog = new DoubleDouble();

/** `e ** a`, by one correction of the rounded value. Overflow gives Infinity, and underflow 0. */
export function exp(a: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  const rough = Math.exp(a.hi);
  if (!(rough > 0 && rough < Infinity)) {
    out.hi = rough;
    out.lo = 0;
    return out;
  }
  const miss = subtract(a, log(roughLog.set(rough), roughLog), roughLog).hi;
  return out.set(rough, rough * (miss + miss * miss / 2));
}
