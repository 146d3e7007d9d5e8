/** The forms of an integral over a box or a region: of one integrand, and of a vector. */
import {
  checkChoice,
  checkInteger,
  checkNumber,
  outOfRange,
  wrongType,
} from "../../numeric/arguments.ts";
import { checkIntegrand } from "../../numeric/integrand.ts";
import { POINTS } from "../engine/batch.ts";
import { type BoxSettings, ScatterKernel } from "../engine/box.ts";
import type { CubatureOptions } from "../engine/box_types.ts";
import type { Conclusion, Form } from "../engine/form.ts";
import { COMMON_OPTION_NAMES, Settings } from "../engine/settings.ts";
import type { Result, VectorResult } from "../engine/types.ts";
import { MOST_ADAPTIVE_DIMENSIONS, RACE } from "./box_methods.ts";
import { answerBox, answerBoxVector } from "./box_sampling.ts";
import { SCALAR, VECTOR } from "./line.ts";
import { boxOf, Region } from "./region.ts";

const MOST_DIMENSIONS = 1000;
const DEFAULT_MAX_EVALUATIONS = 1e7;
const METHODS = ["auto", "adaptive", "sparse", "qmc"] as const;
const OPTION_NAMES = [...COMMON_OPTION_NAMES, "method", "seed"];

interface RegionSettings extends BoxSettings {
  /** For each axis, whether a limit is a function. */
  isVariable: readonly boolean[];
}

export const BOX: Form<Result> = {
  ...overBoxes(SCALAR),
  check: (options, lower, upper) => checkBox(options, 1, lower, upper),
  answer: answerBox,
};

export const BOX_VECTOR: Form<VectorResult> = {
  ...overBoxes(VECTOR),
  check: checkBox,
  answer: answerBoxVector,
};

function overBoxes<R extends Conclusion>(line: Form<R>): Form<R> {
  return {
    ...line,
    checkIntegrand: (f) => checkIntegrand(f instanceof Region ? f.f : f),
    machine: (settings: BoxSettings) => isLine(settings) ? line.machine(settings) : RACE,
    points: (settings: BoxSettings) =>
      isLine(settings) ? POINTS : new ScatterKernel(settings.sides.length),
    footprint: (settings: BoxSettings) =>
      isLine(settings) ? line.footprint(settings) : {
        start: 8e6 + 40_000 * (settings.sides.length + settings.count),
        perEvaluation: (100 + 16 * Math.min(settings.sides.length, MOST_ADAPTIVE_DIMENSIONS)) *
          settings.count,
      },
    describe(outcomes, settings: RegionSettings, index) {
      const bounds = outcomes[index].trouble;
      const sides = bounds && settings.isVariable.map((isVariable, axis) => {
        const side = `[${bounds[2 * axis]}, ${bounds[2 * axis + 1]}]`;
        if (!isVariable) return side;
        const isFraction = settings.sides[axis][1] === 1;
        return isFraction ? `(${side} of the way between the limits)` : `(${side} from the limit)`;
      });
      const place = sides && `in ${sides.join(" × ")}`;
      return { ...line.describe(outcomes, settings, index), place };
    },
  };
}

/** One dimension is the work of `integrate`, with all its safeguards. */
function isLine({ sides, boxMethod }: Pick<BoxSettings, "sides" | "boxMethod">): boolean {
  return sides.length === 1 && (boxMethod === "auto" || boxMethod === "adaptive");
}

/** The limits, with undefined for each that is a function. */
function checkCorner(name: string, given: unknown): (number | undefined)[] {
  const length = typeof given === "object" && (given as ArrayLike<unknown>)?.length;
  if (typeof length !== "number") {
    throw wrongType(name, given, "an array with a limit for each dimension");
  }
  if (!(length >= 1 && length <= MOST_DIMENSIONS)) {
    throw outOfRange(`${name}.length`, length, `from 1 to ${MOST_DIMENSIONS}`);
  }
  return Array.from(given as ArrayLike<unknown>, (limit, axis) => {
    if (typeof limit === "function") return undefined;
    if (typeof limit === "number") return checkNumber(`${name}[${axis}]`, limit);
    throw wrongType(`${name}[${axis}]`, limit, "a number or a function");
  });
}

function checkBox(
  options: unknown,
  count: unknown,
  lower: unknown,
  upper: unknown,
): RegionSettings {
  const a = checkCorner("lower", lower), b = checkCorner("upper", upper);
  if (a.length !== b.length) {
    throw outOfRange("upper.length", b.length, `that of lower (${a.length})`);
  }
  const { method, seed = 0, maxEvaluations } = (options ?? {}) as CubatureOptions;
  const boxMethod = method === undefined ? "auto" : checkChoice("method", method, METHODS);
  if (boxMethod === "adaptive" && a.length > MOST_ADAPTIVE_DIMENSIONS) {
    const allowed = `from 1 to ${MOST_ADAPTIVE_DIMENSIONS} with method "adaptive"`;
    throw outOfRange("lower.length", a.length, allowed);
  }
  const isVariable = a.map((from, axis) => from === undefined || b[axis] === undefined);
  const [starts, ends] = boxOf(a, b), limits = starts.map((from, axis) => [from, ends[axis]]);
  const sides = limits.map(([from, to]) => [Math.min(from, to), Math.max(from, to)] as const);
  const sign = limits.reduce((product, [from, to]) => product * (+(from < to) - +(from > to)), 1);
  const isAlone = isLine({ sides, boxMethod }), [from, to] = isAlone ? limits[0] : [0, sign];
  // `Settings` would take `method` for one of those of one variable.
  const common = method === undefined
    ? options
    : Object.create(options as object, { method: { value: undefined } });
  const settings = new Settings(count, from, to, common, OPTION_NAMES);
  if (!isAlone) settings.maxEvaluations = maxEvaluations ?? DEFAULT_MAX_EVALUATIONS;
  checkInteger("seed", seed, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  return Object.assign(settings, { sides, seed, boxMethod, isVariable });
}
