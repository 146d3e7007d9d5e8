// What the tests of the adaptive methods ask of a result.
import { assert, assertEquals } from "@std/assert";
import { integrate } from "../../lib/quadrature/mod.ts";

export const METHODS = ["auto", "kronrod", "gonnet", "patterson"];

/** The estimated error covers the true one. The exact value is itself rounded a few times. */
export function assertCovers({ value, error }, exact) {
  const miss = Math.abs(value - exact);
  assert(
    miss <= error + 2 * Number.EPSILON * Math.abs(exact),
    `${value} ± ${error} is not ${exact}`,
  );
}

/** Integrates, and checks that the result converged, counts its calls and covers `exact`. */
export function assertIntegral(f, a, b, exact, options?) {
  let calls = 0;
  const result = integrate((x) => (calls++, f(x)), a, b, options);
  assertEquals([result.status, result.evaluations], ["converged", calls]);
  assertCovers(result, exact);
  if (exact !== 0 && options?.absTol === undefined) {
    const relTol = Math.max(Math.abs(options?.relTol ?? 2 ** -26), 1e-13);
    assert(result.error <= relTol * Math.abs(result.value), `the error is ${result.error}`);
  }
  return result;
}

/** Integrates without throwing on failure. */
export function attempt(f, a, b, options = {}) {
  return integrate(f, a, b, { ...options, throwOnFailure: false });
}
