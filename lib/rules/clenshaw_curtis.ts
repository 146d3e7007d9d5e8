/**
 * The nested Clenshaw-Curtis rules on [-1, 1], and the polynomials through values at their nodes.
 *
 * A polynomial is held as its values, in nested order: at -1, 1 and 0, and then in the pairs
 * `-x, x` that each level adds. So a level's values start with those of the level before.
 */

/** The rule of level `l` has degree `2 ** l`, and one node more than that. */
export const TOP_LEVEL = 5;
const LEFT = 0, RIGHT = 1, CENTER = 2, FIRST_PAIR = 3;
/** Where the first values are. */
export const NODE = { LEFT, RIGHT, CENTER, FIRST_PAIR } as const;

export class ClenshawCurtis {
  readonly size: number;
  readonly nodes: Float64Array;
  /** They sum to 1, and so give a mean. */
  readonly weights: Float64Array;
  /** The indices of the nodes from left to right. */
  readonly ascending: Uint8Array;
  /** How many of the highest Chebyshev coefficients make up the misfit. */
  readonly band: number;
  private readonly barycentric: Float64Array;
  private readonly level: number;
  /** For every two of those, by pair of nodes: the factors of its sum and of its difference. */
  private readonly analysis: Float64Array;
  /** By level: see `basisInHalfOf`. */
  private readonly halfBases: (Float64Array | undefined)[] = [];

  constructor(level: number) {
    const degree = 2 ** level, ranks = [0, degree, degree / 2];
    for (let step = degree / 4; step >= 1; step /= 2) {
      for (let rank = step; rank < degree / 2; rank += 2 * step) ranks.push(rank, degree - rank);
    }
    const share = (rank: number): number => rank % degree === 0 ? 1 / 2 : 1;
    const cosine = (k: number, rank: number): number =>
      Math.cos(k * rank % (2 * degree) / degree * Math.PI);
    this.level = level;
    this.size = degree + 1;
    this.nodes = Float64Array.from(ranks, (rank) => Math.sin(Math.PI * (rank / degree - 1 / 2)));
    this.ascending = Uint8Array.from(ranks, (_, rank) => ranks.indexOf(rank));
    this.barycentric = Float64Array.from(ranks, (rank) => (-1) ** rank * share(rank));
    // Chebyshev's T(k) has the mean 1/(1 - k²) for even k.
    this.weights = Float64Array.from(ranks, (rank) => {
      let sum = 0;
      for (let k = degree; k >= 0; k -= 2) {
        sum += share(k) * cosine(k, Math.min(rank, degree - rank)) / (1 - k * k);
      }
      return 2 * share(rank) * sum / degree;
    });
    this.band = Math.max(Math.min(degree / 2, 4), degree / 4);
    const factors: number[] = [];
    for (let k = degree; k > degree - this.band; k -= 2) {
      for (const rank of ranks.filter((rank) => rank < degree / 2)) {
        const scale = 2 * share(rank) / degree;
        factors.push(scale * share(k) * cosine(k, rank), scale * cosine(k - 1, rank));
      }
    }
    this.analysis = Float64Array.from(factors);
  }

  /** The polynomial whose values start at `y[at]`, at `t`, by the barycentric formula. */
  interpolate(y: Float64Array, at: number, t: number): number {
    const { nodes, barycentric, size } = this;
    let numerator = 0, denominator = 0;
    for (let i = 0; i < size; i++) {
      if (t === nodes[i]) return y[at + i];
      const term = barycentric[i] / (t - nodes[i]);
      numerator += term * y[at + i];
      denominator += term;
    }
    return numerator / denominator;
  }

  /**
   * Replaces each value that is not finite by that of the polynomial, of lower degree, through the
   * others. Dropping a node multiplies each barycentric weight by its distance from that node.
   * Returns how many there were.
   */
  fillGaps(y: Float64Array, at: number): number {
    const { nodes, barycentric, size } = this;
    let gaps = 0;
    for (let i = 0; i < size; i++) if (!Number.isFinite(y[at + i])) gapNodes[gaps++] = i;
    for (let gap = 0; gap < gaps; gap++) y[at + gapNodes[gap]] = 0;
    for (let gap = 0; gap < gaps; gap++) {
      let sum = 0, own = 0;
      for (let i = 0; i < size; i++) {
        let weight = barycentric[i];
        for (let k = 0; k < gaps; k++) if (k !== gap) weight *= nodes[i] - nodes[gapNodes[k]];
        if (i === gapNodes[gap]) own = weight;
        else sum += weight * y[at + i];
      }
      y[at + gapNodes[gap]] = -sum / own;
    }
    return gaps;
  }

  /**
   * The distance between the polynomial and its own interpolant on `band` fewer Chebyshev points,
   * which is half or three quarters as many. The two differ by the highest Chebyshev terms and
   * their aliases, so it is the sum of those coefficients. It goes to `out[to]`, since a
   * double that is returned may be boxed.
   */
  measureMisfit(y: Float64Array, at: number, out: Float64Array, to: number): void {
    const { analysis, size } = this, center = y[at + CENTER];
    // Measured from the centre's value, a constant leaves no rounding error.
    const endSum = (y[at + RIGHT] - center) + (y[at + LEFT] - center);
    const endDifference = y[at + RIGHT] - y[at + LEFT];
    let sum = 0;
    for (let row = 0; row < analysis.length; row += size - 1) {
      let even = analysis[row] * endSum, odd = analysis[row + 1] * endDifference;
      for (let i = FIRST_PAIR; i < size; i += 2) {
        const left = y[at + i] - center, right = y[at + i + 1] - center;
        even += analysis[row + i - 1] * (right + left);
        odd += analysis[row + i] * (right - left);
      }
      sum += Math.abs(even) + Math.abs(odd);
    }
    out[to] = sum;
  }

  /**
   * When this rule covers the right half of the range of `whole`: for each of the latter's pairs,
   * a row of the factors that give the polynomial at the pair's right node. A last row holds
   * the sum of those rows.
   */
  basisInHalfOf(whole: ClenshawCurtis): Float64Array {
    return this.halfBases[whole.level] ??= this.buildHalfBasis(whole);
  }

  private buildHalfBasis({ nodes, size }: ClenshawCurtis): Float64Array {
    const rows: number[] = [], total = new Float64Array(this.size);
    for (let i = FIRST_PAIR + 1; i < size; i += 2) {
      const row = this.basisAt(2 * nodes[i] - 1);
      row.forEach((factor, k) => total[k] += factor);
      rows.push(...row);
    }
    return Float64Array.of(...rows, ...total);
  }

  /** Lagrange's basis at a `t` that is not a node. */
  private basisAt(t: number): Float64Array {
    const terms = this.barycentric.map((weight, i) => weight / (t - this.nodes[i]));
    const sum = terms.reduce((total, term) => total + term);
    return terms.map((term) => term / sum);
  }
}

/** Workspace for the nodes that are dropped. */
const gapNodes = new Uint8Array(2 ** TOP_LEVEL + 1);
const built: ClenshawCurtis[] = [];

/** The rule of `2 ** level + 1` points, for a level from 2 to 5. */
export function clenshawCurtis(level: number): ClenshawCurtis {
  return built[level] ??= new ClenshawCurtis(level);
}
