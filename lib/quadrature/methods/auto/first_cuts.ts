/** Where the default method cuts the range before it has any samples. */
import { SAMPLES } from "../../analysis/segment.ts";
import { halfWidth, nodeIn } from "../../engine/range.ts";
import type { Settings } from "../../engine/settings.ts";

/** The widest gap between the samples of a panel, as a fraction of its width, rounded up. */
const WIDEST_GAP = 0.075;
/** A range is vast if it is this many times as wide as its natural scale. */
const VAST = 2 ** 12;
/** Toward infinity, the cuts reach this many times the scale. */
const REACH = 1e9;
/** The most by which the logarithm of the distance grows across a panel, so that a line will do. */
const LONGEST_STEP = 1.3;
/** The panels that the two tails may add. */
const TAIL_PANELS = 6;

/** The caller's break points, and those that `minEvaluations` calls for, ascending. */
export function firstCuts(settings: Settings): readonly number[] {
  const { lower, upper, points, minEvaluations, maxEvaluations } = settings;
  if (minEvaluations === 0) return points;
  const half = halfWidth(lower, upper), origin = Math.min(upper, Math.max(lower, 0));
  const scale = Math.max(1, Math.abs(origin) / VAST), isEven = half < Infinity;
  const isVast = half > VAST * Math.max(1, Math.abs(origin));
  const affordable = (maxEvaluations / SAMPLES - TAIL_PANELS - points.length) /
    (isEven && isVast ? 2 : 1);
  const panels = Math.ceil(Math.min(WIDEST_GAP * minEvaluations, affordable - 1)),
    cuts = [...points];
  for (let k = 1; isEven && k < panels; k++) {
    cuts.push(nodeIn(lower, upper, half, 2 * k / panels - 1));
  }
  if (isVast || !isEven) {
    // Even in asinh: in x near the origin, and in its logarithm far from it.
    const [from, to] = [lower, upper].map((limit) =>
      Math.asinh(Number.isFinite(limit) ? (limit - origin) / scale : Math.sign(limit) * REACH)
    );
    const shrinkage = Math.min(1, LONGEST_STEP * panels / (to - from));
    for (let k = 0; k <= panels; k++) {
      const isLimit = shrinkage === 1 &&
        Number.isFinite(k === 0 ? lower : k === panels ? upper : NaN);
      if (!isLimit) {
        cuts.push(origin + scale * Math.sinh(shrinkage * (from + (to - from) * k / panels)));
      }
    }
  }
  return cuts.sort((x, y) => x - y).filter((x, i) => x > lower && x < upper && x !== cuts[i - 1]);
}
