/**
 * Looks across scales for any mass at all, when every sample so far was 0.
 *
 * Distances from 0 and from the finite limits are drawn from a low-discrepancy sequence whose
 * logarithm has a Cauchy distribution, so that ordinary scales are searched finely and extreme ones
 * coarsely. A finite range is searched evenly too. Then, as far as the budget goes, distances from 0
 * are swept on a logarithmic grid, which no Gaussian of a stated width can slip through.
 */
import { mix } from "../../numeric/random.ts";
import { halfWidth } from "../engine/range.ts";
import type { Batch } from "../engine/batch.ts";
import type { PointQuery } from "../engine/point_query.ts";

/** The points of the first stage. Each further stage has as many as all before it. */
const FIRST_STAGE = 64;
/** The points drawn in all, for a range up to `WIDE` across and for a wider one. */
const NARROW_DRAWS = 1024, WIDE_DRAWS = 8192, WIDE = 1024;
/** Half of the distances lie within this many octaves of the natural scale. */
const SPREAD = 12;
const MOST_OCTAVES = 1000;
/** The axes of a box differ in scale by about three octaves. */
const JITTER = 0.08;
/** Half of the time, its infinite sides are filled evenly to within an octave of this distance. */
const USUAL_REACH = 64;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The step of the finest grid in the logarithm. `exp(-(d/w)²)` is above 0 for 27 widths `w` on
 * either side, so this finds a width of 3e-5 of the distance.
 */
const FINEST_STEP = 1.5e-3;
/** The grid runs from the reciprocal of this distance to it, and is halved so many times. */
const GRID_REACH = 1e9, GRID_HALVINGS = 4;

/** Mass is broad if it reaches this fraction of its distance from 0 beyond a find. */
const BROAD = 0.01;
/** Finds further apart than this fraction of their distance from 0 may have zeros between them. */
const APART = 1.5 * FINEST_STEP, MOST_PEAKS = 256;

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

/** The points of the search, on a range or in a box. */
export class ScanPoints {
  private readonly sides: readonly (readonly [number, number])[];
  private readonly sources: Source[][];

  constructor(sides: readonly (readonly [number, number])[]) {
    this.sides = sides;
    this.sources = sides.map(([lower, upper]) => sourcesFor(lower, upper));
  }

  /** One coordinate of a point, which may have been rounded onto a limit. */
  at(index: number, axis: number): number {
    if (this.sides.length === 1) return this.acrossScales(index, axis);
    return index % 2 === 0 ? this.acrossScales(index / 2, axis) : this.evenly(index, axis);
  }

  /** A box is filled evenly too. All its infinite sides are cut off at one distance. */
  private evenly(index: number, axis: number): number {
    const [lower, upper] = this.sides[axis], nearest = Math.min(upper, Math.max(lower, 0));
    const octaves = Math.tan(Math.PI * (index * GOLDEN % 1 - 0.5));
    const reach = upper - lower < Infinity
      ? Infinity
      : USUAL_REACH * 2 ** Math.min(MOST_OCTAVES, octaves);
    const fraction = ((mix(mix(-index) + axis | 0) >>> 0) + 0.5) / 2 ** 32;
    return Math.max(lower, nearest - reach) * (1 - fraction) +
      Math.min(upper, nearest + reach) * fraction;
  }

  /** The other axes mostly follow the first in source and scale, as a body at a corner needs. */
  private acrossScales(index: number, axis: number): number {
    const first = this.sources[0], source = index % first.length;
    const turn = (index - source) / first.length, isTwin = first[source] === first[source - 1];
    // A source that is listed twice takes up the gaps of its twin.
    const fraction = ((turn + 1) * GOLDEN + (isTwin ? 0.5 : 0)) % 1;
    if (axis === 0) return first[source](fraction);
    const sources = this.sources[axis], bits = mix(mix(index) + axis | 0) >>> 0;
    const own = (turn % 4 < 2 ? source : bits) % sources.length, random = (bits + 0.5) / 2 ** 32;
    const isFree = turn % 4 === 3 || own < 2 && sources[0] === sources[1];
    return sources[own](isFree ? random : (1 - JITTER) * fraction + JITTER * random);
  }
}

/** The points that the grid gains at a halving, or has before any. */
function gridPoints(lower: number, upper: number, halving: number): number[] {
  const step = FINEST_STEP * 2 ** (GRID_HALVINGS - halving), points: number[] = [];
  const stride = halving === 0 ? step : 2 * step, end = Math.log(GRID_REACH) + step;
  for (const [side, near, far] of [[1, lower, upper], [-1, -upper, -lower]]) {
    let distance = Math.exp(stride - step) / GRID_REACH;
    for (const ratio = Math.exp(stride), last = Math.min(far, Math.exp(end)); distance < last;) {
      if (distance > near) points.push(side * distance);
      distance *= ratio;
    }
  }
  return points;
}

