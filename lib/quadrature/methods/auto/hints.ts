/**
 * How the default method takes the break points of a formula, which are pairs of a place and a
 * scale. One that the first panel would resolve is dropped, one that a single panel of a higher
 * degree would resolve sets that degree (degree.ts), and any other gets cuts (hinted_cuts.ts).
 */
import { BRANCH_POINT } from "../../../numeric/integrand.ts";
import { samplesAt, TOP_LEVEL } from "../../analysis/rule.ts";
import { NO_HINTS, type Settings } from "../../engine/settings.ts";
import { levelFor } from "./degree.ts";
import {
  cutsAround,
  type FirstLayout,
  givenSite,
  SHARP,
  type Site,
  SMOOTH,
} from "./hinted_cuts.ts";

/** Up to this many digits, cores and flanks need no more than the lowest rule. */
const DIGITS_OF_LEVEL_0 = 6;
/** A wave may be too faint to matter, so it gets no more panels than this before it is seen. */
const MOST_WAVE_PANELS = 8;
/** What no formula points out in an infinite range is sought around 0, on this scale and beyond. */
const DEFAULT_SCALE = 8;
/** A wider feature there is left to the tail, which sees it anyway and can sum the waves under it. */
const WIDEST_SCALE = 64;

/** Of `count` pairs, those that matter for the range. */
export function selectHints(
  pairs: Float64Array,
  count: number,
  settings: Settings,
): readonly number[] {
  const { lower, upper, digits } = settings, isFinite = isFiniteRange(settings);
  let hints: number[] | undefined;
  for (let i = 0; i < 2 * count; i += 2) {
    const at = pairs[i], scale = pairs[i + 1];
    const isNeeded = isFinite
      ? levelFor(pairs, i, lower, upper, digits) > 0 &&
        (scale !== 0 || at !== lower && at !== upper)
      : isNeededInTail(at, scale, settings);
    if (!isNeeded) continue;
    if (hints === undefined) hints = [at, scale];
    else hints.push(at, scale);
  }
  return hints ?? NO_HINTS;
}

function isNeededInTail(at: number, scale: number, settings: Settings): boolean {
  if (!(scale > 0)) return at > settings.lower && at < settings.upper;
  return scale <= WIDEST_SCALE ? at === at : Math.abs(at - nearestTo(0, settings)) > scale;
}

function nearestTo(x: number, { lower, upper }: Settings): number {
  return Math.min(upper, Math.max(lower, x));
}

function isFiniteRange({ lower, upper }: Settings): boolean {
  return lower > -Infinity && upper < Infinity;
}

/** The level of the one panel that resolves all the hints of a finite range, or one above the top. */
export function levelOfRange({ hints, lower, upper, digits }: Settings): number {
  let level = 0;
  for (let i = 0; i < hints.length; i += 2) {
    level = Math.max(level, levelFor(hints, i, lower, upper, digits));
  }
  return level;
}

/** Whether a first round of this many panels at `level` leaves room for another. */
export function canAfford({ maxEvaluations }: Settings, panels: number, level: number): boolean {
  return 2 * panels * samplesAt(level) <= maxEvaluations;
}

/** `given` are the cuts that there would be without hints. A weight has rules of its own. */
export function layOutHints(
  settings: Settings,
  given: readonly number[],
  mayRaise: boolean = settings.weight === undefined && settings.minEvaluations === 0,
): FirstLayout {
  const { hints, lower, upper, digits } = settings, isFinite = isFiniteRange(settings);
  const sites = given.map(givenSite);
  let level = 0, panels = 1;
  for (let i = 0; i < hints.length; i += 2) {
    const at = hints[i], needed = isFinite ? levelFor(hints, i, lower, upper, digits) : Infinity;
    if (needed <= (mayRaise ? TOP_LEVEL : 0)) level = Math.max(level, needed);
    else if (at === at) {
      // From outside, a feature is as wide as it is far.
      const nearest = nearestTo(at, settings);
      const scale = Math.max(hints[i + 1], 0) + Math.abs(at - nearest), isSmooth = scale > 0;
      const isBranchPoint = !isSmooth && hints[i + 1] === BRANCH_POINT;
      sites.push({
        at: nearest,
        scale: scale || Infinity,
        rank: isSmooth ? SMOOTH : SHARP,
        isBranchPoint,
      });
      if (isSmooth && digits > DIGITS_OF_LEVEL_0) level = Math.max(level, 1);
    } else if (mayRaise) panels = Math.max(panels, wavePanels(settings, i));
  }
  if (panels > 1 && sites.length === 0 && canAfford(settings, panels, TOP_LEVEL)) {
    const cuts: number[] = [], step = upper / panels - lower / panels;
    for (let k = 1; k < panels; k++) cuts.push(lower + k * step);
    if (cuts[0] > lower) return { cuts, origins: [], level: TOP_LEVEL };
  }
  if (!isFinite) sites.push(originOf(settings, sites));
  const layout = cutsAround(lower, upper, sites);
  if (!mayRaise || (layout.level = level) === 0) return layout;
  // The room for a second round also holds the first, should a stretch be two segments.
  const isAffordable = canAfford(settings, layout.cuts.length + 1, level);
  return isAffordable ? layout : layOutHints(settings, given, false);
}

/** The place nearest to 0, from which samples fan out. A feature that reaches it sets their scale. */
function originOf(settings: Settings, sites: readonly Site[]): Site {
  const at = nearestTo(0, settings);
  const isReached = sites.some((site) =>
    site.rank === SMOOTH && Math.abs(site.at - at) <= site.scale
  );
  const scale = isReached ? Infinity : Math.max(DEFAULT_SCALE, Math.abs(at));
  return { at, scale, rank: SHARP, isBranchPoint: false };
}

/** How many equal panels of the top level resolve a wave, or 1 if that would be too many. */
function wavePanels({ hints, lower, upper, digits }: Settings, index: number): number {
  for (let panels = 2; panels <= MOST_WAVE_PANELS; panels++) {
    const width = upper / panels - lower / panels;
    if (levelFor(hints, index, 0, width, digits) <= TOP_LEVEL) return panels;
  }
  return 1;
}
