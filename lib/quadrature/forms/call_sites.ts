/**
 * Gives each busy integrand a place of its own to be called from.
 *
 * An engine inlines a function only at a call site that has seen no other. Elsewhere each call boxes
 * its argument and its result, which costs as much as a cheap formula. Closures of one source count
 * as one function, so sites go by source text.
 */
import { notANumber } from "../../numeric/integrand.ts";

export type ScalarFunction = (x: number, params: unknown) => number;

/** Fills `y` with the values at `x`, from `at.i` up to `end`. If `f` throws, `at.i` says where. */
export type CallSite = (
  f: ScalarFunction,
  params: unknown,
  x: Float64Array,
  y: Float64Array,
  at: { i: number },
  end: number,
) => void;

/** Reading a source takes as long as ten calls, so it is done once in this many points. */
const POINTS_PER_READING = 1024;
/** A new site starts as slow code, so it is for a source that has been read this often. */
const BUSY_READINGS = 16;
const MOST_SOURCES = 256;

/**
 * The first is shared, and the others are given out for good. They are spelt out because making them
 * at run time takes `new Function`, which edge runtimes and content policies forbid.
 */
// deno-fmt-ignore
const SITES: readonly CallSite[] = [
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
  (f, p, x, y, at, end) => { for (let i = at.i; i < end; at.i = ++i) put(f(x[i], p), x, y, i); },
];

const siteOfFunction = new WeakMap<ScalarFunction, CallSite>();
const siteOfSource = new Map<string, CallSite>();
const readings = new Map<string, number>();
let unreadPoints = 0;

/** Where to call `f` from, at so many `points`. Every site gives the same values. */
export function siteFor(f: ScalarFunction, points: number): CallSite {
  return siteOfFunction.get(f) ??
    ((unreadPoints += points) < POINTS_PER_READING ? SITES[0] : siteBySource(f));
}

function siteBySource(f: ScalarFunction): CallSite {
  const source = Function.prototype.toString.call(f);
  unreadPoints = 0;
  if (!siteOfSource.has(source)) {
    const count = (readings.get(source) ?? 0) + 1, free = SITES[siteOfSource.size + 1];
    if (readings.size === MOST_SOURCES) readings.clear();
    readings.set(source, count);
    if (count < BUSY_READINGS || free === undefined) return SITES[0];
    siteOfSource.set(source, free);
  }
  const site = siteOfSource.get(source)!;
  siteOfFunction.set(f, site);
  return site;
}

function put(value: unknown, x: Float64Array, y: Float64Array, i: number): void {
  if (typeof value !== "number") throw notANumber(value, x[i]);
  y[i] = value;
}
