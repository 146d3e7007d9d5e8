import { assert, assertAlmostEquals } from "@std/assert";
import { integrate } from "../../../../mod.ts";

/** Integrates, and asserts that the error covers the true one, up to the rounding of `exact`. */
export function assertCovered(f, a, b, weight, exact, options = {}) {
  const result = integrate(f, a, b, { weight, ...options });
  const rounding = 2e-14 * Math.abs(exact), context = `${f} ${a} ${b} ${JSON.stringify(weight)}`;
  assertAlmostEquals(result.value, exact, result.error + rounding, context);
  assert(exact === 0 || result.error <= (options.relTol ?? 2e-8) * 1.01 * Math.abs(exact), context);
  return result;
}

export function statusOf(f, a, b, weight, options = {}) {
  return integrate(f, a, b, { weight, throwOnFailure: false, ...options }).status;
}
