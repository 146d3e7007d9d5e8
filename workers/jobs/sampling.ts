/** What differs between the three forms of adaptive problem, when a batch is answered. */
import { type Batch, type Kernel, POINTS } from "../../lib/quadrature/engine/batch.ts";
import { answerBoxes } from "../../lib/quadrature/api/cubature.ts";
import { ScatterKernel } from "../../lib/quadrature/methods/boxes/scan.ts";
import { answer, answerVector } from "../../lib/quadrature/drivers/sampling.ts";
import type { AdaptiveProblem } from "./problem.ts";

type Answer = (f: unknown, params: unknown, batch: Batch, first: number, end: number) => void;

export const ANSWERS = { scalar: answer, vector: answerVector, box: answerBoxes } as Readonly<
  Record<AdaptiveProblem["form"], Answer>
>;

const boxPoints: Kernel[] = [];

/** The kernel whose items are the lone points of a problem, each with all its coordinates. */
export function pointKernel(problem: AdaptiveProblem): Kernel {
  const dimension = problem.form === "box" ? problem.lower.length : 1;
  return dimension === 1 ? POINTS : boxPoints[dimension] ??= new ScatterKernel(dimension);
}
