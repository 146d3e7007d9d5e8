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
  process?: { getBuiltinModule?(name: string): unknown };
}

const globals = globalThis as Globals;

/** Node's threads, where there are no web ones. No import names them, so bundlers pass them by. */
export function nodeThreads(): NodeThreads | undefined {
  // workerd has the module, with a Worker that throws.
  if (globals.Worker || globals.navigator?.userAgent === "Cloudflare-Workers") return undefined;
  return globals.process?.getBuiltinModule?.("node:worker_threads") as NodeThreads | undefined;
}

export function hasThreads(): boolean {
  return typeof globals.Worker === "function" || nodeThreads() !== undefined;
}

export function coreCount(): number {
  const os = () =>
    globals.process?.getBuiltinModule?.("node:os") as
      | { availableParallelism(): number }
      | undefined;
  return globals.navigator?.hardwareConcurrency ?? os()?.availableParallelism() ?? 1;
}
