/**
 * What a method asks of a driver.
 *
 * A method never calls the integrand. It fills a batch with items, each a segment or a lone point,
 * and names the kernel that says where an item is sampled and boils the samples down to an
 * estimate. Kernels are pure, so any thread may answer any items and give the same bits.
 */
import { withRoom } from "../../numeric/growable.ts";

/** Enough to build a kernel again on another thread: see `kernelFrom`. */
export type KernelSpec = readonly [name: string, ...parameters: number[]];

export interface Kernel {
  readonly spec: KernelSpec;
  /** How many points an item is sampled at. */
  readonly size: number;
  /** How many numbers describe an item. */
  readonly itemWidth: number;
  /** How many numbers an estimate has. */
  readonly estimateWidth: number;
  /** Writes the points of the items from `first` up to `end` to `x`, from its start. */
  place(batch: Batch, first: number, end: number, x: Float64Array): void;
  /** Writes the integrand's estimates for those items, from its values `y`. May overwrite `y`. */
  reduce(
    batch: Batch,
    first: number,
    end: number,
    integrand: number,
    x: Float64Array,
    y: Float64Array,
  ): void;
}

/** The kernel of lone points: an item is an `x`, and its estimate is the integrand's value. */
export const POINTS: Kernel = {
  spec: ["points"],
  size: 1,
  itemWidth: 1,
  estimateWidth: 1,
  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    for (let item = first; item < end; item++) x[item - first] = items[item];
  },
  reduce(batch: Batch, first: number, end: number, integrand: number, _x, y): void {
    const { estimates, count } = batch;
    for (let item = first; item < end; item++) {
      estimates[item * count + integrand] = y[item - first];
    }
  },
};

/** The first numbers of any kernel's estimate, which are all 0 only if its samples are. */
const TELLING_FIELDS = 3;

export class Batch {
  kernel: Kernel = POINTS;
  /** How many integrands there are. */
  count: number = 1;
  /** How many items there are. */
  length: number = 0;
  /** Item `i` starts at `i * kernel.itemWidth`. */
  items: Float64Array = new Float64Array(8);
  /** At `i * count + j`: 1 if integrand `j` must be sampled on item `i`. */
  needed: Uint8Array = new Uint8Array(8);
  /** That answer starts at `(i * count + j) * kernel.estimateWidth`. */
  estimates: Float64Array = new Float64Array(8);
  /**
   * Neighbouring items with one id form a set of points, which needs the same integrands
   * throughout. An id always stands for the same points.
   */
  ids: Int32Array = new Int32Array(8);
  /** The answer that stands for an integrand of 0. */
  blank: number = 0;
  /** The first failure of an integral inside the integrand, whose sample was taken as infinite. */
  innerFailure: Error | undefined = undefined;

  /** Empties the batch. */
  open(kernel: Kernel, count: number): void {
    this.kernel = kernel;
    this.count = count;
    this.length = 0;
  }

  /** Appends an item that no integrand needs yet, and returns its index. The caller describes it. */
  add(id: number): number {
    const item = this.length++, { count } = this;
    this.reserve(item + 1);
    this.ids[item] = id;
    const { needed } = this;
    for (let j = 0; j < count; j++) needed[item * count + j] = 0;
    return item;
  }

  /** Appends a lone point that `integrand` needs, and returns its index. */
  addPoint(id: number, x: number, integrand: number): number {
    const item = this.add(id);
    this.items[item] = x;
    this.needed[item * this.count + integrand] = 1;
    return item;
  }

  /** Appends lone points that `integrand` needs, for the caller to place, and returns the first. */
  addPoints(id: number, length: number, integrand: number): number {
    const first = this.length, end = this.length += length, { count } = this;
    this.reserve(end);
    const { ids, needed } = this;
    if (count > 1) needed.fill(0, first * count, end * count);
    for (let item = first; item < end; item++) {
      ids[item] = id;
      needed[item * count + integrand] = 1;
    }
    return first;
  }

  /** Makes room for `length` items. */
  reserve(length: number): void {
    const { kernel } = this, answers = length * this.count;
    const fits = length <= this.ids.length && length * kernel.itemWidth <= this.items.length &&
      answers <= this.needed.length && answers * kernel.estimateWidth <= this.estimates.length;
    if (!fits) this.grow(length);
  }

  private grow(length: number): void {
    const { count, kernel: { itemWidth, estimateWidth } } = this;
    this.items = withRoom(this.items, length * itemWidth);
    this.needed = withRoom(this.needed, length * count);
    this.estimates = withRoom(this.estimates, length * count * estimateWidth);
    this.ids = withRoom(this.ids, length);
  }

  /** Becomes a view of `other`, so that an answer to this batch is one to that. Add nothing to it. */
  standFor(other: Batch): void {
    this.kernel = other.kernel;
    this.count = other.count;
    this.length = other.length;
    this.items = other.items;
    this.needed = other.needed;
    this.estimates = other.estimates;
    this.ids = other.ids;
  }

  /** Whether the answers show a sample other than 0, by a value, an error or a magnitude. */
  showsMass(): boolean {
    const { estimates, needed, kernel: { estimateWidth } } = this;
    for (let i = 0, end = this.length * this.count; i < end; i++) {
      for (let k = 0; needed[i] === 1 && k < estimateWidth && k < TELLING_FIELDS; k++) {
        if (estimates[i * estimateWidth + k] !== this.blank) return true;
      }
    }
    return false;
  }

  /** Where the set of points that starts at item `first` ends. */
  endOfSet(first: number): number {
    let end = first + 1;
    while (end < this.length && this.ids[end] === this.ids[first]) end++;
    return end;
  }
}
