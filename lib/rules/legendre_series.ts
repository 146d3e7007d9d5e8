/** A function's Legendre expansion on [-1, 1], and its integral as a function of the upper limit. */
import { pattersonRule } from "./patterson.ts";

export class LegendreSeries {
  /** The function is the sum of these times `P(k)`, and its integral that of `integrated`. */
  readonly coefficients: Float64Array;
  private readonly integrated: Float64Array;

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
    this.coefficients = moments.map((moment, k) => (k + 1 / 2) * moment);
    // (2k + 1) P(k) = P'(k + 1) - P'(k - 1).
    const integrated = this.integrated = new Float64Array(degree + 2);
    moments.forEach((moment, k) => {
      integrated[k + 1] += moment / 2;
      integrated[Math.max(0, k - 1)] += k === 0 ? moment / 2 : -moment / 2;
    });
  }

  /** The integral from -1 to `t`, by Clenshaw's recurrence. */
  integralTo(t: number): number {
    const { integrated } = this;
    let sum = 0, after = 0, ratioAfter = 0;
    for (let k = integrated.length - 1; k >= 0; k--) {
      const ratio = k / (k + 1),
        next = integrated[k] - ratioAfter * after + (1 + ratio) * t * sum;
      after = sum;
      sum = next;
      ratioAfter = ratio;
    }
    return sum;
  }
}
