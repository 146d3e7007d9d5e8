/** Keeps a job within what it is allowed: admits its cost, and does its units in timed steps. */
import { checkInteger } from "../../lib/numeric/arguments.ts";
import { isVectorized } from "../../lib/numeric/integrand.ts";
import { answerNested } from "../../lib/quadrature/drivers/in_place.ts";
import type { Batch } from "../../lib/quadrature/engine/batch.ts";
import type { Form } from "../../lib/quadrature/engine/form.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import { MOST_UNITS, type Reply } from "./job.ts";

/** When to leave the rest of a job undone. */
export interface Allowance {
  /** After this, no further unit is begun. */
  ms: number;
  signal?: { readonly aborted: boolean };
  /** A handler's. They also cut short a unit that is a whole integral, and so does its `ms`. */
  caps?: { evaluations: number; bytes: number };
}

export class TooLarge extends RangeError {}

/** A vectorised integrand gets no fewer points at a time, unless the job has no more. */
const POINTS_PER_STEP = 1024;
/** The clock is read about this often, and in a job of this many steps at least. */
const STEP_MS = 2, FEWEST_STEPS = 32;
/** A step is at most this many times all those before it, whose times may mislead. */
const STEP_GROWTH = 8;

export function checkUnits(units: number): number {
  return checkInteger("the number of units", units, 1, MOST_UNITS);
}

export function admit({ caps }: Allowance, evaluations: number, bytes: number): void {
  if (caps && evaluations > caps.evaluations) {
    throw new TooLarge(
      `the job may take ${evaluations} evaluations, and the handler's maxEvaluations is ` +
        caps.evaluations,
    );
  }
  if (caps && bytes > caps.bytes) {
    throw new TooLarge(
      `the job may take ${Math.ceil(bytes / 1e6)} MB of memory, and the limit for one job is ` +
        `${caps.bytes / 1e6} MB`,
    );
  }
}

/** Calls `step`, which takes `reply.done` up to `end` or gives up, while the allowance lasts. */
export function inSteps(
  length: number,
  least: number,
  { ms, signal }: Allowance,
  step: (reply: Reply, end: number) => void,
): Reply {
  const reply: Reply = { done: 0, evaluations: 0, ms: 0, values: new Float64Array(0) };
  const started = performance.now(), most = Math.ceil(length / FEWEST_STEPS);
  try {
    let end = 0;
    do {
      const size = Math.min(most, end * Math.min(STEP_GROWTH, STEP_MS / reply.ms));
      step(reply, end = Math.min(length, end + Math.max(least, Math.floor(size))));
      reply.ms = performance.now() - started;
    } while (reply.done === end && end < length && reply.ms < ms && !signal?.aborted);
  } catch (error) {
    reply.thrown = { error };
  }
  return reply;
}

export function leastStep(f: unknown, pointsPerUnit: number): number {
  return isVectorized(f) ? Math.ceil(POINTS_PER_STEP / pointsPerUnit) : 1;
}

export function answerInSteps(
  f: unknown,
  form: Form,
  settings: Settings,
  batch: Batch,
  limit: Allowance,
): Reply {
  return inSteps(batch.length, leastStep(f, batch.kernel.size), limit, (reply, end) => {
    answerNested(form, f, settings, batch, reply.done, end);
    reply.evaluations = end * batch.kernel.size;
    reply.done = end;
  });
}
