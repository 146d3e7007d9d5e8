// What the tests of Gonnet's and Patterson's methods and of antiderivatives share.
import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { draws, finite, moved, unbounded } from "../../families.ts";

/** The closed forms are computed in doubles too. */
const REFERENCE_ERROR = 1e-14;

/** Asserts that a result has converged, and that its estimated error covers the true one. */
export function assertConverged(result, truth, relTol?) {
  const { value, error, status } = result, story = `${JSON.stringify(result)} for ${truth}`;
  assertEquals(status, "converged", story);
  assert(Math.abs(value - truth) <= error + REFERENCE_ERROR * Math.abs(truth), story);
  if (relTol !== undefined) assert(error <= relTol * Math.abs(value), story);
}

// The families whose features cannot fall between the samples altogether.
// deno-fmt-ignore
export const TAME_FAMILIES = [
  "staircase", "sawtooth", "rectifiedWave", "halfRectifiedWave", "smallJump", "smallKink",
  "jumpBesideEdge", "cusp", "innerLogarithm", "boundaryLayer", "steepFront", "resonance",
  "bellOnBackground", "poissonKernel", "ripple", "normalMoment", "bellInVastRange",
  "lognormalMoment", "weibull", "laplace", "secant", "student", "pareto", "planckByWavelength",
  "mellin", "decayFromAfar", "dampedSquare", "vastGamma",
];
/** These can need points nearer to a pole than doubles allow, or be NaN at every first sample. */
// deno-fmt-ignore
export const HARD_FAMILIES = [
  "poleOnBackground", "oneSidedPole", "powerOfLogarithm", "beta", "poleOutside", "logistic", "debye",
];

/** A problem of the family with this name, shifted and rescaled if its range is finite. */
export function problemOf(name, draw) {
  return name in finite ? moved(finite[name](draw), draw) : unbounded[name](draw);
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
