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
  private diagonal: number[] = [];
  private readonly earlierLimits: number[] = [];

  add(term: number): void {
    const old = this.diagonal, fresh = this.diagonal = [term];
    let limit = term, leastChange = Infinity;
    for (let k = 0; k < old.length && k + 1 < MOST_COLUMNS; k++) {
      const change = fresh[k] - old[k];
      if (Math.abs(change) <= AGREEMENT * Math.abs(old[k])) {
        if (k % 2 === 0) limit = fresh[k];
        break;
      }
      const entry = (k > 0 ? old[k - 1] : 0) + 1 / change;
      if (!Number.isFinite(entry)) break;
      fresh.push(entry);
      // Only even columns estimate the limit. The best is the one that moved least.
      if (k % 2 === 0) continue;
      const moved = Math.abs(entry - fresh[k - 1]) + Math.abs(fresh[k - 1] - old[k - 1]);
      if (moved <= leastChange) [limit, leastChange] = [entry, moved];
    }
    this.limit = limit;
    if (old.length < 2 && this.earlierLimits.length === 0 && fresh.length > old.length) return;
    const witnesses = this.earlierLimits;
    if (witnesses.length === WITNESSES) {
      const distance = witnesses.reduce((sum, earlier) => sum + Math.abs(limit - earlier), 0);
      this.error = Math.max(distance, 5 * Number.EPSILON * Math.abs(limit));
      witnesses.shift();
    }
    witnesses.push(limit);
  }
}
