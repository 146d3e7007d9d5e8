/**
 * The integral of a tail under one window.
 *
 * The window vanishes smoothly, so the trapezoid rule is exact but for waves whose frequency is near
 * a multiple of the grid's. It need not resolve a wave, only miss it, and grids of unrelated steps
 * that agree show that it has. So a shell of a billion periods costs no more than one of ten. A jump
 * or a kink has every frequency, so then no grids agree, and the default method must do the work.
 */
import { CompensatedSum } from "../../../numeric/sum.ts";
import { Settings } from "../../engine/settings.ts";
import type { Subdivision } from "../../engine/subdivision.ts";
import type { TailEstimate } from "../../engine/tail_job.ts";
import type { Shell } from "./series.ts";
import { measure } from "./station.ts";
import { meanSize, type Sampling, scatter, scattered, type Tail } from "./tail.ts";
import { type ShellWindow, windowAt } from "./window.ts";

/** A sum by the trapezoid rule, on cells of that `width`. */
export interface TrapezoidSum extends Shell {
  readonly width: number;
  /** How many cells there are. */
  readonly size: number;
  /** If no grids agreed, how far apart they are. */
  readonly spread?: number;
}

/** The cells across a window's step on the coarsest grid, and the growth from one grid to the next. */
const LEAST_CELLS = 53.1, GROWTH = 1.2345678;
/** `minEvaluations` is spread over about this many factors of `e`. */
const SCALES = 20;
/** Of this many grids, one misses all the waves of a smooth integrand, unless they are many. */
const LEAST_GRIDS = 4;
/** Then grids are refined to this many samples in a period and this many cells, which resolves it. */
const MOST_PER_PERIOD = 4, AMPLE_CELLS = 256;
/** After this many attempts they are skipped in lengthening strides, up to this many from the first. */
const CLOSE_ATTEMPTS = 5, MOST_GRIDS = 18;
/** A shell starts this many grids coarser than the one that the last shell needed. */
const SLACK = 3;
/** Two sums that agree to this many times their distance from what was expected are right. */
const NO_ACCIDENT = 2 ** 24;
/** The pairs of neighbouring doubles that measure the noise of the samples. */
const PAIRS = 8;
/** The errors of a sum, in standard deviations of its noise and as a fraction of `∫|g|`. */
const DEVIATIONS = 3, LEAST_ERROR = 4 * Number.EPSILON;

/** The noise of the samples, as a fraction of their size. Most of it is the rounding of the phase. */
function* measureNoise(tail: Tail, [start, peak, end]: ShellWindow): Sampling<number> {
  const t = scattered((start + peak) / 2, (end - start) / (2 * PAIRS), PAIRS);
  const g = yield* tail.sample([...t, ...t.map((own) => own + tail.resolution(own))], 1);
  return Math.min(1, meanSize(t.map((_, i) => g[i + PAIRS] - g[i])) / meanSize(g)) || 0;
}

/** The trapezoid rule on one of a fixed list of grids. `noise` is relative to the samples. */
function* trapezoid(
  tail: Tail,
  window: ShellWindow,
  grid: number,
  noise: number,
): Sampling<TrapezoidSum> {
  const [start, peak, end] = window, offset = scatter(grid);
  const width = Math.min(peak - start, end - peak) / (LEAST_CELLS * GROWTH ** grid);
  const t: number[] = [];
  for (let i = 0, own; (own = start + width * (i + offset)) < end; i++) t.push(own);
  const g = yield* tail.sample(t, 2 + grid), sum = new CompensatedSum();
  let magnitude = 0, largest = 0;
  for (let i = 0; i < t.length; i++) {
    const term = width * g[i] * windowAt(t[i], window);
    sum.add(term);
    magnitude += Math.abs(term);
    largest = Math.max(largest, Math.abs(term));
  }
  const error = DEVIATIONS * noise * Math.sqrt(largest) * Math.sqrt(magnitude) +
    LEAST_ERROR * magnitude;
  return { value: sum.value, error, magnitude, width, size: t.length, isNoise: true };
}

/** Integrates shells by the trapezoid rule, and remembers how fine a grid the last one needed. */
export class Grids {
  private readonly tail: Tail;
  private readonly coarsest: number;
  private first: number;

