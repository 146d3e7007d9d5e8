/** Raises the degree of panels: keeps their samples, and asks for the nodes that lie between. */
import { grown } from "../../../numeric/growable.ts";
import { autoKernel } from "../../analysis/kernel.ts";
import { samplesAt, TOP_LEVEL } from "../../analysis/rule.ts";
import * as segmentFields from "../../analysis/segment.ts";
import type { Batch } from "../../engine/batch.ts";
import * as estimateFields from "../../engine/leaves.ts";
import type { Leaves } from "../../engine/leaves.ts";
import type { Partition } from "../../engine/partition.ts";
import type { PointQuery } from "../../engine/point_query.ts";

const { ERROR } = estimateFields;
const { ADVICE, AT, ESTIMATE_WIDTH, FIT, PLAIN, RAISE, RULE, SEGMENT_WIDTH } = segmentFields;

/** A smooth integrand's high coefficients fall by this factor at least when the degree doubles. */
const LEAST_FALL = 1 / 8;
/** The top level is tried if it is expected to come within this factor of the tolerance. */
const OPTIMISM = 100;

/** A request is an integrand, its leaf, and where the points start: in `x`, and in the batch. */
const INTEGRAND = 0, LEAF = 1, START = 2, ITEM = 3, REQUEST_WIDTH = 4;
const REFUSED = -1, POSTPONED = -2;
/** Very many requests take a few batches, which bounds the memory for their points. */
const LEAST_BATCH = 2 ** 14, POINTS_PER_REQUEST = 8;

const estimate = new Float64Array(ESTIMATE_WIDTH);

/** Whether geometric decay of the coefficients would meet `tolerance` by the top level. */
export function isWorthRaising(leaves: Leaves, leaf: number, tolerance: number): boolean {
  // They have fallen to this size by the present degree, and each level doubles the degree.
  const size = leaves.get(leaf, FIT), square = size * size;
  const gain = leaves.get(leaf, RULE) === 0 ? square * square : size;
  return leaves.get(leaf, ERROR) * gain <= OPTIMISM * tolerance;
}

export class Raising implements PointQuery {
  /** That of the first panel. */
  cost: number = 0;
  /** How many panels wait. */
  length: number = 0;
  private readonly partition: Partition;
  private digits = 0;
  /** The samples of the panels that may be raised. */
  private samples: Float64Array = new Float64Array(256);
  private kept = 0;
  private requests: Int32Array = new Int32Array(4 * REQUEST_WIDTH);
  /** All points of the panels being raised, and their values. */
  private x: Float64Array = new Float64Array(256);
  private y: Float64Array = new Float64Array(256);
  /** With several integrands: the request that asked for each segment and level. */
  private readonly asked = new Map<number, number>();

  constructor(partition: Partition) {
    this.partition = partition;
  }

  start(digits: number): void {
    this.digits = digits;
    this.kept = this.length = 0;
  }

  /** Keeps the samples from `source[from]` for the estimate at `out[at]`. */
  keep(out: Float64Array, at: number, source: Float64Array, from: number): void {
    const size = samplesAt(out[at + RULE]), start = out[at + AT] = this.kept;
    if ((this.kept += size) > this.samples.length) this.samples = grown(this.samples, this.kept);
    const { samples } = this;
    for (let i = 0; i < size; i++) samples[start + i] = source[from + i];
  }

  add(integrand: number, leaf: number): void {
    const at = this.length++ * REQUEST_WIDTH;
    if (at === this.requests.length) this.requests = grown(this.requests, at + REQUEST_WIDTH);
    this.requests[at + INTEGRAND] = integrand;
    this.requests[at + LEAF] = leaf;
    if (at === 0) this.cost = samplesAt(this.partition.leaves[integrand].get(leaf, RULE)) - 1;
  }

  ask(batch: Batch, _id: number, budget: number): void {
    const { requests, asked, partition: { tree, leaves } } = this, { count } = batch;
    if (count > 1) asked.clear();
    for (let at = 0, start = 0; at < this.length * REQUEST_WIDTH; at += REQUEST_WIDTH) {
      const j = requests[at + INTEGRAND], leaf = requests[at + LEAF];
      const segment = leaves[j].segments[leaf], level = leaves[j].get(leaf, RULE) | 0;
      const { panel } = autoKernel(this.digits, level + 1), added = panel.size >> 1;
      const key = segment * TOP_LEVEL + level, twin = count > 1 ? asked.get(key) : undefined;
      if (twin !== undefined) {
        const item = requests[at + ITEM] = requests[twin + ITEM];
        requests[at + START] = requests[twin + START];
        for (let i = item; i < item + added; i++) batch.needed[i * count + j] = 1;
      } else if (batch.length + added > budget) requests[at + ITEM] = REFUSED;
      else if (start > Math.max(LEAST_BATCH, this.length * POINTS_PER_REQUEST)) {
        requests[at + ITEM] = POSTPONED;
      } else {
        if (count > 1) asked.set(key, at);
        if (start + panel.size > this.x.length) {
          this.x = grown(this.x, start + panel.size);
          this.y = new Float64Array(this.x.length);
        }
        const item = requests[at + ITEM] = batch.addPoints(tree.newSet(), added, j);
        const { x } = this, { items } = batch;
        panel.select(tree.geometry, segment * SEGMENT_WIDTH);
        panel.place(x, requests[at + START] = start);
        for (let i = 0; i < added; i++) items[item + i] = x[start + 1 + 2 * i];
        start += panel.size;
      }
    }
  }

  hear({ estimates, count }: Batch): boolean {
    const { requests, partition } = this, end = this.length * REQUEST_WIDTH;
    this.length = 0;
    for (let at = 0; at < end; at += REQUEST_WIDTH) {
      const j = requests[at + INTEGRAND], leaf = requests[at + LEAF], item = requests[at + ITEM];
      if (item === POSTPONED) this.add(j, leaf);
      if (item < 0 || partition.outcomes[j].abandoned) continue;
      const leaves = partition.leaves[j], segment = leaves.segments[leaf], { samples, y } = this;
      const start = requests[at + START],
        level = leaves.get(leaf, RULE) | 0,
        old = leaves.get(leaf, AT) | 0;
      const { panel } = autoKernel(this.digits, level + 1), added = panel.size >> 1;
      for (let i = 0; i < added; i++) {
        y[start + 2 * i] = samples[old + i];
        y[start + 2 * i + 1] = estimates[(item + i) * count + j];
      }
      y[start + 2 * added] = samples[old + added];
      panel.select(partition.tree.geometry, segment * SEGMENT_WIDTH);
      panel.estimate(this.x, y, start, estimate, 0);
      if (estimate[ADVICE] === RAISE) {
        const before = leaves.get(leaf, FIT);
        if (before > 0 && estimate[FIT] > LEAST_FALL * before) estimate[ADVICE] = PLAIN;
        else this.keep(estimate, 0, y, start);
      }
      partition.put(j, leaf, segment, estimate, 0, leaves.futileSplits[leaf]);
    }
    return this.length > 0;
  }
}
