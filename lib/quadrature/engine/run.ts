/**
 * What all drivers share: the budget, the signal, progress and the result. A driver is
 *
 *     const run = new Run(settings);
 *     while (run.next()) answer(run.batch);
 *     return run.finish();
 */
import type { Batch } from "./batch.ts";
import { explain, IntegrationError } from "./failure.ts";
import { type Machine, type MachineClass, Outcome } from "./machine.ts";
import { machineFor } from "../forms/methods.ts";
import type { Settings } from "./settings.ts";
import type { Progress, Result, Segment, Status, VectorProgress, VectorResult } from "./types.ts";

/** Idle machines. More than a few are in use at once only when calls nest or overlap. */
const idle: Machine[] = [];
const MOST_IDLE = 8;
/** A machine that took more values than this has grown large, and is left to the collector. */
const MOST_VALUES_TO_KEEP = 50_000;

function idleMachine(kind: MachineClass): Machine {
  for (let i = idle.length - 1; i >= 0; i--) {
    const machine = idle[i];
    if (machine.constructor !== kind) continue;
    idle[i] = idle[idle.length - 1];
    idle.pop();
    return machine;
  }
  return new kind();
}

function isFailure(status: Status): boolean {
  return status !== "converged" && status !== "aborted";
}

function zero(): Outcome {
  return Object.assign(new Outcome(), { error: 0, status: "converged" });
}

export class Run {
  readonly settings: Settings;
  readonly machine: Machine;
  readonly batch: Batch;
  /** How many points have been answered. */
  evaluations: number = 0;
  private readonly isVector: boolean;
  private asking = false;
  private reportedRounds = 0;

  /** `isVector` says which form of progress the caller expects. */
  constructor(settings: Settings, isVector = false, kind: MachineClass = machineFor(settings)) {
    this.settings = settings;
    this.isVector = isVector;
    this.machine = idleMachine(kind);
    this.batch = this.machine.batch;
    if (!this.isEmpty) this.machine.start(settings);
  }

  get outcomes(): readonly Outcome[] {
    return this.isEmpty ? Array.from({ length: this.settings.count }, zero) : this.machine.outcomes;
  }

  /** Takes the answers to the last batch, and says whether there is another. */
  next(): boolean {
    const { settings, machine } = this;
    if (settings.signal?.aborted) {
      this.stop(this.batch.length);
      return false;
    }
    if (this.isEmpty) return false;
    if (this.asking) this.evaluations += this.batch.length * this.batch.kernel.size;
    this.asking = machine.advance(settings.maxEvaluations - this.evaluations);
    if (settings.onProgress === undefined || machine.rounds === this.reportedRounds) {
      return this.asking;
    }
    this.reportedRounds = machine.rounds;
    settings.onProgress((this.isVector ? this.vectorProgress() : this.progress()) as never);
    if (this.asking && settings.signal?.aborted) this.stop(0);
    return this.asking;
  }

  /**
   * Ends the run as `"aborted"` when only the first `answered` items of the batch have answers.
   * Throws the reason of an aborted signal, unless failures are returned.
   */
  stop(answered: number): void {
    const { batch, settings } = this;
    if (settings.throwOnFailure && settings.signal?.aborted) throw settings.signal.reason;
    if (this.asking) {
      this.asking = false;
      this.evaluations += answered * batch.kernel.size;
      // A set of points that is answered in part is of no use.
      const cutSet = answered < batch.length ? batch.ids[answered] : NaN;
      while (answered > 0 && batch.ids[answered - 1] === cutSet) answered--;
      batch.length = answered;
      this.machine.stop();
    }
    for (const outcome of this.outcomes) outcome.status ??= "aborted";
  }

  /** The result for one integrand, or its error. The run is spent afterwards. */
  finish(): Result {
    const outcome = this.outcomes[0], status = outcome.status!;
    const { value, error, evaluations } = this.progress();
    const result: Result = { value, error, evaluations, status };
    return this.conclude(result, status === "converged" ? -1 : 0);
  }

  /** The result for a vector, or its error. The run is spent afterwards. */
  finishVector(): VectorResult {
    const result = this.vectorResult();
    return this.conclude(result, result.statuses.findIndex(isFailure));
  }

  /** The result for a vector if it were stopped now. */
  vectorResult(): VectorResult {
    const statuses = this.outcomes.map((outcome) => outcome.status ?? "aborted");
    return {
      ...this.vectorProgress(),
      statuses,
      extrapolated: this.outcomes.map((outcome) => outcome.extrapolated),
      status: statuses.find(isFailure) ?? (statuses.includes("aborted") ? "aborted" : "converged"),
    };
  }

  vectorProgress(): VectorProgress {
    const { outcomes, evaluations } = this;
    return {
      values: outcomes.map((outcome) => this.signed(outcome.value)),
      errors: outcomes.map((outcome) => outcome.error),
      evaluations,
    };
  }

  private progress(): Progress {
    const { value, error } = this.outcomes[0];
    return { value: this.signed(value), error, evaluations: this.evaluations };
  }

  private get isEmpty(): boolean {
    return this.settings.lower === this.settings.upper;
  }

  /** Adding 0 turns -0 into 0. */
  private signed(value: number): number {
    return this.settings.sign * value + 0;
  }

  /** `failed` is the index of an integral that did not converge, or -1. */
  private conclude<R extends Result | VectorResult>(result: R, failed: number): R {
    const { settings, evaluations } = this;
    if (settings.segments) result.segments = this.segments();
    if (failed >= 0 && settings.throwOnFailure) {
      const subject = this.isVector ? `integral ${failed}` : "the integral";
      const message = explain(subject, this.outcomes[failed], settings.sign, evaluations);
      throw new IntegrationError(message, result);
    }
    if ((evaluations + 1) * settings.count <= MOST_VALUES_TO_KEEP) {
      if (idle.length === MOST_IDLE) idle.shift();
      idle.push(this.machine);
    }
    return result;
  }

  private segments(): Segment[] {
    const segments = this.isEmpty ? [] : this.machine.segments();
    if (this.settings.sign > 0) return segments;
    return segments.map((segment) => ({
      ...segment,
      a: segment.b,
      b: segment.a,
      estimates: segment.estimates.map((value) => this.signed(value)),
    }));
  }
}
