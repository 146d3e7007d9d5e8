/**
 * Dimension-adaptive sparse grids on Patterson's rules (Gerstner and Griebel, 2003). The integral is
 * a sum of products of differences between successive rules, and the largest are followed up.
 */
import { PATTERSON_LEVELS } from "../../../rules/patterson.ts";
import { BoxMap, UNIFORM } from "../../engine/axis_map.ts";
import { Batch } from "../../engine/batch.ts";
import {
  type BoxAttempt,
  LEAST_BOX_ERROR,
  openFor,
  Sampler,
  type Steps,
} from "../../engine/box.ts";
import { Assessor } from "./assessor.ts";
import { CHECK_POINTS, checkPoints, SparseInterpolant } from "./check.ts";
import { GridKernel, LEVELS, MappedNodes, VALUES } from "./kernel.ts";
import { Subgrid } from "./subgrid.ts";

/** By tail: a map wider than the mass makes the integrand vanish smoothly at the cube's faces. */
const WIDENING = [1, 2, 4, 2];
/** A finite axis is worth a map only if it is so many times the distance between the quartiles. */
const NARROW = 8;
/** The error is this many times that of the frontier. */
const SAFETY = 2;
/** It is at least the change since the grid had this share of its points. */
const EARLIER_SIZE = 1 / 2;
/** A round refines the subgrids that hold all but this share of the error, */
const LEFT_OVER = 1 / 8;
/** or fewer if the grid has then grown by this factor, or by so many points. */
const GROWTH = 1, LEAST_ROUND = 256;
/** The most points in an item, and the most values or coordinates in a batch. */
const LARGEST_ITEM = 64, BATCH_VALUES = 2 ** 18, BATCH_COORDINATES = 2 ** 24;
/** Bounds on the memory: about 256 MB for each. */
const MOST_VALUES = 2 ** 24, MOST_SUBGRIDS = 2 ** 18;

export function* sparse(attempt: BoxAttempt): Steps {
  yield* new SparseGrid(attempt).run();
  for (const outcome of attempt.outcomes) outcome.status ??= "limit-reached";
}

function mapForGrid({ axes, shear }: BoxMap): BoxMap {
  const plain = axes.map((map) =>
    NARROW * (map.at(3 / 4) - map.at(1 / 4)) > map.upper - map.lower ? map.with(UNIFORM, 1) : map
  );
  return new BoxMap(plain, shear).widened(WIDENING);
}

/** The centre, and seven points on each axis, since three say nothing of how the rules converge. */
function firstSubgrids(dimension: number): Subgrid[] {
  const center = new Subgrid([], [], [], 1), fresh = [center];
  center.isRefined = true;
  for (let axis = 0; axis < dimension; axis++) center.childOn(axis, fresh).childOn(axis, fresh);
  return fresh;
}

class SparseGrid {
  private readonly attempt: BoxAttempt;
  private readonly map: BoxMap;
  private readonly nodes: MappedNodes;
  private readonly batch = new Batch();
  private readonly assessor: Assessor;
  private readonly grids: Subgrid[] = [];
  private frontier: Subgrid[] = [];
  private size = 0;
  private readonly history: { size: number; values: number[] }[] = [];
  /** For each integrand: the error of subgrids with no level left, and the tolerance. */
  private readonly barredErrors: Float64Array;
  private readonly tolerances: Float64Array;
  private readonly checkPoints: Float64Array;
  private checkValues!: Float64Array;
  /** For each subgrid of the frontier, its largest error over the tolerance, as of the last review. */
  private shares: Float64Array = new Float64Array(0);

  constructor(attempt: BoxAttempt) {
    const { settings } = this.attempt = attempt;
    this.map = mapForGrid(attempt.map);
    this.nodes = new MappedNodes(this.map);
    this.assessor = new Assessor(settings.count);
    this.barredErrors = new Float64Array(settings.count);
    this.tolerances = new Float64Array(settings.count);
    this.checkPoints = checkPoints(settings.sides.length, settings.seed);
  }

  *run(): Steps {
    const { attempt } = this;
    yield* this.sampleCheckPoints();
    for (let next = firstSubgrids(this.map.axes.length);;) {
      yield* this.add(next);
      const isBlind = this.review();
      attempt.rounds++;
      if (attempt.outcomes.every(({ status }) => status !== undefined)) return;
      next = this.refine(isBlind);
      const size = this.size + next.reduce((sum, grid) => sum + grid.size, 0);
      if (size - this.size > attempt.budget || size * attempt.settings.count > MOST_VALUES) return;
      if (this.grids.length + next.length > MOST_SUBGRIDS) return;
      if (this.frontier.length + next.length === 0) return;
    }
  }

