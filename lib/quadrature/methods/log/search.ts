/** Where to sample a log-integrand so as to find its peaks, and what follows once they are found. */
import { stepAt } from "../../../numeric/octaves.ts";
import { midway } from "../../../numeric/root.ts";
import { halfWidth } from "../../engine/range.ts";
import type { Settings } from "../../engine/settings.ts";
import type { Status } from "../../engine/types.ts";
import { type Flank, LOG_NOISE, type Peak, type Profile } from "./profile.ts";

/** Samples thin out with the logarithm of their distance: to half, after this many factors of `e`. */
const SPREAD = 11;
/** The first samples reach this near to 0, and this far. */
const NEAREST = 2 ** -1000, FARTHEST = 2 ** 1023;
/** A flank is searched for this many factors of `e` from its width, which is 2⁶⁴. */
const FLANK_REACH = 44;
/** A mass this far below the heaviest is lost in rounding. */
export const NEGLIGIBLE = 40;
/** So many peaks have their flanks searched even if they are negligible. */
const LEAST_SEARCHED = 4;
/** A flank that dies away within this many widths is cut off there. */
const SHORT_FLANK = 128;
/** Break points keep this many steps between doubles apart. */
const CLEARANCE = 2 ** 12;
/** Beyond this distance, or within its reciprocal of 0, a trend over `TREND` factors of `e` holds. */
const ASYMPTOTIC = 2 ** 500, TREND = 64;
/** A peak that falls by this much from one double to the next is out of reach. */
const TOO_STEEP = 8;
/** With more noise than this in its logarithm, the integrand has no digit left. */
export const MOST_NOISE = 1 / 4;

/** Samples at all scales from 0 and the limits, and beside each break point. */
export function firstPoints({ lower, upper, points }: Settings): number[] {
  const xs = [-FARTHEST, FARTHEST, lower + halfWidth(lower, upper)];
  const origins = [lower, upper, ...lower < 0 && upper > 0 ? [0] : []].filter(Number.isFinite);
  const rungs = Math.floor(SPREAD * Math.PI / 2);
  for (const origin of origins) {
    const unit = Math.max(Math.min(1, upper - lower), 2 ** -26 * Math.abs(origin));
    for (let k = -rungs; k <= rungs; k++) {
      const distance = unit * Math.exp(SPREAD * Math.tan(k / SPREAD));
      if (distance > NEAREST) xs.push(origin - distance, origin + distance);
    }
  }
  for (const x of [...origins, ...points]) {
    const inset = Math.max(stepAt(x), NEAREST);
    xs.push(x - inset, x + inset);
  }
  return [...new Set(xs)].filter((x) => x > lower && x < upper && !origins.includes(x));
}

/**
 * Bisects the intervals at the top of each peak that are steep, or that the chord of a neighbour
 * would rise far in. For a concave logarithm those chords bound it (Gilks 1992).
 */
export function pointsOnTops(profile: Profile): number[] {
  const { x, y } = profile, xs: number[] = [];
  for (const { top, flanks: [below, above] } of profile.peaks) {
    const noise = LOG_NOISE * Math.abs(y[top]), allowed = 2 * profile.slack(y[top]);
    for (let i = below.shoulder; i < above.shoulder; i++) {
      const rises = (from: number, to: number): boolean =>
        from >= 0 && from < x.length &&
        (y[to] - y[from] - noise) * ((x[i + 1] - x[i]) / Math.abs(x[to] - x[from])) > allowed;
      const isOpen = Math.abs(y[i + 1] - y[i]) > allowed || rises(i - 1, i) ||
        rises(i + 2, i + 1);
      const middle = midway(x[i], x[i + 1]);
      if (isOpen && middle > x[i] && middle < x[i + 1]) xs.push(middle);
    }
  }
  return xs;
}

/** Fills the flanks up to about `density` samples for each factor of `e` in the distance. */
export function pointsOnFlanks({ x, peaks }: Profile, density: number): number[] {
  const xs: number[] = [], rungs = density * SPREAD;
  peaks.forEach((peak, rank) => {
    if (rank >= LEAST_SEARCHED && peak.mass < peaks[0].mass - NEGLIGIBLE) return;
    for (const flank of peak.flanks) {
      const { step, end } = flank, width = widthOf(peak, flank), origin = x[peak.top];
      for (let i = peak.top, before = 0; i !== end && width > 0;) {
        const depth = Math.min(FLANK_REACH, Math.log1p(Math.abs(x[i += step] - origin) / width));
        const rung = rungs * Math.atan(depth / SPREAD), count = Math.round(rung - before);
        for (let k = 1; k < count; k++) {
          const angle = (before + (rung - before) * k / count) / rungs;
          const place = origin + step * width * Math.expm1(SPREAD * Math.tan(angle));
          if (step * (place - x[i - step]) > 0 && step * (x[i] - place) > 0) xs.push(place);
        }
        before = rung;
      }
    }
  });
  return xs;
}

