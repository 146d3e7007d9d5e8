/** From a function and its tree to an integrand. It needs no parser, so a worker loads none. */
import type { AnyNode } from "acorn";
import { outOfRange } from "../lib/numeric/arguments.ts";
import { CompiledFormula } from "./formula.ts";
import { MOST_DIMENSIONS, MOST_POINTS } from "./wasm/workspace.ts";

/** A view costs as much as a loop that copies this many doubles. */
const LONGEST_LOOP = 64;

type Points = Float64Array | Float64Array[];

export function integrandFrom(plain: unknown, tree: unknown): {
  vectorized: (x: Points, out: Float64Array, params: unknown) => void;
  accelerated: boolean;
} {
  const formula = new CompiledFormula(plain as () => unknown, tree as AnyNode);
  const integrand = {
    vectorized: (x: Points, out: Float64Array, params: unknown) => fill(formula, x, out, params),
    accelerated: formula.accelerator !== undefined,
  };
  // Not enumerable, so that a copy with another `vectorized` does not keep it.
  return Object.freeze(Object.defineProperty(integrand, "formula", { value: formula }));
}

function fill(
  formula: CompiledFormula,
  x: Points,
  out: Float64Array,
  params: unknown,
): void {
  if (!ArrayBuffer.isView(out) || !(ArrayBuffer.isView(x) || Array.isArray(x))) {
    throw new TypeError("a compiled function has one real value, so it cannot fill a vector");
  }
  const isLine = !Array.isArray(x), columns = isLine ? [x] : x;
  if (columns.length > MOST_DIMENSIONS) {
    throw outOfRange("the number of dimensions", columns.length, `at most ${MOST_DIMENSIONS}`);
  }
  const short = columns.find(({ length }) => length < out.length);
  if (short) throw outOfRange("x.length", short.length, `that of out, ${out.length}`);
  formula.bind({ params }, isLine ? undefined : columns.length);
  const coordinates = formula.coordinates(columns.length);
  for (let first = 0; first < out.length; first += MOST_POINTS) {
    const length = Math.min(MOST_POINTS, out.length - first);
    for (let d = 0; d < columns.length; d++) copy(columns[d], first, length, coordinates[d], 0);
    formula.fill(length);
    copy(formula.y, 0, length, out, first);
  }
}

function copy(from: Float64Array, start: number, length: number, to: Float64Array, at: number) {
  if (length === from.length) to.set(from, at);
  else if (length > LONGEST_LOOP) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i];
}
