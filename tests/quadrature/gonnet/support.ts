// What the tests of Gonnet's and Patterson's methods and of antiderivatives share.
import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { draws } from "../families.ts";

/** The closed forms are computed in doubles too. */
const REFERENCE_ERROR = 1e-14;

/** Asserts that a result has converged, and that its estimated error covers the true one. */
export function assertConverged(result, truth, relTol?) {
  const { value, error, status } = result, story = `${JSON.stringify(result)} for ${truth}`;
  assertEquals(status, "converged", story);
  assert(Math.abs(value - truth) <= error + REFERENCE_ERROR * Math.abs(truth), story);
  if (relTol !== undefined) assert(error <= relTol * Math.abs(value), story);
}

/** Runs `check` on seeded sources of random numbers, as the families take them. */
export function forDraws(numRuns, check) {
  const property = fc.property(fc.noBias(fc.integer()), (seed) => void check(draws(seed)));
  fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
}

/** `f`, which notes each point in its list `points`. */
export function watched(f) {
  const points = [];
  return Object.assign((x) => (points.push(x), f(x)), { points });
}
