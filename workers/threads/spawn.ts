/** Starts a thread on each runtime, and reports however it ends. */
import { type Endpoint, LEAVING, nodeEndpoint } from "./link.ts";
import { type NodeThreads, nodeThreads } from "./runtime.ts";
// This puts the worker's modules in Deno's graph, so that they are cached with the library.
import type {} from "./worker.js";

export interface Thread {
  endpoint: Endpoint;
  /** Says whether the thread should keep the process alive. Undefined if it always does. */
  hold: ((isHeld: boolean) => void) | undefined;
  terminate(): void | Promise<unknown>;
}

type OnEnd = (reason: string) => void;

export function spawn(onEnd: OnEnd): Thread {
  const node = nodeThreads();
  return node ? spawnOnNode(node, onEnd) : spawnOnWeb(onEnd);
}

function spawnOnWeb(onEnd: OnEnd): Thread {
  // Bundlers look for exactly this expression.
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => {
    // Otherwise Deno ends the whole process.
    event.preventDefault();
    onEnd(event.message || "worker.js did not load; a bundle needs it beside itself");
  });
  worker.addEventListener("message", ({ data }) => data === LEAVING && onEnd("it exited"));
  // Only Bun has this event, and `ref` and `unref`.
  worker.addEventListener("close", () => onEnd("it exited"));
  const { ref, unref } = worker as { ref?(): void; unref?(): void };
  return {
    endpoint: worker,
    hold: ref && unref && ((isHeld) => (isHeld ? ref : unref).call(worker)),
    terminate: () => worker.terminate(),
  };
}

function spawnOnNode(threads: NodeThreads, onEnd: OnEnd): Thread {
  // Threads inherit the flags of the process, and under --input-type may not start from a file.
  const entry = `import ${JSON.stringify(new URL("./worker.js", import.meta.url))};`;
  const worker = new threads.Worker(new URL(`data:text/javascript,${encodeURIComponent(entry)}`));
  worker.on("error", (error) => onEnd(String(error)));
  worker.on("exit", (code) => onEnd(`it exited with code ${code}`));
  return {
    endpoint: nodeEndpoint(worker),
    hold: (isHeld) => isHeld ? worker.ref() : worker.unref(),
    terminate: () => worker.terminate(),
  };
}
