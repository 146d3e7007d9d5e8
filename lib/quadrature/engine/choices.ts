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
  /** The open leaves and their errors, side by side, since they are gone through many times. */
  private open: Int32Array = new Int32Array(16);
  private errors: Float64Array = new Float64Array(16);
  private gathered = 0;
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
    this.gather(leaves, belowLevel);
    const worst = belowLevel === Infinity ? leaves.worstOpenError : this.largestRest;
    const least = DEFERRED * worst;
    // No leaf above the target can stay. Below it, halving finds the threshold without a sort.
    let threshold = Math.min(worst, Math.max(target, least));
    this.survey(threshold);
    while (this.restError > target && threshold > least && this.passedOver < room) {
      threshold = Math.min(threshold / 2, this.largestRest);
      this.survey(threshold);
    }
    // When the budget cannot pay for all, the worst go first, and those a step below fill the room.
    let below = threshold;
    while (this.passedOver > room && threshold < worst) {
      below = threshold;
      threshold = Math.min(worst, Math.max(2 * threshold, Number.MIN_VALUE));
      this.survey(threshold);
    }
    const end = this.length + Math.max(this.passedOver, Math.floor(room));
    this.addBetween(integrand, threshold, NaN, end);
    if (below < threshold) this.addBetween(integrand, below, threshold, end);
  }

  /** The error of the open leaves below a level. */
  openError(leaves: Leaves, belowLevel: number): number {
    this.gather(leaves, belowLevel);
    return this.restError;
  }

  /** Lists the open leaves below a level, which are all "the rest" until a `survey`. */
  private gather(leaves: Leaves, belowLevel: number): void {
    const { estimates, width, length, segments } = leaves;
    if (length > this.open.length) {
      this.open = new Int32Array(2 * length);
      this.errors = new Float64Array(2 * length);
    }
    const { open, errors, tree } = this;
    let count = 0, sum = 0, largest = 0;
    for (let leaf = 0, at = 0; leaf < length; leaf++, at += width) {
      if (estimates[at + BARRIER] !== OPEN) continue;
      if (belowLevel !== Infinity && tree.level(segments[leaf]) >= belowLevel) continue;
      const error = errors[count] = estimates[at + ERROR];
      open[count++] = leaf;
      sum += error;
      if (error > largest) largest = error;
    }
    this.gathered = count;
    this.restError = sum;
    this.largestRest = largest;
  }

  /** Sorts those leaves into the ones that reach `threshold` and the rest. */
  private survey(threshold: number): void {
    const { errors, gathered } = this;
    let sum = 0, largest = 0, passedOver = 0;
    for (let i = 0; i < gathered; i++) {
      const error = errors[i];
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

  /** Adds the leaves with errors from `least` up to `bound`, if any, until there are `end`. */
  private addBetween(integrand: number, least: number, bound: number, end: number): void {
    const { open, errors, gathered } = this;
    for (let i = 0; i < gathered && this.length < end; i++) {
      if (!(errors[i] < least || errors[i] >= bound)) this.add(integrand, open[i]);
    }
  }
}
