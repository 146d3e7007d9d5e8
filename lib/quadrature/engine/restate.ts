/** Failures of the routines whose place of trouble is not a stretch of `x`. */
import { IntegrationError } from "./failure.ts";
import type { Status } from "./types.ts";

/** Advice that names only the options in `CommonOptions`. */
const ADVICE: Readonly<Partial<Record<Status, string>>> = {
  "limit-reached": "Raise maxEvaluations, loosen relTol, or cut the domain at jumps and peaks",
  "roundoff": "Loosen relTol, set absTol if the integral may be zero, or rewrite what cancels",
  "non-finite": "Check the integrand's domain, or rewrite a formula that overflows",
  "divergent": "Check the integrand and its domain",
};

/**
 * The error that a run has `thrown`, with its cause kept and the rest told anew. `place` is a phrase
 * such as "in [0, 1] × [0, 1]", and `value` is the best estimate as text.
 */
export function restated<Best extends { error: number; evaluations: number; status: Status }>(
  thrown: IntegrationError<unknown>,
  result: Best,
  value: string,
  place: string | undefined,
): IntegrationError<Best> {
  const { error, evaluations, status } = result, { message } = thrown;
  const cause = message.slice(message.indexOf(":"), message.indexOf("."));
  const advice = ADVICE[status] ??
    "Loosen relTol, or shift the variables so that the trouble is at 0";
  return new IntegrationError(
    `the integral did not converge (${status})${cause}.${
      place ? ` The trouble is ${place}.` : ""
    }` +
      ` The best estimate is ${value} ± ${error.toPrecision(2)}, from ${evaluations} evaluations.` +
      ` ${advice}.`,
    result,
  );
}
