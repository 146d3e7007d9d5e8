/** What each part of a sparse grid adds to the integral, and the error that it stands for. */
import { withRoom } from "../../../numeric/growable.ts";
import { CompensatedSum } from "../../../numeric/sum.ts";
import { levelAt } from "./levels.ts";
import type { Subgrid } from "./subgrid.ts";

/**
 * For each subgrid and integrand: the size of what it adds, and of its surpluses; its error; and the
 * factor by which it and its descendants exceed it, if its children combine as in a product.
 */
const SIZE = 0, SURPLUS = 1, ERROR = 2, GROWTH = 3, WIDTH = 4;

/** A difference within this many roundings of its terms is noise. */
const NOISE = 4 * Number.EPSILON;
/** Surpluses that fall by less than this from one level to the next are those of a rough function. */
const ROUGH_FALL = 3;
/** A rough function's difference is hardly ever so many times smaller than its surpluses say. */
const MOST_CANCELLATION = 1000;
/** The share of its parents' forecast below which a difference is taken to be small by chance. */
const FORECAST_SHARE = 1 / 4;
const MOST_GROWTH = 2 ** 52;

export class Assessor {
  /** For each integrand, the sum of all differences so far, and its rounding error. */
  readonly totals: CompensatedSum[];
  readonly noise: Float64Array;
  private records: Float64Array = new Float64Array(256);
  private length = 0;
  /** Partial sums of a subgrid, and of their sizes. */
  private work: Float64Array = new Float64Array(64);
  private sizes: Float64Array = new Float64Array(64);

  constructor(count: number) {
    this.totals = Array.from({ length: count }, () => new CompensatedSum());
    this.noise = new Float64Array(count);
  }

  /** Takes in a subgrid that has its values. Its parents must have been taken in. */
  assess(grid: Subgrid): void {
    const { totals, noise } = this, { parents } = grid;
    grid.record = this.length;
    this.length += totals.length * WIDTH;
    if (this.length > this.records.length) this.records = withRoom(this.records, this.length);
    if (grid.size > this.work.length) {
      this.work = new Float64Array(grid.size);
      this.sizes = new Float64Array(grid.size);
    }
    const { records } = this;
    for (let j = 0; j < totals.length; j++) {
      const at = grid.record + j * WIDTH;
      gatherSums(grid, j);
      const surplus = this.contract(grid, j), size = Math.abs(this.work[0]), terms = this.sizes[0];
      totals[j].add(this.work[0]);
      const rounding = Number.EPSILON * terms;
      if (rounding > noise[j] / 2 ** 13) noise[j] = hypot(noise[j], rounding);
      records[at + SIZE] = size;
      records[at + SURPLUS] = surplus;
      records[at + GROWTH] = 1;
      const error = this.ownError(grid, j * WIDTH);
      records[at + ERROR] = error <= NOISE * terms ? 0 : error;
      for (let k = 0; k < parents.length && size > NOISE * terms; k++) {
        const parent = parents[k].record + j * WIDTH;
        const growth = records[parent + GROWTH] * (1 + size / records[parent + ERROR]);
        records[parent + GROWTH] = Math.min(MOST_GROWTH, growth);
      }
    }
  }

  error({ record }: Subgrid, j: number): number {
    return this.records[record + j * WIDTH + ERROR];
  }

  /** The error with that of the descendants, which are taken to grow as those of a parent do. */
  fullError({ record, parents }: Subgrid, j: number): number {
    const { records } = this, error = records[record + j * WIDTH + ERROR];
    let growth = records[record + j * WIDTH + GROWTH];
    for (let k = 0; k < parents.length && error > 0; k++) {
      growth = Math.max(growth, records[parents[k].record + j * WIDTH + GROWTH]);
    }
    return growth * error;
  }

  /**
   * Applies the difference between two rules along each axis. That leaves the subgrid's difference in
   * `work[0]` and the size of its terms in `sizes[0]`, and returns the size of its surpluses.
   */
  private contract({ levels, size, sums, start }: Subgrid, j: number): number {
    const { work, sizes } = this, higher: number[] = [];
    for (let i = 0, at = start + j * size; i < size; i++) {
      sizes[i] = Math.abs(work[i] = sums[at + i]);
    }
    // At level 2 the one surplus is the difference, so those axes go first and serve both.
    let length = size;
    for (let k = levels.length - 1, stride = size; k >= 0; k--) {
      stride >>= levels[k] - 1;
      if (levels[k] > 2) higher.push(levels[k]);
      else length = this.sumAlong(2, length, stride);
    }
    const surplus = higher.length > 0 ? surplusSize(work, length, higher) : Math.abs(work[0]);
    for (const level of higher) length = this.sumAlong(level, length, length >> level - 1);
    return surplus;
  }

