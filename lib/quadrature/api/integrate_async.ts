/** Integration of a function that answers with promises. */
import { driveAsync } from "../drivers/async.ts";
import { Run } from "../engine/run.ts";
import { checkLimit, OPTION_NAMES, Settings } from "../engine/settings.ts";
import type { AsyncIntegrand, Options, Result } from "../engine/types.ts";
import { SCALAR, withHints } from "../forms/line.ts";

const DEFAULT_CONCURRENCY = 16;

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
  SCALAR.checkIntegrand(f);
  const settings = new Settings(1, a, b, options, [...OPTION_NAMES, "concurrency"]);
  const concurrency = checkLimit("concurrency", options?.concurrency ?? DEFAULT_CONCURRENCY, 1);
  const run = new Run(SCALAR, withHints(f, settings));
  await driveAsync(run, f as AsyncIntegrand<unknown>, concurrency);
  return run.finish();
}
