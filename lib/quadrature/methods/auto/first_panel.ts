/**
 * The default method's way in. Most integrals end with their first panel, so it is asked for and
 * judged here, and the subdivision is set up only for those that go on.
 */
import { autoKernel } from "../../analysis/kernel.ts";
import { TOP_LEVEL } from "../../analysis/rule.ts";
import * as segmentFields from "../../analysis/segment.ts";
import type { Batch } from "../../engine/batch.ts";
import * as estimateFields from "../../engine/leaves.ts";
import type { Machine, Outcome } from "../../engine/machine.ts";
import type { Settings } from "../../engine/settings.ts";
import type { Subdivision } from "../../engine/subdivision.ts";
import type { Segment } from "../../engine/types.ts";
import { canAfford, levelOfRange } from "./hints.ts";

const { ERROR, MAGNITUDE, VALUE } = estimateFields;
const { ADVICE, LEVEL, LOWER, ORIGIN, SAMPLES, SPACING, SUSPECT, UPPER, VOID } = segmentFields;

export class FirstPanel implements Machine {
  readonly batch: Batch;
  readonly outcomes: readonly Outcome[];
  private readonly rest: Subdivision;
  private level = 0;
  private settings!: Settings;
  private stage: "start" | "asked" | "rest" = "rest";

  /** For one integrand. */
  constructor(rest: Subdivision) {
    this.rest = rest;
    this.batch = rest.batch;
    this.outcomes = rest.outcomes;
  }

  get rounds(): number {
    return this.rest.rounds;
  }

  start(settings: Settings): void {
    this.settings = settings;
    const isOnePanel = settings.upper - settings.lower < Infinity && settings.points.length === 0 &&
      settings.minEvaluations === 0 && !settings.segments && settings.maxEvaluations >= SAMPLES;
    const level = this.level = isOnePanel && settings.hints.length > 0 ? levelOfRange(settings) : 0;
    const isEnough = level === 0 || level <= TOP_LEVEL && canAfford(settings, 1, level);
    this.stage = isOnePanel && isEnough ? "start" : "rest";
    if (this.stage === "rest") return this.rest.start(settings);
    this.rest.rounds = 0;
    this.outcomes[0].reset();
  }

  advance(budget: number): boolean {
    if (this.stage === "start") return this.ask();
    if (this.stage === "asked") {
      if (this.converges()) return false;
      this.handOver();
    }
    return this.rest.advance(budget);
  }

  stop(): void {
    if (this.stage === "asked" && this.batch.length > 0) this.handOver();
    if (this.stage === "rest") this.rest.stop();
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

  /** Ends the integral if it is within the tolerance, with nothing to confirm. */
  private converges(): boolean {
    const { estimates } = this.batch, value = estimates[VALUE], error = estimates[ERROR];
    const magnitude = estimates[MAGNITUDE], outcome = this.outcomes[0];
    const isPlain = magnitude > 0 && estimates[SUSPECT] === 0 && estimates[ADVICE] !== VOID;
    if (!(isPlain && error <= this.settings.tolerance(value, magnitude))) return false;
    if (outcome.abandoned) return true;
    outcome.value = value;
    outcome.error = error;
    outcome.status = "converged";
    this.rest.rounds = 1;
    return true;
  }

  /** The subdivision asks for the same panel, and finds the answer in the batch. */
  private handOver(): void {
    const outcome = this.outcomes[0], { abandoned, status } = outcome;
    this.stage = "rest";
    this.rest.start(this.settings);
    this.rest.advance(this.batch.kernel.size);
    outcome.abandoned = abandoned;
    outcome.status = status;
  }
}
