/** The parts of a sparse grid, and how they are related. */

const NO_VALUES = new Float64Array(0);

/**
 * The points that are new at one level on each axis. It names only the axes above level 1. A point's
 * index has `level - 1` bits for each of them, the first axis lowest.
 */
export class Subgrid {
  readonly axes: readonly number[];
  readonly levels: readonly number[];
  /** For each of its axes, the subgrid that is one level lower there. */
  readonly parents: readonly Subgrid[];
  readonly size: number;
  /** By axis, the subgrids that are one level higher. */
  children: Map<number, Subgrid> | undefined = undefined;
  /** Whether it has been refined. The others are the frontier, and make up the error. */
  isRefined: boolean = false;
  /** The axes on which its child has been refined. */
  refinedAxes: number[] | undefined = undefined;
  /** Integrand `j` at point `i` is `values[start + j * size + i]`. */
  values: Float64Array = NO_VALUES;
  /** Laid out alike: the sums over the mirror images of each point of its full product rule. */
  sums: Float64Array = NO_VALUES;
  start: number = 0;
  /** Where its assessments start. */
  record: number = 0;

  constructor(axes: number[], levels: number[], parents: Subgrid[], size: number) {
    this.axes = axes;
    this.levels = levels;
    this.parents = parents;
    this.size = size;
  }

  /** The index of `axis` among its own, or -1. */
  indexOf(axis: number): number {
    const { axes } = this;
    for (let k = 0; k < axes.length; k++) if (axes[k] === axis) return k;
    return -1;
  }

  parentOn(axis: number): Subgrid {
    return this.parents[this.indexOf(axis)];
  }

  levelOn(axis: number): number {
    const k = this.indexOf(axis);
    return k < 0 ? 1 : this.levels[k];
  }

  markRefined(): void {
    this.isRefined = true;
    this.parents.forEach((parent, k) => (parent.refinedAxes ??= []).push(this.axes[k]));
  }

  /** Whether all the other parents of the child on `axis` have been refined. */
  admits(axis: number): boolean {
    const { axes, parents } = this;
    for (let k = axes.length - 1; k >= 0; k--) {
      if (axes[k] !== axis && !parents[k].children!.get(axis)?.isRefined) return false;
    }
    return true;
  }

  /** Gives the child on `axis`. If it or its ancestors have to be made, they are added to `fresh`. */
  childOn(axis: number, fresh: Subgrid[]): Subgrid {
    const known = this.children?.get(axis);
    if (known !== undefined) return known;
    const level = this.levelOn(axis), length = this.axes.length + Number(level === 1);
    const axes = new Array<number>(length), levels = new Array<number>(length);
    const parents = new Array<Subgrid>(length);
    for (let k = 0, own = 0, isPlaced = false; k < length; k++) {
      const isRaised = !isPlaced && (own === this.axes.length || this.axes[own] >= axis);
      axes[k] = isRaised ? axis : this.axes[own];
      levels[k] = isRaised ? level + 1 : this.levels[own];
      parents[k] = isRaised ? this : this.parents[own].childOn(axis, fresh);
      if (isRaised) isPlaced = true;
      if (!isRaised || level > 1) own++;
    }
    const child = new Subgrid(axes, levels, parents, 2 * this.size);
    for (let k = 0; k < length; k++) (parents[k].children ??= new Map()).set(axes[k], child);
    fresh.push(child);
    return child;
  }
}
