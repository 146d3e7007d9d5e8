/**
 * A stretch of the range that oscillates without end toward one bound, in a variable `t` that runs
 * to infinity there: `|x|` if that bound is infinite, and otherwise the reciprocal of the distance.
 * The integrand in `t` is called `g`.
 */
import { octave, powerOfTwo, stepAt } from "../../../numeric/octaves.ts";

/** Points at which the integrand is needed. Those of a lower `rank` are asked first. */
export interface PointRequest {
  readonly x: ArrayLike<number>;
  readonly rank: number;
}

/** A part of the method, which yields requests and is resumed with their values. */
export type Sampling<T> = Generator<PointRequest, T, number[]>;

/** No `t` passes this, so that its square is finite. */
const FARTHEST = 2 ** 500;
/** Nor is a finite end approached to within this many steps between doubles. */
const NEAREST_STEPS = 2 ** 10;
/** The ranks within one octave of `t`. */
const RANKS = 1024;

export class Tail {
  /** The bounds in `x`. An infinite `end` does not lie across 0 from `from`. */
  readonly from: number;
  readonly end: number;
  /** The least and the greatest `t`. */
  readonly first: number;
  readonly last: number;
  /** How many more evaluations are allowed. */
  budget: number = 0;
  private readonly isOutward: boolean;
  private readonly side: number;
  private readonly weight: ((x: number) => number) | undefined;

  constructor(from: number, end: number, weight?: (x: number) => number) {
    this.weight = weight;
    this.from = from;
    this.end = end;
    this.isOutward = !Number.isFinite(end);
    this.side = Math.sign(end - from);
    this.first = this.t(from);
    this.last = this.isOutward ? FARTHEST : Math.min(FARTHEST, 1 / (NEAREST_STEPS * stepAt(end)));
  }

  /** A distance in `t` from `first`, at which to start looking. */
  get unit(): number {
    return this.isOutward ? Math.max(1, this.first / 16) : this.first;
  }

  x(t: number): number {
    return this.isOutward ? this.side * t : this.end - this.side / t;
  }

  t(x: number): number {
    return this.isOutward ? Math.abs(x) : 1 / Math.abs(x - this.end);
  }

  /** About how far apart the doubles of `x` are at `t`, measured in `t`. */
  resolution(t: number): number {
    return Number.EPSILON * Math.abs(this.x(t)) * (this.isOutward ? 1 : t * t);
  }

  /** The place that is `factor` times as far from `first` as `t` is. */
  scaled(t: number, factor: number): number {
    return this.first + (t - this.first) * factor;
  }

  /** The bound after `t`. Its distance from `first` doubles, and once that is large, `t` does. */
  after(t: number): number {
    return t < 2 * this.first ? this.scaled(t, 2) : powerOfTwo(octave(1.75 * t) + 1);
  }

  /** The integrand in `x`, with its weight. */
  *values(x: ArrayLike<number>, rank: number): Sampling<number[]> {
    const f = yield { x, rank }, { weight } = this;
    return weight === undefined ? f : f.map((value, i) => value === 0 ? 0 : value * weight(x[i]));
  }

  /** The integrand in `t`. Tails that are at the same `stage` of the same octave go together. */
  *sample(t: readonly number[], stage = 0): Sampling<number[]> {
    const rank = octave(t[0] - this.first) * RANKS + stage;
    const x = this.end === Infinity ? t : t.map((own) => this.x(own));
    const f = yield* this.values(x, rank);
    return this.isOutward ? f : f.map((value, i) => value / t[i] / t[i]);
  }
}

/** As `Array.from`, which is many times slower. */
export function tabulate(length: number, entry: (i: number) => number): number[] {
  const entries: number[] = [];
  for (let i = 0; i < length; i++) entries.push(entry(i));
  return entries;
}

/** The `i`th of a fixed sequence of numbers in [0, 1) that keeps step with no wave. */
export function scatter(i: number): number {
  const mixed = Math.imul(i + 1, 0x9e3779b1), again = Math.imul(mixed ^ mixed >>> 15, 0x2c1b3c6d);
  return ((again ^ again >>> 13) >>> 0) / 2 ** 32;
}

/** One point in each of `count` cells of that `width`, at a scattered place in it. */
export function scattered(from: number, width: number, count: number): number[] {
  const points: number[] = [];
  for (let i = 0; i < count; i++) points.push(from + width * (i + scatter(i)));
  return points;
}

/** The mean of `|values[i]|` from `first` up to `end`. */
export function meanSize(values: readonly number[], first = 0, end = values.length): number {
  let mean = 0;
  for (let i = first; i < end; i++) mean += Math.abs(values[i]) / (end - first);
  return mean;
}
