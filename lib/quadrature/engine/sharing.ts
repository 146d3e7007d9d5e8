/** What a subdivision does only for several integrands: it has them share their points. */
import type { Batch } from "./batch.ts";
import { BARRIER, ERROR, OPEN } from "./leaves.ts";
import type { Partition } from "./partition.ts";
import { NO_SEGMENT } from "./tree.ts";

interface Reviewer {
  review(integrand: number, tolerance: number): void;
}

export class Sharing {
  /** For each segment being split, the item of the batch for its first child. */
  readonly firstItems: Map<number, number> = new Map();
  private readonly partition: Partition;
  /** For each volunteer, the segments that it must split to get to where it volunteered. */
  private readonly paths = new Map<number, Set<number>>();

  constructor(partition: Partition) {
    this.partition = partition;
  }

  review(method: Reviewer): void {
    const { partition } = this, { outcomes } = partition;
    // All are tallied first, since the tolerance of a complex part depends on both.
    outcomes.forEach(({ status }, j) => status === undefined && partition.tally(j));
    outcomes.forEach((outcome, j) => {
      if (this.followPath(j) || outcome.status !== undefined) return;
      method.review(j, partition.toleranceOf(j));
    });
    if (partition.settings.isComplex) this.couple(method);
  }

  /** Has each integrand join the splits that it would probably ask for later, and calls `enlist`. */
  join(batch: Batch, enlist: (item: number) => void): void {
    const { partition } = this;
    partition.leaves.forEach((leaves, j) => {
      if (partition.outcomes[j].status !== undefined) return;
      const share = partition.toleranceOf(j) / leaves.length;
      for (let leaf = 0; leaf < leaves.length; leaf++) {
        if (leaves.get(leaf, ERROR) <= share || leaves.get(leaf, BARRIER) !== OPEN) continue;
        const item = this.firstItems.get(leaves.segments[leaf]);
        if (item === undefined || batch.needed[item * batch.count + j] === 1) continue;
        partition.choices.add(j, leaf);
        enlist(item);
      }
    });
  }

  /**
   * Lets an integrand take part in the split whose children start at `item`. Returns true if it has
   * that leaf, which is then the last choice. Otherwise it will make its way there.
   */
  volunteer(integrand: number, item: number): boolean {
    const { tree, choices, leaves } = this.partition, { segments, length } = leaves[integrand];
    let segment = NO_SEGMENT;
    for (const [parent, first] of this.firstItems) if (first === item) segment = parent;
    const leaf = segments.subarray(0, length).indexOf(segment);
    if (leaf >= 0) choices.add(integrand, leaf);
    else {
      const path = this.paths.get(integrand) ?? new Set();
      for (; segment !== NO_SEGMENT; segment = tree.parent(segment)) path.add(segment);
      this.paths.set(integrand, path);
    }
    return leaf >= 0;
  }

  /** Chooses the leaves that a volunteer has yet to split, and says whether there are any. */
  private followPath(integrand: number): boolean {
    const { choices, outcomes } = this.partition, leaves = this.partition.leaves[integrand];
    const path = this.paths.get(integrand), before = choices.length;
    if (path === undefined || outcomes[integrand].abandoned) return false;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (path.has(leaves.segments[leaf])) choices.add(integrand, leaf);
    }
    if (choices.length === before) return false;
    outcomes[integrand].status = undefined;
    return true;
  }

  /** Keeps a real and an imaginary part in step. */
  private couple(method: Reviewer): void {
    const { partition } = this, { choices, outcomes, leaves } = partition;
    if (outcomes.every(({ status }) => status === "converged")) {
      // The modulus may have shrunk since one part converged.
      const stale = outcomes.findIndex(({ error }, j) => error > partition.toleranceOf(j));
      if (stale < 0) return;
      outcomes[stale].status = undefined;
      method.review(stale, partition.toleranceOf(stale));
    }
    // Beside a pole, one part is a broad flank and the other a narrow peak. So each follows the other.
    const chosen = [new Set<number>(), new Set<number>()];
    for (let choice = 0; choice < choices.length; choice++) {
      const part = choices.integrand(choice);
      chosen[part].add(leaves[part].segments[choices.leaf(choice)]);
    }
    leaves.forEach(({ segments, length }, part) => {
      const own = chosen[part], other = chosen[1 - part];
      for (let leaf = 0; leaf < length; leaf++) {
        if (other.has(segments[leaf]) && !own.has(segments[leaf])) choices.add(part, leaf);
      }
    });
  }
}
