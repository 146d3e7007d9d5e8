/**
 * The face of the pool. It checks and copies the arguments of a call before it returns, and loads
 * the rest of this folder at the first call, so that programs without a pool do not pay for it.
 */
import { checkInteger, checkOptions, outOfRange, wrongType } from "../../lib/numeric/arguments.ts";
import { planProduct } from "../../lib/rules/product.ts";
import type { Engine } from "../drivers/engine.ts";
import { type AdaptiveProblem, copyData, detach, settingsOf, startRun } from "../jobs/problem.ts";
import type { Crew } from "../scheduling/scheduler.ts";
import { coreCount, hasThreads } from "../threads/runtime.ts";
import type { Endpoint, Pool, PoolOptions } from "./types.ts";

const MOST_WORKERS = 1024;
/** The results of a longer sweep would not fit the heap that runtimes give by default. */
const LONGEST_SWEEP = 20_000_000;
const DEFAULT_TIMEOUT_MS = 30_000;
/** The longest delay that `setTimeout` takes. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const THREAD_OPTIONS = ["workers"], HTTP_OPTIONS = ["endpoints", "headers", "timeout"];

/**
 * Makes a pool that spreads integrals over threads, or over HTTP `endpoints`. Results have the same
 * bits as those of the calls in place. Threads start when they are first needed.
 *
 * @example
 * ```ts
 * import { createPool } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * await using pool = createPool({ workers: 2 });
 * const { value } = await pool.integrate((x, k) => Math.exp(-k * x), 0, Infinity, { params: 4 });
 * assertAlmostEquals(value, 1 / 4, 1e-12);
 * ```
 */
export function createPool(options: PoolOptions = {}): Pool {
  const { workers, hire } = readOptions(options);
  let engine: Promise<Engine> | undefined, isClosed = false;

  const open = (): Promise<Engine> => {
    if (isClosed) throw new Error("the pool is closed");
    return engine ??= Promise.all([import("../drivers/engine.ts"), hire?.()])
      .then(([{ Engine }, crew]) => new Engine(crew));
  };

  /** The caller may change its params for the next call while this one is under way. */
  const keep = (params: unknown): unknown => {
    try {
      return copyData(params, "params");
    } catch (error) {
      if (hire === undefined) return params;
      throw error;
    }
  };

  const adapt = async <R>(f: unknown, problem: AdaptiveProblem): Promise<R> => {
    const run = startRun(problem), params = keep(run.settings.params), sent = detach(problem);
    await (await open()).adapt(f, sent, params, run);
    return run.finish() as R;
  };

  const close = async (): Promise<void> => {
    isClosed = true;
    await engine?.then((opened) => opened.close(), () => {});
  };

  const pool: Pool = {
    workers,
    integrate: (f, a, b, options) => adapt(f, { form: "scalar", args: [a, b], options }),
    integrateVector: (f, count, a, b, options) =>
      adapt(f, { form: "vector", args: [count, a, b], options }),
    cubature: (f, lower, upper, options) =>
      adapt(f, { form: "box", args: [lower, upper], options }),
    async integrateProduct(f, rules, options) {
      const plan = planProduct(rules, options), params = keep(plan.params);
      return await (await open()).product(f, { ...plan, params });
    },
    async sweep(f, a, b, paramsList, options) {
      const problem: AdaptiveProblem = { form: "scalar", args: [a, b], options };
      const settings = settingsOf(problem), sent = detach(problem);
      const list = checkParamsList(paramsList, settings.params);
      return await (await open()).sweep(f, sent, list, settings);
    },
    close,
    [Symbol.asyncDispose]: close,
  };
  return Object.freeze(pool);
}

/** How many threads the pool has, and how to get its crew. A pool that works in place has none. */
function readOptions(options: PoolOptions): { workers: number; hire?: () => Promise<Crew> } {
  checkOptions(options, [...THREAD_OPTIONS, ...HTTP_OPTIONS], { threads: "workers" });
  const overHttp = options.endpoints !== undefined;
  for (const name of overHttp ? THREAD_OPTIONS : HTTP_OPTIONS) {
    if (Reflect.get(options, name) === undefined) continue;
    throw new TypeError(
      `${name} is an option of a pool ${overHttp ? "without" : "with"} endpoints`,
    );
  }
  if (overHttp) {
    const endpoints = checkEndpoints(options.endpoints), headers = checkHeaders(options.headers);
    const { timeout = DEFAULT_TIMEOUT_MS } = options;
    checkInteger("timeout", timeout, 1, LONGEST_TIMEOUT_MS);
    const hire = async () =>
      (await import("../http/crew.ts")).httpCrew(endpoints, headers, timeout);
    return { workers: 0, hire };
  }
  const { workers = coreCount() } = options;
  if (checkInteger("workers", workers, 0, MOST_WORKERS) === 0 || !hasThreads()) {
    return { workers: 0 };
  }
  const hire = async () => (await import("../threads/crew.ts").catch(unlinked)).threadCrew(workers);
  return { workers, hire };
}

/** Deno reads no deno.json of a module that is imported by its path, and so cannot find comlink. */
function unlinked(cause: Error): never {
  if (!/comlink.* not a dependency/.test(cause.message)) throw cause;
  throw new Error(
    'a pool with threads cannot find comlink: list the clone under "links" in your deno.json and ' +
      'import "@quadrille/quadrille", or run with --config and the clone\'s deno.json',
    { cause },
  );
}

function checkEndpoints(endpoints: unknown): Endpoint[] {
  if (!Array.isArray(endpoints)) throw wrongType("endpoints", endpoints, "an array");
  checkInteger("endpoints.length", endpoints.length, 1, MOST_WORKERS);
  return Array.from(endpoints, (endpoint, i) => {
    if (typeof endpoint === "function") return endpoint;
    const isText = typeof endpoint === "string" || endpoint instanceof URL;
    if (isText && /^https?:/i.test(`${endpoint}`) && URL.canParse(endpoint)) return `${endpoint}`;
    const refuse = isText ? outOfRange : wrongType;
    throw refuse(`endpoints[${i}]`, endpoint, "an http or https URL, or a function like fetch");
  });
}

function checkHeaders(headers: PoolOptions["headers"]): Headers {
  try {
    return new Headers(headers as Record<string, string>);
  } catch {
    // The runtime's message would quote the value, which may be a secret.
    throw new TypeError("headers must be a record of valid header names and values");
  }
}

function checkParamsList(paramsList: ArrayLike<unknown>, params: unknown): ArrayLike<unknown> {
  if (params !== undefined) throw new TypeError("params is no option of sweep: use paramsList");
  if (typeof paramsList !== "object" || typeof paramsList?.length !== "number") {
    throw wrongType("paramsList", paramsList, "an array");
  }
  checkInteger("paramsList.length", paramsList.length, 0, LONGEST_SWEEP);
  return paramsList;
}
