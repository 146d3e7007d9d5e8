/**
 * Subdivision for the methods that reuse samples, and so ask for lone points and keep the values.
 *
 * It takes one integrand. The review and the choice of the worst leaves are those of `Partition`;
 * what it means to refine a chosen leaf, by a higher rule or by bisection, is up to the method.
 */
import { BARRIER, COMMON_WIDTH, ERROR, type Leaves, MAGNITUDE, OPEN, VALUE } from "./leaves.ts";
import { boundsIn, halfWidth, inTail, nodeIn, type Piece, xOf } from "./range.ts";
import type { Machine, Outcome } from "./machine.ts";
import { Partition } from "./partition.ts";
import type { Settings } from "./settings.ts";
import type { Tree } from "./tree.ts";
import { Batch, POINTS } from "./batch.ts";
import type { Segment } from "./types.ts";

/** A segment, with its samples and their estimate. Each is used again for later problems. */
export class Stretch implements Piece {
  /** Its index in the tree. */
  segment: number = 0;
  from: number = 0.5;
  to: number = 0.5;
  half: number = 0.5;
  origin: number = 0.5;
  scale: number = 0.5;
  /** At the nodes of its rule, and times `|dx/dt|` in a tail. Any further ones are stale. */
  readonly samples: number[] = [0.5, 0.5, 0.5, 0.5, 0.5];
  value: number = 0.5;
  error: number = 0.5;
  magnitude: number = 0.5;
  barrier: number = OPEN;

  /** Its bounds in `x`, ascending. */
  get bounds(): [number, number] {
    return boundsIn(this.from, this.to, this.origin, this.scale);
  }

  /** Writes the estimate as the leaves hold it, from `out[at]` on. */
  writeTo(out: Float64Array, at: number): void {
    out[at + VALUE] = this.value;
    out[at + ERROR] = this.error;
    out[at + MAGNITUDE] = this.magnitude;
    out[at + BARRIER] = this.barrier;
  }
}

export abstract class Refinement<S extends Stretch> implements Machine {
  readonly batch: Batch = new Batch();
  protected readonly partition: Partition = new Partition(this);
  readonly outcomes: Outcome[] = this.partition.outcomes;
  rounds: number = 0;
  protected readonly tree: Tree = this.partition.tree;
  protected readonly leaves: Leaves[] = this.partition.leaves;
  protected settings!: Settings;
  /** By segment. */
  protected readonly stretches: S[] = [];
  /** The leaves of this round, and the item at which the points of each start. */
  private readonly chosen: number[] = [];
  private readonly starts: number[] = [];
  private chosenCount = 0;
  /** How many points the batch is known to hold. */
  private room = 0;
  private readonly row = new Float64Array(COMMON_WIDTH);

  protected abstract newStretch(): S;
  /** Adds the first leaves, by `plant`. */
  protected abstract plantRoots(): void;
  /** Adds the points that refine a leaf to the batch, or none if it can be refined no further. */
  protected abstract ask(stretch: S): void;
  /** Refines a leaf, with the answers that start at `item`. */
  protected abstract take(leaf: number, stretch: S, item: number): void;

  advance(budget: number): boolean {
    const { batch } = this, outcome = this.outcomes[0];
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
  }

  /** The only integrand is needed at every point. */
  volunteer(): void {}

  segments(): Segment[] {
    return this.partition.segments();
  }

  start(settings: Settings): void {
    this.partition.reset(this.settings = settings, 0, COMMON_WIDTH);
    this.batch.open(POINTS, 1);
    this.rounds = this.chosenCount = 0;
    this.plantRoots();
  }

  boundsOf(segment: number): [number, number] {
    return this.stretches[segment].bounds;
  }

  protected review(integrand: number, tolerance: number): void {
    this.partition.review(integrand, tolerance);
  }

  protected choose(integrand: number, leaf: number): void {
    this.partition.choices.add(integrand, leaf);
  }

