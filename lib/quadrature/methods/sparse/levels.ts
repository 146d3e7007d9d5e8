/**
 * Patterson's rules, as a sparse grid needs them on one axis.
 *
 * Level 1 is the midpoint, and each further level `l` adds `2 ** (l - 1)` nodes in pairs `-x, x`.
 * A rule weighs the two alike, so it needs only their sum. With the midpoint as the first "pair",
 * level `l` has `2 ** (l - 1)` pairs, of which the second half is new.
 */
import { pattersonRule } from "../../../rules/patterson.ts";

/** Interpolation in all of a large rule's nodes is unstable, so only the nearest take part. */
const MOST_NODES = 15, STENCIL = 8;

export interface Level {
  /** The weight of each pair in the mean by this rule, less that by the rule before. */
  difference: Float64Array;
  /** A row for each new pair: its weight times how far it lies from the older pairs' interpolant. */
  surplus: Float64Array;
}

/** At `x`, the polynomial that is 1 at `node` and 0 at the other `nodes`. */
function cardinal(nodes: ArrayLike<number>, node: number, x: number): number {
  let product = 1;
  for (let i = 0; i < nodes.length; i++) {
    if (nodes[i] !== node) product *= (x - nodes[i]) / (node - nodes[i]);
  }
  return product;
}

function build(level: number): Level {
  const { nodes, weights } = pattersonRule(level), older = pattersonRule(level - 1);
  const pairs = 2 ** (level - 1), half = pairs / 2, surplus = new Float64Array(half * pairs);
  const difference = new Float64Array(pairs).map((_, pair) =>
    (weights[2 * pair] - (pair < half ? older.weights[2 * pair] : 0)) / 2
  );
  for (let row = 0; row < half; row++) {
    const x = nodes[2 * (half + row)], weight = difference[half + row];
    const distance = (i: number): number => Math.abs(Math.acos(nodes[i]) - Math.acos(x));
    const near = [...older.nodes.keys()].sort((i, k) => distance(i) - distance(k)).slice(
      0,
      older.nodes.length > MOST_NODES ? STENCIL : undefined,
    );
    const stencil = near.map((i) => nodes[i]);
    surplus[row * pairs + half + row] = weight;
    for (const i of near) {
      const share = cardinal(stencil, nodes[i], x) * (i === 0 ? 2 : 1);
      surplus[row * pairs + ((i + 1) >> 1)] -= weight * share;
    }
  }
  return { difference, surplus };
}

const built: Level[] = [];

/** A level from 2 on. */
export function levelAt(level: number): Level {
  return built[level] ??= build(level);
}
