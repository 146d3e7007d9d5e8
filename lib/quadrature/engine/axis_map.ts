/** Changes of variable from the unit cube to a box, which put the points where the mass is. */

/**
 * How fast the density of an axis's points falls off from its centre: not at all, like a normal
 * density, exponentially, or as `1/x²`.
 */
export const UNIFORM = 0, NORMAL = 1, LOGISTIC = 2, ALGEBRAIC = 3;

/**
 * Pólya's `z² = -(π/2)·ln(1 - u²)` is close to the normal quantile near 0. Here its factor rises
 * from π/2 to 2, the value in the far tail, at the rate that also matches the term in `u⁴`.
 */
const RISE = (Math.PI / 2) * (Math.PI / 6 - 1 / 2) / (2 - Math.PI / 2);
const BELOW_ONE = 1 - Number.EPSILON / 2;

/** The inverse of the quantile function in `AxisMap.at`: `2·P(Z < z) - 1`. */
function signedProbability(tail: number, z: number): number {
  if (Math.abs(z) > 1e100) return Math.sign(z);
  if (tail === LOGISTIC) return Math.tanh(z / 2);
  if (tail === ALGEBRAIC) return 2 * z / (1 + Math.hypot(1, 2 * z));
  const b = Math.PI / 2 - RISE * z * z, root = Math.sqrt(b * b + 8 * RISE * z * z);
  const log = b > 0 ? 2 * z * z / (b + root) : (root - b) / (4 * RISE);
  return Math.sign(z) * Math.sqrt(-Math.expm1(-log));
}

/** Moves an `x` that was rounded onto a limit, where the integrand may jump or be singular. */
export function strictlyInside(x: number, lower: number, upper: number): number {
  if (x > lower && x < upper) return x;
  const limit = x <= lower ? lower : upper;
  const step = Math.max(Number.EPSILON * Math.abs(limit), Number.MIN_VALUE);
  return limit + Math.min(step, upper / 2 - lower / 2) * (x <= lower ? 1 : -1);
}

/** The quantile function of a distribution that is cut off at the limits of one axis. */
export class AxisMap {
  readonly lower: number;
  readonly upper: number;
  readonly tail: number;
  readonly center: number;
  readonly scale: number;
  /** `dx/dt` at the last call of `at`. */
  slope: number = 0.5;
  private readonly from: number;
  private readonly span: number;

  constructor(lower: number, upper: number, tail = UNIFORM, center = 0, scale = 1) {
    this.lower = lower;
    this.upper = upper;
    this.tail = tail;
    this.center = center;
    this.scale = scale;
    const coordinate = (x: number): number =>
      tail === UNIFORM ? x : signedProbability(tail, (x - center) / scale);
    this.from = coordinate(lower);
    this.span = coordinate(upper) - this.from;
  }

  /** The `x` for a `t` between 0 and 1. */
  at(t: number): number {
    const { tail, span } = this;
    if (tail === UNIFORM) {
      return strictlyInside(this.from + (this.slope = span) * t, this.lower, this.upper);
    }
    const u = Math.max(-BELOW_ONE, Math.min(BELOW_ONE, this.from + span * t));
    const rest = (1 - u) * (1 + u);
    let z: number, steepness: number;
    if (tail === ALGEBRAIC) {
      z = u / rest;
      steepness = (1 + u * u) / rest;
    } else if (tail === LOGISTIC) {
      z = 2 * Math.atanh(u);
      steepness = 2;
    } else {
      const log = rest > 0.5 ? -Math.log1p(-u * u) : -Math.log(rest), damped = 1 / (1 + RISE * log);
      const factor = (Math.PI / 2 + 2 * RISE * log) * damped;
      const ratio = Math.sqrt(log === 0 ? factor : factor * log / (u * u));
      z = u * ratio;
      steepness = (factor + log * RISE * (2 - factor) * damped) / ratio;
    }
    this.slope = this.scale * span * steepness / rest;
    return strictlyInside(this.center + this.scale * z, this.lower, this.upper);
  }

