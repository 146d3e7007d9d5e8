/** Chooses the leaves that must go before a tolerance can be met (Gladwell's rule). */
import { grown } from "../../numeric/growable.ts";
import * as estimateFields from "./leaves.ts";
import type { Leaves } from "./leaves.ts";
import type { Tree } from "./tree.ts";

const { BARRIER, ERROR, OPEN } = estimateFields;

/**
 * A leaf whose error is below this fraction of the worst waits for a later round. While the worst is
 * unresolved, the value, and with it a relative tolerance, may still grow by orders of magnitude.
 */
const DEFERRED = 1e-4;

/** The leaves that a round refines, each of one integrand. */
export class Choices {
  length: number = 0;
  /** About how many leaves of one integrand the round can pay for. */
  room: number = Infinity;
  private pairs: Int32Array = new Int32Array(32);
  private readonly tree: Tree;
  // What `survey` found.
  private restError = 0.5;
  private largestRest = 0.5;
  private passedOver = 0;

  constructor(tree: Tree) {
    this.tree = tree;
  }

  integrand(choice: number): number {
    return this.pairs[2 * choice];
  }

  leaf(choice: number): number {
    return this.pairs[2 * choice + 1];
  }

  add(integrand: number, leaf: number): void {
    const at = 2 * this.length++;
    if (at === this.pairs.length) this.pairs = grown(this.pairs, at + 2);
    this.pairs[at] = integrand;
    this.pairs[at + 1] = leaf;
  }

  /** Adds the worst open leaves below a level, so that the error of the rest is at most `target`. */
  addWorst(integrand: number, leaves: Leaves, target: number, belowLevel = Infinity): void {
    if (leaves.length === 1 && belowLevel === Infinity) return this.add(integrand, 0);
    const room = Math.max(1, this.room);
    let worst = leaves.worstOpenError;
    if (belowLevel !== Infinity) {
      this.survey(leaves, NaN, belowLevel);
      worst = this.largestRest;
    }
    const least = DEFERRED * worst;
    // No leaf above the target can stay. Below it, halving finds the threshold without a sort.
    let threshold = Math.min(worst, Math.max(target, least));
    this.survey(leaves, threshold, belowLevel);
    while (this.restError > target && threshold > least && this.passedOver < room) {
      threshold = Math.min(threshold / 2, this.largestRest);
      this.survey(leaves, threshold, belowLevel);
    }
    // When the budget cannot pay for all, the worst go first, and those a step below fill the room.
    let below = threshold;
    while (this.passedOver > room && threshold < worst) {
      below = threshold;
      threshold = Math.min(worst, Math.max(2 * threshold, Number.MIN_VALUE));
      this.survey(leaves, threshold, belowLevel);
    }
    const end = this.length + Math.max(this.passedOver, Math.floor(room));
    this.addBetween(integrand, leaves, threshold, NaN, belowLevel, end);
    if (below < threshold) this.addBetween(integrand, leaves, below, threshold, belowLevel, end);
  }

  /** The error of the open leaves below a level. */
  openError(leaves: Leaves, belowLevel: number): number {
    this.survey(leaves, NaN, belowLevel);
    return this.restError;
  }

  /** Sorts the open leaves below a level into those that reach `threshold`, if any, and the rest. */
  private survey(leaves: Leaves, threshold: number, belowLevel: number): void {
    const { estimates, width, length, segments } = leaves;
    let sum = 0, largest = 0, passedOver = 0;
    for (let leaf = 0, at = 0; leaf < length; leaf++, at += width) {
      if (estimates[at + BARRIER] !== OPEN) continue;
      if (belowLevel !== Infinity && this.tree.level(segments[leaf]) >= belowLevel) continue;
      const error = estimates[at + ERROR];
      if (error >= threshold) passedOver++;
      else {
        sum += error;
        if (error > largest) largest = error;
      }
    }
    this.restError = sum;
    this.largestRest = largest;
    this.passedOver = passedOver;
  }

  /** Adds the open leaves with errors from `least` up to `bound`, if any, until there are `end`. */
  private addBetween(
    integrand: number,
    leaves: Leaves,
    least: number,
    bound: number,
    belowLevel: number,
    end: number,
  ): void {
    const { estimates, width, length, segments } = leaves;
    for (let leaf = 0, at = 0; leaf < length && this.length < end; leaf++, at += width) {
      const error = estimates[at + ERROR];
      if (error < least || error >= bound || estimates[at + BARRIER] !== OPEN) continue;
      if (belowLevel === Infinity || this.tree.level(segments[leaf]) < belowLevel) {
        this.add(integrand, leaf);
      }
    }
  }
}
