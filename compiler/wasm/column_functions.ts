/** The functions that a formula calls on whole columns. Each is built once, when first needed. */
import type { NumericFunction } from "../graph/term.ts";
import { FunctionBuilder, get, I32, type Signature, V128, v128, when } from "./encoder.ts";
import * as algebraic from "./kernels/algebraic.ts";
import * as circular from "./kernels/circular.ts";
import * as exponential from "./kernels/exponential.ts";
import type { LaneFunction } from "./kernels/kernel.ts";
import * as logarithm from "./kernels/logarithm.ts";
import { Lanes, LanesWriter } from "./lanes.ts";
import { DOUBLE, workspace } from "./workspace.ts";

/** Takes the columns' length in bytes, the address of the results, and those of the operands. */
export type ColumnFunction = (...values: number[]) => unknown;

export function columnSignature(operands: number): Signature {
  return { parameters: Array(2 + operands).fill(I32), results: [] };
}

/** A longer sum of squares is rounded too often. */
const MOST_SIDES = 4;

const built = new Map<string, ColumnFunction>();

export function columnFunction(callee: NumericFunction, operands: number): ColumnFunction {
  if (callee.isSpecial || operands > MOST_SIDES) return pointByPoint(callee, operands, false);
  const key = `${callee.name} ${operands}`;
  if (!built.has(key)) built.set(key, build(callee, operands));
  return built.get(key)!;
}

function build(callee: NumericFunction, count: number): ColumnFunction {
  const kernels = { ...algebraic, ...circular, ...exponential, ...logarithm };
  const kernel: LaneFunction = Reflect.get(kernels, callee.name);
  const builder = new FunctionBuilder(2 + count), writer = new LanesWriter(builder);
  const [length, results, ...operands] = Array.from({ length: 2 + count }, (_, local) => local);
  const value = kernel(...operands.map((base) => new Lanes({ base, offset: 0 })));
  const anyNaN = builder.local(V128);
  const mend = builder.import(pointByPoint(callee, count, true), columnSignature(count));
  return builder.instantiate([
    writer.loop(
      [[{ base: results, offset: 0 }, value], [anyNaN, value.differsFrom(value)]],
      length,
    ),
    when([get(anyNaN), v128.anyTrue], [[length, results, ...operands].map(get), mend]),
  ], workspace().memory);
}

/** Calls JavaScript for every point, or only for those whose result is NaN so far. */
function pointByPoint({ apply }: NumericFunction, count: number, onlyNaN: boolean): ColumnFunction {
  const { doubles } = workspace();
  return (length, results, ...operands) => {
    const [a, b = a, c = a] = operands;
    for (let byte = 0; byte < length; byte += DOUBLE) {
      const at = (results + byte) >> 3;
      if (onlyNaN && !Number.isNaN(doubles[at])) continue;
      const u = doubles[(a + byte) >> 3], v = doubles[(b + byte) >> 3];
      if (count <= 2) doubles[at] = count === 1 ? apply(u) : apply(u, v);
      else if (count === 3) doubles[at] = apply(u, v, doubles[(c + byte) >> 3]);
      else doubles[at] = apply(...operands.map((address) => doubles[(address + byte) >> 3]));
    }
  };
}
