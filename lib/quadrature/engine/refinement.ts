/**
 * The rounds of a method that uses its samples again, and so asks for lone points and keeps them.
 *
 * It takes one integrand. What it means to refine a chosen leaf, by a higher rule or by bisection,
 * is up to the method.
 */
import { Batch, POINTS } from "./batch.ts";
import * as estimateFields from "./leaves.ts";
import type { Leaves } from "./leaves.ts";
import type { Machine, Outcome } from "./machine.ts";
import { Partition } from "./partition.ts";
import { boundsIn, halfWidth, inTail, nodeIn, type Piece, xOf } from "./range.ts";
import type { Settings } from "./settings.ts";
import type { Segment } from "./types.ts";

const { BARRIER, COMMON_WIDTH, ERROR, MAGNITUDE, VALUE } = estimateFields;

/** A segment with its samples and their estimate. Each is used again for later problems. */
export interface SampledSegment extends Piece {
  /** Its index in the tree. */
  segment: number;
  half: number;
  /** At the nodes of its rule, and times `|dx/dt|` in a tail. Any further ones are stale. */
  readonly samples: number[];
  value: number;
  error: number;
  magnitude: number;
  barrier: number;
}

/** Writes a segment's estimate as the leaves hold it, from `out[at]` on. */
export function writeEstimate(source: SampledSegment, out: Float64Array, at: number): void {
  out[at + VALUE] = source.value;
  out[at + ERROR] = source.error;
  out[at + MAGNITUDE] = source.magnitude;
  out[at + BARRIER] = source.barrier;
}

/** What a method supplies. */
export interface Refiner<S extends SampledSegment> {
  newSegment(): S;
  /** Adds the first leaves, by `addRoot`. */
  start(settings: Settings): void;
  /** Adds the points that refine a leaf to the batch, or none if it can be refined no further. */
  ask(sampled: S): void;
  /** Refines a leaf, with the answers that start at `item`. */
  take(leaf: number, sampled: S, item: number): void;
  /** Sets the status of the integral, which has just been tallied, or chooses leaves to refine. */
  review(tolerance: number): void;
  /** Has the last word on an integral that has failed, or is about to for lack of time. */
  reassess(): void;
}

export class Refinement<S extends SampledSegment> implements Machine {
  readonly batch: Batch = new Batch();
  readonly partition: Partition = new Partition(this);
  readonly outcomes: Outcome[] = this.partition.outcomes;
  readonly leaves: Leaves = this.partition.leaves[0];
  /** By their index in the tree. */
  readonly sampled: S[] = [];
  rounds: number = 0;
  /** How many more evaluations are allowed. */
  budget: number = 0;
  readonly refiner: Refiner<S>;
  /** The leaves of this round, and the item at which the points of each start. */
  private readonly asked: number[] = [];
  private readonly starts: number[] = [];
  private askedCount = 0;
  /** How many points the batch is known to hold. */
  private room = 0;
  private readonly row = new Float64Array(COMMON_WIDTH);

  constructor(newRefiner: (machine: Refinement<S>) => Refiner<S>) {
    this.refiner = newRefiner(this);
  }

  start(settings: Settings): void {
    this.partition.reset(settings, 0, COMMON_WIDTH);
    this.batch.open(POINTS, 1);
    this.rounds = 0;
    this.refiner.start(settings);
  }

  advance(budget: number): boolean {
    const { batch } = this, outcome = this.outcomes[0];
    this.budget = budget;
    if (outcome.abandoned) return false;
    if (batch.length > 0) this.takeAll();
    if (outcome.status !== undefined) return false;
    this.askAll(budget);
    if (batch.length > 0) return true;
    if (this.rounds === 0) outcome.status = "limit-reached";
    else this.partition.giveUp();
    return false;
  }

  stop(): void {
    if (this.batch.length > 0 && !this.outcomes[0].abandoned) this.takeAll();
    if (this.rounds > 0) this.partition.interrupt();
  }

  reassess(): void {
    this.refiner.reassess();
  }

  /** The only integrand is needed at every point. */
  volunteer(): void {}

  segments(): Segment[] {
    return this.partition.segments();
  }

  boundsOf(segment: number): [number, number] {
    const { from, to, origin, scale } = this.sampled[segment];
    return boundsIn(from, to, origin, scale);
  }

  /** All points of a round form one set. */
  get setId(): number {
    return this.rounds + 1;
  }

  leafAt(leaf: number): S {
    return this.sampled[this.leaves.segments[leaf]];
  }

  /** The leaves, in the order of their indices. */
  allLeaves(): S[] {
    return Array.from({ length: this.leaves.length }, (_, leaf) => this.leafAt(leaf));
  }

  /** Has a leaf refined in the next round, which takes back any status. */
  choose(leaf: number): void {
    this.partition.choices.add(0, leaf);
    this.outcomes[0].status = undefined;
  }

