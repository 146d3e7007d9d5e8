/**
 * The rounds of a method that splits segments and has a kernel estimate them.
 *
 * A round has the method review each integral and choose leaves, asks for their children, and puts
 * those in their place. Many chosen leaves are refined as subtrees (subtrees.ts).
 */
import { grown } from "../../numeric/growable.ts";
import { Batch, type Kernel, POINTS } from "./batch.ts";
import * as estimateFields from "./leaves.ts";
import type { Leaves } from "./leaves.ts";
import type { Machine, Outcome } from "./machine.ts";
import { futileSplitsAfter, NOISE } from "./noise.ts";
import { type Geometry, Partition } from "./partition.ts";
import type { Settings } from "./settings.ts";
import { Sharing } from "./sharing.ts";
import { LEAST_ROOTS, type LocalStrategy, Subtrees } from "./subtrees.ts";
import { NO_SEGMENT } from "./tree.ts";
import type { Segment } from "./types.ts";

const { BARRIER, OPEN, ROUNDOFF, TOO_NARROW } = estimateFields;
const NO_ITEM = -1;

/** What a method supplies. */
export interface Strategy extends Geometry {
  /**
   * Resets the partition, adds the first segments to its tree, and returns the usual kernel. Estimates
   * start with the fields named in leaves.ts.
   */
  start(settings: Settings): Kernel;
  /** The kernel of the first segments, if it is not the usual one. */
  readonly rootKernel?: Kernel;
  /** Sets the status of an integral that has just been tallied, or chooses leaves to split. */
  review(integrand: number, tolerance: number): void;
  /** Adds the children of a leaf's segment to the tree, or none if it is too narrow. */
  divide(segment: number, leaves: Leaves, leaf: number, integrand: number): void;
  /** The kernel of a segment and its siblings, if that may differ from the first. */
  kernelOf?(segment: number): Kernel;
  /** Whether `maxSubdivisions` allows another split. */
  maySplit?(): boolean;
  /** Sees each child that is about to replace a leaf; its estimate is at `batch.estimates[at]`. */
  adopt?(leaves: Leaves, leaf: number, child: number, at: number): void;
  /** Sees each estimate of a segment, at `batch.estimates[at]`, before it becomes a leaf. */
  receive?(at: number): void;
  /**
   * Lets a method look at lone points before the chosen leaves are divided. It is called until it
   * returns false, and has the answers to the batch that it filled the time before.
   */
  askPoints?(): boolean;
}

export class Subdivision implements Machine {
  readonly batch: Batch = new Batch();
  readonly partition: Partition;
  readonly outcomes: Outcome[];
  readonly subtrees: Subtrees | undefined;
  rounds: number = 0;
  /** The usual kernel. */
  kernel: Kernel = POINTS;
  /** How many more evaluations are allowed. */
  budget: number = 0;
  private readonly strategy: Strategy;
  private awaiting: "start" | "roots" | "children" | "points" = "start";
  /** For each choice, the item of the batch for its first child. */
  private items: Int32Array = new Int32Array(16);
  /** Only with several integrands. */
  private sharing: Sharing | undefined = undefined;

  constructor(strategy: Strategy, local?: LocalStrategy) {
    this.strategy = strategy;
    this.partition = new Partition(strategy);
    this.outcomes = this.partition.outcomes;
    this.subtrees = local && new Subtrees(this.partition, local);
  }

  start(settings: Settings): void {
    this.awaiting = "start";
    this.rounds = 0;
    this.subtrees?.end();
    this.sharing = settings.count > 1 ? new Sharing(this.partition) : undefined;
    this.kernel = this.strategy.start(settings);
  }

  advance(budget: number): boolean {
    const { partition, strategy, awaiting } = this;
    this.budget = budget;
    if (awaiting === "start") return this.requestRoots();
    if (awaiting !== "points") {
      this.absorb();
      this.review();
    }
    while (true) {
      this.awaiting = "points";
      if (strategy.askPoints?.()) return true;
      if (partition.choices.length === 0 && partition.isSettled) return false;
      this.awaiting = "children";
      if (partition.choices.length >= LEAST_ROOTS) this.subtrees?.consider(budget);
      const isStuck = this.requestChildren();
      if (this.batch.length > 0) return true;
      if (isStuck) partition.giveUp();
      if (partition.isSettled) return false;
      this.review();
    }
  }

  stop(): void {
    if (this.awaiting === "points") return;
    this.absorb();
    if (this.rounds === 0) return;
    this.subtrees?.end();
    this.review();
    this.partition.interrupt();
  }

  /** Withdraws the request, so as to go on from a review: another has changed the partition. */
  withdraw(): void {
    this.awaiting = "children";
    this.batch.length = this.partition.choices.length = 0;
  }

  volunteer(integrand: number, item: number): void {
    if (this.awaiting !== "children" || !this.sharing?.volunteer(integrand, item)) return;
    this.enlist(this.partition.choices.length - 1, item);
  }

  segments(): Segment[] {
    return this.partition.segments();
  }

  splitBy(id: number): Pick<Segment, "a" | "b" | "level"> | undefined {
    const { tree } = this.partition, parent = tree.parentOfSet(id);
    if (parent === NO_SEGMENT) return undefined;
    const [a, b] = this.strategy.boundsOf(parent);
    return { a, b, level: tree.level(parent) };
  }

