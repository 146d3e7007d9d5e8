/** Deals the jobs of all calls out to threads or endpoints, and retries what they lose. */
import { type Executor, Fault, type Reply, type Setup, type Transport } from "../jobs/job.ts";
import { type UnitRange, unitsTaken, type Work, type WorkQueue } from "./queue.ts";

/** A call, as the scheduler sees it. */
export interface Client {
  readonly setup: Setup;
  /** For each executor that it has used: its faults in a row, the last one, and the size to try. */
  readonly records: Map<Executor, { faults: number; reason?: string; mostUnits: number }>;
}

/** A call stops using an executor that has lost this many of its jobs in a row. */
const MOST_FAULTS = 3;
/** How long jobs that are no longer wanted get to hand in what they have. */
const GRACE_MS = 100;

interface Submission {
  client: Client;
  ended: Promise<void>;
  end(): void;
  grace?: ReturnType<typeof setTimeout>;
}

export class Scheduler {
  readonly transport: Transport;
  /** The last to have finished comes last, and is dealt to first: its core is the one that is free. */
  private readonly idle: Executor[];
  private readonly restsUntil = new Map<Executor, number>();
  /** In the order of their next turn. */
  private readonly queues = new Map<WorkQueue, Submission>();
  private alarm: ReturnType<typeof setTimeout> | undefined;

  constructor(transport: Transport) {
    this.transport = transport;
    this.idle = transport.executors.toReversed();
  }

  /** Does the work of `queue`, unless it fails or is stopped. */
  run(client: Client, queue: WorkQueue): Promise<void> {
    let end!: () => void;
    const ended = new Promise<void>((resolve) => end = resolve);
    this.queues.set(queue, { client, ended, end });
    this.deal();
    return ended;
  }

  /** Fails all work with an error from `reason`, and frees the executors. */
  async close(reason: () => Error): Promise<void> {
    const queues = [...this.queues];
    for (const [queue] of queues) queue.stop({ error: reason() });
    await Promise.all(queues.map(([queue, { ended }]) => (this.review(queue), ended)));
    await Promise.all(this.transport.executors.map((executor) => executor.drop()));
  }

  /** Ends work of which nothing more is wanted, once its last jobs are in or have had their time. */
  review(queue: WorkQueue): void {
    const submission = this.queues.get(queue), { inFlight } = queue;
    if (submission && !queue.isWanted && inFlight.size === 0) {
      clearTimeout(submission.grace);
      this.queues.delete(queue);
      submission.end();
    } else if (submission && !queue.isWanted && submission.grace === undefined) {
      for (const executor of inFlight.keys()) executor.interrupt?.();
      submission.grace = setTimeout(() => {
        for (const executor of inFlight.keys()) executor.drop();
        this.idle.unshift(...inFlight.keys());
        inFlight.clear();
        this.review(queue);
      }, GRACE_MS);
    }
    this.deal();
  }

  private deal(): void {
    clearTimeout(this.alarm);
    let firstAwake = Infinity;
    for (const executor of this.idle.toReversed()) {
      for (const [queue, submission] of this.queues) {
        if (!queue.hasUnclaimed || isDismissed(submission.client, executor)) continue;
        const restMs = (this.restsUntil.get(executor) ?? 0) - Date.now();
        if (restMs > 0) firstAwake = Math.min(firstAwake, restMs);
        else this.send(executor, queue, submission);
        break;
      }
    }
    if (firstAwake < Infinity) this.alarm = setTimeout(() => this.deal(), firstAwake);
  }

  private send(executor: Executor, queue: WorkQueue, submission: Submission): void {
    const { client } = submission, { records, setup } = client, { work, inFlight } = queue;
    if (!records.has(executor)) records.set(executor, { faults: 0, mostUnits: Infinity });
    const record = records.get(executor)!, range = queue.claim(record.mostUnits);
    // Calls take turns, so that a short one does not wait for the end of a long one.
    this.queues.delete(queue);
    this.queues.set(queue, submission);
    this.idle.splice(this.idle.lastIndexOf(executor), 1);
    inFlight.set(executor, range);
    const receive = <T>(handle: (outcome: T) => void) => (outcome: T): void => {
      if (inFlight.get(executor) !== range) return;
      inFlight.delete(executor);
      this.idle.push(executor);
      try {
        handle(outcome);
      } catch (error) {
        queue.stop({ error });
      }
      this.review(queue);
    };
    const onReply = (reply: Reply): void => {
      record.faults = 0;
      queue.settle(range, reply);
      // The executor gets its next job first, and works while this reply is unpacked.
      this.deal();
      work.take(range.first, reply);
    };
    const fitsJob = (reply: Reply): boolean => fits(reply, work, range);
    (async () => await executor.run(setup, work.job(range.first, range.end), fitsJob))().then(
      receive(onReply),
      receive((fault) => this.onFault(executor, client, queue, range, fault)),
    );
  }

  private onFault(
    executor: Executor,
    client: Client,
    queue: WorkQueue,
    range: UnitRange,
    fault: unknown,
  ): void {
    if (!(fault instanceof Fault)) throw fault;
    const units = range.end - range.first, record = client.records.get(executor)!;
    queue.giveBack({ ...range, losses: range.losses + 1 });
    if (fault.remedy === "shrink" && units > 1) return void (record.mostUnits = units >> 1);
    record.faults += fault.remedy === "retry" ? 1 : MOST_FAULTS;
    record.reason = fault.message;
    this.restsUntil.set(executor, fault.restMs && Date.now() + fault.restMs);
    const { executors, mostLosses, giveUp } = this.transport;
    if (range.losses + 1 < mostLosses && !executors.every((one) => isDismissed(client, one))) {
      return;
    }
    throw giveUp(executors.flatMap((one) => client.records.get(one)?.reason ?? []));
  }
}

function isDismissed({ records }: Client, executor: Executor): boolean {
  return (records.get(executor)?.faults ?? 0) >= MOST_FAULTS;
}

/** A reply must get on with its job, or say why not, and claim no more than it was given. */
function fits(reply: Reply, work: Work, { first, end }: UnitRange): boolean {
  const { done, evaluations, ms, values, thrown } = reply, taken = unitsTaken(reply);
  const isCount = (count: number): boolean => Number.isInteger(count) && count >= 0;
  return isCount(done) && isCount(evaluations) && Number.isFinite(ms) && ms >= 0 &&
    (thrown ? taken < end - first : taken >= 1 && taken <= end - first) &&
    values instanceof Float64Array && work.isWhole(reply);
}
