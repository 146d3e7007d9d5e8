/**
 * Rules for the mean of a function over the cube [-1, 1]ⁿ, with an error and an axis to bisect.
 *
 * No open rule sees a jump between its outermost points and the boundary. So each rule also has
 * probes just inside the boundary, which carry no weight and are compared with what it predicts.
 */
import { kronrodRule } from "../../../rules/kronrod.ts";

/** What a rule makes of the values in one box. */
export class Appraisal {
  mean: number = 0.5;
  error: number = 0.5;
  /** The mean again, with weights and values taken as positive. */
  magnitude: number = 0.5;
  /** Whether the error rests on coefficients that were seen to fall fast. */
  isSmooth: boolean = false;
  /** How much would be gained by bisecting each axis, in any unit. */
  readonly gains: Float64Array;

  constructor(dimension: number) {
    this.gains = new Float64Array(dimension);
  }
}

export interface CubeRule {
  readonly size: number;
  /** The values that a coordinate takes, ascending. The first and last belong to probes. */
  readonly abscissae: Float64Array;
  /** At `axis * size + point`: that coordinate, as an index of `abscissae`. */
  readonly indices: Uint8Array;
  /** Appraises the finite values that start at `y[start]`. */
  appraise(y: Float64Array, start: number, out: Appraisal): void;
}

/** The coordinate of a probe. */
const EDGE = 1 - 2 ** -24;

function columnsOf(points: readonly (readonly number[])[]): Uint8Array {
  const indices = new Uint8Array(points.length * points[0].length);
  points.forEach((point, p) => point.forEach((at, axis) => indices[axis * points.length + p] = at));
  return indices;
}

/** The squares of the coordinates of Genz and Malik (1980). */
const INNER = 9 / 70, OUTER = 9 / 10, DIAGONAL = 9 / 19;
/** The index of the abscissa 0, and the distance from it to the indices of the others. */
const CENTER = 4, TO_INNER = 1, TO_DIAGONAL = 2, TO_OUTER = 3, TO_EDGE = 4;
/** Up to here every corner has a probe, so no plane can cut a box unseen. Above, pairs of faces do. */
const MOST_DIMENSIONS_WITH_CORNERS = 6;
/** The miss at an axis's two probes, times this, is the error of the rule of degree 5 on x⁶. */
const FACE_SHARE = 0.14;
/**
 * An axis whose misses are this share of its variation is unresolved. A pole may lie between its
 * points, so its error is a larger share of them.
 */
const UNRESOLVED = 0.08, UNRESOLVED_SHARE = 0.8;
/** The mean miss at the corners, times this, is what a jump can hide along half of a face. */
const CORNER_SHARE = 0.05;
/** An error this many times larger than all that the axes show comes from between them. */
const OFF_AXES = 16;

/** The weights of the centre, and of each inner, outer and paired point. */
type OrbitWeights = readonly [number, number, number, number];

/** The weights that give these means of 1, x², x⁴ and x²y², and so have degree 5. */
function weightsFor(n: number, one: number, x2: number, x4: number, x2y2: number): OrbitWeights {
  const pair = x2y2 / (4 * OUTER * OUTER);
  const inner = (x2 * OUTER - x4) / (2 * INNER * (OUTER - INNER));
  const outer = (x4 - x2 * INNER) / (2 * OUTER * (OUTER - INNER)) - 2 * (n - 1) * pair;
  return [one - 2 * n * (inner + outer + (n - 1) * pair), inner, outer, pair];
}

function weigh(
  w: OrbitWeights,
  center: number,
  inner: number,
  outer: number,
  pairs: number,
): number {
  return w[0] * center + w[1] * inner + w[2] * outer + w[3] * pairs;
}

/**
 * The rule of degree 7 of Genz and Malik, checked by the one of degree 5 inside it. The points are
 * the centre; for each axis two inner ones, two outer ones and two probes; the pairs of outer
 * coordinates; the diagonal points; and the probes at the corners.
 */
export class GenzMalik implements CubeRule {
  readonly size: number;
  readonly abscissae: Float64Array;
  readonly indices: Uint8Array;
  private readonly dimension: number;
  private readonly firstDiagonal: number;
  private readonly firstCorner: number;
  /** For each set of corners, the axes along which they are at the edge. */
  private readonly corners: number[][];
  private readonly diagonalWeight: number;
  private readonly seventh: OrbitWeights;
  private readonly absolute: OrbitWeights;
  private readonly fifth: OrbitWeights;
  /** What predicts the sum over an axis's probes, and the mean over the corners. */
  private readonly atFaces: OrbitWeights;
  private readonly atCorners: OrbitWeights;
  /** What predicts the difference between an axis's probes, exactly for x and x³. */
  private readonly oddInner = EDGE * (OUTER - EDGE * EDGE) / (Math.sqrt(INNER) * (OUTER - INNER));
  private readonly oddOuter = EDGE * (EDGE * EDGE - INNER) / (Math.sqrt(OUTER) * (OUTER - INNER));

