/** A formula's WebAssembly, and its turns in the memory that all formulas share. */
import type { Interpreter } from "../graph/interpreter.ts";
import type { Schedule } from "../graph/schedule.ts";
import type { GraphTerm } from "../graph/term.ts";
import { FunctionBuilder } from "./encoder.ts";
import { generate } from "./generate.ts";
import { Lanes, LanesWriter } from "./lanes.ts";
import {
  COORDINATE_STRIDE,
  COORDINATES,
  DOUBLE,
  LONGEST_TABLE,
  MOST_POINTS,
  TABLE,
  UNIFORMS,
  VALUES,
  workspace,
} from "./workspace.ts";

const FIRST_UNIFORM = UNIFORMS / DOUBLE, FIRST_ENTRY = TABLE / DOUBLE;

/** Whose uniform terms and table are in the memory. */
let resident: Accelerator | undefined;
let isAllowed: boolean | undefined;
let valueColumn: Float64Array | undefined;
const coordinates: Float64Array[] = [];

/** A view of the memory, or an array of its own where there is no WebAssembly. */
function column(address: number): Float64Array {
  isAllowed ??= allowsWebAssembly();
  return isAllowed ? workspace().view(address, MOST_POINTS) : new Float64Array(MOST_POINTS);
}

export function coordinate(dimension: number): Float64Array {
  return coordinates[dimension] ??= column(COORDINATES + dimension * COORDINATE_STRIDE);
}

export function values(): Float64Array {
  return valueColumn ??= column(VALUES);
}

/** Tries a module with a vector instruction, so that a fault in a formula's code is not hidden. */
function allowsWebAssembly(): boolean {
  try {
    const builder = new FunctionBuilder(1), column = { offset: VALUES };
    const copy = new LanesWriter(builder).loop([[column, new Lanes(column)]], 0);
    builder.instantiate(copy, new WebAssembly.Memory({ initial: 0 }));
    workspace();
    return true;
  } catch {
    return false;
  }
}

export class Accelerator {
  private readonly doubles = workspace().doubles;
  private readonly run: (points: number) => unknown;
  /** The registers of the uniform terms that the code reads. */
  private readonly uniforms: number[];

  static unlessForbidden(schedule: Schedule, result: GraphTerm): Accelerator | undefined {
    isAllowed ??= allowsWebAssembly();
    try {
      return isAllowed ? new Accelerator(schedule, result) : undefined;
    } catch (error) {
      // workerd may allow modules at start-up and not later. A browser may limit their size.
      if (error instanceof RangeError || !allowsWebAssembly()) return undefined;
      throw error;
    }
  }

  private constructor(schedule: Schedule, result: GraphTerm) {
    this.run = generate(schedule, result);
    this.uniforms = schedule.given.map(({ id }) => id);
  }

  /** To be called when the uniform terms change. */
  release(): void {
    if (resident === this) resident = undefined;
  }

  /** Writes the values at the first `length` points, unless the table does not fit the memory. */
  fill(length: number, { registers, table }: Interpreter, tableLength: number): boolean {
    if (resident !== this) {
      if (tableLength > LONGEST_TABLE + 1) return false;
      const { doubles, uniforms } = this;
      for (let i = 0; i < uniforms.length; i++) doubles[FIRST_UNIFORM + i] = registers[uniforms[i]];
      for (let i = 0; i < tableLength; i++) doubles[FIRST_ENTRY + i] = table[i];
      resident = this;
    }
    this.run(length);
    return true;
  }
}
