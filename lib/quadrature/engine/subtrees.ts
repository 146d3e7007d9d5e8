/**
 * The locally adaptive rounds of a subdivision, which it turns to when many leaves are chosen at once.
 *
 * Each chosen leaf is the root of a subtree, whose leaves are split while their errors exceed their
 * shares of the tolerance. That rule looks at no other subtree, so any thread may grow any of them.
 * Every leaf is kept, and the global rounds then go on and have the last word.
 */
import { withRoom } from "../../numeric/growable.ts";
import * as estimateFields from "./leaves.ts";
import type { Leaves } from "./leaves.ts";
import type { Partition } from "./partition.ts";

const { BARRIER, ERROR, OPEN } = estimateFields;

/** With fewer chosen leaves, global rounds cost little. */
export const LEAST_ROOTS = 256;
/** A subtree is the unit of a job, so it is kept to milliseconds of a cheap integrand. */
const MOST_POINTS = 2 ** 17;
/** The share of the budget that the subtrees may take, if every one grows as large as it can. */
const SHARE_OF_BUDGET = 1 / 2;
/** Shallower subtrees would save no round. */
const LEAST_HALVINGS = 4;
/** Errors spread over many octaves, so the global rounds leave some this far above their mean. */
const SLACK = 32;
/** A routine split makes halves or quarters. */
const MOST_CHILDREN = 4;

/** What a method supplies, if its leaves can be refined locally. */
export interface LocalStrategy {
  /** The most points that one segment takes. */
  readonly mostPoints: number;
  /** Whether the integral's chosen leaves may now become roots. */
  allowsSubtrees(): boolean;
  /** Whether a leaf is refined by halves, quarters or a higher degree, whatever the others do. */
  isRoutine(leaf: number): boolean;
  /** Sees a leaf that has been chosen in a subtree. */
  onChosen?(leaf: number): void;
  /** Makes a leaf's estimate need nothing that is kept elsewhere, so that it may change threads. */
  detach?(leaf: number): void;
}

/** All that the subtrees know of the whole integral. */
export interface LocalRule {
  /** The error allowed in a root. Its parts are allowed their shares by length. */
  allowance: number;
  /** No leaf is shorter than its root by more than this power of 2. */
  mostHalvings: number;
  /** The totals of the leaves, by which methods judge how to split and what is noise. */
  totals: Pick<Leaves, "value" | "magnitude" | "meanMagnitude">;
}

export class Subtrees {
  /** Undefined while the rounds are global. */
  rule: LocalRule | undefined = undefined;
  /** The segments of the roots. */
  roots: readonly number[] = [];
  readonly partition: Partition;
  private readonly strategy: LocalStrategy;
  private areAlone = false;
  /** The subtrees' leaves are in the places of the roots, and from `firstLeaf` on. */
  private rootLeaves: readonly number[] = [];
  private firstLeaf = 0;
  private firstSegment = 0;
  /** How often a root was halved to give each segment from `firstSegment` up to `measured`. */
  private halvings: Uint8Array = new Uint8Array(0);
  private measured = 0;

  constructor(partition: Partition, strategy: LocalStrategy) {
    this.partition = partition;
    this.strategy = strategy;
  }

  /** Whether no estimate has been taken since the roots were chosen. */
  get areBare(): boolean {
    return this.rule !== undefined && this.length === this.roots.length;
  }

  /** The most evaluations that one subtree takes. */
  get mostPoints(): number {
    return 2 ** (this.rule!.mostHalvings + 1) * this.strategy.mostPoints;
  }

  /** How many leaves the subtrees have. */
  get length(): number {
    return this.rootLeaves.length + this.partition.leaves[0].length - this.firstLeaf;
  }

  /** The index of the `k`th of those among all leaves. */
  leafAt(k: number): number {
    const { rootLeaves } = this;
    return k < rootLeaves.length ? rootLeaves[k] : this.firstLeaf + k - rootLeaves.length;
  }

