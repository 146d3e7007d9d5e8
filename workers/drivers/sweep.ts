/** The driver of a sweep: whole integrals go to the executors, and no finished result is lost. */
import { show } from "../../lib/numeric/arguments.ts";
import { explain, IntegrationError } from "../../lib/quadrature/engine/failure.ts";
import type { Form } from "../../lib/quadrature/engine/form.ts";
import { Run } from "../../lib/quadrature/engine/run.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import type { Result } from "../../lib/quadrature/engine/types.ts";
import { formNamed } from "../../lib/quadrature/forms/table.ts";
import { type Job, type Reply, STATUSES, SWEEP_WIDTH } from "../jobs/job.ts";
import { packNumbers } from "../jobs/params_pack.ts";
import { type AdaptiveProblem, copyData, settingsOf } from "../jobs/problem.ts";
import { attach, describe, revive, TO_THREAD } from "../jobs/thrown.ts";
import type { Call } from "../scheduling/call.ts";

export interface Sweep {
  problem: AdaptiveProblem;
  /** For `a` and for `b`: the limit of each integral, unless they share the problem's. */
  lists: (Float64Array | undefined)[];
  paramsList: ArrayLike<unknown>;
  settings: Pick<Settings, "onProgress" | "signal" | "throwOnFailure" | "segments">;
  deadline: number;
}

/** The evaluations that an integral is taken to need until some have been timed. */
const TYPICAL_EVALUATIONS = 64;

/** `adapt` drives one integral round by round, which is the way for one that a handler gave up. */
export async function driveSweep(
  call: Call,
  { problem, lists, paramsList, settings: { onProgress, signal, throwOnFailure, segments } }: Sweep,
  adapt: (problem: AdaptiveProblem, run: Run) => Promise<void>,
): Promise<Result[]> {
  const total = paramsList.length, results = new Array<Result>(total), unfinished: number[] = [];
  let completed = 0, evaluations = 0, firstFailure = { index: total, message: "" };

  function noteFailure(index: number, message: string): void {
    if (index < firstFailure.index) firstFailure = { index, message };
  }

  function noteProgress(integrals: number, points: number): void {
    const progress = {
      completed: completed += integrals,
      total,
      evaluations: evaluations += points,
    };
    if (integrals > 0) onProgress?.(progress as never);
  }

  function job(first: number, end: number): Job {
    const params = packNumbers(paramsList, first, end) ??
      { list: slice(paramsList, first, end, call.transport !== undefined) };
    const [a, b] = lists.map((list) => list?.slice(first, end));
    return { kind: "sweep", params, a, b, timeLimit: call.msLeft };
  }

  function take(first: number, reply: Reply): void {
    unpackResults(reply, results, first);
    if (reply.failure) noteFailure(first + reply.failure[0], reply.failure[1]);
    if (reply.unfinished) {
      const { value, error, evaluations } = reply.unfinished;
      results[first + reply.done] = { value, error, evaluations, status: "aborted" };
      unfinished.push(first + reply.done);
    }
    noteProgress(reply.done, reply.evaluations - (reply.unfinished?.evaluations ?? 0));
  }

  async function finishAlone(index: number): Promise<void> {
    const alone = { ...problem, args: problem.args.map((limit, k) => lists[k]?.[index] ?? limit) };
    const settings = settingsOf(alone, paramsList[index]);
    Object.assign(settings, { signal, throwOnFailure: false, timeLimit: call.msLeft });
    const run = new Run(formNamed(alone.form) as Form<Result>, settings);
    await adapt(alone, run);
    const failure = run.failure(), result = run.finish();
    if (result.status === "aborted" || failure?.limit === "timeLimit") return;
    results[index] = result;
    if (failure) noteFailure(index, explain(failure));
    noteProgress(1, result.evaluations);
  }

  const isWhole = (reply: Reply): boolean => holdsResults(reply, segments);
  const failure = await call.share({
    length: total,
    points: TYPICAL_EVALUATIONS,
    job,
    isWhole,
    take,
  });
  let thrown = failure && { error: failure.error, index: failure.range?.first };
  for (const index of unfinished.sort((i, j) => i - j)) {
    if (call.isInterrupted || thrown && index >= (thrown.index ?? 0)) break;
    await finishAlone(index).catch((error) => thrown = { error, index });
  }
  const isLate = !thrown && !signal?.aborted;
  for (let i = 0; completed < total && i < total; i++) {
    const result = results[i] ??= { value: 0, error: Infinity, evaluations: 0, status: "aborted" };
    if (!isLate || result.status !== "aborted") continue;
    result.status = "limit-reached";
    if (i < firstFailure.index) noteFailure(i, explainLateness(result));
  }
  if (thrown) throw carrying(thrown.error, results, thrown.index);
  if (throwOnFailure && signal?.aborted) throw carrying(signal.reason, results);
  const { index, message } = firstFailure;
  if (!throwOnFailure || index === total) return results;
  const error = new IntegrationError(`for paramsList[${index}], ${message}`, results);
  throw carrying(error, results, index);
}

