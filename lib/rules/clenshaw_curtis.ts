/**
 * The nested Clenshaw-Curtis rules on [-1, 1], and the polynomials through values at their nodes.
 *
 * A polynomial is held as its values, in nested order: at -1, 1 and 0, and then in the pairs
 * `-x, x` that each level adds. So a level's values start with those of the level before, and a
 * rule ignores any that follow its own.
 */

/** The rule of level `l` has degree `2 ** l`, and one node more than that. */
export const TOP_LEVEL = 5;
const LEFT = 0, RIGHT = 1, CENTER = 2, FIRST_PAIR = 3;
/** Where the first values are. Unpacked into local constants, these are folded by engines. */
export const NODE = { LEFT, RIGHT, CENTER, FIRST_PAIR } as const;

/** What a rule makes of values at its nodes. */
export class Summary {
  mean: number = 0.5;
  /** The mean of their sizes, and of their distances from the value at the centre. */
  magnitude: number = 0.5;
  spread: number = 0.5;
  /**
   * The distance between their polynomial and its own interpolant on `band` fewer Chebyshev points,
   * which is half or three quarters as many. The two differ by the highest Chebyshev terms and
   * their aliases, so it is the sum of those coefficients.
   */
  misfit: number = 0.5;
}

/**
 * The nodes `-x, x`: their weight, and their factor in each of the highest Chebyshev coefficients,
 * from the top down. Fields are read with a third of the instructions that a table takes.
 */
class NodePair {
  weight = 0.5;
  // deno-fmt-ignore
  c0 = 0.5;
  c1 = 0.5;
  c2 = 0.5;
  c3 = 0.5;
  c4 = 0.5;
  c5 = 0.5;
  c6 = 0.5;
  c7 = 0.5;
}

export class ClenshawCurtis {
  readonly level: number;
  readonly size: number;
  readonly nodes: Float64Array;
  /** They sum to 1, and so give a mean. */
  readonly weights: Float64Array;
  /** The indices of the nodes from left to right. */
  readonly ascending: Uint8Array;
  /** How many of the highest Chebyshev coefficients make up the misfit. */
  readonly band: number;
  private readonly barycentric: Float64Array;
  /** The bounds come first. */
  private readonly pairs: NodePair[] = [];
  /** By level and side: see `basisInHalfOf`. */
  private readonly halfBases: (Float64Array[] | undefined)[] = new Array(2 * TOP_LEVEL + 2);

  constructor(level: number) {
    const degree = 1 << level, ranks = [0, degree, degree / 2];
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
    const band = this.band = Math.max(Math.min(degree >> 1, 4), degree >> 2);
    ranks.forEach((rank, i) => {
      if (rank >= degree / 2) return;
      const pair = new NodePair(), scale = 2 * share(rank) / degree;
      pair.weight = this.weights[i];
      [pair.c0, pair.c1, pair.c2, pair.c3, pair.c4, pair.c5, pair.c6, pair.c7] = Array.from(
        { length: 8 },
        (_, k) => k < band ? scale * share(degree - k) * cosine(degree - k, rank) : 0,
      );
      this.pairs.push(pair);
    });
  }

  /** The polynomial with the values `y`, at `t`, by the barycentric formula. */
  interpolate(y: readonly number[], t: number): number {
    const { nodes, barycentric, size } = this;
    let numerator = 0, denominator = 0;
    for (let i = 0; i < size; i++) {
      if (t === nodes[i]) return y[i];
      const term = barycentric[i] / (t - nodes[i]);
      numerator += term * y[i];
      denominator += term;
    }
    return numerator / denominator;
  }

  /**
   * Copies the values `y` to `filled`, with each that is not finite replaced by that of the
   * polynomial, of lower degree, through the others. Dropping a node multiplies each barycentric
   * weight by its distance from that node. Returns how many there were.
   */
  fillGaps(y: readonly number[], filled: number[]): number {
    const { nodes, barycentric, size } = this;
    let gaps = 0;
    for (let i = 0; i < size; i++) {
      const isGap = !Number.isFinite(y[i]);
      if (isGap) gapNodes[gaps++] = i;
      filled[i] = isGap ? 0 : y[i];
    }
    for (let gap = 0; gap < gaps; gap++) {
      const node = gapNodes[gap];
      let sum = 0, own = 0;
      for (let i = 0; i < size; i++) {
        let weight = barycentric[i];
        for (let k = 0; k < gaps; k++) if (k !== gap) weight *= nodes[i] - nodes[gapNodes[k]];
        if (i === node) own = weight;
        else sum += weight * filled[i];
      }
      filled[node] = -sum / own;
    }
    return gaps;
  }

  /** Sums up the values in one pass. The next call overwrites the answer. */
  summarize(y: readonly number[]): Summary {
    const { pairs, band } = this, center = y[CENTER];
    let offset = 0, magnitude = this.weights[CENTER] * Math.abs(center), spread = 0;
    let c0 = 0, c1 = 0, c2 = 0, c3 = 0, c4 = 0, c5 = 0, c6 = 0, c7 = 0;
    for (let k = 0; k < pairs.length; k++) {
      const pair = pairs[k], { weight } = pair, i = k === 0 ? LEFT : 2 * k + 1;
      const left = y[i], right = y[i + 1];
      // Measured from the centre's value, a constant leaves no rounding error.
      const even = (left - center) + (right - center), odd = right - left;
      offset += weight * even;
      magnitude += weight * Math.abs(left) + weight * Math.abs(right);
      spread += weight * (Math.abs(left - center) + Math.abs(right - center));
      c0 += pair.c0 * even;
      c1 += pair.c1 * odd;
      c2 += pair.c2 * even;
      c3 += pair.c3 * odd;
      if (band <= 4) continue;
      c4 += pair.c4 * even;
      c5 += pair.c5 * odd;
      c6 += pair.c6 * even;
      c7 += pair.c7 * odd;
    }
    summary.mean = center + offset;
    summary.magnitude = magnitude;
    summary.spread = spread;
    summary.misfit = Math.abs(c0) + Math.abs(c1) + (Math.abs(c2) + Math.abs(c3)) +
      (Math.abs(c4) + Math.abs(c5) + (Math.abs(c6) + Math.abs(c7)));
    return summary;
  }

  /**
   * When this rule covers the left (`side` 0) or right half of the range of `whole`: for each of the
   * latter's pairs, a row of the factors that give the polynomial at the pair's node on that side.
   * A last row holds the sum of those rows.
   */
  basisInHalfOf(whole: ClenshawCurtis, side: number): Float64Array[] {
    return this.halfBases[2 * whole.level + side] ??= this.buildHalfBasis(whole, side);
  }

  private buildHalfBasis({ nodes, size }: ClenshawCurtis, side: number): Float64Array[] {
    const rows: Float64Array[] = [], total = new Float64Array(this.size);
    for (let i = FIRST_PAIR + side; i < size; i += 2) {
      const row = this.basisAt(2 * nodes[i] + (1 - 2 * side));
      row.forEach((factor, k) => total[k] += factor);
      rows.push(row);
    }
    return [...rows, total];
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
const summary = new Summary();
const built: ClenshawCurtis[] = [];

/** The rule of `2 ** level + 1` points, for a level from 2 to 5. */
export function clenshawCurtis(level: number): ClenshawCurtis {
  return built[level] ??= new ClenshawCurtis(level);
}
