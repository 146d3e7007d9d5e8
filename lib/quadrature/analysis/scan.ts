/**
 * Looks across scales for any mass at all, when every sample so far was 0.
 *
 * Distances from 0 and from the finite limits are drawn from a low-discrepancy sequence whose
 * logarithm has a Cauchy distribution, so that ordinary scales are searched finely and extreme ones
 * coarsely. A finite range is searched evenly too.
 */
import { halfWidth } from "../engine/range.ts";
import type { Batch } from "../engine/batch.ts";
import type { PointQuery } from "../engine/point_query.ts";

/** The points of the first stage. Each further stage has as many as all before it. */
const FIRST_STAGE = 64;
/** The points in all, for a range up to `WIDE` across and for a wider one. */
const NARROW_BUDGET = 1024, WIDE_BUDGET = 8192, WIDE = 1024;
/** Half of the distances lie within this many octaves of the natural scale. */
const SPREAD = 12;
const MOST_OCTAVES = 1000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Gives the point for a fraction between 0 and 1. */
type Source = (fraction: number) => number;

function sourcesFor(lower: number, upper: number): Source[] {
  const half = halfWidth(lower, upper);
  const across = (origin: number, limit: number): Source => {
    const top = Math.min(MOST_OCTAVES, Math.log2(Math.abs(limit - origin)));
    const bottom = origin === 0 ? top - 2 * MOST_OCTAVES : Math.log2(Math.abs(origin)) - 50;
    const natural = Math.min(0, top), side = Math.sign(limit - origin);
    const [from, to] = [Math.max(bottom, -MOST_OCTAVES), top].map((octave) =>
      Math.atan((octave - natural) / SPREAD)
    );
    return (fraction) =>
      origin + side * 2 ** (natural + SPREAD * Math.tan(from + fraction * (to - from)));
  };
  const even: Source = (fraction) => lower + fraction * half + fraction * half;
  const sources: Source[] = half < Infinity ? [even, even] : [];
  if (lower > -Infinity) sources.push(across(lower, upper));
  if (upper < Infinity) sources.push(across(upper, lower));
  if (lower < 0 && upper > 0) sources.push(across(0, lower), across(0, upper));
  return sources;
}

export class Scan implements PointQuery {
  cost: number = FIRST_STAGE;
  /** The integrands in which nothing has been found yet. */
  integrands: number[] = [];
  private readonly lower: number;
  private readonly upper: number;
  private readonly sources: Source[];
  private readonly onFind: (integrand: number, x: number, size: number) => void;
  private drawn = 0;
  private first = 0;
  private end = 0;

  /** `onFind` is told the points of a stage at which an integrand is not 0, smallest value first. */
  constructor(
    lower: number,
    upper: number,
    onFind: (integrand: number, x: number, size: number) => void,
  ) {
    this.lower = lower;
    this.upper = upper;
    this.sources = sourcesFor(lower, upper);
    this.onFind = onFind;
  }

  ask(batch: Batch, id: number): void {
    const { sources } = this;
    this.first = batch.length;
    for (const end = this.drawn + this.cost; this.drawn < end; this.drawn++) {
      const source = this.drawn % sources.length, turn = (this.drawn - source) / sources.length;
      // A source that is listed twice takes up the gaps of its twin.
      const shift = source > 0 && sources[source] === sources[source - 1] ? 0.5 : 0;
      const x = sources[source](((turn + 1) * GOLDEN + shift) % 1);
      if (!(x > this.lower && x < this.upper)) continue;
      const item = batch.addPoint(id, x, this.integrands[0]);
      for (const j of this.integrands) batch.needed[item * batch.count + j] = 1;
    }
    this.end = batch.length;
  }

  hear({ items, estimates, count }: Batch): boolean {
    this.integrands = this.integrands.filter((j) => {
      const finds: [x: number, size: number][] = [];
      for (let item = this.first; item < this.end; item++) {
        const size = Math.abs(estimates[item * count + j]);
        if (size > 0 && size < Infinity) finds.push([items[item], size]);
      }
      for (const [x, size] of finds.sort((p, q) => p[1] - q[1])) this.onFind(j, x, size);
      return finds.length === 0;
    });
    this.cost = this.drawn;
    const budget = this.upper - this.lower > WIDE ? WIDE_BUDGET : NARROW_BUDGET;
    return this.integrands.length > 0 && this.drawn < budget;
  }
}
