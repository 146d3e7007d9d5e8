/** Series about 0: the power series of I and J (DLMF 10.25.2), and Temme's (1975) of K and Y. */
import {
  atan2,
  DoubleDouble,
  LN2,
  multiply,
  productError,
  subtract,
} from "../numeric/double_double.ts";
import { factorial, reciprocalGammaEven, reciprocalGammaOdd } from "../numeric/gamma.ts";
import { MutableComplex, PreciseComplex } from "../numeric/mutable_complex.ts";
import { sumError } from "../numeric/sum.ts";
import { NEGLIGIBLE, type Pair } from "./pair.ts";

/** Temme's terms exceed their sum by about `exp(|w| + Re w)`. */
export function isSmallArgument(pair: Pair): boolean {
  return pair.size + pair.w.re <= 2.2;
}

/** The terms of I exceed their sum by about `exp((Im w)² / (2ν + 2))`, and number about `|w|`. */
export function suitsPowerSeries(pair: Pair): boolean {
  const { order, size, w } = pair;
  return w.im * w.im <= 2.5 * (order + 1) && size <= 12 + order / 2;
}

/** Down to this, a power leaves room for the other factors of a solution. */
const LEAST_POWER = 1e-200;
/** Below this `|w|`, the low part of its square underflows. */
const LEAST_SQUARED = 1e-140;

/** `ln(w / 2)` */
const logHalf = new PreciseComplex();
const order = new DoubleDouble();
/** `w² / 4` */
const quarterSquare = new MutableComplex();

const halfPower = new DoubleDouble(), rotation = new MutableComplex();

/** `|w / 2| ** ν`, corrected for the rounding of `|w|`, which the power magnifies. */
function findHalfPower(pair: Pair): DoubleDouble {
  const { size, order, w: { re, im } } = pair;
  const x = re * re, y = im * im, norm = x + y, square = size * size;
  const low = productError(re, re, x) + productError(im, im, y) + sumError(x, y, norm);
  const miss = (norm - square + (low - productError(size, size, square))) / (2 * square);
  const power = (size / 2) ** order;
  halfPower.hi = power + power * (order * miss);
  return halfPower;
}

/** Whether {@linkcode directPowerSeries} serves at the pair's order and point. */
export function suitsDirectPowerSeries(pair: Pair): boolean {
  return pair.size > LEAST_SQUARED && (suitsPowerSeries(pair) || isSmallArgument(pair));
}

/**
 * I (`squareSign` 1) or J (-1) at a `z` in any quadrant, of which the pair holds the image. The
 * series needs no connection formula, and is so short that one would double the time.
 */
export function directPowerSeries(
  pair: Pair,
  z: MutableComplex,
  squareSign: number,
): MutableComplex {
  const { re, im } = z;
  quarterSquare.re = squareSign * (re - im) * (re + im) / 4;
  quarterSquare.im = squareSign * re * im / 2;
  powerSeries(pair);
  logHalf.set(z);
  order.hi = pair.order, order.lo = 0;
  rotation.setAngle(multiply(atan2(logHalf.im, logHalf.re, logHalf.im), order, logHalf.im));
  const value = pair.regular.value.multiply(rotation), power = findHalfPower(pair).hi;
  value.re *= power;
  value.im *= power;
  return value;
}

/** Both series, as far as they are needed. They lack the factor `(w / 2) ** ±ν`. */
export function ascendingSeries(pair: Pair): void {
  const { size, regular, singular, preciseW, exponent } = pair, { re, im } = pair.w;
  quarterSquare.set((re - im) * (re + im) / 4, re * im / 2);
  let power = findHalfPower(pair).hi;
  if (power > LEAST_POWER && size > LEAST_SQUARED) {
    multiply(atan2(preciseW.im, preciseW.re, logHalf.im), order.set(pair.order), exponent.im);
    logHalf.re.hi = Math.log(size / 2);
  } else {
    findPreciseExponent(pair);
    power = 1;
  }
  if (regular.needed) powerSeries(pair);
  if (singular.needed) temmeSeries(pair);
  regular.value.scale(power);
  singular.value.scale(1 / power);
}