  constructor(tail: Tail, minEvaluations: number) {
    this.tail = tail;
    const cells = Math.max(LEAST_CELLS, minEvaluations / SCALES);
    this.first = this.coarsest = Math.ceil(Math.log(cells / LEAST_CELLS) / Math.log(GROWTH));
  }

  /** Says that the next shell has this many times the periods, and that grids must resolve them. */
  expect(growth: number): void {
    this.first += SLACK - 1 + Math.floor(Math.log(growth) / Math.log(GROWTH));
  }

  /** One grid is enough if it gives what is `expected`. A `negligible` spread is agreement. */
  *integrate(
    window: ShellWindow,
    frequency: number,
    expected: number,
    negligible: number,
  ): Sampling<TrapezoidSum> {
    const { tail, first } = this, values: number[] = [];
    const blur = frequency * tail.resolution(window[1]) / 4;
    const noise = Math.max(blur, yield* measureNoise(tail, window));
    const gridOf = (attempt: number): number =>
      first + attempt + (Math.max(0, attempt - CLOSE_ATTEMPTS) ** 2 >> 2);
    for (let attempt = 0, finest: number | undefined;; attempt++) {
      const sum = yield* trapezoid(tail, window, gridOf(attempt), noise), { value, error } = sum;
      if (!(sum.magnitude < Infinity)) return { ...sum, spread: Infinity };
      values.push(value);
      const gaps = values.map((other) => Math.abs(value - other)),
        surprise = Math.abs(value - expected);
      // Two grids that both just touch a wave may agree by chance on a small surprise.
      const needed = surprise <= error ? 1 : surprise < NO_ACCIDENT * error ? 3 : 2;
      if (gaps.filter((gap) => gap <= error).length >= needed) {
        this.first = Math.max(this.coarsest, gridOf(gaps.findIndex((gap) => gap <= error)) - SLACK);
        return sum;
      }
      if (values.length < LEAST_GRIDS) continue;
      const spread = 2 * Math.max(...gaps.slice(-LEAST_GRIDS));
      if (spread < negligible) return { ...sum, error: spread, isNoise: false };
      finest ??= yield* this.finestWidth(window, frequency);
      if (sum.width < finest || gridOf(attempt) >= first + MOST_GRIDS) return { ...sum, spread };
    }
  }

  private *finestWidth([start, peak, end]: ShellWindow, frequency: number): Sampling<number> {
    const highest = Math.max(frequency, (yield* measure(this.tail, end, frequency)).frequency);
    return Math.min((peak - start) / AMPLE_CELLS, 2 * Math.PI / highest / MOST_PER_PERIOD);
  }
}

/** Runs a `machine` of the default method in `x`, and passes on what it asks as lone points. */
export function* subdivide(
  machine: Subdivision,
  tail: Tail,
  window: ShellWindow,
  goal: Pick<Settings, "relTol" | "absTol" | "minEvaluations">,
): Sampling<TailEstimate> {
  const [start, peak, end] = window.map((t) => t > tail.first ? tail.x(t) : tail.from);
  const { relTol, absTol, minEvaluations } = goal;
  // A long head is looked at on every scale from 1 up, as the infinite range would have been.
  const points = [peak], hasScales = window[0] === -Infinity && !Number.isFinite(tail.end);
  for (let t = tail.unit; hasScales && tail.first + t < window[1]; t *= 4) {
    points.push(tail.x(tail.first + t));
  }
  const settings = new Settings(1, start, end, { relTol, minEvaluations, points });
  // As an option, it would refuse an error at the level of round-off.
  settings.absTol = absTol;
  machine.start(settings);
  const { batch } = machine;
  while (machine.advance(tail.budget)) {
    const x = new Float64Array(batch.length * batch.kernel.size);
    batch.kernel.place(batch, 0, batch.length, x);
    const y = new Float64Array(yield* tail.values(x, -Infinity));
    for (let i = 0; i < x.length; i++) y[i] *= windowAt(tail.t(x[i]), window);
    batch.kernel.reduce(batch, 0, batch.length, 0, x, y);
  }
  const { value, error, status } = machine.outcomes[0];
  return { value, error, magnitude: machine.partition.leaves[0].magnitude, status: status! };
}
