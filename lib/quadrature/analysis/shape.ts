/** What a segment's samples look like: a spike, a lone bend, a cliff or waves. */
import { samplesAt, TOP_LEVEL } from "./rule.ts";

/** A bend this many times sharper than any but its neighbours is a feature worth searching for. */
const ISOLATED = 5;
/** Steps back that add up to less than this fraction of the whole rise are rounding. */
const WOBBLE = 8 * Number.EPSILON;

const bends = new Float64Array(samplesAt(TOP_LEVEL));

/** A largest sample is a spike if, on each side, one of the next two is this many times smaller. */
export const SPIKE_RATIO = 1000;

/** The index of the tallest spike among `y[0]` to `y[last]`, or -1. Neither end can be one. */
export function tallestSpike(y: Float64Array, last: number): number {
  let tallest = -1, height = 0, before = Math.abs(y[0]), size = Math.abs(y[1]);
  for (let i = 1, after; i < last; i++, before = size, size = after) {
    after = Math.abs(y[i + 1]);
    if (after > size || before > size || size <= height) continue;
    const foot = size / SPIKE_RATIO;
    if (!(before < foot || (i > 1 && Math.abs(y[i - 2]) < foot))) continue;
    if (!(after < foot || (i + 1 < last && Math.abs(y[i + 2]) < foot))) continue;
    tallest = i;
    height = size;
  }
  return tallest;
}

/** The index of a sample where the integrand bends as nowhere else, or -1. */
export function isolatedBend(
  y: Float64Array,
  last: number,
  cubics: Float64Array,
  isLopsided: boolean,
): number {
  let sharpest = 2, sharpness = -1;
  let y0 = y[0], y1 = y[1], y2 = y[2], y3 = y[3];
  for (let i = 2, row = 8, y4; i <= last - 2; i++, row += 4, y0 = y1, y1 = y2, y2 = y3, y3 = y4) {
    y4 = y[i + 2];
    const cubic = cubics[row] * y0 + cubics[row + 1] * y1 + cubics[row + 2] * y3 +
      cubics[row + 3] * y4;
    const bend = bends[i] = Math.abs(y2 - cubic);
    if (bend <= sharpness) continue;
    sharpness = bend;
    sharpest = i;
  }
  bends[last - 1] = 0;
  // Trouble at an edge bends the samples next to it too, but leaves them monotonic.
  if (sharpest === 2 || sharpest === last - 2) {
    if (isLopsided || isMonotonic(y, sharpest - 2, sharpest + 2)) return -1;
  }
  // A feature between two samples bends the next ones out as much, or more.
  let gap = sharpest, most = 0;
  for (let i = Math.max(2, sharpest - 2); i <= Math.min(last - 3, sharpest + 1); i++) {
    const sum = bends[i - 1] + bends[i] + bends[i + 1] + bends[i + 2];
    if (sum < most) continue;
    gap = i;
    most = sum;
  }
  const limit = sharpness / ISOLATED;
  for (let i = 2; i <= last - 2; i++) {
    if (bends[i] > limit && (i < gap - 2 || i > gap + 3)) return -1;
  }
  return bends[gap + 1] > bends[gap] ? gap + 1 : gap;
}

/** Whether the integrand falls off a cliff from the probe `y[probe]`, going `inward`. */
export function isSteep(y: Float64Array, probe: number, inward: number, atZero: boolean): boolean {
  // At 0 a factor of `x` may blind the probe, so there the first node counts as one.
  const foot = Math.abs(y[probe + (atZero ? 2 : 1) * inward]);
  return Math.max(Math.abs(y[probe]), Math.abs(y[probe + inward])) > SPIKE_RATIO * foot;
}

/** How many of `y[1]` to `y[last - 1]` are above both their neighbours, or below both. */
export function turningPoints(y: Float64Array, last: number): number {
  let count = 0;
  for (let i = 1, before = y[1] - y[0], after; i < last; i++, before = after) {
    after = y[i + 1] - y[i];
    count += Number(before * after < 0);
  }
  return count;
}

function isMonotonic(y: Float64Array, first: number, last: number): boolean {
  return variation(y, first, last) <= (1 + WOBBLE) * Math.abs(y[last] - y[first]);
}

/** The sum of the steps from `y[first]` to `y[last]`. */
export function variation(y: Float64Array, first: number, last: number): number {
  let sum = 0;
  for (let i = first; i < last; i++) sum += Math.abs(y[i + 1] - y[i]);
  return sum;
}
