/**
 * The points of a product of rules, cut into numbered blocks that can be summed anywhere.
 *
 * Points are numbered with the last dimension running fastest, and a block is a run of `blockSize`
 * of them. The cut depends on the grid alone, and a block's sum on nothing but its own terms, so
 * the total has the same bits however the blocks are shared out:
 *
 *     const plan = planProduct(rules, options);                  // product.ts; checks everything
 *     const total = new ProductTotal(plan);                      // product.ts
 *     total.add(sumBlocks(f, plan.grid, plan.params, first, end)); // for each run, in order
 *     total.value;
 *
 * The grid and the sums can be cloned to and from another thread.
 */
import { notANumber, UNFILLED, unfilled, type Vectorized } from "../numeric/integrand.ts";
import { sumError } from "../numeric/sum.ts";

/**
 * A function of several variables. The plain form gets one point. The {@linkcode vectorized} form
 * gets an array for each dimension, and writes the value at `x[0][i], x[1][i], ...` to `out[i]`.
 * The arrays are lent for the call only.
 *
 * @example
 * ```ts
 * import { gaussLegendre, integrateProduct, type ProductIntegrand } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const squaredRadius: ProductIntegrand = (x) => x[0] ** 2 + x[1] ** 2;
 * const side = gaussLegendre(2);
 * assertAlmostEquals(integrateProduct(squaredRadius, [side, side]), 8 / 3, 1e-15);
 * ```
 */
export type ProductIntegrand<Params = undefined> =
  | ((x: Float64Array, params: Params) => number)
  | Vectorized<(x: Float64Array[], out: Float64Array, params: Params) => void>;

/** The rule of one dimension. */
export interface Axis {
  nodes: Float64Array;
  weights: Float64Array;
}

export interface Grid {
  axes: Axis[];
  points: number;
  /** The points in every block but the last. It divides {@linkcode BATCH_SIZE}. */
  blockSize: number;
  blocks: number;
}

/** Points for one call of a vectorised integrand: enough to hide the call, few enough to cache. */
export const BATCH_SIZE = 1024;
/** A small grid has small blocks, so that a costly integrand can still be shared out. */
const FEWEST_BLOCKS = 256;

export function makeGrid(axes: Axis[]): Grid {
  const points = axes.reduce((product, axis) => product * axis.nodes.length, 1);
  let blockSize = BATCH_SIZE;
  while (blockSize > 1 && points < FEWEST_BLOCKS * blockSize) blockSize /= 2;
  return { axes, points, blockSize, blocks: Math.ceil(points / blockSize) };
}

/**
 * Writes the sum of `weights[i] * values[i]` from `from` up to `to` at `sums[at]`, and what rounding
 * dropped from it after that. A weight that underflowed to 0 silences even an infinite value.
 */
export function sumTerms(
  weights: Float64Array,
  values: Float64Array,
  from: number,
  to: number,
  sums: Float64Array | number[],
  at: number,
): void {
  let sum = 0, dropped = 0;
  for (let i = from; i < to; i++) {
    if (weights[i] === 0) continue;
    const term = weights[i] * values[i], next = sum + term;
    dropped += sumError(sum, term, next);
    sum = next;
  }
  sums[at] = sum;
  sums[at + 1] = Number.isFinite(sum) ? dropped : 0;
}

/** Throws unless a vectorised integrand, which `returned` this, has written to all of `out`. */
export function checkWritten(
  returned: unknown,
  out: Float64Array,
  pointAt: (i: number) => number | string,
): void {
  if (returned instanceof Promise) throw notANumber(returned, pointAt(0));
  const skipped = out.indexOf(UNFILLED);
  if (skipped >= 0) throw unfilled(`out[${skipped}]`, pointAt(skipped));
}

/** Sums runs of blocks of one integrand, in memory that depends only on the dimension. */
export class BlockSummer<Params> {
  private readonly f: ProductIntegrand<Params>;
  private readonly grid: Grid;
  private readonly params: Params;
  /** The weights and values of a batch. */
  private readonly weights: Float64Array;
  private readonly values: Float64Array;
  /** For the current row, along the last dimension: its index and node in each other one. */
  private readonly indices: number[];
  private readonly corner: number[];
  /** Entry `d` is the product of the row's weights in the dimensions before `d`. */
  private readonly rowWeights: number[];
  /** What the integrand gets: one point, or a column for each dimension. */
  private readonly lent: Float64Array[];

  constructor(f: ProductIntegrand<Params>, grid: Grid, params: Params) {
    const { axes, points } = grid, size = Math.min(points, BATCH_SIZE);
    this.f = f;
    this.grid = grid;
    this.params = params;
    this.weights = new Float64Array(size);
    this.values = new Float64Array(size);
    this.indices = axes.map(() => 0);
    this.corner = axes.map(() => NaN);
    this.rowWeights = axes.map((_, d) => d === 0 ? 1 : NaN);
    this.lent = typeof f === "function"
      ? [new Float64Array(axes.length)]
      : axes.map(() => new Float64Array(size));
  }

