/**
 * The entry of the pool's threads. Import it only to bundle it, as `worker.js` beside the bundle
 * that makes the pool.
 *
 * @module
 */
import { type Limits, perform, Performer } from "../jobs/jobs.ts";
import { load, takeCalled } from "../jobs/reference.ts";
import type { Setup } from "../scheduling/scheduler.ts";
import { describe, TO_THREAD } from "../jobs/thrown.ts";
import {
  type Answer,
  type Endpoint,
  expose,
  LEAVING,
  nodeEndpoint,
  type Order,
  transfer,
} from "./link.ts";
import { nodeThreads } from "./runtime.ts";

const performers = new Map<number, Promise<Performer>>();
let hurry: Int32Array = new Int32Array(1);

const signal = {
  get aborted(): boolean {
    return hurry[0] !== 0;
  },
};

async function performerFor({ integrand, problem, params }: Setup): Promise<Performer> {
  return new Performer(await load(integrand), problem, params);
}

async function serve(order: Order): Promise<Answer> {
  hurry = order.hurry ?? hurry;
  for (const call of order.forget) performers.delete(call);
  if (order.setup) performers.set(order.call, performerFor(order.setup));
  try {
    const limits: Limits = { ms: order.limitMs, evaluations: Infinity, signal };
    const task = (await performers.get(order.call)!).prepare(order.job, limits);
    const reply = perform(task, limits);
    const thrown = reply.thrown && { error: describe(reply.thrown.error, TO_THREAD) };
    return transfer({ ...reply, thrown, called: takeCalled() }, [
      reply.values.buffer as ArrayBuffer,
    ]);
  } catch (error) {
    return { unloadable: describe(error, TO_THREAD) };
  }
}

interface WebScope extends Endpoint {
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
  const port = nodeThreads()?.parentPort;
  if (port) expose(serve, nodeEndpoint(port));
}
