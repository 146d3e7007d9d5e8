/**
 * Subdivision for the methods that reuse samples, and so ask for lone points and keep the values.
 *
 * It takes one integrand. The review and the choice of the worst leaves are those of `Subdivision`;
 * what it means to refine a chosen leaf, by a higher rule or by bisection, is up to the method.
 */
import { withRoom } from "../../numeric/growable.ts";
import { History } from "../adaptive/history.ts";
import { ERROR, type Leaves, VALUE } from "../adaptive/leaves.ts";
import { boundsIn, halfWidth, inTail, nodeIn, type Piece, xOf } from "../adaptive/range.ts";
import { Subdivision } from "../adaptive/subdivision.ts";
import { type Kernel, POINTS } from "../batch.ts";
import type { Segment } from "../types.ts";

/** A segment of the tree is a stretch of a `Piece`. */
const FROM = 0, TO = 1, ORIGIN = 2, SCALE = 3;
const SEGMENT_WIDTH = 4;

/** A segment, in the coordinate of its piece. */
export class Stretch implements Piece {
  from: number = 0.5;
  to: number = 0.5;
  half: number = 0.5;
  origin: number = 0.5;
  scale: number = 0.5;

  /** Rounding moves a node by about ε times this. */
  get reach(): number {
    const reach = Math.max(-this.from, this.to);
    return this.scale === 0 ? reach : reach + Math.abs(this.origin / this.scale) * reach * reach;
  }
}

export abstract class Refinement extends Subdivision {
  /** The values that the leaves refer to, times `|dx/dt|` in a tail. */
  protected samples: Float64Array = new Float64Array(64);
  private readonly stretch = new Stretch();
  private sampleCount = 0;
  /** The leaves of this round, and the item at which the points of each start. */
  private chosen: Int32Array = new Int32Array(8);
  private starts: Int32Array = new Int32Array(8);
  private chosenCount = 0;
  /** How many points the batch is known to hold. */
  private room = 0;
  private records: History | undefined = undefined;

  /** Adds the first leaves, by `plant`. */
  protected abstract plantRoots(): void;
  /** Adds the points that refine a leaf to the batch, or none if it can be refined no further. */
  protected abstract ask(leaf: number): void;
  /** Refines a leaf, with the answers that start at `item`. */
  protected abstract take(leaf: number, item: number): void;

  override advance(budget: number): boolean {
    const { batch } = this, outcome = this.outcomes[0];
    if (outcome.abandoned) return false;
    if (batch.length > 0) this.takeAll();
    if (outcome.status !== undefined) return false;
    this.askAll(budget);
    if (batch.length > 0) return true;
    if (this.rounds === 0) outcome.status = "limit-reached";
    else this.fail(0, "limit-reached", this.leaves[0].worst(false));
    return false;
  }

  override stop(): void {
    if (this.batch.length > 0 && !this.outcomes[0].abandoned) this.takeAll();
  }

  /** The only integrand is needed at every point. */
  override volunteer(): void {}

  override segments(): Segment[] {
    return this.records!.segments(this.tree, (segment) => this.boundsOf(segment));
  }

  protected override kernelFor(): Kernel {
    return POINTS;
  }

  protected override layOut(): void {
    this.tree.clear(SEGMENT_WIDTH);
    this.batch.open(POINTS, 1);
    this.sampleCount = this.chosenCount = 0;
    // Leaves differ in cost, so it is `askAll` that keeps to the budget, not their choice.
    this.budget = Infinity;
    this.records = this.settings.segments ? new History(1) : undefined;
    this.plantRoots();
  }

  /** For a method that bisects to supply, and to call from `ask`. */
  protected override divide(_segment: number): void {}

  protected override boundsOf(segment: number): [number, number] {
    const { from, to, origin, scale } = this.select(segment);
    return boundsIn(from, to, origin, scale);
  }

  protected override choose(_integrand: number, leaf: number): void {
    this.chosen = withRoom(this.chosen, this.chosenCount + 1);
    this.chosen[this.chosenCount++] = leaf;
  }

  /** Describes a segment. The next call overwrites the answer. */
  protected select(segment: number): Stretch {
    const { stretch, tree: { geometry } } = this, at = segment * SEGMENT_WIDTH;
    stretch.half = halfWidth(stretch.from = geometry[at + FROM], stretch.to = geometry[at + TO]);
    stretch.origin = geometry[at + ORIGIN];
    stretch.scale = geometry[at + SCALE];
    return stretch;
  }

