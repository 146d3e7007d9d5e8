/**
 * How the default method takes the break points of a formula. A hint is a place and a scale: the
 * width of a peak or a layer, or 0 for a jump, a kink or a pole.
 *
 * One that the first samples would see anyway is dropped. Any other gets a cut, a linear core on each
 * side, and logarithmic flanks, whose samples reach every scale from its own up to theirs.
 */
import { stepAt } from "../../../numeric/octaves.ts";
import { NO_HINTS, type Settings } from "../../engine/settings.ts";

/** A first panel has a sample within 1.5 scales of anything that spans this share of it. */
const VISIBLE_SHARE = 1 / 40;
/** In an infinite range the samples are a share of their distance apart, and at first end here. */
const VISIBLE_RATIO = 1 / 4, FARTHEST_VISIBLE = 2 ** 16;
/** The scales in a core. A bell is below rounding beyond them. */
const CORE = 6;
/** A flank samples its far end thinly, so in a finite range it takes only this share. */
const FLANK_SHARE = 1 / 16;
/** Places closer than this many steps between doubles are one place, rounded in two ways. */
const LEAST_STEPS = 4;

/** Of `count` pairs of a place and a scale, those that matter for the range, moved into it. */
export function selectHints(
  pairs: Float64Array,
  count: number,
  settings: Settings,
  keepsVisible = false,
): readonly number[] {
  const { lower, upper } = settings;
  let hints: number[] | undefined;
  for (let i = 0; i < 2 * count; i += 2) {
    const at = pairs[i], nearest = at < lower ? lower : at > upper ? upper : at;
    // From outside, a feature is as wide as it is far.
    const scale = pairs[i + 1] + Math.abs(at - nearest);
    const isNeeded = scale > 0
      ? keepsVisible || scale < visibleScale(nearest, lower, upper)
      : at > lower && at < upper;
    if (isNeeded) (hints ??= []).push(nearest, scale);
  }
  if (hints === undefined) return NO_HINTS;
  // In an infinite range, any cut moves the samples that would have seen the rest.
  return keepsVisible || isFiniteRange(lower, upper)
    ? hints
    : selectHints(pairs, count, settings, true);
}

function isFiniteRange(lower: number, upper: number): boolean {
  return lower > -Infinity && upper < Infinity;
}

function visibleScale(x: number, lower: number, upper: number): number {
  const distance = Math.abs(x);
  if (isFiniteRange(lower, upper)) return VISIBLE_SHARE * upper - VISIBLE_SHARE * lower;
  if (distance > FARTHEST_VISIBLE && x > lower && x < upper) return distance;
  return Math.max(VISIBLE_SHARE, VISIBLE_RATIO * distance);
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

/** The first cuts, ascending, and for each stretch that ends at one, its origin if it is a flank. */
export interface HintedCuts {
  cuts: number[];
  origins: number[];
}

/** `given` are the cuts that there would be without hints. */
export function cutsWithHints(settings: Settings, given: readonly number[]): HintedCuts {
  const { lower, upper } = settings, sites = sitesOf(settings, given);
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
  return { cuts, origins };
}

/** How far the core of a site reaches, or 0 if one panel will do for all the `room`. */
function coreOf({ at, scale }: Site, room: number): number {
  const core = Math.max(CORE * scale, LEAST_STEPS * stepAt(at));
  // Toward infinity, the tail takes over where its own samples are as fine.
  return 4 * core < (room < Infinity ? room : Math.max(1, Math.abs(at))) ? core : 0;
}

function flankOf({ at }: Site, core: number, room: number, longest: number): number {
  if (core === 0) return 0;
  if (room === Infinity) return Math.max(1, Math.abs(at));
  return 2 * Math.max(core, longest) < room ? Math.max(core, longest) : room;
}

/** The limits, the given cuts and the hints, ascending, without those that another stands for. */
function sitesOf({ lower, upper, hints }: Settings, given: readonly number[]): Site[] {
  const all: Site[] = [{ at: lower, scale: Infinity, rank: GIVEN }];
  const add = (at: number, scale: number, rank: number): void => {
    all.push({ at, scale, rank });
  };
  for (let i = 0; i < hints.length; i += 2) {
    add(hints[i], hints[i + 1] || Infinity, hints[i + 1] > 0 ? SMOOTH : SHARP);
  }
  for (const at of given) add(at, Infinity, GIVEN);
  if (!isFiniteRange(lower, upper)) {
    // Without hints, the samples would fan out from the place nearest to 0.
    const at = Math.min(upper, Math.max(lower, 0));
    add(at, Math.max(1, Math.abs(at)) / CORE, SMOOTH);
  }
  add(upper, Infinity, GIVEN);
  if (all.some((site, i) => i > 0 && site.at < all[i - 1].at)) all.sort((p, q) => p.at - q.at);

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
