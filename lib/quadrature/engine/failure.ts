/** An integral that did not converge: the facts, the one function that words them, and the error. */
import type { Description } from "./form.ts";
import type { Limit } from "./machine.ts";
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

export interface Failure extends Description {
  cause: Exclude<Status, "converged">;
  /** With "limit-reached", the option that ran out. */
  limit: Limit;
  evaluations: number;
  /** The options that the call takes. The advice names no other. */
  options: readonly string[];
  /** Whether it was called by the integrand of another integral. */
  isInner: boolean;
}

/** What to try, and the option that it needs, if any. */
type Advice = readonly [text: string, option?: string];

const LOOSEN: Advice = ["loosen the tolerance"];
const NAME_THE_POINTS: Advice = ["list the singularities, jumps and peaks in `points`", "points"];
const SHIFT: Advice = ["shift the variable so that the trouble lies at 0"];

/** For each cause: what happened, and what to try. */
const WORDING: Readonly<Record<Failure["cause"], readonly [string, ...Advice[]]>> = {
  "limit-reached": [
    "ran out",
    LOOSEN,
    NAME_THE_POINTS,
    ["give an oscillating factor as `weight`", "weight"],
  ],
  "roundoff": [
    "round-off or noise in the integrand is larger than the tolerance",
    ["loosen relTol"],
    ["set absTol if the integral may be zero", "absTol"],
    ["rewrite a formula that cancels"],
  ],
  "bad-integrand": [
    "the integrand is still unresolved on a segment too narrow to split",
    LOOSEN,
    NAME_THE_POINTS,
    SHIFT,
  ],
  "extrapolation-stalled": [
    "extrapolation stopped gaining accuracy",
    LOOSEN,
    SHIFT,
    ["give a singular or oscillating factor as `weight`", "weight"],
  ],
  "divergent": [
    "the integral diverges, or converges too slowly to tell",
    ["check the integrand and the limits"],
    ["give the pole of a principal value as `weight`", "weight"],
  ],
  "non-finite": [
    "the integrand is NaN or infinite, or its integral overflows",
    ["check the limits against the integrand's domain"],
    ["rewrite a formula that overflows"],
  ],
  "aborted": ["the work was stopped", ["let it run longer"]],
};

/** The message for a failure. */
export function explain(failure: Failure): string {
  const { cause, limit, index, place, value, error, evaluations, options } = failure;
  const [happened, ...remedies] = WORDING[cause], isLimit = cause === "limit-reached";
  const noun = failure.isInner ? "inner integral" : "integral";
  const subject = index === undefined ? `the ${noun}` : `${noun} ${index}`;
  const opening = `${subject} did not converge (${cause}): ${
    isLimit ? `${limit} ` : ""
  }${happened}`;
  if (isLimit && evaluations === 0) return `${opening} before a first estimate. Raise ${limit}.`;
  const advice = remedies.filter(([, option]) => option === undefined || options.includes(option))
    .map(([text]) => text);
  return `${opening}.${place === undefined ? "" : ` The trouble is ${place}.`} The best estimate ` +
    `is ${value} ± ${error.toPrecision(2)}, from ${evaluations} evaluations. ` +
    alternatives(isLimit ? [`raise ${limit}`, ...advice] : advice);
}

function alternatives(phrases: readonly string[]): string {
  const last = phrases.length - 1;
  const text = phrases.map((phrase, i) => i > 0 && i === last ? `or ${phrase}` : phrase).join(", ");
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}
