/**
 * The sum of a tail's shells. Waves leave nothing in a shell, and each power of `t` in the rest adds
 * a geometric series. So the terms come to obey a short linear recurrence, which sums the remainder
 * (Shanks 1955). One is fitted after each term, and all the later terms must bear it out.
 */

/** The most geometric series in a remainder. */
const MOST_ORDER = 5;
/** A limit is compared with this many later ones. */
const WITNESSES = 2;
/** A term this many times its error from the prediction shows a part that the recurrence lacks. */
const SIGNIFICANT = 8;
const SAFETY = 4, DRIFT_SAFETY = 3;
/** The terms that must fail to fall, to show that the sum diverges. */
const TREND_TERMS = 8;

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

export interface Shell extends Estimate {
  /** Whether the error is that of measuring the term, which need not be added if it is predicted. */
  readonly isNoise: boolean;
  /** The integral of `|g|`. */
  readonly magnitude: number;
}

function isSignificant({ value, error }: Estimate): boolean {
  return Math.abs(value) > SIGNIFICANT * error;
}

/** The `c` in `a[k] = Σ c[j]·a[k - order + j]`, from `2·order` terms, by Gaussian elimination. */
function fitRecurrence(terms: readonly number[]): number[] {
  const order = terms.length / 2;
  const rows = Array.from({ length: order }, (_, i) => terms.slice(i, i + order + 1));
  for (let j = 0; j < order; j++) {
    for (let i = j + 1; i < order; i++) {
      if (Math.abs(rows[i][j]) > Math.abs(rows[j][j])) [rows[i], rows[j]] = [rows[j], rows[i]];
    }
    for (const row of rows) {
      const factor = row === rows[j] ? 0 : row[j] / rows[j][j];
      for (let k = j; k <= order; k++) row[k] -= factor * rows[j][k];
    }
  }
  return rows.map((row, j) => row[order] / row[j]);
}

/** Whether every solution of a recurrence goes to 0, by the Schur-Cohn test. */
function decays(recurrence: readonly number[]): boolean {
  for (let p = [...recurrence.map((c) => -c), 1]; p.length > 1;) {
    const old = p, degree = p.length - 1, reflection = p[0] / p[degree];
    if (!(Math.abs(reflection) < 1)) return false;
    p = old.slice(1).map((c, j) => c - reflection * old[degree - 1 - j]);
  }
  return true;
}

/** The sum of all that would follow `terms`, under the recurrence that they fit. */
function remainder(terms: readonly number[], recurrence = fitRecurrence(terms)): number {
  let sum = 0, weights = 0;
  recurrence.forEach((c, j) => sum += (weights += c) * terms[recurrence.length + j]);
  return sum / (1 - weights);
}

/** A recurrence that was fitted to the terms so far, and how the later ones have borne it out. */
class RecurrenceFit {
  readonly limit: number;
  /** The part of the limit that is extrapolated; NaN if the recurrence does not decay. */
  readonly rest: number;
  private readonly sumError: number;
  private readonly used: readonly Estimate[];
  private readonly recurrence: number[];
  /** The newest terms, as predicted. */
  private readonly recent: number[];
  private knownNoise: number | undefined;
  /** The distances of later terms from the predictions, beyond their noise. */
  private misfit = 0;
  /**
   * The last such distance that was significant, and how many terms ago that was. It shows a part
   * that the recurrence lacks, which may add up to `rest` after it. A lone one shows no trend.
   */
  private lack = { size: 0, age: 0, rest: 0, isLone: false };

  /** `before` is the fit of this order to one term less. */
  constructor(terms: readonly Estimate[], sum: Estimate, order: number, before?: RecurrenceFit) {
    this.used = terms.slice(terms.length - 2 * order);
    const values = this.used.map(({ value }) => value);
    this.recurrence = fitRecurrence(values);
    this.recent = values.slice(order);
    this.rest = decays(this.recurrence) ? remainder(values, this.recurrence) : NaN;
    this.limit = sum.value + this.rest;
    this.sumError = sum.error;
    // All fits of order 0 predict the same, so what one lacks the next does too.
    if (order === 0 && before) this.lack = { ...before.lack };
  }

  get next(): number {
    return this.recurrence.reduce((sum, c, j) => sum + c * this.recent[j], 0);
  }

