/**
 * The face of the pool. It checks and copies the arguments of a call before it returns, and loads
 * the rest of this folder at the first call, so that programs without a pool do not pay for it.
 */
import {
  checkInteger,
  checkNumber,
  checkOptions,
  outOfRange,
  wrongType,
} from "../../lib/numeric/arguments.ts";
import { Run } from "../../lib/quadrature/engine/run.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import { boxOf, overRegion } from "../../lib/quadrature/forms/region.ts";
import { type FormName, formNamed } from "../../lib/quadrature/forms/table.ts";
import { planProduct } from "../../lib/rules/product.ts";
import type { Dispatcher } from "../drivers/dispatcher.ts";
import type { Transport } from "../jobs/job.ts";
import { type AdaptiveProblem, copyData, detach, isRecord } from "../jobs/problem.ts";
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
  const { workers, connect } = readOptions(options);
  let dispatcher: Promise<Dispatcher> | undefined, isClosed = false;

  const open = (): Promise<Dispatcher> => {
    if (isClosed) throw new Error("the pool is closed");
    return dispatcher ??= Promise.all([import("../drivers/dispatcher.ts"), connect?.()])
      .then(([{ Dispatcher }, transport]) => new Dispatcher(transport));
  };

  /** The caller may change its params for the next call while this one is under way. */
  const keep = (params: unknown): unknown => {
    try {
      return copyData(params, "params");
    } catch (error) {
      if (connect === undefined) return params;
      throw error;
    }
  };

  const solve = async (f: unknown, given: AdaptiveProblem, settings: Settings) => {
    const problem = detach(given), run = new Run(formNamed(problem.form), settings);
    settings.params = keep(settings.params);
    await (await open()).adapt(f, problem, run);
    return run.finish() as never;
  };

  /** The method for a form that has so many arguments between the integrand and the options. */
  const method = (form: FormName, arity: number) => async (f: unknown, ...rest: unknown[]) => {
    const args = Array.from({ length: arity }, (_, i) => rest[i]), options = rest[arity] as object;
    return await solve(f, { form, args, options }, formNamed(form).check(options, ...args));
  };

  /** Limits that are functions, or names of functions, travel with the integrand. */
  const overBoxes = (form: FormName, arity: number) => async (f: unknown, ...rest: unknown[]) => {
    const args = Array.from({ length: arity }, (_, i) => rest[i]), options = rest[arity] as object;
    const settings = formNamed(form).check(options, ...args.map(withFunctionsForNames));
    const [lower, upper] = args.splice(-2) as ArrayLike<unknown>[];
    const problem = { form, args: [...args, ...boxOf(lower, upper)], options };
    return await solve(overRegion(f, lower, upper), problem, settings);
  };

  const close = async (): Promise<void> => {
    isClosed = true;
    await dispatcher?.then((opened) => opened.close(), () => {});
  };

  const pool: Pool = {
    workers,
    integrate: method("scalar", 2),
    integrateVector: method("vector", 3),
    integrateComplex: method("complex", 1),
    cubature: overBoxes("box", 2),
    cubatureVector: overBoxes("boxVector", 3),
    async integrateProduct(f, rules, options) {
      const plan = planProduct(rules, options), params = keep(plan.params);
      return await (await open()).product(f, { ...plan, params });
    },
    async sweep(f, a, b, paramsList, options) {
      const { length } = checkParamsList(paramsList);
      const lists = [checkLimits("a", a, length), checkLimits("b", b, length)];
      if (length === 0 && lists.some(Boolean)) return [];
      const form = formNamed("scalar"),
        argsAt = (i: number) => [lists[0]?.[i] ?? a, lists[1]?.[i] ?? b];
      const { params, timeLimit = Infinity, ...settings } = form.check(options, ...argsAt(0));
      // Only these options must suit the limits.
      const mayClash = lists.some(Boolean) && (options?.points ?? options?.weight);
      for (let i = 1; mayClash && i < length; i++) form.check(options, ...argsAt(i));
      const problem = detach({ form: "scalar", args: argsAt(0), options });
      if (params !== undefined) throw new TypeError("params is no option of sweep: use paramsList");
      const deadline = performance.now() + timeLimit;
      const sweep = { problem, lists, paramsList, settings, deadline };
      return await (await open()).sweep(f, sweep);
    },
    close,
    [Symbol.asyncDispose]: close,
  };
  return Object.freeze(pool);
}

/** A list of limits as a form checks it, which asks only whether each is a number or a function. */
function withFunctionsForNames(limits: unknown): unknown {
  if (!Array.isArray(limits)) return limits;
  return limits.map((limit) => isRecord(limit) && "name" in limit ? () => NaN : limit);
}

/** How many threads the pool has, and how to get its transport, unless it works in place. */
function readOptions(
  options: PoolOptions,
): { workers: number; connect?: () => Promise<Transport> } {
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
    const connect = async () =>
      (await import("../http/transport.ts")).httpTransport(endpoints, headers, timeout);
    return { workers: 0, connect };
  }
  const { workers = coreCount() } = options;
  if (checkInteger("workers", workers, 0, MOST_WORKERS) === 0 || !hasThreads()) {
    return { workers: 0 };
  }
  const connect = async () =>
    (await import("../threads/transport.ts").catch(unlinked)).threadTransport(workers);
  return { workers, connect };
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

function checkEndpoints(endpoints: unknown): Exclude<Endpoint, URL>[] {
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

function checkParamsList(paramsList: ArrayLike<unknown>): ArrayLike<unknown> {
  if (typeof paramsList !== "object" || typeof paramsList?.length !== "number") {
    throw wrongType("paramsList", paramsList, "an array");
  }
  checkInteger("paramsList.length", paramsList.length, 0, LONGEST_SWEEP);
  return paramsList;
}

/** A copy of a sweep's list of limits, or undefined for anything that is no list. */
function checkLimits(name: string, given: unknown, length: number): Float64Array | undefined {
  const list = given as ArrayLike<number>;
  if (typeof list !== "object" || typeof list?.length !== "number") return undefined;
  if (list.length !== length) {
    throw outOfRange(`${name}.length`, list.length, `that of paramsList (${length})`);
  }
  const isNumber = (x: unknown): boolean => typeof x === "number" && !Number.isNaN(x);
  return new Float64Array(length).map((_, i) =>
    isNumber(list[i]) ? list[i] : checkNumber(`${name}[${i}]`, list[i])
  );
}
