/**
 * Cuts a range into pieces with finite bounds. A tail is mapped to 0 < t ≤ 1 by
 * `x = origin + scale·(1 - t)/t`, as in d01am, with a negative scale for the lower tail.
 */
import type { Settings } from "./settings.ts";

export interface Piece {
  /** The bounds, ascending: in `x` for a finite piece and in `t` for a tail. */
  from: number;
  to: number;
  origin: number;
  /** 0 for a finite piece. */
  scale: number;
}

/** Beyond the reciprocal of this, steps of 1 from the origin would lose half their digits. */
const LEAST_RELATIVE_SCALE = 2 ** -26;

/** The pieces between the limits and the break points, in ascending order of `x`. */
export function piecesOf({ lower, upper, points }: Settings): Piece[] {
  if (points.length === 0 && lower > -Infinity && upper < Infinity) {
    return [{ from: lower, to: upper, origin: 0, scale: 0 }];
  }
  const isWholeLine = lower === -Infinity && upper === Infinity;
  const cuts = [lower, ...(isWholeLine && points.length === 0 ? [0] : points), upper];
  return cuts.slice(1).map((to, i): Piece => {
    const from = cuts[i];
    if (from > -Infinity && to < Infinity) return { from, to, origin: 0, scale: 0 };
    const origin = to === Infinity ? from : to;
    const scale = Math.max(1, LEAST_RELATIVE_SCALE * Math.abs(origin));
    return { from: 0, to: 1, origin, scale: to === Infinity ? scale : -scale };
  });
}

/** The `x` at a coordinate `t` of a piece. */
export function xOf(t: number, origin: number, scale: number): number {
  return scale === 0 ? t : origin + scale * ((1 - t) / t);
}

/** The integrand's `value` times `|dx/dt|`, at a coordinate `t` of a tail. */
export function inTail(value: number, t: number, scale: number): number {
  return value / t / t * Math.abs(scale);
}

/** The bounds in `x`, ascending, of the stretch of a piece between two coordinates. */
export function boundsIn(
  from: number,
  to: number,
  origin: number,
  scale: number,
): [number, number] {
  const first = xOf(from, origin, scale), second = xOf(to, origin, scale);
  return scale > 0 ? [second, first] : [first, second];
}

/** Half of `to - from`, which cannot overflow. */
export function halfWidth(from: number, to: number): number {
  return to / 2 - from / 2;
}

/**
 * The node `t` of a rule on [-1, 1], moved to [from, to]. It is measured from the nearer bound: a
 * rounded centre would shift all nodes alike, which no error estimate can see.
 */
export function nodeIn(from: number, to: number, half: number, t: number): number {
  return t < 0 ? from + half * (1 + t) : to - half * (1 - t);
}

/** In fewer steps between doubles than this, the outer nodes of the halves would meet the bounds. */
const LEAST_STEPS = 4096;
/** Narrower segments would put nodes among the subnormal numbers. */
const LEAST_WIDTH = 2 ** -1000;

/** Whether doubles are dense enough in [from, to] to apply a rule to each half. */
export function isDivisible(from: number, to: number): boolean {
  const step = Number.EPSILON / 2 * Math.max(Math.abs(from), Math.abs(to));
  return to - from > Math.max(LEAST_STEPS * step, LEAST_WIDTH);
}
