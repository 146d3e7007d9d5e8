/** Deals the jobs of all calls out to a crew of threads or endpoints, and retries what they lose. */
import type { Job, Reply } from "../jobs/jobs.ts";
import type { Problem } from "../jobs/problem.ts";
import type { Reference } from "../jobs/reference.ts";
import { type Failure, type Range, Share, type Work } from "./share.ts";

/** What is the same for all the jobs of a call. */
export interface Setup {
  integrand: Reference;
  problem: Problem;
  params: unknown;
}

/** A call, as the scheduler and the lanes see it. */
export interface Client {
  readonly setup: Setup;
  readonly signal: AbortSignal | undefined;
  /** Lanes may forget a call that has ended. */
  readonly hasEnded: boolean;
  /** For each lane whose last job of this call was lost: why, and how many in a row. */
  readonly faults: Map<Lane, { fault: Fault; strikes: number }>;
  /** For each lane that has refused a job as too large: the size to try. */
  readonly mostUnits: Map<Lane, number>;
}

/** A thread or an endpoint. It has one job at a time. */
export interface Lane {
  /** Rejects with a `Fault` if the job may do better elsewhere or later. */
  run(client: Client, job: Job): Promise<Reply>;
  /** Asks for the reply soon, with as much as is done. */
  hurry(): void;
  /** Gives up the job, if any, and frees what the lane holds. It can still be used. */
  drop(): void | Promise<unknown>;
}

export interface Crew {
  lanes: readonly Lane[];
  /** What kinds of integrand it takes. Only threads are sent kernels, source text or modules. */
  kind: "threads" | "endpoints";
  /** Work that takes less than this is not worth sharing. */
  smallMs: number;
  shortestJobMs: number;
  longestJobMs: number;
  /** How many points a job has while their cost is unknown. */
  pointsOnTrial: number;
  /** How often one job may be lost before it is itself to blame. */
  mostLosses: number;
  /** The error for a call that cannot go on, from the last fault of each lane. */
  giveUp(faults: readonly Fault[]): Error;
}

/** A job was lost on the way or by its lane, and not through an error of the integrand. */
export class Fault extends Error {
  /** Whether to try again, to stop using this lane for the call, or to send less. */
  readonly remedy: "retry" | "dismiss" | "shrink";
  /** How long the lane should be left alone. */
  readonly restMs: number;

  constructor(message: string, remedy: Fault["remedy"], restMs = 0) {
    super(message);
    this.remedy = remedy;
    this.restMs = restMs;
  }
}

/** A call stops using a lane that has lost this many of its jobs in a row. */
const MOST_STRIKES = 3;
/** How long jobs that are no longer wanted get to hand in what they have. */
const GRACE_MS = 100;

interface Seat {
  lane: Lane;
  isBusy: boolean;
  restsUntil: number;
}

interface Entry {
  share: Share;
  client: Client;
  finish(): void;
  grace?: ReturnType<typeof setTimeout>;
}

export class Scheduler {
  readonly crew: Crew;
  private readonly seats: Seat[];
  /** In the order of their next turn. */
  private readonly entries = new Set<Entry>();
  private alarm: ReturnType<typeof setTimeout> | undefined;
  private readonly emptied: (() => void)[] = [];

  constructor(crew: Crew) {
    this.crew = crew;
    this.seats = crew.lanes.map((lane) => ({ lane, isBusy: false, restsUntil: 0 }));
  }

  /** Does the units of `work` from `first` on, unless it fails or the client's signal aborts. */
  run(client: Client, work: Work, first: number, msPerPoint: number): Promise<Failure | undefined> {
    return new Promise((resolve) => {
      const share = new Share(work, first, msPerPoint, this.crew);
      const onAbort = (): void => this.stop(entry);
      const entry: Entry = {
        share,
        client,
        finish() {
          client.signal?.removeEventListener("abort", onAbort);
          resolve(share.failure);
        },
      };
      client.signal?.addEventListener("abort", onAbort);
      this.entries.add(entry);
      this.deal();
    });
  }

  /** Fails all work with an error from `reason`, and frees the lanes. */
  async close(reason: () => Error): Promise<void> {
    const entries = [...this.entries];
    for (const { share } of entries) share.stop({ error: reason() });
    for (const entry of entries) this.review(entry);
    if (this.entries.size > 0) await new Promise<void>((resolve) => this.emptied.push(resolve));
    await Promise.all(this.crew.lanes.map((lane) => lane.drop()));
  }

