/**
 * The one memory that all formulas of a thread work in. It never grows, so its views stay valid, and
 * only the pages that are touched take up room. Addresses are in bytes.
 */
import { MOST_OPERATIONS } from "../source/refusal.ts";

export const DOUBLE = 8;
/** A loop over points takes this many vectors in each turn, so that their latencies overlap. */
export const VECTORS_PER_TURN = 2;
export const VECTOR = 2 * DOUBLE, TURN = VECTORS_PER_TURN * VECTOR;
/** The most points of one call into WebAssembly, and their most dimensions. */
export const MOST_POINTS = 1024, MOST_DIMENSIONS = 1000;
/** A loop runs past the last point to the end of its turn. The rest staggers the cache lines. */
export const COORDINATE_STRIDE = MOST_POINTS * DOUBLE + 128;
/** Points go through a formula a column at a time, so that its terms stay in the first cache. */
export const COLUMN = 128 * DOUBLE;
/** The most numbers in the arrays of `params`. */
export const LONGEST_TABLE = 1 << 20;

const CONSTANTS_END = 1 << 16;
export const VALUES = CONSTANTS_END;
/** Coordinate -1 is all NaN. */
export const COORDINATES = VALUES + 2 * COORDINATE_STRIDE;
/** A graph may end a few terms past the limit. */
const MOST_TERMS = 2 * MOST_OPERATIONS;
export const UNIFORMS = COORDINATES + MOST_DIMENSIONS * COORDINATE_STRIDE;
export const TABLE = UNIFORMS + MOST_TERMS * DOUBLE;
export const COLUMNS = TABLE + LONGEST_TABLE * DOUBLE + TURN;
const PAGES = Math.ceil((COLUMNS + MOST_TERMS * COLUMN) / (1 << 16));

export class Workspace {
  readonly memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  readonly doubles: Float64Array = new Float64Array(this.memory.buffer);
  private readonly addresses = new Map<unknown, number>();
  private end = 0;

  constructor() {
    this.view(COORDINATES - COORDINATE_STRIDE, COORDINATE_STRIDE / DOUBLE).fill(NaN);
  }

  view(address: number, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, address, length);
  }

  /** Where a table is, or a vector with a double or 64 bits in both lanes. It is kept for good. */
  addressOf(constant: number | bigint | readonly number[]): number {
    if (!this.addresses.has(constant)) {
      const { end } = this,
        entries = typeof constant === "object" ? constant : [constant, constant];
      if (typeof constant !== "bigint") this.doubles.set(entries as number[], end / DOUBLE);
      else new BigUint64Array(this.memory.buffer, end, 2).fill(constant);
      this.addresses.set(constant, end);
      this.end += entries.length * DOUBLE;
    }
    return this.addresses.get(constant)!;
  }
}

let shared: Workspace | undefined;

/** Throws where the runtime has no WebAssembly. */
export function workspace(): Workspace {
  return shared ??= new Workspace();
}
