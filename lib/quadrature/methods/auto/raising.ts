/** Asks for the points that raise the degree of the chosen leaves. */
import { grown } from "../../../numeric/growable.ts";
import { samplesAt, TOP_LEVEL } from "../../analysis/rule.ts";
import * as segmentFields from "../../analysis/segment.ts";
import type { Batch } from "../../engine/batch.ts";
import type { Partition } from "../../engine/partition.ts";
import type { PointQuery } from "../../engine/point_query.ts";
import type { PanelSamples } from "./samples.ts";

const { ESTIMATE_WIDTH, RULE, SEGMENT_WIDTH } = segmentFields;

/** A request is an integrand, its leaf, where its points were placed, and their first item. */
const INTEGRAND = 0, LEAF = 1, START = 2, ITEM = 3, REQUEST_WIDTH = 4;
const REFUSED = -1, POSTPONED = -2;
/** Very many requests take a few batches, which bounds the memory for their points. */
const LEAST_BATCH = 2 ** 14, POINTS_PER_REQUEST = 8;

export class Raising implements PointQuery {
  /** That of the first panel. */
  cost: number = 0;
  /** How many panels wait. */
  length: number = 0;
  private readonly partition: Partition;
  private readonly samples: PanelSamples;
  private requests: Int32Array = new Int32Array(4 * REQUEST_WIDTH);
  /** With several integrands: the request that asked for each segment and level. */
  private readonly asked = new Map<number, number>();

  constructor(partition: Partition, samples: PanelSamples) {
    this.partition = partition;
    this.samples = samples;
  }

  add(integrand: number, leaf: number): void {
    const at = this.length++ * REQUEST_WIDTH;
    if (at === this.requests.length) this.requests = grown(this.requests, at + REQUEST_WIDTH);
    this.requests[at + INTEGRAND] = integrand;
    this.requests[at + LEAF] = leaf;
    if (at === 0) this.cost = samplesAt(this.partition.leaves[integrand].get(leaf, RULE)) - 1;
  }

  ask(batch: Batch, _id: number, budget: number): void {
    const { requests, asked, samples, length, partition: { tree, leaves } } = this,
      { count } = batch;
    if (count > 1) asked.clear();
    samples.placed = 0;
    for (let at = 0; at < length * REQUEST_WIDTH; at += REQUEST_WIDTH) {
      const j = requests[at + INTEGRAND], leaf = requests[at + LEAF];
      const segment = leaves[j].segments[leaf], level = leaves[j].get(leaf, RULE) | 0;
      const added = samplesAt(level) - 1, key = segment * TOP_LEVEL + level;
      const twin = count > 1 ? asked.get(key) : undefined;
      if (twin !== undefined) {
        const item = requests[at + ITEM] = requests[twin + ITEM];
        requests[at + START] = requests[twin + START];
        for (let i = item; i < item + added; i++) batch.needed[i * count + j] = 1;
      } else if (batch.length + added > budget) requests[at + ITEM] = REFUSED;
      else if (samples.placed > LEAST_BATCH && samples.placed > length * POINTS_PER_REQUEST) {
        requests[at + ITEM] = POSTPONED;
      } else {
        if (count > 1) asked.set(key, at);
        const item = requests[at + ITEM] = batch.addPoints(tree.newSet(), added, j);
        requests[at + START] = samples.placed;
        samples.place(tree.geometry, segment * SEGMENT_WIDTH, level, batch, item);
      }
    }
  }

  hear(batch: Batch): boolean {
    const { requests, partition, samples } = this, end = this.length * REQUEST_WIDTH;
    this.length = 0;
    for (let at = 0; at < end; at += REQUEST_WIDTH) {
      const j = requests[at + INTEGRAND], leaf = requests[at + LEAF], item = requests[at + ITEM];
      if (item === POSTPONED) this.add(j, leaf);
      if (item < 0 || partition.outcomes[j].abandoned) continue;
      const { segments, estimates, futileSplits } = partition.leaves[j], segment = segments[leaf];
      samples.extend(
        partition.tree.geometry,
        segment * SEGMENT_WIDTH,
        requests[at + START],
        estimates,
        leaf * ESTIMATE_WIDTH,
        batch,
        item * batch.count + j,
      );
      partition.put(j, leaf, segment, samples.estimate, 0, futileSplits[leaf]);
    }
    return this.length > 0;
  }
}
