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
 * The grid and the sums can be cloned to and from another thread. One that sums many runs of a
 * grid can keep a `BlockSummer`, which is `sumBlocks` with its buffers allocated once.
 */
import {
  type Formula,
  formulaOf,
  notANumber,
  UNFILLED,
  unfilled,
  type Vectorized,
} from "../numeric/integrand.ts";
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
  while (blockSize > 1 && points < FEWEST_BLOCKS * blockSize) blockSize >>= 1;
  return { axes, points, blockSize, blocks: Math.ceil(points / blockSize) };
}

/** A term of a sum. A weight that underflowed to 0 silences even an infinite value. */
export function weigh(weight: number, value: number): number {
  return weight === 0 ? 0 : weight * value;
}

/** The last few dimensions as one rule, so that the work of starting a row is spread thin. */
interface Row {
  /** The first of those dimensions. */
  from: number;
  /** The coordinates of each point in turn. */
  nodes: Float64Array;
  weights: Float64Array;
}

/** A shorter row takes in another dimension, unless it would then outgrow a batch. */
const SHORT_ROW = 16;

function makeRow(axes: readonly Axis[]): Row {
  let from = axes.length - 1, { nodes, weights } = axes[from];
  while (from > 0 && weights.length < SHORT_ROW) {
    const axis = axes[from - 1],
      size = axis.nodes.length * weights.length,
      width = axes.length - from;
    if (size > BATCH_SIZE) break;
    const wideNodes = new Float64Array(size * (width + 1)), wideWeights = new Float64Array(size);
    for (let i = 0, at = 0; i < size; i++) {
      const outer = Math.floor(i / weights.length), inner = i % weights.length;
      wideWeights[i] = axis.weights[outer] * weights[inner];
      wideNodes[at++] = axis.nodes[outer];
      for (let d = 0; d < width; d++) wideNodes[at++] = nodes[inner * width + d];
    }
    nodes = wideNodes;
    weights = wideWeights;
    from--;
  }
  return { from, nodes, weights };
}

/** Sums runs of blocks of one integrand, in memory that depends only on the dimension. */
export class BlockSummer<Params> {
  private readonly f: ProductIntegrand<Params>;
  private readonly grid: Grid;
  readonly params: Params;
  /** A compiled integrand lends its own arrays. */
  private readonly formula: Formula | undefined;
  private readonly row: Row;
  /** The index and node of the current row in each dimension before its own. */
  private readonly indices: number[];
  private readonly corner: Float64Array;
  /** Entry `d` is the product of the current row's weights in the dimensions before `d`. */
  private readonly rowWeights: Float64Array;
  /** What a plain integrand gets. */
  private readonly point: Float64Array;
  /** What a vectorised integrand gets. */
  private readonly columns: Float64Array[];
  private readonly values: Float64Array;
  /** The sum of the current block so far, and what rounding dropped from it. */
  private total = NaN;
  private dropped = NaN;

  constructor(f: ProductIntegrand<Params>, grid: Grid, params: Params) {
    const { axes, points } = grid,
      size = typeof f === "function" ? 0 : Math.min(points, BATCH_SIZE);
    this.f = f;
    this.grid = grid;
    this.params = params;
    this.row = makeRow(axes);
    this.indices = axes.map(() => 0);
    this.corner = new Float64Array(axes.length);
    this.rowWeights = new Float64Array(axes.length).fill(1);
    this.point = new Float64Array(axes.length);
    this.formula = formulaOf(f);
    this.columns = this.formula?.coordinates(axes.length) ?? axes.map(() => new Float64Array(size));
    this.values = this.formula?.y ?? new Float64Array(size);
  }

  /** Two numbers for each block from `first` up to `end`: its sum, and what rounding dropped. */
  sum(first: number, end: number): Float64Array {
    const { blockSize, points } = this.grid;
    const sums = new Float64Array(2 * (end - first)), stop = Math.min(points, end * blockSize);
    for (let start = first * blockSize; start < stop; start += BATCH_SIZE) {
      const count = Math.min(BATCH_SIZE, stop - start) | 0;
      this.sumBatch(start, count, sums, 2 * (start / blockSize - first));
    }
    return sums;
  }

  /** Enters the row that holds the point of this number. */
  private seek(point: number): void {
    const { indices, grid: { axes } } = this;
    for (let d = axes.length - 1; d >= 0; d--) {
      const length = axes[d].nodes.length, rest = Math.floor(point / length);
      indices[d] = (point - rest * length) | 0;
      point = rest;
    }
    this.enterRow(0);
  }

  /** The point `j` of the current row, as a message shows it. */
  private describe(j: number): string {
    const { from, nodes } = this.row, width = this.point.length - from;
    const own = nodes.subarray(j * width, (j + 1) * width);
    return `(${[...this.corner.subarray(0, from), ...own].join(", ")})`;
  }

