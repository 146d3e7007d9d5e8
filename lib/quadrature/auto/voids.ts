/**
 * Judges the stretches on which the integrand is NaN or infinite, which were integrated as 0.
 *
 * That is right where a formula overflows in a tail that has long since decayed. So a void is let
 * pass only if there is no mass in a margin around it.
 */
import { type Leaves, MAGNITUDE } from "../adaptive/leaves.ts";
import { ADVICE, AT, SPAN, VOID } from "./segment.ts";

/** The margin, as a fraction of the void's length or of its distance from the bulk of the mass. */
const MARGIN = 1 / 4;
/** More than this fraction of `∫|f|` is mass, whatever the tolerance. */
const MOST_NEGLIGIBLE = 1e-12;

export interface Verdict {
  /** A void that matters, if there is one. */
  guilty?: [from: number, to: number];
  /** Leaves that have mass and reach into a margin, so that it takes their children to tell. */
  undecided: number[];
}

export function judgeVoids(
  leaves: Leaves,
  boundsOf: (leaf: number) => [number, number],
  tolerance: number,
): Verdict {
  const tiles = Array.from({ length: leaves.length }, (_, leaf) => {
    const [lower, upper] = boundsOf(leaf);
    return { leaf, lower, upper, mass: leaves.get(leaf, MAGNITUDE) };
  }).sort((p, q) => p.lower - q.lower);
  const heaviest = tiles.reduce((best, tile) => tile.mass > best.mass ? tile : best);
  const negligible = Math.min(tolerance, MOST_NEGLIGIBLE * leaves.magnitude);
  const isVoid = (i: number): boolean =>
    i < tiles.length && leaves.get(tiles[i].leaf, ADVICE) === VOID;
  const undecided = new Set<number>();
  for (let first = 0; first < tiles.length; first++) {
    if (!isVoid(first)) continue;
    let last = first;
    while (isVoid(last + 1)) last++;
    const from = leaves.get(tiles[first].leaf, AT), to = leaves.get(tiles[last].leaf, SPAN);
    if (heaviest.mass === 0) return { guilty: [from, to], undecided: [] };
    const distance = Math.max(from - heaviest.lower, heaviest.upper - to);
    const margin = MARGIN * Math.min(to - from, Math.max(0, distance));
    let i = first;
    while (i > 0 && tiles[i - 1].upper > from - margin) i--;
    for (; i < tiles.length && (i <= last || tiles[i].lower < to + margin); i++) {
      const { leaf, lower, upper, mass } = tiles[i];
      if (mass <= negligible) continue;
      if (lower >= from - margin && upper <= to + margin) {
        return { guilty: [from, to], undecided: [] };
      }
      undecided.add(leaf);
    }
    first = last;
  }
  return { undecided: [...undecided] };
}
