/**
 * The entry of the pool's threads. Import it only to bundle it, as `worker.js` beside the bundle
 * that makes the pool.
 *
 * @module
 */
import { type Perform, performerFor } from "../jobs/perform.ts";
import { load, takeCalled } from "../jobs/reference.ts";
import { describe, describeErrors, TO_THREAD } from "../jobs/thrown.ts";
import { expose, fromNode, LONGEST_JOB_MS, transfer } from "./link.ts";
import type { Port, Serve } from "./link.ts";
import { nodeThreads } from "./runtime.ts";

const performers = new Map<number, Promise<Perform>>();
let interruptFlag: Int32Array = new Int32Array(1);

const signal = {
  get aborted(): boolean {
    return interruptFlag[0] !== 0;
  },
};

const serve: Serve = async ({ call, job, setup, interrupt }) => {
  if (job === undefined) return void performers.delete(call);
  interruptFlag = interrupt ?? interruptFlag;
  if (setup) performers.set(call, load(setup.integrand).then((f) => performerFor(f, setup)));
  try {
    const reply = (await performers.get(call)!)(job, { ms: 2 * LONGEST_JOB_MS, signal });
    reply.called = takeCalled();
    return transfer(describeErrors(reply, TO_THREAD), [reply.values.buffer as ArrayBuffer]);
  } catch (error) {
    return { refusal: describe(error, TO_THREAD) };
  }
};

interface WebScope extends Port {
  close?(): void;
}

/** A web worker's owner is told nothing of `close()`, `Deno.exit()` or a message that fails. */
function announceLosses(scope: WebScope): void {
  const close = scope.close?.bind(scope);
  const announce = (lostBecause: string) => (): void => scope.postMessage({ lostBecause });
  const unread = announce("it could not read its job, as when params are nested too deeply");
  scope.addEventListener("messageerror", unread);
  // That is how Chromium reports it.
  scope.addEventListener("message", (event) => (event as MessageEvent).data === null && unread());
  scope.addEventListener("unload", announce("it exited"));
  scope.close = () => {
    announce("it exited")();
    close?.();
  };
}

const scope = globalThis as unknown as WebScope;
if (typeof scope.postMessage === "function") {
  announceLosses(scope);
  expose(serve, scope);
} else {
  nodeThreads().then((node) => node?.parentPort && expose(serve, fromNode(node.parentPort)));
}
