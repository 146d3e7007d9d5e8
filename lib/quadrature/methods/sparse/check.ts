/**
 * A sparse grid sees only what shows near the axes and planes through its centre. So its
 * interpolant is compared with the integrand at random points, half of them beside the corners.
 */
import { withRoom } from "../../../numeric/growable.ts";
import { uniformSource } from "../../../numeric/random.ts";
import { pattersonRule } from "../../../rules/patterson.ts";
import { cardinal, firstNode } from "./levels.ts";
import type { Subgrid } from "./subgrid.ts";

export const CHECK_POINTS = 256;
/** A point costs a pass over the grid. A large grid is seldom blind, so it gets fewer. */
const MOST_TERMS = 2 ** 20, LEAST_POINTS = 8;
/** Above this level, interpolation in Patterson's nodes is poorly conditioned. */
const TOP_LEVEL = 4, NODES = 2 ** TOP_LEVEL - 1;
/**
 * The interpolant may miss by this many times the terms of its frontier, or by so many times the
 * multiple that it misses by at the median point, if that is less.
 */
const SLACK = 4, OUTLIER = 20;
/** In many dimensions terms cancel at the median point, but not at the lowest or highest corner. */
const OUTLIER_PER_AXIS = 8;
const ROUNDING = 1024 * Number.EPSILON;
/** A point beside a corner lies between these many octaves from each face. */
const LEAST_OCTAVES = 4, MOST_OCTAVES = 16;

/** Points of the unit cube, one after the other. The even ones are uniform. */
export function checkPoints(dimension: number, seed: number): Float64Array {
  const random = uniformSource(seed, dimension), t = new Float64Array(CHECK_POINTS * dimension);
  for (let point = 0, at = 0; point < CHECK_POINTS; point++) {
    const gap = 2 ** -(LEAST_OCTAVES + (MOST_OCTAVES - LEAST_OCTAVES) * random());
    // Some lean toward the lowest or the highest corner, which would be rare in many dimensions.
    const lean = point % 4 === 1 ? 1 / 2 : point < 8 ? point >> 2 : random();
    for (let axis = 0; axis < dimension; axis++) {
      const r = random();
      t[at++] = point % 2 === 0 ? r : random() < lean ? 1 - gap * (1 + r) : gap * (1 + r);
    }
  }
  return t;
}

/** Writes the hierarchical basis at `x` up to `level`: each node's cardinal at its own level. */
function basisAt(x: number, level: number, out: Float64Array, start: number): void {
  const { nodes } = pattersonRule(level), scales = basisScales();
  // The product of `x - node` over a level's nodes, but for one, is that before it times that after.
  for (let i = 0, before = 1; i < nodes.length; before *= x - nodes[i++]) out[start + i] = before;
  for (let own = 2; own <= level; own++) {
    for (let i = firstNode(own + 1) - 1, after = 1; i >= firstNode(own); after *= x - nodes[i--]) {
      out[start + i] *= after * scales[i];
    }
  }
}

let scalesOfBasis: Float64Array | undefined, basisAtNodes: Float64Array | undefined;

function basisScales(): Float64Array {
  return scalesOfBasis ??= pattersonRule(TOP_LEVEL).nodes.map((node, i) => {
    const { nodes } = pattersonRule(32 - Math.clz32(i + 1));
    return nodes.reduce((scale, other) => other === node ? scale : scale / (node - other), 1);
  });
}

/** At `node * NODES + older`: the basis function of `older` at `node`. */
function nodeBasis(): Float64Array {
  const { nodes } = pattersonRule(TOP_LEVEL);
  return basisAtNodes ??= new Float64Array(NODES * NODES).map((_, at) => {
    const older = at % NODES, level = 32 - Math.clz32(older + 1);
    return cardinal(pattersonRule(level).nodes, nodes[older], nodes[Math.floor(at / NODES)]);
  });
}

function median(numbers: readonly number[]): number {
  return Float64Array.from(numbers).sort()[numbers.length >> 1];
}

/** The interpolant of one integrand on a sparse grid. */
export class SparseInterpolant {
  private readonly grids: readonly Subgrid[];
  /** The coefficients of the hierarchical basis, and where those of each subgrid start. */
  private readonly surpluses: Float64Array;
  private readonly starts = new Map<Subgrid, number>();
  /** For each subgrid, whether it has a child that is left out. */
  private readonly isTruncated: boolean[];
  private readonly topLevels: number[];
  private readonly basis: Float64Array;
  private work: Float64Array = new Float64Array(64);

