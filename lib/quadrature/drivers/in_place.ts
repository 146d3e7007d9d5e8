/** The driver that calls the integrand on this thread. */
import type { Conclusion, Form } from "../engine/form.ts";
import { Run } from "../engine/run.ts";
import type { Settings } from "../engine/settings.ts";

/** With a time limit, the clock is read after about this many points. */
const POINTS_PER_READING = 256;

/** How many runs are being fed on this thread. */
let depth = 0;

/** Solves a problem whose arguments, but for `f`, have been checked. */
export function solve<R extends Conclusion>(form: Form<R>, f: unknown, settings: Settings): R {
  form.checkIntegrand(f);
  return drive(new Run(form, settings), f).finish(isNested());
}

/** Whether the caller is the integrand of another integral. */
export function isNested(): boolean {
  return depth > 0;
}

/** Answers part of a batch for another driver, so that an integral inside `f` knows that it is. */
export function answerNested(form: Form, ...args: Parameters<Form["answer"]>): void {
  depth++;
  try {
    form.answer(...args);
  } finally {
    depth--;
  }
}

/** Feeds a run to its end. */
export function drive<R extends Conclusion>(run: Run<R>, f: unknown): Run<R> {
  const { form, settings, batch } = run;
  depth++;
  try {
    while (run.next()) {
      if (run.deadline === undefined) form.answer(f, settings, batch, 0, batch.length);
      else if (!answerInTime(run, f)) break;
    }
  } finally {
    depth--;
  }
  return run;
}

/** Answers the batch, or stops the run part of the way and returns false. */
function answerInTime(run: Run, f: unknown): boolean {
  const { form, settings, batch } = run, step = Math.ceil(POINTS_PER_READING / batch.kernel.size);
  for (let first = 0; first < batch.length; first += step) {
    if (first > 0 && run.isInterrupted()) {
      run.stop(first);
      return false;
    }
    form.answer(f, settings, batch, first, Math.min(batch.length, first + step));
  }
  return true;
}
