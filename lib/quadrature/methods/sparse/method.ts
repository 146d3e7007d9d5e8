/**
 * Dimension-adaptive sparse grids on Patterson's rules (Gerstner and Griebel, 2003). The integral is
 * a sum of products of differences between successive rules, and the largest are followed up.
 */
import { CompensatedSum } from "../../../numeric/sum.ts";
import { PATTERSON_LEVELS, pattersonRule } from "../../../rules/patterson.ts";
import { type BoxMap, UNIFORM } from "../../engine/axis_map.ts";
import { type Attempt, Sampler, type Steps } from "../../engine/box.ts";
import { CHECK_POINTS, checkPoints, SparseInterpolant } from "./check.ts";

import { Assessor, Subgrid } from "./subgrid.ts";

/** By tail: a map wider than the mass makes the integrand vanish smoothly at the cube's faces. */
const WIDENING = [1, 2, 4, 2];
/** The error is this many times that of the frontier. */
const SAFETY = 2;
/** It is at least the change since the grid had this share of its points. */
const EARLIER_SIZE = 1 / 2;
/** No error is claimed below this fraction of `∫|f|`. */
const LEAST_ERROR = 50 * Number.EPSILON;
/** A round refines the subgrids that hold all but this share of the error, */
const LEFT_OVER = 1 / 8;
/** or fewer if the grid has then grown by this factor, or by so many points. */
const GROWTH = 1, LEAST_ROUND = 256;
/** Bounds on the memory: about 256 MB for each. */
const MOST_VALUES = 2 ** 24, MOST_SUBGRIDS = 2 ** 18;

export function* sparse(attempt: Attempt): Steps {
  yield* new SparseGrid(attempt).run();
  for (const outcome of attempt.outcomes) outcome.status ??= "limit-reached";
}

/** The centre, and seven points on each axis, since three say nothing of how the rules converge. */
function firstSubgrids(dimension: number): Subgrid[] {
  const center = new Subgrid([], [], []), fresh = [center];
  center.isRefined = true;
  for (let axis = 0; axis < dimension; axis++) center.childOn(axis, fresh).childOn(axis, fresh);
  return fresh;
}

class SparseGrid {
  private readonly attempt: Attempt;
  private readonly map: BoxMap;
  private readonly sampler: Sampler;
  private readonly assessor: Assessor;
  private readonly totals: CompensatedSum[];
  private readonly grids: Subgrid[] = [];
  private frontier: Subgrid[] = [];
  private size = 0;
  private readonly history: { size: number; values: number[] }[] = [];
  /** For each integrand: the error of subgrids with no level left, and the tolerance. */
  private readonly barredErrors: Float64Array;
  private readonly tolerances: Float64Array;
  private readonly checkPoints: Float64Array;
  private checkValues!: Float64Array;
  /** For each axis and node that is in use: `x`, and `dx/dt` over that at the midpoint. */
  private readonly coordinates: number[][];
  private readonly stretches: number[][];

  constructor(attempt: Attempt) {
    const { settings, outcomes } = this.attempt = attempt;
    this.map = attempt.map.widened(WIDENING);
    this.sampler = new Sampler(settings);
    this.assessor = new Assessor(settings.count);
    this.totals = outcomes.map(() => new CompensatedSum());
    this.barredErrors = new Float64Array(settings.count);
    this.tolerances = new Float64Array(settings.count);
    this.checkPoints = checkPoints(settings.sides.length, settings.seed);
    this.coordinates = settings.sides.map(() => []);
    this.stretches = settings.sides.map(() => []);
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
    const values = yield* this.sampler.sample(CHECK_POINTS, (x, start, point) => {
      for (let axis = 0; axis < dimension; axis++) {
        x[start + axis] = checkPoints[point * dimension + axis];
      }
      return map.apply(x, start);
    });
    for (let point = 0; point < CHECK_POINTS; point += 2) {
      for (let j = 0; j < count; j++) {
        magnitudes[j] += Math.abs(values[point * count + j]) / (CHECK_POINTS / 2);
      }
    }
    this.checkValues = values;
  }

  private *add(fresh: readonly Subgrid[]): Steps {
    let length = 0;
    for (const grid of fresh) {
      grid.start = length;
      length += grid.size;
      if (grid.axes.length === 1) this.mapLevel(grid.axes[0], grid.levels[0]);
    }
    const values = yield* this.sampler.sample(length, this.placer(fresh));
    const sums = new Float64Array(values.length);
    for (const grid of fresh) {
      grid.values = values;
      grid.sums = sums;
      this.assessor.assess(grid);
      grid.differences.forEach((difference, j) => this.totals[j].add(difference));
      this.grids.push(grid);
      if (!grid.isRefined) this.frontier.push(grid);
    }
    this.size += length;
  }

  private mapLevel(axis: number, level: number): void {
    const map = this.map.axes[axis], { nodes } = pattersonRule(level);
    map.at(1 / 2);
    const midSlope = map.slope;
    for (let node = this.coordinates[axis].length; node < nodes.length; node++) {
      this.coordinates[axis].push(map.at((1 + nodes[node]) / 2));
      this.stretches[axis].push(map.slope / midSlope);
    }
  }