interface Sighting {
  x: number;
  size: number;
}

/** The largest of each run of finds that lie close together, by rising size. */
function peaksOf(finds: Sighting[]): Sighting[] {
  const peaks: Sighting[] = [];
  finds.sort((p, q) => p.x - q.x).forEach((find, i) => {
    const isApart = i === 0 || find.x - finds[i - 1].x > APART * Math.abs(find.x);
    if (isApart) peaks.push(find);
    else if (find.size > peaks[peaks.length - 1].size) peaks[peaks.length - 1] = find;
  });
  return peaks.sort((p, q) => p.size - q.size).slice(-MOST_PEAKS);
}

export class Scan implements PointQuery {
  cost: number = FIRST_STAGE;
  /** The integrands that are still searched. */
  integrands: number[] = [];
  private readonly lower: number;
  private readonly upper: number;
  private readonly points: ScanPoints;
  private readonly onFind: (integrand: number, x: number) => void;
  /** For each integrand, the samples that were not 0. */
  private readonly finds: Sighting[][] = [];
  private drawn = 0;
  /** The integrands whose first find is being looked at from both sides. */
  private widthChecks: number[] = [];
  /** The next stage, unless it is to be drawn. */
  private grid: number[] | undefined = undefined;
  private halvings = 0;
  private first = 0;
  private end = 0;

  /** `onFind` is told, at the end, where to cut so as to see the mass that was found, the largest last. */
  constructor(
    lower: number,
    upper: number,
    onFind: (integrand: number, x: number) => void,
  ) {
    this.lower = lower;
    this.upper = upper;
    this.points = new ScanPoints([[lower, upper]]);
    this.onFind = onFind;
  }

  get hasBegun(): boolean {
    return this.drawn > 0;
  }

  ask(batch: Batch, id: number): void {
    const points = this.grid ?? this.draw(), { count } = batch;
    this.first = batch.addPoints(id, points.length, this.integrands[0]);
    this.end = batch.length;
    batch.items.set(points, this.first);
    for (const j of this.integrands.slice(1)) {
      for (let item = this.first; item < this.end; item++) batch.needed[item * count + j] = 1;
    }
  }

  hear({ items, estimates, count }: Batch, budget: number): boolean {
    const { finds, widthChecks } = this, firstFinds: number[] = [];
    this.integrands = this.integrands.filter((j) => {
      const before = finds[j]?.length ?? 0;
      for (let item = this.first; item < this.end; item++) {
        const size = Math.abs(estimates[item * count + j]);
        if (size > 0 && size < Infinity) (finds[j] ??= []).push({ x: items[item], size });
      }
      if (before === 0 && finds[j] !== undefined) firstFinds.push(j);
      // Broad mass ends the search. Where it is narrow, so may other mass be.
      const isBroad = widthChecks.includes(j) && finds[j].length > before;
      return !isBroad;
    });
    if (this.goesOn(firstFinds, budget)) return true;
    finds.forEach((own, j) => {
      peaksOf(own).forEach(({ x }, i, { length }) => {
        this.onFind(j, x);
        // The foot of a narrow peak must be set apart, or it is lost beside mass found earlier.
        if (i === length - 1 || !this.integrands.includes(j)) return;
        for (const side of [-1, 1]) this.onFind(j, x * (1 + side * FINEST_STEP));
      });
    });
    return false;
  }

  private goesOn(firstFinds: number[], budget: number): boolean {
    this.widthChecks = firstFinds;
    if (firstFinds.length > 0) {
      const sides = firstFinds.flatMap((j) =>
        [-BROAD, BROAD].map((by) => this.finds[j][0].x * (1 + by))
      );
      this.grid = sides.filter((x) => x > this.lower && x < this.upper);
      return (this.cost = this.grid.length) <= budget;
    }
    this.grid = undefined;
    this.cost = this.drawn;
    if (this.integrands.length === 0) return false;
    // Once there is a find, half of the budget is kept to integrate it.
    const allowed = this.finds.length > 0 ? budget / 2 : budget;
    if (this.drawn < (this.upper - this.lower > WIDE ? WIDE_DRAWS : NARROW_DRAWS)) {
      return this.finds.length === 0 || this.cost <= allowed;
    }
    if (this.halvings > GRID_HALVINGS) return false;
    this.grid = gridPoints(this.lower, this.upper, this.halvings++);
    return (this.cost = this.grid.length) <= allowed;
  }

  private draw(): number[] {
    const points: number[] = [];
    for (const end = this.drawn + this.cost; this.drawn < end; this.drawn++) {
      const x = this.points.at(this.drawn, 0);
      if (x > this.lower && x < this.upper) points.push(x);
    }
    return points;
  }
}
