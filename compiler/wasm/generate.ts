/**
 * Turns a schedule into WebAssembly that takes a column of points through it stage by stage. A stage
 * is one loop for a stretch of arithmetic, or one call of a kernel. Loops so short keep a processor
 * busy with several points at once, and a formula's own module stays small and quick to compile.
 */
import { type Block, type Schedule, type ScheduledLoop, termsOf } from "../graph/schedule.ts";
import type { GraphTerm } from "../graph/term.ts";
import { columnFunction, columnSignature } from "./column_functions.ts";
import {
  type Code,
  doWhile,
  F64,
  f64,
  f64x2,
  FunctionBuilder,
  get,
  I32,
  i32,
  select,
  set,
  tee,
  V128,
  v128,
  when,
} from "./encoder.ts";
import { shortPower } from "./kernels/algebraic.ts";
import { type Column, Lanes, LanesWriter, ROUNDER } from "./lanes.ts";
import {
  COLUMN,
  COLUMNS,
  COORDINATE_STRIDE,
  COORDINATES,
  DOUBLE,
  TABLE,
  TURN,
  UNIFORMS,
  VALUES,
  VECTOR,
  workspace,
} from "./workspace.ts";

/**
 * The function takes the number of points, from 1 to MOST_POINTS. It reads their COORDINATES, the
 * given terms from UNIFORMS in their order, and the TABLE, and writes their VALUES.
 */
export function generate(schedule: Schedule, result: GraphTerm): (points: number) => unknown {
  return new Generator(schedule, result).instantiate();
}

/** The most terms in a stage, which bounds the function's locals. */
const LONGEST_STAGE = 200;

/** One loop over the points, and the kernels that are called after it. */
class Stage {
  readonly values = new Map<GraphTerm, Lanes>();
  readonly stores: [Column, Lanes][] = [];
  readonly calls = new Map<GraphTerm, Code>();
}

class Generator {
  private readonly builder = new FunctionBuilder(1);
  private readonly writer = new LanesWriter(this.builder);
  /** In bytes: where the current column starts among the points, and its length. */
  private readonly start = this.builder.local(I32);
  private readonly length = this.builder.local(I32);
  /** A uniform term is held in a local, the same in both lanes. */
  private readonly locals = new Map<GraphTerm, number>();
  private readonly columns = new Map<GraphTerm, Column>();
  private columnCount = 0;
  /** How many readers of each term are still to be generated. */
  private readonly readers = new Map<GraphTerm, number>();
  private readonly schedule: Schedule;
  private readonly result: GraphTerm;
  private stage = new Stage();
  private code: Code[] = [];
  private readonly prologue: Code[] = [];

  constructor(schedule: Schedule, result: GraphTerm) {
    this.schedule = schedule;
    this.result = result;
  }

  instantiate(): (points: number) => unknown {
    const { builder, start, length, result, schedule: { block, given } } = this;
    given.forEach((term, i) => {
      this.prologue.push(this.hold(term, [i32.constant(0), v128.loadSplat(UNIFORMS + i * DOUBLE)]));
    });
    this.countReaders(block);
    this.addReaders([result], 1);
    const values: Column = { base: start, offset: VALUES };
    const isCalled = result.varies && result.kind === "call" && !inlined(result);
    if (isCalled) this.columns.set(result, values);
    this.block(block);
    if (!isCalled) this.store([[values, result]]);
    this.endStage();

    const end = 0, left = [get(end), get(start), i32.sub], column = i32.constant(COLUMN);
    return builder.instantiate([
      [get(end), i32.constant(DOUBLE), i32.mul, set(end)],
      termsOf(block).some(({ kind }) => kind === "coordinate") ? padCoordinate(end) : [],
      this.prologue,
      doWhile(
        [[left, column, left, column, i32.less, select, set(length)], this.code],
        [get(start), column, i32.add, tee(start), get(end), i32.less],
      ),
    ], workspace().memory);
  }