  private *sampleCheckPoints(): Steps {
    const { checkPoints, map, attempt: { magnitudes, settings: { count } } } = this;
    const dimension = map.axes.length,
      find = this.attempt.finds?.find((find) => find !== undefined);
    // A peak that no map has been fitted to takes the place of the first point beside a corner.
    if (find !== undefined && map.axes.every(({ tail }) => tail === UNIFORM)) {
      const t = map.axes.map(({ lower, upper }, i) => (find.point[i] - lower) / (upper - lower));
      checkPoints.set(t, dimension);
    }
    const values = yield* new Sampler(this.attempt.settings).sample(
      CHECK_POINTS,
      (x, start, point) => {
        for (let axis = 0; axis < dimension; axis++) {
          x[start + axis] = checkPoints[point * dimension + axis];
        }
        return map.apply(x, start);
      },
    );
    for (let point = 0; point < CHECK_POINTS; point += 2) {
      for (let j = 0; j < count; j++) {
        magnitudes[j] += Math.abs(values[point * count + j]) / (CHECK_POINTS / 2);
      }
    }
    this.checkValues = values;
  }

  private *add(fresh: readonly Subgrid[]): Steps {
    const { count } = this.attempt.settings, bySize = new Map<number, Subgrid[]>();
    const length = fresh.reduce((sum, { size }) => sum + size, 0);
    const values = new Float64Array(length * count), sums = new Float64Array(length * count);
    let start = 0;
    for (const grid of fresh) {
      const itemSize = Math.min(grid.size, LARGEST_ITEM);
      grid.values = values;
      grid.sums = sums;
      grid.start = start;
      start += grid.size * count;
      if (!bySize.get(itemSize)?.push(grid)) bySize.set(itemSize, [grid]);
    }
    for (const [size, grids] of bySize) yield* this.sample(grids, size);
    for (const grid of fresh) {
      this.assessor.assess(grid);
      this.grids.push(grid);
      if (!grid.isRefined) this.frontier.push(grid);
    }
    this.size += length;
  }

  /** Fills in the values of subgrids, in items of `size` points. */
  private *sample(grids: readonly Subgrid[], size: number): Steps {
    const { batch, attempt: { settings: { count, sides } } } = this;
    const width = 1 + grids.reduce((most, { axes }) => Math.max(most, axes.length), 0);
    const kernel = new GridKernel(size, width, this.nodes);
    const most = Math.min(BATCH_VALUES / count, BATCH_COORDINATES / sides.length);
    for (let first = 0, end = 0; first < grids.length; first = end) {
      let points = 0;
      while (end < grids.length && points < most) points += grids[end++].size;
      const some = grids.slice(first, end);
      openFor(batch, kernel, count, points / size);
      describe(some, batch);
      yield batch;
      collect(some, batch);
    }
  }

  /** Brings the outcomes up to date, and says whether a check has failed. */
  private review(): boolean {
    const { settings, outcomes, magnitudes, finds, hasSeveralPeaks } = this.attempt,
      { count } = settings;
    const { assessor, frontier } = this;
    const shares = this.shares = new Float64Array(frontier.length), errors = shares.slice();
    // The frontier of a rough integrand understates the error, but then the value keeps moving.
    const earlier = this.history.findLast(({ size }) => size <= EARLIER_SIZE * this.size);
    this.history.push({ size: this.size, values: assessor.totals.map(({ value }) => value) });
    let isBlind = false;
    outcomes.forEach((outcome, j) => {
      if (outcome.status !== undefined) return;
      const value = assessor.totals[j].value, magnitude = Math.max(magnitudes[j], Math.abs(value));
      if (!(magnitude < Infinity)) {
        Object.assign(outcome, { value: NaN, error: Infinity, status: "non-finite" });
        return;
      }
      let open = 0;
      for (let k = 0; k < errors.length; k++) {
        open += errors[k] = SAFETY * assessor.fullError(frontier[k], j);
      }
      const barred = SAFETY * this.barredErrors[j];
      const rounding = Math.max(LEAST_BOX_ERROR * magnitude, assessor.noise[j]);
      const tolerance = settings.tolerance(value, magnitude);
      this.tolerances[j] = Math.max(tolerance - barred - rounding, rounding / 2, Number.MIN_VALUE);
      for (let k = 0; k < errors.length; k++) {
        shares[k] = Math.max(shares[k], errors[k] / this.tolerances[j]);
      }
      outcome.value = value;
      const drift = Math.abs(value - (earlier?.values[j] ?? value));
      outcome.error = Math.max(open + barred, drift) + rounding;
      if (barred > Math.max(tolerance, open)) outcome.status = "bad-integrand";
      if (Math.max(open, drift) > this.tolerances[j] || outcome.status !== undefined) return;
      const miss = hasSeveralPeaks || magnitude === 0 && finds?.[j] !== undefined
        ? Infinity
        : new SparseInterpolant(this.grids, this.map.axes.length, j)
          .worstMiss(this.checkPoints, (point) => this.checkValues[point * count + j], magnitude);
      if (miss <= Math.max(tolerance, outcome.error)) {
        outcome.status = outcome.error <= tolerance ? "converged" : "roundoff";
      } else if (Number.isNaN(miss)) outcome.status = "non-finite";
      else {
        outcome.error = miss;
        isBlind = true;
      }
    });
    return isBlind;
  }

