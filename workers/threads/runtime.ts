/** What the runtimes offer for threads. Nothing here runs at import, since workerd has none of it. */

/** The part of `node:worker_threads` that is used. */
export interface NodeThreads {
  Worker: new (url: URL) => NodeWorker;
  parentPort: NodePort | null;
}

export interface NodePort {
  postMessage(message: unknown, transfer?: unknown[]): void;
  on(event: string, listener: (value: unknown) => void): void;
}

export interface NodeWorker extends NodePort {
  terminate(): Promise<unknown>;
  ref(): void;
  unref(): void;
}

interface Globals {
  Worker?: unknown;
  navigator?: { hardwareConcurrency?: number; userAgent?: string };
  process?: {
    versions?: { node?: string };
    getBuiltinModule?(name: "node:os"): { availableParallelism(): number };
  };
}

const globals = globalThis as Globals;

export function hasThreads(): boolean {
  // workerd may pass for Node, with a Worker that throws.
  return typeof globals.Worker === "function" ||
    !!globals.process?.versions?.node && globals.navigator?.userAgent !== "Cloudflare-Workers";
}

/** Node's threads, where there are no web ones. Their name is a variable, so bundlers pass it by. */
export async function nodeThreads(name = "node:worker_threads"): Promise<NodeThreads | undefined> {
  if (globals.Worker || !hasThreads()) return undefined;
  return await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
}

export function coreCount(): number {
  const { navigator, process } = globals;
  return navigator?.hardwareConcurrency ??
    process?.getBuiltinModule?.("node:os").availableParallelism() ?? 1;
}