  private countReaders(block: Block): void {
    for (const step of block) {
      if (step.kind !== "loop") this.addReaders(step.operands, 1);
      else {
        this.addReaders(step.carried.flatMap(({ initial, next }) => [initial, next]), 1);
        this.countReaders(step.body);
      }
    }
  }

  private addReaders(terms: readonly GraphTerm[], count: number): void {
    for (const term of terms) this.readers.set(term, (this.readers.get(term) ?? 0) + count);
  }

  private block(block: Block): void {
    for (const step of block) {
      if (step.kind === "loop") this.loop(step);
      else if (step.kind === "final" && step.varies === step.operands[0].varies) {
        const places: Map<GraphTerm, unknown> = step.varies ? this.columns : this.locals;
        places.set(step, places.get(step.operands[0]));
      } else if (step.kind === "coordinate") this.coordinate(step);
      else if (!step.varies) this.uniform(step);
      else if (step.kind === "call" && !inlined(step)) this.call(step);
      else {
        this.awaitCalls(step.operands);
        this.stage.values.set(step, operation(step, step.operands.map((part) => this.read(part))));
      }
    }
  }

  // Uniform terms

  private hold(term: GraphTerm, value: Code): Code {
    const local = this.builder.local(V128);
    this.locals.set(term, local);
    return [value, term.type === "boolean" ? NUMBER_TO_MASK : [], set(local)];
  }

  private localOf(term: GraphTerm): number {
    if (!this.locals.has(term)) {
      this.prologue.push(this.hold(term, [f64.constant(term.value), f64x2.splat]));
    }
    return this.locals.get(term)!;
  }

  private scalar(term: GraphTerm): Code {
    return [get(this.localOf(term)), f64x2.firstLane];
  }

  /** One that changes within a loop. A call goes to JavaScript, once for the whole column. */
  private uniform(term: GraphTerm): void {
    const { builder } = this, { operands, callee } = term;
    if (callee) {
      const signature = { parameters: operands.map(() => F64), results: [F64] };
      const call = builder.import(callee.apply, signature);
      this.code.push(this.hold(term, [operands.map((p) => this.scalar(p)), call, f64x2.splat]));
    } else {
      const value = operation(term, operands.map((part) => this.read(part)));
      this.locals.set(term, builder.local(V128));
      this.code.push(this.writer.assign([[this.localOf(term), value]]));
    }
  }

  // Varying terms

  private coordinate(term: GraphTerm): void {
    const base = this.builder.local(I32), index = [this.scalar(term.operands[0]), i32.truncate];
    const address = [index, i32.constant(COORDINATE_STRIDE), i32.mul, i32.constant(COORDINATES)];
    this.code.push([address, i32.add, get(this.start), i32.add, set(base)]);
    this.columns.set(term, { base, offset: 0 });
  }

  private newColumn(): Column {
    return { offset: COLUMNS + COLUMN * this.columnCount++ };
  }

  private columnOf(term: GraphTerm): Column {
    if (!this.columns.has(term)) this.columns.set(term, this.newColumn());
    return this.columns.get(term)!;
  }

  /** The value of `term` in the current stage. */
  private read(term: GraphTerm): Lanes {
    this.addReaders([term], -1);
    if (!term.varies) return new Lanes(get(this.localOf(term)));
    const { values } = this.stage;
    if (!values.has(term)) values.set(term, new Lanes(this.columns.get(term)!));
    return values.get(term)!;
  }

  private awaitCalls(terms: readonly GraphTerm[]): void {
    const { calls, values } = this.stage;
    if (values.size > LONGEST_STAGE || terms.some((term) => calls.has(term))) this.endStage();
  }

  private store(stores: [Column, GraphTerm][]): void {
    this.awaitCalls(stores.map(([, term]) => term));
    for (const [column, term] of stores) this.stage.stores.push([column, this.read(term)]);
  }

