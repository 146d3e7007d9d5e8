/** The driver of an antiderivative: a survey by the default method, and then the interpolation. */
import { Run } from "../engine/run.ts";
import type { Settings } from "../engine/settings.ts";
import type { Result } from "../engine/types.ts";
import { EXPANSIONS, INTERPOLANTS } from "../forms/antiderivative.ts";
import { SCALAR, withHints } from "../forms/line.ts";
import { drive } from "./in_place.ts";

/** The share of the evaluations and the time that the survey may take. Each segment of it costs more again. */
const SURVEY_SHARE = 1 / 3;
/** A cut keeps this relative distance from an earlier one, and off the extremes of the doubles. */
const CLEARANCE = 2 ** -26, FARTHEST_CUT = 2 ** 600;
/** After a failed survey, the pieces need room to see a divergence before a formula overflows. */
const FARTHEST_DOUBTED = 2 ** 64;
/** The survey and the pieces must agree within this many times their errors and the tolerance. */
const AGREEMENT = 10;

/** Does all the sampling. The run that it returns is ready to finish. */
export function expand(f: unknown, settings: Settings, options: object): Run<Result> {
  const { lower, upper, method } = settings;
  const maxEvaluations = Math.floor(SURVEY_SHARE * settings.maxEvaluations);
  if (method !== "auto" || maxEvaluations === 0) {
    return drive(new Run(SCALAR, settings, method === "patterson" ? EXPANSIONS : INTERPOLANTS), f);
  }
  // The default method surveys the range first, since it finds what interpolation alone could miss.
  const timeLimit = settings.timeLimit && SURVEY_SHARE * settings.timeLimit;
  const deadline = settings.timeLimit && performance.now() + settings.timeLimit;
  const own = {
    maxEvaluations,
    minEvaluations: Math.min(settings.minEvaluations, maxEvaluations),
    timeLimit,
    segments: true,
    throwOnFailure: false,
    onProgress: undefined,
  };
  const surveyed = withHints(f, SCALAR.check({ ...options, ...own }, lower, upper));
  const surveying = drive(new Run(SCALAR, surveyed), f);
  const verdict = { ...surveying.outcomes[0] }, survey = surveying.finish();
  settings.points = cutsOf(survey, settings);
  const run = new Run(SCALAR, settings, INTERPOLANTS), outcome = run.outcomes[0];
  run.deadline = deadline;
  run.evaluations = survey.evaluations;
  if (survey.status === "divergent" || survey.status === "non-finite") {
    Object.assign(outcome, verdict);
  } else drive(run, f);
  if (outcome.status === "converged" && survey.status === "converged") {
    const difference = Math.abs(outcome.value - survey.value);
    const allowed = outcome.error + survey.error + settings.tolerance(outcome.value, 0);
    if (difference > AGREEMENT * allowed) {
      outcome.status = "bad-integrand";
      outcome.error = difference;
    } else {
      // Only the survey knows how precisely it has placed the jumps.
      outcome.error = Math.max(outcome.error, survey.error);
    }
  }
  return run;
}

/** The caller's break points, and those of the survey that leave room for a ladder to a pole. */
function cutsOf({ segments = [], status }: Result, { lower, upper, points }: Settings): number[] {
  const cuts = new Set(points), farthest = status === "converged" ? FARTHEST_CUT : FARTHEST_DOUBTED;
  for (const { a: x, parent } of segments) {
    const { a, b } = parent === null ? { a: lower, b: upper } : segments[parent];
    const clearance = Math.max(CLEARANCE * Math.abs(x), 1 / farthest);
    if (Math.min(x - a, b - x) > clearance && Math.abs(x) < farthest) cuts.add(x);
  }
  return [...cuts].sort((x, y) => x - y);
}
