/**
 * Leaves that bisection has not helped hold noise, or detail that is finer still, such as the knots
 * of a table. A close look at a few of them tells which. Detail is then resolved, and noise averaged.
 */
import { autoKernel } from "../../analysis/kernel.ts";
import * as segmentFields from "../../analysis/segment.ts";
import type { Batch } from "../../engine/batch.ts";
import { BARRIER, ERROR, type Leaves, MAGNITUDE, OPEN } from "../../engine/leaves.ts";
import { isLoudNoise, NOISE } from "../../engine/noise.ts";
import type { Partition } from "../../engine/partition.ts";
import type { PointQuery } from "../../engine/point_query.ts";

const { ESTIMATE_WIDTH, LOWER, ORIGIN, SAMPLES, SEGMENT_WIDTH, UPPER } = segmentFields;

/** How many windows are looked at, and how many of them must be smooth. Noise leaves none so. */
const WINDOWS = 12, LEAST_SMOOTH = 2;
/** About what it costs to find and resolve one jump or kink. */
const POINTS_PER_FEATURE = 150;
/** A window is narrower than its leaf by as much as the budget could resolve, within these factors. */
const LEAST_ZOOM = 4, MOST_ZOOM = 64;
/** The step between the places of windows in their leaves: no simple fraction, since knots may lie on those. */
const STRIDE = (3 - Math.sqrt(5)) / 2;
/** A window is smooth if its relative error is this far below that of its leaf. */
const SMOOTHER = 100;
/** The weight of what the last bisections changed in the sum, in case the noise is not random. */
const SHIFT_SAFETY = 4;
/** Noise is sampled more finely while it is within this factor of the tolerance. */
const MOST_GAIN = 4;

export class NoiseCheck implements PointQuery {
  readonly cost: number;
  isNoise: boolean = false;
  private readonly leaves: Leaves;
  private readonly integrand: number;
  /** Each is a linear segment, and the relative error of the leaf that it lies in. */
  private readonly windows: { segment: Float64Array; loudness: number }[] = [];
  private item = 0;

  /** At the first check, the leaves that are not yet known to be noisy are taken to be so too. */
  constructor(
    { tree: { geometry }, leaves: all }: Partition,
    integrand: number,
    budget: number,
    isFirst: boolean,
  ) {
    const leaves = this.leaves = all[this.integrand = integrand], noisy: number[] = [];
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (isLoudNoise(leaves, leaf)) noisy.push(leaf);
    }
    const affordable = budget / ((isFirst ? leaves.length : noisy.length) * POINTS_PER_FEATURE);
    const zoom = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, affordable));
    for (let k = 0; k < WINDOWS && noisy.length > 0; k++) {
      const leaf = noisy[Math.floor((k + 1 / 2) * noisy.length / WINDOWS)];
      const at = leaves.segments[leaf] * SEGMENT_WIDTH, segment = new Float64Array(SEGMENT_WIDTH);
      const width = geometry[at + UPPER] - geometry[at + LOWER];
      if (width === Infinity) continue;
      segment[LOWER] = geometry[at + LOWER] + ((k + 1) * STRIDE % 1) * (width - width / zoom);
      segment[UPPER] = segment[LOWER] + width / zoom;
      segment[ORIGIN] = NaN;
      this.windows.push({
        segment,
        loudness: leaves.get(leaf, ERROR) / leaves.get(leaf, MAGNITUDE),
      });
    }
    this.cost = this.windows.length * SAMPLES;
  }

  ask(batch: Batch, id: number): void {
    const { panel } = autoKernel(0);
    this.item = batch.addPoints(id, this.cost, this.integrand);
    this.windows.forEach(({ segment }, k) => {
      panel.select(segment, 0);
      panel.place(batch.items, this.item + k * SAMPLES);
    });
  }

  hear({ items, estimates, count }: Batch): boolean {
    const { leaves, windows, item } = this, { panel } = autoKernel(0);
    const x = items.subarray(item, item + this.cost), estimate = new Float64Array(ESTIMATE_WIDTH);
    const y = x.map((_, i) => estimates[(item + i) * count + this.integrand]);
    const smooth = windows.filter(({ segment, loudness }, k) => {
      panel.select(segment, 0);
      panel.estimate(x, y, k * SAMPLES, estimate, 0);
      return SMOOTHER * estimate[ERROR] <= loudness * estimate[MAGNITUDE];
    });
    this.isNoise = smooth.length < LEAST_SMOOTH;
    if (this.isNoise) return false;
    reopenNoise(leaves, 0);
    return false;
  }
}

function reopenNoise(leaves: Leaves, futileSplits: number): void {
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    if (!isLoudNoise(leaves, leaf)) continue;
    leaves.set(leaf, BARRIER, OPEN);
    leaves.futileSplits[leaf] = futileSplits;
  }
  leaves.hasNoise = false;
  leaves.noiseShift = 0;
}

/**
 * Lowers the barred error of leaves just tallied, since independent errors add as squares. If a few
 * more bisections would bring it within the tolerance, it allows one.
 */
export function averageNoise(leaves: Leaves, tolerance: number, budget: number): void {
  let sum = 0, squares = 0, count = 0;
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    if (!isLoudNoise(leaves, leaf)) continue;
    sum += leaves.get(leaf, ERROR);
    squares += (leaves.get(leaf, ERROR) / leaves.barredError) ** 2;
    count++;
  }
  const random = leaves.barredError * Math.sqrt(squares);
  const averaged = Math.min(sum, random + SHIFT_SAFETY * Math.abs(leaves.noiseShift));
  const barredError = leaves.barredError + averaged - sum, gain = 2 * random / tolerance;
  const isInReach = gain < 2 * MOST_GAIN && 2 * gain * gain * count * SAMPLES < budget;
  if (barredError > tolerance && averaged > barredError / 2 && isInReach) {
    reopenNoise(leaves, NOISE - 1);
    leaves.tally();
  } else leaves.barredError = barredError;
}
