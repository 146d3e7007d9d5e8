/** Arithmetic on uniform terms that drops what real numbers would: no bit of a value depends on it. */
import type { Graph, Operand } from "../graph/graph.ts";
import type { GraphTerm } from "../graph/term.ts";

export class Algebra {
  readonly graph: Graph;

  constructor(graph: Graph) {
    this.graph = graph;
  }

  of(a: Operand): GraphTerm {
    return typeof a === "number" ? this.graph.constant(a) : a;
  }

  neg(a: Operand): GraphTerm {
    const term = this.of(a);
    if (term.value === 0) return term;
    return term.kind === "neg" ? term.operands[0] : this.graph.apply("neg", term);
  }

  abs(a: Operand): GraphTerm {
    const term = this.of(a), { kind, operands } = term;
    if (kind === "abs" || kind === "sqrt") return term;
    return kind === "neg" ? this.abs(operands[0]) : this.graph.apply("abs", term);
  }

  add(a: Operand, b: Operand): GraphTerm {
    return is(a, 0) ? this.of(b) : is(b, 0) ? this.of(a) : this.graph.apply("add", a, b);
  }

  sub(a: Operand, b: Operand): GraphTerm {
    if (a === b) return this.of(0);
    return is(a, 0) ? this.neg(b) : is(b, 0) ? this.of(a) : this.graph.apply("sub", a, b);
  }

  mul(a: Operand, b: Operand): GraphTerm {
    if (is(a, 0) || is(b, 0)) return this.of(0);
    if (is(a, 1) || is(a, -1)) return is(a, 1) ? this.of(b) : this.neg(b);
    return is(b, 1) || is(b, -1) ? this.mul(b, a) : this.graph.apply("mul", a, b);
  }

  div(a: Operand, b: Operand): GraphTerm {
    if (is(a, 0) || is(b, 1) || is(b, -1)) return is(a, 0) ? this.of(0) : this.mul(a, b);
    const { kind, operands } = this.of(b);
    if (kind === "div") return this.div(this.mul(a, operands[1]), operands[0]);
    return this.graph.apply("div", a, b);
  }

  pow(a: Operand, exponent: Operand): GraphTerm {
    if (is(exponent, 1) || is(a, 1) || is(a, 0) && this.of(exponent).value > 0) return this.of(a);
    if (is(exponent, 2)) return this.mul(a, a);
    return is(exponent, 1 / 2) ? this.graph.apply("sqrt", a) : this.graph.math("pow", a, exponent);
  }
}

/** Whether it is known to have this value, whatever `params` are. */
export function is(a: Operand, value: number): boolean {
  return (typeof a === "number" ? a : a.value) === value;
}