  /** What the errors of the terms that were fitted do to the remainder. */
  get noise(): number {
    const moved = (k: number): number =>
      remainder(this.used.map(({ value, error }, i) => i === k ? value + error : value)) -
      this.rest;
    return this.knownNoise ??= this.used.reduce((sum, _, k) => sum + Math.abs(moved(k)), 0);
  }

  /** The error but for that noise, given some later fits. */
  errorBeside(witnesses: readonly RecurrenceFit[]): number {
    // A limit that drifts has about as many steps to go as its remainder has terms.
    const steps = Math.max(1, Math.abs(this.rest / (this.used.at(-1)?.value ?? 1)));
    const drift = witnesses.reduce((sum, { limit }) => sum + Math.abs(limit - this.limit), 0);
    return this.sumError + DRIFT_SAFETY * steps * drift + SAFETY * (this.misfit + this.lack.rest);
  }

  observe({ value, error, isNoise }: Shell): void {
    const { recent, next, lack } = this, distance = Math.abs(value - next), most = distance + error;
    recent.push(next);
    recent.shift();
    this.misfit += isNoise ? Math.max(0, distance - SIGNIFICANT * error) : most;
    const ratio = (most / lack.size) ** (1 / ++lack.age);
    const rest = ratio < 1 ? Math.min(lack.size, most * lack.age) * ratio / (1 - ratio) : Infinity;
    if (distance > SIGNIFICANT * error) {
      this.lack = { size: distance - error, age: 0, rest, isLone: lack.size === 0 };
    } else {
      // A part that has sunk into the noise is bounded by the best of the later terms.
      lack.rest = Math.min(lack.rest, rest, lack.isLone ? lack.size : Infinity);
    }
  }
}

export class ShellSeries {
  limit: Estimate = { value: 0, error: Infinity };
  private best: RecurrenceFit | undefined;
  private readonly terms: Shell[] = [];
  private sum: Estimate = { value: 0, error: 0 };
  /** For each order, a fit after each term. */
  private readonly fits: RecurrenceFit[][] = [[new RecurrenceFit([], this.sum, 0)]];

  add(term: Shell): void {
    const { terms, fits } = this;
    for (const row of fits) for (const fit of row) fit.observe(term);
    terms.push(term);
    this.sum = { value: this.sum.value + term.value, error: this.sum.error + term.error };
    for (let order = 0; order <= MOST_ORDER && 2 * order <= terms.length; order++) {
      if (order > 0 && !isSignificant(term)) break;
      (fits[order] ??= []).push(new RecurrenceFit(terms, this.sum, order, fits[order].at(-1)));
    }
    this.choose();
  }

  /** That of the terms up to the first that is 0 for good. */
  get magnitude(): number {
    const used = this.terms.slice(0, this.terms.findLastIndex(isSignificant) + 2);
    return used.reduce((sum, { magnitude }) => sum + magnitude, 0);
  }

  /** The next term as predicted. It is 0 unless there is a remainder. */
  get next(): number {
    return this.best?.next ?? 0;
  }

  /** Finds the limit with the least error. A remainder must have at least its sign right. */
  private choose(): void {
    this.limit = { value: this.sum.value, error: Infinity };
    this.best = undefined;
    this.fits.forEach((row, order) => {
      // No term is 0 by chance, so one that is needs no second witness.
      const witnesses = order === 0 && !isSignificant(this.terms.at(-1)!) ? 1 : WITNESSES;
      for (let k = 0; k + witnesses < row.length; k++) {
        const fit = row[k],
          most = Math.min(this.limit.error, order > 0 ? Math.abs(fit.rest) : Infinity);
        const error = fit.errorBeside(row.slice(k + 1, k + 1 + witnesses));
        if (!(error < most && error + fit.noise < most)) continue;
        this.limit = { value: fit.limit, error: error + fit.noise };
        this.best = fit;
      }
    });
  }

  /** Whether the last terms that stand out from their errors keep their sign and do not fall. */
  get diverges(): boolean {
    const { terms } = this, end = terms.findLastIndex(isSignificant) + 1;
    if (end < TREND_TERMS) return false;
    const trend = terms.slice(end - TREND_TERMS), sign = Math.sign(trend[0].value);
    let least = 0;
    return isSignificant(trend[0]) &&
      trend.every(({ value, error }) =>
        sign * value + SAFETY * error >= (least = Math.max(least, sign * value - SAFETY * error))
      );
  }
}
