/** The driver for integrands that answer with promises. */
import { checkIntegrand, notANumber, UNFILLED } from "../../numeric/integrand.ts";
import { checkFilled } from "../drivers/sampling.ts";
import { Run } from "../engine/run.ts";
import { checkLimit, Settings } from "../engine/settings.ts";
import type { AsyncIntegrand, Options, Result } from "../engine/types.ts";

const DEFAULT_CONCURRENCY = 16;
/** Points that are laid out at once. A vectorised integrand gets them in one call. */
const POINTS_PER_CALL = 4096;

/**
 * Integrates an `f` that returns promises, with the same result as {@linkcode integrate}. At most
 * `concurrency` calls of `f` are pending at once (default 16); a vectorised `f` has one at a time.
 * After an error or an abort no further call starts, and pending ones are not waited for.
 *
 * @example
 * ```ts
 * import { integrateAsync } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const measure = (x: number) => Promise.resolve(Math.cos(x));
 * const { value } = await integrateAsync(measure, 0, Math.PI / 2, { concurrency: 4 });
 * assertAlmostEquals(value, 1, 1e-14);
 * ```
 */
export async function integrateAsync<Params = undefined>(
  f: AsyncIntegrand<Params>,
  a: number,
  b: number,
  options?: Options<Params> & { concurrency?: number },
): Promise<Result> {
  checkIntegrand(f);
  const settings = new Settings(1, a, b, options, ["concurrency"]);
  const concurrency = checkLimit("concurrency", options?.concurrency ?? DEFAULT_CONCURRENCY, 1);
  const run = new Run(settings), { batch } = run, { signal } = settings;
  while (run.next()) {
    const { kernel } = batch, itemsPerCall = Math.ceil(POINTS_PER_CALL / kernel.size);
    for (let from = 0; from < batch.length; from += itemsPerCall) {
      const to = Math.min(batch.length, from + itemsPerCall);
      const x = new Float64Array((to - from) * kernel.size), y = new Float64Array(x.length);
      kernel.place(batch, from, to, x);
      const tally = { started: 0 };
      await untilAborted(sample(f, settings, concurrency, x, y, tally), signal);
      if (signal?.aborted) {
        run.stop(from);
        run.evaluations += tally.started;
        return run.finish();
      }
      kernel.reduce(batch, from, to, 0, x, y);
    }
  }
  return run.finish();
}

async function sample<Params>(
  f: AsyncIntegrand<Params>,
  settings: Settings,
  concurrency: number,
  x: Float64Array,
  y: Float64Array,
  tally: { started: number },
): Promise<void> {
  const params = settings.params as Params;
  if (typeof f !== "function") {
    tally.started = x.length;
    await f.vectorized(x.slice(), y.fill(UNFILLED), params);
    return checkFilled(y, x, "out");
  }
  let failed = false;
  const lane = async (): Promise<void> => {
    try {
      while (tally.started < x.length && !failed && !settings.signal?.aborted) {
        const i = tally.started++, value = await f(x[i], params);
        if (typeof value !== "number") throw notANumber(value, x[i]);
        y[i] = value;
      }
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, x.length) }, lane));
}

/** Settles with `work`, or as soon as `signal` aborts. */
export function untilAborted(work: Promise<void>, signal: AbortSignal | undefined): Promise<void> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    const onAbort = (): void => resolve();
    signal.addEventListener("abort", onAbort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", onAbort));
    if (signal.aborted) resolve();
  });
}
