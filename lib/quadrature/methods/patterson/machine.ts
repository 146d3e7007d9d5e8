/**
 * `method: "patterson"`: nested rules of 1 to 511 points, until two in a row agree (d01ar).
 *
 * Nothing is bisected. Each piece between break points, and each mapped tail, climbs the rules by
 * itself, as far as the tolerance of the whole needs.
 */
import { pattersonRule } from "../../../rules/patterson.ts";
import { OPEN, ROUNDOFF } from "../../engine/leaves.ts";
import { piecesOf } from "../../engine/range.ts";
import { Refinement, Stretch } from "../../engine/refinement.ts";

/** The rules of 1 and 3 points agree by accident too easily, so they count only if they are all. */
const LEAST_LEVEL = 3;
/** A difference below this fraction of `∫|f|` is round-off. */
const LEAST_ERROR = 10 * Number.EPSILON;
/** Rules that agree on `∫f` but differ on `∫t·f` by this many tolerances agree by accident. */
const MOMENT_SLACK = 10;
/** An error above this fraction of `∫|f|` says that the samples have only glimpsed the integrand. */
const GLIMPSE = 1 / 10;

/** A piece of the range. */
class Climb extends Stretch {
  /** Its last rule, or 0 before it has samples. */
  level: number = 0;
  /** Its integral of `t·f`, for `t` in [-1, 1]. */
  moment: number = 0.5;
}

export class Patterson extends Refinement<Climb> {
  /** Whether the odd part of the integrand must be resolved even if it leaves the integral exact. */
  protected needsOddPart: boolean = false;

  protected override newStretch(): Climb {
    return new Climb();
  }

  protected override plantRoots(): void {
    for (const piece of piecesOf(this.settings)) this.plant(piece).level = 0;
  }

  protected override ask(climb: Climb): void {
    if (climb.level === this.settings.maxRules) {
      this.outcomes[0].limit = "maxRules";
      return;
    }
    const { nodes } = pattersonRule(climb.level + 1);
    this.askNodes(climb, nodes, nodes.length >> 1);
  }

  protected override take(leaf: number, climb: Climb, item: number): void {
    const { settings } = this, { samples, half } = climb, level = ++climb.level;
    const { nodes, weights } = pattersonRule(level);
    this.takeNodes(climb, nodes, nodes.length >> 1, item);
    let value = 0, moment = 0, magnitude = 0;
    for (let i = 0; i < nodes.length; i++) {
      const term = weights[i] * samples[i] * half;
      value += term;
      moment += nodes[i] * term;
      magnitude += Math.abs(term);
    }
    let evenPart = 0;
    for (let i = 1; i < nodes.length; i += 2) {
      const pair = samples[i] + samples[i + 1];
      evenPart += weights[i] * Math.abs(pair - 2 * samples[0]) * half;
    }
    const least = LEAST_ERROR * magnitude, oddChange = Math.abs(moment - climb.moment);
    let error = Math.abs(value - climb.value);
    const tolerance = Math.max(least, settings.tolerance(magnitude, magnitude));
    // Exact agreement is no accident, unless the samples are odd about the centre's, as stairs can be.
    const mayBeAccident = error > least || evenPart <= least || this.needsOddPart;
    const isAccident = mayBeAccident && error <= tolerance && oddChange > MOMENT_SLACK * tolerance;
    // The rule of one point has no moment to compare with.
    if (isAccident && level > 2) error = oddChange;
    if (level === 1 || level < Math.min(LEAST_LEVEL, settings.maxRules)) error = Infinity;
    climb.value = value;
    climb.error = Math.max(error, least);
    climb.magnitude = magnitude;
    climb.barrier = error <= least ? ROUNDOFF : OPEN;
    climb.moment = moment;
    this.putInPlace(leaf, climb, 0);
    if (!(magnitude < Infinity)) this.failAtSample(leaf, item, (nodes.length + 1) >> 1);
  }

  protected override review(integrand: number, tolerance: number): void {
    super.review(integrand, tolerance);
    const outcome = this.outcomes[0], leaves = this.leaves[0];
    if (outcome.status !== "converged" || outcome.error < GLIMPSE * leaves.magnitude) return;
    // The rules agree only because all samples are small or zero, which proves nothing.
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (this.stretchOf(leaf).level === this.settings.maxRules) continue;
      this.choose(0, leaf);
      outcome.status = undefined;
    }
  }

  /** Blames the span of the new points whose values are not finite, or else the whole leaf. */
  private failAtSample(leaf: number, item: number, count: number): void {
    const { items, estimates } = this.batch;
    const places = items.slice(item, item + count)
      .filter((_, i) => !Number.isFinite(estimates[item + i]));
    if (places.length === 0) this.partition.fail(0, "non-finite", leaf);
    else this.failAsNotFinite(Math.min(...places), Math.max(...places));
  }
}
