/** The logarithms of I and K, taken from a pair's exponent before it can overflow. */
import { wrongType } from "../numeric/arguments.ts";
import {
  add,
  addNumber,
  divide,
  divideNumber,
  DoubleDouble,
  exp,
  log,
  multiply,
  multiplyNumber,
  PI,
  subtract,
} from "../numeric/double_double.ts";
import { reciprocalGammaExcess } from "../numeric/gamma.ts";
import { sumRealSeries } from "./ascending_series.ts";
import { ask } from "./bessel.ts";
import { connectReal, I, K, type Kind, pair } from "./connection.ts";
import { isLargeOrder, LEAST_RATIO } from "./debye_expansion.ts";
import { evaluateReal, hasParity, isOrdinary } from "./evaluate.ts";
import { solveOnAxis } from "./methods.ts";
import { type OptionsOrIndex, refuseOptions } from "./options.ts";
import type { PairTerm } from "./pair.ts";

/** A logarithm below this share of its terms has lost too many digits, and is worked out again. */
const CANCELLATION = 1 / 8;
/** Against terms smaller than this, that has no digits to add. */
const LEAST_REFINED = 1e-9;
/** From this order up, the logarithm is in proportion to the order and argument together. */
const VAST_ORDER = 1e300;

const total = new DoubleDouble(), part = new DoubleDouble();

function logarithm(kind: Kind, nu: number, x: number): number {
  if (typeof x !== "number") throw wrongType("x", x, "a number");
  ask(kind, nu, x, false);
  if (!isOrdinary()) return Math.log(evaluateReal().re);
  if (x < 0) return hasParity(kind, nu) && nu % 2 === 0 ? logarithm(kind, nu, -x) : NaN;
  if (kind === I && Math.abs(nu) <= 0.5 && x <= 2) return logSeries(nu, x);
  connectReal();
  if (isLargeOrder(pair) && x < LEAST_RATIO * pair.order) return logAtTinyRatio(kind, nu, x);
  if (pair.order > VAST_ORDER) return 16 * logarithm(kind, nu / 16, x / 16);
  solveOnAxis(pair);
  const value = logSum();
  return Math.abs(value) < CANCELLATION ? refine(kind, nu, x) : value;
}

/** `ln I` from its power series, in three terms that each keep their digits as they near 0. */
function logSeries(nu: number, x: number): number {
  const power = nu * (x > 1e-300 ? Math.log(x / 2) : Math.log(x) - Math.LN2);
  const series = Math.log1p(sumRealSeries(nu, x * x / 4).tail);
  const gamma = Math.log1p(reciprocalGammaExcess(nu));
  const value = power + gamma + series, size = Math.abs(power) + Math.abs(gamma);
  return Math.abs(value) < CANCELLATION * size && size > LEAST_REFINED ? refine(I, nu, x) : value;
}

/** Debye's expansion stops at its least ratio. Below that, the functions are powers of `x`. */
function logAtTinyRatio(kind: Kind, nu: number, x: number): number {
  const { order, singular } = pair, least = 2 * LEAST_RATIO * order;
  const exponent = singular.needed ? -order : order;
  return logarithm(kind, nu, least) + exponent * (Math.log(x) - Math.log(least));
}

/** The logarithm of a term's size. `sign` is that of its exponent. */
function logTerm(term: PairTerm, sign: number): number {
  if (!term.needed) return -Infinity;
  addNumber(pair.exponent.re, pair.multipleOfW * pair.size, total).scale(sign);
  if (term.weight.re !== 1) add(total, log(part.set(Math.abs(term.weight.re)), part), total);
  return add(total, log(part.set(term.value.re), part), total).hi;
}

/** At a negative order, I has a share of K, which may be negative. */
function logSum(): number {
  const { regular, singular } = pair, i = logTerm(regular, 1), k = logTerm(singular, -1);
  if (!regular.needed || !singular.needed) return Math.max(i, k);
  if (singular.weight.re < 0) return i + Math.log1p(-Math.exp(k - i));
  return Math.max(i, k) + Math.log1p(Math.exp(-Math.abs(i - k)));
}

