/** HTTP endpoints as executors. */
import { show } from "../../lib/numeric/arguments.ts";
import { type Executor, Fault, type Reply, type Transport } from "../jobs/job.ts";
import type { Reference } from "../jobs/reference.ts";
import { reviveErrors, type Thrown } from "../jobs/thrown.ts";
import { decode, encode, type JobRequest, MOST_DISCARDED_BYTES, readText } from "./wire.ts";

type Target = string | ((request: Request) => Response | Promise<Response>);

/** An endpoint rests this long after a fault, and twice as long after each further one in a row. */
const FIRST_REST_MS = 100;
const LONGEST_REST_MS = 10_000;
/** A handler's limit on the memory of a job keeps its replies below this. */
const MOST_REPLY_BYTES = 16 << 20;
const LONGEST_QUOTE = 200;
/** What a request says it is for, when a function answers it. The name can never resolve. */
const NO_URL = "https://endpoint.invalid/";

export function httpTransport(
  targets: readonly Target[],
  headers: Headers,
  timeoutMs: number,
): Transport {
  headers.set("content-type", "application/json");
  return {
    executors: targets.map((target, i) => httpExecutor(target, i, headers, timeoutMs)),
    kind: "endpoints",
    smallMs: 25,
    shortestJobMs: 100,
    longestJobMs: Math.min(1000, timeoutMs / 4),
    firstPoints: 64,
    mostLosses: Infinity,
    giveUp: (reasons) => new Error(["no endpoint is left:", ...reasons].join("\n  ")),
  };
}

function httpExecutor(
  target: Target,
  index: number,
  headers: Headers,
  timeoutMs: number,
): Executor {
  const url = typeof target === "string" ? new URL(target) : undefined;
  // A query or a password may be a secret, and is left out of errors.
  const label = url ? url.origin + url.pathname : `endpoints[${index}]`;
  let faultsInARow = 0, control: AbortController | undefined;

  function setback(what: string, leastRestMs = 0): Fault {
    const restMs = Math.max(leastRestMs, FIRST_REST_MS * 2 ** faultsInARow++);
    return new Fault(`${label} ${what}`, "retry", Math.min(restMs, LONGEST_REST_MS));
  }

  async function exchange(body: string, signal: AbortSignal): Promise<[Response, string?]> {
    // A redirect would carry the headers to wherever it points.
    const init = { method: "POST", headers, body, signal, redirect: "manual" } as const;
    const response =
      await (typeof target === "string" ? fetch(target, init) : target(new Request(NO_URL, init)));
    return [response, await readText(response, MOST_REPLY_BYTES)];
  }

  async function post(body: string): Promise<[Response, string?]> {
    const request = control = new AbortController(), { signal } = request;
    let isLate = false;
    const timer = setTimeout(() => (isLate = true, request.abort()), timeoutMs);
    try {
      // A function may take no notice of the signal.
      return await new Promise((resolve, reject) => {
        signal.addEventListener("abort", reject);
        exchange(body, signal).then(resolve, reject);
      });
    } catch (error) {
      if (isLate) throw setback(`gave no answer in ${timeoutMs} ms`, timeoutMs);
      if (signal.aborted) throw new Fault(`${label} was dropped`, "retry");
      const what = `was not reached: ${reasonFor(error).replaceAll(url?.href ?? label, label)}`;
      // A server that refuses a body without reading it may break the connection.
      throw body.length > MOST_DISCARDED_BYTES / 4
        ? new Fault(`${label} ${what}`, "shrink")
        : setback(what);
    } finally {
      clearTimeout(timer);
    }
  }

  return {
    async run({ integrand, problem, params }, job, fitsJob) {
      const request: JobRequest = {
        ...namesOf(integrand),
        problem,
        params,
        job,
      };
      const started = Date.now(), [{ status, headers }, text] = await post(encode(request));
      const answered = `answered ${status}`;
      if (text === undefined) throw setback(`${answered}, with over ${MOST_REPLY_BYTES} bytes`);
      if (status === 408 || status === 429 || status >= 500) {
        throw setback(`${answered}: ${quote(text)}`, retryAfterMs(headers));
      }
      if (status !== 200) {
        // A browser gives a redirect the status 0.
        const what = status === 0 || headers.has("location")
          ? "a redirect, which is not followed"
          : quote(text);
        throw new Fault(`${label} ${answered}: ${what}`, status === 413 ? "shrink" : "dismiss");
      }
      try {
        const reply = reviveErrors(decode(text) as Reply<Thrown>);
        if (!fitsJob(reply)) throw new TypeError("the reply does not fit the job");

        faultsInARow = 0;
        // Where timers stand still during computation, only the round trip tells what a job cost.
        return { ...reply, ms: reply.ms || Date.now() - started };
      } catch (error) {
        throw setback(`${answered}, but ${reasonFor(error)}: ${quote(text)}`);
      }
    },
    drop: () => control?.abort(),
  };
}

function reasonFor(error: unknown): string {
  if (!(error instanceof Error)) return show(error);
  return error.message + (error.cause instanceof Error ? ` (${error.cause.message})` : "");
}

/** The header has seconds or a date, and a date is by the server's clock. */
function retryAfterMs(headers: Headers): number {
  const after = headers.get("retry-after") ?? "0";
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  return (Number.isNaN(Number(after)) ? Date.parse(after) - now : 1000 * Number(after)) || 0;
}

/** The reason that a handler gave, or the start of whatever else came, on one line. */
function quote(text: string): string {
  const reason = /^\{"error":(".*")\}$/.exec(text)?.[1];
  return reason?.slice(0, 2 * LONGEST_QUOTE) ?? JSON.stringify(text.slice(0, LONGEST_QUOTE));
}

function namesOf(integrand: Reference): Pick<JobRequest, "name" | "region"> {
  if (integrand.kind !== "region") return { name: (integrand as { name: string }).name };
  const { parts, lower, upper } = integrand;
  const [name, ...names] = parts.map((part) => namesOf(part).name);
  return { name, region: { names, lower, upper } };
}
