/** The jobs of a pool, and how they are done: the same on a thread, behind HTTP, and in place. */
import { checkInteger, wrongType } from "../../lib/numeric/arguments.ts";
import { Batch, type Kernel, type KernelSpec } from "../../lib/quadrature/engine/batch.ts";
import { drive } from "../../lib/quadrature/drivers/in_place.ts";
import { explain } from "../../lib/quadrature/engine/failure.ts";
import { kernelFrom } from "../../lib/quadrature/forms/methods.ts";
import { SCALAR } from "../../lib/quadrature/forms/line.ts";
import { formNamed } from "../../lib/quadrature/forms/table.ts";
import { Run } from "../../lib/quadrature/engine/run.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import type { Segment, Status } from "../../lib/quadrature/engine/types.ts";
import { BlockSummer, type Grid, type ProductIntegrand } from "../../lib/rules/grid.ts";
import { planProduct } from "../../lib/rules/product.ts";
import { type ParamsPack, unpack } from "./params_pack.ts";
import { type AdaptiveProblem, type Problem, settingsOf, startRun } from "./problem.ts";
import { Transcript } from "./transcript.ts";

/** A job is a row of units: points, segments, blocks of a grid, or whole integrals. */
export type Job =
  | { kind: "points"; items: Float64Array; needed: Uint8Array }
  | { kind: "segments"; items: Float64Array; needed: Uint8Array; spec: KernelSpec }
  | { kind: "blocks"; first: number; end: number }
  | { kind: "sweep"; params: ParamsPack }
  | LeadJob;

/** One unit: run the problem from its start, and record the batches after the first `skip`. */
export interface LeadJob {
  kind: "lead";
  skip: number;
  /** Stop before a batch of more points than this, which is worth sharing. */
  largest: number;
  /** Or before one that would take longer than this, since `largest` rests on earlier timings. */
  longestMs: number;
  /** Stop before the evaluations pass this. */
  budget: number;
}

/** What a sweep tells beside its numbers. */
export interface SweepNotes {
  /** The statuses that occurred. The numbers refer to them by index. */
  statuses: Status[];
  /** The first integral that did not converge, and why. */
  failure?: [unit: number, message: string];
  segments?: Segment[][];
}

export const SWEEP_WIDTH = 5;

export interface Reply<Error = unknown> {
  /** How many units were done. The rest is for another job, unless `thrown` says why not. */
  done: number;
  evaluations: number;
  ms: number;
  /** The answers to the units done, one after the other. */
  values: Float64Array;
  notes?: SweepNotes;
  /** The library's exports that a function sent as text has called. */
  called?: string[];
  thrown?: { error: Error; lostClass?: boolean };
}

/** When to leave the rest of a job undone. */
export interface Limits {
  ms: number;
  evaluations: number;
  signal?: { readonly aborted: boolean };
}

/** A job that has been checked, and that calls the integrand only in `step`. */
export interface Task {
  length: number;
  /** The limit on evaluations below which the task cannot be done. */
  needs: number;
  /** The fewest units worth a step. */
  stride: number;
  /** Does units from `reply.done` on, up to `end` at most, and counts them in `reply`. */
  step(reply: Reply, end: number): void;
  values(done: number): Float64Array;
}

/** A vectorised integrand gets no fewer points at a time, unless the job has no more. */
const POINTS_PER_STEP = 1024;
/** How often in a job the clock and the signal are looked at, at most. */
const MOST_STEPS = 32;
/** A run lays out its first segments before it asks for anything, each about this dear. */
const POINTS_PER_SEGMENT = 21;
const WHOLE = Number.MAX_SAFE_INTEGER;

export function perform(task: Task, limits: Limits): Reply {
  const reply = { done: 0, evaluations: 0, ms: 0 } as Reply, started = performance.now();
  const stride = Math.max(task.stride, Math.ceil(task.length / MOST_STEPS));
  try {
    let end: number;
    do {
      task.step(reply, end = Math.min(task.length, reply.done + stride));
      reply.ms = performance.now() - started;
    } while (
      reply.done === end && end < task.length && reply.ms < limits.ms && !limits.signal?.aborted
    );
  } catch (error) {
    reply.thrown = { error };
  }
  reply.values = task.values(reply.done);
  return reply;
}

/** Prepares the jobs of one call. They may come from the network, so nothing is taken on trust. */
export class Performer {
  private readonly f: unknown;
  private readonly problem: Problem;
  private readonly params: unknown;
  private product: { grid: Grid; summer: BlockSummer<unknown> } | undefined;

  constructor(f: unknown, problem: Problem, params: unknown) {
    this.f = f;
    this.problem = problem;
    this.params = params;
  }

  prepare(job: Job, limits: Limits): Task {
    const { problem } = this;
    if (problem.form === "product") {
      if (job.kind !== "blocks") throw wrongType("job.kind", job.kind, '"blocks"');
      const { grid } = this.product ?? planProduct(problem.rules, { maxEvaluations: Infinity });
      this.product ??= {
        grid,
        summer: new BlockSummer(this.f as ProductIntegrand<unknown>, grid, this.params),
      };
      return blocksTask(grid, this.product.summer, job.first, job.end);
    }
    switch (job.kind) {
      case "points":
        return this.items(
          problem,
          formNamed(problem.form).points(settingsOf(problem)),
          job.items,
          job.needed,
        );
      case "segments":
        return this.items(problem, kernelFrom(job.spec), job.items, job.needed);
      case "lead":
        return this.lead(problem, job, limits);
      case "sweep":
        if (problem.form === "scalar") return this.sweep(settingsOf(problem), job.params, limits);
    }
    throw new TypeError(`job.kind is no job of a ${problem.form} problem`);
  }

