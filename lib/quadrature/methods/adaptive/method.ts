/** Runs the bisection of boxes: it picks the rule, and searches a box in which all was 0. */
import { scanBox } from "../../analysis/box_scan.ts";
import { type AxisMap, plainMap } from "../../engine/axis_map.ts";
import type { BoxAttempt, BoxSettings, Find, Steps } from "../../engine/box.ts";
import { PEAK } from "./kernel.ts";
import { PRODUCT_SIDE } from "./rules.ts";
import { Boxes } from "./strategy.ts";

/** By dimension: below this relative tolerance, the product rule is tried on the whole box. */
const TRY_PRODUCT_BELOW = [0, 0, 1e-4, 1e-5, 1e-7];
/** Below this one, its degree repays its many points even if the trial finds `f` rough. */
const KEEP_PRODUCT_BELOW = [0, 0, 1e-7, 1e-7, 0];
/** A trial whose error is below this fraction of `∫|f|` has found `f` smooth. */
const SMOOTH = 1e-4;
/** The product rule needs a budget of at least this many boxes. */
const LEAST_PRODUCT_BOXES = 32;
/** The scale of an infinite side is about this many times the distance that holds half the mass. */
const QUARTILES_PER_SCALE = 3;

/** A round adds this share of the points so far at most, or so many boxes, lest it starve a rival. */
const GROWTH = 1 / 2, LEAST_ROUND = 16;

/** The worst box is named once less than this share of the budget is left. */
const LATE = 0.9;

/** A machine costs more to make than a small integral does, so one that is still small is kept. */
const idle: Boxes[] = [];
const MOST_VALUES_TO_KEEP = 50_000;

function triesProduct({ sides: { length }, relTol, maxEvaluations }: BoxSettings): boolean {
  return relTol < (TRY_PRODUCT_BELOW[length] ?? 0) &&
    LEAST_PRODUCT_BOXES * PRODUCT_SIDE ** length <= maxEvaluations;
}

/** About how many points the first box has. */
export function firstBoxCost(settings: BoxSettings): number {
  const n = settings.sides.length;
  return triesProduct(settings) ? PRODUCT_SIDE ** n : 2 ** n + 4 * n * (n + 1);
}

/** A side of the first box. Its cuts fall on round numbers, and on 0, where formulas tend to break. */
function firstSide(map: AxisMap): number[] {
  const { lower, upper } = map;
  if (lower > -Infinity && upper < Infinity) return [lower, upper, 0, 0, 0];
  const isWhole = lower === -Infinity && upper === Infinity, { center } = plainMap(lower, upper);
  const reach = isWhole ? (map.at(3 / 4) - map.at(1 / 4)) / 2 : Math.abs(map.at(1 / 2) - center);
  const scale = 2 ** Math.floor(Math.log2(QUARTILES_PER_SCALE * reach));
  if (!isWhole) return [0, 1, center, upper === Infinity ? scale : -scale, 0];
  return [-1, 1, Math.abs(map.center) < 2 * scale ? 0 : map.center, scale, 0];
}

export function* adaptive(attempt: BoxAttempt): Steps {
  const { settings, outcomes, magnitudes } = attempt;
  const finds = attempt.finds?.slice() ?? outcomes.map(() => undefined);
  yield* bisectByBestRule(attempt, finds);
  const empty = [...outcomes.keys()].filter((j) =>
    outcomes[j].status === "converged" && magnitudes[j] === 0
  );
  if (empty.length === 0 || attempt.finds !== undefined) return;
  for (const j of empty) outcomes[j].status = undefined;
  yield* scanBox(settings, finds, empty);
  if (empty.some((j) => finds[j] !== undefined)) yield* bisectByBestRule(attempt, finds);
  else for (const j of empty) outcomes[j].status = "converged";
}

function* bisectByBestRule(attempt: BoxAttempt, finds: readonly (Find | undefined)[]): Steps {
  const { settings } = attempt, isProduct = triesProduct(settings);
  const isTrial = isProduct && settings.relTol >= KEEP_PRODUCT_BELOW[settings.sides.length];
  if (!(yield* bisect(attempt, finds, isProduct, isTrial))) {
    yield* bisect(attempt, finds, false, false);
  }
}

/** Returns false if the first box has failed its trial. */
function* bisect(
  attempt: BoxAttempt,
  finds: readonly (Find | undefined)[],
  isProduct: boolean,
  isTrial: boolean,
): Steps<boolean> {
  const { settings } = attempt;
  const boxes = idle.pop() ?? new Boxes(), { machine } = boxes, { leaves } = machine.partition;
  const whole: number[] = [];
  for (const map of attempt.map.axes) whole.push(...firstSide(map));
  boxes.begin(settings, whole, finds, isProduct);
  for (let rounds = 0, spent = 0;; spent += machine.batch.length * machine.kernel.size) {
    const allowed = Math.max(GROWTH * spent, LEAST_ROUND * machine.kernel.size);
    const isAsking = machine.advance(Math.min(attempt.budget, allowed));
    const hasFailed = isTrial && machine.rounds === 1 && isAsking &&
      machine.outcomes.some(({ error }, j) => error > SMOOTH * leaves[j].magnitude);
    if (!hasFailed && (machine.rounds > rounds || !isAsking)) {
      attempt.rounds += machine.rounds - rounds;
      rounds = machine.rounds;
      for (let j = 0; j < settings.count; j++) report(attempt, boxes, j, isAsking);
    }
    if (isAsking && !hasFailed) yield machine.batch;
    else {
      if (idle.length === 0 && spent * settings.count <= MOST_VALUES_TO_KEEP) idle.push(boxes);
      return !hasFailed;
    }
  }
}

function report(attempt: BoxAttempt, boxes: Boxes, j: number, isAsking: boolean): void {
  const { settings, outcomes, magnitudes, peaks } = attempt, outcome = outcomes[j];
  const { value, error, status, trouble } = boxes.machine.outcomes[j];
  const leaves = boxes.machine.partition.leaves[j];
  outcome.value = value;
  outcome.error = error;
  // A sum of zeros is no claim before the search for mass.
  outcome.status = isAsking && leaves.magnitude === 0 ? undefined : status;
  // Its rivals may use up the budget before it has another turn.
  const isLate = leaves.length > 0 && attempt.budget < LATE * settings.maxEvaluations;
  outcome.trouble = trouble ??
    (isLate ? boxes.boundsOf(leaves.segments[leaves.worst(false)]) : undefined);
  magnitudes[j] = leaves.magnitude;
  // On an infinite side the values include `dx/dt`, and compare with no other method's.
  let peak = settings.sides.every(([lower, upper]) => upper - lower < Infinity) ? 0 : NaN;
  for (let leaf = 0; leaf < leaves.length; leaf++) peak = Math.max(peak, leaves.get(leaf, PEAK));
  peaks[j] = peak;
}
