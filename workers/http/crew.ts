/** HTTP endpoints as the lanes of a scheduler. */
import { show } from "../../lib/numeric/arguments.ts";
import type { Job, Reply } from "../jobs/jobs.ts";
import { type Client, type Crew, Fault, type Lane } from "../scheduling/scheduler.ts";
import { revive, type Thrown } from "../jobs/thrown.ts";
import type { Endpoint } from "../api/types.ts";
import type { Petition } from "./respond.ts";
import { decode, encode } from "./wire.ts";

/** A lane rests this long after a fault, and twice as long after each further one in a row. */
const FIRST_REST_MS = 100;
const LONGEST_REST_MS = 10_000;
const LONGEST_QUOTE = 200;
/** What a request says it is for, when a function answers it. The name can never resolve. */
const NO_URL = "https://endpoint.invalid/";

export function httpCrew(
  endpoints: readonly Endpoint[],
  headers: Headers,
  timeoutMs: number,
): Crew {
  headers.set("content-type", "application/json");
  return {
    lanes: endpoints.map((endpoint, i) => new HttpLane(endpoint, i, headers, timeoutMs)),
    kind: "endpoints",
    smallMs: 25,
    shortestJobMs: 100,
    longestJobMs: Math.min(1000, timeoutMs / 4),
    pointsOnTrial: 64,
    mostLosses: Infinity,
    giveUp: (faults) =>
      new Error(`no endpoint is left:${faults.map(({ message }) => `\n  ${message}`).join("")}`),
  };
}

class HttpLane implements Lane {
  private readonly endpoint: Endpoint;
  /** How errors name it. A query or a password may be a secret, and is left out. */
  private readonly label: string;
  private readonly headers: Headers;
  private readonly timeoutMs: number;
  private faultsInARow = 0;
  private request: AbortController | undefined;

  constructor(endpoint: Endpoint, index: number, headers: Headers, timeoutMs: number) {
    const url = typeof endpoint === "function" ? undefined : new URL(endpoint);
    this.endpoint = endpoint;
    this.label = url ? url.origin + url.pathname : `endpoints[${index}]`;
    this.headers = headers;
    this.timeoutMs = timeoutMs;
  }

  async run({ setup: { integrand, problem, params } }: Client, job: Job): Promise<Reply> {
    const petition: Petition = { name: (integrand as { name: string }).name, problem, params, job };
    const body = encode(petition), started = Date.now();
    const [response, text] = await this.post(body);
    if (response.status !== 200) throw this.refusal(response, text);
    const reply = this.read(text);
    this.faultsInARow = 0;
    // Where timers stand still during computation, only the round trip tells what a job cost.
    return { ...reply, ms: reply.ms || Date.now() - started };
  }

  hurry(): void {}

  drop(): void {
    this.request?.abort();
  }

  private async post(body: string): Promise<[Response, string]> {
    const { endpoint, headers, timeoutMs } = this, control = this.request = new AbortController();
    const { signal } = control, init = { method: "POST", headers, body, signal };
    const exchange = async (): Promise<[Response, string]> => {
      // A redirect would carry the headers to wherever it points.
      const response =
        await (typeof endpoint === "function"
          ? endpoint(new Request(NO_URL, init))
          : fetch(endpoint, { ...init, redirect: "manual" }));
      return [response, await response.text()];
    };
    let isLate = false;
    const timer = setTimeout(() => (isLate = true, control.abort()), timeoutMs);
    try {
      // A function may take no notice of the signal.
      return await new Promise((resolve, reject) => {
        signal.addEventListener("abort", reject);
        exchange().then(resolve, reject);
      });
    } catch (error) {
      if (isLate) throw this.setback(`gave no answer in ${timeoutMs} ms`, timeoutMs);
      if (signal.aborted) throw new Fault(`${this.label} was dropped`, "retry");
      throw this.setback(`was not reached: ${this.explain(error)}`);
    } finally {
      clearTimeout(timer);
    }
  }

  private explain(error: unknown): string {
    if (!(error instanceof Error)) return show(error);
    const text = error.message + (error.cause instanceof Error ? ` (${error.cause.message})` : "");
    return typeof this.endpoint === "function"
      ? text
      : text.replaceAll(new URL(this.endpoint).href, this.label);
  }

  private refusal({ status, headers }: Response, text: string): Fault {
    const what = `answered ${status}: ${quote(text)}`;
    if (status === 408 || status === 429 || status >= 500) {
      return this.setback(what, 1000 * Number(headers.get("retry-after")) || 0);
    }
    return new Fault(`${this.label} ${what}`, status === 413 ? "shrink" : "dismiss");
  }

  private setback(what: string, leastRestMs = 0): Fault {
    const restMs = Math.max(leastRestMs, FIRST_REST_MS * 2 ** this.faultsInARow++);
    return new Fault(`${this.label} ${what}`, "retry", Math.min(restMs, LONGEST_REST_MS));
  }

  private read(text: string): Reply {
    try {
      const reply = decode(text) as Reply<Thrown>, { done, values, thrown } = reply;
      if (!(values instanceof Float64Array && Number.isInteger(done) && done >= (thrown ? 0 : 1))) {
        throw new TypeError("it is no reply to a job");
      }
      return { ...reply, thrown: thrown && { error: revive(thrown.error) } };
    } catch (error) {
      throw this.setback(`answered 200, but ${(error as Error).message}: ${quote(text)}`);
    }
  }
}

/** The reason that a handler gave, or the start of whatever else came, on one line. */
function quote(text: string): string {
  const reason = /^\{"error":(".*")\}$/.exec(text)?.[1];
  return reason?.slice(0, 2 * LONGEST_QUOTE) ?? JSON.stringify(text.slice(0, LONGEST_QUOTE));
}
