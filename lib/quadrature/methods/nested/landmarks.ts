/** What one line's samples tell its neighbours. */
import { withRoom } from "../../../numeric/growable.ts";

/**
 * A bend is a jump or a kink if its second difference is so many times the range of the values, and
 * so many times that a few samples away on one side.
 */
const SHARP = 200, ISOLATED = 100, AWAY = 3;
/** More breaks than this are oscillation or noise. */
const MOST_BREAKS = 16;
/** A bend must stand this far above the error of the values. */
const ABOVE_NOISE = 16;
/** A sample is sorted by its place, to 2⁻³⁷, and then by its index, as one number. */
const PLACES = 2 ** 37, INDICES = 2 ** 16;

let room: Float64Array = new Float64Array(0);

/**
 * The jumps and kinks among samples of the unit interval, ascending. Integrand `j` at `t[i]` is
 * `y[i * count + j]`, and is right to within `noise` and rounding. One that varies by less than
 * `tolerance` has none.
 */
export function breaksIn(
  t: readonly number[],
  y: readonly number[],
  count: number,
  noise: number,
  tolerance: number,
): number[] {
  room = withRoom(room, 2 * t.length);
  const order = room.subarray(0, t.length),
    bends = room.subarray(t.length),
    sharp = new Set<number>();
  for (let i = 0; i < t.length; i++) order[i] = Math.floor(t[i] * PLACES) * INDICES + i;
  order.sort();
  let length = 0;
  for (let n = 0, last = -1; n < t.length; n++) {
    const place = Math.floor(order[n] / INDICES);
    if (place > last) order[length++] = order[n] - (last = place) * INDICES;
  }
  for (let j = 0; j < count; j++) {
    let least = Infinity, greatest = -Infinity;
    for (let at = j; at < y.length; at += count) {
      if (y[at] < least) least = y[at];
      if (y[at] > greatest) greatest = y[at];
    }
    if (greatest - least < tolerance) continue;
    const floor = ABOVE_NOISE * (noise + Number.EPSILON * Math.max(greatest, -least));
    bends[0] = bends[length - 1] = 0;
    for (let n = 1; n + 1 < length; n++) {
      const before = order[n - 1] | 0, i = order[n] | 0, after = order[n + 1] | 0;
      const left = t[i] - t[before], right = t[after] - t[i], middle = y[i * count + j];
      const turn = Math.abs(
        (y[after * count + j] - middle) / right - (middle - y[before * count + j]) / left,
      );
      // One that may be noise is marked by its sign.
      bends[n] = (turn * Math.min(left, right) > floor ? turn : -turn) / (left + right);
    }
    const around = (n: number): number => Math.max(Math.abs(bends[n]), Math.abs(bends[n + 1]));
    for (let n = AWAY + 1; n + AWAY + 1 < length; n++) {
      if (!(bends[n] > SHARP * (greatest - least))) continue;
      if (bends[n] > ISOLATED * Math.min(around(n - AWAY - 1), around(n + AWAY))) sharp.add(n);
    }
  }
  const firsts = [...sharp].filter((n) => !sharp.has(n - 1)).sort((m, n) => m - n);
  return firsts.length > MOST_BREAKS ? [] : firsts.map((n) => t[order[n]]);
}

/** Between each two breaks, a point that a neighbouring line should look at. */
export function landmarksBetween(breaks: readonly number[]): number[] {
  return breaks.slice(1).map((to, i) => (breaks[i] + to) / 2);
}
