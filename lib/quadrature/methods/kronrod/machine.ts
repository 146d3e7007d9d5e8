/**
 * `method: "kronrod"`: bisection with a Gauss-Kronrod rule (d01ra, d01am).
 *
 * With extrapolation (de Doncker 1978) the tree deepens one level at a time. Once the segments
 * above the deepest level meet the tolerance, the sum is one more term of a sequence whose error is
 * all in the deepest segments, and the epsilon algorithm seeks its limit.
 */
import {
  allowForHiddenMass,
  OCTAVES_TO_DIVERGE,
  tailDiverges,
} from "../../analysis/hidden_mass.ts";
import { BARRIER, COMMON_WIDTH, ERROR, OPEN } from "../../engine/leaves.ts";
import {
  boundsIn,
  halfWidth,
  isDivisible,
  nodeIn,
  type Piece,
  piecesOf,
} from "../../engine/range.ts";
import { type Strategy, Subdivision } from "../../engine/subdivision.ts";
import type { LocalStrategy } from "../../engine/subtrees.ts";
import type { Kernel } from "../../engine/batch.ts";
import type { Settings } from "../../engine/settings.ts";
import { Extrapolation } from "./extrapolation.ts";
import { FROM, kronrodKernel, ORIGIN, SCALE, SEGMENT_WIDTH, TO } from "./kernel.ts";

/** The share of the tolerance left to the segments whose error is not extrapolated away. */
const COARSE_SHARE = 0.75;
/** A round takes this share of the subdivisions left, so that the rest go to what is worst then. */
const SHARE_OF_A_ROUND = 0.25;
/** After a failure, a limit counts if its error is this far below the sum's, and with this factor. */
const LEAST_GAIN = 1e-4, LIMIT_CAUTION = 128;

export class Kronrod implements Strategy, LocalStrategy {
  readonly machine: Subdivision = new Subdivision(this, this);
  private readonly partition = this.machine.partition;
  private extrapolations: (Extrapolation | undefined)[] = [];
  private subdivisions = 0;

  start(settings: Settings): Kernel {
    const { lower, upper, kronrod: { rule, divisions } } = settings;
    this.partition.reset(settings, SEGMENT_WIDTH, COMMON_WIDTH);
    this.extrapolations = [];
    this.subdivisions = 0;
    for (const { from, to, origin, scale } of piecesOf(settings)) {
      const half = halfWidth(from, to);
      const cut = (k: number): number => nodeIn(from, to, half, 2 * k / divisions - 1);
      for (let i = 0; i < divisions; i++) {
        const k = scale > 0 ? divisions - 1 - i : i;
        if (cut(k) < cut(k + 1)) this.addSegment(cut(k), cut(k + 1), origin, scale);
      }
    }
    // The map of a tail makes most integrands rough at t = 0, where a low degree does as well.
    return kronrodKernel(rule ?? (lower > -Infinity && upper < Infinity ? 21 : 15));
  }

  maySplit(): boolean {
    return this.subdivisions < this.partition.settings.kronrod.maxSubdivisions;
  }

  divide(segment: number): void {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    const from = geometry[at + FROM], to = geometry[at + TO], middle = to - halfWidth(from, to);
    const origin = geometry[at + ORIGIN], scale = geometry[at + SCALE];
    if (!isDivisible(from, to) || this.isBelowMinimum(halfWidth(from, to), scale !== 0)) return;
    this.subdivisions++;
    if (scale > 0) this.addSegment(middle, to, origin, scale);
    this.addSegment(from, middle, origin, scale);
    if (scale <= 0) this.addSegment(middle, to, origin, scale);
  }

  boundsOf(segment: number): [number, number] {
    const { from, to, origin, scale } = this.pieceOf(segment);
    return boundsIn(from, to, origin, scale);
  }

  review(integrand: number, tolerance: number): void {
    const { partition } = this, outcome = partition.outcomes[integrand];
    const remainder = this.extrapolations[integrand]?.remainder ?? 0, { error } = outcome;
    if (error <= tolerance && remainder > tolerance) tolerance = error / 2;
    const extrapolates = partition.settings.kronrod.extrapolate && error > tolerance &&
      error < Infinity;
    if (!extrapolates || !this.extrapolate(integrand, tolerance)) {
      const target = partition.judge(integrand, tolerance);
      if (target >= 0) this.chooseWorst(integrand, target);
    }
    if (outcome.status === undefined) this.preferLimit(integrand);
    else if (!outcome.extrapolated) outcome.error = Math.max(outcome.error, remainder);
  }

  reassess(integrand: number): void {
    const { partition } = this, outcome = partition.outcomes[integrand];
    if (outcome.extrapolated) partition.tally(integrand);
    const visibleError = outcome.error;
    allowForHiddenMass(partition, integrand, this.pieceOf);
    const { value, error, status } = outcome;
    if (status === "divergent" || status === "non-finite" || !this.preferLimit(integrand)) return;
    // The least of many errors is small by luck. A limit that has gained little is a mere guess.
    const widest = Math.abs(outcome.value - value) + error;
    const isGuess = outcome.error > LEAST_GAIN * visibleError;
    outcome.error = isGuess ? widest : Math.min(widest, LIMIT_CAUTION * outcome.error);
    if (status === "bad-integrand") outcome.status = "extrapolation-stalled";
  }

