/** The operators, and the functions of `Math` and of the library, as terms. */
import type { Graph } from "../graph/graph.ts";
import type { GraphTerm, NumericFunction, Operation } from "../graph/term.ts";
import * as special from "../../lib/special/mod.ts";

type Builder = (graph: Graph, operands: GraphTerm[]) => GraphTerm;

const operation = (kind: Operation): Builder => (g, [a, b]) => g.apply(kind, a, b);
const reversed = (kind: Operation): Builder => (g, [a, b]) => g.apply(kind, b, a);
const unequal: Builder = (g, [a, b]) => g.apply("not", g.apply("equal", a, b));

export const OPERATORS: Readonly<Record<string, Builder | undefined>> = {
  "+": operation("add"),
  "-": operation("sub"),
  "*": operation("mul"),
  "/": operation("div"),
  "%": (g, [a, b]) => g.math("remainder", a, b),
  "**": (g, [a, b]) => g.math("pow", a, b),
  "<": operation("less"),
  "<=": operation("atMost"),
  ">": reversed("less"),
  ">=": reversed("atMost"),
  "==": operation("equal"),
  "===": operation("equal"),
  "!=": unequal,
  "!==": unequal,
};

const EXACT = ["abs", "sqrt", "floor", "ceil", "trunc", "fround"] as const;
// deno-fmt-ignore
const TRANSCENDENTAL = [
  "exp", "expm1", "log", "log1p", "log2", "log10", "cbrt", "sin", "cos", "tan", "asin", "acos",
  "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh",
];

/** How a function of `Math` is built. As in JavaScript, a missing argument is NaN. */
export function mathFunction(name: string): Builder | undefined {
  const exact = EXACT.find((kind) => kind === name);
  if (exact) return (g, [a]) => g.apply(exact, a ?? NaN);
  if (TRANSCENDENTAL.includes(name)) return (g, [a]) => g.math(name, a ?? NaN);
  switch (name) {
    case "pow":
    case "atan2":
      return (g, [a, b]) => g.math(name, a ?? NaN, b ?? NaN);
    case "hypot":
      return (g, all) => all.length === 1 ? g.apply("abs", all[0]) : g.math(name, ...all);
    case "min":
    case "max":
      return (g, [first = g.constant(Math[name]()), ...rest]) =>
        rest.reduce((a, b) => g.apply(name, a, b), g.apply("mul", first, 1));
    case "sign":
      return (g, [a = g.constant(NaN)]) => {
        const unlessPositive = g.apply("select", g.apply("less", a, 0), -1, g.apply("mul", a, 1));
        return g.apply("select", g.apply("less", 0, a), 1, unlessPositive);
      };
    case "round":
      return (g, [a = g.constant(NaN)]) => {
        const above = g.apply("ceil", a), isFar = g.apply("less", a, g.apply("sub", above, 0.5));
        return g.apply("sub", above, g.toNumber(isFar));
      };
  }
}

/** The special functions that give one real number for real arguments. */
const REAL_FUNCTION = /^(?:(?:bessel[JYIK]|airy[AB]i)(?:Prime)?|spherical[JY]|logBessel[IK])$/;

export function isSpecialFunction(name: string): boolean {
  return REAL_FUNCTION.test(name) && name in special;
}

/** How many numbers a special function takes. */
export function arityOf(name: string): number {
  return name.startsWith("airy") ? 1 : 2;
}

/** One place at which a formula calls a special function. */
export interface SpecialCall extends NumericFunction {
  /** How many times it has been reached. */
  count: number;
}

export function specialCall(name: string, scaled: boolean): SpecialCall {
  const f = Reflect.get(special, name), options = scaled ? { scaled } : undefined;
  // A call that is not reached must not be made: it could throw, or take long.
  const call: SpecialCall = {
    name: scaled ? `scaled ${name}` : name,
    isSpecial: true,
    count: 0,
    apply: arityOf(name) === 1
      ? (x, isReached) => isReached === 0 ? 0 : (call.count++, f(x, options))
      : (nu, x, isReached) => isReached === 0 ? 0 : (call.count++, f(nu, x, options)),
  };
  return call;
}