  constructor(n: number) {
    const axes = Array.from({ length: n }, (_, axis) => axis);
    const pairs = axes.flatMap((i) => axes.slice(0, i).map((j) => [j, i]));
    const withSigns = (moved: number[], distance: number): number[][] =>
      Array.from({ length: 1 << moved.length }, (_, signs) => {
        const point = axes.map(() => CENTER);
        moved.forEach((axis, bit) => point[axis] += signs >> bit & 1 ? distance : -distance);
        return point;
      });
    const corners = this.corners = n <= MOST_DIMENSIONS_WITH_CORNERS ? [axes] : pairs;
    const points = [
      ...withSigns([], 0),
      ...axes.flatMap((axis) => [TO_INNER, TO_OUTER, TO_EDGE].flatMap((d) => withSigns([axis], d))),
      ...pairs.flatMap((pair) => withSigns(pair, TO_OUTER)),
      ...withSigns(axes, TO_DIAGONAL),
      ...corners.flatMap((moved) => withSigns(moved, TO_EDGE)),
    ];
    const half = [...[INNER, DIAGONAL, OUTER].map(Math.sqrt), EDGE];
    this.abscissae = Float64Array.of(...half.map((t) => -t).reverse(), 0, ...half);
    this.indices = columnsOf(points);
    this.size = points.length;
    this.dimension = n;
    this.firstDiagonal = 1 + 6 * n + 4 * pairs.length;
    this.firstCorner = this.firstDiagonal + 2 ** n;

    // Only the diagonal points see x²y²z², which fixes their weight. The others supply the rest.
    const share = 1 / (27 * DIAGONAL ** 3), x2 = share * DIAGONAL, x4 = x2 * DIAGONAL;
    this.diagonalWeight = share / 2 ** n;
    this.seventh = weightsFor(n, 1 - share, 1 / 3 - x2, 1 / 5 - x4, 1 / 9 - x4);
    this.absolute = this.seventh.map(Math.abs) as unknown as OrbitWeights;
    this.fifth = weightsFor(n, 1, 1 / 3, 1 / 5, 1 / 9);
    const e2 = EDGE * EDGE, e4 = e2 * e2, moved = corners[0].length / n;
    this.atFaces = weightsFor(1, 2, 2 * e2, 2 * e4, 0);
    this.atCorners = weightsFor(n, 1, moved * e2, moved * e4, e4 / corners.length);
  }

  appraise(y: Float64Array, start: number, out: Appraisal): void {
    const { dimension, diagonalWeight } = this, { gains } = out;
    // Differences from the centre keep the large weights of opposite sign from magnifying rounding.
    const center = y[start];
    let inner = 0, outer = 0, pairs = 0, diagonal = 0, corners = 0, faceError = 0, allGains = 0;
    let innerSize = 0, outerSize = 0, pairSize = 0, diagonalSize = 0, at = start + 1;
    for (let axis = 0; axis < dimension; axis++, at += 6) {
      const near = (y[at] - center) + (y[at + 1] - center);
      const far = (y[at + 2] - center) + (y[at + 3] - center);
      const probes = (y[at + 4] - center) + (y[at + 5] - center);
      const miss = Math.abs(probes - weigh(this.atFaces, 0, near, far, 0));
      const fourthDifference = Math.abs(near - INNER / OUTER * far);
      allGains += gains[axis] = fourthDifference + miss;
      const nearSlope = y[at + 1] - y[at], farSlope = y[at + 3] - y[at + 2];
      const oddMiss = y[at + 5] - y[at + 4] - this.oddInner * nearSlope - this.oddOuter * farSlope;
      const high = miss + Math.abs(oddMiss);
      const variation = Math.abs(near) + Math.abs(far) + Math.abs(nearSlope) + Math.abs(farSlope);
      const doubt = high < UNRESOLVED * variation ? high / (UNRESOLVED * variation) : 1;
      faceError += Math.max(FACE_SHARE * miss, UNRESOLVED_SHARE * high * doubt * doubt);
      inner += near;
      outer += far;
      innerSize += Math.abs(y[at]) + Math.abs(y[at + 1]);
      outerSize += Math.abs(y[at + 2]) + Math.abs(y[at + 3]);
    }
    for (const end = start + this.firstDiagonal; at < end; at++) {
      pairs += y[at] - center;
      pairSize += Math.abs(y[at]);
    }
    for (const end = start + this.firstCorner; at < end; at++) {
      diagonal += y[at] - center;
      diagonalSize += Math.abs(y[at]);
    }
    for (const end = start + this.size; at < end; at++) corners += y[at] - center;
    const seventh = weigh(this.seventh, 0, inner, outer, pairs) + diagonalWeight * diagonal;
    const cornerMiss = corners / (this.size - this.firstCorner) -
      weigh(this.atCorners, 0, inner, outer, pairs);
    out.mean = center + seventh;
    out.error = Math.max(
      Math.abs(seventh - weigh(this.fifth, 0, inner, outer, pairs)),
      faceError,
      CORNER_SHARE * Math.abs(cornerMiss),
    );
    out.magnitude = weigh(this.absolute, Math.abs(center), innerSize, outerSize, pairSize) +
      diagonalWeight * diagonalSize;
    if (out.error > OFF_AXES * allGains) this.gainsAtCorners(y, start, gains);
  }

