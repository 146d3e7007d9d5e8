/**
 * The default method's way in. Most integrals end with their first panel, at one degree or another.
 * So that is asked for and judged here, and the subdivision is set up only for those that go on.
 */
import { autoKernel } from "../../analysis/kernel.ts";
import { samplesAt, TOP_LEVEL } from "../../analysis/rule.ts";
import * as segmentFields from "../../analysis/segment.ts";
import { type Batch, POINTS } from "../../engine/batch.ts";
import * as estimateFields from "../../engine/leaves.ts";
import type { Machine, Outcome } from "../../engine/machine.ts";
import type { Settings } from "../../engine/settings.ts";
import type { Subdivision } from "../../engine/subdivision.ts";
import type { Segment } from "../../engine/types.ts";
import { canAfford, levelOfRange } from "./hints.ts";
import { isWorthRaising, PanelSamples } from "./samples.ts";

const { ERROR, MAGNITUDE, VALUE } = estimateFields;
// deno-fmt-ignore
const {
  ADVICE, ESTIMATE_WIDTH, LEVEL, LOWER, ORIGIN, PLAIN, RAISE, RULE, SAMPLES, SEGMENT_WIDTH, SPACING,
  SUSPECT, UPPER, VOID,
} = segmentFields;

export class FirstPanel implements Machine {
  readonly batch: Batch;
  readonly outcomes: readonly Outcome[];
  readonly rest: Subdivision;
  private readonly samples = new PanelSamples();
  private readonly segment = new Float64Array(SEGMENT_WIDTH);
  /** That of its first rule. */
  private level = 0;
  private settings!: Settings;
  private stage: "start" | "asked" | "raising" | "rest" = "rest";

  /** For one integrand. */
  constructor(rest: Subdivision) {
    this.rest = rest;
    this.batch = rest.batch;
    this.outcomes = rest.outcomes;
    this.segment[ORIGIN] = NaN;
  }

  get rounds(): number {
    return this.rest.rounds;
  }

  start(settings: Settings): void {
    const { lower, upper, points, hints, minEvaluations, segments } = this.settings = settings;
    const isOnePanel = upper - lower < Infinity && points.length === 0 &&
      minEvaluations === 0 && !segments && settings.maxEvaluations >= SAMPLES;
    const level = this.level = isOnePanel && hints.length > 0 ? levelOfRange(settings) : 0;
    const isEnough = level === 0 || level <= TOP_LEVEL && canAfford(settings, 1, level);
    this.stage = isOnePanel && isEnough ? "start" : "rest";
    if (this.stage === "rest") return this.rest.start(settings);
    this.rest.rounds = 0;
    this.outcomes[0].reset();
  }

  advance(budget: number): boolean {
    const { stage } = this;
    if (stage === "rest") return this.rest.advance(budget);
    if (stage === "start") return this.ask();
    const outcome = this.outcomes[0];
    if (outcome.abandoned) return false;
    const estimate = stage === "asked" ? this.batch.estimates : this.extend();
    const magnitude = estimate[MAGNITUDE], error = outcome.error = estimate[ERROR];
    const tolerance = this.settings.tolerance(outcome.value = estimate[VALUE], magnitude);
    const isPlain = magnitude > 0 && estimate[SUSPECT] === 0 && estimate[ADVICE] !== VOID;
    this.rest.rounds++;
    if (isPlain && error <= tolerance) {
      outcome.status = "converged";
      return false;
    }
    const isAffordable = samplesAt(estimate[RULE]) - 1 <= budget;
    if (isAffordable && isWorthRaising(estimate, 0, tolerance)) return this.raise(estimate);
    return this.handOver(estimate, budget);
  }

  stop(): void {
    if (this.stage === "rest") this.rest.stop();
    else if (this.stage === "asked" && this.batch.length > 0 && !this.outcomes[0].abandoned) {
      this.graft(this.batch.estimates);
      this.rest.stop();
    }
  }

  /** The only integrand is needed at every point. */
  volunteer(): void {}

  segments(): Segment[] {
    return this.rest.segments();
  }

  private ask(): true {
    const { batch, settings } = this;
    batch.open(autoKernel(settings.digits, this.level), 1);
    batch.add(1);
    const { items } = batch;
    items[LOWER] = settings.lower;
    items[UPPER] = settings.upper;
    items[ORIGIN] = NaN;
    items[SPACING] = 0;
    items[LEVEL] = this.level;
    batch.needed[0] = 1;
    this.stage = "asked";
    return true;
  }

  private raise(estimate: Float64Array): true {
    const { batch, samples, segment, settings } = this, level = estimate[RULE] | 0;
    if (level === this.level) {
      segment[LOWER] = settings.lower;
      segment[UPPER] = settings.upper;
      samples.start(settings.digits);
      samples.keep(estimate, 0, estimate, ESTIMATE_WIDTH);
      for (let k = 0; k < ESTIMATE_WIDTH; k++) samples.estimate[k] = estimate[k];
    }
    batch.open(POINTS, 1);
    samples.placed = 0;
    samples.place(
      segment,
      0,
      level,
      batch,
      batch.addPoints(level - this.level + 2, samplesAt(level) - 1, 0),
    );
    this.stage = "raising";
    return true;
  }

  private extend(): Float64Array {
    const { samples } = this;
    samples.extend(this.segment, 0, 0, samples.estimate, 0, this.batch, 0);
    return samples.estimate;
  }

  private handOver(estimate: Float64Array, budget: number): boolean {
    if (estimate[ADVICE] === RAISE) estimate[ADVICE] = PLAIN;
    this.graft(estimate);
    return this.rest.advance(budget);
  }

  /** Has the subdivision ask for the same panel, and puts the estimate where it expects the answer. */
  private graft(estimate: Float64Array): void {
    const { rest, batch } = this, raises = estimate[RULE] - this.level;
    this.stage = "rest";
    rest.start(this.settings);
    rest.advance(samplesAt(this.level));
    rest.rounds = raises | 0;
    for (let k = 0; k < raises; k++) rest.partition.tree.newSet();
    for (let k = 0; raises > 0 && k < ESTIMATE_WIDTH; k++) batch.estimates[k] = estimate[k];
  }
}
