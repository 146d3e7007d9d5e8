/** The shear that makes the axes of a nearly normal density independent. */
import type { Sampler, Sides, Steps } from "../engine/box.ts";

/** The points, and the cost of shearing one, grow as the square of the dimension. */
const MOST_DIMENSIONS = 64;
/** Curvatures at one step and at two agree to this share of the diagonal, if the density is normal. */
const AGREEMENT = 0.1;
const LEAST_CORRELATION = 0.02;

/**
 * A shear as `BoxMap` takes it, from the second differences of `ln|f|` at `point`. It is empty
 * unless an integrand is nearly normal there, with correlations that a whole line can follow.
 */
export function* findShear(
  sampler: Sampler,
  sides: Sides,
  point: Float64Array,
  widths: readonly number[],
): Steps<number[]> {
  const n = sides.length, isWhole = sides.map(([a, b]) => a === -Infinity && b === Infinity);
  if (n > MOST_DIMENSIONS || isWhole.lastIndexOf(true) < 1) return [];
  const steps = sides.map(([a, b], i) =>
    Math.min(widths[i], (point[i] - a) / 3, (b - point[i]) / 3)
  );
  const pairs = sides.flatMap((_, i) => sides.slice(0, i + 1).map((_, j) => [i, j]));
  const multiples = [1, -1, 2, -2], last = multiples.length * pairs.length;
  const values = yield* sampler.sample(last + 1, (x, start, index) => {
    x.set(point, start);
    for (const axis of pairs[index >> 2] ?? []) {
      x[start + axis] = point[axis] + multiples[index & 3] * steps[axis];
    }
    return 1;
  });
  const count = values.length / (last + 1);
  for (let integrand = 0; integrand < count; integrand++) {
    const log = (index: number): number => Math.log(Math.abs(values[index * count + integrand]));
    const [near, far] = [1, 2].map((reach) => {
      const bend = (i: number, j: number): number => {
        const index = 4 * (i * (i + 1) / 2 + j) + 2 * (reach - 1);
        return (2 * log(last) - log(index) - log(index + 1)) / reach ** 2;
      };
      return sides.map((_, i) =>
        sides.slice(0, i + 1).map((_, j) =>
          i === j ? bend(i, i) : (bend(i, j) - bend(i, i) - bend(j, j)) / 2
        )
      );
    });
    const relevant = pairs.filter(([i, j]) => isWhole[i] && near[j][j] > 0);
    const relative = (entry: number, i: number, j: number): number =>
      Math.abs(entry) / Math.sqrt(near[i][i] * near[j][j]);
    if (!relevant.every(([i, j]) => relative(near[i][j] - far[i][j], i, j) <= AGREEMENT)) continue;
    const isCorrelated = relevant.some(([i, j]) =>
      i !== j && relative(near[i][j], i, j) > LEAST_CORRELATION
    );
    return isCorrelated ? eliminate(near, isWhole, steps) : [];
  }
  return [];
}

/** Regresses each whole line on the axes before it, from the lower triangle of the precision matrix. */
function eliminate(precision: number[][], isWhole: boolean[], steps: number[]): number[] {
  const rows = precision.map((_, i) => new Array<number>(i).fill(0));
  for (let i = precision.length - 1; i > 0; i--) {
    const row = precision[i];
    if (!isWhole[i]) continue;
    if (!(row[i] > 0 && row.every(Number.isFinite))) return [];
    for (let j = 0; j < i; j++) {
      rows[i][j] = -row[j] / row[i] * steps[i] / steps[j];
      for (let k = 0; k <= j; k++) precision[j][k] -= row[j] * row[k] / row[i];
    }
  }
  return rows.flat();
}