/** The logarithm where the function is near 1, from its value in double-double. */
function refine(kind: Kind, nu: number, x: number): number {
  const order = Math.abs(nu), [k, kAbove] = preciseK(order, x);
  if (kind === K) return log(k).hi;
  // x I_ν (K_{ν+1} + K_ν I_{ν+1} / I_ν) = 1
  const inverse = multiplyNumber(add(kAbove, multiply(k, preciseRatio(order, x))), x);
  const i = divide(new DoubleDouble(1), inverse);
  return log(nu < 0 ? add(i, multiply(k, preciseReflection(order))) : i).hi;
}

/** `2 sin(πν) / π`, the share of `K_ν` in `I_{-ν}`, by Taylor's series. */
function preciseReflection(nu: number): DoubleDouble {
  const whole = Math.round(nu), angle = multiplyNumber(PI, nu - whole), sum = new DoubleDouble(1);
  const square = multiply(angle, angle);
  for (let k = 32; k > 0; k -= 2) {
    addNumber(divideNumber(multiply(sum, square, sum), -k * (k + 1), sum), 1, sum);
  }
  return multiplyNumber(sum, (whole % 2 === 0 ? 2 : -2) * (nu - whole));
}

/**
 * K at the orders `nu` and `nu + 1` to 27 digits, by the trapezoidal rule outward from the peak of
 * `2 K_ν(x) = ∫ exp(νt - x cosh t) dt` (DLMF 10.32.9). The nodes are kept as `y = exp(t)`.
 */
function preciseK(nu: number, x: number): [DoubleDouble, DoubleDouble] {
  const peak = new DoubleDouble(Math.exp(Math.asinh(nu / x))), one = new DoubleDouble(1);
  const growth = new DoubleDouble(Math.exp(0.5 / Math.sqrt(Math.hypot(nu, x) + 16)));
  const k = new DoubleDouble(), kAbove = new DoubleDouble();
  const y = new DoubleDouble(), term = new DoubleDouble();
  for (const factor of [growth, divide(one, growth)]) {
    if (factor === growth) y.copy(peak);
    else multiply(peak, factor, y);
    do {
      multiplyNumber(add(y, divide(one, y, part), part), x / 2, part);
      exp(subtract(multiplyNumber(log(y, term), nu, term), part, term), term);
      add(k, term, k);
      add(kAbove, multiply(term, y, part), kAbove);
      multiply(y, factor, y);
    } while (term.hi > 1e-28 * k.hi || part.hi > 1e-28 * kAbove.hi);
  }
  const halfStep = log(growth).scale(0.5);
  return [multiply(k, halfStep, k), multiply(kAbove, halfStep, kAbove)];
}

/** `I_{ν+1} / I_ν` by its continued fraction. Where I is near 1, each step gains a digit or so. */
function preciseRatio(nu: number, x: number): DoubleDouble {
  const ratio = new DoubleDouble(), one = new DoubleDouble(1);
  for (let k = 40; k > 0; k--) {
    divideNumber(addNumber(part.set(nu), k, part), x / 2, part);
    divide(one, add(part, ratio, part), ratio);
  }
  return ratio;
}

/**
 * `ln I_ν(x)`, finite even where `I_ν(x)` overflows or underflows. It is NaN where `I_ν(x)` is negative
 * or not real.
 *
 * @example
 * ```ts
 * import { logBesselI } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(logBesselI(5000, 3), -35563.81751842595, 1e-11);
 * assertAlmostEquals(logBesselI(0, 1e-10), 2.5e-21, 1e-36);
 * ```
 */
export function logBesselI(nu: number, x: number): number;
export function logBesselI(
  nu: number,
  x: number,
  options?: OptionsOrIndex,
  array?: unknown,
): number {
  refuseOptions(options, array);
  return logarithm(I, nu, x);
}

/**
 * `ln K_ν(x)`, finite even where `K_ν(x)` overflows or underflows. It is NaN for `x < 0`.
 *
 * @example
 * ```ts
 * import { logBesselK } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(logBesselK(0.5, 2000), Math.log(Math.PI / 4000) / 2 - 2000, 1e-12);
 * ```
 */
export function logBesselK(nu: number, x: number): number;
export function logBesselK(
  nu: number,
  x: number,
  options?: OptionsOrIndex,
  array?: unknown,
): number {
  refuseOptions(options, array);
  return logarithm(K, nu, x);
}
