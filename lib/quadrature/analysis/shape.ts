/** Where in a segment's samples something stands out: a tower, a lone bend or a cliff. */
import { panelRule } from "./rule.ts";
import { SAMPLES } from "./segment.ts";

const LAST = SAMPLES - 1;
/** A bend this many times sharper than any but its neighbours is a feature worth searching for. */
const ISOLATED = 5;
/** Steps back that add up to less than this fraction of the whole rise are rounding. */
const ROUNDING = 8 * Number.EPSILON;

const bends = new Float64Array(SAMPLES);

/** A largest sample is a tower if, on each side, one of the next two is this many times smaller. */
export const TOWERING = 1000;

/** The index of the tallest tower among `y[first]` to `y[last]`, or -1. Neither end can be one. */
export function tallestTower(y: Float64Array, first: number, last: number): number {
  let tallest = -1, height = 0;
  for (let i = first + 1; i < last; i++) {
    const size = Math.abs(y[i]);
    if (size <= height) continue;
    const before = Math.abs(y[i - 1]), after = Math.abs(y[i + 1]), foot = size / TOWERING;
    if (before > size || after > size) continue;
    if (!(before < foot || (i - 1 > first && Math.abs(y[i - 2]) < foot))) continue;
    if (!(after < foot || (i + 1 < last && Math.abs(y[i + 2]) < foot))) continue;
    tallest = i;
    height = size;
  }
  return tallest;
}

/** The index of a sample where the integrand bends as nowhere else, or -1. */
export function isolatedBend(y: Float64Array, start: number, isLopsided: boolean): number {
  const { cubics } = panelRule();
  let sharpest = 2;
  for (let i = 2, k = start + 2, row = 8; i <= LAST - 2; i++, k++, row += 4) {
    const cubic = cubics[row] * y[k - 2] + cubics[row + 1] * y[k - 1] +
      cubics[row + 2] * y[k + 1] + cubics[row + 3] * y[k + 2];
    bends[i] = Math.abs(y[k] - cubic);
    if (bends[i] > bends[sharpest]) sharpest = i;
  }
  // Trouble at an edge bends the samples next to it too, but leaves them monotonic.
  if (sharpest === 2 || sharpest === LAST - 2) {
    if (isLopsided || isMonotonic(y, start + sharpest - 2, start + sharpest + 2)) return -1;
  }
  // A feature between two samples bends the next ones out as much, or more.
  let gap = sharpest, most = 0;
  for (let i = Math.max(2, sharpest - 2); i <= Math.min(LAST - 3, sharpest + 1); i++) {
    const sum = bends[i - 1] + bends[i] + bends[i + 1] + bends[i + 2];
    if (sum < most) continue;
    gap = i;
    most = sum;
  }
  const limit = bends[sharpest] / ISOLATED;
  for (let i = 2; i <= LAST - 2; i++) {
    if (bends[i] > limit && (i < gap - 2 || i > gap + 3)) return -1;
  }
  return start + (bends[gap + 1] > bends[gap] ? gap + 1 : gap);
}

/** Whether the integrand falls off a cliff from the probe `y[probe]`, going `inward` from `edge`. */
export function isSteep(y: Float64Array, probe: number, inward: number, edge: number): boolean {
  // At 0 a factor of `x` may blind the probe, so there the first node counts as one.
  const foot = Math.abs(y[probe + (edge === 0 ? 2 : 1) * inward]);
  return Math.max(Math.abs(y[probe]), Math.abs(y[probe + inward])) > TOWERING * foot;
}

function isMonotonic(y: Float64Array, first: number, last: number): boolean {
  return variation(y, first, last) <= (1 + ROUNDING) * Math.abs(y[last] - y[first]);
}

/** The sum of the steps from `y[first]` to `y[last]`. */
export function variation(y: Float64Array, first: number, last: number): number {
  let sum = 0;
  for (let i = first; i < last; i++) sum += Math.abs(y[i + 1] - y[i]);
  return sum;
}
