/** Runs of points of a sparse grid, which differ from its centre on a few axes. */
import { PATTERSON_LEVELS, pattersonRule } from "../../../rules/patterson.ts";
import { BoxMap, UNIFORM } from "../../engine/axis_map.ts";
import type { Batch, Kernel, KernelSpec } from "../../engine/batch.ts";

/**
 * An item is the index of its first point in a subgrid, and then `axis * LEVELS + level` for each
 * of that one's axes, filled up with zeros. Its estimate is the sum of the values' sizes, and then
 * from `VALUES` on the values times the Jacobian.
 */
export const LEVELS = PATTERSON_LEVELS + 1, VALUES = 1;

/** The nodes that a level adds on an axis: `x`, and `dx/dt` over that at the midpoint. */
interface Nodes {
  coordinates: Float64Array;
  stretches: Float64Array;
}

/** The grid's nodes under a map. */
export class MappedNodes {
  readonly map: BoxMap;
  readonly numbers: readonly number[];
  readonly center: Float64Array;
  /** The Jacobian at the centre, and whether it is the same everywhere. */
  readonly volume: number;
  readonly isUniform: boolean;
  private readonly known: Nodes[];

  constructor(map: BoxMap) {
    this.map = map;
    this.numbers = map.numbers();
    this.center = Float64Array.from(map.axes, (axis) => axis.at(1 / 2));
    this.volume = map.axes.reduce((product, { slope }) => product * slope, 1);
    this.isUniform = map.axes.every(({ tail }) => tail === UNIFORM);
    this.known = new Array(LEVELS * map.axes.length);
  }

  at(code: number): Nodes {
    return this.known[code] ??= this.build(Math.floor(code / LEVELS), code % LEVELS);
  }

  private build(axis: number, level: number): Nodes {
    const map = this.map.axes[axis], added = pattersonRule(level).nodes.slice(2 ** (level - 1) - 1);
    const slopeAt = (node: number): number => (map.at((1 + node) / 2), map.slope);
    return {
      coordinates: added.map((node) => map.at((1 + node) / 2)),
      stretches: added.map((node) => slopeAt(node) / slopeAt(0)),
    };
  }
}

export class GridKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly dimension: number;
  readonly size: number;
  readonly itemWidth: number;
  readonly estimateWidth: number;
  private readonly nodes: MappedNodes;

  constructor(size: number, itemWidth: number, nodes: MappedNodes) {
    this.spec = ["grid", size, itemWidth, ...nodes.numbers];
    this.dimension = nodes.center.length;
    this.size = size;
    this.estimateWidth = VALUES + size;
    this.itemWidth = itemWidth;
    this.nodes = nodes;
  }

  static from([size, itemWidth, ...map]: readonly number[]): GridKernel {
    return new GridKernel(size, itemWidth, new MappedNodes(BoxMap.from(map)));
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { size, itemWidth, nodes, nodes: { center, map } } = this, length = (end - first) * size;
    center.forEach((middle, axis) => x.fill(middle, axis * length, (axis + 1) * length));
    for (let item = first; item < end; item++) {
      const start = items[item * itemWidth] | 0;
      for (
        let k = 1, shift = 0, code;
        k < itemWidth && (code = items[item * itemWidth + k] | 0);
        k++
      ) {
        const { coordinates } = nodes.at(code), mask = coordinates.length - 1;
        const at = (code / LEVELS | 0) * length + (item - first) * size;
        for (let i = 0; i < size; i++) x[at + i] = coordinates[start + i >> shift & mask];
        shift += code % LEVELS - 1;
      }
    }
    if (map.shear.length > 0) { for (let i = 0; i < length; i++) map.applyShear(x, i, length); }
  }

  reduce(batch: Batch, first: number, end: number, j: number, _x: unknown, y: Float64Array): void {
    const { items, estimates, count } = batch, { size, itemWidth, nodes, nodes: { volume } } = this;
    for (let item = first, from = 0; item < end; item++, from += size) {
      const at = (item * count + j) * this.estimateWidth + VALUES,
        start = items[item * itemWidth] | 0;
      let sizes = 0;
      for (let i = 0; i < size; i++) {
        const value = y[from + i];
        sizes += Math.abs(value);
        estimates[at + i] = value === 0 ? 0 : value * volume;
      }
      estimates[at - VALUES] = sizes;
      if (nodes.isUniform) continue;
      for (
        let k = 1, shift = 0, code;
        k < itemWidth && (code = items[item * itemWidth + k] | 0);
        k++
      ) {
        const { stretches } = nodes.at(code), mask = stretches.length - 1;
        for (let i = 0; i < size; i++) estimates[at + i] *= stretches[start + i >> shift & mask];
        shift += code % LEVELS - 1;
      }
    }
  }
}
