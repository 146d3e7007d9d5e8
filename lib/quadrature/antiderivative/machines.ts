/** The methods whose samples describe the integrand well enough for every partial integral. */
import { clenshawCurtis, NODE } from "../../rules/clenshaw_curtis.ts";
import { IntegratedLegendreSeries } from "../../rules/legendre_series.ts";
import { pattersonRule } from "../../rules/patterson.ts";
import { STALLED } from "../adaptive/leaves.ts";
import { NO_SEGMENT } from "../adaptive/tree.ts";
import { Gonnet } from "../gonnet/machine.ts";
import { FIELD, LIMITS, STEP } from "../gonnet/panel.ts";
import type { Machine } from "../machine.ts";
import { Patterson } from "../patterson/machine.ts";
import { type Part, PolynomialPart } from "./parts.ts";
import { Ladder, LEAST_OCTAVES, octavesToward, type Tip } from "./tip.ts";

const { VALUE, ERROR, MAGNITUDE, BARRIER, LEVEL, SAMPLES, FILLED, NEXT } = FIELD;
const { ROUGHNESS, DEPTH, ENDS, DECAY, WIDTH } = FIELD;

export interface Expander extends Machine {
  /** The parts that tile the range, once there are first estimates. They share nothing with it. */
  parts(): Part[];
}

/** One Legendre expansion for each piece between break points, as in d01ar. */
export class PattersonExpander extends Patterson implements Expander {
  protected override needsOddPart: boolean = true;

  parts(): Part[] {
    const leaves = this.leaves[0];
    return Array.from({ length: leaves.length }, (_, leaf) => {
      const level = this.fieldOf(leaf, LEVEL), start = this.fieldOf(leaf, SAMPLES);
      const values = this.samples.slice(start, start + pattersonRule(level).nodes.length);
      const expand = (): IntegratedLegendreSeries => new IntegratedLegendreSeries(level, values);
      return new PolynomialPart(this.pieceOf(leaf), this.fieldOf(leaf, VALUE), expand);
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
  /** By segment: the ladders that await answers, and what came of those that have them. */
  private readonly ladders = new Map<number, Ladder>();
  private readonly tips = new Map<number, Tip | undefined>();

  parts(): Part[] {
    const leaves = this.leaves[0];
    return Array.from({ length: leaves.length }, (_, leaf) => {
      const segment = leaves.segments[leaf], level = this.fieldOf(leaf, LEVEL);
      const rule = clenshawCurtis(level), start = this.fieldOf(leaf, FILLED);
      const samples = this.samples.slice(start, start + rule.size);
      const expand = (): IntegratedLegendreSeries => {
        // A void was integrated as 0.
        const y = samples.map((value) => Number.isFinite(value) ? value : 0);
        const values = pattersonRule(level + 1).nodes.map((t) => rule.interpolate(y, 0, t));
        return new IntegratedLegendreSeries(level + 1, values, rule.size - 1);
      };
      return this.tips.get(segment) ??
        new PolynomialPart(this.pieceOf(segment), this.fieldOf(leaf, VALUE), expand);
    });
  }

  protected override plantRoots(): void {
    this.ladders.clear();
    this.tips.clear();
    super.plantRoots();
  }

  protected override ask(leaf: number): void {
    const ladder = this.ladderFor(leaf);
    if (ladder === undefined) return super.ask(leaf);
    this.ladders.set(this.leaves[0].segments[leaf], ladder);
    for (const x of ladder.points) this.askAt(x);
  }

  protected override take(leaf: number, item: number): void {
    const leaves = this.leaves[0], segment = leaves.segments[leaf];
    const ladder = this.ladders.get(segment);
    if (ladder === undefined) return super.take(leaf, item);
    const { pole, piece } = ladder;
    const atPole = this.sampleOf(leaf, pole === piece.from ? NODE.LEFT : NODE.RIGHT);
    const tip = ladder.fit(this.batch.estimates.subarray(item), atPole);
    const isBetter = tip !== undefined && tip.error < this.fieldOf(leaf, ERROR);
    this.ladders.delete(segment);
    this.tips.set(segment, isBetter ? tip : undefined);
    if (!isBetter) return;
    const rows = this.tree.geometry, at = segment * WIDTH;
    rows[at + MAGNITUDE] = Math.abs(rows[at + VALUE] = tip.value);
    rows[at + ERROR] = tip.error;
    let above = segment;
    for (let k = 0; k < LEVELS_BETWEEN_TIPS && above !== NO_SEGMENT; k++) {
      above = this.tree.parent(above);
    }
    const isLast = tip.error > (this.tips.get(above)?.error ?? Infinity) ||
      octavesToward(pole, piece) < LEAST_OCTAVES + LEVELS_BETWEEN_TIPS;
    if (isLast && tip.error < GOOD_FIT * Math.abs(tip.value)) rows[at + BARRIER] = STALLED;
    this.putInPlace(leaf, segment, leaves.futileSplits[leaf]);
  }

  /** Each bisection is looked at, since a power law may spare the rest. */
  protected override splitsFor(): number {
    return 1;
  }

  /** Where the whole integral cancels, it is enough to be accurate beside its largest part. */
  protected override failAtBarrier(integrand: number): void {
    const leaves = this.leaves[0], outcome = this.outcomes[0];
    let largest = 0;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      largest = Math.max(largest, Math.abs(this.fieldOf(leaf, VALUE)));
    }
    if (outcome.error <= this.settings.relTol * largest) outcome.status = "converged";
    else super.failAtBarrier(integrand);
  }

  /** The ladder to try before a leaf is bisected, if its samples rise toward a bound as to a pole. */
  private ladderFor(leaf: number): Ladder | undefined {
    const segment = this.leaves[0].segments[leaf], next = this.fieldOf(leaf, NEXT);
    const isDue = this.fieldOf(leaf, DEPTH) % LEVELS_BETWEEN_TIPS === 1 &&
      !this.tips.has(segment) &&
      (next === STEP.SPLIT_LOW || next === STEP.SPLIT_HIGH) &&
      this.fieldOf(leaf, ROUGHNESS) > LIMITS.ROUGH && this.fieldOf(leaf, DECAY) < MOST_DECAY;
    if (!isDue) return undefined;
    const size = (node: number): number => Math.abs(this.sampleOf(leaf, node));
    const isLeft = size(NODE.FIRST_PAIR) > size(NODE.FIRST_PAIR + 1);
    const stretch = this.pieceOf(segment), pole = isLeft ? stretch.from : stretch.to;
    const atPole = size(isLeft ? NODE.LEFT : NODE.RIGHT);
    const mayBePole = !(atPole > 0 && atPole < Infinity) ||
      (this.fieldOf(leaf, ENDS) & (isLeft ? 1 : 2)) !== 0;
    // In a tail, only the end at infinity is sampled at exact distances.
    if (!mayBePole || stretch.scale !== 0 && pole !== 0) return undefined;
    const hasRoom = octavesToward(pole, stretch) >= LEAST_OCTAVES;
    return hasRoom ? new Ladder(stretch, pole) : undefined;
  }

  private sampleOf(leaf: number, node: number): number {
    return this.samples[this.fieldOf(leaf, SAMPLES) + node];
  }
}
