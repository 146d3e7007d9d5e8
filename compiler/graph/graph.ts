/** Builds terms. Repeats are shared and constants folded, and no rewriting changes a bit. */
import {
  type GraphTerm,
  type Loop,
  type NumericFunction,
  operate,
  type Operation,
  type TermKind,
  type TermType,
} from "./term.ts";

export type Operand = GraphTerm | number;

const LOGICAL: readonly TermKind[] = ["less", "atMost", "equal", "and", "or", "not"];
const REMAINDER: NumericFunction = { name: "remainder", apply: (a, b) => a % b };

export class Graph {
  readonly terms: GraphTerm[] = [];
  private readonly shared = new Map<string, GraphTerm>();
  readonly yes: GraphTerm = this.constant(1, "boolean");
  readonly no: GraphTerm = this.constant(0, "boolean");

  constant(value: number, type: TermType = "number"): GraphTerm {
    const key = `${type} ${Object.is(value, -0) ? "-0" : value}`;
    return this.share(key, () => this.create("constant", [], { type, value }));
  }

  input(): GraphTerm {
    return this.create("input", []);
  }

  /** For the terms that read or report something, and so are never folded. */
  access(kind: "coordinate" | "element" | "breakPoint" | "wave", ...given: Operand[]): GraphTerm {
    const operands = this.lift(given), more = kind === "coordinate" ? { varies: true } : {};
    return this.share(keyOf(kind, operands), () => this.create(kind, operands, more));
  }

  apply(kind: Operation, ...given: Operand[]): GraphTerm {
    const operands = this.lift(given);
    const simpler = this.simplify(kind, operands);
    if (simpler) return simpler;
    const type = kind === "select"
      ? commonType(operands[1].type, operands[2].type)
      : LOGICAL.includes(kind)
      ? "boolean"
      : "number";
    if (operands.every(isConstant)) {
      const registers = Float64Array.of(...operands.map(({ value }) => value), 0);
      operate({ kind, to: 0, a: 0, b: 1, c: 2 }, registers);
      return this.constant(registers[0], type);
    }
    return this.share(keyOf(kind, operands), () => this.create(kind, operands, { type }));
  }

  call(callee: NumericFunction, ...given: Operand[]): GraphTerm {
    const operands = this.lift(given);
    if (!callee.isSpecial && operands.every(isConstant)) {
      return this.constant(callee.apply(...operands.map(({ value }) => value)));
    }
    const key = keyOf(callee.name, operands);
    return this.share(key, () => this.create("call", operands, { callee }));
  }

  /** A call of `Math`'s function of this name, or of `%` as "remainder". */
  math(name: string, ...given: Operand[]): GraphTerm {
    const callee = name === "remainder" ? REMAINDER : { name, apply: Reflect.get(Math, name) };
    return this.call(callee, ...given);
  }

  /** `test ? a : b`, where one of them may be a boolean and the other not. */
  select(test: GraphTerm, a: GraphTerm, b: GraphTerm): GraphTerm {
    if (isConstant(test)) return test.value ? a : b;
    const type = commonType(a.type, b.type);
    return this.apply("select", test, this.widen(a, type), this.widen(b, type));
  }

  /** `term` as it is held in a variable of `type`. */
  widen(term: GraphTerm, type: TermType): GraphTerm {
    if (term.type !== "boolean" || type === "boolean") return term;
    return this.share(`either ${term.id}#`, () => this.create("toNumber", [term], { type }));
  }

  toNumber(term: GraphTerm): GraphTerm {
    return term.type === "boolean" ? this.apply("toNumber", term) : term;
  }

  toBoolean(term: GraphTerm): GraphTerm {
    return term.type === "boolean" ? term : this.apply("less", 0, this.apply("abs", term));
  }

  carried(loop: Loop, type: TermType, varies: boolean): GraphTerm {
    return this.create("carried", [], { type, varies, loop });
  }

  final(carried: GraphTerm, varies: boolean): GraphTerm {
    const { type, loop } = carried;
    return this.create("final", [carried], { type, varies, loop: loop!.outer, after: loop!.order });
  }

  private simplify(kind: Operation, [a, b, c]: GraphTerm[]): GraphTerm | undefined {
    const { yes, no } = this;
    switch (kind) {
      case "mul":
        return b.value === 1 && a.type === "number" ? a : undefined;
      case "and":
        return a === yes || b === no || a === b ? b : b === yes || a === no ? a : undefined;
      case "or":
        return a === no || b === yes || a === b ? b : b === no || a === yes ? a : undefined;
      case "not":
        return a.kind === "not" ? a.operands[0] : undefined;
      case "select":
        if (b === c || a === yes) return b;
        if (a === no) return c;
        if (b === yes || b === a) return this.apply("or", a, c);
        if (c === no || c === a) return this.apply("and", a, b);
    }
  }

  private lift(operands: Operand[]): GraphTerm[] {
    return operands.map((part) => typeof part === "number" ? this.constant(part) : part);
  }

  private share(key: string, create: () => GraphTerm): GraphTerm {
    let term = this.shared.get(key);
    if (term === undefined) this.shared.set(key, term = create());
    return term;
  }

  private create(kind: TermKind, operands: GraphTerm[], own: Partial<GraphTerm> = {}): GraphTerm {
    let loop: Loop | undefined;
    for (const part of operands) if ((part.loop?.depth ?? 0) > (loop?.depth ?? 0)) loop = part.loop;
    const term: GraphTerm = {
      id: this.terms.length,
      kind,
      operands,
      type: own.type ?? "number",
      varies: own.varies ?? operands.some(({ varies }) => varies),
      loop: "loop" in own ? own.loop : loop,
      after: own.after ?? operands.reduce((last, { after }) => Math.max(last, after), 0),
      value: own.value ?? NaN,
      callee: own.callee,
    };
    this.terms.push(term);
    return term;
  }
}

export function isConstant(term: GraphTerm): boolean {
  return term.kind === "constant";
}

export function commonType(a: TermType, b: TermType): TermType {
  return a === b ? a : "either";
}

function keyOf(name: string, operands: readonly GraphTerm[]): string {
  return `${name}(${operands.map(({ id }) => id).join()})`;
}
