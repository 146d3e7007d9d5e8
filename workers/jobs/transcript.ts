/**
 * The batches of a run and their answers, as one array. Another thread records it while it runs
 * ahead, and the caller plays it into its own run in place of many small messages.
 */
import { withRoom } from "../../lib/numeric/growable.ts";
import type { Batch } from "../../lib/quadrature/engine/batch.ts";

const MOST_NUMBERS = 1 << 18;

/** What a batch asks, and then its answers. */
function partsOf(batch: Batch): [Float64Array, Uint8Array, Float64Array] {
  const { length, count, kernel } = batch;
  return [
    batch.items.subarray(0, length * kernel.itemWidth),
    batch.needed.subarray(0, length * count),
    batch.estimates.subarray(0, length * count * kernel.estimateWidth),
  ];
}

export class Transcript {
  private numbers: Float64Array;
  private at = 0;

  constructor(numbers: Float64Array = new Float64Array(0)) {
    this.numbers = numbers;
  }

  get recorded(): Float64Array {
    return this.numbers.slice(0, this.at);
  }

  /** Records `batch` if there is room for it. */
  record(batch: Batch): boolean {
    const parts = partsOf(batch);
    if (parts.reduce((sum, { length }) => sum + length, this.at) > MOST_NUMBERS) return false;
    for (const part of parts) {
      this.numbers = withRoom(this.numbers, this.at + 1 + part.length);
      this.numbers[this.at++] = part.length;
      this.numbers.set(part, this.at);
      this.at += part.length;
    }
    return true;
  }

  /**
   * Answers `batch` if it is the next one recorded. It need not be: an endpoint whose engine rounds
   * `Math.log` differently may have gone another way.
   */
  play(batch: Batch): boolean {
    const { numbers } = this;
    if (this.at >= numbers.length) return false;
    const [items, needed, estimates] = partsOf(batch);
    if (!this.matches(items) || !this.matches(needed) || numbers[this.at] !== estimates.length) {
      this.at = numbers.length;
      return false;
    }
    estimates.set(numbers.subarray(++this.at, this.at += estimates.length));
    return this.at <= numbers.length;
  }

  private matches(part: Float64Array | Uint8Array): boolean {
    if (this.numbers[this.at++] !== part.length) return false;
    for (const value of part) if (!Object.is(value, this.numbers[this.at++])) return false;
    return true;
  }
}
