/**
 * A sparse grid sees only what shows near the axes and planes through its centre. So its
 * interpolant is compared with the integrand at random points, half of them beside the corners.
 */
import { uniformSource } from "../../../numeric/random.ts";
import { pattersonRule } from "../../../rules/patterson.ts";
import type { Subgrid } from "./subgrid.ts";

export const CHECK_POINTS = 256;
/** A point costs a pass over the grid. A large grid is seldom blind, so it gets fewer. */
const MOST_TERMS = 2 ** 18, LEAST_POINTS = 16;
/** Above this level, interpolation in Patterson's nodes is poorly conditioned. */
const TOP_LEVEL = 4, NODES = 2 ** TOP_LEVEL - 1;
/**
 * The interpolant may miss by this many times the terms of its frontier, or by so many times the
 * multiple that it misses by at the median point, if that is less.
 */
const SLACK = 4, OUTLIER = 20;
/** In many dimensions terms cancel at the median point, but not at the lowest or highest corner. */
const OUTLIER_PER_AXIS = 8;
/** The rounding of the interpolant, as a fraction of the terms that it sums. */
const SUM_ROUNDING = 1024 * Number.EPSILON;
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

let scalesOfBasis: Float64Array | undefined, basisAtNodes: Float64Array | undefined;

function levelOf(node: number): number {
  return 32 - Math.clz32(node + 1);
}

/** At `node * x.length + i`: the hierarchical basis at `x[i]`, each node's cardinal at its own level. */
function basisAt(x: Float64Array, level: number): Float64Array {
  const { nodes } = pattersonRule(level),
    { length } = x,
    out = new Float64Array(nodes.length * length);
  const scales = scalesOfBasis ??= pattersonRule(TOP_LEVEL).nodes.map((node, n) =>
    pattersonRule(levelOf(n)).nodes.reduce((s, other) => other === node ? s : s / (node - other), 1)
  );
  // The product of `x - node` over a level's nodes, but for one, is that before it times that after.
  for (let i = 0; i < length; i++) {
    for (let n = 0, before = 1; n < nodes.length; before *= x[i] - nodes[n++]) {
      out[n * length + i] = before;
    }
    for (let first = 1; first < nodes.length; first = 2 * first + 1) {
      for (let n = 2 * first, after = 1; n >= first; after *= x[i] - nodes[n--]) {
        out[n * length + i] *= after * scales[n];
      }
    }
  }
  return out;
}

function median(numbers: Float64Array): number {
  return numbers.toSorted()[numbers.length >> 1];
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
      for (let i = 0; i < size; i++) this.surpluses[at++] = values[start + j * size + i];
      for (const axis of grid.axes) byAxis[axis].push(grid);
    }
    byAxis.forEach((some, axis) => some.forEach((grid) => this.subtractAncestors(grid, axis)));
    this.topLevels = byAxis.map((some, axis) =>
      some.reduce((top, grid) => Math.max(top, grid.levelOn(axis)), 1)
    );
  }

  /**
   * The most by which it misses, beyond what its frontier accounts for, at the first points of `t`.
   * Where it is far above its `mean` size, so are the terms that it lacks, and a miss counts for less.
   */
  worstMiss(t: Float64Array, valueAt: (point: number) => number, mean: number): number {
    const { topLevels, grids, isTruncated } = this, dimension = topLevels.length;
    const affordable = Math.max(LEAST_POINTS, Math.floor(MOST_TERMS / this.surpluses.length));
    const length = Math.min(CHECK_POINTS, affordable), zeros = () => new Float64Array(length);
    const bases = topLevels.map((level, axis) =>
      basisAt(zeros().map((_, i) => 2 * t[i * dimension + axis] - 1), level)
    );
    const work = new Float64Array(
      length * grids.reduce((most, { size }) => Math.max(most, size / 2), 1),
    );
    const sums = zeros(), terms = zeros(), frontiers = zeros(), cutOff = zeros();
    for (let g = 0, start = 0; g < grids.length; start += grids[g++].size) {
      this.term(grids[g], start, bases, length, work);
      const sizes = isTruncated[g] ? cutOff : grids[g].isRefined ? terms : frontiers;
      for (let i = 0; i < length; i++) {
        sums[i] += work[i];
        sizes[i] += Math.abs(work[i]);
      }
    }
    const misses = sums.map((sum, i) => {
      const value = valueAt(i), height = Math.min(Math.abs(sum), Math.abs(value)) / mean;
      return Math.max(0, Math.abs(value - sum) - SUM_ROUNDING * terms[i]) /
        Math.max(1, height || 1);
    });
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
    const { surpluses } = this,
      basis = basisAtNodes ??= basisAt(pattersonRule(TOP_LEVEL).nodes, TOP_LEVEL),
      own = this.starts.get(grid)!;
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
            const share = basis[(lowerWidth - 1 + m) * NODES + width - 1 + n];
            const from = start + (line * lowerWidth + m) * stride;
            for (let i = 0; i < stride; i++) surpluses[to + i] -= share * surpluses[from + i];
          }
        }
      }
    }
  }

  /** Leaves a subgrid's part of the interpolant, at each of `length` points, at the start of `work`. */
  private term(
    { axes, levels, size }: Subgrid,
    start: number,
    bases: readonly Float64Array[],
    length: number,
    work: Float64Array,
  ): void {
    const { surpluses } = this;
    if (axes.length === 0) work.fill(surpluses[start], 0, length);
    for (let k = 0, lines = size; k < axes.length; k++) {
      const width = 1 << levels[k] - 1, basis = bases[axes[k]];
      lines >>= levels[k] - 1;
      for (let line = 0, to = 0; line < lines; line++, to += length) {
        for (let n = 0, at = (width - 1) * length; n < width; n += 2, at += 2 * length) {
          const kept = n === 0 ? 0 : 1, from = (line * width + n) * length;
          if (k === 0) {
            const a = surpluses[start++], b = surpluses[start++];
            for (let i = 0; i < length; i++) {
              work[to + i] = kept * work[to + i] + a * basis[at + i] + b * basis[at + length + i];
            }
          } else {
            for (let i = 0; i < length; i++) {
              work[to + i] = kept * work[to + i] + work[from + i] * basis[at + i] +
                work[from + length + i] * basis[at + length + i];
            }
          }
        }
      }
    }
  }
}
