/** How the default method describes a segment, and what its kernel reports about one. */
import { COMMON_WIDTH } from "../engine/leaves.ts";

/**
 * A segment runs from `LOWER` to `UPPER`, and is one of three kinds:
 * - linear (`ORIGIN` is NaN): a rule in `x`;
 * - logarithmic: a rule in `log|x - ORIGIN|`, for a stretch that spans many scales;
 * - a tip (`SPACING` > 0): all that is left toward `ORIGIN` or toward infinity. It is sampled on a
 *   ladder with rungs `SPACING` octaves apart, and starts `DEPTH` octaves from where grading began.
 *
 * The first two are panels. In place of a depth they have the `LEVEL` of their first rule.
 */
export const LOWER = 0, UPPER = 1, ORIGIN = 2, SPACING = 3, DEPTH = 4, LEVEL = 4, SEGMENT_WIDTH = 5;

/** The octaves before the first tip. Each further one starts twice as deep, and this much more. */
export const FIRST_DEPTH = 4;

/** The samples of a panel of level 0, or of a ladder. */
export const SAMPLES = 23;

/**
 * After the common fields, an estimate advises how to divide the segment. `AT` and `SPAN` are the
 * advice's arguments. `SUSPECT` is 1 if the samples may show the foot of something much larger, so
 * that the segment needs a closer look however small its error is. `RULE` is the level of its rule.
 * The `FIT` of a tip is the power of the logarithm by which its last samples fall.
 */
export const ADVICE = COMMON_WIDTH, AT = ADVICE + 1, SPAN = ADVICE + 2, FIT = ADVICE + 3;
export const SUSPECT = ADVICE + 4, RULE = ADVICE + 5, ESTIMATE_WIDTH = ADVICE + 6;

/** Cut it evenly; for a tip, move on to a deeper one. */
export const PLAIN = 0;
/** Cut it at `AT`. */
export const CUT = 1;
/** Search within `SPAN` of `AT` for a jump, kink, pole or peak. */
export const SEARCH = 2;
/** Grade it toward its edge `AT`. */
export const GRADE = 3;
/**
 * Only the probe at its edge `AT` is amiss. The nodes give the value `FIT` there, and `SPAN` is the
 * error without that probe.
 */
export const DOUBT_PROBE = 4;
/** The integrand is NaN or infinite from `AT` to `SPAN`, and was taken as 0. */
export const VOID = 5;
/** A tip: the integrand is smooth within `SPAN` of the origin. */
export const LEVELS_OFF = 6;
/** A tip: the next one needs a longer ladder, with rungs `SPAN` octaves apart. */
export const REACH_FURTHER = 7;
/** As `DOUBT_PROBE`, and the nodes are noisy too, which a narrower segment would only make worse. */
export const DOUBT_NOISY_PROBE = 8;
/** Bisect it: a search has found the feature at `AT` to be broad and smooth. */
export const BROAD = 9;
/**
 * Raise the degree of a panel. `FIT` is the size of its high coefficients
 * beside `∫|f|`, or 0 for waves. The method keeps its samples, and notes in `AT` where.
 */
export const RAISE = 10;
/** Waves that the top level does not resolve, at whose crests or troughs a share `AT` of samples lie. */
export const WAVES = 11;
/**
 * The integrand nears 0 at an edge otherwise than the nodes imply. They give the value `FIT` at `AT`,
 * and `SPAN` is the error if that is right.
 */
export const DOUBT_ZERO = 12;
/** It is part of an oscillating tail, whose whole integral is with the leaf at its end `AT`. */
export const TAIL = 13;

export function doubtsProbe(advice: number): boolean {
  return advice === DOUBT_PROBE || advice === DOUBT_NOISY_PROBE;
}

/** Writes the advice of the estimate that starts at `out[start]`. */
export function advise(
  out: Float64Array,
  start: number,
  advice: number,
  at: number,
  span: number,
): void {
  out[start + ADVICE] = advice;
  out[start + AT] = at;
  out[start + SPAN] = span;
}

/** How far inside an edge its probe lies: a step between doubles, or the like of one next to 0. */
export function probeInset(edge: number, half: number): number {
  const scale = edge === 0 ? Math.min(1, half) : Math.abs(edge);
  return Math.max(Number.EPSILON * scale, Number.MIN_VALUE);
}
