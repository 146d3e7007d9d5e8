/** Logarithms, powers, and the inverse hyperbolic functions. */
import { type Lanes, lanes, type LanesLike, polynomial, ROUNDER } from "../lanes.ts";
import { VECTOR, workspace } from "../workspace.ts";
import { exp } from "./exponential.ts";
import { LEAST_NORMAL, onlyIf, unless } from "./kernel.ts";
import {
  FIRST_LOG_ROW,
  LN2,
  LOG10_E,
  LOG2_E,
  LOG_SERIES,
  LOG_STEPS,
  LOG_TABLE,
  THIRD,
} from "./tables.ts";

const ONE_BITS = 0x3ff0_0000_0000_0000n, SQRT_HALF_BITS = 0x3fe6_a09e_667f_3bcdn;
const TWO_TO_52_BITS = 0x4330_0000_0000_0000n, MANTISSA_MASK = (1n << 52n) - 1n, BIAS = 1023;
/** The logarithm is right to about 2^-65, and a larger exponent would magnify that past an ulp. */
const MOST_POWER = 2048;

/** A logarithm as a sum. The first two terms are exact, and the last is below 2^-15. */
interface Logarithm {
  coarse: Lanes;
  r: Lanes;
  fine: Lanes;
}

/**
 * With x = 2^n · m, m within a factor √2 of 1, and c a short number near 1 / m, r = m · c - 1 is
 * exact and small, and log x is n ln 2 - log c + log(1 + r). It takes a positive normal x.
 */
function logarithm(x: Lanes): Logarithm {
  const shifted = x.plusBits(ONE_BITS - SQRT_HALF_BITS);
  const n = shifted.shiftRight(52).or(TWO_TO_52_BITS).minus(2 ** 52 + BIAS);
  const m = shifted.and(MANTISSA_MASK).plusBits(SQRT_HALF_BITS);

  const rounder = (ROUNDER - FIRST_LOG_ROW) / LOG_STEPS;
  const rounded = lanes(1).over(m).plus(rounder), c = rounded.minus(rounder);
  const mHead = m.head(), r = mHead.times(c).minus(1).plus(m.minus(mHead).times(c));

  const row = rounded.shiftLeft(Math.log2(VECTOR));
  const [head, tail] = row.lookUp(workspace().addressOf(LOG_TABLE));
  return {
    coarse: n.times(LN2[0]).plus(head),
    r,
    fine: n.times(LN2[1]).plus(tail).plus(r.times(r).times(polynomial(LOG_SERIES, r))),
  };
}

function isNormal(x: Lanes): Lanes {
  return x.isAbove(LEAST_NORMAL).and(x.isBelow(Infinity));
}

/** (head + tail) · log x, as an exact product of heads and a small rest. */
function timesLog(head: LanesLike, tail: LanesLike, x: Lanes): [Lanes, Lanes] {
  const { coarse, r, fine } = logarithm(x);
  const sum = coarse.plus(r).plus(fine), logHead = sum.head();
  const logTail = coarse.minus(logHead).plus(r).plus(fine);
  return [logHead.times(head), logTail.times(head).plus(sum.times(tail))];
}

export function log(x: Lanes): Lanes {
  const { coarse, r, fine } = logarithm(x);
  return onlyIf(isNormal(x), coarse.plus(r.plus(fine)));
}

function logToBase([head, tail]: number[], x: Lanes): Lanes {
  const [product, rest] = timesLog(head, tail, x);
  return onlyIf(isNormal(x), product.plus(rest));
}

export const log2 = (x: Lanes): Lanes => logToBase(LOG2_E, x);
export const log10 = (x: Lanes): Lanes => logToBase(LOG10_E, x);

/** The log of the rounded 1 + x, and to first order what the rounding dropped. */
export function log1p(x: Lanes): Lanes {
  const u = x.plus(1), dropped = x.minus(u.minus(1)).over(u), { coarse, r, fine } = logarithm(u);
  return onlyIf(isNormal(u), coarse.plus(r.plus(fine.plus(dropped))).withSignOf(x));
}

/** A negative base has a power only for a whole exponent, and a negative one if that is odd. */
export function pow(x: Lanes, y: Lanes): Lanes {
  const size = x.abs(), yHead = y.head(), half = y.times(1 / 2);
  const sign = x.signBit().and(half.trunc().differsFrom(half));
  const value = exp(...timesLog(yHead, y.minus(yHead), size)).or(sign);
  const isUndefined = x.isBelow(0).and(y.trunc().differsFrom(y));
  return onlyIf(isNormal(size).and(y.abs().isBelow(MOST_POWER)), unless(isUndefined, value));
}

export function cbrt(x: Lanes): Lanes {
  const size = x.abs();
  return onlyIf(isNormal(size), exp(...timesLog(THIRD[0], THIRD[1], size)).withSignOf(x));
}

/** log(a + √(a² + 1)), with √(a² + 1) - 1 written so that it does not cancel. */
export function asinh(x: Lanes): Lanes {
  const square = x.times(x);
  return log1p(x.abs().plus(square.over(square.plus(1).sqrt().plus(1)))).withSignOf(x);
}

export function acosh(x: Lanes): Lanes {
  const t = x.minus(1);
  return unless(x.isBelow(1), log1p(t.plus(t.times(x.plus(1)).sqrt())));
}

export function atanh(x: Lanes): Lanes {
  const size = x.abs();
  return log1p(size.plus(size).over(lanes(1).minus(size))).times(1 / 2).withSignOf(x);
}
