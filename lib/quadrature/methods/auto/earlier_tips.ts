/**
 * A tip that nears the last digits of `x`, or of the formula, gets worse as it goes deeper. So the
 * tips that were replaced are remembered, and an integral that stalls falls back on the best.
 */
import * as segmentFields from "../../analysis/segment.ts";
import { LAWLESS } from "../../analysis/tip.ts";
import * as estimateFields from "../../engine/leaves.ts";
import type { Partition } from "../../engine/partition.ts";

const { BARRIER, DIVERGENT, ERROR, MAGNITUDE, STALLED, VALUE } = estimateFields;
const { ADVICE, LOWER, ORIGIN, PLAIN, SEGMENT_WIDTH, SUSPECT, TAIL, UPPER } = segmentFields;

interface EarlierTip {
  integrand: number;
  segment: number;
  value: number;
  error: number;
}

export class EarlierTips {
  private readonly partition: Partition;
  private tips: EarlierTip[] = [];

  constructor(partition: Partition) {
    this.partition = partition;
  }

  clear(): void {
    if (this.tips.length > 0) this.tips = [];
  }

  /** Remembers a tip that is about to be divided, if a law fitted it. */
  add(integrand: number, leaf: number): void {
    const leaves = this.partition.leaves[integrand], error = leaves.get(leaf, ERROR);
    if (!(error < LAWLESS * leaves.get(leaf, MAGNITUDE)) || leaves.get(leaf, SUSPECT) === 1) return;
    this.tips.push({
      integrand,
      segment: leaves.segments[leaf],
      value: leaves.get(leaf, VALUE),
      error,
    });
  }

  /** Lets earlier tips stand for the leaves of a failed integral, and says whether any does better. */
  fallBack(integrand: number): boolean {
    const own = this.tips.filter((tip) => tip.integrand === integrand);
    this.tips = this.tips.filter((tip) => tip.integrand !== integrand);
    return own.sort((p, q) => p.error - q.error).filter((tip) => this.restore(tip)).length > 0;
  }

  /** The leaves inside a tip are barred, and the worst takes what makes their sums the tip's. */
  private restore({ integrand, segment, value, error }: EarlierTip): boolean {
    const { partition } = this, { geometry } = partition.tree, leaves = partition.leaves[integrand];
    const field = (of: number, offset: number): number => geometry[of * SEGMENT_WIDTH + offset];
    const inside: number[] = [];
    let sum = 0, sumError = 0, worst = -1;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const part = leaves.segments[leaf];
      if (
        field(part, LOWER) < field(segment, LOWER) || field(part, UPPER) > field(segment, UPPER)
      ) continue;
      // An oscillating tail's leaves do not hold their own parts.
      if (leaves.get(leaf, ADVICE) === TAIL) return false;
      // Only away from 0 can the spacing of doubles mimic a divergence.
      if (leaves.get(leaf, BARRIER) === DIVERGENT && field(segment, ORIGIN) === 0) return false;
      inside.push(leaf);
      sum += leaves.get(leaf, VALUE);
      sumError += leaves.get(leaf, ERROR);
      if (worst < 0 || leaves.get(leaf, ERROR) > leaves.get(worst, ERROR)) worst = leaf;
    }
    if (!(error < sumError && Math.abs(sum - value) <= error + sumError)) return false;
    for (const leaf of inside) {
      const estimate = leaves.estimates.slice(leaf * leaves.width, (leaf + 1) * leaves.width);
      if (leaf === worst) estimate[VALUE] += value - sum;
      estimate[ERROR] = leaf === worst ? error : 0;
      estimate[BARRIER] = STALLED;
      estimate[ADVICE] = PLAIN;
      estimate[SUSPECT] = 0;
      partition.put(integrand, leaf, leaves.segments[leaf], estimate, 0, 0);
    }
    return true;
  }
}