  /** Writes the points of these subgrids, one for each call. */
  private placer(grids: readonly Subgrid[]): (x: Float64Array, start: number) => number {
    const { map, coordinates, stretches } = this, dimension = map.axes.length;
    const center = Float64Array.from(map.axes, (axis) => axis.at(1 / 2));
    const volume = map.axes.reduce((product, { slope }) => product * slope, 1);
    const isSheared = map.shear.length > 0;
    let current = 0, point = 0;
    return (x, start) => {
      const { axes, levels, size } = grids[current];
      let jacobian = volume;
      for (let axis = 0; axis < dimension; axis++) x[start + axis] = center[axis];
      for (let k = 0, bits = point; k < axes.length; bits >>= levels[k++] - 1) {
        const first = (1 << levels[k] - 1) - 1, node = first + (bits & first);
        x[start + axes[k]] = coordinates[axes[k]][node];
        jacobian *= stretches[axes[k]][node];
      }
      if (isSheared) map.applyShear(x, start, 1);
      if (++point === size) {
        current++;
        point = 0;
      }
      return jacobian;
    };
  }

  /** Brings the outcomes up to date, and says whether a check has failed. */
  private review(): boolean {
    const { settings, outcomes, magnitudes, finds, hasSeveralPeaks } = this.attempt,
      { count } = settings;
    // The frontier of a rough integrand understates the error, but then the value keeps moving.
    const earlier = this.history.findLast(({ size }) => size <= EARLIER_SIZE * this.size);
    this.history.push({ size: this.size, values: this.totals.map(({ value }) => value) });
    let isBlind = false;
    outcomes.forEach((outcome, j) => {
      if (outcome.status !== undefined) return;
      const value = this.totals[j].value, magnitude = Math.max(magnitudes[j], Math.abs(value));
      if (!(magnitude < Infinity)) {
        Object.assign(outcome, { value: NaN, error: Infinity, status: "non-finite" });
        return;
      }
      const open = SAFETY * this.frontier.reduce((sum, grid) => sum + grid.fullError(j), 0);
      const barred = SAFETY * this.barredErrors[j];
      const rounding = Math.max(LEAST_ERROR * magnitude, this.assessor.noise[j]);
      const tolerance = settings.tolerance(value, magnitude);
      this.tolerances[j] = Math.max(tolerance - barred - rounding, rounding / 2, Number.MIN_VALUE);
      outcome.value = value;
      const drift = Math.abs(value - (earlier?.values[j] ?? value));
      outcome.error = Math.max(open + barred, drift) + rounding;
      if (barred > Math.max(tolerance, open)) outcome.status = "bad-integrand";
      if (Math.max(open, drift) > this.tolerances[j] || outcome.status !== undefined) return;
      const miss = hasSeveralPeaks || magnitude === 0 && finds?.[j] !== undefined
        ? Infinity
        : new SparseInterpolant(this.grids, this.map.axes.length, count, j)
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
    const { tolerances, attempt: { outcomes, budget } } = this, fresh: Subgrid[] = [];
    const open = [...outcomes.keys()].filter((j) => outcomes[j].status === undefined);
    const ranked = this.frontier.map((grid) => ({
      grid,
      share: open.reduce(
        (most, j) => Math.max(most, SAFETY * grid.fullError(j) / tolerances[j]),
        0,
      ),
    })).sort((a, b) => b.share - a.share || 0);
    let rest = ranked.reduce((sum, { share }) => sum + share, 0), points = 0;
    const target = isBlind || rest === 0 ? -1 : Math.max(rest > 1 ? 1 / 2 : 0, LEFT_OVER * rest);
    const room = Math.min(
      isBlind ? Infinity : Math.max(LEAST_ROUND, GROWTH * this.size),
      budget / 2,
    );
    for (const { grid, share } of ranked) {
      grid.isRefined = true;
      if (grid.levels.includes(PATTERSON_LEVELS)) {
        grid.errors.forEach((error, j) => this.barredErrors[j] += error);
      }
      // At a singular corner the large differences run along a diagonal, between small ones.
      const standsOut = grid.axes.length > 1 &&
        open.some((j) =>
          grid.parents.some((parent) => grid.errors[j] > parent.errors[j]) &&
          grid.errors[j] > tolerances[j]
        );
      const first = fresh.length;
      for (const axis of new Set([...grid.axes, ...grid.parents[0].children!.keys()])) {
        const level = grid.levelOn(axis), isForced = standsOut && level > 2;
        if (level < PATTERSON_LEVELS && (isForced || grid.admits(axis))) grid.childOn(axis, fresh);
      }
      for (let k = first; k < fresh.length; k++) points += fresh[k].size;
      if ((rest -= share) <= target || points >= room || fresh.length > MOST_SUBGRIDS) break;
    }
    this.frontier = this.frontier.filter((grid) => !grid.isRefined);
    return fresh;
  }
}
