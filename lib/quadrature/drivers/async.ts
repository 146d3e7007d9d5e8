/** The driver for integrands that answer with promises. */
import { notANumber, UNFILLED } from "../../numeric/integrand.ts";
import type { Run } from "../engine/run.ts";
import type { AsyncIntegrand } from "../engine/types.ts";
import { checkFilled, sampleAfter } from "../forms/sampling.ts";

/** Points that are laid out at once. A vectorised integrand gets them in one call. */
const POINTS_PER_CALL = 4096;

/** Feeds a run for one integrand to its end, with at most `concurrency` calls pending. */
export async function driveAsync(
  run: Run,
  f: AsyncIntegrand<unknown>,
  concurrency: number,
): Promise<void> {
  const { batch, settings: { signal } } = run;
  while (run.next()) {
    const { kernel } = batch, itemsPerCall = Math.ceil(POINTS_PER_CALL / kernel.size);
    for (let from = 0; from < batch.length; from += itemsPerCall) {
      const to = Math.min(batch.length, from + itemsPerCall);
      const x = new Float64Array((to - from) * kernel.size), y = new Float64Array(x.length);
      kernel.place(batch, from, to, x);
      const tally = { started: 0 };
      if (!run.isInterrupted()) {
        await untilAborted(sample(f, run, concurrency, x, y, tally), signal);
      }
      if (signal?.aborted || tally.started < x.length) {
        run.stop(from);
        run.evaluations += tally.started;
        return;
      }
      kernel.reduce(batch, from, to, 0, x, y);
    }
  }
}

async function sample(
  f: AsyncIntegrand<unknown>,
  run: Run,
  concurrency: number,
  x: Float64Array,
  y: Float64Array,
  tally: { started: number },
): Promise<void> {
  const { params } = run.settings;
  if (typeof f !== "function") {
    tally.started = x.length;
    await f.vectorized(x.slice(), y.fill(UNFILLED), params);
    return checkFilled(y, x, "out");
  }
  let failed = false;
  const caller = async (): Promise<void> => {
    try {
      while (tally.started < x.length && !failed && !run.isInterrupted()) {
        const i = tally.started++;
        let value: unknown;
        try {
          value = await f(x[i], params);
        } catch (thrown) {
          value = sampleAfter(thrown, run.batch);
        }
        if (typeof value !== "number") throw notANumber(value, x[i]);
        y[i] = value;
      }
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, x.length) }, caller));
}

/** Settles with `work`, or as soon as `signal` aborts. */
function untilAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    const onAbort = (): void => resolve();
    signal.addEventListener("abort", onAbort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", onAbort));
    if (signal.aborted) resolve();
  });
}
