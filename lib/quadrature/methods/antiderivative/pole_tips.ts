/**
 * Adds power laws to a method that bisects Chebyshev panels. Next to a pole no polynomial fits, and
 * doubles run out long before the mass does, so that part is sampled as a tip.
 */
import { octave, powerOfTwo } from "../../../numeric/octaves.ts";
import { NODE } from "../../../rules/clenshaw_curtis.ts";
import type { ChebyshevPanel } from "../../analysis/chebyshev_panel.ts";
import {
  ADVICE,
  DEPTH,
  ESTIMATE_WIDTH,
  LOWER,
  ORIGIN,
  PLAIN,
  SAMPLES,
  SEGMENT_WIDTH,
  SPACING,
  UPPER,
} from "../../analysis/segment.ts";
import { lastDistance, LEAST_RUNGS, MOST_SPACING, RUNGS } from "../../analysis/ladder.ts";
import { Tip } from "../../analysis/tip.ts";
import { ERROR, STALLED } from "../../engine/leaves.ts";
import { inTail, xOf } from "../../engine/range.ts";
import type { Refinement, Refiner } from "../../engine/refinement.ts";
import type { Settings } from "../../engine/settings.ts";
import { Part } from "./parts.ts";

/** Toward a pole, a power law is tried after every so many bisections. */
const LEVELS_BETWEEN_TIPS = 3;
/** With more decay than this the integrand is all but bounded, and bisection is quick. */
const MOST_DECAY = 0.95;
/** A ladder reaches to where the mass has fallen by this many octaves. */
const OCTAVES_OF_MASS = 64;
/** A tip that a narrower one would not improve on is final, if its relative error is below this. */
const GOOD_FIT = 1e-3;

export class PoleTips implements Refiner<ChebyshevPanel> {
  /** The panels that have had a ladder, and the part that a power law made of each, if any. */
  readonly parts: Map<ChebyshevPanel | undefined, Part | undefined> = new Map();
  private readonly machine: Refinement<ChebyshevPanel>;
  private readonly bisection: Refiner<ChebyshevPanel>;
  private readonly tip = new Tip(0);
  private readonly item = new Float64Array(SEGMENT_WIDTH);
  private readonly t = new Float64Array(SAMPLES);
  private readonly estimate = new Float64Array(ESTIMATE_WIDTH);

  constructor(machine: Refinement<ChebyshevPanel>, bisection: Refiner<ChebyshevPanel>) {
    this.machine = machine;
    this.bisection = bisection;
  }

  newSegment(): ChebyshevPanel {
    return this.bisection.newSegment();
  }

  start(settings: Settings): void {
    this.parts.clear();
    this.bisection.start(settings);
  }

  ask(panel: ChebyshevPanel): void {
    if (!this.placeLadder(panel)) return this.bisection.ask(panel);
    for (const t of this.t) this.machine.askAt(xOf(t, panel.origin, panel.scale));
  }

  take(leaf: number, panel: ChebyshevPanel, item: number): void {
    if (!this.placeLadder(panel)) return this.bisection.take(leaf, panel, item);
    const { machine, tip, t, estimate } = this,
      { from, to, scale } = panel,
      pole = this.item[ORIGIN];
    const y = machine.batch.estimates.slice(item, item + SAMPLES);
    tip.estimate(t, scale === 0 ? y : y.map((f, i) => inTail(f, t[i], scale)), 0, estimate, 0);
    const error = estimate[ERROR];
    const massWithin = error < panel.error ? tip.massByDistance() : undefined;
    if (massWithin === undefined) return void this.parts.set(panel, undefined);
    const value = panel.value = massWithin(to - from);
    panel.error = error;
    const upTo = (t: number): number =>
      pole === from ? massWithin(t - pole) : value - massWithin(pole - t);
    this.parts.set(panel, new Part(panel, value, 0, upTo));
    panel.magnitude = Math.abs(value);
    let above: ChebyshevPanel | undefined = panel;
    for (let k = 0; k < LEVELS_BETWEEN_TIPS; k++) above = above?.parent;
    const isLast = this.parts.get(above) !== undefined && error > above!.error ||
      octavesToward(pole, panel) < 2 * LEAST_RUNGS + LEVELS_BETWEEN_TIPS;
    const isGood = error < GOOD_FIT * panel.magnitude && estimate[ADVICE] === PLAIN;
    if (isLast && isGood) panel.barrier = STALLED;
    machine.put(leaf, panel, machine.leaves.futileSplits[leaf]);
  }

  /** Where the whole integral cancels, it is enough to be accurate beside its largest part. */
  review(tolerance: number): void {
    const { machine } = this, outcome = machine.outcomes[0];
    this.bisection.review(tolerance);
    if (outcome.status === undefined || outcome.status === "converged") return;
    const largest = machine.allLeaves().reduce(
      (most, { value }) => Math.max(most, Math.abs(value)),
      0,
    );
    if (outcome.error <= machine.partition.settings.relTol * largest) outcome.status = "converged";
  }

  reassess(): void {
    this.bisection.reassess();
  }

  /** Places a ladder, if a panel is about to be bisected and rises toward a bound as to a pole. */
  private placeLadder(panel: ChebyshevPanel): boolean {
    const isDue = panel.depth % LEVELS_BETWEEN_TIPS === 1 && panel.next.startsWith("split") &&
      panel.isRough && panel.decay < MOST_DECAY && !this.parts.has(panel);
    if (!isDue) return false;
    const size = (node: number): number => Math.abs(panel.samples[node]);
    const isLeft = size(NODE.FIRST_PAIR) > size(NODE.FIRST_PAIR + 1);
    const pole = isLeft ? panel.from : panel.to, atPole = size(isLeft ? NODE.LEFT : NODE.RIGHT);
    const mayBePole = (isLeft ? panel.startsRoot : panel.endsRoot) ||
      !(atPole > 0 && atPole < Infinity);
    // In a tail, only the end at infinity is sampled at exact distances.
    const octaves = octavesToward(pole, panel);
    if (!mayBePole || panel.scale !== 0 && pole !== 0 || octaves < 2 * LEAST_RUNGS) return false;
    // Where there is room, it starts at a power of 2 that takes in the panel: those rungs are exact.
    const { item, tip } = this, width = panel.to - panel.from;
    const reach = panel.depth === 1 ? width : powerOfTwo(octave(width * (1 - Number.EPSILON)) + 1);
    const wanted = Math.min(octaves + 2, OCTAVES_OF_MASS / Math.max(0, panel.decay));
    const most = Math.abs(panel.scale) > 1 ? Math.floor(octaves / RUNGS) : MOST_SPACING;
    item[LOWER] = isLeft ? pole : pole - reach;
    item[UPPER] = isLeft ? pole + reach : pole;
    item[ORIGIN] = pole;
    item[SPACING] = Math.min(Math.ceil(wanted / RUNGS), most, MOST_SPACING);
    item[DEPTH] = panel.depth;
    tip.ladder.select(item, 0);
    tip.ladder.place(this.t, 0);
    return item[SPACING] > 0;
  }
}

/** The octaves of distance that a ladder has on a panel, before doubles or a tail's `x` run out. */
function octavesToward(pole: number, { from, to, scale }: ChebyshevPanel): number {
  return octave(to - from) - octave(lastDistance(pole, false) * Math.max(1, Math.abs(scale)));
}
