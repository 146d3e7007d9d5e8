/** Answers a batch by calling the integrand on this thread. */
import {
  type Formula,
  formulaOf,
  notANumber,
  UNFILLED,
  unfilled,
} from "../../numeric/integrand.ts";
import { type Batch, POINTS } from "../engine/batch.ts";
import { IntegrationError } from "../engine/failure.ts";
import type { Settings } from "../engine/settings.ts";
import type { Integrand, VectorIntegrand } from "../engine/types.ts";
import { type ScalarFunction, siteFor } from "./call_sites.ts";

/** Points for one call of a vectorised integrand: enough to hide the call, few enough to cache. */
const POINTS_PER_CALL = 1024;

/** The arrays that one call works in. An integrand may integrate, so each depth has its own. */
class Scratch {
  readonly x = new Float64Array(POINTS_PER_CALL);
  readonly y = new Float64Array(POINTS_PER_CALL);
  /** The integrand gets a copy of `x`, so that it cannot spoil what the kernel reads. */
  readonly lentX = new Float64Array(POINTS_PER_CALL);
  /** Views of `lentX` and `y` by length, kept because a view costs as much as a rule. */
  private readonly views: ([Float64Array, Float64Array] | undefined)[] = new Array(
    POINTS_PER_CALL + 1,
  );

  lend(length: number): [Float64Array, Float64Array] {
    return this.views[length] ??= [this.lentX.subarray(0, length), this.y.subarray(0, length)];
  }
}

/** One is lost if an integrand throws, and made anew. */
const idleScratches: Scratch[] = [];

/** Throws unless the integrand has written to all of `out`, which a message calls `name`. */
export function checkFilled(out: Float64Array, x: Float64Array, name: string): void {
  for (let i = 0; i < out.length; i++) {
    if (out[i] === UNFILLED) throw unfilled(`${name}[${i}]`, x[i]);
  }
}

/** Answers the items from `first` up to `end` of a batch for one integrand. */
export function answer(
  f: Integrand<unknown>,
  settings: Settings,
  batch: Batch,
  first: number,
  end: number,
): void {
  const { kernel } = batch, { params } = settings;
  // Lone points are their own items, and their values their own estimates.
  if (kernel === POINTS && typeof f === "function") {
    return sampleEach(f, params, batch, batch.items, batch.estimates, first, end);
  }
  const formula = formulaOf(f);
  if (formula !== undefined) return answerByFormula(formula, settings, batch, first, end);
  const scratch = idleScratches.pop() ?? new Scratch(), { x, y } = scratch;
  const itemsPerCall = (POINTS_PER_CALL / kernel.size) | 0;
  for (let from = first; from < end; from += itemsPerCall) {
    const to = Math.min(end, from + itemsPerCall), length = (to - from) * kernel.size;
    kernel.place(batch, from, to, x);
    if (typeof f === "function") sampleEach(f, params, batch, x, y, 0, length);
    else sampleAll(f, params, scratch, length);
    kernel.reduce(batch, from, to, 0, x, y);
  }
  idleScratches.push(scratch);
}

/** A formula spoils no point and skips none, so the kernel works in its arrays, with no copy. */
function answerByFormula(
  formula: Formula,
  settings: Settings,
  batch: Batch,
  first: number,
  end: number,
): void {
  const { kernel } = batch, { x, y } = formula, itemsPerCall = (POINTS_PER_CALL / kernel.size) | 0;
  formula.bind(settings);
  for (let from = first; from < end; from += itemsPerCall) {
    const to = Math.min(end, from + itemsPerCall);
    kernel.place(batch, from, to, x);
    formula.fill((to - from) * kernel.size);
    kernel.reduce(batch, from, to, 0, x, y);
  }
}

function sampleEach(
  f: ScalarFunction,
  params: unknown,
  batch: Batch,
  x: Float64Array,
  y: Float64Array,
  first: number,
  end: number,
): void {
  const site = siteFor(f, end - first);
  for (const at = { i: first }; at.i < end;) {
    try {
      site(f, params, x, y, at, end);
    } catch (thrown) {
      y[at.i++] = sampleAfter(thrown, batch);
    }
  }
}

