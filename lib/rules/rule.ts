/** What a rule is, and how one is carried from a standard range to the caller's and rounded. */
import {
  add,
  binaryExponent,
  divide,
  DoubleDouble,
  LN2,
  log,
  multiplyNumber,
  powerOfTwo,
  productError,
  sqrt,
  timesPowerOfTwo,
} from "../numeric/double_double.ts";
import { sumError } from "../numeric/sum.ts";

/**
 * Something that a rule's weights could not express.
 *
 * - `"underflow"`: weights below 2.2e-308 are 0. Adjusted weights avoid this.
 * - `"overflow"`: weights above 1.8e308 are Infinity. Adjusted weights avoid this too.
 * - `"indeterminate-center"`: a node of an adjusted rule lies where the weight function is 0 or
 *   infinite, so its weight is Infinity or 0. An even `n` avoids this.
 *
 * @example
 * ```ts
 * import { gaussLaguerre, type RuleWarning } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const warnings: RuleWarning[] = gaussLaguerre(500).warnings;
 * assertEquals(warnings, ["underflow"]);
 * ```
 */
export type RuleWarning = "underflow" | "overflow" | "indeterminate-center";

/**
 * A quadrature rule: the integral is about the sum of `weights[i] * f(nodes[i])`.
 *
 * @example
 * ```ts
 * import { gaussLegendre, type Rule } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const midpoint: Rule = gaussLegendre(1, { a: 0, b: 4 });
 * assertEquals([midpoint.nodes[0], midpoint.weights[0]], [2, 4]);
 * ```
 */
export interface Rule {
  /** The points, ascending. */
  nodes: Float64Array;
  /** The weight of each point. */
  weights: Float64Array;
  /** Empty if every weight has its full precision. */
  warnings: RuleWarning[];
}

/** The positive number `mantissa * 2 ** exponent`, which need not fit a double. */
export interface Length {
  mantissa: DoubleDouble;
  exponent: number;
}

/** `|x + y|`, exactly. It must not be 0. */
export function lengthOfSum(x: number, y: number): Length {
  const sum = x + y;
  // Near the largest double, the sum or its error would overflow.
  if (Math.abs(x) + Math.abs(y) > 1e308) return half(lengthOfSum(x / 2, y / 2), -1);
  const exponent = binaryExponent(sum), low = Math.sign(sum) * sumError(x, y, sum);
  const [hi, lo] = [Math.abs(sum), low].map((part) => timesPowerOfTwo(part, -exponent));
  return { mantissa: new DoubleDouble(hi, lo), exponent };
}

/** The length halved so many `times`. */
export function half({ mantissa, exponent }: Length, times = 1): Length {
  return { mantissa, exponent: exponent - times };
}

export function reciprocal({ mantissa, exponent }: Length): Length {
  return { mantissa: divide(new DoubleDouble(1), mantissa), exponent: -exponent };
}

export function squareRoot({ mantissa, exponent }: Length): Length {
  return { mantissa: sqrt(multiplyNumber(mantissa, 1 + (exponent & 1))), exponent: exponent >> 1 };
}

const SMALLEST_NORMAL = 2 ** -1022;
/** A logarithm beyond this overflows or underflows, whatever the other factors of the weight. */
const HOPELESS_LOG = 3000;

/** Fills a rule from nodes and weights that are measured in some `unit`, rounding each once. */
export class RuleBuilder {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** The logarithm of the unit. */
  readonly logUnit: DoubleDouble;
  private readonly unit: Length;
  /** The unit's power of two, as two factors that are always in range. */
  private readonly firstPower: number;
  private readonly secondPower: number;
  private readonly warnings: RuleWarning[] = [];

  constructor(n: number, unit: Length) {
    this.nodes = new Float64Array(n);
    this.weights = new Float64Array(n);
    this.unit = unit;
    this.firstPower = powerOfTwo(unit.exponent >> 1);
    this.secondPower = powerOfTwo(unit.exponent - (unit.exponent >> 1));
    const logPower = multiplyNumber(LN2, unit.exponent);
    this.logUnit = add(log(unit.mantissa), logPower);
  }

  /** Puts a node `distance` units from `anchor`, above it (`side` 1) or below (`side` -1). */
  setNode(index: number, anchor: DoubleDouble, side: number, distance: DoubleDouble): void {
    const { hi, lo } = this.unit.mantissa, { firstPower, secondPower } = this;
    const product = distance.hi * hi;
    const productLow = productError(distance.hi, hi, product) + distance.hi * lo + distance.lo * hi;
    const offset = side * product * firstPower * secondPower, sum = anchor.hi + offset;
    const low = anchor.lo + side * productLow * firstPower * secondPower;
    this.nodes[index] = sum + (sumError(anchor.hi, offset, sum) + low);
  }

  /** Sets a weight to `width` units, times `exp(logFactor)` if that is given. */
  setWeight(index: number, width: DoubleDouble, logFactor?: DoubleDouble): void {
    const { hi, lo } = this.unit.mantissa, product = width.hi * hi;
    const low = productError(width.hi, hi, product) + width.hi * lo + width.lo * hi;
    let weight: number;
    if (logFactor === undefined) {
      weight = (product + low) * this.firstPower * this.secondPower;
    } else if (Math.abs(logFactor.hi) < HOPELESS_LOG) {
      const octaves = Math.round(logFactor.hi / Math.LN2), whole = octaves * Math.LN2;
      const wholeLow = productError(octaves, Math.LN2, whole) + octaves * LN2.lo;
      const excess = Math.expm1(logFactor.hi - whole);
      const correction = (low + product * (logFactor.lo - wholeLow)) * (1 + excess);
      const reduced = product + (product * excess + correction);
      weight = timesPowerOfTwo(reduced, this.unit.exponent + octaves);
    } else {
      weight = Math.exp(logFactor.hi);
    }
    if (weight < SMALLEST_NORMAL) this.warn("underflow");
    else this.weights[index] = weight;
    if (weight === Infinity) this.warn("overflow");
  }

  warn(warning: RuleWarning): void {
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  finish(): Rule {
    return { nodes: this.nodes, weights: this.weights, warnings: this.warnings };
  }
}
