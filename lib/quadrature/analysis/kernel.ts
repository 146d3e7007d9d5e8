/** The kernel of the default method: each segment is a panel or a tip. */
import type { Batch, Kernel, KernelSpec } from "../engine/batch.ts";
import { Panel } from "./panel.ts";
import { TOP_LEVEL } from "./rule.ts";
import * as segmentFields from "./segment.ts";
import { Tip } from "./tip.ts";

const { ADVICE, ESTIMATE_WIDTH, RAISE, SAMPLES, SEGMENT_WIDTH, SPACING } = segmentFields;

export class SegmentKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly size: number;
  readonly itemWidth: number = SEGMENT_WIDTH;
  /** An estimate that advises a higher degree is followed by its samples. */
  readonly estimateWidth: number;
  readonly panel: Panel;
  private readonly tip: Tip;

  /** It looks no closer than a number of decimal `digits`. Above level 0, a tip has points to spare. */
  constructor(digits: number, level: number, isWeighted = false) {
    this.spec = ["auto", digits, level];
    this.panel = new Panel(level, 10 ** -digits, isWeighted);
    this.tip = new Tip(10 ** -digits);
    this.size = this.panel.size;
    this.estimateWidth = ESTIMATE_WIDTH + (isWeighted || level === TOP_LEVEL ? 0 : this.size);
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { panel, tip, size } = this;
    for (let item = first, start = 0; item < end; item++, start += size) {
      const at = item * SEGMENT_WIDTH;
      if (items[at + SPACING] > 0) {
        tip.ladder.select(items, at);
        tip.ladder.place(x, start);
        for (let i = SAMPLES; i < size; i++) x[start + i] = x[start];
      } else {
        panel.select(items, at);
        panel.place(x, start);
      }
    }
  }

  reduce(
    batch: Batch,
    first: number,
    end: number,
    j: number,
    x: Float64Array,
    y: Float64Array,
  ): void {
    const { items, estimates, count } = batch, { panel, tip, size, estimateWidth } = this;
    for (let item = first, start = 0; item < end; item++, start += size) {
      const at = item * SEGMENT_WIDTH, out = (item * count + j) * estimateWidth;
      if (items[at + SPACING] > 0) {
        tip.ladder.select(items, at);
        tip.estimate(x, y, start, estimates, out);
      } else {
        panel.select(items, at);
        panel.estimate(x, y, start, estimates, out);
        if (estimates[out + ADVICE] !== RAISE) continue;
        for (let i = 0; i < size; i++) estimates[out + ESTIMATE_WIDTH + i] = y[start + i];
      }
    }
  }
}

const kernels: SegmentKernel[] = [];

/** The kernel for work to a number of `digits`, from 0 to 16, with the rule of a `level`. */
export function autoKernel(digits: number, level = 0): SegmentKernel {
  return kernels[digits * (TOP_LEVEL + 1) + level] ??= new SegmentKernel(digits, level);
}