  /** The logarithm of `dx/dt` at an `x`, which may lie farther out than any double `t` reaches. */
  logSlopeAt(x: number): number {
    const { tail, scale, span } = this, z = Math.abs(x - this.center) / scale;
    if (tail === UNIFORM) return Math.log(span);
    const common = Math.log(scale * span);
    if (tail === NORMAL) return common + z * z / 2 + Math.log(Math.PI / 2) / 2;
    if (tail === LOGISTIC) return common + z + 2 * Math.log1p(Math.exp(-z)) - Math.LN2;
    const root = Math.hypot(1, 2 * z);
    return common + Math.log(root) + Math.log((1 + root) / 2);
  }

  with(tail: number, scale: number): AxisMap {
    return new AxisMap(this.lower, this.upper, tail, this.center, scale);
  }
}

/** Beyond the reciprocal of this, steps of 1 from a limit would lose half their digits. */
const LEAST_RELATIVE_SCALE = 2 ** -26;

/** The map of an axis about whose integrand nothing is known. */
export function plainMap(lower: number, upper: number): AxisMap {
  if (lower > -Infinity && upper < Infinity) return new AxisMap(lower, upper);
  const center = lower > -Infinity ? lower : upper < Infinity ? upper : 0;
  const scale = Math.max(1, LEAST_RELATIVE_SCALE * Math.abs(center));
  return new AxisMap(lower, upper, ALGEBRAIC, center, scale);
}

const NUMBERS_PER_AXIS = 5;

/** A map for each axis, and then a shear, which follows correlations and keeps volumes. */
export class BoxMap {
  readonly axes: readonly AxisMap[];
  /**
   * Empty, or for each axis `i` and each `j < i`: how far `x[i]` moves for each unit that `x[j]`
   * lies from its centre. Only whole lines move.
   */
  readonly shear: readonly number[];

  constructor(axes: readonly AxisMap[], shear: readonly number[] = []) {
    this.axes = axes;
    this.shear = shear;
  }

  /** The inverse of `numbers`. */
  static from([dimension, ...rest]: readonly number[]): BoxMap {
    const axes = Array.from({ length: dimension }, (_, axis) => {
      const at = axis * NUMBERS_PER_AXIS;
      return new AxisMap(rest[at], rest[at + 1], rest[at + 2], rest[at + 3], rest[at + 4]);
    });
    return new BoxMap(axes, rest.slice(dimension * NUMBERS_PER_AXIS));
  }

  /** The map as part of a kernel's spec. */
  numbers(): number[] {
    const axes = this.axes.flatMap((
      map,
    ) => [map.lower, map.upper, map.tail, map.center, map.scale]);
    return [this.axes.length, ...axes, ...this.shear];
  }

  /** Shears the point whose coordinates lie `stride` apart from `x[start]` on. */
  applyShear(x: Float64Array, start: number, stride: number): void {
    const { axes, shear } = this;
    for (let i = 1, k = 0; k < shear.length; i++) {
      let move = 0;
      for (let j = 0; j < i; j++) move += shear[k++] * (x[start + j * stride] - axes[j].center);
      x[start + i * stride] += move;
    }
  }

  /** Maps the point of the unit cube that starts at `x[start]` in place, and returns the Jacobian. */
  apply(x: Float64Array, start: number): number {
    const { axes } = this;
    let jacobian = 1;
    for (let axis = 0; axis < axes.length; axis++) {
      x[start + axis] = axes[axis].at(x[start + axis]);
      jacobian *= axes[axis].slope;
    }
    this.applyShear(x, start, 1);
    return jacobian;
  }

  /** The same map with each scale multiplied by the factor for its tail. */
  widened(factors: readonly number[]): BoxMap {
    const axes = this.axes.map((map) => map.with(map.tail, map.scale * factors[map.tail]));
    return new BoxMap(axes, this.shear);
  }
}