  /** Adds a first leaf, whose fields are those of `blank`. */
  protected plant({ from, to, origin, scale }: Piece, blank: Float64Array): void {
    const root = this.addSegment(from, to, origin, scale);
    this.leaves[0].put(root, root, blank, 0, 0);
    this.choose(0, root);
  }

  protected addSegment(from: number, to: number, origin: number, scale: number): number {
    const { tree } = this, at = tree.add(), { geometry } = tree;
    geometry[at + FROM] = from;
    geometry[at + TO] = to;
    geometry[at + ORIGIN] = origin;
    geometry[at + SCALE] = scale;
    return tree.length - 1;
  }

  protected askAt(x: number): void {
    const item = this.extend(1);
    this.batch.items[item] = x;
  }

  /** Asks for the `nodes` from `first` on, moved from [-1, 1] to a segment. */
  protected askNodes(segment: number, nodes: Float64Array, first: number): void {
    const { from, to, half, origin, scale } = this.select(segment), { length } = nodes;
    const at = this.extend(length - first) - first, { items } = this.batch;
    for (let i = first; i < length; i++) items[at + i] = nodeIn(from, to, half, nodes[i]);
    for (let i = first; scale !== 0 && i < length; i++) {
      items[at + i] = xOf(items[at + i], origin, scale);
    }
  }

  /**
   * Stores the samples at all `nodes` of a segment, and returns where they start. Those before
   * `first` are copied from `samples[known]` on, and the rest are the answers from `item` on.
   */
  protected takeNodes(
    segment: number,
    nodes: Float64Array,
    first: number,
    known: number,
    item: number,
  ): number {
    const { length } = nodes, start = this.allocate(length);
    const { samples, batch: { estimates } } = this,
      { from, to, half, scale } = this.select(segment);
    for (let i = 0; i < first; i++) samples[start + i] = samples[known + i];
    for (let i = first; i < length; i++) samples[start + i] = estimates[item++];
    for (let i = first; scale !== 0 && i < length; i++) {
      samples[start + i] = inTail(samples[start + i], nodeIn(from, to, half, nodes[i]), scale);
    }
    return start;
  }

  /** Makes room for `length` more samples, and returns where they start. */
  protected allocate(length: number): number {
    const start = this.sampleCount;
    this.sampleCount += length;
    if (this.sampleCount > this.samples.length) {
      this.samples = withRoom(this.samples, this.sampleCount);
    }
    return start;
  }

  protected failAsNotFinite(from: number, to: number): void {
    this.fail(0, "non-finite", 0);
    this.outcomes[0].troubleFrom = from;
    this.outcomes[0].troubleTo = to;
  }

  /** Keeps a leaf's estimate for the subdivision tree. */
  protected record(leaves: Leaves, leaf: number): void {
    this.records?.note(leaves.segments[leaf], 0, leaves.get(leaf, VALUE), leaves.get(leaf, ERROR));
  }

  /** Appends `count` items to the batch, and returns the first. `askAll` labels them. */
  private extend(count: number): number {
    const { batch } = this, first = batch.length;
    if ((batch.length += count) > this.room) batch.reserve(this.room = 2 * batch.length);
    return first;
  }

  /** Fills the batch for as many of the chosen leaves as the budget allows, or for all roots. */
  private askAll(budget: number): void {
    const { batch, chosen } = this, starts = this.starts = withRoom(this.starts, this.chosenCount);
    let asked = 0;
    batch.open(POINTS, 1);
    for (let k = 0; k < this.chosenCount; k++) {
      const start = batch.length;
      this.ask(chosen[k]);
      if (batch.length > budget) {
        batch.length = this.rounds === 0 ? 0 : start;
        if (this.rounds === 0) break;
      } else if (batch.length > start) {
        starts[asked] = start;
        chosen[asked++] = chosen[k];
      }
    }
    this.chosenCount = asked;
    // All points of a round form one set.
    const { ids, needed, length } = batch, id = this.rounds + 1;
    for (let item = 0; item < length; item++) {
      ids[item] = id;
      needed[item] = 1;
    }
  }

  private takeAll(): void {
    const leaves = this.leaves[0], outcome = this.outcomes[0];
    for (let k = 0; k < this.chosenCount; k++) this.take(this.chosen[k], this.starts[k]);
    this.chosenCount = 0;
    this.rounds++;
    if (outcome.status !== undefined) return;
    leaves.tally();
    outcome.value = leaves.value;
    outcome.error = leaves.openError + leaves.barredError;
    if (leaves.magnitude < Infinity) this.review(0, this.toleranceOf(0));
    else this.fail(0, "non-finite", leaves.worst(false));
  }
}
