/** The integral of a function's Legendre expansion on [-1, 1], as a function of the upper limit. */
import { pattersonRule } from "./patterson.ts";

export class IntegratedLegendreSeries {
  /** The integral is the sum of these times `P(k)`. */
  private readonly coefficients: Float64Array;

  /**
   * Expands the function that has `values` at the nodes of a Patterson rule, with that rule. The
   * highest `degree` for which it is exact on polynomials is `(3n - 1)/4` for `n` points.
   */
  constructor(
    level: number,
    values: ArrayLike<number>,
    degree: number = (3 * values.length - 1) >> 2,
  ) {
    const { nodes, weights } = pattersonRule(level), moments = new Float64Array(degree + 1);
    nodes.forEach((t, i) => {
      for (let k = 0, before = 0, term = weights[i] * values[i]; k <= degree; k++) {
        moments[k] += term;
        [before, term] = [term, ((2 * k + 1) * t * term - k * before) / (k + 1)];
      }
    });
    // The function has (2k + 1)/2 · moments[k] · P(k), and (2k + 1) P(k) = P'(k + 1) - P'(k - 1).
    const coefficients = this.coefficients = new Float64Array(degree + 2);
    moments.forEach((moment, k) => {
      coefficients[k + 1] += moment / 2;
      coefficients[Math.max(0, k - 1)] += k === 0 ? moment / 2 : -moment / 2;
    });
  }

  /** The integral from -1 to `t`, by Clenshaw's recurrence. */
  at(t: number): number {
    const { coefficients } = this;
    let sum = 0, after = 0, ratioAfter = 0;
    for (let k = coefficients.length - 1; k >= 0; k--) {
      const ratio = k / (k + 1),
        next = coefficients[k] - ratioAfter * after + (1 + ratio) * t * sum;
      after = sum;
      sum = next;
      ratioAfter = ratio;
    }
    return sum;
  }
}
