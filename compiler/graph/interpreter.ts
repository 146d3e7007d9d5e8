/**
 * Runs a block at one point, with JavaScript's own bits and no WebAssembly. It computes what does
 * not depend on the point, and the break points. A term's register is its id.
 */
import { grown } from "../../lib/numeric/growable.ts";
import type { Block } from "./schedule.ts";
import { type GraphTerm, type Instruction, operate } from "./term.ts";

interface Statement extends Instruction {
  /** Of a call. */
  term: GraphTerm | undefined;
  /** Of a loop, whose `a` and `b` must both hold. */
  body: Program;
}

export type Program = readonly Statement[];

export class Interpreter {
  readonly registers: Float64Array;
  /** The arrays of `params`, one after the other, behind a NaN. */
  table: Float64Array = Float64Array.of(NaN);
  point: ArrayLike<number> = [];
  /** How many more turns loops may take. */
  turns: number = Infinity;
  /** The place and the scale of each break point that has been reported, up to `breakPointsEnd`. */
  breakPoints: Float64Array = new Float64Array(4);
  breakPointsEnd = 0;
  private readonly size: number;

  constructor(terms: readonly GraphTerm[]) {
    this.size = terms.length;
    // The second half holds the next values of carried terms while they are exchanged.
    this.registers = new Float64Array(2 * terms.length);
    for (const { id, value } of terms) this.registers[id] = value;
  }

  assemble(block: Block): Program {
    const copy = (to: number, from: number) => statement("toNumber", to, [from]);
    return block.flatMap((step) => {
      if (step.kind !== "loop") {
        const kind = step.kind === "final" ? "toNumber" : step.kind;
        return statement(kind, step.id, step.operands.map(({ id }) => id), step);
      }
      const { carried, test, active = test } = step;
      const body = [
        ...this.assemble(step.body),
        ...carried.map(({ term, next }) => copy(this.size + term.id, next.id)),
        ...carried.map(({ term }) => copy(term.id, this.size + term.id)),
      ];
      return [
        ...carried.map(({ term, initial }) => copy(term.id, initial.id)),
        statement("loop", 0, [test.id, active.id], undefined, body),
      ];
    });
  }

  run(program: Program): void {
    const r = this.registers;
    for (let i = 0; i < program.length; i++) {
      const step = program[i];
      if (step.kind === "breakPoint") {
        if (Math.abs(r[step.a]) < Infinity) this.report(r[step.a], r[step.b]);
      } else if (step.kind === "wave") this.report(NaN, r[step.a]);
      else if (!operate(step, r)) this.runOther(step);
    }
  }

  private report(at: number, scale: number): void {
    const end = this.breakPointsEnd;
    if (!(scale < Infinity)) return;
    if (end === this.breakPoints.length) this.breakPoints = grown(this.breakPoints, end + 2);
    this.breakPoints[end] = at;
    this.breakPoints[end + 1] = scale;
    this.breakPointsEnd = end + 2;
  }

  private runOther({ kind, to, a, b, term, body }: Statement): void {
    const r = this.registers;
    if (kind === "call") {
      const { operands, callee } = term!, { apply } = callee!;
      if (operands.length === 1) r[to] = apply(r[a]);
      else if (operands.length === 2) r[to] = apply(r[a], r[b]);
      else r[to] = apply(...operands.map(({ id }) => r[id]));
    } else if (kind === "element") r[to] = this.table[r[a]];
    else if (kind === "coordinate") r[to] = this.point[r[a]];
    else while (r[a] !== 0 && r[b] !== 0 && this.turns-- > 0) this.run(body);
  }
}

const NO_BODY: Program = [];

function statement(
  kind: Statement["kind"],
  to: number,
  [a = 0, b = 0, c = 0]: number[],
  term?: GraphTerm,
  body = NO_BODY,
): Statement {
  return { kind, to, a, b, c, term, body };
}
