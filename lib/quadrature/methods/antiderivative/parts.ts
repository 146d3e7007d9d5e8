/** An antiderivative as a row of parts, each of which knows its own partial integrals. */
import { findRoot } from "../../../numeric/root.ts";
import { sumError } from "../../../numeric/sum.ts";
import type { LegendreSeries } from "../../../rules/legendre_series.ts";
import { boundsIn, halfWidth, type Piece } from "../../engine/range.ts";

/** A stretch of a piece of the range, with an integral in that piece's coordinate. */
export abstract class Part {
  readonly lower: number;
  readonly upper: number;
  readonly value: number;
  protected readonly from: number;
  protected readonly to: number;
  private readonly origin: number;
  protected readonly scale: number;

  constructor({ from, to, origin, scale }: Piece, value: number) {
    [this.lower, this.upper] = boundsIn(from, to, origin, scale);
    this.value = value;
    this.from = from;
    this.to = to;
    this.origin = origin;
    this.scale = scale;
  }

  /** The integral from the coordinate `from` to `t`. */
  protected abstract upTo(t: number): number;

  /** How far rounding may move `below`, however small that is. */
  get resolution(): number {
    return 0;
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

/** A part on which the integrand is a polynomial. That is expanded only if it is ever needed. */
export class PolynomialPart extends Part {
  private readonly expand: () => LegendreSeries;
  private expanded: LegendreSeries | undefined = undefined;

  constructor(piece: Piece, value: number, expand: () => LegendreSeries) {
    super(piece, value);
    this.expand = expand;
  }

  override get resolution(): number {
    return Number.EPSILON * Math.abs(this.value);
  }

  /** Its Legendre coefficients, with -1 at `lower` if `sign` is 1 and at `upper` if it is -1. */
  coefficients(sign: number): Float64Array {
    const flips = this.scale > 0 === sign > 0;
    return this.series.coefficients.map((c, k) => flips && k % 2 === 1 ? -c : c);
  }

  protected override upTo(t: number): number {
    const half = halfWidth(this.from, this.to);
    return half * this.series.integralTo(2 * (halfWidth(this.from, t) / half) - 1);
  }

  private get series(): LegendreSeries {
    return this.expanded ??= this.expand();
  }
}

export class Parts {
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

/** An index below `length` at which `holds` turns false for the next. It is taken to hold at 0. */
function lastWhere(length: number, holds: (index: number) => boolean): number {
  let first = 0, last = length - 1;
  while (first < last) {
    const middle = (first + last + 1) >> 1;
    if (holds(middle)) first = middle;
    else last = middle - 1;
  }
  return first;
}
