/** A Gauss-Kronrod rule on one segment, with the error estimate of Piessens et al. (1983). */
import { type KronrodRule, kronrodRule, type KronrodSize } from "../../../rules/kronrod.ts";
import * as estimateFields from "../../engine/leaves.ts";
import { halfWidth, inTail, nodeIn, xOf } from "../../engine/range.ts";
import type { Batch, Kernel, KernelSpec } from "../../engine/batch.ts";

const { BARRIER, COMMON_WIDTH, ERROR, MAGNITUDE, NON_FINITE, OPEN, ROUNDOFF, VALUE } =
  estimateFields;

/** A segment is a stretch of a `Piece`. */
export const FROM = 0, TO = 1, ORIGIN = 2, SCALE = 3, SEGMENT_WIDTH = 4;

/** As there, no error is claimed below this fraction of `∫|f|`. */
const QUADPACK_FLOOR = 50 * Number.EPSILON;

class KronrodKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly size: number;
  readonly itemWidth = SEGMENT_WIDTH;
  readonly estimateWidth = COMMON_WIDTH;
  private readonly rule: KronrodRule;

  constructor(size: KronrodSize) {
    this.spec = ["kronrod", size];
    this.size = size;
    this.rule = kronrodRule(size);
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { size, nodes } = this.rule;
    for (let item = first, start = 0; item < end; item++, start += size) {
      const at = item * SEGMENT_WIDTH, from = items[at + FROM], to = items[at + TO];
      const half = halfWidth(from, to), origin = items[at + ORIGIN], scale = items[at + SCALE];
      for (let i = 0, k = start + size - 1; 2 * i < size; i++, k--) {
        // As `nodeIn` does it.
        const inset = half * (1 + nodes[i]);
        x[start + i] = from + inset;
        x[k] = to - inset;
      }
      for (let k = start; scale !== 0 && k < start + size; k++) x[k] = xOf(x[k], origin, scale);
    }
  }

  reduce(batch: Batch, first: number, end: number, j: number, _x: unknown, y: Float64Array): void {
    const { items, estimates, count } = batch, { size, nodes } = this.rule;
    for (let item = first, start = 0; item < end; item++, start += size) {
      const at = item * SEGMENT_WIDTH, from = items[at + FROM], to = items[at + TO];
      const half = halfWidth(from, to), scale = items[at + SCALE];
      for (let i = 0; scale !== 0 && i < size; i++) {
        y[start + i] = inTail(y[start + i], nodeIn(from, to, half, nodes[i]), scale);
      }
      this.estimate(y, start, half, estimates, (item * count + j) * COMMON_WIDTH);
    }
  }

  private estimate(y: Float64Array, start: number, half: number, out: Float64Array, at: number) {
    const { size, weights, gaussWeights } = this.rule;
    // The weights add up to 2, so the sums of halves are means, which cannot overflow.
    const pairs = size >> 1, last = start + size - 1, center = y[start + pairs] / 2;
    let kronrod = weights[pairs] * center, gauss = gaussWeights[pairs] * center;
    let magnitude = Math.abs(kronrod);
    for (let i = 0; i < pairs; i++) {
      const left = y[start + i] / 2, right = y[last - i] / 2, weight = weights[i];
      kronrod += weight * (left + right);
      gauss += gaussWeights[i] * (left + right);
      magnitude += weight * (Math.abs(left) + Math.abs(right));
    }
    if (!(magnitude * half * 2 < Infinity)) return this.giveUp(y, start, out, at);
    const mean = kronrod / 2;
    let spread = weights[pairs] * Math.abs(center - mean);
    for (let i = 0; i < pairs; i++) {
      spread += weights[i] * (Math.abs(y[start + i] / 2 - mean) + Math.abs(y[last - i] / 2 - mean));
    }
    // The Kronrod rule has 1.5 times the degree of the Gauss rule, hence the power.
    const roughness = Math.min(1, 200 * (Math.abs(kronrod - gauss) / spread));
    const error = spread > 0 ? spread * roughness * Math.sqrt(roughness) : 0;
    const least = QUADPACK_FLOOR * magnitude;
    out[at + VALUE] = kronrod * half * 2;
    out[at + ERROR] = Math.max(error, least) * half * 2;
    out[at + MAGNITUDE] = magnitude * half * 2;
    out[at + BARRIER] = error > least ? OPEN : ROUNDOFF;
  }

  /** A non-finite value at the centre alone is survivable, since bisection makes that a bound. */
  private giveUp(y: Float64Array, start: number, out: Float64Array, at: number): void {
    const values = y.subarray(start, start + this.size), center = this.size >> 1;
    const onlyCenter = values.every((value, i) => Number.isFinite(value) === (i !== center));
    out[at + VALUE] = out[at + MAGNITUDE] = 0;
    out[at + ERROR] = Infinity;
    out[at + BARRIER] = onlyCenter || values.every(Number.isFinite) ? OPEN : NON_FINITE;
  }
}

const kernels: Partial<Record<KronrodSize, Kernel>> = {};

export function kronrodKernel(size: KronrodSize): Kernel {
  return kernels[size] ??= new KronrodKernel(size);
}
