/**
 * Randomised quasi-Monte Carlo: copies of one lattice, each with its own random shift, are doubled
 * in size until their means agree.
 */
import { CompensatedSum } from "../../../numeric/sum.ts";
import { Batch } from "../../engine/batch.ts";
import { type BoxAttempt, LEAST_BOX_ERROR, openFor, type Steps } from "../../engine/box.ts";
import {
  ESTIMATE_WIDTH,
  FIRST,
  GREATEST,
  ITEM_WIDTH,
  LatticeKernel,
  LEAST,
  REPEATS,
  SHIFT,
  SIZES,
  STEP,
  SUM,
} from "./kernel.ts";

const SHIFTS = 16;
/** Student's t for 15 degrees of freedom, at 99.9% on two sides. Stopping early uses up the rest. */
const STANDARD_ERRORS = 4.07;
/** The base 2 logarithms of a copy's first size, of the least that may converge, and of the last. */
const FIRST_LEVEL = 5, LEAST_LEVEL = 8, LAST_LEVEL = 32;
/** An integrand that was 0 at every point is searched up to this level. */
const LEAST_LEVEL_OF_ZEROS = 14;
/** An error that falls faster than this in one doubling may have done so by chance. */
const FASTEST_FALL = 4;
/** How many points may be miscounted: with a plateau, and otherwise, halving after this level. */
const PLATEAU_POINTS = 7, JUMP_POINTS = 4, SETTLED_LEVEL = 11;
/** A peak is singular if it is so many times the mean, and has risen by this factor in so many levels. */
const OUTLIER = 4, LEAST_RISE = 1.4, RISE_LEVELS = 7;
/** Then the error is at least that of so many points at its height. */
const SINGULAR_POINTS = 6;
/** An item has about so many coordinates, which fit the cache, within these bounds on its points. */
const ITEM_COORDINATES = 2 ** 14, LEAST_ITEM = 32, LARGEST_ITEM = 1024;
/** A batch is worth sharing among threads, and short enough for `timeLimit` and `signal`. */
const BATCH_COORDINATES = 2 ** 24, BATCH_ESTIMATES = 2 ** 16;

/** What is kept of one integrand's values. */
class Tally {
  readonly sums = Array.from({ length: SHIFTS }, () => new CompensatedSum());
  sizes = 0;
  least = Infinity;
  greatest = -Infinity;
  repeats = 0;
  /** By level, the largest size of a value. */
  readonly peaks: number[] = [];
  /** The error of the last level, from the spread alone. */
  spread = 0;

  add(shift: number, estimates: Float64Array, at: number): void {
    this.sums[shift].add(estimates[at + SUM]);
    this.sizes += estimates[at + SIZES];
    this.least = Math.min(this.least, estimates[at + LEAST]);
    this.greatest = Math.max(this.greatest, estimates[at + GREATEST]);
    this.repeats += estimates[at + REPEATS];
  }
}

