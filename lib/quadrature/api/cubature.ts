/**
 * Adaptive integration over a box. Any driver is
 *
 *     const run = cubatureRun(lower, upper, options);   // checks all but the integrand
 *     while (run.next()) answerBoxes(f, run.settings.params, run.batch, 0, run.batch.length);
 *     return run.finish();
 *
 * `answerBoxes` takes the place of `answer` in evaluate.ts. It depends on its arguments alone, so
 * another thread may answer any slice of a batch, whose kernel it gets from `kernelFrom(spec)`.
 */
import { checkNumber, checkOptions, outOfRange, wrongType } from "../../numeric/arguments.ts";
import { withRoom } from "../../numeric/growable.ts";
import { checkIntegrand, notANumber, UNFILLED, unfilled } from "../../numeric/integrand.ts";
import { BATCH_SIZE, type ProductIntegrand } from "../../rules/grid.ts";
import type { Batch } from "../engine/batch.ts";
import { IntegrationError } from "../engine/failure.ts";
import { restated } from "../engine/restate.ts";
import { Run } from "../engine/run.ts";
import { COMMON_OPTION_NAMES, OPTION_ALIASES, Settings } from "../engine/settings.ts";
import type { CommonOptions, Result } from "../engine/types.ts";
import { Boxes, type BoxSettings } from "../methods/boxes/machine.ts";

const MOST_DIMENSIONS = 15;
/** A normal density in three dimensions needs several million points at the default tolerance. */
const DEFAULT_MAX_EVALUATIONS = 1e7;

/** A run whose failure names a box. */
class BoxRun extends Run {
  override finish(): Result {
    try {
      return super.finish();
    } catch (thrown) {
      if (!(thrown instanceof IntegrationError)) throw thrown;
      const { machine, outcomes: [{ troubleFrom, troubleTo }] } = this;
      const sides = machine instanceof Boxes ? machine.trouble : [[troubleFrom, troubleTo]];
      const box = sides.map(([from, to]) => `[${from}, ${to}]`).join(" × ");
      const result: Result = thrown.result;
      const place = Number.isNaN(troubleFrom) ? undefined : `in ${box}`;
      throw restated(thrown, result, `${result.value}`, place);
    }
  }
}

function checkCorner(name: string, given: ArrayLike<number>): number[] {
  if (typeof given !== "object" || typeof given?.length !== "number") {
    throw wrongType(name, given, "an array with a limit for each dimension");
  }
  if (!(given.length >= 1 && given.length <= MOST_DIMENSIONS)) {
    throw outOfRange(`${name}.length`, given.length, `from 1 to ${MOST_DIMENSIONS}`);
  }
  return Array.from(given, (limit, axis) => checkNumber(`${name}[${axis}]`, limit));
}

/** Checks the arguments of {@linkcode cubature}, all but the integrand, and begins its run. */
export function cubatureRun(
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
  options: CommonOptions<unknown> = {},
): Run {
  const a = checkCorner("lower", lower), b = checkCorner("upper", upper);
  if (a.length !== b.length) {
    throw outOfRange("upper.length", b.length, `that of lower (${a.length})`);
  }
  checkOptions(options, COMMON_OPTION_NAMES, OPTION_ALIASES);
  // One dimension is the work of `integrate`, with all its safeguards.
  if (a.length === 1) return new BoxRun(new Settings(1, a[0], b[0], options));
  const sign = a.reduce(
    (product, from, i) => from === b[i] ? 0 : from < b[i] ? product : -product,
    1,
  );
  const settings: BoxSettings = Object.assign(new Settings(1, 0, sign, options), {
    sides: a.map((from, i) => [Math.min(from, b[i]), Math.max(from, b[i])] as const),
    maxEvaluations: options.maxEvaluations ?? DEFAULT_MAX_EVALUATIONS,
  });
  return new BoxRun(settings, false, Boxes);
}

/** Arrays that no call is working in. An integrand may itself integrate. */
const spare: Float64Array[] = [];

/** Answers the items from `first` up to `end` of a cubature's batch. */
export function answerBoxes<Params>(
  f: ProductIntegrand<Params>,
  params: Params,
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

/**
 * Integrates `f` over the box from the corner `lower` to the corner `upper`, in 1 to 15 dimensions.
 * Sides may be infinite, equal or reversed.
 *
 * @throws {IntegrationError} If the integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example
 * ```ts
 * import { cubature } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value, error } = cubature(([x, y]) => Math.exp(-x * y), [1, 0], [2, Infinity]);
 * assertAlmostEquals(value, Math.LN2, error);
 * ```
 */
export function cubature<Params = undefined>(
  f: ProductIntegrand<Params>,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
  options?: CommonOptions<Params>,
): Result {
  checkIntegrand(f);
  const run = cubatureRun(lower, upper, options), { batch, settings } = run;
  while (run.next()) answerBoxes(f, settings.params as Params, batch, 0, batch.length);
  return run.finish();
}