  private call(term: GraphTerm): void {
    const { stage } = this, { operands, callee } = term;
    const columns = operands.map((operand) => {
      if (operand.varies && this.columns.has(operand)) return this.columnOf(operand);
      const column = operand.varies ? this.columnOf(operand) : this.newColumn();
      stage.stores.push([column, this.read(operand)]);
      return column;
    });
    const addresses = [this.columnOf(term), ...columns].map((
      { base, offset },
    ) => [i32.constant(offset), base === undefined ? [] : [get(base), i32.add]]);
    const f = columnFunction(callee!, operands.length);
    const call = this.builder.import(f, columnSignature(operands.length));
    stage.calls.set(term, [get(this.length), addresses, call]);
  }

  private endStage(): void {
    const { values, stores, calls } = this.stage;
    for (const [term, value] of values) {
      if (this.readers.get(term)! > 0 && !this.columns.has(term)) {
        stores.push([this.columnOf(term), value]);
      }
    }
    if (stores.length > 0) this.code.push(this.writer.loop(stores, this.length));
    this.code.push([...calls.values()]);
    this.stage = new Stage();
  }

  // Loops

  private loop({ carried, test, active, body }: ScheduledLoop): void {
    for (const { term } of carried) {
      if (!term.varies) this.locals.set(term, this.builder.local(V128));
    }
    const carry = (end: "initial" | "next"): void => {
      const varying = carried.filter(({ term }) => term.varies);
      // A call that is still to be made may read a carried column.
      if (this.stage.calls.size > 0) this.endStage();
      this.store(varying.map((entry) => [this.columnOf(entry.term), entry[end]]));
      this.endStage();
      const uniform = carried.filter(({ term }) => !term.varies);
      this.code.push(
        this.writer.assign(
          uniform.map((entry) => [this.localOf(entry.term), this.read(entry[end])]),
        ),
      );
    };
    carry("initial");
    const outer = this.code, turn = this.code = [];
    this.block(body);
    carry("next");
    this.code = outer;
    const goesOn = [this.anywhere(test), active ? [this.anywhere(active), i32.and] : []];
    outer.push(when(goesOn, doWhile(turn, goesOn)));
  }

  /** Whether a boolean holds at any point. It looks no further than the first. */
  private anywhere(term: GraphTerm): Code {
    if (!term.varies) return [get(this.localOf(term)), v128.anyTrue];
    const { position } = this.writer, { offset } = this.columnOf(term);
    const advance = [get(position), i32.constant(DOUBLE), i32.add, tee(position)];
    const isInside = [get(this.length), i32.less];
    const isFalse = [get(position), i32.load(offset), i32.isZero];
    return [
      [i32.constant(-DOUBLE), set(position)],
      doWhile([], [advance, isInside, isFalse, i32.and]),
      [get(position), isInside],
    ];
  }
}

const NUMBER_TO_MASK: Code = [f64.constant(0), f64x2.splat, f64x2.unequal];

/** Repeats the last point to the end of its turn, where a stale one could be a rare argument. */
function padCoordinate(end: number): Code {
  return Array.from({ length: TURN / VECTOR }, (_, k) => [
    [get(end), get(end), v128.loadSplat(COORDINATES - DOUBLE)],
    v128.store(COORDINATES + k * VECTOR),
  ]);
}

/** How a call is computed within a stage, if it is. */
function inlined({ callee, operands }: GraphTerm): ((x: Lanes) => Lanes) | undefined {
  return callee?.name === "pow" ? shortPower(operands[1].value) : undefined;
}

function operation(term: GraphTerm, operands: Lanes[]): Lanes {
  const { kind } = term, [a, b, c] = operands;
  switch (kind) {
    case "call":
      return inlined(term)!(a);
    case "final":
      return a;
    case "element":
      return a.plus(ROUNDER).shiftLeft(Math.log2(DOUBLE)).lookUp(TABLE)[0];
    case "select":
      return a.pick(b, c);
    case "toNumber":
      return a.and(1);
    case "abs":
      return a.abs();
    case "and":
    case "or":
    case "not":
      return new Lanes(v128[kind], ...operands);
    default:
      return new Lanes(Reflect.get(f64x2, kind), ...operands);
  }
}
