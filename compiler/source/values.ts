/** What a name or an expression stands for during translation, and how it becomes a term. */
import type { Function as FunctionNode } from "acorn";
import { type Graph, isConstant } from "../graph/graph.ts";
import type { GraphTerm } from "../graph/term.ts";
import { isSpecialFunction, mathFunction } from "./builtins.ts";
import { Refusal, type Span } from "./refusal.ts";

/** The keys that lead from `params` to one of its parts. */
export type KeyPath = readonly (string | number)[];

export type Value =
  | GraphTerm
  /** The first argument. Its use shows whether it is a number or a point. */
  | { kind: "x" }
  | { kind: "params"; path: KeyPath }
  | { kind: "Math" }
  | { kind: "builtin" | "special"; name: string }
  | { kind: "helper"; tree: FunctionNode; scope: Scope }
  /** The result of a function that may end without a `return`. */
  | { kind: "nothing" };

export interface Variable {
  /** Undefined before its declaration has run. */
  value: Value | undefined;
  /** The call that may assign to it, if any may. */
  owner?: object;
}

export interface Scope {
  names: Map<string, Variable>;
  outer: Scope | undefined;
}

/** A part of `params` that each call reads: a number, or an array that goes into the table. */
export interface Read {
  path: KeyPath;
  /** The input that gets the number, or the array's place in the table. */
  term: GraphTerm;
  /** The input that gets the array's length. */
  length: GraphTerm | undefined;
}

/** What a formula takes from its arguments. */
export class Arguments {
  readonly reads: Map<string, Read> = new Map();
  readonly dimensions: GraphTerm;
  /** Undefined while the formula has not used `x`. */
  takes: "number" | "point" | undefined;
  private readonly graph: Graph;

  constructor(graph: Graph) {
    this.graph = graph;
    this.dimensions = graph.input();
  }

  /** A number or a boolean. */
  term(value: Value, span: Span): GraphTerm {
    if ("id" in value) return value;
    if (value.kind === "params") return this.read(value.path, false).term;
    if (value.kind === "nothing") {
      throw new Refusal(span, "a function that may end without a value", "End it with a `return`");
    }
    if (value.kind !== "x") throw new Refusal(span, "a function where a number is needed");
    this.useX("number", span);
    return this.graph.access("coordinate", 0);
  }

  /** `object[key]` or `object.key`. */
  member(object: Value, key: string | GraphTerm, span: Span): Value {
    const { graph } = this;
    if (typeof key !== "string" && key.type !== "number") {
      throw new Refusal(span, "an index that may be a boolean", "Put a `+` before it");
    }
    if (object.kind === "Math" && typeof key === "string") return this.mathMember(key, span);
    if (object.kind === "params") {
      const fixed = typeof key === "string" ? key : isConstant(key) ? key.value : undefined;
      if (fixed !== undefined) return { kind: "params", path: [...object.path, fixed] };
      const { term: start, length } = this.read(object.path, true), index = key as GraphTerm;
      const place = graph.apply("add", start, index);
      return graph.access("element", graph.apply("select", this.isIndex(index, length!), place, 0));
    }
    if (object.kind !== "x" || typeof key === "string" && key !== "length") {
      throw new Refusal(span, "this member: only `Math`, a point and `params` have any");
    }
    this.useX("point", span);
    if (typeof key === "string") return this.dimensions;
    if (key.varies) throw new Refusal(span, "an index of the point that depends on the point");
    const isIndex = this.isIndex(key, this.dimensions);
    return graph.access("coordinate", graph.apply("select", isIndex, key, -1));
  }

  /** A name that the function does not declare. */
  global(name: string, span: Span): Value {
    if (name === "Math") return { kind: "Math" };
    if (name === "Infinity" || name === "NaN") return this.graph.constant(Number(name));
    if (isSpecialFunction(name)) return { kind: "special", name };
    // esbuild writes these two into functions, to keep their names and to lower `**`.
    if (name === "__name") return { kind: "builtin", name };
    if (name === "__pow") return { kind: "builtin", name: "pow" };
    const remedy = name in Math
      ? `Write \`Math.${name}\`, or \`const { ${name} } = Math\` inside the function`
      : "Pass a number in `params`, and declare a helper inside the function";
    throw new Refusal(span, `\`${name}\`, which comes from outside the function`, remedy);
  }

  private mathMember(name: string, span: Span): Value {
    const member = Reflect.get(Math, name);
    if (typeof member === "number") return this.graph.constant(member);
    if (mathFunction(name)) return { kind: "builtin", name };
    throw new Refusal(span, `\`Math.${name}\`, which is none of Math's real functions`);
  }

  private isIndex(index: GraphTerm, length: GraphTerm): GraphTerm {
    const { graph } = this;
    const isWhole = graph.apply("equal", graph.apply("abs", graph.apply("trunc", index)), index);
    return graph.apply("and", isWhole, graph.apply("less", index, length));
  }

  private read(path: KeyPath, isArray: boolean): Read {
    const { graph, reads } = this, key = JSON.stringify([isArray, path]);
    if (!reads.has(key)) {
      reads.set(key, { path, term: graph.input(), length: isArray ? graph.input() : undefined });
    }
    return reads.get(key)!;
  }

  private useX(use: "number" | "point", span: Span): void {
    if ((this.takes ??= use) === use) return;
    throw new Refusal(span, "a first argument that is used both as a number and as a point");
  }
}
