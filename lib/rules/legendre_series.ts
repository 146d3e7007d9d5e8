/** A function's Legendre expansion on [-1, 1], and its integral as a function of the upper limit. */
import { pattersonRule } from "./patterson.ts";

/** Legendre's recurrence: the function of degree `k + 1`, from those of degrees `k` and `k - 1`. */
export function nextLegendre(k: number, t: number, last: number, before: number): number {
  return ((2 * k + 1) * t * last - k * before) / (k + 1);
}

/**
 * The coefficients, up to `degree`, of the function that has `values` at the nodes of a Patterson
 * rule. With `n` points they are exact for polynomials up to the degree `(3n - 1)/4`.
 */
export function legendreCoefficients(
  level: number,
  values: ArrayLike<number>,
  degree: number = (3 * values.length - 1) >> 2,
): Float64Array {
  const { nodes, weights } = pattersonRule(level), moments = new Float64Array(degree + 1);
  nodes.forEach((t, i) => {
    for (let k = 0, before = 0, term = weights[i] * values[i]; k <= degree; k++) {
      moments[k] += term;
      [before, term] = [term, nextLegendre(k, t, term, before)];
    }
  });
  return moments.map((moment, k) => (k + 1 / 2) * moment);
}

/** The coefficients of the interpolant of this degree, which is given as a function. */
export function legendreOfPolynomial(
  polynomial: (t: number) => number,
  degree: number,
): Float64Array {
  const level = Math.ceil(Math.log2((4 * degree + 4) / 3));
  return legendreCoefficients(level, pattersonRule(level).nodes.map(polynomial), degree);
}

/** The coefficients of the integral from -1, by `(2k + 1) P(k) = P'(k + 1) - P'(k - 1)`. */
export function integratedLegendre(coefficients: Float64Array): Float64Array {
  const integrated = new Float64Array(coefficients.length + 1);
  coefficients.forEach((coefficient, k) => {
    const share = coefficient / (2 * k + 1);
    integrated[k + 1] += share;
    integrated[Math.max(0, k - 1)] += k === 0 ? share : -share;
  });
  return integrated;
}

/** The sum of a series at `t`, by Clenshaw's recurrence. */
export function legendreSum(coefficients: Float64Array, t: number): number {
  let sum = 0, after = 0, ratioAfter = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) {
    const ratio = k / (k + 1),
      next = coefficients[k] + ((1 + ratio) * t * sum - ratioAfter * after);
    after = sum;
    sum = next;
    ratioAfter = ratio;
  }
  return sum;
}
