/** Sums that keep what rounding drops. */

/** The exact `a + b - sum`, where `sum` is the rounded `a + b` (Knuth's two-sum). */
export function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a;
  return (a - (sum - bPart)) + (b - bPart);
}

/** A running sum with twice the precision of a double. */
export class CompensatedSum {
  private rounded = 0;
  private dropped = 0;

  add(term: number): void {
    const sum = this.rounded + term;
    this.dropped += sumError(this.rounded, term, sum);
    this.rounded = sum;
  }

  clear(): void {
    this.rounded = this.dropped = 0;
  }

  get value(): number {
    // Once the sum overflows, its correction is NaN.
    return Number.isFinite(this.rounded) ? this.rounded + this.dropped : this.rounded;
  }
}
