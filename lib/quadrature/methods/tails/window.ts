/**
 * The smooth step by which a tail is cut into overlapping shells: the integral of Kaiser's window
 * `I₀(β·√(1 - s²))`. Across a step of half width `h`, a wave with `ω·h > β` is damped by `exp(-β)`.
 */

/** `exp(-β)` is about the rounding of a double. */
export const BETA = 36;
/** The series of `I₀(β)` is exact to rounding after this many terms. */
const TERMS = 50;

/** Below this `1 - s²`, a series gives the distance from the end of the step to its own rounding. */
const NEAR_END = 0.45;

/**
 * The integral of `(1 - s²)ᵐ` from 0 to `s`, over that to 1, is `s·Σ C(2j, j)·((1 - s²)/4)ʲ` for
 * `j ≤ m`, and the terms for `j > m` add up to the rest. These are both sums over the terms of `I₀`.
 */
function buildSeries(): { fromMiddle: number[]; fromEnd: number[] } {
  const areas = [1], binomials = [1];
  for (let m = 1; m < TERMS; m++) {
    areas.push(areas[m - 1] * BETA * BETA / (2 * m * (2 * m + 1)));
    binomials.push(binomials[m - 1] * (1 - 1 / (2 * m)));
  }
  const sum = (some: number[]): number => some.reduce((total, area) => total + area, 0);
  return {
    fromMiddle: binomials.map((c, j) => c * sum(areas.slice(j)) / sum(areas)),
    fromEnd: binomials.map((c, j) => c * sum(areas.slice(0, j)) / sum(areas)),
  };
}

let series: ReturnType<typeof buildSeries> | undefined;

/** Rises from 0 to 1 as `fraction` does. */
function step(fraction: number): number {
  if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? 0 : 1;
  const s = 2 * fraction - 1, y = 4 * fraction * (1 - fraction), square = y * y;
  const { fromMiddle, fromEnd } = series ??= buildSeries();
  const coefficients = y < NEAR_END ? fromEnd : fromMiddle;
  let even = 0, odd = 0;
  for (let j = TERMS - 2; j >= 0; j -= 2) {
    even = even * square + coefficients[j];
    odd = odd * square + coefficients[j + 1];
  }
  const half = s * (even + y * odd) / 2;
  return y < NEAR_END ? (s > 0 ? 1 : 0) - half : 1 / 2 + half;
}

/** A window rises from `start` to `peak`, and falls to `end`. With no start, it is 1 to its peak. */
export type ShellWindow = readonly [start: number, peak: number, end: number];

export function windowAt(t: number, window: ShellWindow): number {
  const start = window[0], peak = window[1], end = window[2];
  if (t >= peak) return step((end - t) / (end - peak));
  return start === -Infinity ? 1 : step((t - start) / (peak - start));
}
