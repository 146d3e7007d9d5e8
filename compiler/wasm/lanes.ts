/** Expressions on two doubles at a time, and the loop that takes them over a column of points. */
import {
  type Code,
  doWhile,
  f64x2,
  type FunctionBuilder,
  get,
  I32,
  i32,
  i64x2,
  set,
  tee,
  V128,
  v128,
} from "./encoder.ts";
import { TURN, VECTOR, VECTORS_PER_TURN, workspace } from "./workspace.ts";

/** A number or 64 bits stand for a constant. Each is kept for good, so none may be a user's. */
export type LanesLike = Lanes | number | bigint;

/** Doubles in a row, from `offset` bytes past the address in the local `base`, or past 0. */
export interface Column {
  base?: number;
  offset: number;
}

const SIGN_BIT = 1n << 63n;

/** Two doubles, or two masks of all ones or zeros. One that is used twice is computed once. */
export class Lanes {
  readonly operands: readonly Lanes[];
  /** What follows the operands on the stack, or the column that it is read from. */
  readonly code: Code | Column;

  constructor(code: Code | Column, ...operands: LanesLike[]) {
    this.code = code;
    this.operands = operands.map(lanes);
  }

  plus(other: LanesLike): Lanes {
    return new Lanes(f64x2.add, this, other);
  }

  minus(other: LanesLike): Lanes {
    return new Lanes(f64x2.sub, this, other);
  }

  times(other: LanesLike): Lanes {
    return new Lanes(f64x2.mul, this, other);
  }

  over(other: LanesLike): Lanes {
    return new Lanes(f64x2.div, this, other);
  }

  sqrt(): Lanes {
    return new Lanes(f64x2.sqrt, this);
  }

  trunc(): Lanes {
    return new Lanes(f64x2.trunc, this);
  }

  abs(): Lanes {
    return this.and(SIGN_BIT - 1n);
  }

  /** The lesser of the two, or this one if either is NaN. */
  atMost(limit: LanesLike): Lanes {
    return new Lanes(f64x2.pseudoMin, this, limit);
  }

  atLeast(limit: LanesLike): Lanes {
    return new Lanes(f64x2.pseudoMax, this, limit);
  }

  /** -0 or 0. */
  signBit(): Lanes {
    return this.and(SIGN_BIT);
  }

  /** For a magnitude, or a value that has that sign already unless it is 0. */
  withSignOf(other: Lanes): Lanes {
    return this.or(other.signBit());
  }

  /** The first 26 significant bits. The product of two such heads is exact. */
  head(): Lanes {
    return this.and(0xffff_ffff_f800_0000n);
  }

  isBelow(other: LanesLike): Lanes {
    return new Lanes(f64x2.less, this, other);
  }

  isAbove(other: LanesLike): Lanes {
    return new Lanes(f64x2.less, other, this);
  }

  equals(other: LanesLike): Lanes {
    return new Lanes(f64x2.equal, this, other);
  }

  /** True of NaN too. */
  differsFrom(other: LanesLike): Lanes {
    return new Lanes(f64x2.unequal, this, other);
  }

  /** For a mask: `this ? a : b`. */
  pick(a: LanesLike, b: LanesLike): Lanes {
    return new Lanes(v128.bitSelect, a, b, this);
  }

  and(other: LanesLike): Lanes {
    return new Lanes(v128.and, this, other);
  }

  or(other: LanesLike): Lanes {
    return new Lanes(v128.or, this, other);
  }

  xor(other: LanesLike): Lanes {
    return new Lanes(v128.xor, this, other);
  }

  plusBits(other: LanesLike): Lanes {
    return new Lanes(i64x2.add, this, other);
  }

  minusBits(other: LanesLike): Lanes {
    return new Lanes(i64x2.sub, this, other);
  }

  shiftLeft(bits: number): Lanes {
    return new Lanes([i32.constant(bits), i64x2.shiftLeft], this);
  }

  shiftRight(bits: number): Lanes {
    return new Lanes([i32.constant(bits), i64x2.shiftRight], this);
  }

