/** Takes one panel to the next rule: keeps its samples, and adds the nodes that lie between them. */
import { grown } from "../../../numeric/growable.ts";
import { autoKernel } from "../../analysis/kernel.ts";
import { samplesAt } from "../../analysis/rule.ts";
import * as segmentFields from "../../analysis/segment.ts";
import type { Batch } from "../../engine/batch.ts";
import * as estimateFields from "../../engine/leaves.ts";

const { ERROR } = estimateFields;
const { ADVICE, AT, ESTIMATE_WIDTH, FIT, PLAIN, RAISE, RULE } = segmentFields;

/** A smooth integrand's high coefficients fall by this factor at least when the degree doubles. */
const LEAST_FALL = 1 / 8;
/** The top level is tried if it is expected to come within this factor of the tolerance. */
const OPTIMISM = 100;

/** Whether a panel's estimate advises a higher degree that is expected to meet `tolerance`. */
export function isWorthRaising(estimates: Float64Array, at: number, tolerance: number): boolean {
  // The coefficients have fallen to this size by the present degree, and each level doubles it.
  const size = estimates[at + FIT], square = size * size;
  const gain = estimates[at + RULE] === 0 ? square * square : size;
  return estimates[at + ADVICE] === RAISE && estimates[at + ERROR] * gain <= OPTIMISM * tolerance;
}

export class PanelSamples {
  /** The last estimate that `extend` made. */
  readonly estimate: Float64Array = new Float64Array(ESTIMATE_WIDTH);
  /** How much of `x` the panels of this batch take. */
  placed: number = 0;
  private digits = 0;
  private samples: Float64Array = new Float64Array(256);
  private kept = 0;
  /** All points of the panels being raised, and their values. */
  private x: Float64Array = new Float64Array(256);
  private y: Float64Array = new Float64Array(256);

  start(digits: number): void {
    this.digits = digits;
    this.kept = 0;
  }

  /** Keeps the samples from `source[from]` for the estimate at `out[at]`. */
  keep(out: Float64Array, at: number, source: Float64Array, from: number): void {
    const size = samplesAt(out[at + RULE]), start = out[at + AT] = this.kept;
    if ((this.kept += size) > this.samples.length) this.samples = grown(this.samples, this.kept);
    const { samples } = this;
    for (let i = 0; i < size; i++) samples[start + i] = source[from + i];
  }

  /** Places the rule after `level` on the segment at `geometry[at]`, with its new points from `item` on. */
  place(geometry: Float64Array, at: number, level: number, { items }: Batch, item: number): void {
    const { panel } = autoKernel(this.digits, level + 1), start = this.placed;
    if ((this.placed += panel.size) > this.x.length) {
      this.x = grown(this.x, this.placed);
      this.y = new Float64Array(this.x.length);
    }
    const { x } = this;
    panel.select(geometry, at);
    panel.place(x, start);
    for (let i = start + 1, end = this.placed; i < end; i += 2) items[item++] = x[i];
  }

  /**
   * Estimates the segment at `geometry[at]`, which was placed from `start`. Its last estimate is at
   * `last[lastAt]`, and its new values are from `batch.estimates[answer]` on.
   */
  extend(
    geometry: Float64Array,
    at: number,
    start: number,
    last: Float64Array,
    lastAt: number,
    { estimates, count }: Batch,
    answer: number,
  ): void {
    const { samples, y, estimate } = this, fit = last[lastAt + FIT];
    const { panel } = autoKernel(this.digits, (last[lastAt + RULE] | 0) + 1);
    let old = last[lastAt + AT] | 0, i = start;
    for (const end = start + panel.size - 1; i < end; i += 2, answer += count) {
      y[i] = samples[old++];
      y[i + 1] = estimates[answer];
    }
    y[i] = samples[old];
    panel.select(geometry, at);
    panel.estimate(this.x, y, start, estimate, 0);
    if (estimate[ADVICE] !== RAISE) return;
    if (fit > 0 && estimate[FIT] > LEAST_FALL * fit) estimate[ADVICE] = PLAIN;
    else this.keep(estimate, 0, y, start);
  }
}
