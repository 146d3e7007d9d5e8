/** An antiderivative as a row of parts, each of which knows its own partial integrals. */
import { findRoot, lastWhere } from "../../../numeric/root.ts";
import { sumError } from "../../../numeric/sum.ts";
import {
  integratedLegendre,
  legendreCoefficients,
  legendreOfPolynomial,
  legendreSum,
} from "../../../rules/legendre_series.ts";
import { pattersonRule } from "../../../rules/patterson.ts";
import type { ChebyshevPanel } from "../../analysis/chebyshev_panel.ts";
import { boundsIn, halfWidth, type Piece } from "../../engine/range.ts";
import type { SampledSegment } from "../../engine/refinement.ts";

/** A stretch of a piece of the range, with an integral in that piece's coordinate. */
export class Part {
  readonly lower: number;
  readonly upper: number;
  readonly value: number;
  /** How far rounding may move `below`, however small that is. */
  readonly resolution: number;
  readonly scale: number;
  /** Where the integrand is a polynomial, finds its Legendre coefficients in the coordinate. */
  expand: (() => Float64Array) | undefined = undefined;
  private readonly origin: number;
  /** The integral from the piece's coordinate `from` to `t`. */
  private readonly upTo: (t: number) => number;

  constructor(piece: Piece, value: number, resolution: number, upTo: (t: number) => number) {
    [this.lower, this.upper] = boundsIn(piece.from, piece.to, piece.origin, piece.scale);
    this.value = value;
    this.resolution = resolution;
    this.origin = piece.origin;
    this.scale = piece.scale;
    this.upTo = upTo;
  }

  /** The integral from `lower` to `x`. */
  below(x: number): number {
    if (x <= this.lower) return 0;
    if (x >= this.upper) return this.value;
    const { origin, scale } = this;
    if (scale === 0) return this.upTo(x);
    const integral = this.upTo(scale / (scale + (x - origin)));
    return scale < 0 ? integral : this.value - integral;
  }
}

/** The part for the samples of Patterson's rule of this level. */
export function legendrePart(piece: SampledSegment, level: number): Part {
  const values = piece.samples.slice(0, pattersonRule(level).nodes.length);
  return polynomialPart(piece, () => legendreCoefficients(level, values));
}

export function chebyshevPart(panel: ChebyshevPanel): Part {
  const { rule } = panel, y = panel.values.slice(0, rule.size);
  return polynomialPart(
    panel,
    () => legendreOfPolynomial((t) => rule.interpolate(y, t), y.length - 1),
  );
}

/** A polynomial is expanded only if it is ever needed. */
function polynomialPart(sampled: SampledSegment, expand: () => Float64Array): Part {
  const { from, half, value } = sampled;
  let integrated: Float64Array | undefined;
  const upTo = (t: number): number =>
    half *
    legendreSum(integrated ??= integratedLegendre(expand()), 2 * (halfWidth(from, t) / half) - 1);
  return Object.assign(new Part(sampled, value, Number.EPSILON * Math.abs(value), upTo), {
    expand,
  });
}

export class PartialIntegrals {
  /** In ascending order. */
  readonly parts: readonly Part[];
  private readonly lowers: Float64Array;
  /** The integral before each part, and what rounding dropped from it, which a far tail needs. */
  private readonly sums: Float64Array;
  private readonly dropped: Float64Array;

  /** Takes parts that tile a range, in any order. */
  constructor(parts: Part[]) {
    this.parts = parts.sort((p, q) => p.lower - q.lower || p.upper - q.upper);
    this.lowers = Float64Array.from(parts, (part) => part.lower);
    const sums = this.sums = new Float64Array(parts.length + 1);
    const dropped = this.dropped = new Float64Array(parts.length + 1);
    parts.forEach(({ value }, i) => {
      sums[i + 1] = sums[i] + value;
      dropped[i + 1] = dropped[i] + sumError(sums[i], value, sums[i + 1]);
    });
  }

  /** The integral from `c` to `d`, both in the range. */
  between(c: number, d: number): number {
    const { parts, sums, dropped } = this, i = this.indexOf(c), j = this.indexOf(d);
    return (sums[j] - sums[i]) +
      (dropped[j] - dropped[i] + (parts[j].below(d) - parts[i].below(c)));
  }

  /** An `x` such that the integral to it from the lower limit (`sign` 1) or the upper is `area`. */
  inverse(area: number, sign: number): number {
    const { parts, sums, dropped } = this, start = sign > 0 ? 0 : parts.length;
    const excessAt = (i: number): number =>
      (sums[i] - sums[start] - area) + (dropped[i] - dropped[start]);
    const direction = sign * Math.sign(area);
    const i = lastWhere(parts.length, (k) => direction * excessAt(k) < 0);
    const part = parts[i], excess = excessAt(i);
    const tolerance = Math.max(Number.EPSILON * Math.abs(area), part.resolution);
    return findRoot((x) => excess + part.below(x), part.lower, part.upper, tolerance);
  }

  private indexOf(x: number): number {
    const { lowers } = this;
    return x === lowers[0] ? 0 : lastWhere(lowers.length, (k) => lowers[k] <= x);
  }
}
