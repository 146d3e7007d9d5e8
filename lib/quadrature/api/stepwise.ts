/** Integration for callers who evaluate the integrands by hand: reverse communication. */
import { stepThrough, type Stepwise } from "../drivers/stepwise.ts";
import { Run } from "../engine/run.ts";
import type { Options, VectorProgress } from "../engine/types.ts";
import { VECTOR } from "../forms/line.ts";

/**
 * Integrates `count` functions from `a` to `b` without calling them: each step says which values
 * it needs. The result is that of {@linkcode integrateVector}.
 *
 * @example
 * ```ts
 * import { stepwise } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const run = stepwise(2, 0, Math.PI, { rule: 41 });
 * for (const { x, values, needed } of run) {
 *   if (needed[0]) values[0].set(x.map(Math.sin));
 *   if (needed[1]) values[1].set(x.map(Math.sqrt));
 * }
 * assertAlmostEquals(run.result.values[0], 2, 1e-14);
 * ```
 */
export function stepwise(
  count: number,
  a: number,
  b: number,
  options?: Options<unknown, VectorProgress>,
): Stepwise {
  return stepThrough(new Run(VECTOR, VECTOR.check(options, count, a, b)));
}