  protected stretchOf(leaf: number): S {
    return this.stretches[this.leaves[0].segments[leaf]];
  }

  /** The leaves, in the order of their indices. */
  protected get tiles(): S[] {
    return Array.from({ length: this.leaves[0].length }, (_, leaf) => this.stretchOf(leaf));
  }

  /** Adds a segment to the tree, for the caller to describe. */
  protected addStretch(): S {
    const { stretches, tree } = this, segment = tree.length;
    tree.add();
    if (segment === stretches.length) stretches.push(this.newStretch());
    const stretch = stretches[segment];
    stretch.segment = segment;
    return stretch;
  }

  /** Adds a first leaf. */
  protected plant({ from, to, origin, scale }: Piece): S {
    const root = this.addStretch();
    root.half = halfWidth(root.from = from, root.to = to);
    root.origin = origin;
    root.scale = scale;
    this.choose(0, root.segment);
    this.leaves[0].put(root.segment, root.segment, this.row, 0, 0);
    return root;
  }

  /** Makes a stretch, with its estimate, the leaf of this index. */
  protected putInPlace(leaf: number, stretch: S, futileSplits: number): void {
    const outcome = this.outcomes[0], { status } = outcome;
    stretch.writeTo(this.row, 0);
    this.partition.put(0, leaf, stretch.segment, this.row, 0, futileSplits);
    outcome.status = status;
  }

  protected askAt(x: number): void {
    const item = this.extend(1);
    this.batch.items[item] = x;
  }

  /**
   * Asks for the `nodes` from `first` on, moved from [-1, 1] to a stretch. They are pairs `-t, t`,
   * which the centre may precede.
   */
  protected askNodes(stretch: S, nodes: Float64Array, first: number): void {
    const { length } = nodes, start = this.extend(length - first), { items } = this.batch;
    const { from, to, half, origin, scale } = stretch, hasCenter = (length - first) & 1;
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

  /** Gives a stretch its samples at the `nodes` from `first` on: the answers from `item` on. */
  protected takeNodes(stretch: S, nodes: Float64Array, first: number, item: number): void {
    const { length } = nodes, { estimates } = this.batch;
    const { samples, from, to, half, scale } = stretch;
    while (samples.length < length) samples.push(0.5);
    for (let i = first; i < length; i++) samples[i] = estimates[item++];
    if (scale === 0) return;
    for (let i = first; i < length; i++) {
      samples[i] = inTail(samples[i], nodeIn(from, to, half, nodes[i]), scale);
    }
  }

  protected failAsNotFinite(from: number, to: number): void {
    this.partition.fail(0, "non-finite", 0);
    this.outcomes[0].trouble = [from, to];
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
    const { batch, chosen, starts } = this;
    let asked = 0, isOverBudget = false;
    batch.length = 0;
    const { choices } = this.partition;
    for (let k = 0; k < choices.length; k++) {
      const start = batch.length;
      this.ask(this.stretchOf(choices.leaf(k)));
      if (batch.length > budget) {
        isOverBudget = true;
        batch.length = this.rounds === 0 ? 0 : start;
        if (this.rounds === 0) break;
      } else if (batch.length > start) {
        starts[asked] = start;
        chosen[asked++] = choices.leaf(k);
      }
    }
    this.chosenCount = asked;
    if (isOverBudget) this.outcomes[0].limit = "maxEvaluations";
    // All points of a round form one set.
    const { ids, length } = batch, id = this.rounds + 1;
    for (let item = 0; item < length; item++) ids[item] = id;
  }

  private takeAll(): void {
    const { chosen, starts, partition } = this, outcome = this.outcomes[0];
    for (let k = 0; k < this.chosenCount; k++) {
      this.take(chosen[k], this.stretchOf(chosen[k]), starts[k]);
    }
    this.chosenCount = partition.choices.length = 0;
    this.rounds++;
    if (outcome.status === undefined && partition.tally(0)) {
      this.review(0, partition.toleranceOf(0));
    }
  }
}
