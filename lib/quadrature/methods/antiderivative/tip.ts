/**
 * The part next to a pole, where no polynomial fits and doubles run out long before the mass does.
 * It is sampled on a ladder toward the pole: four rungs fix a power law, and the others check it.
 */
import { pattersonRule } from "../../../rules/patterson.ts";
import { inTail, type Piece, xOf } from "../../engine/range.ts";
import { PowerLaw } from "../../analysis/power_law.ts";
import { Part } from "./parts.ts";

/** The ladder ends this many steps of ε from the pole, where the integrand's own rounding shows. */
const LEAST_STEPS = 2 ** 12;
const LEAST_DISTANCE = 2 ** -990;
/** The octaves between the rungs that fix the law: at most so many, and so many of them must fit. */
const MOST_SPACING = 4, LEAST_RUNGS = 6;
/** The checks between those rungs, and the most beyond them. */
const INNER_CHECKS = [1 / 32, 1 / 4, 1 / 2, 3 / 2, 5 / 2], OUTER_CHECKS = 16;
const FITTED = 4;
/** A misfit is only a guide to the error. */
const CAUTION = 4;
/** A finite value at the pole itself must be at least the law's value this many steps away. */
const POLE_STEPS = 16;
/** The Patterson rule that integrates the law from one rung to the next. */
const RUNG_LEVEL = 4;

/** The octaves of distance that a ladder has on a piece, one of whose bounds is `pole`. */
export function octavesToward(pole: number, { from, to, scale }: Piece): number {
  const least = LEAST_DISTANCE * Math.max(1, Math.abs(scale));
  return Math.log2(to - from) -
    Math.log2(Math.max(LEAST_STEPS * Number.EPSILON * Math.abs(pole), least));
}

/** A ladder with fewer octaves tells nothing. */
export const LEAST_OCTAVES = LEAST_RUNGS;

export class Ladder {
  readonly piece: Piece;
  /** One of the piece's bounds. */
  readonly pole: number;
  /** Where to sample, in the piece's coordinate. The first four fix the law. */
  private readonly rungs: number[];
  /** The natural logarithm of the ratio of distances from one rung to the next. */
  readonly spacing: number;

  constructor({ from, to, origin, scale }: Piece, pole: number) {
    this.piece = { from, to, origin, scale };
    const octaves = octavesToward(pole, this.piece);
    const spacing = Math.min(MOST_SPACING, octaves / LEAST_RUNGS), last = octaves / spacing;
    const outer = Math.min(OUTER_CHECKS, Math.floor(last) - FITTED);
    const steps = [0, 1, 2, 3, ...INNER_CHECKS, FITTED];
    for (let k = 1; k <= outer; k++) steps.push(FITTED * (last / FITTED) ** (k / outer));
    const reach = pole === from ? to - from : from - to;
    this.pole = pole;
    this.rungs = steps.map((u) => pole + reach * 2 ** (-u * spacing));
    this.spacing = spacing * Math.LN2;
  }

  get points(): number[] {
    return this.rungs.map((t) => xOf(t, this.piece.origin, this.piece.scale));
  }

  /** How many rungs down a distance from the pole is. */
  depthAt(distance: number): number {
    return (Math.log(this.piece.to - this.piece.from) - Math.log(distance)) / this.spacing;
  }

  /** The best tip for the integrand's `values` at the points and `atPole`, if any law fits. */
  fit(values: Float64Array, atPole: number): Tip | undefined {
    const { scale } = this.piece, distances = this.rungs.map((t) => Math.abs(t - this.pole));
    const depths = distances.map((distance) => this.depthAt(distance));
    // The mass for each rung of depth.
    const g = distances.map((distance, i) =>
      (scale === 0 ? values[i] : inTail(values[i], distance, scale)) * distance * this.spacing
    );
    // Rounding has moved the rungs a little from whole depths.
    const rate = Math.log(g[0] / g[3]) / 3;
    const [g0, g1, g2, g3] = g.slice(0, FITTED).map((y, k) => y * Math.exp(rate * (depths[k] - k)));
    const one = new PowerLaw(), two = new PowerLaw();
    const laws = [...one.fitOne(g0, g1) ? [one] : [], ...two.fitTwo(g0, g1, g2, g3) ? [two] : []];
    return laws.filter((law) => this.admits(law, atPole))
      .map((law) => new Tip(this, law, errorOf(law, depths, g)))
      .filter((tip) => tip.error < Infinity)
      .sort((p, q) => p.error - q.error)[0];
  }

  /** An integrand that levels off has no pole, but one may be cut out by a test that gives 0. */
  private admits(law: PowerLaw, atPole: number): boolean {
    if (atPole === 0 || !Number.isFinite(atPole)) return true;
    const distance = POLE_STEPS * Math.max(Number.EPSILON * Math.abs(this.pole), LEAST_DISTANCE);
    return Math.abs(atPole) * distance * this.spacing >= Math.abs(law.at(this.depthAt(distance)));
  }
}

/** The relative misfit at each check stands for all the mass beyond the check before it. */
function errorOf(law: PowerLaw, depths: readonly number[], g: readonly number[]): number {
  const rate = law.slowestRate, negligible = Number.EPSILON * Math.abs(law.integral);
  let error = 8 * negligible / Math.min(1, rate), beyond = Math.abs(law.integral);
  for (let i = FITTED; i < g.length && beyond > negligible; i++) {
    const expected = law.at(depths[i]), isLast = i === g.length - 1;
    // Past the ladder the misfit goes on growing, as that of a polynomial through the fitted rungs
    // would, for as long as the law takes to decay.
    const growth = isLast ? Math.max(1, 1 / (rate * depths[i])) ** (2 * law.order) : 1;
    error += CAUTION * growth * Math.abs(g[i] / expected - 1) * beyond;
    beyond = Math.abs(expected) / rate;
  }
  return error;
}

export class Tip extends Part {
  readonly error: number;
  private readonly ladder: Ladder;
  private readonly law: PowerLaw;

  constructor(ladder: Ladder, law: PowerLaw, error: number) {
    super(ladder.piece, law.integral);
    this.error = error;
    this.ladder = ladder;
    this.law = law;
  }

  protected override upTo(t: number): number {
    const { ladder, law } = this, depth = ladder.depthAt(Math.abs(t - ladder.pole));
    const { nodes, weights } = pattersonRule(RUNG_LEVEL);
    const rung = (start: number): number =>
      nodes.reduce((sum, node, i) => sum + weights[i] / 2 * law.at(start + (1 + node) / 2), 0);
    // The masses of successive rungs obey the law's recurrence, which sums them all.
    const first = rung(depth), second = rung(depth + 1);
    const mass = (first + second - law.next(0, first)) / (1 - law.next(1, 1));
    return ladder.pole === this.from ? mass : this.value - mass;
  }
}