  /** Sums along the axis of this stride, in place, and returns the new length. */
  private sumAlong(level: number, length: number, stride: number): number {
    const { work, sizes } = this, { difference } = levelAt(level), pairs = difference.length;
    let to = 0;
    for (let base = 0; base < length; base += pairs * stride) {
      for (let i = base, stop = base + stride; i < stop; i++, to++) {
        let sum = 0, size = 0;
        for (let pair = 0, at = i; pair < pairs; pair++, at += stride) {
          sum += difference[pair] * work[at];
          size += Math.abs(difference[pair]) * sizes[at];
        }
        work[to] = sum;
        sizes[to] = size;
      }
    }
    return to;
  }

  /**
   * The size of a subgrid's difference stands for all that lies beyond it. It can be small by chance:
   * by cancellation, where the surpluses show that `f` is rough, or against the forecast that holds
   * for a product of functions of one variable.
   */
  private ownError({ axes, levels, parents, record }: Subgrid, offset: number): number {
    const { records } = this, size = records[record + offset + SIZE];
    const surplus = records[record + offset + SURPLUS];
    let roughness = 0, forecast = Infinity;
    for (let k = 0; k < axes.length; k++) {
      const parent = parents[k].record + offset;
      if (levels[k] > 2 && surplus > 0) {
        roughness = Math.max(roughness, ROUGH_FALL * surplus / records[parent + SURPLUS]);
      }
      if (k === 0) continue;
      const common = records[parents[k].parents[k - 1].record + offset + SIZE];
      const guess = records[parent + SIZE] / common *
        records[parents[k - 1].record + offset + SIZE];
      if (guess < forecast) forecast = guess;
      if (k === axes.length - 1) forecast = Math.min(forecast, records[parent + ERROR]);
    }
    roughness = Math.min(1, roughness);
    return Math.max(
      size,
      Math.min(surplus * roughness * roughness, MOST_CANCELLATION * size),
      forecast < Infinity ? FORECAST_SHARE * forecast : 0,
    );
  }
}

/** `Math.hypot` is slow. */
function hypot(a: number, b: number): number {
  const larger = Math.max(a, b), ratio = Math.min(a, b) / larger;
  return larger * Math.sqrt(1 + ratio * ratio);
}

/**
 * On each axis, the top bit of a sum's index says whether its pair is new. A sum with an old pair is
 * found in the parent on that axis, at the index without this bit.
 */
function gatherSums({ levels, parents, size, values, sums, start }: Subgrid, j: number): void {
  const own = start + j * size;
  let signBits = 0, topBits = 0;
  for (let k = levels.length - 1, run = size >> 1; k >= 0; run >>= levels[k--] - 1) {
    const source = parents[k].sums, first = parents[k].start + j * (size >> 1);
    for (let base = topBits; base < size; base = base + 2 * run | topBits) {
      for (let i = 0, from = first + (base >> 1); i < run; i++) {
        sums[own + base + i] = source[from + i];
      }
    }
    topBits |= run;
    signBits |= run >> levels[k] - 2;
  }
  for (let i = 0; i < size; i++) sums[own + ((i & ~signBits) >> 1 | topBits)] += values[own + i];
}

let halves = [new Float64Array(64), new Float64Array(64)];

/** The difference again, with no cancellation between the new points. The last axis comes first. */
function surplusSize(sums: Float64Array, length: number, levels: readonly number[]): number {
  if (halves[0].length < length) halves = halves.map(() => new Float64Array(length));
  let source = sums, stride = length;
  for (let k = 0; k < levels.length; k++, length >>= 1) {
    const { surplus } = levelAt(levels[k]), pairs = 1 << levels[k] - 1, half = pairs >> 1;
    const target = halves[k & 1];
    stride >>= levels[k] - 1;
    for (let base = 0, to = 0; base < length; base += pairs * stride) {
      for (let row = 0, n = half; n < pairs; n++, row += pairs) {
        for (let i = base, stop = base + stride; i < stop; i++) {
          let sum = surplus[row + n] * source[i + n * stride];
          for (let pair = 0; pair < half; pair++) {
            sum += surplus[row + pair] * source[i + pair * stride];
          }
          target[to++] = sum;
        }
      }
    }
    source = target;
  }
  let total = 0;
  for (let i = 0; i < length; i++) total += Math.abs(source[i]);
  return total;
}