function sampleAll(
  f: Exclude<Integrand<unknown>, ScalarFunction>,
  params: unknown,
  scratch: Scratch,
  length: number,
): void {
  const { x, y, lentX } = scratch, views = scratch.lend(length), blank = UNFILLED;
  for (let i = 0; i < length; i++) {
    lentX[i] = x[i];
    y[i] = blank;
  }
  const fill = f.vectorized, returned: unknown = fill(views[0], views[1], params);
  if (returned !== undefined) refusePromise(returned, x[0]);
  for (let i = 0; i < length; i++) if (y[i] === blank) throw unfilled(`out[${i}]`, x[i]);
}

/**
 * An inner integral may fail at an `x` that carries no mass, beside a singularity. So its sample is
 * infinite, and the run throws its error only if that matters. A limit is too dear to reach twice.
 */
export function sampleAfter(thrown: unknown, batch: Batch): number {
  if (!(thrown instanceof IntegrationError) || thrown.result?.status === "limit-reached") {
    throw thrown;
  }
  batch.innerFailure ??= thrown;
  return thrown.result?.value < 0 ? -Infinity : Infinity;
}

function refusePromise(returned: unknown, x: number): void {
  if (returned instanceof Promise) throw notANumber(returned, x);
}

/** Values for one call of a vector integrand, however many integrands share them. */
const VALUES_PER_CALL = 1 << 16;

/** Answers the items from `first` up to `end` of a batch for a vector of integrands. */
export function answerVector(
  f: VectorIntegrand<unknown>,
  { params }: Settings,
  batch: Batch,
  first: number,
  end: number,
): void {
  const { kernel, count } = batch;
  const pointsPerCall = Math.min(POINTS_PER_CALL, VALUES_PER_CALL / count);
  const itemsPerCall = Math.max(1, Math.floor(pointsPerCall / kernel.size));
  const most = Math.min(itemsPerCall, end - first) * kernel.size;
  const storage = new Float64Array((count + 1) * most);
  for (let from = first, to; from < end; from = to) {
    to = endOfSameNeeds(batch, from, Math.min(end, from + itemsPerCall));
    const length = (to - from) * kernel.size, needed = neededAt(batch, from);
    const x = storage.subarray(0, length);
    const out = needed.map((_, j) => storage.subarray((j + 1) * length, (j + 2) * length));
    kernel.place(batch, from, to, x);
    sampleVector(f, params, x, out, needed);
    for (let j = 0; j < count; j++) if (needed[j]) kernel.reduce(batch, from, to, j, x, out[j]);
  }
}

/** Which integrands an item needs. */
export function neededAt({ needed, count }: Batch, item: number): boolean[] {
  const flags: boolean[] = [];
  for (let j = 0; j < count; j++) flags.push(needed[item * count + j] === 1);
  return flags;
}

/** The first item after `first`, up to `end`, that needs other integrands than it does. */
export function endOfSameNeeds({ needed, count }: Batch, first: number, end: number): number {
  for (let at = (first + 1) * count; at < end * count; at++) {
    if (needed[at] !== needed[at - count]) return Math.floor(at / count);
  }
  return end;
}

/** Fills `out[j][i]` with integrand `j` at `x[i]`, at least where `needed[j]`. */
export function sampleVector<Params>(
  f: VectorIntegrand<Params>,
  params: Params,
  x: Float64Array,
  out: readonly Float64Array[],
  needed: readonly boolean[],
): void {
  const count = out.length;
  if (typeof f !== "function") {
    for (const row of out) row.fill(UNFILLED);
    refusePromise(f.vectorized(x.slice(), out.slice(), params, needed.slice()), x[0]);
    for (let j = 0; j < count; j++) if (needed[j]) checkFilled(out[j], x, `out[${j}]`);
    return;
  }
  const column = new Float64Array(count);
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < count; j++) column[j] = UNFILLED;
    refusePromise(f(x[i], column, params), x[i]);
    for (let j = 0; j < count; j++) {
      if (column[j] === UNFILLED) throw unfilled(`out[${j}]`, x[i]);
      out[j][i] = column[j];
    }
  }
}