  /** Two numbers for each block from `first` up to `end`: its sum, and what rounding dropped. */
  sum(first: number, end: number): Float64Array {
    const { f, weights, values, grid: { blockSize, points } } = this;
    const sums = new Float64Array(2 * (end - first)), stop = Math.min(points, end * blockSize);
    for (let start = first * blockSize, at = 0; start < stop; start += BATCH_SIZE) {
      const count = Math.min(BATCH_SIZE, stop - start);
      this.walkRows(start, count, typeof f === "function" ? f : undefined);
      if (typeof f !== "function") this.sampleColumns(f.vectorized, start, count);
      for (let from = 0; from < count; from += blockSize, at += 2) {
        sumTerms(weights, values, from, Math.min(count, from + blockSize), sums, at);
      }
    }
    return sums;
  }

  /** The index of a point in each dimension. */
  private findIndices(point: number, indices: number[]): number[] {
    const axes = this.grid.axes;
    for (let d = axes.length - 1; d >= 0; d--) {
      const length = axes[d].nodes.length, rest = Math.floor(point / length);
      indices[d] = (point - rest * length) | 0;
      point = rest;
    }
    return indices;
  }

  private describe(point: number): string {
    const indices = this.findIndices(point, this.indices.slice());
    return `(${this.grid.axes.map((axis, d) => axis.nodes[indices[d]]).join(", ")})`;
  }

  /** Fills the weights of `count` points from `start` on, and their values if `f` is given. */
  private walkRows(
    start: number,
    count: number,
    f?: (x: Float64Array, params: Params) => number,
  ): void {
    const { weights, values, corner, rowWeights, params, grid: { axes }, lent: [x] } = this;
    const last = axes.length - 1, { nodes: lastNodes, weights: lastWeights } = axes[last];
    const indices = this.findIndices(start, this.indices);
    for (let i = 0, j = indices[last], moved = 0;; j = 0) {
      for (let d = moved; d < last; d++) {
        corner[d] = axes[d].nodes[indices[d]];
        rowWeights[d + 1] = rowWeights[d] * axes[d].weights[indices[d]];
      }
      const rowWeight = rowWeights[last], rowEnd = Math.min(count, i + lastNodes.length - j);
      if (f === undefined) {
        for (; i < rowEnd; i++, j++) weights[i] = rowWeight * lastWeights[j];
      } else {
        for (; i < rowEnd; i++, j++) {
          // Every coordinate is written afresh, in case f changed it.
          for (let d = 0; d < last; d++) x[d] = corner[d];
          x[last] = lastNodes[j];
          const value = f(x, params);
          if (typeof value !== "number") throw notANumber(value, this.describe(start + i));
          values[i] = value;
          weights[i] = rowWeight * lastWeights[j];
        }
      }
      if (i === count) return;
      for (moved = last - 1; ++indices[moved] === axes[moved].nodes.length; moved--) {
        indices[moved] = 0;
      }
    }
  }

  /** Fills the values of `count` points from `start` on by one call. */
  private sampleColumns(
    f: (x: Float64Array[], out: Float64Array, params: Params) => void,
    start: number,
    count: number,
  ): void {
    const { axes } = this.grid;
    const cut = (array: Float64Array) => count < array.length ? array.subarray(0, count) : array;
    const columns = this.lent.map(cut), out = cut(this.values).fill(UNFILLED);
    for (let d = axes.length - 1, stride = 1; d >= 0; stride *= axes[d--].nodes.length) {
      fillColumn(columns[d], axes[d].nodes, stride, start);
    }
    checkWritten(f(columns, out, this.params), out, (i) => this.describe(start + i));
  }
}

/** From this length on, a built-in fill or copy beats a loop. */
const LONG_RUN = 32;

/** One coordinate of the points from `start` on, which moves to its next node every `stride`. */
function fillColumn(
  column: Float64Array,
  nodes: Float64Array,
  stride: number,
  start: number,
): void {
  const period = Math.min(column.length, stride * nodes.length), steps = Math.floor(start / stride);
  let index = (steps - nodes.length * Math.floor(steps / nodes.length)) | 0;
  const run = Math.min(stride, period) | 0;
  let end = Math.min((steps + 1) * stride - start, period) | 0;
  for (let i = 0; i < period; end = Math.min(end + run, period)) {
    const node = nodes[index];
    if (run < LONG_RUN) { while (i < end) column[i++] = node; }
    else column.fill(node, i, i = end);
    if (++index === nodes.length) index = 0;
  }
  for (let filled = period; filled < column.length; filled *= 2) {
    column.copyWithin(filled, 0, filled);
  }
}

/** {@linkcode BlockSummer.sum}, for one run. */
export function sumBlocks<Params>(
  f: ProductIntegrand<Params>,
  grid: Grid,
  params: Params,
  first: number,
  end: number,
): Float64Array {
  return new BlockSummer(f, grid, params).sum(first, end);
}
