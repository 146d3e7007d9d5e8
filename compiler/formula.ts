/** A translated function at work: it reads `params` once a call, and then fills batches of points. */
import type { AnyNode } from "acorn";
import { type Formula, type FormulaCall, notANumber } from "../lib/numeric/integrand.ts";
import { findBreakPoints } from "./break_points/find.ts";
import { Interpreter, type Program } from "./graph/interpreter.ts";
import { schedule, termsOf } from "./graph/schedule.ts";
import type { GraphTerm } from "./graph/term.ts";
import { NameCheck } from "./name_check.ts";
import { readParams } from "./params.ts";
import { translate, type Translation } from "./source/translate.ts";
import type { Read } from "./source/values.ts";
import { Accelerator, coordinate, values } from "./wasm/accelerator.ts";

type Plain = (x: unknown, params: unknown) => unknown;

/** Stands for the number of dimensions where x is a number and not a point. */
const LINE = 0;
/** A loop may count far past the turn in which any point returns, so its search is cut short. */
const MOST_TURNS_FOR_BREAK_POINTS = 100_000;

/** Counts the batches of all formulas, which share their arrays. */
let batches = 0;
let point = new Float64Array(1);

export class CompiledFormula implements Formula {
  readonly plain: Plain;
  readonly tree: AnyNode;
  readonly x: Float64Array = coordinate(0);
  readonly y: Float64Array = values();
  /** Undefined where the runtime forbids WebAssembly. */
  readonly accelerator: Accelerator | undefined;
  private readonly translation: Translation;
  private readonly limits: readonly GraphTerm[];
  private readonly reads: readonly Read[];
  private readonly interpreter: Interpreter;
  /** For the terms that do not depend on x, for the break points, and for the rest at one point. */
  private readonly uniformProgram: Program;
  private readonly breakPointProgram: Program;
  private readonly pointProgram: Program;
  private readonly nameCheck: NameCheck;
  private tableLength = 0;
  /** What the interpreter's registers are for. */
  private call: FormulaCall | undefined;
  private params: unknown;
  private dimensions = LINE;

  constructor(plain: Plain, tree: AnyNode) {
    const translation = translate(tree), { graph, result, given, specialCalls } = translation;
    const varying = schedule([result], (term) => !term.varies && !term.loop && !isFixed(term));
    const uniform = schedule(varying.given, () => false), known = new Set(termsOf(uniform.block));
    const limits = this.limits = [graph.input(), graph.input()];
    const found = given.takes === "number"
      ? findBreakPoints(graph, termsOf(varying.block), limits)
      : [];
    const interpreter = new Interpreter(graph.terms);
    this.plain = plain;
    this.tree = tree;
    this.translation = translation;
    this.reads = [...given.reads.values()];
    this.interpreter = interpreter;
    this.uniformProgram = interpreter.assemble(uniform.block);
    this.breakPointProgram = interpreter.assemble(
      schedule(found, (term) => known.has(term) && !term.loop).block,
    );
    this.pointProgram = interpreter.assemble(varying.block);
    this.nameCheck = new NameCheck(specialCalls);
    this.accelerator = Accelerator.unlessForbidden(varying, result);
  }

  get breakPoints(): Float64Array {
    return this.interpreter.breakPoints;
  }

  coordinates(dimensions: number): Float64Array[] {
    const all: Float64Array[] = [];
    for (let d = 0; d < dimensions; d++) all.push(coordinate(d));
    return all;
  }

  bind(call: FormulaCall, dimensions: number = LINE): void {
    if (call !== this.call || call.params !== this.params) this.read(call, dimensions);
  }

  findBreakPoints(call: FormulaCall & { lower: number; upper: number }): number {
    const { interpreter, limits } = this;
    this.read(call, LINE);
    interpreter.registers[limits[0].id] = call.lower;
    interpreter.registers[limits[1].id] = call.upper;
    interpreter.breakPointsEnd = 0;
    interpreter.turns = MOST_TURNS_FOR_BREAK_POINTS;
    interpreter.run(this.breakPointProgram);
    interpreter.turns = Infinity;
    return interpreter.breakPointsEnd >> 1;
  }

  fill(length: number): void {
    batches++;
    const isFilled = this.accelerator?.fill(length, this.interpreter, this.tableLength);
    if (!isFilled) this.loopOver(length);
    else if (!this.nameCheck.isOver) {
      this.nameCheck.check(length, (i) => this.callPlain(i), (i) => this.interpret(i));
    }
  }

  private read(call: FormulaCall, dimensions: number): void {
    const { interpreter, translation: { given } } = this;
    if (given.takes === (dimensions === LINE ? "point" : "number")) throw wrongX(given.takes);
    this.call = undefined;
    this.accelerator?.release();
    this.tableLength = readParams(this.params = call.params, this.reads, interpreter);
    interpreter.registers[given.dimensions.id] = this.dimensions = dimensions;
    interpreter.run(this.uniformProgram);
    this.call = call;
  }

  private loopOver(length: number): void {
    for (let i = 0; i < length; i++) {
      const value = this.callPlain(i);
      if (typeof value !== "number") throw notANumber(value, `${this.pointAt(i)}`);
      this.y[i] = value;
    }
  }

  private pointAt(i: number): Float64Array {
    const length = Math.max(1, this.dimensions);
    if (point.length !== length) point = new Float64Array(length);
    for (let d = 0; d < length; d++) point[d] = coordinate(d)[i];
    return point;
  }

  private callPlain(i: number): unknown {
    const { plain } = this, batch = batches;
    const value = plain(this.dimensions === LINE ? this.x[i] : this.pointAt(i), this.params);
    // Only a variable of the user's can have run a formula, and that has spoilt the arrays.
    if (batches !== batch) throw this.nameCheck.refuse();
    // An entry past an array's end is undefined there and NaN here.
    return value ?? NaN;
  }

  private interpret(i: number): number {
    const { interpreter } = this;
    interpreter.point = this.pointAt(i);
    interpreter.run(this.pointProgram);
    return interpreter.registers[this.translation.result.id];
  }
}

/** A constant goes into the code. */
function isFixed(term: GraphTerm): boolean {
  return term.kind === "constant";
}

function wrongX(takes: "number" | "point"): TypeError {
  const [other, remedy] = takes === "number" ? ["point", "x[0]"] : ["number", "x"];
  return new TypeError(
    `the compiled function takes its first argument as a ${takes}, but this call gives it a ` +
      `${other}: write ${remedy}`,
  );
}