  private deal(): void {
    clearTimeout(this.alarm);
    let firstAwake = Infinity;
    for (const seat of this.seats) {
      if (seat.isBusy) continue;
      const entry = this.nextFor(seat.lane);
      if (entry === undefined) continue;
      const restMs = seat.restsUntil && seat.restsUntil - Date.now();
      if (restMs > 0) firstAwake = Math.min(firstAwake, restMs);
      else this.fly(seat, entry);
    }
    if (firstAwake < Infinity) this.alarm = setTimeout(() => this.deal(), firstAwake);
  }

  private nextFor(lane: Lane): Entry | undefined {
    for (const entry of this.entries) {
      if (entry.share.hasUnclaimed && !isDismissed(entry.client, lane)) return entry;
    }
  }

  private fly(seat: Seat, entry: Entry): void {
    const { share, client } = entry, { lane } = seat;
    const range = share.claim(client.mostUnits.get(lane) ?? Infinity);
    // Calls take turns, so that a short one does not wait for the end of a long one.
    this.entries.delete(entry);
    this.entries.add(entry);
    seat.isBusy = true;
    seat.restsUntil = 0;
    share.flights.set(lane, range);
    const land = (handle: () => void): void => {
      if (share.flights.get(lane) !== range) return;
      share.flights.delete(lane);
      seat.isBusy = false;
      try {
        handle();
      } catch (error) {
        share.stop({ error });
      }
      this.review(entry);
    };
    (async () => await lane.run(client, share.work.job(range.first, range.end)))().then(
      (reply) => land(() => this.onReply(seat, entry, range, reply)),
      (error) => land(() => this.onFault(seat, entry, range, error)),
    );
  }

  private onReply(seat: Seat, { share, client }: Entry, range: Range, reply: Reply): void {
    const rest = { first: range.first + reply.done, end: range.end, losses: 0 };
    client.faults.delete(seat.lane);
    share.measure(reply);
    if (reply.thrown) share.stop({ ...reply.thrown, range: rest });
    else share.giveBack(rest);
    // The lane gets its next job first, and works while this reply is unpacked.
    this.deal();
    share.work.take(range.first, reply);
  }

  private onFault(seat: Seat, { share, client }: Entry, range: Range, fault: unknown): void {
    if (!(fault instanceof Fault)) throw fault;
    const units = range.end - range.first, { faults } = client;
    share.giveBack({ ...range, losses: range.losses + 1 });
    if (fault.remedy === "shrink" && units > 1) {
      return void client.mostUnits.set(seat.lane, units >> 1);
    }
    const strikes = fault.remedy === "retry" ? (faults.get(seat.lane)?.strikes ?? 0) + 1 : Infinity;
    faults.set(seat.lane, { fault, strikes });
    seat.restsUntil = fault.restMs && Date.now() + fault.restMs;
    const { lanes, mostLosses } = this.crew;
    if (range.losses + 1 < mostLosses && !lanes.every((lane) => isDismissed(client, lane))) return;
    throw this.crew.giveUp(lanes.flatMap((lane) => faults.get(lane)?.fault ?? []));
  }

  private stop(entry: Entry): void {
    entry.share.stop();
    this.review(entry);
  }

  /** Ends work of which nothing more is wanted, once its last jobs are in or have had their time. */
  private review(entry: Entry): void {
    const { share } = entry;
    if (!share.isWanted && share.flights.size === 0) {
      clearTimeout(entry.grace);
      this.entries.delete(entry);
      entry.finish();
      if (this.entries.size === 0) this.emptied.splice(0).forEach((resolve) => resolve());
    } else if (!share.isWanted && entry.grace === undefined) {
      for (const lane of share.flights.keys()) lane.hurry();
      entry.grace = setTimeout(() => this.abandon(entry), GRACE_MS);
    }
    this.deal();
  }

  private abandon(entry: Entry): void {
    for (const seat of this.seats) {
      if (!entry.share.flights.delete(seat.lane)) continue;
      seat.lane.drop();
      seat.isBusy = false;
    }
    this.review(entry);
  }
}

function isDismissed({ faults }: Client, lane: Lane): boolean {
  return (faults.get(lane)?.strikes ?? 0) >= MOST_STRIKES;
}
