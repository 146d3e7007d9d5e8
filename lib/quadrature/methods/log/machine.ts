/**
 * The logarithm of the integral of `exp(logF)`.
 *
 * It finds the peaks of `logF`, and has another method integrate `exp(logF - shift)` with break
 * points around them. That method's samples are searched too, and if they show a further peak it
 * starts again.
 */
import { Batch, POINTS } from "../../engine/batch.ts";
import { type Machine, type MachineKind, Outcome } from "../../engine/machine.ts";
import type { Settings } from "../../engine/settings.ts";
import type { Segment } from "../../engine/types.ts";
import { LOG_NOISE, Profile } from "./profile.ts";
import {
  breakPoints,
  faultOf,
  firstPoints,
  MOST_NOISE,
  NEGLIGIBLE,
  pointsOnFlanks,
  pointsOnTops,
} from "./search.ts";

/** Samples on a flank for each factor of `e`. They find a second Gaussian a tenth as wide. */
const DENSITY = 24;
/** No tolerance is below this many times the noise, which an error estimate magnifies. */
const NOISE_MARGIN = 4;
/** An integral this far below a peak's least mass has lost that peak. */
const LOST = 4;

/** One attempt by the other method, and what the samples showed when it began. */
interface Attempt {
  readonly machine: Machine;
  readonly shift: number;
  readonly mass: number;
  readonly peakCount: number;
  /** The rounding of `logF` where the mass is. */
  readonly noise: number;
}

export class LogIntegral implements Machine {
  readonly batch: Batch = new Batch();
  readonly outcomes: readonly Outcome[] = [new Outcome()];
  rounds: number = 0;
  private readonly kindFor: (settings: Settings) => MachineKind;
  private settings!: Settings;
  private profile = new Profile();
  private attempt: Attempt | undefined;
  /** Whether the batch holds the points of the attempt's. */
  private isIntegrating = false;
  /** Whether the budget kept the flanks from being searched. */
  private isSearchCut = false;

  constructor(kindFor: (settings: Settings) => MachineKind) {
    this.kindFor = kindFor;
    this.batch.blank = -Infinity;
  }

  start(settings: Settings): void {
    this.settings = settings;
    this.profile = new Profile();
    this.attempt = undefined;
    this.isIntegrating = false;
    this.rounds = 0;
    this.batch.open(POINTS, 1);
    this.outcomes[0].reset();
    this.outcomes[0].value = -Infinity;
  }

  advance(budget: number): boolean {
    const { profile, settings, batch: { items, estimates, length } } = this;
    const first = length === 0 ? firstPoints(settings) : [];
    if (first.length > 0) return this.ask(first, budget);
    for (let i = 0; i < length; i++) profile.add(items[i], estimates[i]);
    if (this.isIntegrating) this.answerAttempt();
    return this.isIntegrating ? this.integrate(budget) : this.search(budget);
  }

  /** The estimate of the last whole round stands. */
  stop(): void {}

  volunteer(): void {}

  /** The estimates are logarithms, and the errors are shares of the error of the whole. */
  segments(): Segment[] {
    if (this.attempt === undefined) return [];
    const { machine, shift } = this.attempt, whole = machine.outcomes[0].value;
    return machine.segments().map((segment) => ({
      ...segment,
      estimates: [shift + Math.log(Math.max(0, segment.estimates[0]))],
      errors: [segment.errors[0] && segment.errors[0] / whole],
    }));
  }

  private search(budget: number): boolean {
    const { profile, attempt } = this;
    profile.update();
    const mass = profile.peaks[0]?.mass ?? -Infinity;
    const peakCount = profile.peaks.filter((peak) => peak.mass >= mass - NEGLIGIBLE).length;
    const isNew = attempt === undefined || peakCount > attempt.peakCount ||
      mass > attempt.mass + NEGLIGIBLE;
    if (isNew) this.report(mass, Infinity);
    const onTops = pointsOnTops(profile);
    if (onTops.length > 0) return this.ask(onTops, budget);
    if (!isNew) return this.conclude(attempt);
    const onFlanks = pointsOnFlanks(profile, DENSITY);
    // What is left of a small budget is better spent on the peaks that are known.
    this.isSearchCut = onFlanks.length > budget;
    if (onFlanks.length > 0 && !this.isSearchCut) return this.ask(onFlanks, budget);
    return this.begin(mass, peakCount, budget);
  }