  /** How much the values at the corners change with each coordinate. */
  private gainsAtCorners(y: Float64Array, start: number, gains: Float64Array): void {
    gains.fill(0);
    let first = start + this.firstCorner;
    for (const moved of this.corners) {
      const count = 1 << moved.length;
      for (let bit = 0; bit < moved.length; bit++) {
        for (let signs = 0; signs < count; signs++) {
          gains[moved[bit]] += Math.abs(y[first + signs] - y[first + (signs ^ 1 << bit)]);
        }
      }
      first += count;
    }
  }
}

const KRONROD_SIZE = 15;
export const PRODUCT_SIDE = KRONROD_SIZE + 2;
/** An error above this fraction of `∫|f|` may come from a pole between the points, and is raised. */
const ROUGH_PRODUCT = 1e-3, POLE_SAFETY = 3;
/**
 * Coefficients that fall by less than this every two degrees are taken to stay. The rule is exact
 * for five more such steps than the last pair, of which so many are counted on.
 */
const SLOWEST_FALL = 1 / 4, COUNTED_STEPS = 3;
/** The probes bear out the fall if they miss by less than this share of the next pair. */
const EXPECTED_MISS = 1 / 8;
/** Coefficients below this fraction of `∫|f|` have fallen as far as rounding lets them. */
const NOISE = 64 * Number.EPSILON;
const MIDDLE = (PRODUCT_SIDE - 1) / 2, PAIRS = 3;

/** The polynomials that are orthonormal under a symmetric rule, times its weights. */
function orthonormalRows(nodes: Float64Array, weights: Float64Array): Float64Array[] {
  const rows = [weights.map(Math.sqrt)];
  for (let degree = 1, norm = 0; degree < nodes.length; degree++) {
    const row = nodes.map((t, i) => t * rows[degree - 1][i] - norm * (rows[degree - 2]?.[i] ?? 0));
    norm = Math.hypot(...row);
    rows.push(row.map((value) => value / norm));
  }
  return rows.map((row) => row.map((value, i) => value * Math.sqrt(weights[i])));
}

/**
 * The product of Kronrod's rule of 15 points, with a probe at each end. Summing over all axes but
 * one leaves a function of one variable, whose error is that axis's share.
 */
export class KronrodProduct implements CubeRule {
  readonly size: number;
  readonly abscissae: Float64Array;
  readonly indices: Uint8Array;
  private readonly dimension: number;
  /**
   * Sums along one axis that vanish on polynomials, each scaled to be an error: the last three pairs
   * of an even and an odd coefficient, and then the miss at the probes, as its even and odd part.
   * For each point of the lower half in turn, its weight in each.
   */
  private readonly nullRules: Float64Array;
  /** The weight of each point; and of each line along an axis, where probes count a little. */
  private readonly pointWeights: Float64Array;
  private readonly lineWeights: Float64Array;

