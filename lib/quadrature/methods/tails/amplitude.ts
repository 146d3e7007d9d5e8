/** What the size of a tail's samples shows, as far out as they can be computed. */
import type { Station } from "./station.ts";
import { meanSize, type Sampling, scattered, type Tail } from "./tail.ts";

export type Cell = readonly [from: number, to: number];

/** The mean of `|g|` in each of some cells, from `count` samples each. */
export function* amplitudes(tail: Tail, cells: readonly Cell[], count: number): Sampling<number[]> {
  if (cells.length === 0) return [];
  const t: number[] = [];
  for (const [from, to] of cells) t.push(...scattered(from, (to - from) / count, count));
  const g = yield* tail.sample(t);
  return cells.map((_, i) => meanSize(g, i * count, (i + 1) * count));
}

/** The octaves that are searched for mass after a tail has died away, and the samples in each. */
const QUIET_OCTAVES = 48, QUIET_SAMPLES = 8;

/** The farthest `t` past `from` with more than a `negligible` mass in its octave, or 0. */
export function* findMass(tail: Tail, from: number, negligible: number): Sampling<number> {
  const cells: Cell[] = [];
  for (let t = from; cells.length < QUIET_OCTAVES && t < tail.last;) {
    cells.push([t, t = tail.after(t)]);
  }
  const sizes = yield* amplitudes(tail, cells, QUIET_SAMPLES);
  return cells.findLast(([from, to], i) => sizes[i] * (to - from) > negligible)?.[1] ?? 0;
}

/** The octaves in which the far trend is sampled: each is this fraction as many octaves out. */
const FAR_CELLS = 14, FAR_RATIO = 0.7, FAR_SAMPLES = 16;
/** The trend is taken over this many of them, which is the last three quarters of the way. */
const FAR_SPAN = 4;
/** The samples at both its ends, enough for a wave that is all narrow crests. */
const TREND_SAMPLES = 384;
/** No power of `x` up to the 16th overflows before this, so an earlier 0 is a true one. */
const NEAREST_OVERFLOW = 2 ** 64;
/** A frequency's exponent is known to within this, and must show in each of so many stretches. */
const EXPONENT_ERROR = 0.02, STRETCHES = 4;

/** The factors by which two areas change on the way to the last `t` at which `g` can be computed. */
export interface Trend {
  /** Under a half period. The integral exists only if this goes to 0. */
  readonly period: number;
  /** Under `|g|` over an octave. If this goes to 0 as a power does, the integral exists. */
  readonly octave: number;
  /** If `g` comes to be 0, its amplitude at the last station: it may be cut off after that. */
  readonly cutOff: number;
}

/** The least power of `t` that the frequency may go as; 0 unless it moves one way throughout. */
function exponentOf(stations: readonly Station[]): number {
  const waves = stations.filter(({ frequency }) => frequency < Infinity), last = waves.length - 1;
  const stride = Math.max(1, Math.floor(last / (2 * STRETCHES))), exponents: number[] = [];
  for (let i = last; i >= stride && exponents.length < STRETCHES; i -= stride) {
    const [near, far] = [waves[i - stride], waves[i]];
    const gain = (far.frequency || 1 / far.t) / (near.frequency || 1 / near.t);
    exponents.push(Math.log(gain) / Math.log(far.t / near.t));
  }
  const moves = (sign: number): boolean =>
    exponents.every((own) => sign * own > 2 * EXPONENT_ERROR);
  return exponents.length > 0 && (moves(1) || moves(-1))
    ? Math.min(...exponents) - EXPONENT_ERROR
    : 0;
}

export function* farTrend(tail: Tail, stations: readonly Station[]): Sampling<Trend> {
  const onset = stations[0].t, reach = (tail.last - tail.first) / (onset - tail.first);
  const octaveTo = (t: number): Cell => [tail.scaled(t, 1 / 2), t];
  const cells = Array.from(
    { length: FAR_CELLS },
    (_, i) => octaveTo(tail.scaled(onset, reach ** FAR_RATIO ** i)),
  );
  const sizes = yield* amplitudes(tail, cells, FAR_SAMPLES);
  const far = sizes.findIndex((size, i) =>
    size < Infinity && (size > 0 || cells[i][0] < NEAREST_OVERFLOW * Math.max(1, onset))
  );
  if (far < 0) return { period: NaN, octave: NaN, cutOff: 0 };
  const near = Math.min(FAR_CELLS - 1, far + FAR_SPAN), isGone = sizes[far] === 0;
  const pair = [cells[far], isGone ? octaveTo(stations.at(-1)!.t) : cells[near]];
  const [farSize, nearSize] = yield* amplitudes(tail, pair, TREND_SAMPLES);
  if (isGone) return { period: 0, octave: 0, cutOff: nearSize };
  const gain = Math.log(farSize) - Math.log(nearSize), span = Math.log(pair[0][0] / pair[1][0]);
  const period = Math.exp(gain - exponentOf(stations) * span);
  return { period, octave: Math.exp(gain + span), cutOff: 0 };
}
