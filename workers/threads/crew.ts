/** Threads as the lanes of a scheduler. Each starts when it is needed, and again after it ends. */
import type { Job, Reply } from "../jobs/jobs.ts";
import { type Client, type Crew, Fault, type Lane } from "../scheduling/scheduler.ts";
import { revive } from "../jobs/thrown.ts";
import { type Answer, type Order, type Serve, transfer, wrap } from "./link.ts";
import { spawn, type Thread } from "./spawn.ts";

/** Short enough for prompt aborts and fair turns, and hundreds of times the cost of a message. */
const LONGEST_JOB_MS = 40;
/** A thread that cannot be told to let the process exit is ended when idle for at most this long. */
const IDLE_MS = 2000;
const MOST_TRIES = 3;

export function threadCrew(count: number): Crew {
  return {
    lanes: Array.from({ length: count }, () => new ThreadLane()),
    kind: "threads",
    smallMs: 0.3,
    // A thread that is woken may wait some milliseconds for a core, so finer balance costs time.
    shortestJobMs: 15,
    longestJobMs: LONGEST_JOB_MS,
    pointsOnTrial: 1,
    mostLosses: MOST_TRIES,
    giveUp(faults) {
      const reasons = new Set(faults.map(({ message }) => message));
      return new Error(
        `a worker was lost in each of ${MOST_TRIES} tries: ${[...reasons].join("; ")}`,
      );
    },
  };
}

/** One life of a lane's thread. */
interface Life {
  thread: Thread;
  serve: Serve;
  hurry: Int32Array | undefined;
  /** The calls whose setup the thread holds, and the number it knows each by. */
  calls: Map<Client, number>;
  callsSeen: number;
}

class ThreadLane implements Lane {
  private life: Life | undefined;
  private lose: ((fault: Fault) => void) | undefined;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  private hasWorked = false;

  async run(client: Client, job: Job): Promise<Reply> {
    const life = this.life ??= this.start();
    life.thread.hold?.(true);
    try {
      // comlink's promise never settles if the thread ends.
      const answer = await new Promise<Answer>((resolve, reject) => {
        this.lose = reject;
        life.serve(transfer(orderFor(life, client, job), buffersOf(job))).then(resolve, reject);
      });
      if ("unloadable" in answer) throw revive(answer.unloadable);
      if (answer.thrown === undefined) return answer;
      const { error } = answer.thrown, lostClass = "isDerived" in error && error.isDerived;
      return { ...answer, thrown: { error: revive(error), lostClass } };
    } finally {
      if (this.life === life) this.rest(life);
    }
  }

  hurry(): void {
    if (this.life?.hurry) Atomics.store(this.life.hurry, 0, 1);
  }

  drop(reason = "it was dropped"): void | Promise<unknown> {
    const { life, lose } = this;
    clearTimeout(this.idleTimer);
    this.life = this.lose = this.idleTimer = undefined;
    lose?.(new Fault(reason, "retry"));
    return life?.thread.terminate();
  }

  private start(): Life {
    let thread: Thread;
    try {
      thread = spawn((reason) => void (this.life?.thread === thread && this.drop(reason)));
    } catch (error) {
      throw new Fault(`it did not start: ${error}`, "retry");
    }
    const isShared = typeof SharedArrayBuffer === "function";
    const hurry = isShared ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
    const serve = wrap(thread.endpoint) as unknown as Serve;
    return { thread, serve, hurry, calls: new Map(), callsSeen: 0 };
  }

  private rest({ thread }: Life): void {
    this.lose = undefined;
    this.hasWorked = true;
    if (thread.hold) thread.hold(false);
    else if (this.idleTimer === undefined) this.watchIdleness();
  }

  /** One timer that comes round again costs less than setting and clearing one for each job. */
  private watchIdleness(): void {
    this.hasWorked = false;
    this.idleTimer = setTimeout(() => {
      if (this.hasWorked || this.lose) this.watchIdleness();
      else this.drop();
    }, IDLE_MS / 2);
  }
}

function orderFor(life: Life, client: Client, job: Job): Order {
  const { calls, hurry } = life, forget: number[] = [], isNew = !calls.has(client);
  for (const [other, number] of calls) {
    if (other.hasEnded && calls.delete(other)) forget.push(number);
  }
  if (hurry) Atomics.store(hurry, 0, 0);
  const isFirst = life.callsSeen === 0;
  if (isNew) calls.set(client, life.callsSeen++);
  return {
    call: calls.get(client)!,
    setup: isNew ? client.setup : undefined,
    forget,
    hurry: isFirst ? hurry : undefined,
    job,
    limitMs: 2 * LONGEST_JOB_MS,
  };
}

function buffersOf(job: Job): ArrayBuffer[] {
  const arrays = "items" in job
    ? [job.items, job.needed]
    : job.kind === "sweep" && "numbers" in job.params
    ? [job.params.numbers]
    : [];
  return arrays.map(({ buffer }) => buffer as ArrayBuffer);
}