function explainLateness({ value, error, evaluations }: Result): string {
  const best = { value: `${value}`, error, evaluations, place: undefined };
  return explain({
    ...best,
    cause: "limit-reached",
    limit: "timeLimit",
    options: [],
    isInner: false,
  });
}

function slice(list: ArrayLike<unknown>, first: number, end: number, isSent: boolean): unknown[] {
  const copies = new Map<unknown, unknown>();
  return Array.from({ length: end - first }, (_, i) => {
    const params = list[first + i];
    return isSent ? copyData(params, `paramsList[${first + i}]`, copies) : params;
  });
}

function holdsResults(reply: Reply, hasSegments: boolean): boolean {
  const { done, values, failure, segments = [], unfinished } = reply;
  let firstFailed: number | undefined;
  for (let i = done - 1; i >= 0; i--) {
    const evaluations = values[i * SWEEP_WIDTH + 2], code = values[i * SWEEP_WIDTH + 3];
    if (!(evaluations >= 0 && Number.isInteger(code) && code >= 0 && code < 2 * STATUSES.length)) {
      return false;
    }
    if (code > 1) firstFailed = i;
  }
  const best = unfinished ? [unfinished.value, unfinished.error, unfinished.evaluations] : [];
  return values.length === done * SWEEP_WIDTH && failure?.[0] === firstFailed &&
    segments.length === (hasSegments ? done : 0) && segments.every(Array.isArray) &&
    best.every((number) => typeof number === "number");
}

function unpackResults({ done, values, segments }: Reply, results: Result[], first: number): void {
  for (let i = 0, at = 0; i < done; i++, at += SWEEP_WIDTH) {
    const count = values[at + 2], code = values[at + 3];
    const result: Result = {
      value: values[at],
      error: values[at + 1],
      // As a small integer it needs no box, in this result or in any other.
      evaluations: (count | 0) === count ? count | 0 : count,
      status: STATUSES[code >> 1],
    };
    if (code & 1) result.allZero = true;
    if (segments) result.segments = segments[i];
    results[first + i] = result;
  }
}

/** `thrown` with the results on it, or a stand-in if it cannot take them or has another sweep's. */
function carrying(thrown: unknown, results: Result[], index?: number): object {
  const isFree = Object.isExtensible(thrown) && !Object.hasOwn(thrown as object, "results");
  const error = isFree
    ? thrown as object
    : thrown instanceof Error
    ? revive(describe(thrown, TO_THREAD)) as Error
    : new Error(`the sweep was ended by ${show(thrown)}`, { cause: thrown });
  // Hidden, so that logging the error does not print a million results.
  attach(error, "results", results, false);
  if (index !== undefined) attach(error, "index", index, true);
  return error;
}
