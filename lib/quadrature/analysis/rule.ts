/** The 21-point Kronrod rule, and the linear maps of its samples that the default method needs. */
import { kronrodRule } from "../../rules/kronrod.ts";

export const NODES = 21, PAIRS = 10;

/**
 * A row of `folded` holds the weights for the sum and the difference of the samples at ∓t: of the
 * rule, of the six highest orthogonal polynomials, and of the interpolant's value at the edges.
 */
export const WEIGHT = 0, DEGREE_15 = 1, EDGE_EVEN = 7, EDGE_ODD = 8, ROW = 9;

export interface PanelRule {
  /** `1 + t` for the nodes up to the centre. */
  readonly offsets: Float64Array;
  /** A row for each pair of nodes, outermost first, and one for the centre. */
  readonly folded: Float64Array;
  /** The positions of all samples: -1, the nodes, 1. */
  readonly positions: Float64Array;
  /** At `i * NODES + k`: the weight of node `k` in the interpolant's slope at sample `i`. */
  readonly slopes: Float64Array;
  /** From `4 * i`: the weights of the two samples on each side in their cubic's value at sample `i`. */
  readonly cubics: Float64Array;
}

let built: PanelRule | undefined;

export function panelRule(): PanelRule {
  return built ??= build();
}

function build(): PanelRule {
  const { nodes, weights } = kronrodRule(NODES);
  const positions = Float64Array.of(-1, ...nodes, 1);
  const { values, derivatives } = orthonormalPolynomials(positions, weights);
  // The interpolant is Σ_d c_d p_d, where c_d = Σ_k w_k p_d(t_k) y_k / 2.
  const weightIn = (basis: Float64Array[], sample: number, node: number): number => {
    let sum = 0;
    for (let d = 0; d < NODES; d++) sum += basis[d][sample] * values[d][node + 1];
    return sum * weights[node] / 2;
  };
  const folded = new Float64Array((PAIRS + 1) * ROW);
  for (let k = 0; k <= PAIRS; k++) {
    folded[k * ROW + WEIGHT] = weights[k];
    for (let d = 15; d < NODES; d++) {
      folded[k * ROW + DEGREE_15 + d - 15] = weights[k] * values[d][k + 1];
    }
    const near = lagrange(nodes, k, -1), far = lagrange(nodes, NODES - 1 - k, -1);
    folded[k * ROW + EDGE_EVEN] = (near + far) / 2;
    folded[k * ROW + EDGE_ODD] = (near - far) / 2;
  }
  const cubics = new Float64Array(4 * positions.length);
  for (let i = 2; i < positions.length - 2; i++) {
    const neighbours = [positions[i - 2], positions[i - 1], positions[i + 1], positions[i + 2]];
    for (let k = 0; k < 4; k++) cubics[4 * i + k] = lagrange(neighbours, k, positions[i]);
  }
  let slopes: Float64Array | undefined;
  return {
    offsets: nodes.slice(0, PAIRS + 1).map((t) => 1 + t),
    folded,
    positions,
    // Few integrals need these, and they cost more than all the rest.
    get slopes(): Float64Array {
      return slopes ??= new Float64Array(positions.length * NODES).map((_, at) =>
        weightIn(derivatives, Math.floor(at / NODES), at % NODES)
      );
    },
    cubics,
  };
}

/** The weight of one of the `nodes` in the value of their interpolant at `t`. */
function lagrange(nodes: ArrayLike<number>, node: number, t: number): number {
  let product = 1;
  for (let k = 0; k < nodes.length; k++) {
    if (k !== node) product *= (t - nodes[k]) / (nodes[node] - nodes[k]);
  }
  return product;
}

/** The polynomials of mean square 1 under the rule, by Stieltjes' recurrence, at all samples. */
function orthonormalPolynomials(
  positions: Float64Array,
  weights: Float64Array,
): { values: Float64Array[]; derivatives: Float64Array[] } {
  const zero = positions.map(() => 0), values = [positions.map(() => 1)], derivatives = [zero];
  for (let d = 0, norm = 0; d < NODES - 1; d++) {
    const before = values[d - 1] ?? zero, slopeBefore = derivatives[d - 1] ?? zero;
    const next = positions.map((t, i) => t * values[d][i] - norm * before[i]);
    const slope = positions.map((t, i) =>
      values[d][i] + t * derivatives[d][i] - norm * slopeBefore[i]
    );
    norm = Math.sqrt(weights.reduce((sum, weight, k) => sum + weight * next[k + 1] ** 2, 0) / 2);
    values.push(next.map((value) => value / norm));
    derivatives.push(slope.map((value) => value / norm));
  }
  return { values, derivatives };
}
