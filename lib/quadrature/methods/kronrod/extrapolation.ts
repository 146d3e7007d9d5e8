/** Follows one integral from level to level of bisection, to find its limit or its divergence. */
import { EpsilonTable } from "../../analysis/epsilon.ts";

/** An error that has not fallen at this many levels in a row (a factor of 1e30 in `x`) never will. */
const LEVELS_TO_DIVERGE = 100;
/** The error is judged over this many levels, since it wobbles around a point that is no bound. */
const TREND_LEVELS = 8;
/** Less than this decline of the error at a level is rounding. */
const DECLINE = 1 - 1e-10;
/** An error that grows by this factor at a level has met something new. */
const DISCOVERY = 1.5;

export class Extrapolation {
  /** Segments below this level must meet the tolerance before the next term is taken. */
  level: number = 1;
  /** The best limit so far, and its error. */
  value: number = NaN;
  error: number = Infinity;
  /** The round that gave the last term. */
  round: number = 0;
  private table = new EpsilonTable();
  private readonly directErrors: number[] = [];
  /** The table divides by differences, so its terms are kept near 1. */
  private unit = 0;
  private levelsWithoutDecline = 0;

  /**
   * Takes the sum over all segments and its error. `coarseError` is the part of that from segments
   * below `level`, which extrapolation cannot remove.
   */
  add(sum: number, directError: number, coarseError: number, safeguard: number): void {
    const { directErrors } = this;
    const before = directErrors.at(-1) ?? Infinity, declines = directError < DECLINE * before;
    this.levelsWithoutDecline = declines ? 0 : this.levelsWithoutDecline + 1;
    directErrors.push(directError);
    // Terms from before a feature came into sight say nothing about the limit.
    if (directError > DISCOVERY * before) this.table = new EpsilonTable();
    const { table } = this;
    this.unit ||= 2 ** Math.floor(Math.log2(Math.abs(sum) + directError));
    table.add(sum / this.unit);
    const value = table.limit * this.unit, error = table.error * this.unit + coarseError;
    // The table also finds the "limit" that a divergent series runs away from.
    if (this.isGrowing || error < safeguard * directError || error >= this.error) return;
    this.value = value;
    this.error = error;
  }

  /** Whether the error is no smaller than it was some levels ago. */
  get isGrowing(): boolean {
    const errors = this.directErrors, last = errors.length - 1;
    return last > 0 && errors[last] >= DECLINE * errors[Math.max(0, last - TREND_LEVELS)];
  }

  get diverges(): boolean {
    return this.levelsWithoutDecline >= LEVELS_TO_DIVERGE;
  }

  /** Whether an integral that can be split no further was on its way to diverging. */
  get wasDiverging(): boolean {
    const errors = this.directErrors;
    return errors.length > TREND_LEVELS && errors[errors.length - 1] >= DECLINE * errors[1];
  }
}
