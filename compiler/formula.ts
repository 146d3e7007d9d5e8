/** A translated function at work: it reads `params` once a call, and then fills batches of points. */
import { withRoom } from "../lib/numeric/growable.ts";
import { type Formula, type FormulaCall, notANumber } from "../lib/numeric/integrand.ts";
import { findBreakPoints } from "./break_points/find.ts";
import { Interpreter, type Program } from "./graph/interpreter.ts";
import { schedule, termsOf } from "./graph/schedule.ts";
import type { Term } from "./graph/term.ts";
import { NameCheck } from "./name_check.ts";
import { readParams } from "./params.ts";
import type { Translation } from "./source/translate.ts";
import type { Read } from "./source/values.ts";
import { Accelerator } from "./wasm/accelerator.ts";
import { MOST_POINTS } from "./wasm/workspace.ts";

type Plain = (x: unknown, params: unknown) => unknown;

/** Stands for the number of dimensions where x is a number and not a point. */
export const LINE = 0;
/** A loop may count far past the turn in which any point returns, so its search is cut short. */
const MOST_TURNS_FOR_BREAK_POINTS = 100_000;

export class CompiledFormula implements Formula {
  readonly plain: Plain;
  readonly x: Float64Array;
  readonly y: Float64Array;
  breakPoints: Float64Array = new Float64Array(4);
  /** Undefined where the runtime forbids WebAssembly. */
  readonly accelerator: Accelerator | undefined;
  private readonly translation: Translation;
  private readonly reads: readonly Read[];
  private readonly interpreter: Interpreter;
  /** For the terms that do not depend on x, for the break points, and for the rest at one point. */
  private readonly uniformProgram: Program;
  private readonly breakPointProgram: Program;
  private readonly pointProgram: Program;
  private readonly nameCheck: NameCheck;
  private breakPointsEnd = 0;
  private tableLength = 0;
  /** What the interpreter's registers are for. */
  private call: FormulaCall | undefined;
  private params: unknown;

  constructor(plain: Plain, translation: Translation) {
    const { graph, result, given, specialCalls } = translation;
    const varying = schedule([result], (term) => !term.varies && !term.loop && !isFixed(term));
    const uniform = schedule(varying.given, () => false), known = new Set(termsOf(uniform.block));
    const found = given.takes === "number" ? findBreakPoints(graph, termsOf(varying.block)) : [];
    const interpreter = new Interpreter(graph.terms, (at, scale) => this.report(at, scale));
    this.plain = plain;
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
    this.x = this.accelerator?.coordinate(0) ?? new Float64Array(MOST_POINTS);
    this.y = this.accelerator?.values ?? new Float64Array(MOST_POINTS);
  }

  findBreakPoints(call: FormulaCall): number {
    const { interpreter } = this;
    this.bind(call, LINE);
    this.breakPointsEnd = 0;
    interpreter.turns = MOST_TURNS_FOR_BREAK_POINTS;
    interpreter.run(this.breakPointProgram);
    interpreter.turns = Infinity;
    return this.breakPointsEnd >> 1;
  }

  fill(length: number, call: FormulaCall): void {
    if (call !== this.call || call.params !== this.params) this.bind(call, LINE);
    const isFilled = this.accelerator?.fill(length, this.interpreter, this.tableLength);
    if (isFilled && this.nameCheck.isOver) return;
    // The function may integrate another formula, which would write over x and y.
    const x = this.x.slice(0, length), y = this.y.slice(0, length);
    this.finish(isFilled, y, call.params, (i) => x[i]);
    this.x.set(x);
    this.y.set(y);
  }

  /** Fills `out`, of at most MOST_POINTS, for the points with these coordinates. */
  fillColumns(columns: Float64Array[], out: Float64Array, isLine: boolean, params: unknown): void {
    const { accelerator } = this, point = new Float64Array(columns.length);
    this.bind({ params }, isLine ? LINE : columns.length);
    this.call = undefined;
    columns.forEach((column, d) => accelerator?.coordinate(d).set(column));
    const isFilled = accelerator?.fill(out.length, this.interpreter, this.tableLength);
    if (isFilled) out.set(this.y.subarray(0, out.length));
    this.finish(isFilled, out, params, (i) => {
      for (let d = 0; d < point.length; d++) point[d] = columns[d][i];
      return isLine ? point[0] : point;
    });
  }

  private bind(call: FormulaCall, dimensions: number): void {
    const { interpreter, translation: { given } } = this;
    if (given.takes === (dimensions === LINE ? "point" : "number")) throw wrongX(given.takes);
    this.call = undefined;
    this.accelerator?.release();
    this.tableLength = readParams(this.params = call.params, this.reads, interpreter);
    interpreter.registers[given.dimensions.id] = dimensions;
    interpreter.run(this.uniformProgram);
    this.call = call;
  }

  /** Checks a batch that WebAssembly has filled against the function, or fills one by calling it. */
  private finish(
    isFilled: boolean | undefined,
    out: Float64Array,
    params: unknown,
    pointAt: (i: number) => number | Float64Array,
  ): void {
    const { plain, interpreter, nameCheck } = this;
    if (!isFilled) {
      for (let i = 0; i < out.length; i++) {
        const value = plain(pointAt(i), params) ?? NaN;
        if (typeof value !== "number") throw notANumber(value, `${pointAt(i)}`);
        out[i] = value;
      }
    } else if (!nameCheck.isOver) {
      nameCheck.check(out.length, (i) => plain(pointAt(i), params), (i) => {
        const point = pointAt(i);
        interpreter.point = typeof point === "number" ? [point] : point;
        interpreter.run(this.pointProgram);
        return interpreter.registers[this.translation.result.id];
      });
    }
  }

  private report(at: number, scale: number): void {
    const { registers } = this.interpreter, end = this.breakPointsEnd;
    if (!Number.isFinite(registers[at] + registers[scale])) return;
    if (end === this.breakPoints.length) this.breakPoints = withRoom(this.breakPoints, end + 2);
    this.breakPoints[end] = registers[at];
    this.breakPoints[end + 1] = registers[scale];
    this.breakPointsEnd = end + 2;
  }
}

/** A constant goes into the code. */
function isFixed(term: Term): boolean {
  return term.kind === "constant";
}

function wrongX(takes: "number" | "point"): TypeError {
  const [other, remedy] = takes === "number" ? ["point", "x[0]"] : ["number", "x"];
  return new TypeError(
    `the compiled function takes its first argument as a ${takes}, but this call gives it a ` +
      `${other}: write ${remedy}`,
  );
}