  get mostPoints(): number {
    return this.machine.kernel.size;
  }

  /** Extrapolation needs the sum at every level, and the other options look at the whole tree. */
  allowsSubtrees(): boolean {
    const { extrapolate, priority, maxSubdivisions, minRelWidth } = this.partition.settings.kronrod;
    return !extrapolate && priority === "error" && maxSubdivisions === Infinity &&
      minRelWidth === 0;
  }

  isRoutine(): boolean {
    return true;
  }

  private chooseWorst(integrand: number, target: number, belowLevel = Infinity): void {
    if (this.partition.settings.kronrod.priority === "level") {
      const leaves = this.partition.leaves[integrand];
      let level = Infinity;
      for (let leaf = 0; leaf < leaves.length; leaf++) {
        const isTooLarge = leaves.get(leaf, ERROR) * leaves.length > target;
        if (!isTooLarge || leaves.get(leaf, BARRIER) !== OPEN) continue;
        level = Math.min(level, this.partition.tree.level(leaves.segments[leaf]));
      }
      belowLevel = Math.min(belowLevel, level + 1);
      target /= leaves.length;
    }
    const { choices, leaves, settings } = this.partition;
    const left = settings.kronrod.maxSubdivisions - this.subdivisions;
    choices.room = Math.min(choices.room, SHARE_OF_A_ROUND * left);
    choices.addWorst(integrand, leaves[integrand], target, belowLevel);
  }

  /** Takes the review in hand and returns true, unless barriers leave nothing to extrapolate. */
  private extrapolate(integrand: number, directTolerance: number): boolean {
    const leaves = this.partition.leaves[integrand],
      outcome = this.partition.outcomes[integrand],
      { settings } = this.partition;
    const { barredError, magnitude } = leaves;
    const extrapolation = this.extrapolations[integrand] ??= new Extrapolation();
    if (leaves.openError <= barredError) return false;
    const tolerance = extrapolation.error < outcome.error
      ? settings.tolerance(extrapolation.value, magnitude)
      : directTolerance;
    const target = Math.max(COARSE_SHARE * (tolerance - barredError), barredError / 4);
    while (true) {
      const coarseError = this.partition.choices.openError(leaves, extrapolation.level);
      if (coarseError > target) {
        this.chooseWorst(integrand, target, extrapolation.level);
        return true;
      }
      if (coarseError === leaves.openError) return false;
      extrapolation.level++;
      if (extrapolation.round === this.machine.rounds) continue;
      extrapolation.round = this.machine.rounds;
      const safeguard = settings.kronrod.extrapolationSafeguard;
      extrapolation.add(leaves.value, outcome.error, coarseError + barredError, safeguard);
      if (extrapolation.error <= settings.tolerance(extrapolation.value, magnitude)) {
        outcome.value = extrapolation.value;
        outcome.error = extrapolation.error;
        outcome.extrapolated = true;
        outcome.status = "converged";
        return true;
      }
      const isDue = extrapolation.level % (OCTAVES_TO_DIVERGE + 4) === 0;
      if (isDue && tailDiverges(leaves, this.pieceOf)) {
        this.partition.fail(integrand, "divergent", leaves.worst(false));
        return true;
      }
    }
  }

  /** Makes the limit the outcome, if it is the better estimate, and says whether it did. */
  private preferLimit(integrand: number): boolean {
    const outcome = this.partition.outcomes[integrand], limit = this.extrapolations[integrand];
    if (limit === undefined || !(limit.error < outcome.error) || limit.isGrowing) return false;
    outcome.value = limit.value;
    outcome.error = limit.error;
    return outcome.extrapolated = true;
  }

  private readonly pieceOf = (segment: number): Piece => {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    const from = geometry[at + FROM], to = geometry[at + TO];
    return { from, to, origin: geometry[at + ORIGIN], scale: geometry[at + SCALE] };
  };

  /** In a tail the widths are those of `t`, whose range is 1. */
  private isBelowMinimum(half: number, inTail: boolean): boolean {
    const { lower, upper, points, kronrod: { minAbsWidth, minRelWidth } } = this.partition.settings;
    if (minAbsWidth === 0 && minRelWidth === 0) return false;
    const halfRange = inTail ? 1 / 2 : halfWidth(
      lower > -Infinity ? lower : points[0],
      upper < Infinity ? upper : points[points.length - 1],
    );
    return half < Math.max(minAbsWidth / 2, minRelWidth * halfRange);
  }

  private addSegment(from: number, to: number, origin: number, scale: number): void {
    const at = this.partition.tree.add(), { geometry } = this.partition.tree;
    geometry[at + FROM] = from;
    geometry[at + TO] = to;
    geometry[at + ORIGIN] = origin;
    geometry[at + SCALE] = scale;
  }
}
