/**
 * The entry of the pool's threads. Import it only to bundle it, as `worker.js` beside the bundle
 * that makes the pool.
 *
 * @module
 */
import { type Perform, performerFor } from "../jobs/perform.ts";
import { load, takeCalled } from "../jobs/reference.ts";
import { describe, TO_THREAD } from "../jobs/thrown.ts";
import { expose, fromNode, LEAVING, LONGEST_JOB_MS, transfer } from "./link.ts";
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
    const thrown = reply.thrown && { error: describe(reply.thrown.error, TO_THREAD) };
    return transfer({ ...reply, thrown, called: takeCalled() }, [
      reply.values.buffer as ArrayBuffer,
    ]);
  } catch (error) {
    return { refusal: describe(error, TO_THREAD) };
  }
};

interface WebScope extends Port {
  close?(): void;
}

/** `close()` and `Deno.exit()` end a web worker without a word to its owner. */
function announceLeaving(scope: WebScope): void {
  const close = scope.close?.bind(scope), announce = (): void => scope.postMessage(LEAVING);
  scope.addEventListener("unload", announce);
  scope.close = () => {
    announce();
    close?.();
  };
}

const scope = globalThis as unknown as WebScope;
if (typeof scope.postMessage === "function") {
  announceLeaving(scope);
  expose(serve, scope);
} else {
  nodeThreads().then((node) => node?.parentPort && expose(serve, fromNode(node.parentPort)));
}
