/** Follows one integral from level to level of bisection, to find its limit. */
import { EpsilonTable } from "../../analysis/epsilon.ts";
import { remainderAfter, TREND_CAUTION } from "../../analysis/hidden_mass.ts";

/** The error is judged over this many levels, since it wobbles around a point that is no bound. */
const TREND_LEVELS = 8;
/** Less than this decline of the error at a level is rounding. */
const DECLINE = 1 - 1e-10;
/** An error that grows by this factor at a level has met something new. */
const DISCOVERY = 1.5;
/** The sums creep if, for `TREND_LEVELS`, each step is within this fraction of the one before. */
const CREEP = 1 / 4;
/**
 * The table is no use on logarithmic convergence: if this share of the remainder is beyond a
 * geometric series, and the limit moves at this fraction of the sums' pace.
 */
const SLOWING = 0.1, DRIFT = 0.01;

export class Extrapolation {
  /** Segments below this level must meet the tolerance before the next term is taken. */
  level: number = 1;
  /** The best limit so far, and its error. */
  value: number = NaN;
  error: number = Infinity;
  /** How far the sums have yet to go, if they creep. No rule's error shows that. */
  remainder: number = 0;
  /** The round that gave the last term. */
  round: number = 0;
  private table = new EpsilonTable();
  private readonly sums: number[] = [];
  private readonly limits: number[] = [];
  private readonly directErrors: number[] = [];
  /** The table divides by differences, so its terms are kept near 1. */
  private unit = 0;
  private directError = Infinity;
  private creepingLevels = 0;

  /**
   * Takes the sum over all segments and its error. `coarseError` is the part of that from segments
   * below `level`, which extrapolation cannot remove.
   */
  add(sum: number, directError: number, coarseError: number, safeguard: number): void {
    const { sums, directErrors } = this;
    // Terms from before a feature came into sight say nothing about the limit.
    if (directError > DISCOVERY * this.directError) this.table = new EpsilonTable();
    this.unit ||= 2 ** Math.floor(Math.log2(Math.abs(sum) + directError));
    this.table.add(sum / this.unit);
    const value = this.table.limit * this.unit;
    directErrors.push(this.directError = directError);
    sums.push(sum);
    this.limits.push(value);
    const missed = this.followSums(), error = this.table.error * this.unit + coarseError + missed;
    if (missed > 0) this.error = Infinity;
    // The table also finds the "limit" that growing terms run away from.
    const rises = value > sum,
      isAhead = sums.length > 1 && rises === sum > sums[0] && rises === sum > sums[sums.length - 2];
    const isPlausible = Math.abs(value - sum) <= directError ||
      isAhead;
    if (!isPlausible || this.isGrowing || error < safeguard * directError || error >= this.error) {
      return;
    }
    this.value = value;
    this.error = error;
  }

  /** Whether the error is no smaller than it was some levels ago. */
  get isGrowing(): boolean {
    const errors = this.directErrors, last = errors.length - 1;
    return last > 0 && errors[last] >= DECLINE * errors[Math.max(0, last - TREND_LEVELS)];
  }

  /** Finds the remainder, and returns the part of it that the table misses. */
  private followSums(): number {
    const { sums, limits } = this, last = sums.length - 1;
    if (last < 2) return 0;
    const step = (back: number, levels: number): number =>
      sums[last - back * levels] - sums[last - (back + 1) * levels];
    const creeps = Math.abs(step(0, 1) / step(1, 1) - 1) < CREEP;
    this.creepingLevels = creeps ? this.creepingLevels + 1 : 0;
    if (this.creepingLevels < TREND_LEVELS) return this.remainder = 0;
    const levels = Math.floor(this.creepingLevels / 6);
    const [first, second, third] = [2, 1, 0].map((back) => Math.abs(step(back, levels)));
    const left = remainderAfter(first, second, third), geometric = remainderAfter(0, second, third);
    this.remainder = TREND_CAUTION * left;
    // The terms of two close powers slow down too, but their limit stays where it is.
    const drift = (limits[last] - limits[last - 3 * levels]) / step(0, 3 * levels);
    const isLogarithmic = geometric < (1 - SLOWING) * left && Math.abs(drift) > DRIFT;
    return isLogarithmic ? TREND_CAUTION * (left - geometric) : 0;
  }
}