  constructor(dimension: number) {
    const { nodes, weights, gaussWeights } = kronrodRule(KRONROD_SIZE);
    const padded = (row: Float64Array, end = 0): Float64Array => Float64Array.of(end, ...row, end);
    const products = (row: Float64Array, length: number): Float64Array => {
      if (length === 0) return Float64Array.of(1);
      const rest = products(row, length - 1);
      return new Float64Array(PRODUCT_SIDE ** length).map((_, n) =>
        row[n % PRODUCT_SIDE] * rest[n / PRODUCT_SIDE | 0]
      );
    };
    this.dimension = dimension;
    const size = this.size = PRODUCT_SIDE ** dimension;
    this.abscissae = Float64Array.of(-EDGE, ...nodes, EDGE);
    this.indices = new Uint8Array(dimension * size);
    for (let axis = 0, stride = 1; axis < dimension; axis++, stride *= PRODUCT_SIDE) {
      for (let p = 0; p < size; p++) {
        this.indices[axis * size + p] = (p / stride | 0) % PRODUCT_SIDE;
      }
    }
    const shares = weights.map((weight) => weight / 2);

    const unseen = (1 + nodes[0]) / 2;
    const toProbe = nodes.map((t) =>
      nodes.reduce((product, s) => s === t ? product : product * (EDGE - s) / (t - s), unseen)
    );
    const upperMiss = Float64Array.of(0, ...toProbe, -unseen);
    // The highest coefficient is a multiple of the difference from Gauss's rule.
    const rows = orthonormalRows(nodes, shares).reverse();
    const scale = (weights[0] - gaussWeights[0]) / 2 / rows[0][0];
    const rules = [
      ...rows.slice(0, 2 * PAIRS).map((row) => padded(row.map((weight) => scale * weight))),
      ...[1, -1].map((sign) => upperMiss.map((w, i) => w + sign * upperMiss[PRODUCT_SIDE - 1 - i])),
    ];
    this.nullRules = Float64Array.from(
      Array.from({ length: MIDDLE + 1 }, (_, i) => rules.map((rule) => rule[i])).flat(),
    );
    this.pointWeights = products(padded(shares), dimension);
    this.lineWeights = products(padded(shares, unseen), dimension - 1);
  }

  appraise(y: Float64Array, start: number, out: Appraisal): void {
    const { size, pointWeights } = this;
    let mean = 0, magnitude = 0;
    for (let row = 0; row < size; row += PRODUCT_SIDE) {
      let sum = 0;
      for (let p = row; p < row + PRODUCT_SIDE; p++) {
        const term = pointWeights[p] * y[start + p];
        sum += term;
        magnitude += Math.abs(term);
      }
      mean += sum;
    }
    out.mean = mean;
    out.magnitude = magnitude;
    out.error = 0;
    out.isSmooth = true;
    for (let axis = 0, stride = 1; axis < this.dimension; axis++, stride *= PRODUCT_SIDE) {
      const error = this.errorAlong(y, start, stride, out);
      out.error += out.gains[axis] = error > ROUGH_PRODUCT * magnitude
        ? POLE_SAFETY * error
        : error;
    }
  }

  private errorAlong(y: Float64Array, start: number, stride: number, out: Appraisal): number {
    const { lineWeights, nullRules: w } = this, middle = 8 * MIDDLE;
    let last = 0, second = 0, third = 0, miss = 0;
    for (let line = 0; line < lineWeights.length; line++) {
      const below = line % stride, first = start + below + (line - below) * PRODUCT_SIDE;
      const center = y[first + MIDDLE * stride];
      let c14 = w[middle] * center, c12 = w[middle + 2] * center, c10 = w[middle + 4] * center;
      let c13 = 0, c11 = 0, c9 = 0, evenMiss = w[middle + 6] * center, oddMiss = 0;
      for (let i = 0, k = 0; i < MIDDLE; i++, k += 8) {
        const left = y[first + i * stride], right = y[first + (2 * MIDDLE - i) * stride];
        const even = left + right, odd = left - right;
        c14 += w[k] * even;
        c13 += w[k + 1] * odd;
        c12 += w[k + 2] * even;
        c11 += w[k + 3] * odd;
        c10 += w[k + 4] * even;
        c9 += w[k + 5] * odd;
        evenMiss += w[k + 6] * even;
        oddMiss += w[k + 7] * odd;
      }
      const weight = lineWeights[line];
      last += weight * (Math.abs(c14) + Math.abs(c13));
      second += weight * (Math.abs(c12) + Math.abs(c11));
      third += weight * (Math.abs(c10) + Math.abs(c9));
      miss += weight * Math.max(Math.abs(evenMiss), Math.abs(oddMiss));
    }
    const fall = Math.max(last / second, second / third);
    if (fall < SLOWEST_FALL && miss <= EXPECTED_MISS * fall * last) {
      return (last + miss) * (fall / SLOWEST_FALL) ** COUNTED_STEPS;
    }
    if (last + miss > NOISE * out.magnitude) out.isSmooth = false;
    return last + miss;
  }
}
