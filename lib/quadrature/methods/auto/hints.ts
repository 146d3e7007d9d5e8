/**
 * How the default method takes the break points of a formula. A hint is a place and a scale: the
 * width of a peak or a layer, or 0 for a jump, a kink or a pole. A wave has no place.
 *
 * One that a single panel can resolve only sets the level of the first rule. Any other gets a cut, a
 * linear core on each side, and logarithmic flanks, whose samples reach every scale beyond its own.
 */
import { stepAt } from "../../../numeric/octaves.ts";
import { samplesAt, TOP_LEVEL } from "../../analysis/rule.ts";
import { NO_HINTS, type Settings } from "../../engine/settings.ts";
import { levelFor } from "./degree.ts";

/** In an infinite range the samples are at least this far apart, then a share of their distance. */
const LEAST_VISIBLE = 1 / 20, VISIBLE_RATIO = 1 / 2;
/** That is as far as they go at first. */
const FARTHEST_VISIBLE = 2 ** 16;
/** The scales in a core. A bell is below rounding beyond them. */
const CORE = 3;
/** A flank samples its far end thinly, so in a finite range it takes only this share. */
const FLANK_SHARE = 1 / 8;
/** Places closer than this many steps between doubles are one place, rounded in two ways. */
const LEAST_STEPS = 4;
/** Up to this many digits, cores and flanks need no more than the lowest rule. */
const DIGITS_OF_LEVEL_0 = 6;
/** A wave may be too faint to matter, so it gets no more panels than this before it is seen. */
const MOST_WAVE_PANELS = 8;

/** Of `count` pairs of a place and a scale, those that matter for the range. */
export function selectHints(
  pairs: Float64Array,
  count: number,
  settings: Settings,
): readonly number[] {
  const { lower, upper, digits } = settings, isFinite = isFiniteRange(settings);
  let hints: number[] | undefined;
  for (let i = 0; i < 2 * count; i += 2) {
    const at = pairs[i], scale = pairs[i + 1];
    if (scale === 0 && (at === lower || at === upper)) continue;
    if (isFinite ? levelFor(pairs, i, lower, upper, digits) > 0 : isHidden(at, scale, settings)) {
      // In an infinite range, any cut moves the samples that would have seen the rest.
      if (!isFinite) return Array.from(pairs.subarray(0, 2 * count));
      if (hints === undefined) hints = [at, scale];
      else hints.push(at, scale);
    }
  }
  return hints ?? NO_HINTS;
}

function isFiniteRange({ lower, upper }: Settings): boolean {
  return lower > -Infinity && upper < Infinity;
}

