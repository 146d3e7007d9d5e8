/**
 * `method: "patterson"`: nested rules of 1 to 511 points, until two in a row agree (d01ar).
 *
 * Nothing is bisected. Each piece between break points, and each mapped tail, goes through the
 * rules by itself, as far as the tolerance of the whole needs.
 */
import { pattersonRule } from "../../../rules/patterson.ts";
import { remainderAfter, TREND_CAUTION } from "../../analysis/hidden_mass.ts";
import { OPEN, ROUNDOFF } from "../../engine/leaves.ts";
import { piecesOf } from "../../engine/range.ts";
import type { Refinement, Refiner, SampledSegment } from "../../engine/refinement.ts";
import type { Settings } from "../../engine/settings.ts";

/** The rules of 1 and 3 points agree by accident too easily, so they count only if they are all. */
const LEAST_LEVEL = 3;
/** A difference of two rules below this fraction of `∫|f|` is round-off. It is d01ar's. */
const LEAST_DIFFERENCE = 10 * Number.EPSILON;
/** Rules that agree on `∫f` but differ on `∫t·f` by this many tolerances agree by accident. */
const MOMENT_SLACK = 10;
/** An error above this fraction of `∫|f|` says that the samples have only glimpsed the integrand. */
const GLIMPSE = 1 / 10;
/** Changes form a series if their ratios agree within this fraction, and are not nearer 1 than this. */
const STEADY = 1 / 4, SLOWEST = 0.9;
/** Only a pole keeps a steady ratio above `BRISK`. After one below that, and then `FAST`, little is left. */
const BRISK = 1 / 5, FAST = 1 / 32;

export interface PattersonPiece extends SampledSegment {
  /** Its last rule, or 0 before it has samples. */
  level: number;
  /** Its integral of `t·f`, for `t` in [-1, 1]. */
  moment: number;
  /** By level, how far each rule has moved its value and its moment. One may stay put by chance. */
  readonly changes: number[];
}

export class Patterson implements Refiner<PattersonPiece> {
  private readonly machine: Refinement<PattersonPiece>;
  /** Whether the odd part of the integrand must be resolved even if it leaves the integral exact. */
  private readonly needsOddPart: boolean;
  private settings!: Settings;

  constructor(machine: Refinement<PattersonPiece>, { needsOddPart = false } = {}) {
    this.machine = machine;
    this.needsOddPart = needsOddPart;
  }

  newSegment(): PattersonPiece {
    const place = { segment: 0, from: 0.5, to: 0.5, half: 0.5, origin: 0.5, scale: 0.5 };
    const estimate = { value: 0.5, error: 0.5, magnitude: 0.5, barrier: OPEN };
    return { ...place, ...estimate, samples: [0.5], level: 0, moment: 0.5, changes: [Infinity] };
  }

  start(settings: Settings): void {
    for (const piece of piecesOf(this.settings = settings)) this.machine.addRoot(piece).level = 0;
  }

  ask(piece: PattersonPiece): void {
    if (piece.level === this.settings.maxRules) this.machine.outcomes[0].limit = "maxRules";
    else {
      const { nodes } = pattersonRule(piece.level + 1);
      this.machine.askNodes(piece, nodes, nodes.length >> 1);
    }
  }

  take(leaf: number, piece: PattersonPiece, item: number): void {
    const { machine, settings } = this, { samples, half } = piece, level = ++piece.level;
    const { nodes, weights } = pattersonRule(level);
    machine.takeNodes(piece, nodes, nodes.length >> 1, item);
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
    const least = LEAST_DIFFERENCE * magnitude, oddChange = Math.abs(moment - piece.moment);
    let error = Math.abs(value - piece.value);
    piece.changes[level] = level === 1 ? magnitude : Math.max(error, oddChange);
    const tolerance = Math.max(least, settings.tolerance(magnitude, magnitude));
    // Exact agreement is no accident, unless the samples are odd about the centre's, as stairs can be.
    const mayBeAccident = error > least || evenPart <= least || this.needsOddPart;
    const isAccident = mayBeAccident && error <= tolerance && oddChange > MOMENT_SLACK * tolerance;
    // The rule of one point has no moment to compare with.
    if (isAccident && level > 2) error = oddChange;
    if (level === 1 || level < Math.min(LEAST_LEVEL, settings.maxRules)) error = Infinity;
    piece.value = value;
    piece.error = Math.max(error, least);
    piece.magnitude = magnitude;
    piece.barrier = error <= least ? ROUNDOFF : OPEN;
    piece.moment = moment;
    machine.put(leaf, piece, 0);
    if (magnitude < Infinity || machine.failIfNotFinite(item, (nodes.length + 1) >> 1)) return;
    machine.partition.fail(0, "non-finite", leaf);
  }

  review(tolerance: number): void {
    const { machine } = this, { leaves, outcomes: [outcome] } = machine;
    machine.partition.review(0, tolerance);
    if (outcome.status !== "converged" || outcome.error < GLIMPSE * leaves.magnitude) return;
    // The rules agree only because all samples are small or zero, which proves nothing.
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (machine.leafAt(leaf).level < this.settings.maxRules) machine.choose(leaf);
    }
  }

  /** The last change is the error only of rules that converge fast. */
  reassess(): void {
    const { machine } = this, outcome = machine.outcomes[0];
    const tolerance = machine.partition.toleranceOf(0);
    for (const piece of machine.allLeaves()) {
      if (piece.barrier !== OPEN || piece.error <= tolerance / machine.leaves.length) continue;
      outcome.error += Math.max(0, errorByTrend(piece) - piece.error);
    }
  }
}

function errorByTrend({ level, changes, magnitude, samples }: PattersonPiece): number {
  if (level === 1) return Infinity;
  const [first, second, third] = changes.slice(level - 2, level + 1);
  const earlier = second / first, ratio = third / second;
  if (ratio < FAST && ratio <= earlier && earlier < BRISK) return 0;
  // Slow changes are steady only for a pole at a bound. The outermost nodes come last.
  const sizes = samples.slice(0, 2 ** level - 1).map(Math.abs);
  const isAtBound = sizes.lastIndexOf(Math.max(...sizes)) >= sizes.length - 2;
  const isSteady = Math.abs(ratio / earlier - 1) < STEADY &&
    ratio < (isAtBound ? SLOWEST : BRISK);
  if (isSteady) return TREND_CAUTION * remainderAfter(first, second, third);
  const bound = Math.max(4 * third, 4 * second, 2 * first);
  return bound < GLIMPSE * magnitude ? bound : Infinity;
}
