/** Threads as executors. Each starts when it is needed, and again after it ends. */
import {
  type Executor,
  Fault,
  type Job,
  type Reply,
  type Setup,
  type Transport,
} from "../jobs/job.ts";
import { revive, reviveErrors } from "../jobs/thrown.ts";
import { LONGEST_JOB_MS, type Serve, transfer, wrap } from "./link.ts";
import { type NodeThreads, nodeThreads } from "./runtime.ts";
import { spawnOnNode, spawnOnWeb, type Thread } from "./spawn.ts";

/** A thread that cannot be told to let the process exit is ended when idle for at most this long. */
const IDLE_MS = 2000;
const MOST_TRIES = 3;

export async function threadTransport(count: number): Promise<Transport> {
  const node = await nodeThreads();
  return {
    executors: Array.from({ length: count }, () => new ThreadExecutor(node)),
    kind: "threads",
    smallMs: 0.3,
    // A thread that is woken may wait some milliseconds for a core, so finer balance costs time.
    shortestJobMs: 6,
    longestJobMs: LONGEST_JOB_MS,
    firstPoints: 1,
    mostLosses: MOST_TRIES,
    giveUp: (reasons) =>
      new Error(
        `a worker was lost in each of ${MOST_TRIES} tries: ${[...new Set(reasons)].join("; ")}`,
      ),
  };
}

interface Connection extends Thread {
  serve: Serve;
  interrupt: Int32Array | undefined;
  /** The setups that the thread holds, and the number it knows each call by. */
  calls: Map<Setup, number>;
  callsSeen: number;
}

class ThreadExecutor implements Executor {
  private readonly node: NodeThreads | undefined;
  private thread: Connection | undefined;
  /** Rejects the job under way, since comlink's promise never settles if the thread ends. */
  private lose: ((fault: Fault) => void) | undefined;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  private hasWorked = false;

  constructor(node: NodeThreads | undefined) {
    this.node = node;
  }

  async run(setup: Setup, job: Job): Promise<Reply> {
    const thread = this.thread ??= this.start(), { calls, interrupt } = thread;
    const opening = calls.has(setup)
      ? {}
      : { setup, interrupt: thread.callsSeen === 0 ? interrupt : undefined };
    if (opening.setup) calls.set(setup, thread.callsSeen++);
    if (interrupt) Atomics.store(interrupt, 0, 0);
    thread.hold?.(true);
    try {
      const answer = (await new Promise<Awaited<ReturnType<Serve>>>((resolve, reject) => {
        this.lose = reject;
        const message = { call: calls.get(setup)!, job, ...opening };
        thread.serve(transfer(message, buffersOf(job))).then(
          resolve,
          (cause) => reject(unsent(cause)),
        );
      }))!;
      if ("refusal" in answer) throw revive(answer.refusal);
      return reviveErrors(answer);
    } finally {
      if (this.thread === thread) this.rest(thread);
    }
  }

  interrupt(): void {
    if (this.thread?.interrupt) Atomics.store(this.thread.interrupt, 0, 1);
  }

  forget(setup: Setup): void {
    const { thread } = this, call = thread?.calls.get(setup);
    if (thread?.calls.delete(setup)) thread.serve({ call: call! }).catch(() => {});
  }

  drop(reason = "it was dropped"): void | Promise<unknown> {
    const { thread, lose } = this;
    clearTimeout(this.idleTimer);
    this.thread = this.lose = this.idleTimer = undefined;
    lose?.(new Fault(reason, "retry"));
    return thread?.terminate();
  }

  private start(): Connection {
    const onEnd = (reason: string) => void (this.thread?.port === thread.port && this.drop(reason));
    let thread: Thread;
    try {
      thread = this.node ? spawnOnNode(this.node, onEnd) : spawnOnWeb(onEnd);
    } catch (error) {
      throw new Fault(`it did not start: ${error}`, "retry");
    }
    const isShared = typeof SharedArrayBuffer === "function";
    const interrupt = isShared ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
    const serve = wrap(thread.port) as unknown as Serve;
    return { ...thread, serve, interrupt, calls: new Map(), callsSeen: 0 };
  }

  private rest({ hold }: Thread): void {
    this.lose = undefined;
    this.hasWorked = true;
    if (hold) hold(false);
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

/** A job's arrays are its own, so they are moved and not copied. */
function buffersOf(job: Job): ArrayBuffer[] {
  const parts = Object.values(job.kind === "sweep" ? { ...job, ...job.params } : job);
  return parts.flatMap((part) => ArrayBuffer.isView(part) ? part.buffer as ArrayBuffer : []);
}

function unsent(cause: Error): Error {
  const isDeep = cause instanceof RangeError;
  return isDeep ? new RangeError("params is nested too deeply to be sent", { cause }) : cause;
}
