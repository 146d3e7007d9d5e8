/**
 * What an integral that has failed may have missed, and whether it diverges.
 *
 * A rule cannot see the mass between a pole and its nearest node. But the leaves around that place
 * show how the mass falls on the way there, shell by shell of distance, and so how much is left.
 */
import { ERROR, type Leaves, MAGNITUDE, VALUE } from "../engine/leaves.ts";
import type { Partition } from "../engine/partition.ts";
import type { Piece } from "../engine/range.ts";

/** So many of the worst leaves are looked at, if their error is above this fraction of `∫|f|`. */
const MOST_SUSPECTS = 8, UNRESOLVED = 1e-3;
/** A leaf with this fraction of its `∫|f|` as error has only glimpsed the integrand. */
export const GLIMPSED = 1 / 16;
/** The mean of `|f|` next to a pole that hides mass is this many times that in the shells. */
const LEAST_RISE = 2;
/** A trend is only a guide to what is left. */
export const TREND_CAUTION = 2;
/** Mass that has not fallen for so many octaves diverges, if doubles end there, or a formula may. */
const OCTAVES_AT_A_BARRIER = 16;
export const OCTAVES_TO_DIVERGE = 96;
/** This deep, so does mass that falls too slowly to have a sum. */
const OCTAVES_OF_DOUBLES = 900;
/** Terms that fall as `1/k` have a slowing of 1, and no sum. */
const MOST_SLOWING = 0.98;
/** A smaller fall of the mass from one shell to the next is rounding. */
const LEAST_FALL = 1e-9;
/** The shells keep this many steps between doubles from a pole. */
const LEAST_STEPS = 2 ** 12;

/**
 * The sum of the terms that follow `first`, `second` and `third`, which are sizes. They may fall
 * geometrically, or ever more slowly as `k ** -p` does: one over their rate then grows by `1/p`.
 */
export function remainderAfter(first: number, second: number, third: number): number {
  if (third === 0) return 0;
  const earlier = Math.log(first / second), rate = Math.log(second / third);
  const slowing = earlier > rate ? 1 / rate - 1 / earlier : 0;
  if (!(rate > 0 && slowing < MOST_SLOWING)) return Infinity;
  return third / Math.expm1(1 / (1 / rate + slowing)) / (1 - slowing);
}

type PieceOf = (segment: number) => Piece;

/** A leaf, in the coordinate of its piece. */
interface PlacedLeaf extends Piece {
  value: number;
  error: number;
  magnitude: number;
}

/**
 * Adds the hidden mass to the error of an integral that has not converged, and makes its status
 * "divergent" on evidence of that.
 */
export function allowForHiddenMass(partition: Partition, j: number, pieceOf: PieceOf): void {
  const leaves = partition.leaves[j], outcome = partition.outcomes[j], { status } = outcome;
  const [tiles, suspects] = tilesOf(leaves, pieceOf);
  const enough = status === "non-finite" ? OCTAVES_TO_DIVERGE : OCTAVES_AT_A_BARRIER;
  for (const suspect of suspects) {
    const { correction, divergentOctaves } = approach(suspect, tiles);
    const isWorst = 2 * suspect.error > leaves.openError + leaves.barredError;
    if (!Number.isNaN(correction)) outcome.error += correction;
    else if (isWorst && suspect.error > GLIMPSED * suspect.magnitude) outcome.error = Infinity;
    const couldGoOn = status === undefined || status === "limit-reached";
    if (couldGoOn || suspect !== suspects[0] || divergentOctaves < enough) continue;
    Object.assign(outcome, { status: "divergent", value: leaves.value, error: Infinity });
  }
}

/** Whether a tail has shown enough to be given up, before its formula overflows and drops to 0. */
export function tailDiverges(leaves: Leaves, pieceOf: PieceOf): boolean {
  const [tiles, [worst]] = tilesOf(leaves, pieceOf);
  return worst !== undefined && worst.scale !== 0 &&
    approach(worst, tiles).divergentOctaves >= OCTAVES_TO_DIVERGE;
}

