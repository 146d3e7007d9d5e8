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
  const { settings, outcomes, magnitudes, peaks } = attempt;
  const boxes = new Boxes(settings, attempt.map.axes.flatMap(firstSide), finds, isProduct);
  const { machine } = boxes;
  machine.start(settings);
  for (let rounds = 0, spent = 0;; spent += machine.batch.length * machine.kernel.size) {
    const allowed = Math.max(GROWTH * spent, LEAST_ROUND * machine.kernel.size);
    const isAsking = machine.advance(Math.min(attempt.budget, allowed)),
      { leaves } = machine.partition;
    if (isTrial && machine.rounds === 1 && isAsking) {
      if (machine.outcomes.some(({ error }, j) => error > SMOOTH * leaves[j].magnitude)) {
        return false;
      }
    }
    if (machine.rounds > rounds || !isAsking) {
      attempt.rounds += machine.rounds - rounds;
      rounds = machine.rounds;
      leaves.forEach((own, j) => {
        Object.assign(outcomes[j], machine.outcomes[j]);
        if (own.length > 0) outcomes[j].trouble ??= boxes.boundsOf(own.segments[own.worst(false)]);
        magnitudes[j] = own.magnitude;
        // On an infinite side the values include `dx/dt`, and compare with no other method's.
        peaks[j] = settings.sides.flat().every(Number.isFinite) ? 0 : NaN;
        for (let leaf = 0; leaf < own.length; leaf++) {
          peaks[j] = Math.max(peaks[j], own.get(leaf, PEAK));
        }
        // A sum of zeros is no claim before the search for mass.
        if (isAsking && own.magnitude === 0) outcomes[j].status = undefined;
      });
    }
    if (!isAsking) return true;
    yield machine.batch;
  }
}
