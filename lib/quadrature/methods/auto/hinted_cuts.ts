/**
 * The first segments around the places that a formula points out. Each place gets a cut, a linear
 * core on each side, and logarithmic flanks, whose samples reach every scale beyond its own.
 */
import { stepAt } from "../../../numeric/octaves.ts";

/** The scales in a core. A bell is below rounding beyond them. */
const CORE = 3;
/** One panel beside a peak resolves this many cores. */
const WIDEST_PANEL = 1.5;
/** A flank samples its far end thinly, so in a finite range it takes only this share. */
const FLANK_SHARE = 1 / 8;
/** Places closer than this many steps between doubles are one place, rounded in two ways. */
const LEAST_STEPS = 4;

/** How much it matters that a site stays exactly where it is. */
export const SMOOTH = 0, SHARP = 1;
const GIVEN = 2;

/** A place that will be a bound. */
export interface Site {
  at: number;
  /** Of the narrowest smooth feature there, or Infinity. */
  scale: number;
  rank: number;
  isBranchPoint: boolean;
}

export interface FirstLayout {
  /** Ascending. */
  cuts: readonly number[];
  /** For the stretch that ends at each cut, and the last: the place it fans out from, or NaN. */
  origins: readonly number[];
  /** Of the first panels' rule. */
  level: number;
}

export function givenSite(at: number): Site {
  return { at, scale: Infinity, rank: GIVEN, isBranchPoint: false };
}

/** `inner` lie within the limits, in any order. */
export function cutsAround(lower: number, upper: number, inner: Site[]): FirstLayout {
  const sites = distinct(lower, upper, inner), cuts: number[] = [], origins: number[] = [];
  const longestFlank = FLANK_SHARE * upper - FLANK_SHARE * lower;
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
    // What touches a branch point fans out from it.
    const fromOrigin = from.isBranchPoint ? from.at : NaN,
      toOrigin = to.isBranchPoint ? to.at : NaN;
    if (fromCore > 0) {
      cut(from.at + fromCore, fromOrigin);
      cut(fromFlank < span ? from.at + fromFlank : to.at, from.at);
    } else if (toCore === 0 && from.isBranchPoint && span < Infinity) {
      cut(to.isBranchPoint ? from.at + span / 2 : to.at, fromOrigin);
    }
    if (toCore > 0) {
      if (fromFlank + toFlank < span) cut(to.at - toFlank, from.at === -Infinity ? 0 : NaN);
      cut(to.at - toCore, to.at);
    }
    cut(to.at, to.at === Infinity ? 0 : toOrigin);
  }
  // The last stretch ends at the upper limit, which is no cut.
  cuts.pop();
  return { cuts, origins, level: 0 };
}

/** How far the core of a site reaches, or 0 if one panel will do for all the `room`. */
function coreOf({ at, scale }: Site, room: number): number {
  const core = Math.max(CORE * scale, LEAST_STEPS * stepAt(at));
  return WIDEST_PANEL * core < room ? core : 0;
}

function flankOf({ at }: Site, core: number, room: number, longest: number): number {
  if (core === 0) return 0;
  // Toward infinity, the tail takes over beyond 1, where its own samples are as fine.
  if (room === Infinity) return Math.max(core, 1 + 2 * Math.abs(at));
  return 2 * Math.max(core, longest) < room ? Math.max(core, longest) : room;
}

/** The limits and `inner`, ascending, without those that another stands for. */
function distinct(lower: number, upper: number, inner: Site[]): Site[] {
  if (inner.some(({ at }, i) => i > 0 && at < inner[i - 1].at)) inner.sort((p, q) => p.at - q.at);
  const all = [givenSite(lower), ...inner, givenSite(upper)];

  // A feature reaches past its neighbours, to which it is as wide as it is far.
  for (let i = 1; i < all.length; i++) spread(all[i - 1], all[i]);
  for (let i = all.length - 1; i > 0; i--) spread(all[i], all[i - 1]);

  const sites = [all[0]];
  for (let i = 1; i < all.length; i++) {
    const site = all[i], last = sites[sites.length - 1];
    if (standsFor(site, last) && site.rank > last.rank) sites[sites.length - 1] = site;
    else if (!standsFor(last, site)) {
      sites.push(site);
      continue;
    }
    site.isBranchPoint = last.isBranchPoint ||= site.isBranchPoint;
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
