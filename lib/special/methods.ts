/** Chooses the method for a pair of solutions. Each takes a bounded time. */
import {
  ascendingSeries,
  isSmallArgument,
  realAscendingSeries,
  suitsPowerSeries,
} from "./ascending_series.ts";
import { I, J, K, Y } from "./connection.ts";
import {
  debyeExpansion,
  findExponent,
  findRealExponent,
  isLargeOrder,
  isNearTurningPoint,
  realDebyeExpansion,
} from "./debye_expansion.ts";
import { hankelExpansion, isLargeArgument, realHankelExpansion } from "./hankel_expansion.ts";
import type { Pair } from "./pair.ts";
import { realRecurrence, recurrence, suitsRecurrence } from "./recurrence.ts";
import { realTurningPointExpansion, turningPointExpansion } from "./turning_point.ts";
import { findWholeOrder, isSmallWholeOrder, realRun } from "./whole_orders.ts";

function suitsAscendingSeries(pair: Pair): boolean {
  return isSmallArgument(pair) || (!pair.singular.needed && suitsPowerSeries(pair));
}

/** Finds the needed solutions at a finite order of at least 0 and a finite `w` other than 0. */
export function solve(pair: Pair): void {
  if (pair.w.re === 0 || pair.w.im === 0) return solveOnAxis(pair);
  pair.reset();
  if (isLargeArgument(pair)) {
    hankelExpansion(pair);
  } else if (isLargeOrder(pair) || !suitsRecurrence(pair)) {
    findExponent(pair);
    if (isNearTurningPoint()) turningPointExpansion(pair);
    else debyeExpansion(pair);
  } else if (suitsAscendingSeries(pair)) {
    ascendingSeries(pair);
  } else {
    recurrence(pair);
  }
}

/** Returns whether the functions for small whole orders gave all that is needed. */
function solveWholeOrder(pair: Pair): boolean {
  const { order, size: x, regular, singular } = pair, modified = pair.squareSign > 0;
  if (pair.derivative || !isSmallWholeOrder(order, x)) return false;
  realRun.x = x;
  if (regular.needed && !findWholeOrder(modified ? I : J, order | 0, true)) return false;
  regular.value.set(realRun.value, 0);
  if (singular.needed) findWholeOrder(modified ? K : Y, order | 0, true);
  singular.value.set(realRun.value, 0);
  pair.multipleOfW = modified ? 1 : 0;
  return true;
}

/** {@linkcode solve} in real arithmetic: I and K for a real `w`, J and Y for an imaginary one. */
export function solveOnAxis(pair: Pair): void {
  pair.reset();
  if (pair.order === (pair.order | 0) && solveWholeOrder(pair)) return;
  if (isLargeArgument(pair)) {
    realHankelExpansion(pair);
  } else if (isLargeOrder(pair)) {
    findRealExponent(pair);
    if (pair.squareSign < 0 && isNearTurningPoint()) realTurningPointExpansion(pair);
    else realDebyeExpansion(pair);
  } else if (suitsAscendingSeries(pair)) {
    realAscendingSeries(pair);
  } else {
    realRecurrence(pair);
  }
}
