/** The limit of a sequence by the epsilon algorithm (Wynn 1956), with an estimate of its error. */

/** Higher columns only magnify round-off. */
const MOST_COLUMNS = 49;
/** A limit is compared with this many earlier ones. */
const WITNESSES = 3;
/** Entries this close, relatively, are equal, and the columns past them are noise. */
const AGREEMENT = 2 * Number.EPSILON;

export class EpsilonTable {
  /** The best estimate of the limit from the terms so far. */
  limit: number = NaN;
  /** How far it is from the last few such estimates; infinite until there are enough. */
  error: number = Infinity;
  /** The newest ascending diagonal of the table: entry `k` is in column `k`. */
  private readonly diagonal: number[] = [0.5];
  private length = 0;
  /** The last few limits, and how many there have been. */
  private readonly earlierLimits: number[] = [0.5, 0.5, 0.5];
  private limits = 0;

  add(term: number): void {
    const { diagonal, earlierLimits, length } = this;
    let limit = term, leastChange = Infinity, entry = term, k = 0;
    // The diagonal is overwritten as it is read. `before` and `oldBefore` are from column `k - 1`.
    for (let before = 0, oldBefore = 0; k < length && k + 1 < MOST_COLUMNS; k++) {
      const old = diagonal[k], change = entry - old;
      if (Math.abs(change) <= AGREEMENT * Math.abs(old)) {
        if (k % 2 === 0) limit = entry;
        break;
      }
      const next = oldBefore + 1 / change;
      if (!Number.isFinite(next)) break;
      // Only even columns estimate the limit. The best is the one that moved least.
      const moved = Math.abs(next - before) + Math.abs(before - oldBefore);
      if (k % 2 === 1 && moved <= leastChange) {
        limit = next;
        leastChange = moved;
      }
      before = diagonal[k] = entry;
      oldBefore = old;
      entry = next;
    }
    diagonal[k] = entry;
    this.length = k + 1;
    this.limit = limit;
    if (length < 2 && this.limits === 0 && k === length) return;
    if (this.limits >= WITNESSES) {
      let distance = 0;
      for (let i = 0; i < WITNESSES; i++) distance += Math.abs(limit - earlierLimits[i]);
      this.error = Math.max(distance, 5 * Number.EPSILON * Math.abs(limit));
    }
    earlierLimits[this.limits++ % WITNESSES] = limit;
  }
}
