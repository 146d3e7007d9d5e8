/** One value of a Bessel or Hankel function, its limits at 0 and at infinity included. */
import { binaryExponent, timesPowerOfTwo } from "../numeric/double_double.ts";
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { directPowerSeries, suitsDirectPowerSeries } from "./ascending_series.ts";
import {
  connect,
  connectReal,
  H1,
  I,
  isHankel,
  J,
  K,
  type Kind,
  locateRequest,
  pair,
  request,
  Y,
} from "./connection.ts";
import { isLargeOrder } from "./debye_expansion.ts";
import { solve, solveOnAxis } from "./methods.ts";
import { isBelow } from "./options.ts";

/** With this error in its exponent, no digit of a value is known. */
export const TOTAL_LOSS = 1;

const result = new MutableComplex(), factor = new MutableComplex();

/** Whether the request is for a finite order at a finite argument other than 0. */
export function isOrdinary(): boolean {
  const { nu, z } = request;
  return Number.isFinite(nu) && Number.isFinite(z.re) && Number.isFinite(z.im) && !z.isZero();
}

/** Whether a value has neither underflowed nor overflowed. */
export function isInRange(value: MutableComplex): boolean {
  return !value.isZero() && Number.isFinite(value.re) && Number.isFinite(value.im);
}

/** Turns the sum that {@linkcode connect} prepared into the value asked for. */
function restoreSide(value: MutableComplex): MutableComplex {
  return isBelow(request.z.im) ? value.conjugate() : value;
}

/** The value asked for, in a register that the next call overwrites. */
export function evaluate(): MutableComplex {
  if (!isOrdinary()) return findLimit();
  locateRequest();
  if (!request.derivative && isOwnSeries()) return sumOwnSeries();
  connect();
  solve(pair);
  if (request.derivative) divideByArgument(false);
  return sumPair();
}

/** The value of an ordinary request over `√z`, where `Re z ≥ 0`. */
export function evaluateOverRoot(): MutableComplex {
  locateRequest();
  connect();
  solve(pair);
  divideByArgument(true);
  return sumPair();
}

/** Divides a solved pair by `z` or its root. The size goes into the power, so nothing overflows. */
function divideByArgument(root: boolean): void {
  const { re, im } = request.z, octaves = binaryExponent(Math.max(Math.abs(re), Math.abs(im))) & -2;
  factor.set(timesPowerOfTwo(re, -octaves), timesPowerOfTwo(Math.abs(im), -octaves));
  if (root) factor.inverseSqrt();
  else factor.invert();
  pair.regular.weight.multiply(factor);
  pair.singular.weight.multiply(factor);
  pair.power = root ? -octaves / 2 : -octaves;
}

/** Whether the request is for J or I near 0. On the axes only the pair gives exact zeros. */
function isOwnSeries(): boolean {
  const { kind, nu, z } = request;
  return kind.singular.isZero() && (nu >= 0 || Number.isInteger(nu)) && z.re !== 0 && z.im !== 0 &&
    !isLargeOrder(pair) && suitsDirectPowerSeries(pair);
}

function sumOwnSeries(): MutableComplex {
  const { kind, nu, z, scaled } = request, value = directPowerSeries(pair, z, kind === I ? 1 : -1);
  if (nu < 0 && kind === J) value.turn(2 * nu);
  return scaled ? value.scale(Math.exp(-pair.w.re)) : value;
}

function sumPair(): MutableComplex {
  pair.unfold();
  restoreSide(pair.sum(result));
  return pair.exponentError >= TOTAL_LOSS && isInRange(result) ? result.set(NaN, NaN) : result;
}

/** J and I of a whole order are even or odd, as it is. The others are not real below 0. */
export function hasParity(kind: Kind, nu: number): boolean {
  return kind.singular.isZero() && nu === Math.floor(nu);
}

/** {@linkcode evaluate} for J, Y, I or K of a real argument. */
export function evaluateReal(): MutableComplex {
  const { kind, nu, z, derivative } = request, negative = z.re < 0;
  if (negative && !hasParity(kind, nu)) return result.set(NaN, 0);
  if (!isOrdinary()) return findLimit();
  connectReal();
  solveOnAxis(pair);
  // The weights divide by z itself, whose sign makes the derivative of an even function odd.
  if (derivative) divideByArgument(false);
  pair.realSum(result);
  if (negative && nu % 2 !== 0) result.re = -result.re;
  return pair.exponentError >= TOTAL_LOSS && isInRange(result) ? result.set(NaN, 0) : result;
}

function findLimit(): MutableComplex {
  const { nu, z } = request;
  pair.reset();
  if (Number.isNaN(nu) || Number.isNaN(z.re) || Number.isNaN(z.im)) return result.set(NaN, NaN);
  if (!Number.isFinite(nu)) return limitInOrder();
  return z.isZero() ? limitAtZero() : limitAtInfinity();
}

/** The limit along the positive axis, where Y tends to -∞ and K to ∞. */
function limitAtZero(): MutableComplex {
  locateRequest();
  connect();
  const { regular: { weight: a }, singular: { weight: b }, order, derivative } = pair;
  const singular = request.kind.modified === derivative ? -Infinity : Infinity;
  let regular = order === 0 ? 1 : 0;
  if (derivative) regular = order === 1 ? 0.5 : order > 0 && order < 1 ? Infinity : 0;
  // Adding 0 clears the sign that a weight leaves on a zero.
  const part = (a: number, b: number): number => b !== 0 ? b * singular : a && a * regular;
  return restoreSide(result.set(part(a.re, b.re) + 0, part(a.im, b.im) + 0));
}

/** J and I vanish. The others have a limit only on the positive axis, and only K has one at -∞. */
function limitInOrder(): MutableComplex {
  const { kind, nu, z } = request;
  if (!Number.isFinite(z.re) || !Number.isFinite(z.im) || (nu < 0 && kind !== K)) {
    return result.set(NaN, NaN);
  }
  if (kind === J || kind === I) return result.set(0, 0);
  const turns = request.scaled && isHankel(kind);
  if (z.im !== 0 || z.re < 0 || turns) return result.set(Infinity, NaN);
  const k = request.derivative ? -Infinity : Infinity;
  if (kind === K || kind === Y) return result.set(kind === K ? k : -k, 0);
  return result.set(0, kind === H1 ? -k : k);
}

/** Each part vanishes or grows without bound, and shows which it does at a far point. */
function limitAtInfinity(): MutableComplex {
  const { kind, nu, z } = request, { re, im } = z, { modified } = kind;
  const growth = modified ? re : im, angle = modified ? im : re;
  const farGrowth = Math.sign(growth) * (Number.isFinite(growth) ? 1 : 1e300);
  const farAngle = Number.isFinite(angle) ? angle : Math.sign(angle) * 1e300;
  // Only the order's phases matter here.
  request.nu = nu % 4;
  if (modified) z.set(farGrowth, farAngle);
  else z.set(farAngle, farGrowth);
  evaluate();
  request.nu = nu;
  z.set(re, im);
  if (Number.isFinite(result.re)) result.re = 0;
  if (Number.isFinite(result.im)) result.im = 0;
  return result.isZero() || Number.isFinite(angle) ? result : result.set(Infinity, NaN);
}
