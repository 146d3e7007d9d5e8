/** What a pool and its executors say to each other, whether by threads or by HTTP. */
import type { KernelSpec } from "../../lib/quadrature/engine/batch.ts";
import type { LocalRule } from "../../lib/quadrature/engine/subtrees.ts";
import type { Progress, Segment, Status } from "../../lib/quadrature/engine/types.ts";
import type { ParamsPack } from "./params_pack.ts";
import type { Problem } from "./problem.ts";
import type { Reference } from "./reference.ts";

/** What is the same for all the jobs of a call. */
export interface Setup {
  integrand: Reference;
  problem: Problem;
  params: unknown;
}

/** A job is a row of units: points, segments, subtrees, blocks of a grid, or whole integrals. */
export type Job =
  | { kind: "points"; items: Float64Array; needed: Uint8Array }
  | { kind: "segments"; items: Float64Array; needed: Uint8Array; spec: KernelSpec }
  | { kind: "blocks"; first: number; end: number }
  | SubtreesJob
  | SweepJob
  | RunAheadJob;

/** The roots and the answers are written as subtrees.ts says. */
export interface SubtreesJob {
  kind: "subtrees";
  roots: Float64Array;
  rule: LocalRule;
}

export interface SweepJob {
  kind: "sweep";
  params: ParamsPack;
  /** The limits, where each integral has its own. */
  a?: Float64Array;
  b?: Float64Array;
  /** What is left of the sweep's. */
  timeLimit: number;
}

/** One unit: run the problem from its start, and record the batches after the first `skip`. */
export interface RunAheadJob {
  kind: "run-ahead";
  skip: number;
  /** Stop before a batch of more points than this, which is worth sharing. */
  largest: number;
  /** Or before one that would take longer than this, since `largest` rests on earlier timings. */
  longestMs: number;
  /** Stop before the evaluations pass this. */
  budget: number;
}

export interface Reply<Thrown = unknown> {
  /** How many units were done. The rest is for another job, unless `thrown` says why not. */
  done: number;
  evaluations: number;
  ms: number;
  /** The answers to the units done, one after the other. */
  values: Float64Array;
  /** In a sweep: the first integral that did not converge, and why. */
  failure?: [unit: number, message: string];
  segments?: Segment[][];
  /** In a sweep: how far the next integral had come when it was cut short. It is not sent again. */
  unfinished?: Progress;
  /** In the first reply of a call: the break points of a compiled integrand, if it has any. */
  hints?: readonly number[];
  /** The library's exports that a function sent as text has called. */
  called?: string[];
  /** The first integral inside the integrand to fail, if its sample was taken as infinite. */
  innerFailure?: Thrown;
  thrown?: { error: Thrown; lostClass?: boolean };
}

/** An integral of a sweep is a value, an error, evaluations, and twice its status plus `allZero`. */
export const SWEEP_WIDTH = 4;
// deno-fmt-ignore
export const STATUSES: readonly Status[] = [
  "converged", "limit-reached", "roundoff", "bad-integrand", "extrapolation-stalled", "divergent",
  "non-finite",
];

/** Bounds the size of a message, and what a sweep holds beside its results. */
export const MOST_UNITS = 1 << 14;
/** What a handler lets one job take. With the garbage of earlier ones, it fits 128 MB. */
export const MOST_JOB_BYTES = 48e6;

/** A thread or an endpoint. It has one job at a time. */
export interface Executor {
  /** Rejects with a `Fault` if the job may do better elsewhere or later. */
  run(setup: Setup, job: Job, fitsJob: (reply: Reply) => boolean): Promise<Reply>;
  /** Asks for the reply soon, with as much as is done. */
  interrupt?(): void;
  /** Frees what it holds for a call that has ended. */
  forget?(setup: Setup): void;
  /** Gives up the job, if any, and frees all that it holds. It can still be used. */
  drop(): void | Promise<unknown>;
}

/** The executors of a pool, and what it costs to reach them. */
export interface Transport {
  executors: readonly Executor[];
  /** Only threads are sent kernels, source text or modules. */
  kind: "threads" | "endpoints";
  /** Work that takes less than this is not worth sharing. */
  smallMs: number;
  shortestJobMs: number;
  longestJobMs: number;
  /** How many points a job has while their cost is unknown. */
  firstPoints: number;
  /** How often one job may be lost before it is itself to blame. */
  mostLosses: number;
  /** The error for a call that cannot go on, from the last fault of each executor. */
  giveUp(reasons: readonly string[]): Error;
}

/** A job was lost on the way or by its executor, and not through an error of the integrand. */
export class Fault extends Error {
  /** Whether to try again, to stop using this executor for the call, or to send less. */
  readonly remedy: "retry" | "dismiss" | "shrink";
  /** How long the executor should be left alone. */
  readonly restMs: number;

  constructor(message: string, remedy: Fault["remedy"], restMs = 0) {
    super(message);
    this.remedy = remedy;
    this.restMs = restMs;
  }
}