  /** Adds a segment to the tree, for the caller to describe. */
  addSegment(): S {
    const { sampled, partition: { tree } } = this, segment = tree.length;
    tree.add();
    if (segment === sampled.length) sampled.push(this.refiner.newSegment());
    sampled[segment].segment = segment;
    return sampled[segment];
  }

  addRoot({ from, to, origin, scale }: Piece): S {
    const root = this.addSegment();
    root.half = halfWidth(root.from = from, root.to = to);
    root.origin = origin;
    root.scale = scale;
    this.choose(root.segment);
    this.leaves.put(root.segment, root.segment, this.row, 0, 0);
    return root;
  }

  /** Makes a segment, with its estimate, the leaf of this index. */
  put(leaf: number, sampled: S, futileSplits: number): void {
    const { leaves } = this, { segment } = sampled;
    if (leaf === leaves.length) leaves.put(leaf, segment, this.row, 0, 0);
    writeEstimate(sampled, leaves.estimates, leaf * COMMON_WIDTH);
    leaves.segments[leaf] = segment;
    leaves.futileSplits[leaf] = futileSplits;
    this.partition.history?.note(segment, 0, sampled.value, sampled.error);
  }

  askAt(x: number): void {
    const item = this.extend(1);
    this.batch.items[item] = x;
  }

  /**
   * Asks for the `nodes` from `first` on, moved from [-1, 1] to a segment. They are pairs `-t, t`,
   * which the centre may precede.
   */
  askNodes({ from, to, half, origin, scale }: S, nodes: Float64Array, first: number): void {
    const { length } = nodes, start = this.extend(length - first), { items } = this.batch;
    const hasCenter = (length - first) & 1;
    let item = start;
    if (hasCenter) items[item++] = to - half;
    for (let i = first + hasCenter; i < length; i += 2) {
      // As `nodeIn` does it.
      const inset = half * (1 + nodes[i]);
      items[item++] = from + inset;
      items[item++] = to - inset;
    }
    if (scale === 0) return;
    for (let k = start; k < item; k++) items[k] = xOf(items[k], origin, scale);
  }

  /** Gives a segment its samples at the `nodes` from `first` on: the answers from `item` on. */
  takeNodes(sampled: S, nodes: Float64Array, first: number, item: number): void {
    const { length } = nodes, { estimates } = this.batch;
    const { samples, from, to, half, scale } = sampled;
    while (samples.length < length) samples.push(0.5);
    for (let i = first; i < length; i++) samples[i] = estimates[item++];
    if (scale === 0) return;
    for (let i = first; i < length; i++) {
      samples[i] = inTail(samples[i], nodeIn(from, to, half, nodes[i]), scale);
    }
  }

  /** Fails if any of `count` answers from `item` on is not finite, and says whether it did. */
  failIfNotFinite(item: number, count: number): boolean {
    const { items, estimates } = this.batch;
    const places = items.slice(item, item + count)
      .filter((_, i) => !Number.isFinite(estimates[item + i]));
    if (places.length > 0) this.failAsNotFinite([Math.min(...places), Math.max(...places)]);
    return places.length > 0;
  }

  failAsNotFinite(trouble: readonly number[]): void {
    this.partition.fail(0, "non-finite", 0);
    this.outcomes[0].trouble = trouble;
  }

  /** Appends `count` items to the batch, and returns the first. `askAll` labels them. */
  private extend(count: number): number {
    const { batch } = this, first = batch.length;
    if ((batch.length += count) > this.room) {
      batch.reserve(this.room = 2 * batch.length);
      batch.needed.fill(1);
    }
    return first;
  }

  /** Fills the batch for as many of the chosen leaves as the budget allows, or for all roots. */
  private askAll(budget: number): void {
    const { batch, asked, starts, partition: { choices } } = this;
    let count = 0, isOverBudget = false;
    batch.length = 0;
    for (let k = 0; k < choices.length; k++) {
      const start = batch.length;
      this.refiner.ask(this.leafAt(choices.leaf(k)));
      if (batch.length > budget) {
        isOverBudget = true;
        batch.length = this.rounds === 0 ? 0 : start;
        if (this.rounds === 0) break;
      } else if (batch.length > start) {
        starts[count] = start;
        asked[count++] = choices.leaf(k);
      }
    }
    this.askedCount = count;
    if (isOverBudget) this.outcomes[0].limit = "maxEvaluations";
    const { ids, length } = batch, { setId } = this;
    for (let item = 0; item < length; item++) ids[item] = setId;
  }

  private takeAll(): void {
    const { asked, starts, partition, refiner } = this;
    for (let k = 0; k < this.askedCount; k++) {
      refiner.take(asked[k], this.leafAt(asked[k]), starts[k]);
    }
    partition.choices.length = 0;
    this.rounds++;
    if (this.outcomes[0].status === undefined && partition.tally(0)) {
      refiner.review(partition.toleranceOf(0));
    }
  }
}