/** Whether the first samples of an infinite range may miss it. */
function isHidden(at: number, scale: number, { lower, upper }: Settings): boolean {
  const nearest = Math.min(upper, Math.max(lower, at)), distance = Math.abs(nearest);
  const share = distance > FARTHEST_VISIBLE && nearest === at ? 2 : VISIBLE_RATIO;
  return scale + Math.abs(at - nearest) < Math.max(LEAST_VISIBLE, share * distance);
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

const SMOOTH = 0, SHARP = 1, GIVEN = 2;

/** A place that will be a bound. */
interface Site {
  at: number;
  /** Of the narrowest smooth feature there, or Infinity. */
  scale: number;
  /** How much it matters that it stays exactly where it is. */
  rank: number;
}

export interface FirstLayout {
  /** Ascending. */
  cuts: readonly number[];
  /** For the stretch that ends at each cut, and the last: its origin, if it is a flank. */
  origins: readonly number[];
  level: number;
}

/** `given` are the cuts that there would be without hints. A weight has rules of its own. */
export function layOutHints(
  settings: Settings,
  given: readonly number[],
  mayRaise: boolean = isFiniteRange(settings) && !settings.weight && settings.minEvaluations === 0,
): FirstLayout {
  const { hints, lower, upper, digits } = settings, isFinite = isFiniteRange(settings);
  const sites: Site[] = given.map((at) => ({ at, scale: Infinity, rank: GIVEN }));
  let level = 0, panels = 1;
  for (let i = 0; i < hints.length; i += 2) {
    const at = hints[i], nearest = Math.min(upper, Math.max(lower, at));
    const needed = isFinite ? levelFor(hints, i, lower, upper, digits) : Infinity;
    if (needed <= (mayRaise ? TOP_LEVEL : 0)) level = Math.max(level, needed);
    else if (at === at) {
      // From outside, a feature is as wide as it is far.
      const scale = hints[i + 1] + Math.abs(at - nearest);
      sites.push({ at: nearest, scale: scale || Infinity, rank: scale > 0 ? SMOOTH : SHARP });
      if (scale > 0 && digits > DIGITS_OF_LEVEL_0) level = Math.max(level, 1);
    } else if (mayRaise) panels = Math.max(panels, wavePanels(settings, i));
  }
  if (panels > 1 && sites.length === 0 && canAfford(settings, panels, TOP_LEVEL)) {
    const cuts: number[] = [], step = upper / panels - lower / panels;
    for (let k = 1; k < panels; k++) cuts.push(lower + k * step);
    if (cuts[0] > lower) return { cuts, origins: [], level: TOP_LEVEL };
  }
  const layout = cutsAround(settings, distinct(settings, sites));
  if (!mayRaise || (layout.level = level) === 0) return layout;
  return canAfford(settings, layout.cuts.length + 1, level)
    ? layout
    : layOutHints(settings, given, false);
}

/** How many equal panels of the top level resolve a wave, or 1 if that would be too many. */
function wavePanels({ hints, lower, upper, digits }: Settings, index: number): number {
  for (let panels = 2; panels <= MOST_WAVE_PANELS; panels++) {
    if (levelFor(hints, index, 0, upper / panels - lower / panels, digits) <= TOP_LEVEL) {
      return panels;
    }
  }
  return 1;
}

function cutsAround({ lower, upper }: Settings, sites: readonly Site[]): FirstLayout {
  const longestFlank = FLANK_SHARE * upper - FLANK_SHARE * lower;
  const cuts: number[] = [], origins: number[] = [];
  const cut = (x: number, origin: number): void => {
    if (!(x > (cuts.length > 0 ? cuts[cuts.length - 1] : lower) && x <= upper)) return;
    cuts.push(x);
    origins.push(origin);
  };
  for (let i = 1; i < sites.length; i++) {
    const from = sites[i - 1], to = sites[i], span = to.at - from.at;
    const room = coreOf(from, span / 2) > 0 && coreOf(to, span / 2) > 0 ? span / 2 : span;
    const fromCore = coreOf(from, room), fromFlank = flankOf(from, fromCore, room, longestFlank);
    const toCore = coreOf(to, room), toFlank = flankOf(to, toCore, room, longestFlank);
    if (fromCore > 0) {
      cut(from.at + fromCore, NaN);
      cut(fromFlank < span ? from.at + fromFlank : to.at, from.at);
    }
    if (toCore > 0) {
      if (fromFlank + toFlank < span) cut(to.at - toFlank, NaN);
      cut(to.at - toCore, to.at);
    }
    cut(to.at, NaN);
  }
  // The last stretch ends at the upper limit, which is no cut.
  cuts.pop();
  return { cuts, origins, level: 0 };
}

/** How far the core of a site reaches, or 0 if one panel will do for all the `room`. */
function coreOf({ at, scale }: Site, room: number): number {
  const core = Math.max(CORE * scale, LEAST_STEPS * stepAt(at));
  // Toward infinity, the tail takes over where its own samples are as fine.
  return 2 * core < (room < Infinity ? room : Math.max(1, Math.abs(at))) ? core : 0;
}

function flankOf({ at }: Site, core: number, room: number, longest: number): number {
  if (core === 0) return 0;
  if (room === Infinity) return Math.max(1, Math.abs(at));
  return 2 * Math.max(core, longest) < room ? Math.max(core, longest) : room;
}

/** The limits and `inner`, ascending, without those that another stands for. */
function distinct(settings: Settings, inner: Site[]): Site[] {
  const { lower, upper } = settings;
  if (!isFiniteRange(settings)) {
    // Without hints, the samples would fan out from the place nearest to 0.
    const at = Math.min(upper, Math.max(lower, 0));
    inner.push({ at, scale: Math.max(1, Math.abs(at)) / CORE, rank: SMOOTH });
  }
  if (inner.some(({ at }, i) => i > 0 && at < inner[i - 1].at)) inner.sort((p, q) => p.at - q.at);
  const limit = (at: number): Site => ({ at, scale: Infinity, rank: GIVEN });
  const all = [limit(lower), ...inner, limit(upper)];

  // A feature reaches past its neighbours, to which it is as wide as it is far.
  for (let i = 1; i < all.length; i++) spread(all[i - 1], all[i]);
  for (let i = all.length - 1; i > 0; i--) spread(all[i], all[i - 1]);

  const sites = [all[0]];
  for (let i = 1; i < all.length; i++) {
    const site = all[i], last = sites[sites.length - 1];
    if (standsFor(site, last) && site.rank > last.rank) sites[sites.length - 1] = site;
    else if (!standsFor(last, site)) sites.push(site);
  }
  return sites;
}

function spread(from: Site, to: Site): void {
  to.scale = Math.min(to.scale, from.scale + Math.abs(to.at - from.at));
}

function standsFor(kept: Site, { at, scale, rank }: Site): boolean {
  const distance = Math.abs(at - kept.at);
  return rank === SMOOTH && distance <= scale ||
    rank !== GIVEN && distance <= LEAST_STEPS * stepAt(at);
}
