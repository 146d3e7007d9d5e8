/** An antiderivative as a row of parts, each of which knows its own partial integrals. */
import { sumError } from "../../../numeric/sum.ts";
import type { IntegratedLegendreSeries } from "../../../rules/legendre_series.ts";
import { boundsIn, halfWidth, type Piece } from "../../engine/range.ts";

/** A stretch of a piece of the range, with an integral in that piece's coordinate. */
export abstract class Part {
  readonly lower: number;
  readonly upper: number;
  readonly value: number;
  protected readonly from: number;
  protected readonly to: number;
  private readonly origin: number;
  private readonly scale: number;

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
  private readonly expand: () => IntegratedLegendreSeries;
  private series: IntegratedLegendreSeries | undefined = undefined;

  constructor(piece: Piece, value: number, expand: () => IntegratedLegendreSeries) {
    super(piece, value);
    this.expand = expand;
  }

  protected override upTo(t: number): number {
    const half = halfWidth(this.from, this.to), series = this.series ??= this.expand();
    return half * series.at(2 * (halfWidth(this.from, t) / half) - 1);
  }
}

export class Parts {
  private readonly parts: readonly Part[];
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

  private indexOf(x: number): number {
    const { lowers } = this;
    let first = 0, last = lowers.length - 1;
    if (x === lowers[0]) return 0;
    while (first < last) {
      const middle = (first + last + 1) >> 1;
      if (lowers[middle] <= x) first = middle;
      else last = middle - 1;
    }
    return first;
  }
}
