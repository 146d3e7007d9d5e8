/** The terms of a formula's expression graph, and what each operation gives at one point. */

/** Operations with the same bits in JavaScript and in WebAssembly. */
// deno-fmt-ignore
export type Operation =
  | "add" | "sub" | "mul" | "div" | "neg" | "abs" | "sqrt" | "min" | "max"
  | "floor" | "ceil" | "trunc" | "fround"
  | "less" | "atMost" | "equal" | "and" | "or" | "not" | "select" | "toNumber";

export type TermKind =
  | Operation
  | "constant"
  /** A number that is read from `params`, or the number of dimensions. */
  | "input"
  /** The coordinate of the point whose index is the operand, or NaN for -1. A lone `x` is 0. */
  | "coordinate"
  /** The entry of the table of `params`' arrays whose index is the operand. */
  | "element"
  | "call"
  /** A variable at the top of a loop. */
  | "carried"
  /** The carried operand once its loop has ended. */
  | "final"
  /** Reports its operands, a place and a scale. */
  | "breakPoint"
  /** Reports its operand, the length of a radian, as the scale of a break point with no place. */
  | "wave";

/** What is "either" is held as a number, with 1 for `true`. */
export type TermType = "number" | "boolean" | "either";

export interface NumericFunction {
  name: string;
  apply: (...operands: number[]) => number;
  /** Whether it is a special function. Its last operand then says if the call is reached. */
  isSpecial?: boolean;
}

export interface GraphTerm {
  /** Greater than those of its operands. */
  readonly id: number;
  readonly kind: TermKind;
  readonly operands: readonly GraphTerm[];
  readonly type: TermType;
  /** Whether it depends on the point. One that does not is called uniform. */
  readonly varies: boolean;
  /** The innermost loop in which it changes. */
  readonly loop: Loop | undefined;
  /** The order of the last loop whose end it waits for, or 0. */
  readonly after: number;
  /** Of a constant; otherwise NaN. */
  readonly value: number;
  readonly callee?: NumericFunction;
}

/** All points take a loop together, so its test is uniform. */
export interface Loop {
  /** Greater than that of any loop that has ended before it. */
  order: number;
  readonly outer: Loop | undefined;
  readonly depth: number;
  readonly carried: Map<GraphTerm, { initial: GraphTerm; next: GraphTerm }>;
  /** Carried: whether there is another turn. */
  test?: GraphTerm;
  /** Carried: whether a point has reached the loop and not returned. If none has, it may end. */
  active?: GraphTerm;
}

/** An operation on registers. Booleans are 1 and 0. */
export interface Instruction {
  kind: TermKind | "loop";
  to: number;
  a: number;
  b: number;
  c: number;
}

/** Carries out an instruction and returns true, if it is an {@linkcode Operation}. */
export function operate({ kind, to, a, b, c }: Instruction, r: Float64Array): boolean {
  const u = r[a], v = r[b];
  // deno-fmt-ignore
  switch (kind) {
    case "div": r[to] = u / v; break;
    case "mul": r[to] = u * v; break;
    case "abs": r[to] = Math.abs(u); break;
    case "sub": r[to] = u - v; break;
    case "add": r[to] = u + v; break;
    case "neg": r[to] = -u; break;
    case "sqrt": r[to] = Math.sqrt(u); break;
    case "max": r[to] = Math.max(u, v); break;
    case "min": r[to] = Math.min(u, v); break;
    case "toNumber": r[to] = u; break;
    case "select": r[to] = u !== 0 ? v : r[c]; break;
    case "less": r[to] = u < v ? 1 : 0; break;
    case "atMost": r[to] = u <= v ? 1 : 0; break;
    case "equal": r[to] = u === v ? 1 : 0; break;
    case "and": r[to] = u * v; break;
    case "or": r[to] = Math.max(u, v); break;
    case "not": r[to] = 1 - u; break;
    case "floor": r[to] = Math.floor(u); break;
    case "ceil": r[to] = Math.ceil(u); break;
    case "trunc": r[to] = Math.trunc(u); break;
    case "fround": r[to] = Math.fround(u); break;
    default: return false;
  }
  return true;
}
