/**
 * Subdivision for the methods that reuse samples, and so ask for lone points and keep the values.
 *
 * It takes one integrand. The review and the choice of the worst leaves are those of `Subdivision`;
 * what it means to refine a chosen leaf, by a higher rule or by bisection, is up to the method.
 */
import { withRoom } from "../../numeric/growable.ts";
import { History } from "../adaptive/history.ts";
import { BARRIER, COMMON_WIDTH, ERROR, MAGNITUDE, VALUE } from "../adaptive/leaves.ts";
import { boundsIn, halfWidth, inTail, nodeIn, type Piece, xOf } from "../adaptive/range.ts";
import { Subdivision } from "../adaptive/subdivision.ts";
import { type Kernel, POINTS } from "../batch.ts";
import type { Segment } from "../types.ts";

// All that is known of a segment is in its row of the tree's geometry, which starts with its estimate.
/** It is a stretch of a `Piece`. */
const FROM = COMMON_WIDTH, TO = FROM + 1, HALF = FROM + 2, ORIGIN = FROM + 3, SCALE = FROM + 4;
/** The level of its rule, or 0 before it has samples, and where those start. */
const LEVEL = FROM + 5, SAMPLES = FROM + 6;
/** A method's own fields start here. */
const OWN = FROM + 7;

/** To be unpacked into local constants: engines fold those, but read an import at every use. */
// deno-fmt-ignore
export const ROW = {
  VALUE, ERROR, MAGNITUDE, BARRIER, FROM, TO, HALF, ORIGIN, SCALE, LEVEL, SAMPLES, OWN,
} as const;

/** The segment whose row starts at `rows[at]`. */
export function pieceAt(rows: Float64Array, at: number): Piece {
  const origin = rows[at + ORIGIN], scale = rows[at + SCALE];
  return { from: rows[at + FROM], to: rows[at + TO], origin, scale };
}

export abstract class Refinement extends Subdivision {
  /** The values that the leaves refer to, times `|dx/dt|` in a tail. */
  protected samples: Float64Array = new Float64Array(64);
  private sampleCount = 0;
  /** The leaves of this round, and the item at which the points of each start. */
  private chosen: Int32Array = new Int32Array(8);
  private starts: Int32Array = new Int32Array(8);
  private chosenCount = 0;
  /** How many points the batch is known to hold. */
  private room = 0;
  private records: History | undefined = undefined;

  /** How many fields a row has. */
  protected abstract get rowWidth(): number;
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
    this.tree.clear(this.rowWidth);
    this.leaves[0].clear(COMMON_WIDTH);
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
    const { from, to, origin, scale } = this.pieceOf(segment);
    return boundsIn(from, to, origin, scale);
  }

  protected override choose(_integrand: number, leaf: number): void {
    this.chosen = withRoom(this.chosen, this.chosenCount + 1);
    this.chosen[this.chosenCount++] = leaf;
  }

  protected pieceOf(segment: number): Piece {
    return pieceAt(this.tree.geometry, segment * this.tree.width);
  }

  /** A field of a leaf's row. */
  protected fieldOf(leaf: number, field: number): number {
    return this.tree.geometry[this.leaves[0].segments[leaf] * this.tree.width + field];
  }

  /** Adds a first leaf, and returns where its row starts. */
  protected plant({ from, to, origin, scale }: Piece): number {
    const { tree } = this, root = tree.length, at = tree.add(), rows = tree.geometry;
    for (let field = 0; field < tree.width; field++) rows[at + field] = 0;
    rows[at + HALF] = halfWidth(rows[at + FROM] = from, rows[at + TO] = to);
    rows[at + ORIGIN] = origin;
    rows[at + SCALE] = scale;
    this.leaves[0].put(root, root, rows, at, 0);
    this.choose(0, root);
    return at;
  }

  /** Makes a segment, with the estimate in its row, the leaf of this index. */
  protected putInPlace(leaf: number, segment: number, futileSplits: number): void {
    const { geometry: rows, width } = this.tree, at = segment * width;
    this.leaves[0].put(leaf, segment, rows, at, futileSplits);
    this.records?.note(segment, 0, rows[at + VALUE], rows[at + ERROR]);
  }

  protected askAt(x: number): void {
    const item = this.extend(1);
    this.batch.items[item] = x;
  }

  /**
   * Asks for the `nodes` from `first` on, moved from [-1, 1] to the segment whose row starts at `at`.
   * They are pairs `-t, t`, which the centre may precede.
   */
  protected askNodes(at: number, nodes: Float64Array, first: number): void {
    const { length } = nodes, start = this.extend(length - first), { items } = this.batch;
    const rows = this.tree.geometry, half = rows[at + HALF], scale = rows[at + SCALE];
    const from = rows[at + FROM], to = rows[at + TO], hasCenter = (length - first) & 1;
    let item = start;
    if (hasCenter) items[item++] = to - half;
    for (let i = first + hasCenter; i < length; i += 2) {
      // As `nodeIn` does it.
      const inset = half * (1 + nodes[i]);
      items[item++] = from + inset;
      items[item++] = to - inset;
    }
    if (scale === 0) return;
    for (let k = start; k < item; k++) items[k] = xOf(items[k], rows[at + ORIGIN], scale);
  }

  /**
   * Gives the row at `at` the samples at all `nodes`, and returns where they start. Those before
   * `first` are copied from `samples[known]` on, and the rest are the answers from `item` on.
   */
  protected takeNodes(
    at: number,
    nodes: Float64Array,
    first: number,
    known: number,
    item: number,
  ): number {
    const { length } = nodes, start = this.allocate(length);
    const { samples, batch: { estimates }, tree: { geometry: rows } } = this;
    for (let i = 0; i < first; i++) samples[start + i] = samples[known + i];
    for (let i = first; i < length; i++) samples[start + i] = estimates[item++];
    rows[at + SAMPLES] = start;
    if (rows[at + SCALE] !== 0) this.stretchSamples(at, nodes, first);
    return start;
  }

  private stretchSamples(at: number, nodes: Float64Array, first: number): void {
    const { samples, tree: { geometry: rows } } = this, start = rows[at + SAMPLES] | 0;
    for (let i = first; i < nodes.length; i++) {
      const t = nodeIn(rows[at + FROM], rows[at + TO], rows[at + HALF], nodes[i]);
      samples[start + i] = inTail(samples[start + i], t, rows[at + SCALE]);
    }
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
    const { ids, length } = batch, id = this.rounds + 1;
    for (let item = 0; item < length; item++) ids[item] = id;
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