  /** Makes roots of the chosen leaves, if enough are routine. The others wait for the global rounds. */
  consider(budget: number): void {
    const { partition, strategy } = this, { choices, settings, leaves: [leaves] } = partition;
    const { value, magnitude, meanMagnitude } = leaves;
    if (this.rule !== undefined || settings.count > 1 || !strategy.allowsSubtrees()) return;
    if (partition.isSettled) return;
    if (!(leaves.barredError < partition.toleranceOf(0) && leaves.openError < Infinity)) return;
    const rootLeaves = Array.from({ length: choices.length }, (_, choice) => choices.leaf(choice))
      .filter((leaf) => this.isRefinable(leaf));
    const points = Math.min(MOST_POINTS, SHARE_OF_BUDGET * budget / rootLeaves.length);
    // A tree has fewer than twice as many segments as leaves.
    const mostHalvings = Math.floor(Math.log2(points / strategy.mostPoints / 2));
    if (rootLeaves.length < LEAST_ROOTS || mostHalvings < LEAST_HALVINGS) return;
    // The sum of unresolved leaves may be small by chance, and their errors add as squares.
    const likely = Math.abs(value) + leaves.openError / Math.sqrt(leaves.length);
    const allowance = SLACK * settings.tolerance(likely, magnitude) / leaves.length;
    const totals = { value, magnitude, meanMagnitude };
    this.begin(rootLeaves, { allowance, mostHalvings, totals }, false);
    this.choose();
  }

  /** Makes roots of these leaves. If they `areAlone`, the run ends when they have grown. */
  begin(rootLeaves: readonly number[], rule: LocalRule, areAlone: boolean): void {
    const { tree, leaves: [leaves] } = this.partition;
    this.rule = rule;
    this.areAlone = areAlone;
    this.rootLeaves = rootLeaves;
    this.roots = rootLeaves.map((leaf) => leaves.segments[leaf]);
    this.firstLeaf = leaves.length;
    this.firstSegment = this.measured = tree.length;
    for (const root of this.roots) tree.prune(root);
    for (const leaf of rootLeaves) this.strategy.detach?.(leaf);
  }

  /** Reviews the integral by the local rule, or returns false once the global one is due again. */
  review(): boolean {
    const outcome = this.partition.outcomes[0];
    // The sum is only for those who watch the run, so an overflow waits for the global rounds.
    this.partition.sum(0);
    if (outcome.abandoned || this.choose()) return true;
    this.sort();
    this.end();
    if (this.areAlone) outcome.status = "converged";
    return this.areAlone;
  }

  /** Returns to global rounds. */
  end(): void {
    this.rule = undefined;
  }

  /** Chooses the leaves of the next round, and says whether there are any. */
  private choose(): boolean {
    const { partition, strategy, firstSegment, length } = this;
    const { choices, leaves: [leaves] } = partition, { allowance, mostHalvings } = this.rule!;
    const halvings = this.countHalvings();
    Object.assign(leaves, this.rule!.totals);
    choices.length = 0;
    for (let k = 0; k < length; k++) {
      const leaf = this.leafAt(k), index = leaves.segments[leaf] - firstSegment;
      // A root is always due. One split may halve a leaf twice.
      const isDue = index < 0 || halvings[index] + 2 <= mostHalvings &&
          leaves.get(leaf, ERROR) * (1 << halvings[index]) > allowance;
      if (!isDue || !this.isRefinable(leaf)) continue;
      choices.add(0, leaf);
      strategy.onChosen?.(leaf);
    }
    // Growing once a round leaves fewer outgrown arrays behind.
    partition.tree.reserve(MOST_CHILDREN * choices.length);
    leaves.reserve((MOST_CHILDREN - 1) * choices.length);
    return choices.length > 0;
  }

  /** Puts the leaves in the order of the tree, since that of their rounds depends on other subtrees. */
  private sort(): void {
    const { strategy, length, partition: { tree, leaves: [leaves] } } = this;
    const places = new Int32Array(tree.length);
    let numbered = 0;
    const number = (segment: number): void => {
      const first = tree.firstChild(segment), children = tree.childCount(segment);
      if (children === 0) places[segment] = this.leafAt(numbered++);
      for (let k = 0; k < children; k++) number(first + k);
    };
    this.roots.forEach(number);
    for (let k = 0; k < length; k++) {
      const leaf = this.leafAt(k);
      for (let place; (place = places[leaves.segments[leaf]]) !== leaf;) leaves.swap(leaf, place);
      strategy.detach?.(leaf);
    }
  }

  /** A leaf that a split has not helped may be noise, which only the whole integral can tell. */
  private isRefinable(leaf: number): boolean {
    const leaves = this.partition.leaves[0];
    return leaves.get(leaf, BARRIER) === OPEN && leaves.futileSplits[leaf] === 0 &&
      this.strategy.isRoutine(leaf);
  }

  private countHalvings(): Uint8Array {
    const { firstSegment, partition: { tree } } = this;
    const halvings = this.halvings = withRoom(this.halvings, tree.length - firstSegment);
    for (; this.measured < tree.length; this.measured++) {
      const parent = tree.parent(this.measured);
      const before = parent < firstSegment ? 0 : halvings[parent - firstSegment];
      halvings[this.measured - firstSegment] = before + (tree.childCount(parent) > 2 ? 2 : 1);
    }
    return halvings;
  }
}
