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
export const FROM = 0, TO = 1, ORIGIN = 2, SCALE = 3;
const SEGMENT_WIDTH = 4;
/** `chooseWorst` reckons with two items for a leaf, whereas ours take about this many pairs. */
const PAIRS_PER_LEAF = 8;

export abstract class Refinement extends Subdivision {
  /** The values that the leaves refer to, times `|dx/dt|` in a tail. */
  protected samples: Float64Array = new Float64Array(64);
  private sampleCount = 0;
  /** The leaves of this round, and the item at which the points of each start. */
  private chosen: Int32Array = new Int32Array(8);
  private starts: Int32Array = new Int32Array(8);
  private chosenCount = 0;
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
    this.budget = budget / PAIRS_PER_LEAF;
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
    this.records = this.settings.segments ? new History(1) : undefined;
    this.plantRoots();
  }

  /** Never called: a method that bisects does so in `take`. */
  protected override divide(): void {}

  protected override boundsOf(segment: number): [number, number] {
    const { from, to, origin, scale } = this.pieceOf(segment);
    return boundsIn(from, to, origin, scale);
  }

  protected override choose(_integrand: number, leaf: number): void {
    this.chosen = withRoom(this.chosen, this.chosenCount + 1);
    this.chosen[this.chosenCount++] = leaf;
  }

  protected pieceOf(segment: number): Piece {
    const { geometry } = this.tree, at = segment * SEGMENT_WIDTH;
    const from = geometry[at + FROM], to = geometry[at + TO];
    return { from, to, origin: geometry[at + ORIGIN], scale: geometry[at + SCALE] };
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

  /** Asks for one point. All points of a round form one set. */
  protected askAt(x: number): void {
    this.batch.addPoint(this.rounds + 1, x, 0);
  }

  /** Asks for the `nodes` from `first` on, moved from [-1, 1] to a segment. */
  protected askNodes(segment: number, nodes: Float64Array, first: number): void {
    const { from, to, origin, scale } = this.pieceOf(segment), half = halfWidth(from, to);
    for (let i = first; i < nodes.length; i++) {
      this.askAt(xOf(nodeIn(from, to, half, nodes[i]), origin, scale));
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
    const { samples, batch: { estimates } } = this, { from, to, scale } = this.pieceOf(segment);
    for (let i = 0; i < first; i++) samples[start + i] = samples[known + i];
    for (let i = first; i < length; i++) samples[start + i] = estimates[item++];
    for (let i = first; scale !== 0 && i < length; i++) {
      const t = nodeIn(from, to, halfWidth(from, to), nodes[i]);
      samples[start + i] = inTail(samples[start + i], t, scale);
    }
    return start;
  }

  /** Makes room for `length` more samples, and returns where they start. */
  protected allocate(length: number): number {
    const start = this.sampleCount;
    this.samples = withRoom(this.samples, this.sampleCount += length);
    return start;
  }

  /** Keeps a leaf's estimate for the subdivision tree. */
  protected record(leaves: Leaves, leaf: number): void {
    this.records?.note(leaves.segments[leaf], 0, leaves.get(leaf, VALUE), leaves.get(leaf, ERROR));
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