export function* qmc(attempt: BoxAttempt): Steps {
  const { settings: { count, seed, sides }, outcomes } = attempt, batch = new Batch();
  const tallies = outcomes.map(() => new Tally());
  const fitting = 2 ** Math.floor(Math.log2(ITEM_COORDINATES / sides.length));
  const largestItem = Math.max(LEAST_ITEM, Math.min(LARGEST_ITEM, fitting));
  // A map that is a little wider than the mass bounds the integrand, at little cost in variance.
  const wider = 1 + 1 / sides.length, map = attempt.map.widened([1, wider, wider, wider]);
  let kernel: LatticeKernel | undefined;
  for (let level = FIRST_LEVEL; level <= LAST_LEVEL; level++) {
    // A level after the first adds the odd multiples of its spacing.
    const spacing = 2 ** (32 - level), isFirst = level === FIRST_LEVEL;
    const step = isFirst ? spacing : 2 * spacing, added = 2 ** 32 / step;
    if (SHIFTS * added > attempt.budget) break;
    const size = Math.min(added, largestItem), length = SHIFTS * added / size;
    if (kernel?.size !== size) kernel = new LatticeKernel(size, seed, map);
    const most = Math.ceil(
      Math.min(BATCH_COORDINATES / (size * sides.length), BATCH_ESTIMATES / count),
    );
    for (let first = 0; first < length; first += most) {
      openFor(batch, kernel, count, Math.min(most, length - first));
      for (let item = 0, at = 0; item < batch.length; item++, at += ITEM_WIDTH) {
        batch.items[at + SHIFT] = (first + item) % SHIFTS;
        batch.items[at + FIRST] = step - spacing +
          Math.floor((first + item) / SHIFTS) * size * step;
        batch.items[at + STEP] = step;
      }
      yield batch;
      for (let item = 0, at = 0; item < batch.length; item++) {
        for (let j = 0; j < count; j++, at += ESTIMATE_WIDTH) {
          tallies[j].add((first + item) % SHIFTS, batch.estimates, at);
        }
      }
    }
    for (const [j, tally] of tallies.entries()) {
      review(attempt, j, tally, level);
      attempt.peaks[j] = tally.peaks[level] / kernel.jacobian;
    }
    attempt.rounds++;
    if (outcomes.every(({ status }) => status !== undefined)) return;
  }
  for (const outcome of outcomes) outcome.status ??= "limit-reached";
}

/** How far the sum of the values may be off in a way that no copy shows. */
function unseenPoints(tally: Tally, level: number, magnitude: number): number {
  const { greatest, least, peaks, repeats } = tally, range = greatest - least;
  const peak = peaks[level] = Math.max(greatest, -least);
  // The copies may all count the points on one side of a jump alike, and all wrongly. Equal values
  // betray a plateau, but a jump on a slope can only be given time to show.
  const miscount = repeats > 0
    ? PLATEAU_POINTS
    : JUMP_POINTS / 2 ** Math.max(0, level - SETTLED_LEVEL);
  // Most of a singularity's error lies closer to it than any point so far.
  const isSingular = peak > OUTLIER * magnitude &&
    peak > LEAST_RISE * peaks[Math.max(FIRST_LEVEL, level - RISE_LEVELS)];
  return Math.max(miscount * range, isSingular ? SINGULAR_POINTS * peak : 0);
}

function review(attempt: BoxAttempt, j: number, tally: Tally, level: number): void {
  const outcome = attempt.outcomes[j], points = SHIFTS * 2 ** level;
  const magnitude = attempt.magnitudes[j] = tally.sizes / points;
  if (!(magnitude < Infinity)) {
    Object.assign(outcome, { value: NaN, error: Infinity, status: "non-finite" });
    return;
  }
  const means = tally.sums.map((sum) => sum.value / 2 ** level);
  const value = means.reduce((sum, mean) => sum + mean) / SHIFTS;
  const deviation = Math.hypot(...means.map((mean) => mean - value)) / Math.sqrt(SHIFTS - 1);
  tally.spread = Math.max(
    STANDARD_ERRORS * deviation / Math.sqrt(SHIFTS),
    tally.spread / FASTEST_FALL,
  );
  const error = Math.max(tally.spread, unseenPoints(tally, level, magnitude) / points);
  const rounding = LEAST_BOX_ERROR * magnitude;
  const isMissed = magnitude === 0 && attempt.finds?.[j] !== undefined;
  outcome.value = value;
  outcome.error = isMissed ? Infinity : Math.max(error, rounding);
  outcome.status = level < (magnitude === 0 ? LEAST_LEVEL_OF_ZEROS : LEAST_LEVEL) || isMissed
    ? undefined
    : outcome.error <= attempt.settings.tolerance(value, magnitude)
    ? "converged"
    : error <= rounding
    ? "roundoff"
    : undefined;
}
