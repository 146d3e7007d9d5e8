/** The one place that knows every method for boxes. */
import type { BoxSettings } from "../engine/box.ts";
import { MachineKind } from "../engine/machine.ts";
import { adaptive, firstBoxCost } from "../methods/adaptive/method.ts";
import { nestedOver } from "../methods/nested/method.ts";
import { qmc } from "../methods/qmc/method.ts";
import { Race } from "../methods/race/machine.ts";
import type { Entrant } from "../methods/race/runner.ts";
import { sparse } from "../methods/sparse/method.ts";
import { machineFor } from "./methods.ts";

/** A box has more than `2 ** dimension` points. */
export const MOST_ADAPTIVE_DIMENSIONS = 15;

/** By dimension, about the least that nested integration costs across a jump. */
const NESTED_COSTS = [0, 0, 1e5, 1e6, 2e6];
/** Up to these dimensions boxes go first, at any tolerance and at a loose one: they look more closely. */
const BOXES_FIRST = 3, BOXES_FIRST_IF_LOOSE = 9, TIGHT = 1e-4;
/** Any other method waits until this many times its first cost has been spent. */
const WAIT = 2;
const nested = nestedOver(machineFor);

export const RACE: MachineKind = new MachineKind(() => new Race(entrantsFor));

function entrantsFor(settings: BoxSettings): Entrant[] {
  const { sides, boxMethod, relTol, maxEvaluations } = settings, dimension = sides.length;
  const isInfinite = sides.some(([lower, upper]) => lower === -Infinity || upper === Infinity);
  const hasBoxes = dimension <= MOST_ADAPTIVE_DIMENSIONS;
  const hasGrid = dimension > 2 || isInfinite, isLoose = relTol >= TIGHT;
  const first = boxMethod !== "auto"
    ? boxMethod
    : !isInfinite && dimension <= (isLoose ? BOXES_FIRST_IF_LOOSE : BOXES_FIRST)
    ? "adaptive"
    : isLoose && !hasBoxes
    ? "qmc"
    : "sparse";
  const costs = (name: typeof first, firstCost: number) => ({
    firstCost,
    needsSurvey: isInfinite || name !== "adaptive" && (hasGrid || boxMethod !== "auto"),
    startsAfter: name === first ? 0 : Math.min(WAIT * firstCost, maxEvaluations / 8),
  });
  const named: Record<typeof first, Entrant> = {
    adaptive: {
      method: adaptive,
      ...costs("adaptive", firstBoxCost(settings)),
      orders: [0.25, 8],
      isWitness: true,
      isArbiter: true,
    },
    sparse: { method: sparse, ...costs("sparse", 256 + 6 * dimension), orders: [0.25, 8] },
    qmc: {
      method: qmc,
      ...costs("qmc", 2048),
      orders: [0.6, 1.5],
      isWitness: true,
      isArbiter: !hasBoxes,
    },
  };
  if (boxMethod !== "auto") return [named[boxMethod]];
  const entrants = [named.qmc], firstCost = NESTED_COSTS[dimension];
  if (hasGrid) entrants.unshift(named.sparse);
  if (hasBoxes) entrants.unshift(named.adaptive);
  if (firstCost > 0) {
    entrants.push({ method: nested, firstCost, needsSurvey: hasGrid, startsAfter: firstCost / 4 });
  }
  return entrants;
}