  /** Reviews every integral that has no status, and makes the choices anew. */
  review(): void {
    const { partition, strategy } = this;
    partition.choices.length = 0;
    if (this.subtrees?.rule !== undefined && this.subtrees.review()) return;
    partition.choices.room = this.budget / (2 * this.kernel.size);
    if (this.sharing !== undefined) this.sharing.review(strategy);
    else if (this.outcomes[0].status === undefined && partition.tally(0)) {
      strategy.review(0, partition.toleranceOf(0));
    }
  }

  private requestRoots(): boolean {
    const { batch, partition: { tree, settings: { count } } } = this;
    const kernel = this.strategy.rootKernel ?? this.kernel;
    if (tree.length * kernel.size > this.budget) {
      for (const outcome of this.outcomes) outcome.status = "limit-reached";
      return false;
    }
    this.awaiting = "roots";
    batch.open(kernel, count);
    for (let root = 0; root < tree.length; root++) {
      this.request(root);
      for (let j = 0; j < count; j++) batch.needed[root * count + j] = 1;
    }
    return true;
  }

  private request(segment: number): void {
    const { batch, partition: { tree } } = this, { width, geometry } = tree;
    const at = batch.add(tree.set(segment)) * width, { items } = batch;
    for (let k = 0; k < width; k++) items[at + k] = geometry[segment * width + k];
  }

  /** Fills the batch for the chosen leaves. Returns true if only a limit kept it empty. */
  private requestChildren(): boolean {
    const { batch, partition, strategy, sharing, outcomes } = this, { tree, choices } = partition;
    const { length } = choices;
    if (length > this.items.length) this.items = grown(this.items, length);
    batch.length = 0;
    sharing?.firstItems.clear();
    let refused = 0;
    for (let choice = 0; choice < length; choice++) {
      const j = choices.integrand(choice), leaf = choices.leaf(choice);
      const leaves = partition.leaves[j], segment = leaves.segments[leaf];
      this.items[choice] = NO_ITEM;
      if (outcomes[j].abandoned) continue;
      if (tree.childCount(segment) === 0) {
        if (strategy.maySplit?.() === false) {
          outcomes[j].limit = "maxSubdivisions";
          refused++;
          continue;
        }
        tree.beginChildren(segment);
        strategy.divide(segment, leaves, leaf, j);
      }
      const children = tree.childCount(segment), firstChild = tree.firstChild(segment);
      if (children === 0) {
        if (leaves.get(leaf, BARRIER) === OPEN) leaves.set(leaf, BARRIER, TOO_NARROW);
        continue;
      }
      let item = sharing?.firstItems.get(segment);
      if (item === undefined) {
        // A batch has one kernel. Leaves that need another are chosen again in the next round.
        const kernel = strategy.kernelOf?.(firstChild) ?? this.kernel;
        if (batch.length === 0) batch.open(kernel, outcomes.length);
        if (kernel !== batch.kernel || (batch.length + children) * kernel.size > this.budget) {
          refused++;
          continue;
        }
        item = batch.length;
        sharing?.firstItems.set(segment, item);
        for (let child = 0; child < children; child++) this.request(firstChild + child);
      }
      this.enlist(choice, item);
    }
    sharing?.join(batch, (item) => this.enlist(choices.length - 1, item));
    return refused > 0 && refused === length;
  }

  /** Marks the children that start at `item` as needed for a choice. */
  private enlist(choice: number, item: number): void {
    const { batch, partition: { tree, choices, leaves } } = this, j = choices.integrand(choice);
    const children = tree.childCount(leaves[j].segments[choices.leaf(choice)]);
    if (choice >= this.items.length) this.items = grown(this.items, choice + 1);
    this.items[choice] = item;
    for (let k = item; k < item + children; k++) batch.needed[k * batch.count + j] = 1;
  }

  private absorb(): void {
    const { batch, partition, outcomes } = this, { choices } = partition, { count } = batch;
    if (this.awaiting === "roots") {
      const width = batch.kernel.estimateWidth;
      for (let j = 0; j < count; j++) {
        if (outcomes[j].abandoned) continue;
        for (let root = 0; root < batch.length; root++) {
          const at = (root * count + j) * width;
          this.strategy.receive?.(at);
          partition.put(j, root, root, batch.estimates, at, 0);
        }
      }
      if (batch.length < partition.tree.length) return;
    }
    for (let choice = 0; choice < choices.length; choice++) {
      const j = choices.integrand(choice), item = this.items[choice];
      if (item === NO_ITEM || item >= batch.length || outcomes[j].abandoned) continue;
      this.replace(j, choices.leaf(choice), item);
    }
    this.rounds++;
  }

  /** Replaces a leaf by its children, whose items start at `item`. */
  private replace(j: number, leaf: number, item: number): void {
    const { partition, strategy, batch: { estimates, count, kernel: { estimateWidth } } } = this;
    const { tree } = partition, leaves = partition.leaves[j], segment = leaves.segments[leaf];
    const children = tree.childCount(segment), firstChild = tree.firstChild(segment);
    const first = (item * count + j) * estimateWidth, stride = count * estimateWidth;
    const futile = children === 2
      ? futileSplitsAfter(leaves, leaf, estimates, first, first + stride)
      : 0;
    // The first child comes last, since it overwrites the leaf.
    for (let k = children - 1; k >= 0; k--) {
      const at = first + k * stride;
      if (futile === NOISE && estimates[at + BARRIER] === OPEN) estimates[at + BARRIER] = ROUNDOFF;
      strategy.receive?.(at);
      strategy.adopt?.(leaves, leaf, firstChild + k, at);
      partition.put(j, k === 0 ? leaf : leaves.length, firstChild + k, estimates, at, futile);
    }
  }
}