/** A flank without mass, as beyond a cliff, has no width of its own. */
function widthOf(peak: Peak, flank: Flank): number {
  return flank.mass > peak.mass - TOO_STEEP ? flank.width : peak.width;
}

/** The caller's break points, the tops and feet of the peaks that matter, and gaps beside mass. */
export function breakPoints(profile: Profile, { lower, upper, points }: Settings): number[] {
  const { x, y, peaks, gaps } = profile, least = (peaks[0]?.mass ?? Infinity) - NEGLIGIBLE;
  const cuts: number[] = [];
  for (const peak of peaks.filter(({ mass }) => mass >= least)) {
    const { top } = peak;
    // A pole is at the double where the formula fails, if it does.
    const pole = [top - 1, top + 1].find((i) => y[i] === -Infinity && areAdjacent(x[i], x[top]));
    cuts.push(x[pole ?? top]);
    for (const flank of peak.flanks) {
      for (let i = top; i !== flank.end;) {
        const widths = Math.abs(x[i += flank.step] - x[top]) / widthOf(peak, flank);
        if (!(widths <= SHORT_FLANK)) break;
        if (widths < 1 || y[i] + Math.log(Math.abs(x[i] - x[top])) >= least) continue;
        cuts.push(x[i]);
        break;
      }
    }
  }
  for (let i = 0; i < x.length && gaps.size > 0; i++) {
    const hasMass = (k: number): boolean => y[k] + Math.log(Math.abs(x[k] - x[i])) >= least;
    if (gaps.has(x[i]) && (hasMass(i - 1) || hasMass(i + 1))) cuts.push(x[i]);
  }
  const rounded = cuts.map((cut) => Math.abs(cut) <= CLEARANCE * NEAREST ? 0 : cut);
  return spacedOut(rounded, [lower, ...points, upper]).slice(1, -1);
}

function areAdjacent(one: number, other: number, steps = 1): boolean {
  return Math.abs(one - other) <= steps * Math.max(stepAt(one), NEAREST);
}

/** The ascending `fixed` points, and those of the `cuts` that are clear of them and of each other. */
function spacedOut(cuts: number[], fixed: readonly number[]): number[] {
  const all = [fixed[0]];
  let next = 1;
  for (const cut of cuts.sort((p, q) => p - q)) {
    while (fixed[next] < cut) all.push(fixed[next++]);
    if (areAdjacent(cut, all.at(-1)!, CLEARANCE) || areAdjacent(cut, fixed[next], CLEARANCE)) {
      continue;
    }
    all.push(cut);
  }
  return all.concat(fixed.slice(next));
}

/** What the samples alone show to be wrong with the integral, and where. */
export function faultOf(
  profile: Profile,
  { lower, upper }: Settings,
): [Status, number, number] | undefined {
  const { x, y, peaks: [peak], gaps } = profile;
  if (peak === undefined) return undefined;
  const { top } = peak, known = x.flatMap((place, i) => gaps.has(place) ? [] : [i]);
  const positive = known.filter((i) => x[i] > 0), negative = known.filter((i) => x[i] < 0);
  const approaches: [end: number, isIncluded: boolean, samples: number[]][] = [
    [Infinity, upper === Infinity, positive.toReversed()],
    [-Infinity, lower === -Infinity, negative],
    [0, lower <= 0, positive],
    [0, upper >= 0, negative.toReversed()],
  ];
  for (const [end, isIncluded, [last, ...earlier]] of approaches) {
    const size = Math.abs(x[last]), isThere = end === 0 ? size < 1 / ASYMPTOTIC : size > ASYMPTOTIC;
    if (!isIncluded || !isThere || !(y[last] + Math.log(size) >= peak.mass - 1)) continue;
    const span = (i: number): number => Math.log(size) - Math.log(Math.abs(x[i]));
    const before = earlier.find((i) => Math.abs(span(i)) > TREND);
    // The mass for each factor of `e` does not fall, but for rounding.
    if (before === undefined || !(y[last] - y[before] + span(before) > -1e-10)) continue;
    return ["divergent", Math.min(x[last], end), Math.max(x[last], end)];
  }
  const noise = LOG_NOISE * Math.abs(y[top]);
  for (const { shoulder, step } of peak.flanks) {
    const isVoid = gaps.has(x[shoulder]) && gaps.has(x[shoulder + step]);
    if (isVoid && noise > MOST_NOISE) return ["non-finite", x[shoulder], x[shoulder]];
    const drop = y[top] - y[top + step], isSteep = drop > TOO_STEEP + 2 * noise && drop < Infinity;
    if (peak.width <= (isSteep ? 2 * stepAt(x[top]) : 0)) return ["bad-integrand", x[top], x[top]];
  }
}
