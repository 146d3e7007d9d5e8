/** What differs between the three forms of adaptive problem, when a batch is answered. */
import { type Batch, type Kernel, type KernelSpec, POINTS } from "../lib/quadrature/batch.ts";
import { BoxKernel } from "../lib/quadrature/cubature/kernel.ts";
import { answerBoxes } from "../lib/quadrature/cubature/mod.ts";
import { answer, answerVector } from "../lib/quadrature/evaluate.ts";
import type { AdaptiveProblem } from "./problem.ts";

type Answer = (f: unknown, params: unknown, batch: Batch, first: number, end: number) => void;

export const ANSWERS = { scalar: answer, vector: answerVector, box: answerBoxes } as Readonly<
  Record<AdaptiveProblem["form"], Answer>
>;

/** Lone points of a box. It is a `BoxKernel` so that `answerBoxes` knows its dimension. */
class BoxPoints extends BoxKernel {
  override readonly spec: KernelSpec = POINTS.spec;
  override readonly size = 1;
  override readonly itemWidth = this.dimension;
  override readonly estimateWidth = 1;

  override place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    for (let axis = 0, to = 0; axis < this.dimension; axis++) {
      for (let item = first; item < end; item++) x[to++] = items[item * this.dimension + axis];
    }
  }

  override reduce(
    batch: Batch,
    first: number,
    end: number,
    j: number,
    _x: unknown,
    y: Float64Array,
  ) {
    POINTS.reduce(batch, first, end, j, y, y);
  }
}

const boxPoints: Kernel[] = [];

/** The kernel whose items are the lone points of a problem, each with all its coordinates. */
export function pointKernel(problem: AdaptiveProblem): Kernel {
  const dimension = problem.form === "box" ? problem.lower.length : 1;
  return dimension === 1 ? POINTS : boxPoints[dimension] ??= new BoxPoints(dimension, false);
}
