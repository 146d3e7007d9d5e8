/** The form of an integral over a box. */
import { checkNumber, outOfRange, wrongType } from "../../numeric/arguments.ts";
import { withRoom } from "../../numeric/growable.ts";
import { notANumber, UNFILLED, unfilled } from "../../numeric/integrand.ts";
import { BATCH_SIZE, type ProductIntegrand } from "../../rules/grid.ts";
import { type Batch, type Kernel, POINTS } from "../engine/batch.ts";
import type { Form } from "../engine/form.ts";
import { MachineKind } from "../engine/machine.ts";
import { COMMON_OPTION_NAMES, Settings } from "../engine/settings.ts";
import type { CommonOptions, Result } from "../engine/types.ts";
import { Boxes, type BoxSettings } from "../methods/boxes/machine.ts";
import { ScatterKernel } from "../methods/boxes/scan.ts";
import { SCALAR } from "./line.ts";

const MOST_DIMENSIONS = 15;
/** A normal density in three dimensions needs several million points at the default tolerance. */
const DEFAULT_MAX_EVALUATIONS = 1e7;

const BOXES = new MachineKind(() => new Boxes().machine);
const pointKernels: Kernel[] = [];

export const BOX: Form<Result> = {
  ...SCALAR,
  check: checkBox,
  machine: (settings) => "sides" in settings ? BOXES : SCALAR.machine(settings),
  answer: answerBoxes,
  points(settings: BoxSettings) {
    const dimension = settings.sides?.length ?? 1;
    return dimension === 1 ? POINTS : pointKernels[dimension] ??= new ScatterKernel(dimension);
  },
  footprint(settings: BoxSettings) {
    const dimension = settings.sides?.length ?? 1;
    return { start: 8e6, perEvaluation: 100 + 16 * dimension };
  },
  describe(outcomes, settings, index) {
    const bounds = outcomes[index].trouble;
    const sides = bounds?.flatMap((from, i) => i % 2 === 0 ? `[${from}, ${bounds[i + 1]}]` : []);
    return {
      ...SCALAR.describe(outcomes, settings, index),
      place: sides && `in ${sides.join(" × ")}`,
    };
  },
};

function checkCorner(name: string, given: ArrayLike<number>): number[] {
  if (typeof given !== "object" || typeof given?.length !== "number") {
    throw wrongType(name, given, "an array with a limit for each dimension");
  }
  if (!(given.length >= 1 && given.length <= MOST_DIMENSIONS)) {
    throw outOfRange(`${name}.length`, given.length, `from 1 to ${MOST_DIMENSIONS}`);
  }
  return Array.from(given, (limit, axis) => checkNumber(`${name}[${axis}]`, limit));
}

function checkBox(
  options: CommonOptions | undefined,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
): Settings {
  const a = checkCorner("lower", lower), b = checkCorner("upper", upper);
  if (a.length !== b.length) {
    throw outOfRange("upper.length", b.length, `that of lower (${a.length})`);
  }
  // One dimension is the work of `integrate`, with all its safeguards.
  if (a.length === 1) return new Settings(1, a[0], b[0], options, COMMON_OPTION_NAMES);
  const sign = a.reduce(
    (product, from, i) => from === b[i] ? 0 : from < b[i] ? product : -product,
    1,
  );
  return Object.assign(new Settings(1, 0, sign, options, COMMON_OPTION_NAMES), {
    sides: a.map((from, i) => [Math.min(from, b[i]), Math.max(from, b[i])] as const),
    maxEvaluations: options?.maxEvaluations ?? DEFAULT_MAX_EVALUATIONS,
  });
}

/** Arrays that no call is working in. An integrand may itself integrate. */
const spare: Float64Array[] = [];

/** Answers the items from `first` up to `end` of a cubature's batch. */
function answerBoxes(
  f: ProductIntegrand<unknown>,
  { params }: Settings,
  batch: Batch,
  first: number,
  end: number,
): void {
  const { kernel } = batch, dimension = "dimension" in kernel ? kernel.dimension as number : 1;
  const itemsPerCall = Math.min(end - first, Math.ceil(BATCH_SIZE / kernel.size));
  const most = itemsPerCall * kernel.size;
  const x = withRoom(spare.pop() ?? new Float64Array(0), (dimension + 1) * (most + 1));
  for (let from = first; from < end; from += itemsPerCall) {
    const to = Math.min(end, from + itemsPerCall), length = (to - from) * kernel.size;
    const column = (axis: number): Float64Array => x.subarray(axis * length, (axis + 1) * length);
    const describe = (i: number): string => {
      kernel.place(batch, from, to, x);
      return `(${Array.from({ length: dimension }, (_, axis) => column(axis)[i]).join(", ")})`;
    };
    const y = column(dimension);
    kernel.place(batch, from, to, x);
    if (typeof f === "function") sampleEach(f, params, x, y, dimension, describe);
    else {
      const columns = Array.from({ length: dimension }, (_, axis) => column(axis));
      const returned: unknown = f.vectorized(columns, y.fill(UNFILLED), params);
      if (returned instanceof Promise) throw notANumber(returned, describe(0));
      const skipped = y.indexOf(UNFILLED);
      if (skipped >= 0) throw unfilled(`out[${skipped}]`, describe(skipped));
      // The integrand may have written over x, which a kernel of one dimension reads.
      if (dimension === 1) kernel.place(batch, from, to, x);
    }
    kernel.reduce(batch, from, to, 0, x, y);
  }
  spare.push(x);
}

function sampleEach<Params>(
  f: (x: Float64Array, params: Params) => number,
  params: Params,
  x: Float64Array,
  y: Float64Array,
  dimension: number,
  describe: (i: number) => string,
): void {
  const { length } = y, start = (dimension + 1) * length;
  const point = x.subarray(start, start + dimension);
  for (let i = 0; i < length; i++) {
    for (let axis = 0; axis < dimension; axis++) point[axis] = x[axis * length + i];
    const value = f(point, params);
    if (typeof value !== "number") throw notANumber(value, describe(i));
    y[i] = value;
  }
}