/** All the leaves, and the worst of those that are unresolved. */
function tilesOf(leaves: Leaves, pieceOf: PieceOf): [all: PlacedLeaf[], suspects: PlacedLeaf[]] {
  const tiles = Array.from({ length: leaves.length }, (_, leaf): PlacedLeaf => {
    const { from, to, origin, scale } = pieceOf(leaves.segments[leaf]);
    const value = leaves.get(leaf, VALUE), error = leaves.get(leaf, ERROR);
    return { from, to, origin, scale, value, error, magnitude: leaves.get(leaf, MAGNITUDE) };
  });
  const suspects: PlacedLeaf[] = [];
  for (const tile of tiles) {
    if (!(tile.error > UNRESOLVED * tile.magnitude)) continue;
    if (tile.error <= suspects[MOST_SUSPECTS - 1]?.error) continue;
    suspects.splice(suspects.findLastIndex(({ error }) => error >= tile.error) + 1, 0, tile);
    suspects.length = Math.min(suspects.length, MOST_SUSPECTS);
  }
  return [tiles, suspects];
}

/**
 * What a suspect's neighbours add to its error, or NaN if they are too few to tell. And the octaves
 * for which the mass has had one sign and not fallen, or 0 if it has.
 */
function approach(
  suspect: PlacedLeaf,
  all: PlacedLeaf[],
): { correction: number; divergentOctaves: number } {
  const tiles = all.filter(({ origin, scale }) =>
    origin === suspect.origin && scale === suspect.scale
  );
  const lowest = tiles.reduce((least, { from }) => Math.min(least, from), Infinity);
  const highest = tiles.reduce((most, { to }) => Math.max(most, to), -Infinity);
  const { from, to } = suspect, width = to - from;
  const edge = [from, to].find((t) => t === 0 || t === lowest || t === highest);
  const center = edge ?? from + width / 2;
  const depth = Math.log2(Math.max(center - lowest, highest - center)) - Math.log2(width);
  // Where the pole may be anywhere in the leaf, or nodes are coarsely rounded, shells start further out.
  const step = Number.EPSILON * Math.abs(center);
  const inset = edge === undefined
    ? Math.max(2, Math.round(depth / 8))
    : Math.max(0, Math.round(Math.log2(LEAST_STEPS * step / width)));
  if (!(depth - inset > 2.99)) return { correction: NaN, divergentOctaves: 0 };
  const octaves = Math.max(1, Math.round((depth - inset) / 6)), start = Math.log2(width) + inset;

  // A tile's mass is spread evenly over the octaves that it spans.
  const shells = [0, 0, 0];
  let seen = 0, span = 0, spanMass = 0, cancels = false;
  for (const tile of tiles) {
    const ends = [tile.from, tile.to].map((t) =>
      (Math.log2(Math.abs(t - center)) - start) / octaves
    );
    const near = Math.min(ends[0], ends[1]), far = Math.max(ends[0], ends[1]);
    if (far <= 0 || tile === suspect) seen += tile.magnitude;
    else if (near < shells.length) {
      cancels ||= Math.abs(tile.value) < 0.9 * tile.magnitude;
      span += tile.to - tile.from;
      spanMass += tile.magnitude;
      shells.forEach((_, k) => {
        const share = (Math.min(far, k + 1) - Math.max(near, k)) / (far - near);
        if (share > 0) shells[k] += share * tile.magnitude;
      });
    }
  }
  const [inner, middle, outer] = shells;
  const doubt = LEAST_FALL + (edge === undefined ? 1 : step / width) * 2 ** -inset / octaves;
  // A bounded integrand loses half of its mass with each octave, and hides none. Nor does one
  // that is no higher here than around.
  const isLevel = suspect.error < Infinity &&
    suspect.magnitude / spanMass < LEAST_RISE * width / span;
  const isBounded = isLevel || inner <= middle * 2 ** (-octaves * 3 / 4);
  const left = isBounded ? 0 : remainderAfter(outer, middle, inner * (1 + doubt));
  // A power of the logarithm makes the mass grow for a while, but ever more slowly.
  const growth = Math.log(inner / middle), slowing = Math.log(middle / outer) - growth;
  const lastGrowth = growth - Math.max(0, slowing) * (depth / octaves - 1);
  const isEndless = Math.min(growth, lastGrowth + growth / 4) > -doubt ||
    depth > OCTAVES_OF_DOUBLES && left === Infinity;
  const isDivergent = isEndless && !cancels && suspect.error > GLIMPSED * suspect.magnitude;
  // A method that has guessed at the hidden mass itself may have guessed far too much.
  const excess = isBounded ? 0 : suspect.error - (TREND_CAUTION * left + seen);
  return {
    correction: excess > 0 && excess < Infinity
      ? -excess
      : Math.max(0, TREND_CAUTION * left - seen),
    divergentOctaves: isDivergent ? depth : 0,
  };
}
