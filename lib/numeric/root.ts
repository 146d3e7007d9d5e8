/** Solves an equation in one unknown, on a bracket of any scale. */

/**
 * A point of [lower, upper] at which `|f|` is at most `tolerance`, or beside which `f` changes sign.
 * If it has one sign at both bounds, this is the bound where it is smaller. They may be infinite.
 *
 * It takes secant steps, and bisects whenever one leaves the bracket or fails to halve `|f|`.
 */
export function findRoot(
  f: (x: number) => number,
  lower: number,
  upper: number,
  tolerance: number,
): number {
  let atLower = f(lower), atUpper = f(upper);
  let before = lower, atBefore = atLower, last = upper, atLast = atUpper;
  for (let bisects = false; atLower !== 0 && atUpper !== 0 && atLower < 0 !== atUpper < 0;) {
    let x = before + (last - before) * (atBefore / (atBefore - atLast));
    const isSecant: boolean = !bisects && x > lower && x < upper;
    if (!isSecant) x = midway(lower, upper);
    if (!(x > lower && x < upper)) break;
    const y = f(x);
    if (Math.abs(y) <= tolerance) return x;
    bisects = isSecant && !(Math.abs(y) <= Math.min(Math.abs(atLower), Math.abs(atUpper)) / 2);
    if (y < 0 === atLower < 0) [lower, atLower] = [x, y];
    else [upper, atUpper] = [x, y];
    [before, atBefore, last, atLast] = [last, atLast, x, y];
  }
  return Math.abs(atLower) <= Math.abs(atUpper) ? lower : upper;
}

/** A point with about as many doubles on each side, so that some 64 bisections close any bracket. */
export function midway(lower: number, upper: number): number {
  if (lower < 0) return upper > 0 ? 0 : -midway(Math.abs(upper), -lower);
  if (upper <= 4 * lower && upper < Infinity) return lower + (upper - lower) / 2;
  return Math.sqrt(Math.max(lower, Number.MIN_VALUE)) *
    Math.sqrt(Math.min(upper, Number.MAX_VALUE));
}

/** An index below `length` at which `holds` turns false for the next. It is taken to hold at 0. */
export function lastWhere(length: number, holds: (index: number) => boolean): number {
  let first = 0, last = length - 1;
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (holds(middle)) first = middle;
    else last = middle - 1;
  }
  return first;
}
