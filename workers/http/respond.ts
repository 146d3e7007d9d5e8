/** Answers one request of a pool. Whoever sent it, it runs only what is registered, within limits. */
import { checkChoice, checkFunction, show } from "../../lib/numeric/arguments.ts";
import { boxOf, Region } from "../../lib/quadrature/forms/region.ts";
import { type Job, MOST_JOB_BYTES } from "../jobs/job.ts";
import { TooLarge } from "../jobs/allowance.ts";
import { performerFor } from "../jobs/perform.ts";
import { isRecord, type Problem } from "../jobs/problem.ts";
import type { RegionLimits } from "../jobs/reference.ts";
import { describeErrors } from "../jobs/thrown.ts";
import {
  decode,
  encode,
  type JobRequest,
  MOST_DISCARDED_BYTES,
  OVER_HTTP,
  readText,
} from "./wire.ts";

export interface Service {
  integrands: ReadonlyMap<string, unknown>;
  maxEvaluations: number;
  maxBodyBytes: number;
  cors: readonly string[];
}

type Answer = [status: number, body: string | null, headers?: Record<string, string>];

/** After this, a job hands in what it has and leaves the rest to the pool. */
const LONGEST_MS = 2000;
/** No kernel is built on a stranger's word, so segments do not come this way. */
const JOB_KINDS: readonly Job["kind"][] = ["points", "blocks", "sweep", "run-ahead"];
/** How long a browser may remember a preflight. Chromium allows no more. */
const PREFLIGHT_SECONDS = 7200;

export async function respond(
  request: Request,
  service: Service,
  authorize?: () => unknown,
): Promise<Response> {
  const { cors } = service, origin = request.headers.get("origin");
  const isWelcome = origin !== null && (cors.includes(origin) || cors.includes("*"));
  // A preflight has no credentials, so `authorize` could only refuse it.
  const [status, body, more] = isWelcome && request.method === "OPTIONS"
    ? preflight(request)
    : await answer(request, service, authorize);
  const headers = new Headers({
    "content-type": "application/json",
    "x-content-type-options": "nosniff",
    ...more,
  });
  if (cors.length > 0) headers.set("vary", "origin");
  if (isWelcome) headers.set("access-control-allow-origin", origin);
  return new Response(body, { status, headers });
}

function preflight({ headers }: Request): Answer {
  return [204, null, {
    "access-control-allow-methods": "POST",
    "access-control-allow-headers": headers.get("access-control-request-headers") ?? "",
    "access-control-max-age": `${PREFLIGHT_SECONDS}`,
  }];
}

function refusal(status: number, error: string): Answer {
  return [status, JSON.stringify({ error }), status === 405 ? { allow: "POST" } : {}];
}

async function answer(
  request: Request,
  service: Service,
  authorize?: () => unknown,
): Promise<Answer> {
  try {
    if (authorize && await authorize() !== true) return refusal(403, "not authorized");
  } catch (error) {
    // What went wrong is for the owner's log, and not for a stranger.
    console.error(error);
    return refusal(500, "authorize failed");
  }
  if (request.method !== "POST") return refusal(405, "the method must be POST");
  try {
    const { maxBodyBytes } = service, declared = Number(request.headers.get("content-length"));
    const text = await readText(request, maxBodyBytes, MOST_DISCARDED_BYTES);
    if (text !== undefined && !(declared > maxBodyBytes)) return perform(readJob(text), service);
    return refusal(413, `the body is larger than maxBodyBytes (${maxBodyBytes})`);
  } catch (error) {
    return refusal(400, `malformed request: ${(error as Error).message}`);
  }
}

function perform(request: JobRequest, { integrands, maxEvaluations }: Service): Answer {
  const { name, region, job } = request, names = [name, ...region?.names ?? []];
  const parts = names.map((part) => integrands.get(part)), unknown = parts.indexOf(undefined);
  if (unknown >= 0) return refusal(404, `no integrand is registered as ${show(names[unknown])}`);
  const f = region ? regionOf(parts, region, request.problem) : parts[0];
  try {
    const caps = { evaluations: maxEvaluations, bytes: MOST_JOB_BYTES };
    const reply = performerFor(f, request)(job, { ms: LONGEST_MS, caps });
    return [200, encode(describeErrors(reply, OVER_HTTP))];
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    if (job.kind !== "sweep") return refusal(413, error.message);
    // A pool takes 413 as a cue to send less, which would not help a sweep.
    const advice = error.message.includes("maxEvaluations")
      ? "; lower the sweep's maxEvaluations"
      : "";
    return refusal(422, error.message + advice);
  }
}

/** The limits must be those of the problem's box, which bounds their number. */
function regionOf(parts: unknown[], limits: RegionLimits, problem: Problem): Region {
  const region = Region.from(parts, limits);
  const isBox = problem.form === "box" || problem.form === "boxVector";
  const box = isBox && JSON.stringify(problem.args.slice(-2));
  if (box !== JSON.stringify(boxOf(region.lower, region.upper))) {
    throw new TypeError("the region does not fit the problem");
  }
  for (const limit of region.parts.slice(1)) checkFunction("a limit", limit);
  return region;
}

function readJob(text: string): JobRequest {
  const body = decode(text);
  if (!isRecord(body) || !isRecord(body.problem) || !isRecord(body.job)) {
    throw new TypeError("the body must have a name, a problem and a job");
  }
  checkChoice("job.kind", body.job.kind, JOB_KINDS);
  // The library takes anything with a `length` for an array, and `{ "length": 1e9 }` is short. A
  // real array is bounded by the size of the body. The user's params are left alone.
  const { params: pack, ...job } = body.job,
    parts = isRecord(pack) ? [pack.list, pack.numbers] : [];
  for (const open = [body.problem, job, ...parts.filter(isRecord)] as unknown[]; open.length > 0;) {
    const value = open.pop();
    if (isRecord(value) && "length" in value) throw new TypeError("an array is an object instead");
    if (isRecord(value) || Array.isArray(value)) {
      for (const part of Object.values(value)) open.push(part);
    }
  }
  return body as unknown as JobRequest;
}
