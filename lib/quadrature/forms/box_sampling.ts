/** Answers a cubature's batch by calling the integrand on this thread. */
import { withRoom } from "../../numeric/growable.ts";
import {
  type Formula,
  type FormulaCall,
  formulaOf,
  notANumber,
  UNFILLED,
  unfilled,
} from "../../numeric/integrand.ts";
import type { ProductIntegrand } from "../../rules/grid.ts";
import type { Batch } from "../engine/batch.ts";
import type { Form } from "../engine/form.ts";
import type { VectorBoxIntegrand } from "../engine/box_types.ts";
import { Region } from "./region.ts";
import { endOfSameNeeds, neededAt } from "./sampling.ts";

/** Points for one call of a vectorised integrand: enough to hide the call, few enough to cache. */
const POINTS_PER_CALL = 1024, NUMBERS_PER_CALL = 2 ** 15;
const GATHERED = 4;

/** The points of one call, as a column for each axis, and a column of values for each integrand. */
class PointColumns {
  dimension = 0;
  length = 0;
  x: Float64Array = new Float64Array(0);
  y: Float64Array = new Float64Array(0);
  /** A few points, each with its coordinates together, and the views that a plain integrand is lent. */
  private rows: Float64Array = new Float64Array(0);
  private points: Float64Array[] = [];
  /** Writes the points, again if the integrand may have spoilt them. */
  place: () => void = () => {};

  /**
   * Point `i`, where `i` goes up by one from call to call. A column's neighbours share a cache line,
   * which would be gone by the next point, so several points are gathered at once.
   */
  point(i: number): Float64Array {
    if (i % GATHERED === 0) this.gather(i);
    return this.points[i % GATHERED];
  }

  private gather(first: number): void {
    const { x, dimension: n, length } = this;
    if (this.rows.length !== GATHERED * n) {
      const rows = this.rows = new Float64Array(GATHERED * n);
      this.points = Array.from({ length: GATHERED }, (_, k) => rows.subarray(k * n, (k + 1) * n));
    }
    const { rows } = this;
    for (let axis = 0, at = first; axis < n; axis++, at += length) {
      rows[axis] = x[at];
      rows[axis + n] = x[at + 1];
      rows[axis + 2 * n] = x[at + 2];
      rows[axis + 3 * n] = x[at + 3];
    }
  }

  column(of: Float64Array, index: number): Float64Array {
    return of.subarray(index * this.length, (index + 1) * this.length);
  }

  axes(): Float64Array[] {
    return Array.from({ length: this.dimension }, (_, axis) => this.column(this.x, axis));
  }

  describe(i: number): string {
    this.place();
    return `(${this.axes().map((column) => column[i]).join(", ")})`;
  }
}

/** Those that no call is working in. An integrand may itself integrate. */
const spare: PointColumns[] = [];

type Sample<F> = (f: F, params: unknown, columns: PointColumns, needed: readonly boolean[]) => void;

function answerWith<F>(sample: Sample<F>): Form["answer"] {
  return (given, settings, batch: Batch, first, end) => {
    const { params } = settings;
    const { kernel, count } = batch, region = given instanceof Region ? given : undefined;
    const f = region?.f ?? given, formula = sample === sampleScalar ? formulaOf(f) : undefined;
    const columns = spare.pop() ?? new PointColumns();
    const dimension = columns.dimension = "dimension" in kernel ? kernel.dimension as number : 1;
    const points = Math.min(POINTS_PER_CALL, NUMBERS_PER_CALL / Math.max(dimension, count));
    const itemsPerCall = Math.min(end - first, Math.max(1, Math.floor(points / kernel.size)));
    const x = columns.x = withRoom(columns.x, dimension * itemsPerCall * kernel.size + GATHERED);
    const y = columns.y = withRoom(columns.y, (count + 1) * itemsPerCall * kernel.size);
    let from = first, to = first;
    columns.place = () => {
      kernel.place(batch, from, to, x);
      region?.map(x, columns.column(y, count), params);
    };
    for (; from < end; from = to) {
      to = Math.min(end, from + itemsPerCall);
      if (count > 1) to = endOfSameNeeds(batch, from, to);
      columns.length = (to - from) * kernel.size;
      const needed = neededAt(batch, from);
      columns.place();
      if (formula) sampleFormula(formula, settings, columns);
      else sample(f as F, params, columns, needed);
      // A kernel of one dimension reads x, which the integrand may have written over.
      if (!("dimension" in kernel)) kernel.place(batch, from, to, x);
      for (let j = 0; j < count; j++) {
        if (count > 1 && !needed[j]) continue;
        const values = j === 0 ? y : columns.column(y, j);
        if (region) weigh(values, columns.column(y, count));
        kernel.reduce(batch, from, to, j, x, values);
      }
    }
    columns.place = () => {};
    spare.push(columns);
  };
}

