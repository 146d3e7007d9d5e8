/** One call on a pool: what its integrand costs, and so whether its work is done here or shared. */
import { type Limits, perform, Performer, type Reply } from "../jobs/jobs.ts";
import { load } from "../jobs/reference.ts";
import type { Client, Crew, Scheduler, Setup } from "./scheduler.ts";
import type { Failure, Work } from "./share.ts";
import type { Trial } from "./trial.ts";

/** What a pool remembers of an integrand from one call to the next. */
export class Acquaintance {
  private ms = 0;
  private points = 0;

  /** NaN until it has been measured. */
  get msPerPoint(): number {
    return this.ms / this.points;
  }

  /** A time below `tellingMs` is largely overhead or chance, and is averaged with earlier ones. */
  measure(points: number, ms: number, tellingMs: number): void {
    if (points === 0) return;
    const kept = ms > tellingMs ? 0 : 1 / 2;
    this.ms = kept * this.ms + ms;
    this.points = kept * this.points + points;
  }
}

/** A pool in place has no crew to say what time is small. */
const TELLING_MS = 0.25;
/** The calling thread works no longer than this before it lets timers and aborts through. */
const SLICE_MS = 50;
/** Work done here grows by this factor at a time, in case earlier calls were cheaper than this. */
const GROWTH = 32;

export interface Host {
  /** Undefined if the pool works in place. */
  readonly scheduler: Scheduler | undefined;
  readonly isClosed: boolean;
}

export function closedUnderWay(): Error {
  return new Error("the pool was closed while the call was under way");
}

export class Call implements Client {
  readonly setup: Setup;
  readonly signal: AbortSignal | undefined;
  readonly faults: Client["faults"] = new Map();
  readonly mostUnits: Client["mostUnits"] = new Map();
  readonly crew: Crew | undefined;
  readonly acquaintance: Acquaintance;
  /** The integrand, if the calling thread may evaluate it. */
  readonly f: unknown;
  /** For a function that is sent as text: its trial, and the function itself. */
  onTrial: { trial: Trial; f: unknown } | undefined;
  hasEnded = false;
  /** How many points this call has timed. */
  private timed = 0;
  private sliceEnds = performance.now() + SLICE_MS;
  private readonly host: Host;
  private performer: Performer | undefined;

  constructor(host: Host, setup: Setup, f: unknown, known: Acquaintance, signal?: AbortSignal) {
    this.host = host;
    this.crew = host.scheduler?.crew;
    this.setup = setup;
    this.f = f;
    this.acquaintance = known;
    this.signal = signal;
  }

  get isTimed(): boolean {
    return this.timed > 0;
  }

  /** About how long `points` evaluations take, or NaN. */
  msFor(points: number): number {
    return points * this.acquaintance.msPerPoint;
  }

  /** Whether `points` evaluations are known to be cheaper than handing them over. */
  isSmall(points: number): boolean {
    return this.msFor(points) < (this.crew?.smallMs ?? SLICE_MS);
  }

  measure(points: number, ms: number): void {
    this.timed += points;
    this.acquaintance.measure(points, ms, this.crew?.smallMs ?? TELLING_MS);
  }

  /** A promise to wait for, if the calling thread has been at work for long by `now`. */
  pause(now: number): Promise<void> | undefined {
    if (now < this.sliceEnds) return undefined;
    return new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.sliceEnds = performance.now() + SLICE_MS;
      if (this.host.isClosed) throw closedUnderWay();
    });
  }

  /** Does all of `work`, unless it fails or the signal aborts. It never rejects. */
  async share(work: Work): Promise<Failure | undefined> {
    const { scheduler } = this.host, { length, points } = work;
    let next = 0;
    try {
      while (next < length && !this.signal?.aborted) {
        if (this.host.isClosed) throw closedUnderWay();
        if (scheduler && !(this.f !== undefined && this.isSmall((length - next) * points))) {
          return await this.handOver(scheduler, work, next);
        }
        const affordable = Math.min(GROWTH * this.timed, SLICE_MS / this.msFor(1)) / points;
        const end = Math.min(length, next + Math.max(1, Math.floor(affordable) || 0));
        const reply = this.performHere(this.f, work, next, end);
        this.measure(reply.evaluations, reply.ms);
        work.take(next, reply);
        next += reply.done;
        if (reply.thrown) return { ...reply.thrown, range: { first: next, end, losses: 0 } };
        await this.pause(performance.now());
      }
    } catch (error) {
      return { error };
    }
  }

  private async handOver(scheduler: Scheduler, work: Work, first: number) {
    const take = (from: number, reply: Reply): void => {
      // The trial comes first: an integrand that is refused stays unmeasured, and never runs here.
      const { trial, f } = this.onTrial ?? {};
      trial?.judge(reply, (units) => this.performHere(f, work, from, from + units, Infinity));
      this.measure(reply.evaluations, reply.ms);
      work.take(from, reply);
    };
    const failure = await scheduler.run(this, { ...work, take }, first, this.msFor(1));
    this.sliceEnds = performance.now() + SLICE_MS;
    return failure?.lostClass ? await this.withOwnError(work, failure) : failure;
  }

  private performHere(f: unknown, work: Work, first: number, end: number, ms = SLICE_MS): Reply {
    const limits: Limits = { ms, evaluations: Infinity, signal: this.signal };
    this.performer ??= new Performer(f, this.setup.problem, this.setup.params);
    return perform(this.performer.prepare(work.job(first, end), limits), limits);
  }

  /** A class of the user's cannot cross threads, so the calling thread has the error thrown anew. */
  private async withOwnError(work: Work, failure: Failure): Promise<Failure> {
    const { integrand } = this.setup, { first, end } = failure.range!;
    if (integrand.kind !== "module") return failure;
    const f = await load(integrand).catch(() => undefined);
    const own = f && this.performHere(f, work, first, end, Infinity).thrown?.error;
    const isSame = own instanceof Error && own.message === (failure.error as Error).message;
    return isSame ? { ...failure, error: own } : failure;
  }
}
