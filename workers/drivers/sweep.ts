/** The driver of a sweep: whole integrals go to the lanes, and no finished result is lost. */
import { show } from "../../lib/numeric/arguments.ts";
import { IntegrationError } from "../../lib/quadrature/engine/failure.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import type { Result } from "../../lib/quadrature/engine/types.ts";
import type { Call } from "../scheduling/call.ts";
import { type Job, type Reply, SWEEP_WIDTH } from "../jobs/jobs.ts";
import { packNumbers } from "../jobs/params_pack.ts";
import { copyData } from "../jobs/problem.ts";
import { attach, describe, revive, TO_THREAD } from "../jobs/thrown.ts";
import type { SweepProgress } from "../api/types.ts";

/** The evaluations that an integral is taken to need until some have been timed. */
const TYPICAL_EVALUATIONS = 64;

export async function sweep(
  call: Call,
  paramsList: ArrayLike<unknown>,
  { onProgress, signal, throwOnFailure }: Settings,
): Promise<Result[]> {
  const total = paramsList.length, results = new Array<Result>(total);
  let completed = 0, evaluations = 0, firstFailure: [number, string] | undefined;

  const job = (first: number, end: number): Job => {
    const params = packNumbers(paramsList, first, end) ??
      { list: slice(paramsList, first, end, call.crew !== undefined) };
    return { kind: "sweep", params };
  };

  const take = (first: number, reply: Reply): void => {
    if (reply.done === 0) return;
    unpackResults(reply, results, first);
    const { failure } = reply.notes!;
    if (failure && first + failure[0] < (firstFailure?.[0] ?? total)) {
      firstFailure = [first + failure[0], failure[1]];
    }
    completed += reply.done;
    evaluations += reply.evaluations;
    const progress: SweepProgress = { completed, total, evaluations };
    onProgress?.(progress as never);
  };

  const failure = await call.share({ length: total, points: TYPICAL_EVALUATIONS, job, take });
  for (let i = 0; completed < total && i < total; i++) {
    results[i] ??= { value: 0, error: Infinity, evaluations: 0, status: "aborted" };
  }
  if (failure) throw carrying(failure.error, results, failure.range?.first);
  if (!throwOnFailure) return results;
  if (signal?.aborted) throw carrying(signal.reason, results);
  if (firstFailure === undefined) return results;
  const [index, message] = firstFailure;
  throw carrying(
    new IntegrationError(`for paramsList[${index}], ${message}`, results),
    results,
    index,
  );
}

function slice(list: ArrayLike<unknown>, first: number, end: number, isSent: boolean): unknown[] {
  const copies = new Map<unknown, unknown>();
  return Array.from({ length: end - first }, (_, i) => {
    const params = list[first + i];
    return isSent ? copyData(params, `paramsList[${first + i}]`, copies) : params;
  });
}

function unpackResults({ done, values, notes }: Reply, results: Result[], first: number): void {
  const { statuses, segments } = notes!;
  for (let i = 0, at = 0; i < done; i++, at += SWEEP_WIDTH) {
    const result: Result = {
      value: values[at],
      error: values[at + 1],
      evaluations: asCount(values[at + 2]),
      status: statuses[values[at + 3]],
    };
    if (values[at + 4] === 1) result.allZero = true;
    if (segments) result.segments = segments[i];
    results[first + i] = result;
  }
}

/** The same number. As a small integer it needs no box, in this result or in any other. */
function asCount(count: number): number {
  return (count | 0) === count ? count | 0 : count;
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
