/**
 * Judges the stretches that were integrated as 0 because a formula may have overflowed there.
 *
 * A void, where the integrand is NaN or infinite, is harmless in a tail that has long since decayed.
 * So it is let pass only if there is no mass in a margin around it. A cutoff is where a far tail drops
 * to 0 at once, as `x/(1 + x²)` does at 1e154. It is let pass only if the tail had decayed before.
 */
import { type Leaves, MAGNITUDE } from "../engine/leaves.ts";
import { ADVICE, AT, SPAN, VOID } from "./segment.ts";

/** The margin, as a fraction of the void's length or of its distance from the bulk of the mass. */
const MARGIN = 1 / 4;
/** More than this fraction of `∫|f|` is mass, whatever the tolerance. */
const MOST_NEGLIGIBLE = 1e-12;
/** No power of `x` up to the 16th overflows before this. */
export const NEAREST_CUTOFF = 2 ** 64;
/** A drop to 0 within this fraction of `x` is a cutoff. */
const ABRUPT = 2 ** -20;

export interface Verdict {
  /** A stretch that matters, if there is one. */
  trouble?: [from: number, to: number];
  /** Leaves that have mass and reach into a margin, so that it takes their children to tell. */
  undecided: number[];
}

type BoundsOf = (leaf: number) => [number, number];

interface Tile {
  leaf: number;
  lower: number;
  upper: number;
  mass: number;
}

function tilesOf(leaves: Leaves, boundsOf: BoundsOf): Tile[] {
  return Array.from({ length: leaves.length }, (_, leaf) => {
    const [lower, upper] = boundsOf(leaf);
    return { leaf, lower, upper, mass: leaves.get(leaf, MAGNITUDE) };
  }).sort((p, q) => p.lower - q.lower);
}

export function judgeCutoffs(leaves: Leaves, boundsOf: BoundsOf, tolerance: number): Verdict {
  const tiles = tilesOf(leaves, boundsOf), undecided: number[] = [];
  const hasMass = ({ mass }: Tile): boolean => mass > 0;
  const outermost = [
    tiles[0].lower === -Infinity ? tiles.find(hasMass) : undefined,
    tiles[tiles.length - 1].upper === Infinity ? tiles.findLast(hasMass) : undefined,
  ];
  for (const [end, tile] of outermost.entries()) {
    if (tile === undefined) continue;
    const { leaf, lower, upper, mass } = tile, edge = end === 0 ? -lower : upper;
    if (!(edge > NEAREST_CUTOFF && edge < Infinity)) continue;
    // What would be lost if the tail went on like this to the square of its last `x`.
    const width = (upper - lower) / edge, lost = mass / width * Math.log(edge);
    if (lost <= tolerance) continue;
    if (width <= ABRUPT) return { trouble: [lower, upper], undecided: [] };
    if (!undecided.includes(leaf)) undecided.push(leaf);
  }
  return { undecided };
}

/** Voids narrower than `leastWidth` pass. By default, the leaves' advice says where they are. */
export function judgeVoids(
  leaves: Leaves,
  boundsOf: BoundsOf,
  tolerance: number,
  leastWidth = 0,
  voidOf = (leaf: number): [number, number] | undefined =>
    leaves.get(leaf, ADVICE) === VOID ? [leaves.get(leaf, AT), leaves.get(leaf, SPAN)] : undefined,
): Verdict {
  const tiles = tilesOf(leaves, boundsOf);
  const heaviest = tiles.reduce((best, tile) => tile.mass > best.mass ? tile : best);
  const negligible = Math.min(tolerance, MOST_NEGLIGIBLE * leaves.magnitude);
  const isVoid = (i: number): boolean => i < tiles.length && voidOf(tiles[i].leaf) !== undefined;
  const undecided = new Set<number>();
  for (let first = 0; first < tiles.length; first++) {
    if (!isVoid(first)) continue;
    let last = first;
    while (isVoid(last + 1)) last++;
    const [from] = voidOf(tiles[first].leaf)!, [, to] = voidOf(tiles[last].leaf)!;
    if (heaviest.mass === 0) return { trouble: [from, to], undecided: [] };
    // The mass of a tile that spans many scales may lie well short of its far bound.
    const far = Math.max(from - heaviest.lower, heaviest.upper - to);
    const near = Math.max(from - heaviest.upper, heaviest.lower - to);
    const distance = Math.min(far, Math.max(2 * near, far / 8));
    const margin = MARGIN * Math.min(to - from, Math.max(0, distance));
    let i = first;
    first = last;
    if (to - from < leastWidth) continue;
    while (i > 0 && tiles[i - 1].upper > from - margin) i--;
    for (; i < tiles.length && (i <= last || tiles[i].lower < to + margin); i++) {
      const { leaf, lower, upper, mass } = tiles[i];
      if (mass <= negligible) continue;
      if (lower >= from - margin && upper <= to + margin) {
        return { trouble: [from, to], undecided: [] };
      }
      undecided.add(leaf);
    }
  }
  return { undecided: [...undecided] };
}