/** Leaves `ν ln(w / 2)` in the pair's exponent. */
function findPreciseExponent(pair: Pair): void {
  logHalf.set(pair.w).log();
  subtract(logHalf.re, LN2, logHalf.re);
  pair.exponent.copy(logHalf).scale(order.set(pair.order));
}

export function realAscendingSeries(pair: Pair): void {
  const { size: x, regular, singular } = pair;
  quarterSquare.re = pair.squareSign * x * x / 4;
  if (regular.needed) realPowerSeries(pair);
  if (singular.needed) realTemmeSeries(pair);
  if (pair.order === 0) return;
  const power = pair.order === 1 ? x / 2 : (x / 2) ** pair.order;
  if (power > LEAST_POWER && x > 1e-300) {
    regular.value.re *= power;
    singular.value.re /= power;
  } else {
    findPreciseExponent(pair);
    pair.exponent.im.set(0);
  }
}

/** `w d/dw` multiplies the term `k` by `ν + 2k`, so the terms' moment is summed beside them. */
function powerSeries(pair: Pair): void {
  const nu = pair.order, { re: stepRe, im: stepIm } = quarterSquare, { value } = pair.regular;
  let termRe = 1, termIm = 0, tailRe = 0, tailIm = 0, momentRe = 0, momentIm = 0;
  for (let k = 1; Math.abs(termRe) + Math.abs(termIm) > NEGLIGIBLE * (1 + Math.abs(tailRe)); k++) {
    const ratio = 1 / (k * (nu + k)), ratioRe = stepRe * ratio, ratioIm = stepIm * ratio;
    const nextRe = termRe * ratioRe - termIm * ratioIm;
    termIm = termRe * ratioIm + termIm * ratioRe;
    termRe = nextRe;
    tailRe += termRe, tailIm += termIm;
    momentRe += k * termRe, momentIm += k * termIm;
  }
  const divisor = factorial(nu);
  if (pair.derivative) value.set(nu + (nu * tailRe + 2 * momentRe), nu * tailIm + 2 * momentIm);
  else value.set(1 + tailRe, tailIm);
  value.re /= divisor;
  value.im /= divisor;
}

class RealSums {
  tail = NaN;
  moment = NaN;
}

const realSums = new RealSums();

/** Sums `stepᵏ / (k! (ν + 1)ₖ)` from `k` = 1, and `k` times the same, into a shared register. */
export function sumRealSeries(nu: number, step: number): Readonly<RealSums> {
  let term = 1, tail = 0, moment = 0;
  for (let k = 1; Math.abs(term) > NEGLIGIBLE * (1 + Math.abs(tail)); k++) {
    term *= step / (k * (nu + k));
    tail += term;
    moment += k * term;
  }
  realSums.tail = tail;
  realSums.moment = moment;
  return realSums;
}

function realPowerSeries(pair: Pair): void {
  const nu = pair.order, { tail, moment } = sumRealSeries(nu, quarterSquare.re);
  const sum = pair.derivative ? nu + (nu * tail + 2 * moment) : 1 + tail;
  pair.regular.value.set(sum / factorial(nu), 0);
}

/** Temme's first terms for the order `mu` within 1/2 of 0, each times `(w / 2) ** mu`. */
const start = { mu: NaN, p: NaN, q: new MutableComplex(), f: new MutableComplex() };
const halfPhase = new MutableComplex();

// Written by tools/special_tables.py.
const EULER_GAMMA = 0.5772156649015329;
/** Only negative `mu` reach the cap, and there the terms it alters are multiplied by `w² = 0`. */
const LARGEST_LOG_POWER = 600;

