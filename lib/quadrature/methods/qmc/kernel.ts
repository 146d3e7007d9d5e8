/** Runs of points of a shifted rank-1 lattice, folded by the tent map. */
import { hash, mix } from "../../../numeric/random.ts";
import { GENERATING_VECTOR, LATTICE_BITS } from "../../../rules/lattice_table.ts";
import { BoxMap, UNIFORM } from "../../engine/axis_map.ts";
import type { Batch, Kernel, KernelSpec } from "../../engine/batch.ts";

/**
 * An item is the points `(FIRST + i·STEP)·z / 2³²` of the lattice, moved by one of the random
 * shifts. Coordinates are 32-bit integers, whose overflow takes the fractional part.
 */
export const SHIFT = 0, FIRST = 1, STEP = 2, ITEM_WIDTH = 3;

/**
 * An estimate is the sum of the values and of their sizes, the least and the greatest, and how many
 * equal the one before.
 */
export const SUM = 0, SIZES = 1, LEAST = 2, GREATEST = 3, REPEATS = 4, ESTIMATE_WIDTH = 5;

const UNIT = 2 ** -31;

export class LatticeKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly dimension: number;
  readonly size: number;
  readonly itemWidth: number = ITEM_WIDTH;
  readonly estimateWidth: number = ESTIMATE_WIDTH;
  private readonly map: BoxMap;
  private readonly seed: number;
  private readonly vector: Int32Array;
  /** The Jacobian of the uniform axes, and the other axes. */
  private readonly volume: number;
  private readonly curvedAxes: number[];
  /** The Jacobians of the items that were placed last, which spares `reduce` the maps. */
  private jacobians: Float64Array = new Float64Array(0);
  private placed: Float64Array = new Float64Array(0);

  constructor(size: number, seed: number, map: BoxMap) {
    const { axes } = this.map = map;
    this.spec = ["lattice", size, seed, ...map.numbers()];
    this.dimension = axes.length;
    this.size = size;
    this.seed = seed;
    // Random high bits extend the lattice, on average no worse than more shifts would.
    this.vector = Int32Array.from(axes, (_, i) => GENERATING_VECTOR[i] | mix(i) << LATTICE_BITS);
    this.curvedAxes = [...axes.keys()].filter((axis) => axes[axis].tail !== UNIFORM);
    this.volume = axes.reduce(
      (v, map) => map.tail === UNIFORM ? v * (map.upper - map.lower) : v,
      1,
    );
  }

  static from([size, seed, ...map]: readonly number[]): LatticeKernel {
    return new LatticeKernel(size, seed, BoxMap.from(map));
  }

  /** The Jacobian, or NaN if it differs from point to point. */
  get jacobian(): number {
    return this.curvedAxes.length === 0 ? this.volume : NaN;
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { size, map, dimension } = this, length = (end - first) * size;
    for (let item = first; item < end; item++) {
      const key = hash(this.seed, items[item * ITEM_WIDTH + SHIFT]), start = (item - first) * size;
      for (let axis = 0; axis < dimension; axis++) {
        const { tail, lower, upper } = map.axes[axis], at = axis * length + start;
        if (tail === UNIFORM) this.fold(items, item, key, axis, x, at, lower, upper - lower);
        else this.fold(items, item, key, axis, x, at, 0, 1);
      }
    }
    if (this.curvedAxes.length === 0) return;
    this.placed = items.slice(first * ITEM_WIDTH, end * ITEM_WIDTH);
    if (this.jacobians.length < length) this.jacobians = new Float64Array(length);
    const jacobians = this.jacobians.fill(this.volume);
    for (const axis of this.curvedAxes) {
      const curve = map.axes[axis];
      for (let i = 0, at = axis * length; i < length; i++, at++) {
        x[at] = curve.at(x[at]);
        jacobians[i] *= curve.slope;
      }
    }
    if (map.shear.length > 0) { for (let i = 0; i < length; i++) map.applyShear(x, i, length); }
  }

  reduce(batch: Batch, first: number, end: number, j: number, _x: unknown, y: Float64Array): void {
    const { size } = this, { estimates, count } = batch;
    const isCurved = this.curvedAxes.length > 0;
    if (isCurved && !this.wasPlaced(batch, first, end)) {
      this.place(batch, first, end, new Float64Array((end - first) * size * this.dimension));
    }
    const { jacobians, volume } = this;
    for (let item = first, i = 0; item < end; item++) {
      let sum = 0, sizes = 0, least = Infinity, greatest = -Infinity, repeats = 0, last = NaN;
      for (const stop = i + size; i < stop; i++) {
        const raw = y[i], value = raw === 0 ? 0 : raw * (isCurved ? jacobians[i] : volume);
        sum += value;
        sizes += Math.abs(value);
        if (value < least) least = value;
        if (value > greatest) greatest = value;
        repeats += Number(raw === last);
        last = raw;
      }
      const at = (item * count + j) * ESTIMATE_WIDTH;
      estimates[at + SUM] = sum;
      estimates[at + SIZES] = sizes;
      estimates[at + LEAST] = least;
      estimates[at + GREATEST] = greatest;
      estimates[at + REPEATS] = repeats;
    }
  }

  /** Writes one coordinate of an item's points from `x[at]` on, spread over `width` from `lower`. */
  private fold(
    items: Float64Array,
    item: number,
    key: number,
    axis: number,
    x: Float64Array,
    at: number,
    lower: number,
    width: number,
  ): void {
    const z = this.vector[axis], shift = mix(key + axis | 0), unit = width * UNIT;
    const step = Math.imul(items[item * ITEM_WIDTH + STEP], z);
    // The shift goes on below the last bit, so that no two coordinates are ever equal.
    const origin = lower + unit * ((mix(shift) >>> 12) + 0.5) * 2 ** -20;
    let state = Math.imul(items[item * ITEM_WIDTH + FIRST], z) + shift | 0;
    for (const stop = at + this.size; at < stop; at++, state = state + step | 0) {
      x[at] = origin + unit * (state ^ state >> 31);
    }
  }

  private wasPlaced({ items }: Batch, first: number, end: number): boolean {
    return this.placed.length === (end - first) * ITEM_WIDTH &&
      this.placed.every((field, k) => field === items[first * ITEM_WIDTH + k]);
  }
}