  /** Parents come before their children in `grids`. */
  constructor(grids: readonly Subgrid[], dimension: number, j: number) {
    this.grids = grids.filter(({ levels }) => levels.every((level) => level <= TOP_LEVEL));
    this.isTruncated = this.grids.map(({ axes, levels, children }) =>
      axes.some((axis, k) => levels[k] === TOP_LEVEL && children?.has(axis))
    );
    this.surpluses = new Float64Array(this.grids.reduce((sum, { size }) => sum + size, 0));
    const byAxis = Array.from({ length: dimension }, (): Subgrid[] => []);
    let at = 0;
    for (const grid of this.grids) {
      const { size, values, start } = grid;
      this.starts.set(grid, at);
      this.work = withRoom(this.work, size);
      for (let i = 0; i < size; i++) this.surpluses[at++] = values[start + j * size + i];
      for (const axis of grid.axes) byAxis[axis].push(grid);
    }
    byAxis.forEach((some, axis) => some.forEach((grid) => this.subtractAncestors(grid, axis)));
    this.topLevels = byAxis.map((some, axis) =>
      some.reduce((top, grid) => Math.max(top, grid.levelOn(axis)), 1)
    );
    this.basis = new Float64Array(dimension * NODES);
  }

  /**
   * The most by which it misses, beyond what its frontier accounts for, at the first points of `t`.
   * Where it is far above its `mean` size, so are the terms that it lacks, and a miss counts for less.
   */
  worstMiss(t: Float64Array, valueAt: (point: number) => number, mean: number): number {
    const { topLevels, basis, grids, isTruncated } = this;
    const affordable = Math.max(LEAST_POINTS, MOST_TERMS / this.surpluses.length);
    const misses: number[] = [], frontiers: number[] = [], cutOff: number[] = [];
    for (let point = 0; point < Math.min(CHECK_POINTS, affordable); point++) {
      for (let axis = 0; axis < topLevels.length; axis++) {
        basisAt(2 * t[point * topLevels.length + axis] - 1, topLevels[axis], basis, axis * NODES);
      }
      let sum = 0, frontier = 0, truncated = 0, terms = 0;
      for (let g = 0, start = 0; g < grids.length; start += grids[g++].size) {
        const term = this.term(grids[g], start);
        sum += term;
        terms += Math.abs(term);
        if (!grids[g].isRefined) frontier += Math.abs(term);
        if (isTruncated[g]) truncated += Math.abs(term);
      }
      const value = valueAt(point), height = Math.min(Math.abs(sum), Math.abs(value)) / mean;
      misses.push(Math.max(0, Math.abs(value - sum) - ROUNDING * terms) / Math.max(1, height || 1));
      frontiers.push(frontier);
      cutOff.push(truncated);
    }
    // The terms vanish at nodes, so one point's may be small by chance.
    const [scales, lacks] = [frontiers, cutOff].map((sizes) => {
      const usual = median(sizes);
      return sizes.map((size) => size + usual);
    });
    const outlier = Math.max(OUTLIER, OUTLIER_PER_AXIS * (topLevels.length - 3));
    const slack = Math.min(SLACK, outlier * median(misses.map((miss, i) => miss / scales[i] || 0)));
    return Math.max(...misses.map((miss, i) => miss - slack * scales[i] - SLACK * lacks[i]));
  }

  private subtractAncestors(grid: Subgrid, axis: number): void {
    const { surpluses } = this, basis = nodeBasis(), own = this.starts.get(grid)!;
    const level = grid.levelOn(axis), width = 1 << level - 1;
    let stride = 1;
    for (let k = 0; grid.axes[k] !== axis; k++) stride <<= grid.levels[k] - 1;
    for (let ancestor = grid, lower = level - 1; lower >= 1; lower--) {
      ancestor = ancestor.parentOn(axis);
      const start = this.starts.get(ancestor)!, lowerWidth = 1 << lower - 1;
      for (let line = 0; line * width * stride < grid.size; line++) {
        for (let n = 0; n < width; n++) {
          const to = own + (line * width + n) * stride;
          for (let m = 0; m < lowerWidth; m++) {
            const share = basis[(width - 1 + n) * NODES + lowerWidth - 1 + m];
            const from = start + (line * lowerWidth + m) * stride;
            for (let i = 0; i < stride; i++) surpluses[to + i] -= share * surpluses[from + i];
          }
        }
      }
    }
  }

  /** A subgrid's part of the interpolant, at the point whose basis was written last. */
  private term({ axes, levels, size }: Subgrid, start: number): number {
    const { work, basis } = this;
    let source = this.surpluses;
    for (let k = 0, length = size; k < axes.length; k++, source = work, start = 0) {
      const width = 1 << levels[k] - 1, first = axes[k] * NODES + width - 1;
      length >>= levels[k] - 1;
      for (let line = 0; line < length; line++) {
        let sum = 0;
        for (let n = 0; n < width; n += 2, start += 2) {
          sum += basis[first + n] * source[start] + basis[first + n + 1] * source[start + 1];
        }
        work[line] = sum;
      }
    }
    return source[start];
  }
}
