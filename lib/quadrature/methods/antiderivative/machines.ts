/** The methods whose samples describe the integrand well enough for every partial integral. */
import { NODE } from "../../../rules/clenshaw_curtis.ts";
import { LegendreSeries } from "../../../rules/legendre_series.ts";
import { pattersonRule } from "../../../rules/patterson.ts";
import { STALLED } from "../../engine/leaves.ts";
import { Gonnet } from "../gonnet/machine.ts";
import type { Panel } from "../gonnet/panel.ts";
import type { Machine } from "../../engine/machine.ts";
import { Patterson } from "../patterson/machine.ts";
import { type Part, PolynomialPart } from "./parts.ts";
import { Ladder, LEAST_OCTAVES, octavesToward, type Tip } from "./tip.ts";

export interface Expander extends Machine {
  /** The parts that tile the range, once there are first estimates. They share nothing with it. */
  parts(): Part[];
}

/** One Legendre expansion for each piece between break points, as in d01ar. */
export class PattersonExpander extends Patterson implements Expander {
  protected override needsOddPart: boolean = true;

  parts(): PolynomialPart[] {
    return this.tiles.map((climb) => {
      const { level } = climb, values = climb.samples.slice(0, pattersonRule(level).nodes.length);
      const expand = (): LegendreSeries => new LegendreSeries(level, values);
      return new PolynomialPart(climb, climb.value, expand);
    });
  }
}

/** Toward a pole, a power law is tried after every so many bisections. */
const LEVELS_BETWEEN_TIPS = 3;
/** With more decay than this the integrand is all but bounded, and bisection is quick. */
const MOST_DECAY = 0.95;
/** A tip that a narrower one would not improve on is final, if its relative error is below this. */
const GOOD_FIT = 1e-3;

/**
 * Gonnet's error bounds the integral of `|f - p|` for its interpolants `p`, and so the error of
 * every partial integral. This adds power laws for the leaves beside poles.
 */
export class PiecewiseExpander extends Gonnet implements Expander {
  /** The ladders that await answers, and what came of those that have them. */
  private readonly ladders = new Map<Panel, Ladder>();
  private readonly tips = new Map<Panel | undefined, Tip | undefined>();

  parts(): Part[] {
    return this.tiles.map((panel) => this.tips.get(panel) ?? polynomialOf(panel));
  }

  protected override plantRoots(): void {
    this.ladders.clear();
    this.tips.clear();
    super.plantRoots();
  }

  protected override ask(panel: Panel): void {
    const ladder = this.tips.has(panel) ? undefined : ladderFor(panel);
    if (ladder === undefined) return super.ask(panel);
    this.ladders.set(panel, ladder);
    for (const x of ladder.points) this.askAt(x);
  }

  protected override take(leaf: number, panel: Panel, item: number): void {
    const ladder = this.ladders.get(panel);
    if (ladder === undefined) return super.take(leaf, panel, item);
    const { pole } = ladder, atPole = panel.samples[pole === panel.from ? NODE.LEFT : NODE.RIGHT];
    const tip = ladder.fit(this.batch.estimates.subarray(item), atPole);
    const isBetter = tip !== undefined && tip.error < panel.error;
    this.ladders.delete(panel);
    this.tips.set(panel, isBetter ? tip : undefined);
    if (!isBetter) return;
    panel.magnitude = Math.abs(panel.value = tip.value);
    panel.error = tip.error;
    let above: Panel | undefined = panel;
    for (let k = 0; k < LEVELS_BETWEEN_TIPS; k++) above = above?.parent;
    const isLast = tip.error > (this.tips.get(above)?.error ?? Infinity) ||
      octavesToward(pole, panel) < LEAST_OCTAVES + LEVELS_BETWEEN_TIPS;
    if (isLast && tip.error < GOOD_FIT * Math.abs(tip.value)) panel.barrier = STALLED;
    this.putInPlace(leaf, panel, this.leaves[0].futileSplits[leaf]);
  }

  /** Each bisection is looked at, since a power law may spare the rest. */
  protected override lookAhead(): void {}

  /** Where the whole integral cancels, it is enough to be accurate beside its largest part. */
  protected override review(integrand: number, tolerance: number): void {
    const outcome = this.outcomes[0], { error } = outcome;
    super.review(integrand, tolerance);
    if (
      outcome.status !== "roundoff" && outcome.status !== "extrapolation-stalled" &&
      outcome.status !== "bad-integrand"
    ) return;
    const largest = this.tiles.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
    if (error <= this.settings.relTol * largest) outcome.status = "converged";
  }
}

function polynomialOf(panel: Panel): Part {
  const { rule } = panel, { level, size } = rule, y = panel.values.slice(0, size);
  return new PolynomialPart(panel, panel.value, () => {
    const values = Array.from(pattersonRule(level + 1).nodes, (t) => rule.interpolate(y, t));
    return new LegendreSeries(level + 1, values, size - 1);
  });
}

/** The ladder to try before a panel is bisected, if its samples rise toward a bound as to a pole. */
function ladderFor(panel: Panel): Ladder | undefined {
  const isDue = panel.depth % LEVELS_BETWEEN_TIPS === 1 && panel.next.startsWith("split") &&
    panel.isRough && panel.decay < MOST_DECAY;
  if (!isDue) return undefined;
  const size = (node: number): number => Math.abs(panel.samples[node]);
  const isLeft = size(NODE.FIRST_PAIR) > size(NODE.FIRST_PAIR + 1);
  const pole = isLeft ? panel.from : panel.to, atPole = size(isLeft ? NODE.LEFT : NODE.RIGHT);
  const boundsRoot = isLeft ? panel.startsRoot : panel.endsRoot;
  const mayBePole = boundsRoot || !(atPole > 0 && atPole < Infinity);
  // In a tail, only the end at infinity is sampled at exact distances.
  if (!mayBePole || panel.scale !== 0 && pole !== 0) return undefined;
  return octavesToward(pole, panel) >= LEAST_OCTAVES ? new Ladder(panel, pole) : undefined;
}