  /** Begins an attempt, unless the samples settle the matter. */
  private begin(mass: number, peakCount: number, budget: number): boolean {
    const { profile, settings } = this, outcome = this.outcomes[0];
    const fault = faultOf(profile, settings);
    if (fault !== undefined) {
      const [status, ...trouble] = fault;
      Object.assign(outcome, { status, trouble, value: status === "non-finite" ? NaN : mass });
      return false;
    }
    // Half of the width goes into the values and half into the integral, so that neither overflows.
    const logWidth = mass > -Infinity ? Math.log(profile.peaks[0].width) : 0;
    const shift = mass > -Infinity ? Math.round(mass - logWidth / 2) : 0;
    const noise = LOG_NOISE * (Math.abs(shift) + Math.abs(logWidth));
    if (noise > MOST_NOISE) {
      // No interval has much more than the peak's least mass.
      this.report(mass, NOISE_MARGIN * noise + Math.log(profile.x.length));
      outcome.status = "converged";
      this.allowForSearch();
      return false;
    }
    const tolerance = Math.max(settings.relTol, settings.absTol, NOISE_MARGIN * noise);
    const own = {
      relTol: -Math.expm1(noise - tolerance),
      absTol: 0,
      acceptsRoundoff: true,
      points: breakPoints(profile, settings),
    };
    const machine = this.kindFor(settings).take();
    machine.start(Object.assign(Object.create(settings), own));
    this.attempt = { machine, shift, mass, peakCount, noise };
    return this.integrate(budget);
  }

  private integrate(budget: number): boolean {
    const { machine, shift, noise } = this.attempt!, { batch } = this;
    this.isIntegrating = machine.advance(budget);
    const { value, error } = machine.outcomes[0];
    if (value > 0 || machine.outcomes[0].status !== undefined && machine.rounds > 0) {
      const relative = error < value ? -Math.log1p(-error / value) : error && Infinity;
      this.report(shift + Math.log(Math.max(0, value)), relative + noise);
    }
    if (!this.isIntegrating) return this.search(budget);
    const { kernel, length } = machine.batch;
    this.open(length * kernel.size);
    kernel.place(machine.batch, 0, length, batch.items);
    return true;
  }

  private answerAttempt(): void {
    const { machine: { batch: own }, shift } = this.attempt!,
      { items, estimates, length } = this.batch;
    for (let i = 0; i < length; i++) estimates[i] = Math.exp(estimates[i] - shift);
    own.kernel.reduce(own, 0, own.length, 0, items, estimates);
  }

  /** Takes over the verdict of an attempt that no later sample has outdated. */
  private conclude({ machine, mass }: Attempt): false {
    const { profile } = this, outcome = this.outcomes[0];
    const { status, trouble, limit } = machine.outcomes[0];
    Object.assign(outcome, { status, trouble, limit });
    if (status !== "non-finite" && !profile.isRippled && outcome.value < mass - LOST) {
      const place = profile.x[profile.peaks[0].top];
      if (status === "converged") outcome.status = "bad-integrand";
      Object.assign(outcome, { value: mass, error: Infinity, trouble: [place, place] });
    }
    this.allowForSearch();
    return false;
  }

  /** An unfinished search leaves room for any mass. */
  private allowForSearch(): void {
    const outcome = this.outcomes[0];
    if (this.isSearchCut && outcome.status === "converged") outcome.status = "limit-reached";
    if (outcome.status === "converged") return;
    if (this.isSearchCut || outcome.value === -Infinity) outcome.error = Infinity;
  }

  private ask(xs: readonly number[], budget: number): boolean {
    if (xs.length > budget) {
      Object.assign(this.outcomes[0], { status: "limit-reached", error: Infinity });
      return false;
    }
    this.open(xs.length);
    this.batch.items.set(xs);
    return true;
  }

  /** Makes the batch one set of `length` points, which the caller places. */
  private open(length: number): void {
    const { batch } = this, id = batch.length === 0 ? 1 : batch.ids[0] + 1;
    batch.reserve(batch.length = length);
    batch.needed.fill(1, 0, length);
    batch.ids.fill(id, 0, length);
  }

  private report(value: number, error: number): void {
    Object.assign(this.outcomes[0], { value, error });
    this.rounds++;
  }
}
