/** One value of a Bessel or Hankel function, its limits at 0 and at infinity included. */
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

const result = new MutableComplex();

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
  return isOwnSeries() ? sumOwnSeries() : sumPair();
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
  connect();
  solve(pair);
  pair.unfold();
  restoreSide(pair.sum(result));
  return pair.exponentError >= TOTAL_LOSS && isInRange(result) ? result.set(NaN, NaN) : result;
}

/** {@linkcode evaluate} for J, Y, I or K of a real argument. */
export function evaluateReal(): MutableComplex {
  const { kind, nu, z } = request, negative = z.re < 0;
  if (negative && (kind === Y || kind === K || nu !== Math.floor(nu))) {
    return result.set(NaN, 0);
  }
  if (!isOrdinary()) return findLimit();
  connectReal();
  solveOnAxis(pair);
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
  const a = pair.regular.weight, b = pair.singular.weight, regular = pair.order === 0 ? 1 : 0;
  const singular = request.kind.modified ? Infinity : -Infinity;
  // Adding 0 clears the sign that a weight leaves on a zero.
  result.re = b.re === 0 ? a.re * regular + 0 : b.re * singular;
  result.im = b.im === 0 ? a.im * regular + 0 : b.im * singular;
  return restoreSide(result);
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
  if (kind === K || kind === Y) return result.set(kind === K ? Infinity : -Infinity, 0);
  return result.set(0, kind === H1 ? -Infinity : Infinity);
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
