/** The parts of a sparse grid, and what each adds to the integral. */
import { withRoom } from "../../../numeric/growable.ts";
import { levelAt } from "./levels.ts";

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
  /** Integrand `j` at point `i` is `values[(start + i) * count + j]`. */
  values: Float64Array = NO_VALUES;
  /** Laid out alike: the sums over the mirror images of each point of its full product rule. */
  sums: Float64Array = NO_VALUES;
  start: number = 0;
  /** For each integrand: what it adds, the size of its surpluses, and the error that it stands for. */
  readonly differences: number[] = [];
  readonly surpluses: number[] = [];
  readonly errors: number[] = [];
  /** The factor by which it and its descendants exceed it, if its children combine as in a product. */
  readonly growths: number[] = [];

  constructor(axes: readonly number[], levels: readonly number[], parents: readonly Subgrid[]) {
    this.axes = axes;
    this.levels = levels;
    this.parents = parents;
    this.size = 2 ** levels.reduce((bits, level) => bits + level - 1, 0);
  }

  /** Its error with that of its descendants, which are taken to grow as those of a parent do. */
  fullError(j: number): number {
    let growth = this.growths[j];
    for (const { growths } of this.parents) growth = Math.max(growth, growths[j]);
    return growth * this.errors[j];
  }

  parentOn(axis: number): Subgrid {
    return this.parents[this.axes.indexOf(axis)];
  }

  levelOn(axis: number): number {
    return this.levels[this.axes.indexOf(axis)] ?? 1;
  }

  /** Whether all the other parents of the child on `axis` have been refined. */
  admits(axis: number): boolean {
    return this.parents.every((parent, k) =>
      this.axes[k] === axis || parent.children?.get(axis)?.isRefined
    );
  }

  /** Gives the child on `axis`. If it or its ancestors have to be made, they are added to `fresh`. */
  childOn(axis: number, fresh: Subgrid[]): Subgrid {
    const known = this.children?.get(axis);
    if (known !== undefined) return known;
    const axes = this.axes.includes(axis) ? this.axes : [...this.axes, axis].sort((a, b) => a - b);
    const child = new Subgrid(
      axes,
      axes.map((own) => this.levelOn(own) + Number(own === axis)),
      axes.map((own) => own === axis ? this : this.parentOn(own).childOn(axis, fresh)),
    );
    child.parents.forEach((parent, k) => (parent.children ??= new Map()).set(axes[k], child));
    fresh.push(child);
    return child;
  }
}

/** A difference within this many roundings of its terms is noise. */
const NOISE = 4 * Number.EPSILON;
/** Surpluses that fall by less than this from one level to the next are those of a rough function. */
const ROUGH_FALL = 3;
/** The share of its parents' forecast below which a difference is taken to be small by chance. */
const FORECAST_SHARE = 1 / 4;
/** A rough function's difference is hardly ever so many times smaller than its surpluses say. */
const MOST_CANCELLATION = 1000;
const MOST_GROWTH = 2 ** 52;

/** Works out what subgrids add, once they have their values. */
export class Assessor {
  /** For each integrand, the rounding error of the sum of all differences so far. */
  readonly noise: Float64Array;
  private readonly count: number;
  private weights: Float64Array = new Float64Array(64);
  private work: Float64Array = new Float64Array(64);
  private row: Float64Array = new Float64Array(256);
  private readonly parentOfBit: Subgrid[] = [];

  constructor(count: number) {
    this.count = count;
    this.noise = new Float64Array(count);
  }

  assess(grid: Subgrid): void {
    const { count } = this, { size, sums, start } = grid;
    this.weights = withRoom(this.weights, size);
    this.work = withRoom(this.work, size);
    this.gatherSums(grid);
    const weights = this.weigh(grid), { work } = this;
    for (let j = 0; j < count; j++) {
      let difference = 0, terms = 0;
      for (let i = 0; i < size; i++) {
        const term = weights[i] * (work[i] = sums[(start + i) * count + j]);
        difference += term;
        terms += Math.abs(term);
      }
      grid.differences.push(difference);
      grid.surpluses.push(this.surplus(grid));
      const error = errorOf(grid, j);
      grid.errors.push(error <= NOISE * terms ? 0 : error);
      grid.growths.push(1);
      for (const { growths, errors } of grid.errors[j] > 0 ? grid.parents : []) {
        growths[j] = Math.min(
          MOST_GROWTH,
          growths[j] * (1 + Math.abs(difference) / errors[j] || 1),
        );
      }
      this.noise[j] = Math.hypot(this.noise[j], Number.EPSILON * terms);
    }
  }

