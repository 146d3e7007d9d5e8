/**
 * The nested rules of the default method, and the linear maps of their samples that it needs. Level
 * 0 is Kronrod's rule of 21 points, and levels 1 and 2 are Patterson's extensions to 43 and 87.
 */
import { EXTENDED_HALVES, KRONROD_HALVES } from "../../rules/kronrod_table.ts";

/** The nodes of level 0. */
export const NODES = 21;
export const TOP_LEVEL = 2;

const NULL_RULES = 6;

/** The samples of a panel: the nodes, and a probe at each edge. */
export function samplesAt(level: number): number {
  return ((NODES + 1) << level) + 1;
}

export class PanelRule {
  /** The positions of all samples: -1, the nodes, 1. */
  readonly positions: Float64Array;
  /**
   * The weights of the nodes up to the centre, for the sum or the difference of the samples at ∓t: in
   * the rule, the six highest orthogonal polynomials, and the even and odd parts of the edges' values.
   */
  readonly folded: readonly Float64Array[];
  /** From `4 * i`: the weights of the two samples on each side in their cubic's value at sample `i`. */
  readonly cubics: Float64Array;
  private readonly nodes: Float64Array;
  /** The weights of the barycentric formula, which also give the interpolant's leading coefficient. */
  private readonly barycentric: Float64Array;
  private slopeWeights: Float64Array | undefined = undefined;

  constructor(level: number) {
    const half = level === 0 ? KRONROD_HALVES[NODES] : EXTENDED_HALVES[level - 1];
    const pairs = half.nodes.length - 1;
    const nodes = this.nodes = Float64Array.from(
      { length: 2 * pairs + 1 },
      (_, i) => Math.sign(i - pairs) * half.nodes[Math.abs(i - pairs)],
    );
    const weights = nodes.map((_, i) => half.weights[Math.abs(i - pairs)]);
    const positions = this.positions = Float64Array.of(-1, ...nodes, 1);
    this.barycentric = nodes.map((t, i) =>
      nodes.reduce((product, other, k) => k === i ? product : product / (t - other), 1)
    );
    const edge = nodes.map((_, k) => lagrange(nodes, k, -1));
    const atEdge = (sign: number): Float64Array =>
      edge.map((near, k) => (near + sign * edge[2 * pairs - k]) / 2);
    this.folded = [weights, ...this.nullRules(weights, level), atEdge(1), atEdge(-1)]
      .map((all) => all.subarray(0, pairs + 1));
    this.cubics = new Float64Array(4 * positions.length);
    for (let i = 2; i < positions.length - 2; i++) {
      const neighbours = [positions[i - 2], positions[i - 1], positions[i + 1], positions[i + 2]];
      for (let k = 0; k < 4; k++) this.cubics[4 * i + k] = lagrange(neighbours, k, positions[i]);
    }
  }

  /**
   * At `i * nodes + k`: the weight of node `k` in the interpolant's slope at sample `i`. Few
   * integrals need these, and they cost more than all the rest.
   */
  get slopes(): Float64Array {
    const { nodes, positions, barycentric } = this, { length } = nodes;
    return this.slopeWeights ??= new Float64Array(positions.length * length).map((_, at) => {
      const i = Math.floor(at / length), k = at % length, t = positions[i];
      if (i > 0 && i <= length && k !== i - 1) {
        return barycentric[k] / barycentric[i - 1] / (t - nodes[k]);
      }
      const logSlope = nodes.reduce((sum, other, m) => m === k ? sum : sum + 1 / (t - other), 0);
      return lagrange(nodes, k, t) * logSlope;
    });
  }

  /**
   * Six orthonormal null rules by ascending degree, which stand for the highest coefficients. The
   * three-term recurrence is run down from the barycentric weights, where it is stable.
   *
   * Patterson's nodes crowd the edges, so that those weights alone are blind to a kink near the
   * centre. A factor of `1 - t²` for each level evens them out, at the price of two degrees.
   */
  private nullRules(weights: Float64Array, level: number): Float64Array[] {
    const rules: Float64Array[] = [];
    let next = this.barycentric.map((u, i) => u * (1 - this.nodes[i] ** 2) ** level);
    while (rules.length < NULL_RULES) {
      const norm = Math.sqrt(next.reduce((sum, u, i) => sum + u * u / weights[i], 0) / 2);
      const rule = next.map((u) => u / norm), above = rules[0];
      rules.unshift(rule);
      next = rule.map((u, i) => this.nodes[i] * u - (above ? norm * above[i] : 0));
    }
    return rules;
  }
}

const rules: PanelRule[] = [];

export function panelRule(level = 0): PanelRule {
  return rules[level] ??= new PanelRule(level);
}

/** The weight of one of the `nodes` in the value of their interpolant at `t`. */
export function lagrange(nodes: ArrayLike<number>, node: number, t: number): number {
  let product = 1;
  for (let k = 0; k < nodes.length; k++) {
    if (k !== node) product *= (t - nodes[k]) / (nodes[node] - nodes[k]);
  }
  return product;
}
