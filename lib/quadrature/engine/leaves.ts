/** One integrand's estimates on the segments that now tile the range. */
import { withRoom } from "../../numeric/growable.ts";
import { sumError } from "../../numeric/sum.ts";
import type { Status } from "./types.ts";

/** Every estimate of a segment starts with its integral, its error, `∫|f|` and its barrier. */
export const VALUE = 0, ERROR = 1, MAGNITUDE = 2, BARRIER = 3, COMMON_WIDTH = 4;

/** A barrier says why splitting a segment would not help. */
export const OPEN = 0, ROUNDOFF = 1, TOO_NARROW = 2, STALLED = 3, DIVERGENT = 4, NON_FINITE = 5;

/** The status of an integral that a barrier keeps from converging. */
export const STATUS_OF_BARRIER: readonly Status[] = [
  "limit-reached",
  "roundoff",
  "bad-integrand",
  "extrapolation-stalled",
  "divergent",
  "non-finite",
  // A tail that ran out of evaluations.
  "limit-reached",
];

const SPARE_LEAVES = 100;

export class Leaves {
  length: number = 0;
  width: number = COMMON_WIDTH;
  /** The estimate of leaf `l` starts at `l * width`. */
  estimates: Float64Array = new Float64Array(64);
  /** Each leaf's segment in the tree. */
  segments: Int32Array = new Int32Array(8);
  /** How many bisections in a row have failed to lower the error on the way to each leaf. */
  futileSplits: Uint8Array = new Uint8Array(8);
  /** Round-off that belongs to no leaf. It counts as barred. */
  blur: number = 0.5;

  /** Whether any leaf has been put down to loud noise, and how much its last bisection changed the sum. */
  hasNoise: boolean = false;
  noiseShift: number = 0.5;

  // The totals, as of the last call of `tally`.
  value: number = 0.5;
  magnitude: number = 0.5;
  meanMagnitude: number = 0.5;
  /** The error of the leaves that may be split. */
  openError: number = 0.5;
  /** The error of those behind a barrier. */
  barredError: number = 0.5;
  worstOpenError: number = 0.5;

  /** The leaves and their error, when an integral that cannot converge was last seen to improve. */
  private polishedLength = 0;
  private polishedError = Infinity;

  clear(width: number): void {
    this.length =
      this.blur =
      this.noiseShift =
      this.polishedLength =
        0;
    this.hasNoise = false;
    this.polishedError = Infinity;
    this.width = width;
  }

  /** Sets a leaf, or appends one if `leaf` is `length`, from the estimate at `source[from]`. */
  put(leaf: number, segment: number, source: Float64Array, from: number, futile: number): void {
    const { width } = this, at = leaf * width;
    if (leaf === this.length) {
      if (at + width > this.estimates.length || leaf === this.segments.length) this.reserve(1);
      this.length++;
    }
    const { estimates } = this;
    for (let k = 0; k < width; k++) estimates[at + k] = source[from + k];
    this.segments[leaf] = segment;
    this.futileSplits[leaf] = futile;
  }

  /** Makes room for `more` leaves. */
  reserve(more: number): void {
    const length = this.length + more;
    this.estimates = withRoom(this.estimates, length * this.width);
    this.segments = withRoom(this.segments, length);
    this.futileSplits = withRoom(this.futileSplits, length);
  }

  swap(one: number, other: number): void {
    const { estimates, width, segments, futileSplits } = this;
    for (let i = one * width, k = other * width, end = i + width; i < end; i++, k++) {
      const moved = estimates[i];
      estimates[i] = estimates[k];
      estimates[k] = moved;
    }
    const segment = segments[one], futile = futileSplits[one];
    segments[one] = segments[other];
    futileSplits[one] = futileSplits[other];
    segments[other] = segment;
    futileSplits[other] = futile;
  }

  get(leaf: number, field: number): number {
    return this.estimates[leaf * this.width + field];
  }

  set(leaf: number, field: number, value: number): void {
    this.estimates[leaf * this.width + field] = value;
  }

  /** Sums afresh, since running totals would keep the rounding of errors long since replaced. */
  tally(): void {
    const { estimates, width } = this;
    let value = 0, dropped = 0, magnitude = 0, open = 0, barred = this.blur, worst = 0;
    for (let at = 0, end = this.length * width; at < end; at += width) {
      const term = estimates[at + VALUE], sum = value + term, error = estimates[at + ERROR];
      dropped += sumError(value, term, sum);
      value = sum;
      magnitude += estimates[at + MAGNITUDE];
      if (estimates[at + BARRIER] !== OPEN) barred += error;
      else {
        open += error;
        if (error > worst) worst = error;
      }
    }
    this.value = value + dropped;
    this.magnitude = magnitude;
    this.meanMagnitude = magnitude / this.length;
    this.openError = open;
    this.barredError = barred;
    this.worstOpenError = worst;
  }

  /** Whether the open error still halves before the leaves have about doubled in number. */
  isWorthPolishing(): boolean {
    if (this.openError <= this.polishedError / 2) {
      this.polishedError = this.openError;
      this.polishedLength = this.length;
    }
    return this.length <= 2 * this.polishedLength + SPARE_LEAVES;
  }

  /** The leaf with the largest error, among those behind a barrier or among all. */
  worst(barredOnly: boolean): number {
    let worst = 0, worstError = -1;
    for (let leaf = 0; leaf < this.length; leaf++) {
      if (barredOnly && this.get(leaf, BARRIER) === OPEN) continue;
      if (this.get(leaf, ERROR) > worstError) worstError = this.get(worst = leaf, ERROR);
    }
    return worst;
  }
}