  /**
   * On each axis, the top bit of a sum's index says whether its pair is new. A sum with an old pair
   * is found in the parent on that axis, at the index without this bit.
   */
  private gatherSums({ levels, parents, size, values, sums, start }: Subgrid): void {
    const { count, parentOfBit } = this;
    let signBits = 0, topBits = 0;
    for (let k = 0, bit = 0; k < levels.length; k++) {
      signBits |= 1 << bit;
      bit += levels[k] - 1;
      topBits |= 1 << bit - 1;
      parentOfBit[bit - 1] = parents[k];
    }
    for (let i = 0; i < size; i++) {
      const from = (start + i) * count, own = (start + ((i & ~signBits) >> 1 | topBits)) * count;
      for (let j = 0; j < count; j++) sums[own + j] += values[from + j];
      const old = ~i & topBits;
      if (old === 0) continue;
      const bit = 31 - Math.clz32(old), parent = parentOfBit[bit];
      const at = (parent.start + (i >> bit + 1 << bit | i & (1 << bit) - 1)) * count;
      for (let j = 0; j < count; j++) sums[from + j] = parent.sums[at + j];
    }
  }

  /** The product of the differences between rules. */
  private weigh({ levels }: Subgrid): Float64Array {
    const { weights } = this;
    weights[0] = 1;
    for (let k = 0, length = 1; k < levels.length; length <<= levels[k++] - 1) {
      const { difference } = levelAt(levels[k]);
      for (let pair = difference.length - 1; pair >= 0; pair--) {
        for (let i = 0; i < length; i++) weights[pair * length + i] = difference[pair] * weights[i];
      }
    }
    return weights;
  }

  /** The difference again, from the sums in `work`, with no cancellation between the new points. */
  private surplus({ levels, size }: Subgrid): number {
    const { work, row } = this;
    // Each axis is halved in its turn, from the last, which is cheap while its stride is long.
    let length = size, stride = size;
    for (let k = levels.length - 1; k >= 0; k--, length >>= 1) {
      const { surplus } = levelAt(levels[k]), pairs = 1 << levels[k] - 1, half = pairs >> 1;
      stride >>= levels[k] - 1;
      for (let base = 0; base < length; base += pairs * stride) {
        for (let i = 0; i < stride; i++) {
          for (let pair = 0; pair < pairs; pair++) row[pair] = work[base + pair * stride + i];
          for (let n = 0; n < half; n++) {
            let sum = surplus[n * pairs + half + n] * row[half + n];
            for (let pair = 0; pair < half; pair++) sum += surplus[n * pairs + pair] * row[pair];
            work[(base >> 1) + n * stride + i] = sum;
          }
        }
      }
    }
    let total = 0;
    for (let i = 0; i < length; i++) total += Math.abs(work[i]);
    return total;
  }
}

/**
 * The size of a subgrid's difference stands for all that lies beyond it. It can be small by chance:
 * by cancellation, where the surpluses show that `f` is rough, or against the forecast that holds
 * for a product of functions of one variable.
 */
function errorOf({ axes, levels, parents, differences, surpluses }: Subgrid, j: number): number {
  const size = Math.abs(differences[j]);
  let roughness = 0, forecast = Infinity;
  for (let k = 0; k < axes.length; k++) {
    if (levels[k] > 2 && surpluses[j] > 0) {
      roughness = Math.max(roughness, ROUGH_FALL * surpluses[j] / parents[k].surpluses[j]);
    }
    if (k === 0) continue;
    const common = parents[k].parentOn(axes[k - 1]).differences[j];
    const guess = Math.abs(parents[k].differences[j] / common * parents[k - 1].differences[j]);
    if (guess < forecast) forecast = guess;
    if (k === axes.length - 1) forecast = Math.min(forecast, parents[k].errors[j]);
  }
  return Math.max(
    size,
    Math.min(surpluses[j] * Math.min(1, roughness) ** 2, MOST_CANCELLATION * size),
    forecast < Infinity ? FORECAST_SHARE * forecast : 0,
  );
}
