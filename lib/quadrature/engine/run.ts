/**
 * What all drivers share: the budget, the clock, the signal, progress and the result. A driver is
 *
 *     const run = new Run(form, settings);
 *     while (run.next()) form.answer(f, settings, run.batch, 0, run.batch.length);
 *     return run.finish();
 */
import type { Batch } from "./batch.ts";
import { explain, type Failure, IntegrationError } from "./failure.ts";
import type { Conclusion, Form } from "./form.ts";
import { type Machine, type MachineKind, Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import type { Segment, Status } from "./types.ts";

/** A machine that took more values than this has grown large, and is left to the collector. */
const MOST_VALUES_TO_KEEP = 50_000;

export function isFailure(status: Status | undefined): boolean {
  return status !== undefined && status !== "converged" && status !== "aborted";
}

function zero(): Outcome {
  return Object.assign(new Outcome(), { error: 0, status: "converged" });
}

export class Run<R extends Conclusion = Conclusion> {
  readonly form: Form<R>;
  readonly settings: Settings;
  readonly machine: Machine;
  readonly batch: Batch;
  /** How many points have been answered. */
  evaluations: number = 0;
  /** When `timeLimit` runs out, by `performance.now()`. */
  deadline: number | undefined;
  private readonly kind: MachineKind;
  /** The outcomes of an empty range, for which the machine is not started. */
  private readonly zeros: Outcome[] | undefined;
  private isAsking = false;
  private hasSeenMass = false;
  private reportedRounds = 0;

  constructor(form: Form<R>, settings: Settings, kind: MachineKind = form.machine(settings)) {
    const { timeLimit, lower, upper, count } = settings;
    this.form = form;
    this.settings = settings;
    this.kind = kind;
    this.machine = kind.take();
    this.batch = this.machine.batch;
    this.batch.innerFailure = undefined;
    this.deadline = timeLimit === undefined ? undefined : performance.now() + timeLimit;
    this.zeros = lower === upper ? Array.from({ length: count }, zero) : undefined;
    if (lower !== upper) this.machine.start(settings);
  }

  get outcomes(): readonly Outcome[] {
    return this.zeros ?? this.machine.outcomes;
  }

  /** Whether the signal has fired or the time has run out, so that the driver should `stop`. */
  isInterrupted(): boolean {
    const { deadline } = this;
    return this.settings.signal?.aborted || deadline !== undefined && performance.now() >= deadline;
  }

  /** Begins anew, now that the settings have hints, in place of taking the answers to the first batch. */
  restart(): void {
    this.isAsking = false;
    if (this.zeros === undefined) this.machine.start(this.settings);
  }

  /** Takes the answers to the last batch, and says whether there is another. */
  next(): boolean {
    const { settings, machine, batch } = this;
    if (settings.signal?.aborted) {
      this.stop(batch.length);
      return false;
    }
    if (this.zeros !== undefined) return false;
    if (this.isAsking) {
      this.evaluations += batch.length * batch.kernel.size;
      this.hasSeenMass ||= batch.showsMass();
    }
    this.isAsking = machine.advance(settings.maxEvaluations - this.evaluations);
    if (settings.onProgress !== undefined) this.report(settings.onProgress);
    if (this.isAsking && this.isInterrupted()) this.stop(0);
    return this.isAsking;
  }

  /**
   * Ends the run early, when only the first `answered` items of the batch have answers. Throws the
   * reason of an aborted signal, unless failures are returned.
   */
  stop(answered: number): void {
    const { batch, settings: { signal, throwOnFailure } } = this;
    if (throwOnFailure && signal?.aborted) throw signal.reason;
    if (this.isAsking) {
      this.isAsking = false;
      this.evaluations += answered * batch.kernel.size;
      // A set of points that is answered in part is of no use.
      const cutSet = answered < batch.length ? batch.ids[answered] : NaN;
      batch.length = answered;
      this.hasSeenMass ||= batch.showsMass();
      while (batch.length > 0 && batch.ids[batch.length - 1] === cutSet) batch.length--;
      this.machine.stop();
    }
    const isLate = !signal?.aborted && this.isInterrupted();
    for (const outcome of this.outcomes) {
      if (outcome.status !== undefined) continue;
      outcome.status = isLate ? "limit-reached" : "aborted";
      outcome.limit = "timeLimit";
    }
  }

  /** The result if the run were stopped now. */
  result(): R {
    const result = this.form.result(this.outcomes, this.settings, this.evaluations);
    if (!this.hasSeenMass && this.evaluations > 0) result.allZero = true;
    return result;
  }

  /** The facts about the first integral that failed, if any did. */
  failure(isInner = false): Failure | undefined {
    const { outcomes, settings, evaluations } = this, { method, optionNames } = settings;
    const index = outcomes.findIndex(({ status }) => isFailure(status));
    if (index < 0) return undefined;
    return {
      ...this.form.describe(outcomes, settings, index),
      cause: outcomes[index].status as Failure["cause"],
      limit: outcomes[index].limit,
      evaluations,
      options: optionNames.filter((name) => name !== "weight" || method === "auto"),
      isInner,
    };
  }

  /** The result, or its error. The run is spent afterwards, and its settings hold no user's data. */
  finish(isInner = false): R {
    const { settings } = this, result = this.result();
    const { innerFailure } = this.batch;
    if (innerFailure !== undefined && isFailure(result.status)) throw innerFailure;
    if (settings.segments) result.segments = this.segments();
    const failure = result.status !== "converged" && settings.throwOnFailure &&
      this.failure(isInner);
    // The idle machine keeps the settings.
    settings.params = settings.onProgress = settings.signal = undefined;
    if ((this.evaluations + 1) * settings.count <= MOST_VALUES_TO_KEEP) {
      this.kind.giveBack(this.machine);
    }
    if (failure) throw new IntegrationError(explain(failure), result);
    return result;
  }

  private report(onProgress: (progress: never) => void): void {
    if (this.machine.rounds === this.reportedRounds) return;
    this.reportedRounds = this.machine.rounds;
    onProgress(this.form.progress(this.outcomes, this.settings, this.evaluations) as never);
  }

  /** The tree so far, between the caller's limits. The settings must ask for it. */
  segments(): Segment[] {
    const { settings } = this, segments = this.zeros ? [] : this.machine.segments();
    if (settings.sign > 0) return segments;
    return segments.map((segment) => ({
      ...segment,
      a: segment.b,
      b: segment.a,
      estimates: segment.estimates.map((value) => settings.signed(value)),
    }));
  }
}