  /** Brings the row up to date with its indices, which have changed from the dimension `moved` on. */
  private enterRow(moved: number): void {
    const { corner, rowWeights, indices, row, grid: { axes } } = this;
    for (let d = moved; d < row.from; d++) {
      corner[d] = axes[d].nodes[indices[d]];
      rowWeights[d + 1] = rowWeights[d] * axes[d].weights[indices[d]];
    }
  }

  private nextRow(): void {
    const { indices, grid: { axes } } = this;
    let d = this.row.from - 1;
    while (++indices[d] === axes[d].nodes.length) indices[d--] = 0;
    this.enterRow(d);
  }

  /** Writes the sums of the blocks among `count` points from `start` on to `sums`, from `at` on. */
  private sumBatch(start: number, count: number, sums: Float64Array, at: number): void {
    const { f, grid: { blockSize } } = this, rowLength = this.row.weights.length;
    this.seek(start);
    if (typeof f !== "function") this.sampleColumns(f.vectorized, start, count);
    for (let i = 0, j = (start % rowLength) | 0; i < count;) {
      const blockEnd = Math.min(count, i + blockSize);
      this.total = this.dropped = 0;
      while (i < blockEnd) {
        if (j === rowLength) {
          this.nextRow();
          j = 0;
        }
        const run = Math.min(blockEnd - i, rowLength - j);
        if (typeof f === "function") this.addCalls(f, j, j + run);
        else this.addValues(j, j + run, i - j);
        i += run;
        j += run;
      }
      sums[at++] = this.total;
      sums[at++] = Number.isFinite(this.total) ? this.dropped : 0;
    }
  }

  /** Adds the terms of the current row from `first` up to `end`, calling `f` for each. */
  private addCalls(
    f: (x: Float64Array, params: Params) => number,
    first: number,
    end: number,
  ): void {
    const { corner, point, params, row: { from, nodes, weights } } = this;
    const rowWeight = this.rowWeights[from], dimensions = point.length;
    let { total, dropped } = this;
    for (let j = first, node = first * (dimensions - from); j < end; j++) {
      // Every coordinate is written afresh, in case the integrand changed it.
      for (let d = 0; d < from; d++) point[d] = corner[d];
      point[from] = nodes[node++];
      for (let d = from + 1; d < dimensions; d++) point[d] = nodes[node++];
      const value = f(point, params);
      if (typeof value !== "number") throw notANumber(value, this.describe(j));
      const term = weigh(rowWeight * weights[j], value), next = total + term;
      dropped += sumError(total, term, next);
      total = next;
    }
    this.total = total;
    this.dropped = dropped;
  }

  /** The same, where a vectorised integrand has put the value of point `j` at `j + offset`. */
  private addValues(first: number, end: number, offset: number): void {
    const { values, row: { from, weights } } = this;
    const rowWeight = this.rowWeights[from], unwritten = UNFILLED;
    let { total, dropped } = this;
    for (let j = first; j < end; j++) {
      const value = values[j + offset];
      if (value === unwritten) throw unfilled(`out[${j + offset}]`, this.describe(j));
      const term = weigh(rowWeight * weights[j], value), next = total + term;
      dropped += sumError(total, term, next);
      total = next;
    }
    this.total = total;
    this.dropped = dropped;
  }

  /** Fills the values of `count` points from `start` on by one call. */
  private sampleColumns(
    f: (x: Float64Array[], out: Float64Array, params: Params) => void,
    start: number,
    count: number,
  ): void {
    const { formula, grid: { axes } } = this;
    formula?.bind(this, axes.length);
    const cut = (array: Float64Array) => count < array.length ? array.subarray(0, count) : array;
    const columns = this.columns.map(cut);
    for (let d = axes.length - 1, stride = 1; d >= 0; stride *= axes[d--].nodes.length) {
      fillColumn(columns[d], axes[d].nodes, stride, start);
    }
    if (formula) return formula.fill(count);
    const returned: unknown = f(columns, cut(this.values).fill(UNFILLED), this.params);
    if (returned instanceof Promise) {
      throw notANumber(returned, this.describe(start % this.row.weights.length));
    }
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
  const period = Math.min(column.length, stride * nodes.length) | 0,
    steps = Math.floor(start / stride);
  let index = (steps - nodes.length * Math.floor(steps / nodes.length)) | 0;
  const run = Math.min(stride, period) | 0;
  let left = Math.min((steps + 1) * stride - start, period) | 0;
  if (stride === 1 && nodes.length >= LONG_RUN) {
    const head = nodes.subarray(index, index + period);
    column.set(head);
    column.set(nodes.subarray(0, period - head.length), head.length);
  } else if (run < LONG_RUN) {
    for (let i = 0; i < period; i++) {
      column[i] = nodes[index];
      if (--left > 0) continue;
      left = run;
      if (++index === nodes.length) index = 0;
    }
  } else {
    for (let i = 0; i < period; i += left, left = run) {
      column.fill(nodes[index++ % nodes.length], i, i + left);
    }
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
