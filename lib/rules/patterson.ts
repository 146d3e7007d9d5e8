/** Patterson's nested rules on [-1, 1]. */
import { PATTERSON_NODES, PATTERSON_WEIGHTS } from "./patterson_table.ts";

export const PATTERSON_LEVELS = 9;

/**
 * The nodes are in nested order: each level starts with those of the level before. So 0 is first,
 * and the others follow in pairs `-x, x`, with `x` ascending among those that one level adds.
 */
export interface PattersonRule {
  nodes: Float64Array;
  weights: Float64Array;
}

const built: PattersonRule[] = [];

function unfold(level: number): PattersonRule {
  const size = 2 ** level - 1;
  const nodes = new Float64Array(size), weights = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const pair = (i + 1) >> 1;
    nodes[i] = i % 2 === 1 ? -PATTERSON_NODES[pair] : PATTERSON_NODES[pair];
    weights[i] = PATTERSON_WEIGHTS[level - 1][pair];
  }
  return { nodes, weights };
}

/**
 * The rule of `2 ** level - 1` points, for a level from 1 to 9. From level 2 it is exact to degree
 * `3 * 2 ** (level - 1) - 1`. Every caller gets the same arrays, so none may write to them.
 */
export function pattersonRule(level: number): PattersonRule {
  return built[level] ??= unfold(level);
}
