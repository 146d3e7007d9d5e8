/** Starts a thread on each runtime, and reports however it ends. */
import { fromNode, type Port } from "./link.ts";
import type { NodeThreads } from "./runtime.ts";
// This puts the worker's modules in Deno's graph, so that they are cached with the library.
import type {} from "./worker.js";

export interface Thread {
  port: Port;
  /** Says whether the thread should keep the process alive. Undefined if it always does. */
  hold: ((isHeld: boolean) => void) | undefined;
  terminate(): void | Promise<unknown>;
}

type OnEnd = (reason: string) => void;

const NOT_LOADED =
  "worker.js did not load. A bundle needs it beside itself, and Vite's dev server " +
  'needs `optimizeDeps: { exclude: ["@quadrille/quadrille"] }`: see "Bundlers" in docs/install.md';

export function spawnOnWeb(onEnd: OnEnd): Thread {
  // Bundlers look for exactly this expression.
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.addEventListener("error", (event) => {
    // Otherwise Deno ends the whole process.
    event.preventDefault();
    onEnd(event.message || NOT_LOADED);
  });
  worker.addEventListener("message", ({ data }) => data?.lostBecause && onEnd(data.lostBecause));
  // Only Bun has this event, and `ref` and `unref`.
  worker.addEventListener("close", () => onEnd("it exited"));
  const { ref, unref } = worker as { ref?(): void; unref?(): void };
  return {
    port: worker,
    hold: ref && unref && ((isHeld) => (isHeld ? ref : unref).call(worker)),
    terminate() {
      // comlink posts a last message when its proxy is collected, at which Bun would throw.
      worker.postMessage = () => {};
      worker.terminate();
    },
  };
}

export function spawnOnNode(threads: NodeThreads, onEnd: OnEnd): Thread {
  // Threads inherit the flags of the process, and under --input-type may not start from a file.
  const entry = `import ${JSON.stringify(new URL("./worker.js", import.meta.url))};`;
  const worker = new threads.Worker(new URL(`data:text/javascript,${encodeURIComponent(entry)}`));
  worker.on("error", (error) => onEnd(String(error)));
  worker.on("exit", (code) => onEnd(`it exited with code ${code}`));
  return {
    port: fromNode(worker),
    hold: (isHeld) => isHeld ? worker.ref() : worker.unref(),
    terminate: () => worker.terminate(),
  };
}
