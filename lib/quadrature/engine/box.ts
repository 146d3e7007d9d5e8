/**
 * What the methods for boxes share. Each is a state machine written as a generator: it yields a
 * batch, and is resumed when the batch has been answered.
 */
import type { BoxMap } from "./axis_map.ts";
import { Batch, type Kernel, type KernelSpec, POINTS } from "./batch.ts";
import type { Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";

/** No error is claimed below this fraction of `∫|f|`. */
export const LEAST_BOX_ERROR = 50 * Number.EPSILON;

/** The lower and upper bound of each side, ascending. */
export type Sides = readonly (readonly [number, number])[];

/** The settings of a cubature. Its own limits only say whether the box is empty or reversed. */
export interface BoxSettings extends Settings {
  sides: Sides;
  seed: number;
  boxMethod: "auto" | "adaptive" | "sparse" | "qmc";
}

/** A point at which an integrand was not 0, and its size there. */
export interface Find {
  point: Float64Array;
  height: number;
}

/** What is known of a problem before any method begins. */
export interface BoxSurvey {
  readonly map: BoxMap;
  /** For each integrand, the highest point that a search for its mass found, if there was a search. */
  readonly finds?: readonly (Find | undefined)[];
  /** Whether the mass lies in separate peaks, which a sparse grid would not all see. */
  readonly hasSeveralPeaks?: boolean;
}

/** One method's work on a problem. */
export interface BoxAttempt extends BoxSurvey {
  readonly settings: BoxSettings;
  /** The best that any method had of each integral, and of its `∫|f|`, when this one began. */
  readonly standing: readonly { value: number; magnitude: number }[];
  /** The method keeps these up to date, and gives each a status before it returns. */
  readonly outcomes: readonly Outcome[];
  /** The method's estimate of each `∫|f|`. */
  readonly magnitudes: number[];
  /** The largest of each `|f|` that it has seen, or NaN if it does not tell. */
  readonly peaks: number[];
  /** The method adds 1 whenever it has new estimates, or else is ready to give way. */
  rounds: number;
  /** A method that has no estimate until it ends says how many points it expects to take in all. */
  expectedCost: number;
  /** How many more evaluations are allowed. A method that asks for more is not resumed. */
  budget: number;
}

export type Steps<Result = void> = Generator<Batch, Result, void>;

export type BoxMethod = (attempt: BoxAttempt) => Steps;

/** The kernel of lone points in a box: an item is a point, and its estimate is the value there. */
export class ScatterKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly dimension: number;
  readonly size: number = 1;
  readonly itemWidth: number;
  readonly estimateWidth: number = 1;
  readonly reduce: Kernel["reduce"] = POINTS.reduce;

  constructor(dimension: number) {
    this.spec = ["scatter", dimension];
    this.dimension = this.itemWidth = dimension;
  }

  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { dimension } = this;
    for (let axis = 0, to = 0; axis < dimension; axis++) {
      for (let item = first; item < end; item++) x[to++] = items[item * dimension + axis];
    }
  }
}

/** Makes `batch` one of `length` items that all integrands need. The caller describes them. */
export function openFor(batch: Batch, kernel: Kernel, count: number, length: number): void {
  batch.open(kernel, count);
  batch.reserve(batch.length = length);
  batch.needed.fill(1, 0, length * count);
}

/** The most coordinates or values in a batch of lone points. */
const MOST_NUMBERS = 2 ** 18;

/** Asks for the integrands' values at lone points. */
export class Sampler {
  private readonly batch = new Batch();
  private readonly kernel: ScatterKernel;
  private readonly count: number;

  constructor({ sides, count }: BoxSettings) {
    this.kernel = new ScatterKernel(sides.length);
    this.count = count;
  }

  /**
   * Gives integrand `j` at point `i` at `i * count + j`. `place` is called for each point in turn,
   * writes its coordinates from `x[start]` on, and returns a factor for its values.
   */
  *sample(
    length: number,
    place: (x: Float64Array, start: number, point: number) => number,
  ): Steps<Float64Array> {
    const { batch, kernel, count } = this, values = new Float64Array(length * count);
    const most = Math.ceil(MOST_NUMBERS / Math.max(kernel.dimension, count));
    for (let first = 0; first < length; first += most) {
      const end = Math.min(length, first + most);
      openFor(batch, kernel, count, end - first);
      placeAll(batch, first, place, values);
      yield batch;
      scale(values, first * count, end * count, batch.estimates);
    }
    return values;
  }
}

function placeAll(
  { items, length, count, kernel: { itemWidth } }: Batch,
  first: number,
  place: (x: Float64Array, start: number, point: number) => number,
  factors: Float64Array,
): void {
  for (let item = 0, at = first * count; item < length; item++) {
    const factor = place(items, item * itemWidth, first + item);
    for (let j = 0; j < count; j++) factors[at++] = factor;
  }
}

/** A value of 0 stays 0 where its factor has overflowed. */
function scale(factors: Float64Array, from: number, to: number, values: Float64Array): void {
  for (let at = from; at < to; at++) {
    const value = values[at - from];
    factors[at] = value === 0 ? 0 : factors[at] * value;
  }
}
