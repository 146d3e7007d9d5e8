/** Tells noise in the integrand from detail that more bisections would resolve. */
import { BARRIER, ERROR, type Leaves, MAGNITUDE, ROUNDOFF, VALUE } from "./leaves.ts";

/** Errors above this fraction of `∫|f|` are never put down to noise. */
const LOUDEST_NOISE = 1e-4;
const FAINT_NOISE = 1e-9, ROUNDING_NOISE = 1e-12;
/** A bisection that leaves this fraction of the error, or more, has not helped. */
const STAGNATION = 1 / 4;
/** Noise is spread over both halves, whereas a singularity sits in one. */
const MOST_IMBALANCE = 16;

/** The count of `futileSplits` that stands for "this is noise". */
export const NOISE = 255;

/** Whether a leaf's error cannot be noise, so that no bisection is needed to find that out. */
export function isTooLoudForNoise(leaves: Leaves, leaf: number): boolean {
  const error = leaves.get(leaf, ERROR);
  return error > LOUDEST_NOISE * leaves.get(leaf, MAGNITUDE) &&
    error > FAINT_NOISE * leaves.meanMagnitude;
}

/** Whether a leaf has been put down to noise that is louder than the rounding of doubles. */
export function isLoudNoise(leaves: Leaves, leaf: number): boolean {
  return leaves.futileSplits[leaf] === NOISE && leaves.get(leaf, BARRIER) === ROUNDOFF &&
    leaves.get(leaf, ERROR) > ROUNDING_NOISE * leaves.meanMagnitude;
}

/**
 * The `futileSplits` of the two halves of `leaf`, whose estimates start at `left` and `right` in
 * `halves`. The louder the supposed noise, the more bisections it must outlast, since a fast small
 * oscillation looks the same until it is resolved.
 */
export function futileSplitsAfter(
  leaves: Leaves,
  leaf: number,
  halves: Float64Array,
  left: number,
  right: number,
): number {
  const leftError = halves[left + ERROR], rightError = halves[right + ERROR];
  const error = leftError + rightError, before = leaves.futileSplits[leaf];
  const isFutile = error >= STAGNATION * leaves.get(leaf, ERROR) &&
    leftError <= MOST_IMBALANCE * rightError && rightError <= MOST_IMBALANCE * leftError;
  if (!isFutile) return before > 0 ? before - 1 : 0;
  const loudness = error / leaves.get(leaf, MAGNITUDE);
  // Where the integrand is small, its rounding may still be that of larger terms.
  const isRounding = Math.min(loudness, error / leaves.meanMagnitude) < ROUNDING_NOISE;
  if (!isRounding && !(loudness <= LOUDEST_NOISE)) return 0;
  const patience = isRounding ? 3 : loudness < FAINT_NOISE ? 6 : 9;
  if (before + 1 < patience) return before + 1;
  leaves.hasNoise ||= !isRounding;
  leaves.noiseShift += halves[left + VALUE] + halves[right + VALUE] - leaves.get(leaf, VALUE);
  return NOISE;
}