/** Whatever the integrand is on an empty slice, it adds nothing. */
function weigh(values: Float64Array, jacobians: Float64Array): void {
  for (let i = 0; i < jacobians.length; i++) {
    values[i] = jacobians[i] === 0 || values[i] === 0 ? 0 : values[i] * jacobians[i];
  }
}

function refusePromise(returned: unknown, columns: PointColumns): void {
  if (returned instanceof Promise) throw notANumber(returned, columns.describe(0));
}

function checkFilled(out: Float64Array, name: string, columns: PointColumns): void {
  const skipped = out.indexOf(UNFILLED);
  if (skipped >= 0) throw unfilled(`${name}[${skipped}]`, columns.describe(skipped));
}

function sampleScalar(f: ProductIntegrand<unknown>, params: unknown, columns: PointColumns): void {
  const { y, length } = columns;
  if (typeof f !== "function") {
    const out = columns.column(y, 0).fill(UNFILLED);
    refusePromise(f.vectorized(columns.axes(), out, params), columns);
    return checkFilled(out, "out", columns);
  }
  for (let i = 0; i < length; i++) {
    const value = f(columns.point(i), params);
    if (typeof value !== "number") throw notANumber(value, columns.describe(i));
    y[i] = value;
  }
}

/** The points are copied, since a region's limits are a user's code and may run another formula. */
function sampleFormula(formula: Formula, call: FormulaCall, columns: PointColumns): void {
  const { x, y, length, dimension } = columns, coordinates = formula.coordinates(dimension);
  formula.bind(call, dimension);
  for (let first = 0; first < length; first += POINTS_PER_CALL) {
    const count = Math.min(POINTS_PER_CALL, length - first), values = formula.y;
    for (let axis = 0, at = first; axis < dimension; axis++, at += length) {
      const column = coordinates[axis];
      for (let i = 0; i < count; i++) column[i] = x[at + i];
    }
    formula.fill(count);
    for (let i = 0; i < count; i++) y[first + i] = values[i];
  }
}

function sampleVector(
  f: VectorBoxIntegrand<unknown>,
  params: unknown,
  columns: PointColumns,
  needed: readonly boolean[],
): void {
  const { y, length } = columns, count = needed.length;
  if (typeof f !== "function") {
    const out = needed.map((_, j) => columns.column(y, j).fill(UNFILLED));
    refusePromise(f.vectorized(columns.axes(), out.slice(), params, needed.slice()), columns);
    return out.forEach((row, j) => needed[j] && checkFilled(row, `out[${j}]`, columns));
  }
  const out = new Float64Array(count), blank = UNFILLED;
  for (let i = 0; i < length; i++) {
    for (let j = 0; j < count; j++) out[j] = blank;
    refusePromise(f(columns.point(i), out, params), columns);
    for (let j = 0; j < count; j++) {
      if ((y[j * length + i] = out[j]) === blank) throw unfilled(`out[${j}]`, columns.describe(i));
    }
  }
}

export const answerBox: Form["answer"] = answerWith(sampleScalar);
export const answerBoxVector: Form["answer"] = answerWith(sampleVector);
