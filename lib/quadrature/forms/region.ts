/** Limits that are functions of the outer coordinates: the region is mapped to a box. */
import { show } from "../../numeric/arguments.ts";
import { strictlyInside } from "../engine/axis_map.ts";

type LimitFunction = (x: Float64Array, params: unknown) => unknown;
type Bound = number | LimitFunction;

/** Rounding may put a point outside the region if its two least distances to a face multiply to less. */
const ON_THE_EDGE = 2 ** -44;

function isInfinite(limit: unknown): boolean {
  return limit === Infinity || limit === -Infinity;
}

/**
 * The corners of the box that a region is mapped to. An axis with a limit that is no number runs
 * from 0 to 1, or to Infinity if its other limit is infinite.
 */
export function boxOf(lower: ArrayLike<unknown>, upper: ArrayLike<unknown>): [number[], number[]] {
  const sides = Array.from(lower, (a, axis) => {
    const b = upper[axis];
    if (typeof a === "number" && typeof b === "number") return [a, b];
    return [0, isInfinite(a) || isInfinite(b) ? Infinity : 1];
  });
  return [sides.map(([a]) => a), sides.map(([, b]) => b)];
}

/** An integrand together with limits, of which some are functions. It stands where an integrand does. */
export class Region {
  readonly f: unknown;
  readonly lower: readonly Bound[];
  readonly upper: readonly Bound[];
  private readonly isHalfLine: readonly boolean[];

  constructor(f: unknown, lower: ArrayLike<unknown>, upper: ArrayLike<unknown>) {
    this.f = f;
    this.lower = Array.from(lower as ArrayLike<Bound>);
    this.upper = Array.from(upper as ArrayLike<Bound>);
    this.isHalfLine = this.lower.map((from, axis) =>
      isInfinite(from) || isInfinite(this.upper[axis])
    );
  }

  /** The integrand, and then the limits that are no numbers. A pool names each to its workers. */
  get parts(): unknown[] {
    return [this.f, ...[...this.lower, ...this.upper].filter((limit) => typeof limit !== "number")];
  }

  /** The region of these limits, in which the `parts` take the place of all that are no numbers. */
  static from(
    parts: readonly unknown[],
    limits: Record<"lower" | "upper", readonly unknown[]>,
  ): Region {
    let next = 1;
    const [lower, upper] = [limits.lower, limits.upper].map((list) =>
      list.map((limit) => typeof limit === "number" ? limit : parts[next++])
    );
    return new Region(parts[0], lower, upper);
  }

  /** Moves points from the box to the region, and writes their Jacobians. `x` has a column for each axis. */
  map(x: Float64Array, jacobians: Float64Array, params: unknown): void {
    const { lower, upper, isHalfLine } = this, { length } = jacobians;
    // A limit is lent a copy of the outer coordinates, which it may spoil.
    const lent = new Float64Array(lower.length), outer: Float64Array[] = [];
    const call = (limit: Bound, axis: number, i: number): unknown => {
      if (typeof limit === "number") return limit;
      for (let k = 0; k < axis; k++) lent[k] = x[k * length + i];
      return limit(outer[axis] ??= lent.subarray(0, axis), params);
    };
    for (let i = 0; i < length; i++) {
      let jacobian = 1, nearest = 1, secondNearest = 1;
      for (let axis = 0, at = i; axis < lower.length; axis++, at += length) {
        let t = x[at];
        const first = lower[axis], second = upper[axis];
        if (typeof first === "number" && typeof second === "number") {
          t = (t - first) / (second - first);
        } else {
          const a = call(first, axis, i), b = call(second, axis, i);
          if (typeof a !== "number" || typeof b !== "number") {
            throw refuse(a, b, x, axis, i, length);
          }
          if (a === b || Number.isNaN(a - b)) {
            const isEmpty = a === b || jacobian === 0 || nearest * secondNearest < ON_THE_EDGE;
            if (!isEmpty) throw refuse(a, b, x, axis, i, length);
            jacobian = 0;
            x[at] = Number.isFinite(a) ? a : 0;
          } else jacobian *= place(a, b, isHalfLine[axis], x, at);
        }
        const distance = Math.min(t, 1 - t);
        if (!(distance >= 0 && distance < secondNearest)) continue;
        secondNearest = Math.max(nearest, distance);
        nearest = Math.min(nearest, distance);
      }
      jacobians[i] = jacobian;
    }
  }
}

/** Moves `x[at]` from its side to between `a` and `b`, and returns the signed slope. */
function place(a: number, b: number, isHalfLine: boolean, x: Float64Array, at: number): number {
  const t = x[at], sign = a < b ? 1 : -1, lower = Math.min(a, b), upper = Math.max(a, b);
  if (lower > -Infinity && upper < Infinity) {
    x[at] = strictlyInside(t < 0.5 ? a + (b - a) * t : b - (b - a) * (1 - t), lower, upper);
    return b - a;
  }
  const distance = isHalfLine ? t : t / (1 - t), slope = isHalfLine ? sign : sign / (1 - t) ** 2;
  if (lower === -Infinity && upper === Infinity) {
    x[at] = distance - 1 / distance;
    return slope * (1 + 1 / distance ** 2);
  }
  x[at] = strictlyInside(lower > -Infinity ? lower + distance : upper - distance, lower, upper);
  return slope;
}

function refuse(
  a: unknown,
  b: unknown,
  x: Float64Array,
  axis: number,
  i: number,
  length: number,
): Error {
  const [name, value] = typeof a !== "number" || Number.isNaN(a) ? ["lower", a] : ["upper", b];
  const point = Array.from({ length: axis }, (_, k) => x[k * length + i]).join(", ");
  const kind = typeof value === "number" ? RangeError : TypeError;
  return new kind(
    `${name}[${axis}] must return a number, but returned ${show(value)} at x = (${point})`,
  );
}

/** `f` itself if all limits are numbers. */
export function overRegion(
  f: unknown,
  lower: ArrayLike<unknown>,
  upper: ArrayLike<unknown>,
): unknown {
  const isBox = [lower, upper].every((limits) =>
    Array.prototype.every.call(limits, (limit) => typeof limit === "number")
  );
  return isBox ? f : new Region(f, lower, upper);
}