function startTemmeSeries(pair: Pair): void {
  const mu = start.mu = pair.order - Math.round(pair.order);
  const logRe = logHalf.re.hi, logIm = logHalf.im.hi;
  if (Math.abs(mu) < 1e-30) {
    start.p = 0.5;
    start.q.set(0.5, 0);
    start.f.set(-EULER_GAMMA - logRe, -logIm);
    return;
  }
  const odd = reciprocalGammaOdd(mu), even = 1 + mu * mu * reciprocalGammaEven(mu);
  const gammaPlus = 1 / (even + mu * odd), halfGammaMinus = 0.5 / (even - mu * odd);
  // (w / 2) ** (2 mu) - 1, with nothing to cancel as mu nears 0.
  const growth = Math.expm1(Math.min(2 * mu * logRe, LARGEST_LOG_POWER));
  const { re: cos, im: sin } = halfPhase.set(mu * logIm / Math.PI, 0).halfTurns();
  const excessRe = growth - 2 * sin * sin * (1 + growth), excessIm = 2 * sin * cos * (1 + growth);
  start.p = gammaPlus / 2;
  start.q.set(1 + excessRe, excessIm).scale(halfGammaMinus);
  start.f.set(2 * odd * gammaPlus + excessRe / mu, excessIm / mu).scale(-halfGammaMinus);
}

/** Sums `(w/2)^ν K_ν` at the orders `mu` and `mu + 1`, then recurs up to the order wanted. */
function temmeSeries(pair: Pair): void {
  startTemmeSeries(pair);
  const { re: stepRe, im: stepIm } = quarterSquare, mu = start.mu;
  let p = start.p, { re: qRe, im: qIm } = start.q, { re: fRe, im: fIm } = start.f;
  let powerRe = 1, powerIm = 0, lowRe = fRe, lowIm = fIm, highRe = p, highIm = 0;
  for (let k = 1; (Math.abs(powerRe) + Math.abs(powerIm)) * p > NEGLIGIBLE; k++) {
    // The power's divisor k! is carried by f, p and q.
    const inverse = 1 / (k * (k - mu) * (k + mu));
    fRe = (k * fRe + p + qRe) * inverse;
    fIm = (k * fIm + qIm) * inverse;
    p *= (k + mu) * inverse;
    qRe *= (k - mu) * inverse;
    qIm *= (k - mu) * inverse;
    const nextRe = powerRe * stepRe - powerIm * stepIm;
    powerIm = powerRe * stepIm + powerIm * stepRe;
    powerRe = nextRe;
    const termRe = powerRe * fRe - powerIm * fIm, termIm = powerRe * fIm + powerIm * fRe;
    lowRe += termRe;
    lowIm += termIm;
    highRe += powerRe * p - k * termRe;
    highIm += powerIm * p - k * termIm;
  }
  for (let nu = mu + 1; nu < pair.order + 0.5; nu++) {
    const nextRe = nu * highRe + (stepRe * lowRe - stepIm * lowIm);
    const nextIm = nu * highIm + (stepRe * lowIm + stepIm * lowRe);
    lowRe = highRe, lowIm = highIm;
    highRe = nextRe, highIm = nextIm;
  }
  // w K′_ν = ν K_ν - w K_{ν+1}
  if (pair.derivative) {
    lowRe = pair.order * lowRe - 2 * highRe, lowIm = pair.order * lowIm - 2 * highIm;
  }
  pair.singular.value.set(lowRe, lowIm);
}

/** `(x/2)^ν Y_ν(x)` is `-2/π` times the real part of `(w/2)^ν K_ν(w)` at `w = ix`. */
function realTemmeSeries(pair: Pair): void {
  const oscillating = pair.squareSign < 0, x = pair.size;
  logHalf.re.hi = x > 1e-300 ? Math.log(x / 2) : Math.log(x) - Math.LN2;
  logHalf.im.hi = oscillating ? Math.PI / 2 : 0;
  startTemmeSeries(pair);
  const step = quarterSquare.re, mu = start.mu;
  let p = start.p, q = start.q.re, f = start.f.re, power = 1, low = f, high = p;
  for (let k = 1; Math.abs(power) * p > NEGLIGIBLE; k++) {
    const inverse = 1 / (k * (k - mu) * (k + mu));
    f = (k * f + p + q) * inverse;
    p *= (k + mu) * inverse;
    q *= (k - mu) * inverse;
    power *= step;
    low += power * f;
    high += power * (p - k * f);
  }
  for (let nu = mu + 1; nu < pair.order + 0.5; nu++) {
    const next = nu * high + step * low;
    low = high;
    high = next;
  }
  if (pair.derivative) low = pair.order * low - 2 * high;
  pair.singular.value.set(oscillating ? low * (-2 / Math.PI) : low, 0);
}
