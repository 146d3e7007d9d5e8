/** One call on a pool: what its integrand costs, and so whether its work is done here or shared. */
import { MOST_UNITS, type Reply, type Setup, type Transport } from "../jobs/job.ts";
import { type Perform, performerFor } from "../jobs/perform.ts";
import { load } from "../jobs/reference.ts";
import { unitsTaken, type Work, type WorkError, WorkQueue } from "./queue.ts";
import type { Client, Scheduler } from "./scheduler.ts";
import type { Trial } from "./trial.ts";

/** An integrand as a pool knows it. */
export interface Callee {
  /** The integrand itself, if the calling thread may evaluate it. */
  local?: unknown;
  /** For a function that is sent as text: its trial, and the function itself. */
  onTrial?: { trial: Trial; f: unknown };
  /** Its recent cost, which the pool remembers from one call to the next. */
  timing: { ms: number; points: number };
}

export interface PoolState {
  /** Undefined if the pool works in place. */
  readonly scheduler: Scheduler | undefined;
  readonly isClosed: boolean;
}

/** What ends a call early. The deadline is by `performance.now()`. */
export interface Interruptions {
  signal: AbortSignal | undefined;
  deadline?: number;
}

/** A pool in place has no transport to say what time is small. */
const TELLING_MS = 0.25;
/** The calling thread works no longer than this before it lets timers and aborts through. */
const SLICE_MS = 50;
/** Work done here grows by this factor at a time, in case earlier calls were cheaper than this. */
const GROWTH = 32;
/** The deadline is looked at no less often, since a timer may be early and cannot be long. */
const LONGEST_TIMER_MS = 60_000;

export function closedUnderWay(): Error {
  return new Error("the pool was closed while the call was under way");
}

export class Call implements Client {
  readonly setup: Setup;
  readonly records: Client["records"] = new Map();
  readonly transport: Transport | undefined;
  readonly callee: Callee;
  /** How many points this call has timed. */
  timed = 0;
  /** The break points that an executor has found. */
  hints: Reply["hints"];
  /** An error in a subtree, which stands if the rounds that repeat the work do not meet it. */
  subtreeFailure: WorkError | undefined;
  private readonly pool: PoolState;
  private readonly signal: AbortSignal | undefined;
  private readonly deadline: number;
  private sliceEnds = performance.now() + SLICE_MS;
  private perform: Perform | undefined;

  constructor(pool: PoolState, setup: Setup, callee: Callee, { signal, deadline }: Interruptions) {
    this.pool = pool;
    this.transport = pool.scheduler?.transport;
    this.setup = setup;
    this.callee = callee;
    this.signal = signal;
    this.deadline = deadline ?? Infinity;
  }

  get msLeft(): number {
    return this.deadline < Infinity ? this.deadline - performance.now() : Infinity;
  }

  get isInterrupted(): boolean {
    return this.signal?.aborted || this.msLeft <= 0;
  }

  /** About how long `points` evaluations take, or NaN. */
  msFor(points: number): number {
    return points * this.callee.timing.ms / this.callee.timing.points;
  }

  /** Whether `points` evaluations are known to be cheaper than handing them over. */
  isSmall(points: number): boolean {
    return this.msFor(points) < (this.transport?.smallMs ?? SLICE_MS);
  }

  /** A small time is largely overhead or chance, and is averaged with earlier ones. */
  measure(points: number, ms: number): void {
    if (points === 0) return;
    const { timing } = this.callee, kept = ms > (this.transport?.smallMs ?? TELLING_MS) ? 0 : 1 / 2;
    this.timed += points;
    timing.ms = kept * timing.ms + ms;
    timing.points = kept * timing.points + points;
  }

  /** A promise to wait for, if the calling thread has been at work for long by `now`. */
  pause(now: number): Promise<void> | undefined {
    if (now < this.sliceEnds) return undefined;
    return new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.sliceEnds = performance.now() + SLICE_MS;
      if (this.pool.isClosed) throw closedUnderWay();
    });
  }

  /** Does all of `work`, unless it fails or the call is interrupted. It never rejects. */
  async share(work: Work): Promise<WorkError | undefined> {
    const { pool, callee: { local } } = this, { length, points } = work;
    try {
      for (let next = 0; next < length && !this.isInterrupted;) {
        if (pool.isClosed) throw closedUnderWay();
        if (pool.scheduler && !(local !== undefined && this.isSmall((length - next) * points))) {
          return await this.handOver(pool.scheduler, work, next);
        }
        const affordable = Math.min(GROWTH * this.timed, SLICE_MS / this.msFor(1)) / points;
        const end = Math.min(length, next + Math.min(MOST_UNITS, Math.floor(affordable) || 1));
        const reply = this.performHere(local, work, next, end, Math.min(SLICE_MS, this.msLeft));
        this.measure(reply.evaluations, reply.ms);
        work.take(next, reply);
        next += unitsTaken(reply);
        if (reply.thrown) return { ...reply.thrown, range: { first: next, end, losses: 0 } };
        await this.pause(performance.now());
      }
    } catch (error) {
      return { error };
    }
  }

  end(): void {
    for (const executor of this.records.keys()) executor.forget?.(this.setup);
  }

  private async handOver(scheduler: Scheduler, work: Work, first: number) {
    const take = (from: number, reply: Reply): void => {
      // The trial comes first: an integrand that is refused stays unmeasured, and never runs here.
      const { trial, f } = this.callee.onTrial ?? {};
      trial?.judge(reply, (units) => this.performHere(f, work, from, from + units));
      this.measure(reply.evaluations, reply.ms);
      work.take(from, reply);
    };
    const queue = new WorkQueue({ ...work, take }, first, this.msFor(1), scheduler.transport);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const watch = (): void => {
      if (this.isInterrupted) {
        queue.stop();
        scheduler.review(queue);
      } else if (this.deadline < Infinity) {
        timer = setTimeout(watch, Math.min(this.msLeft, LONGEST_TIMER_MS));
      }
    };
    const ended = scheduler.run(this, queue);
    this.signal?.addEventListener("abort", watch);
    watch();
    await ended;
    clearTimeout(timer);
    this.signal?.removeEventListener("abort", watch);
    this.sliceEnds = performance.now() + SLICE_MS;
    return queue.failure?.lostClass ? await this.withOwnError(work, queue.failure) : queue.failure;
  }

  private performHere(f: unknown, work: Work, first: number, end: number, ms = Infinity): Reply {
    this.perform ??= performerFor(f, this.setup);
    return this.perform(work.job(first, end), { ms, signal: this.signal });
  }

  /** A class of the user's cannot cross threads, so the calling thread has the error thrown anew. */
  private async withOwnError(work: Work, failure: WorkError): Promise<WorkError> {
    const { integrand } = this.setup, { first, end } = failure.range!;
    if (integrand.kind !== "module") return failure;
    const f = await load(integrand).catch(() => undefined);
    const own = f && this.performHere(f, work, first, end).thrown?.error;
    const isSame = own instanceof Error && own.message === (failure.error as Error).message;
    return isSame ? { ...failure, error: own } : failure;
  }
}