  private items(
    problem: AdaptiveProblem,
    kernel: Kernel,
    items: Float64Array,
    needed: Uint8Array,
  ): Task {
    const batch = new Batch(), settings = settingsOf(problem, this.params), { count } = settings;
    const length = checkInteger("the number of items", items.length / kernel.itemWidth, 1, WHOLE);
    checkInteger("job.needed.length", needed.length, length * count, length * count);
    const width = count * kernel.estimateWidth, estimates = new Float64Array(length * width);
    batch.open(kernel, count);
    Object.assign(batch, { length, items, needed, estimates });
    return {
      length,
      needs: length * kernel.size * count,
      stride: Math.ceil(POINTS_PER_STEP / kernel.size),
      step: (reply, end) => {
        formNamed(problem.form).answer(this.f, settings, batch, reply.done, end);
        reply.evaluations = end * kernel.size;
        reply.done = end;
      },
      values: (done) => estimates.subarray(0, done * width),
    };
  }

  private lead(problem: AdaptiveProblem, job: LeadJob, limits: Limits): Task {
    const settings = settingsOf(problem);
    const budget = Math.min(job.budget, limits.evaluations) / settings.count;
    const fits = openingPoints(settings) <= budget;
    const run = fits ? startRun(problem, this.params) : undefined, transcript = new Transcript();
    const step = (reply: Reply): void => {
      const started = performance.now();
      for (let round = 0, ms = 0; run?.next(); round++) {
        const { batch } = run, points = batch.length * batch.kernel.size, isNew = round >= job.skip;
        const isLarge = points > job.largest || points * ms / reply.evaluations > job.longestMs;
        if (!(reply.evaluations + points <= budget) || isNew && isLarge) break;
        run.form.answer(this.f, run.settings, batch, 0, batch.length);
        reply.evaluations += points;
        if (isNew) transcript.record(batch);
        ms = performance.now() - started;
        if (ms > limits.ms || limits.signal?.aborted) break;
      }
      // Only a run that ends by itself may hand its machine on, which saves building the next.
      if (run?.outcomes.every(({ status }) => status === "converged")) run.finish();
      reply.done = 1;
    };
    return { length: 1, needs: 0, stride: 1, step, values: () => transcript.recorded };
  }

  private sweep(settings: Settings, pack: ParamsPack, limits: Limits): Task {
    const [length, paramsAt] = unpack(pack), { f } = this;
    const values = new Float64Array(
      checkInteger("the number of params", length, 1, WHOLE) * SWEEP_WIDTH,
    );
    const notes: SweepNotes = { statuses: [], segments: settings.segments ? [] : undefined };
    const least = openingPoints(settings), needs = Math.max(least, settings.maxEvaluations);
    settings.throwOnFailure = false;
    let charged = 0;
    const step = (reply: Reply, end: number): void => {
      reply.notes = notes;
      for (; reply.done < end && charged + needs <= limits.evaluations; reply.done++) {
        settings.params = paramsAt(reply.done);
        settings.signal = limits.signal as AbortSignal | undefined;
        const run = drive(new Run(SCALAR, settings), f), outcome = run.outcomes[0];
        if (outcome.status === "aborted") return;
        if (outcome.status !== "converged") notes.failure ??= [reply.done, explain(run.failure()!)];
        const { value, error, evaluations, status, segments, allZero } = run.finish();
        const known = notes.statuses.indexOf(status), at = reply.done * SWEEP_WIDTH;
        values[at] = value;
        values[at + 1] = error;
        values[at + 2] = evaluations;
        values[at + 3] = known < 0 ? notes.statuses.push(status) - 1 : known;
        values[at + 4] = allZero ? 1 : 0;
        notes.segments?.push(segments!);
        reply.evaluations += evaluations;
        charged += Math.max(least, evaluations);
      }
    };
    return { length, needs, stride: 1, step, values: (n) => values.subarray(0, n * SWEEP_WIDTH) };
  }
}

/** What the first segments of a run cost, even if it then has no budget to evaluate them. */
function openingPoints({ points, kronrod }: Settings): number {
  return (points.length + 1) * kronrod.divisions * POINTS_PER_SEGMENT;
}

function blocksTask(grid: Grid, summer: BlockSummer<unknown>, first: number, end: number): Task {
  checkInteger("job.first", first, 0, grid.blocks - 1);
  const length = checkInteger("job.end", end, first + 1, grid.blocks) - first;
  const parts: Float64Array[] = [];
  return {
    length,
    needs: length * grid.blockSize,
    stride: Math.ceil(POINTS_PER_STEP / grid.blockSize),
    step(reply, to) {
      parts.push(summer.sum(first + reply.done, first + to));
      reply.evaluations = to * grid.blockSize;
      reply.done = to;
    },
    values() {
      const sums = new Float64Array(parts.reduce((total, part) => total + part.length, 0));
      parts.reduce((at, part) => (sums.set(part, at), at + part.length), 0);
      return sums;
    },
  };
}
