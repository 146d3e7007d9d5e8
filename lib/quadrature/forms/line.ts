/** The forms of an integral over a range of one variable: of one integrand, and of a vector. */
import { checkIntegrand, formulaOf } from "../../numeric/integrand.ts";
import { POINTS } from "../engine/batch.ts";
import type { Footprint, Form } from "../engine/form.ts";
import type { Outcome } from "../engine/machine.ts";
import { isFailure } from "../engine/run.ts";
import { Settings } from "../engine/settings.ts";
import type { Progress, Result, Status, VectorProgress, VectorResult } from "../engine/types.ts";
import { selectHints } from "../methods/auto/hints.ts";
import { machineFor } from "./methods.ts";
import { answer, answerVector } from "./sampling.ts";

export const SCALAR: Form<Result> = {
  checkIntegrand,
  check: (options, a, b) => new Settings(1, a, b, options),
  machine: machineFor,
  answer,
  points: () => POINTS,
  footprint,
  progress([{ value, error }], settings, evaluations): Progress {
    return { value: settings.signed(value), error, evaluations };
  },
  result(outcomes, settings, evaluations) {
    const { value, error, status = "aborted" } = outcomes[0];
    return { value: settings.signed(value), error, evaluations, status };
  },
  describe(outcomes, settings, index) {
    const { value, error, trouble: [from, to] = [] } = outcomes[index];
    const place = from === to ? `at x = ${from}` : `between x = ${from} and x = ${to}`;
    return {
      value: `${settings.signed(value)}`,
      error,
      place: from === undefined ? undefined : place,
    };
  },
};

export const VECTOR: Form<VectorResult> = {
  ...SCALAR,
  check: (options, count, a, b) => new Settings(count, a, b, options),
  answer: answerVector,
  progress: vectorProgress,
  result: (outcomes, settings, evaluations) => ({
    ...vectorProgress(outcomes, settings, evaluations),
    statuses: outcomes.map(({ status }) => status ?? "aborted"),
    extrapolated: outcomes.map(({ extrapolated }) => extrapolated),
    status: jointStatus(outcomes),
  }),
  describe: (outcomes, settings, index) => ({
    ...SCALAR.describe(outcomes, settings, index),
    index,
  }),
};

/** Gives the default method the break points of `f`, if that is compiled. Returns `settings`. */
export function withHints(f: unknown, settings: Settings): Settings {
  const formula = formulaOf(f);
  if (formula === undefined || settings.method !== "auto") return settings;
  const count = formula.findBreakPoints(settings);
  if (count > 0) settings.hints = selectHints(formula.breakPoints, count, settings);
  return settings;
}

/** About twice the most that was measured. Two methods keep their samples, and so take more. */
export function footprint(settings: Settings): Footprint {
  const { method, count, points, hints, kronrod, minEvaluations } = settings;
  // A hint is two numbers, and makes up to five cuts.
  const firstSegments = (points.length + 1) * kronrod.divisions + minEvaluations / 6 +
    2.5 * hints.length;
  const keepsSamples = method === "gonnet" || method === "patterson";
  const machine = 32_000, [segment, evaluation] = keepsSamples ? [4000, 400] : [1000, 100];
  return {
    start: count * (machine + firstSegments * segment),
    perEvaluation: count * evaluation,
  };
}

function vectorProgress(
  outcomes: readonly Outcome[],
  settings: Settings,
  evaluations: number,
): VectorProgress {
  return {
    values: outcomes.map(({ value }) => settings.signed(value)),
    errors: outcomes.map(({ error }) => error),
    evaluations,
  };
}

/** The first failure; or else "converged" if all integrals did, and "aborted" if not. */
export function jointStatus(outcomes: readonly Outcome[]): Status {
  const isConverged = outcomes.every(({ status }) => status === "converged");
  return outcomes.find(({ status }) => isFailure(status))?.status ??
    (isConverged ? "converged" : "aborted");
}
