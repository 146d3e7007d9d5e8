/** Answers one request of a pool. Whoever sent it, it runs only what is registered, within limits. */
import { checkChoice, show } from "../../lib/numeric/arguments.ts";
import { type Job, type Limits, perform, Performer, type Task } from "../jobs/jobs.ts";
import { isRecord, type Problem } from "../jobs/problem.ts";
import { describe } from "../jobs/thrown.ts";
import { decode, encode, OVER_HTTP } from "./wire.ts";

export interface Service {
  integrands: ReadonlyMap<string, unknown>;
  maxEvaluations: number;
  maxBodyBytes: number;
}

/** The body of a request. */
export interface Petition {
  name: string;
  problem: Problem;
  params: unknown;
  job: Job;
}

/** After this, a job hands in what it has and leaves the rest for another request. */
const LONGEST_MS = 2000;
/** No kernel is built on a stranger's word, so segments do not come this way. */
const JOB_KINDS: readonly Job["kind"][] = ["points", "blocks", "sweep", "lead"];

class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export async function respond(
  request: Request,
  service: Service,
  authorize: (() => unknown) | undefined,
): Promise<Response> {
  const limits: Limits = { ms: LONGEST_MS, evaluations: service.maxEvaluations };
  let task: Task;
  try {
    if (authorize && await verdict(authorize) !== true) throw new Refusal(403, "not authorized");
    if (request.method !== "POST") throw new Refusal(405, "the method must be POST");
    task = prepare(decode(await readBody(request, service.maxBodyBytes)), service, limits);
  } catch (error) {
    const { status, message } = error instanceof Refusal
      ? error
      : { status: 400, message: `malformed request: ${(error as Error).message}` };
    return answer(status, JSON.stringify({ error: message }));
  }
  const reply = perform(task, limits);
  const thrown = reply.thrown && { error: describe(reply.thrown.error, OVER_HTTP) };
  return answer(200, encode({ ...reply, thrown }));
}

function answer(status: number, body: string): Response {
  const headers = { "content-type": "application/json", "x-content-type-options": "nosniff" };
  return new Response(body, {
    status,
    headers: status === 405 ? { ...headers, allow: "POST" } : headers,
  });
}

/** What went wrong in `authorize` is for the owner's log, and not for a stranger. */
async function verdict(authorize: () => unknown): Promise<unknown> {
  try {
    return await authorize();
  } catch (error) {
    console.error(error);
    throw new Refusal(500, "authorize failed");
  }
}

async function readBody({ body, headers }: Request, mostBytes: number): Promise<string> {
  const tooLarge = () => new Refusal(413, `the body is larger than maxBodyBytes (${mostBytes})`);
  if (Number(headers.get("content-length")) > mostBytes) throw tooLarge();
  if (body === null) return "";
  const reader = body.getReader(), decoder = new TextDecoder();
  for (let text = "", bytes = 0;;) {
    const { done, value } = await reader.read();
    if (done) return text + decoder.decode();
    if ((bytes += value.length) > mostBytes) {
      await reader.cancel();
      throw tooLarge();
    }
    text += decoder.decode(value, { stream: true });
  }
}

function prepare(body: unknown, { integrands }: Service, limits: Limits): Task {
  if (!isRecord(body) || !isRecord(body.problem) || !isRecord(body.job)) {
    throw new TypeError("the body must have a name, a problem and a job");
  }
  const { name, problem, params, job } = body as unknown as Petition, f = integrands.get(name);
  if (f === undefined) throw new Refusal(404, `no integrand is registered as ${show(name)}`);
  checkChoice("job.kind", job.kind, JOB_KINDS);
  checkArrays(body);
  const task = new Performer(f, problem, params).prepare(job, limits);
  if (task.needs <= limits.evaluations) return task;
  // A pool takes 413 as a cue to send less, which would not help a sweep.
  const [status, advice] = job.kind === "sweep"
    ? [422, "; lower the sweep's maxEvaluations"]
    : [413, ""];
  throw new Refusal(
    status,
    `the job may take ${task.needs} evaluations, and the handler's maxEvaluations is ` +
      `${limits.evaluations}${advice}`,
  );
}

/**
 * The library takes anything with a `length` for an array, and `{ "length": 1e9 }` is short. A real
 * array is bounded by the size of the body.
 */
function checkArrays({ problem, job }: Record<string, unknown>): void {
  const { params: pack, ...rest } = job as Record<string, unknown>;
  const parts = isRecord(pack) ? [pack.list, pack.numbers] : [];
  for (const open = [problem, rest, ...parts.filter(isRecord)]; open.length > 0;) {
    const value = open.pop();
    if (isRecord(value) && "length" in value) throw new TypeError("an array is an object instead");
    if (isRecord(value) || Array.isArray(value)) {
      for (const part of Object.values(value)) open.push(part);
    }
  }
}
