/** Runs the tails of several integrands side by side, so that they share their points. */
import type { Batch } from "../../engine/batch.ts";
import type { PointQuery } from "../../engine/point_query.ts";
import type { Subdivision } from "../../engine/subdivision.ts";
import type { TailJob } from "../../engine/tail_job.ts";
import { March } from "./march.ts";
import { findErratic, findOnset } from "./onset.ts";
import { type PointRequest, type Sampling, Tail } from "./tail.ts";

function areSame(x: ArrayLike<number>, y: ArrayLike<number>): boolean {
  if (x === y || x.length !== y.length) return x === y;
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return true;
}

/** A job in progress. */
class TailTask {
  readonly job: TailJob;
  readonly tail: Tail;
  /** What it needs next, until it has ended. */
  request: PointRequest | undefined;
  private readonly work: Sampling<void>;
  private march: March | undefined;

  constructor(job: TailJob, newMachine: () => Subdivision) {
    this.job = job;
    this.tail = new Tail(job.from, job.end, job.weight);
    this.work = this.run(newMachine);
    this.request = this.work.next().value ?? undefined;
  }

  resume(values: number[]): void {
    const before = this.march?.error ?? Infinity;
    this.request = this.work.next(values).value ?? undefined;
    const { march } = this;
    if (march && (march.error !== before || this.request === undefined)) this.job.report(march);
  }

  giveUp(): void {
    this.request = undefined;
    if (this.march === undefined) this.job.giveUp();
    else this.job.report(this.march);
  }

  private *run(newMachine: () => Subdivision): Sampling<void> {
    const { tail, job } = this, erratic = yield* findErratic(tail, job.within);
    if (erratic === undefined) return;
    const onset = yield* findOnset(tail, erratic, job.within !== undefined);
    if (onset === undefined) {
      if (erratic.alternates) job.doubt();
      return;
    }
    this.march = new March(tail, onset, job.goal, newMachine());
    yield* this.march.run();
  }
}

export class Tails implements PointQuery {
  /** It keeps to the budget by itself, so that a tail ends with its best estimate. */
  readonly cost: number = 0;
  private waiting: readonly TailJob[];
  private tasks: TailTask[] = [];
  /** The tasks whose common request is in the batch, from the item `first`. */
  private asking: TailTask[] = [];
  private first = 0;
  private readonly newMachine: () => Subdivision;

  /** `newMachine` makes a machine of the default method, for the parts that are not smooth. */
  constructor(jobs: readonly TailJob[], newMachine: () => Subdivision) {
    this.waiting = jobs;
    this.newMachine = newMachine;
  }

  ask(batch: Batch, id: number, budget: number): void {
    this.asking = [];
    if (!this.hasWork()) return;
    // Those that lag go first, which keeps all in step.
    const requests = this.tasks.map(({ request }) => request!);
    const { x } = requests.reduce((least, other) => other.rank < least.rank ? other : least);
    const asking = this.tasks.filter((_, i) => areSame(requests[i].x, x));
    this.first = batch.length;
    if (batch.length + x.length > budget) return asking.forEach((task) => task.giveUp());
    batch.addPoints(id, x.length, asking[0].job.integrand);
    batch.items.set(x, this.first);
    for (const { job: { integrand } } of asking.slice(1)) {
      for (let i = this.first; i < batch.length; i++) batch.needed[i * batch.count + integrand] = 1;
    }
    this.asking = asking;
  }

  hear({ estimates, count }: Batch, budget: number): boolean {
    for (const task of this.asking) {
      if (!task.job.isWanted()) continue;
      const at = this.first * count + task.job.integrand;
      const values: number[] = [], { length } = task.request!.x;
      for (let i = 0; i < length; i++) values.push(estimates[at + i * count]);
      task.tail.budget = budget;
      task.resume(values);
    }
    return this.hasWork();
  }

  /** Drops the tasks that have ended, and starts those of the next end when none is left. */
  private hasWork(): boolean {
    this.tasks = this.tasks.filter(({ request, job }) => request !== undefined && job.isWanted());
    if (this.tasks.length > 0 || this.waiting.length === 0) return this.tasks.length > 0;
    const { waiting } = this, { end } = waiting[0];
    this.tasks = waiting.filter((job) => job.end === end).map((job) =>
      new TailTask(job, this.newMachine)
    );
    this.waiting = waiting.filter((job) => job.end !== end);
    return this.hasWork();
  }
}
