/** The Gauss-Kronrod pairs on [-1, 1]. */
import { KRONROD_HALVES } from "./kronrod_table.ts";

/** The number of points of a Gauss-Kronrod rule. */
export type KronrodSize = 15 | 21 | 31 | 41 | 51 | 61;

export const KRONROD_SIZES: readonly KronrodSize[] = [15, 21, 31, 41, 51, 61];

/** A Kronrod rule, and the Gauss rule on its nodes of odd index. */
export interface KronrodRule {
  size: number;
  /** Ascending. */
  nodes: Float64Array;
  weights: Float64Array;
  /** 0 at the nodes that only the Kronrod rule has. */
  gaussWeights: Float64Array;
}

const built: Partial<Record<KronrodSize, KronrodRule>> = {};

function unfold(size: KronrodSize): KronrodRule {
  const half = KRONROD_HALVES[size], center = size >> 1;
  const nodes = new Float64Array(size), weights = new Float64Array(size);
  const gaussWeights = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const distance = Math.abs(i - center);
    nodes[i] = i < center ? -half.nodes[distance] : half.nodes[distance];
    weights[i] = half.weights[distance];
    if (i % 2 === 1) gaussWeights[i] = half.gaussWeights[distance >> 1];
  }
  return { size, nodes, weights, gaussWeights };
}

/** The rule of `size` points. Every caller gets the same arrays, so none may write to them. */
export function kronrodRule(size: KronrodSize): KronrodRule {
  return built[size] ??= unfold(size);
}