  /** Refines the worst subgrids of the frontier, or all, and returns the new ones. */
  private refine(isBlind: boolean): Subgrid[] {
    const { frontier, shares } = this, fresh: Subgrid[] = [];
    const total = shares.reduce((sum, share) => sum + share, 0);
    const target = isBlind || total === 0 ? -1 : Math.max(total > 1 ? 1 / 2 : 0, LEFT_OVER * total);
    const grown = isBlind ? Infinity : Math.max(LEAST_ROUND, GROWTH * this.size);
    const room = Math.min(grown, this.attempt.budget / 2);
    // Those below an equal part of the target can all stay, and need no sorting.
    const least = target / shares.length, ranked: number[] = [];
    shares.forEach((share, k) => share < least || ranked.push(k));
    ranked.sort((k, l) => shares[l] - shares[k] || 0);
    let rest = total, points = 0;
    for (const k of ranked) {
      const first = fresh.length;
      this.addChildren(frontier[k], fresh);
      for (let n = first; n < fresh.length; n++) points += fresh[n].size;
      if ((rest -= shares[k]) <= target || points >= room || fresh.length > MOST_SUBGRIDS) break;
    }
    this.frontier = frontier.filter((grid) => !grid.isRefined);
    return fresh;
  }

  private addChildren(grid: Subgrid, fresh: Subgrid[]): void {
    const { assessor, tolerances, barredErrors } = this, { axes, levels, parents } = grid;
    grid.markRefined();
    let standsOut = false;
    for (let j = 0; j < tolerances.length; j++) {
      const error = assessor.error(grid, j);
      if (levels.includes(PATTERSON_LEVELS)) barredErrors[j] += error;
      // At a singular corner the large differences run along a diagonal, between small ones.
      standsOut ||= error > tolerances[j] &&
        parents.some((parent) => error > assessor.error(parent, j));
    }
    axes.forEach((axis, k) => {
      const isDue = standsOut && levels[k] > 2 || grid.admits(axis);
      if (isDue && levels[k] < PATTERSON_LEVELS) grid.childOn(axis, fresh);
    });
    for (const axis of parents[0].refinedAxes!) {
      if (grid.indexOf(axis) < 0 && grid.admits(axis)) grid.childOn(axis, fresh);
    }
  }
}

function describe(grids: readonly Subgrid[], { items, kernel }: Batch): void {
  let at = 0;
  for (const { axes, levels, size } of grids) {
    for (let first = 0; first < size; first += kernel.size) {
      items[at++] = first;
      for (let k = 0; k + 1 < kernel.itemWidth; k++) {
        items[at++] = k < axes.length ? axes[k] * LEVELS + levels[k] : 0;
      }
    }
  }
}

function collect(grids: readonly Subgrid[], { estimates, count, kernel }: Batch): void {
  let from = 0;
  for (const { values, start, size } of grids) {
    for (let first = start; first < start + size; first += kernel.size) {
      for (let j = 0; j < count; j++) {
        from += VALUES;
        for (let at = first + j * size, stop = at + kernel.size; at < stop; at++) {
          values[at] = estimates[from++];
        }
      }
    }
  }
}
