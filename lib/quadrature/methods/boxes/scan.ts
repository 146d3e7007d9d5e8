/**
 * Looks for any mass at all, when every sample so far was 0.
 *
 * The points follow a low-discrepancy sequence. Some fill the box evenly; the others fill smaller
 * boxes at its lowest corner, its highest corner and the origin, whose size has a logarithm with a
 * Cauchy distribution.
 */
import { type Batch, type Kernel, POINTS } from "../../engine/batch.ts";

/** The points of the first stage, and of all. Each further stage has as many as all before it. */
const FIRST_STAGE = 256, MOST_POINTS = 32_768;
/** Half of the sizes lie within this many octaves of the natural one. */
const SPREAD = 5, MOST_OCTAVES = 1000;
/** An infinite side is filled evenly to about this many octaves above it. */
const FAR = 2;
/** The natural size is a quarter of a side, or this if it is less. */
const LARGEST_NATURAL = 16;
const ANCHORS = ["none", "lower", "none", "upper", "origin"] as const;

/** The lower and upper bound of each side, ascending. */
export type Sides = readonly (readonly [number, number])[];

/** The kernel of lone points in a box: an item is a point, and its estimate is the value there. */
export class ScatterKernel implements Kernel {
  readonly spec: Kernel["spec"];
  readonly dimension: number;
  readonly size: number = 1;
  readonly itemWidth: number;
  readonly estimateWidth: number = 1;
  readonly reduce: Kernel["reduce"] = POINTS.reduce;

  constructor(dimension: number) {
    this.spec = ["scatter", dimension];
    this.dimension = this.itemWidth = dimension;
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { dimension } = this;
    for (let axis = 0, to = 0; axis < dimension; axis++) {
      for (let item = first; item < end; item++) x[to++] = items[item * dimension + axis];
    }
  }
}

/** The powers of the root of `x^(count + 1) = x + 1`, whose multiples fill a cube evenly. */
function strides(count: number): number[] {
  let root = 2;
  for (let i = 0; i < 64; i++) root = (1 + root) ** (1 / (count + 1));
  return Array.from({ length: count }, (_, i) => root ** -(i + 1));
}

export class Scan {
  /** The point with the largest `|f|`, once any is not 0, and that size. */
  find: Float64Array | undefined = undefined;
  height: number = 0;
  private readonly sides: Sides;
  private readonly kernel: Kernel;
  private readonly strides: number[];
  private drawn = 0;

  constructor(sides: Sides) {
    this.sides = sides;
    this.kernel = new ScatterKernel(sides.length);
    this.strides = strides(sides.length + 1);
  }

  /** The points of the next stage; 0 if the scan is over. */
  get cost(): number {
    return this.height > 0 || this.drawn >= MOST_POINTS ? 0 : Math.max(FIRST_STAGE, this.drawn);
  }

  ask(batch: Batch, id: number): void {
    const { sides } = this;
    batch.open(this.kernel, 1);
    for (const end = this.drawn + this.cost; this.drawn < end; this.drawn++) {
      const point = this.pointAt(this.drawn);
      if (!sides.every(([lower, upper], i) => lower < point[i] && point[i] < upper)) continue;
      const item = batch.add(id);
      batch.items.set(point, item * sides.length);
      batch.needed[item] = 1;
    }
  }

  hear({ items, estimates, length }: Batch): void {
    const dimension = this.sides.length;
    for (let item = 0; item < length; item++) {
      const height = Math.abs(estimates[item]);
      if (!(height > this.height && height < Infinity)) continue;
      this.height = height;
      this.find = items.slice(item * dimension, (item + 1) * dimension);
    }
  }

  private pointAt(index: number): number[] {
    const fraction = (axis: number): number => (0.5 + (index + 1) * this.strides[axis]) % 1;
    const octaves = SPREAD * Math.tan(Math.PI * (fraction(this.sides.length) - 0.5));
    const anchor = ANCHORS[index % ANCHORS.length];
    const size = 2 ** Math.min(MOST_OCTAVES, anchor === "none" ? FAR + octaves / SPREAD : octaves);
    return this.sides.map(([lower, upper], axis) => {
      const limit = anchor === "lower" ? lower : anchor === "upper" ? upper : 0;
      const center = Number.isFinite(limit) ? limit : 0, quarter = upper / 4 - lower / 4;
      const inside = Math.min(upper, Math.max(lower, center));
      const isWhole = anchor === "none" && quarter < Infinity;
      const reach = isWhole ? Infinity : size * Math.min(quarter, LARGEST_NATURAL);
      const from = Math.max(lower, inside - reach), to = Math.min(upper, inside + reach);
      return from * (1 - fraction(axis)) + to * fraction(axis);
    });
  }
}