  /** The two doubles that lie so many bytes past `address` as each lane's low word says. */
  lookUp(address: number): [Lanes, Lanes] {
    const row = (lane: 0 | 1) => new Lanes([v128.lowWord(lane), v128.load(address)], this);
    const rows = [row(0), row(1)];
    return [new Lanes(v128.zip(0), ...rows), new Lanes(v128.zip(1), ...rows)];
  }
}

/** A constant is read from memory where it is used: engines are slow to build one in a register. */
export function lanes(value: LanesLike): Lanes {
  if (value instanceof Lanes) return value;
  return new Lanes([i32.constant(0), v128.load(workspace().addressOf(value))]);
}

/** Added to a number below 2^51, it rounds that to a whole one, which is then in the low bits. */
export const ROUNDER = 1.5 * 2 ** 52;

/** Estrin's scheme, whose chain of operations is shorter than Horner's. Lowest power first. */
export function polynomial(coefficients: readonly LanesLike[], x: Lanes): Lanes {
  const pairs: LanesLike[] = [];
  for (let i = 0; i < coefficients.length; i += 2) {
    const [low, high] = coefficients.slice(i, i + 2);
    pairs.push(high === undefined ? low : x.times(high).plus(low));
  }
  return pairs.length === 1 ? lanes(pairs[0]) : polynomial(pairs, x.times(x));
}

/** Writes the code of {@linkcode Lanes} for one function. */
export class LanesWriter {
  /** The byte of the columns at which the loop is. */
  readonly position: number;
  private readonly builder: FunctionBuilder;
  private readonly temporaries: number[] = [];

  constructor(builder: FunctionBuilder) {
    this.builder = builder;
    this.position = builder.local(I32);
  }

  /** Computes all the values, which read no column, and then assigns them to their locals. */
  assign(assignments: readonly [local: number, value: Lanes][]): Code {
    const { code, valueOf } = this.compute(assignments.map(([, value]) => value), 1);
    const pushes = assignments.map(([, value]) => valueOf(value, 0));
    return [code, pushes, assignments.map(([local]) => set(local)).reverse()];
  }

  /**
   * A loop over as many bytes as the local `length` holds. A turn computes all its values before it
   * stores any. Values whose target is a local are joined to it by `or`.
   */
  loop(stores: readonly [target: Column | number, value: Lanes][], length: number): Code {
    const { position } = this;
    const { code, valueOf } = this.compute(stores.map(([, value]) => value), VECTORS_PER_TURN);
    const writes = stores.map(([target, value]) =>
      Array.from(
        { length: VECTORS_PER_TURN },
        (_, k) =>
          typeof target === "number"
            ? [get(target), valueOf(value, k), v128.or, set(target)]
            : [this.address(target), valueOf(value, k), v128.store(target.offset + k * VECTOR)],
      )
    );
    const advance = [get(position), i32.constant(TURN), i32.add, tee(position)];
    const turns = doWhile([code, writes], [advance, get(length), i32.less]);
    return [i32.constant(0), set(position), turns];
  }

  address({ base }: Column): Code {
    return [get(this.position), base === undefined ? [] : [get(base), i32.add]];
  }

  /** The copies take each operation in turn, so that a processor always has independent work. */
  private compute(results: readonly Lanes[], copies: number) {
    const { builder, temporaries } = this, firstLocal = new Map<Lanes, number>(), code: Code[] = [];
    const isInline = (value: Lanes) => value.operands.length === 0 && Array.isArray(value.code);
    const valueOf = (value: Lanes, k: number): Code =>
      isInline(value) ? value.code as Code : get(temporaries[firstLocal.get(value)! + k]);
    const visit = (value: Lanes): void => {
      if (firstLocal.has(value) || isInline(value)) return;
      value.operands.forEach(visit);
      const first = firstLocal.size * copies, own = value.code;
      firstLocal.set(value, first);
      for (let k = 0; k < copies; k++) {
        code.push(
          value.operands.map((operand) => valueOf(operand, k)),
          "offset" in own ? [this.address(own), v128.load(own.offset + k * VECTOR)] : own,
          set(temporaries[first + k] ??= builder.local(V128)),
        );
      }
    };
    results.forEach(visit);
    return { code, valueOf };
  }
}
