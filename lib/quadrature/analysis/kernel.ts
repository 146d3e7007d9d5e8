/** The kernel of the default method: each segment is a panel or a tip. */
import type { Batch, Kernel, KernelSpec } from "../engine/batch.ts";
import { Panel } from "./panel.ts";
import * as segmentFields from "./segment.ts";
import { Tip } from "./tip.ts";

const { ESTIMATE_WIDTH, SAMPLES, SEGMENT_WIDTH, SPACING } = segmentFields;

class AutoKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly size = SAMPLES;
  readonly itemWidth = SEGMENT_WIDTH;
  readonly estimateWidth = ESTIMATE_WIDTH;
  private readonly panel: Panel;
  private readonly tip: Tip;

  constructor(digits: number) {
    this.spec = ["auto", digits];
    this.panel = new Panel(10 ** -digits);
    this.tip = new Tip(10 ** -digits);
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    for (let item = first, start = 0; item < end; item++, start += SAMPLES) {
      const at = item * SEGMENT_WIDTH, kind = items[at + SPACING] > 0 ? this.tip : this.panel;
      kind.select(items, at);
      kind.place(x, start);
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
    const { items, estimates, count } = batch;
    for (let item = first, start = 0; item < end; item++, start += SAMPLES) {
      const at = item * SEGMENT_WIDTH, kind = items[at + SPACING] > 0 ? this.tip : this.panel;
      kind.select(items, at);
      kind.estimate(x, y, start, estimates, (item * count + j) * ESTIMATE_WIDTH);
    }
  }
}

const kernels: Kernel[] = [];

/** The kernel for work to a number of decimal `digits`, from 0 to 16. It looks no closer than that. */
export function autoKernel(digits: number): Kernel {
  return kernels[digits] ??= new AutoKernel(digits);
}
