/**
 * `method: "patterson"`: nested rules of 1 to 511 points, until two in a row agree (d01ar).
 *
 * Nothing is bisected. Each piece between break points, and each mapped tail, climbs the rules by
 * itself, as far as the tolerance of the whole needs.
 */
import { pattersonRule } from "../../rules/patterson.ts";
import {
  BARRIER,
  COMMON_WIDTH,
  ERROR,
  MAGNITUDE,
  OPEN,
  ROUNDOFF,
  VALUE,
} from "../adaptive/leaves.ts";
import { piecesOf } from "../adaptive/range.ts";
import { Refinement } from "../gonnet/refinement.ts";
import type { MachineClass } from "../machine.ts";
import type { Settings } from "../settings.ts";
import { sideBySide } from "../side_by_side.ts";

/** A leaf's last rule, where its samples start, and its integral of `t·f` for `t` in [-1, 1]. */
export const LEVEL = COMMON_WIDTH, SAMPLES = LEVEL + 1;
const MOMENT = SAMPLES + 1, WIDTH = MOMENT + 1;
const UNSAMPLED = new Float64Array(WIDTH);

/** The rules of 1 and 3 points agree by accident too easily, so they count only if they are all. */
const LEAST_LEVEL = 3;
/** A difference below this fraction of `∫|f|` is round-off. */
const LEAST_ERROR = 10 * Number.EPSILON;
/** Rules that agree on `∫f` but differ on `∫t·f` by this many tolerances agree by accident. */
const MOMENT_SLACK = 10;
/** An error above this fraction of `∫|f|` says that the samples have only glimpsed the integrand. */
const GLIMPSE = 1 / 10;

export class Patterson extends Refinement {
  /** Whether the odd part of the integrand must be resolved even if it leaves the integral exact. */
  protected needsOddPart: boolean = false;

  protected override plantRoots(): void {
    this.leaves[0].clear(WIDTH);
    for (const piece of piecesOf(this.settings)) this.plant(piece, UNSAMPLED);
  }

  protected override ask(leaf: number): void {
    const level = this.leaves[0].get(leaf, LEVEL);
    if (level === this.settings.maxRules) return;
    const { nodes } = pattersonRule(level + 1);
    this.askNodes(leaf, nodes, nodes.length >> 1);
  }

  protected override take(leaf: number, item: number): void {
    const leaves = this.leaves[0], level = leaves.get(leaf, LEVEL) + 1, { settings } = this;
    const { nodes, weights } = pattersonRule(level), { half } = this.select(leaf);
    const start = this.takeNodes(leaf, nodes, nodes.length >> 1, leaves.get(leaf, SAMPLES), item);
    const { samples } = this;
    let value = 0, moment = 0, magnitude = 0;
    for (let i = 0; i < nodes.length; i++) {
      const term = weights[i] * samples[start + i] * half;
      value += term;
      moment += nodes[i] * term;
      magnitude += Math.abs(term);
    }
    let evenPart = 0;
    for (let i = 1; i < nodes.length; i += 2) {
      const pair = samples[start + i] + samples[start + i + 1];
      evenPart += weights[i] * Math.abs(pair - 2 * samples[start]) * half;
    }
    const least = LEAST_ERROR * magnitude, oddChange = Math.abs(moment - leaves.get(leaf, MOMENT));
    let error = Math.abs(value - leaves.get(leaf, VALUE));
    const tolerance = Math.max(least, settings.tolerance(magnitude, magnitude));
    // Exact agreement is no accident, unless the samples are odd about the centre's, as stairs can be.
    const mayBeAccident = error > least || evenPart <= least || this.needsOddPart;
    if (mayBeAccident && error <= tolerance && oddChange > MOMENT_SLACK * tolerance) {
      error = oddChange;
    }
    if (level === 1 || level < Math.min(LEAST_LEVEL, settings.maxRules)) error = Infinity;
    leaves.set(leaf, VALUE, value);
    leaves.set(leaf, ERROR, Math.max(error, least));
    leaves.set(leaf, MAGNITUDE, magnitude);
    leaves.set(leaf, BARRIER, error <= least ? ROUNDOFF : OPEN);
    leaves.set(leaf, LEVEL, level);
    leaves.set(leaf, SAMPLES, start);
    leaves.set(leaf, MOMENT, moment);
    this.record(leaves, leaf);
    if (!(magnitude < Infinity)) this.failAtSample(leaf, item, (nodes.length + 1) >> 1);
  }

  protected override review(integrand: number, tolerance: number): void {
    super.review(integrand, tolerance);
    const outcome = this.outcomes[0], leaves = this.leaves[0];
    if (outcome.status !== "converged" || outcome.error < GLIMPSE * leaves.magnitude) return;
    // The rules agree only because all samples are small or zero, which proves nothing.
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (leaves.get(leaf, LEVEL) === this.settings.maxRules) continue;
      this.choose(0, leaf);
      outcome.status = undefined;
    }
  }

  /** Blames the span of the new points whose values are not finite, or else the whole leaf. */
  private failAtSample(leaf: number, item: number, count: number): void {
    const { items, estimates } = this.batch;
    const places = items.slice(item, item + count)
      .filter((_, i) => !Number.isFinite(estimates[item + i]));
    if (places.length === 0) this.fail(0, "non-finite", leaf);
    else this.failAsNotFinite(Math.min(...places), Math.max(...places));
  }
}

export function pattersonFor({ count }: Settings): MachineClass {
  return sideBySide(Patterson, count);
}
