/** The error that reports an integral which did not converge, and its wording. */
import type { Outcome } from "./machine.ts";
import type { Result, Status, VectorResult } from "./types.ts";

/**
 * Thrown when an integral has not converged, unless `throwOnFailure` is `false`. The message says
 * where the trouble is and what to try.
 *
 * @example
 * ```ts
 * import { integrate, IntegrationError } from "@quadrille/quadrille";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * const error = assertThrows(() => integrate((x) => 1 / x, 0, 1), IntegrationError);
 * assertEquals(error.result.status, "divergent");
 * ```
 */
export class IntegrationError<Best = Result | VectorResult> extends Error {
  /** What the call would have returned with `throwOnFailure: false`. */
  readonly result: Best;

  /** Makes the error for a `result` that has not converged. */
  constructor(message: string, result: Best) {
    super(message);
    this.name = "IntegrationError";
    this.result = result;
  }
}

const NAME_THE_POINTS = "list the integrand's singularities, jumps and peaks in `points`";

/** For each failure: what happened, and what to try. */
const WORDING: Readonly<Record<Exclude<Status, "converged">, readonly [string, string]>> = {
  "limit-reached": [
    "the work allowed ran out",
    `Raise the limit (maxEvaluations, maxSubdivisions or maxRules), ${NAME_THE_POINTS}, or give ` +
    "an oscillating factor as `weight`",
  ],
  "roundoff": [
    "round-off or noise in the integrand is larger than the tolerance",
    "Loosen relTol, set absTol if the integral may be zero, or rewrite a formula that cancels",
  ],
  "bad-integrand": [
    "the integrand is still unresolved on a segment too narrow to split",
    `Loosen the tolerance, ${NAME_THE_POINTS}, or shift x so that the trouble lies at 0`,
  ],
  "extrapolation-stalled": [
    "extrapolation toward a singularity stopped gaining accuracy",
    "Loosen the tolerance, shift x so that the singularity lies at 0, or give it as `weight`",
  ],
  "divergent": [
    "the integral diverges, or converges too slowly to tell",
    "Check the integrand and the limits; a principal value or an oscillating tail needs `weight`",
  ],
  "non-finite": [
    "the integrand is NaN or infinite, or its integral overflows",
    "Check the limits against the integrand's domain, or rewrite a formula that overflows",
  ],
  "aborted": ["the work was stopped", "Let it run longer"],
};

/** The message for a failed outcome. `subject` is, say, "the integral" or "integral 2". */
export function explain(subject: string, outcome: Outcome, sign: number, spent: number): string {
  const { status, value, error, troubleFrom, troubleTo } = outcome;
  const [cause, advice] = WORDING[status as keyof typeof WORDING];
  const place = Number.isNaN(troubleFrom)
    ? ""
    : troubleFrom === troubleTo
    ? ` The trouble is at x = ${troubleFrom}.`
    : ` The trouble is between x = ${troubleFrom} and x = ${troubleTo}.`;
  return `${subject} did not converge (${status}): ${cause}.${place} The best estimate is ` +
    `${sign * value} ± ${error.toPrecision(2)}, from ${spent} evaluations. ${advice}.`;
}
