/**
 * The six Gauss families. Each is a change of variable x(t) in Jacobi's rule or Laguerre's, so its
 * adjusted weights are theirs times |dx/dt|, and its normal weights are those times its weight
 * function. That function is taken by its logarithm, at the node before it is rounded.
 */
import {
  checkBoolean,
  checkFinite,
  checkInteger,
  checkOptions,
  outOfRange,
} from "../numeric/arguments.ts";
import {
  add,
  addNumber,
  binaryExponent,
  divide,
  DoubleDouble,
  log,
  multiply,
  multiplyNumber,
  sqrt,
  subtract,
  timesPowerOfTwo,
} from "../numeric/double_double.ts";
import { jacobi, laguerre, logWeightConstant, visitZeros } from "./classical_zeros.ts";
import {
  half,
  type Length,
  lengthOfSum,
  reciprocal,
  type Rule,
  RuleBuilder,
  squareRoot,
} from "./rule.ts";

/** A rule of this many nodes takes 320 MB and some seconds. */
const MOST_NODES = 2e7;
/** Beyond this, the terms of a weight's logarithm cancel by more than double-doubles can spare. */
const LARGEST_EXPONENT = 1e12;

function checkCall(n: number, options: object, known: readonly string[]): void {
  checkInteger("n", n, 1, MOST_NODES);
  checkOptions(options, known);
}

function checkExponent(name: string, value: number, floor = -1, floorName = "-1"): void {
  if (checkFinite(name, value) <= floor || value > LARGEST_EXPONENT) {
    throw outOfRange(
      name,
      value,
      `above ${floorName} and at most ${LARGEST_EXPONENT.toExponential()}`,
    );
  }
}

/** The length of a valid interval. */
function checkInterval(a: number, b: number): Length {
  if (checkFinite("a", a) >= checkFinite("b", b)) throw outOfRange("b", b, `above a (${a})`);
  return lengthOfSum(b, -a);
}

/** Refuses the argument that set the scale of a rule on an infinite range, if a node overflowed. */
function checkNodesFit(rule: Rule, name: string, value: number): Rule {
  if (rule.nodes.every(Number.isFinite)) return rule;
  throw outOfRange(name, value, "such that every node is a finite number");
}

function exactSum(x: number, y: number): DoubleDouble {
  return addNumber(new DoubleDouble(x), y);
}

const logarithm = new DoubleDouble();

/** Adds `exponent * ln x` to `sum`. */
function addLogPower(sum: DoubleDouble, x: DoubleDouble, exponent: number): DoubleDouble {
  if (exponent === 0) return sum;
  return add(sum, multiplyNumber(log(x, logarithm), exponent, logarithm), sum);
}

/** `x y`, exactly unless it is so vast that only its sign matters to an exponential. */
function productForExponential(x: number, y: number): DoubleDouble {
  const octaves = binaryExponent(x), vast = 1e100;
  const scaled = Math.max(-vast, Math.min(vast, timesPowerOfTwo(y, octaves)));
  return multiplyNumber(new DoubleDouble(scaled), timesPowerOfTwo(x, -octaves));
}

/**
 * The rule for the weight |z|^alpha on [-1, 1] (`kappa` 1) or |z|^alpha exp(-z²) on the line
 * (`kappa` 0), where x = center + z units. In t = z² that is Jacobi's or Laguerre's rule of half
 * the size, with a further node fixed at t = 0 if `n` is odd.
 */
function evenRule(
  n: number,
  kappa: 0 | 1,
  alpha: number,
  center: DoubleDouble,
  unit: Length,
  adjusted: boolean,
): Rule {
  const rule = new RuleBuilder(n, unit), pairs = n >> 1, firstAbove = n - pairs;
  const p = multiplyNumber(exactSum(alpha, n % 2 === 0 ? 1 : 3), 1 / 2);
  const polynomial = kappa === 1 ? jacobi(pairs, p, new DoubleDouble(1)) : laguerre(pairs, p);
  const logScale = multiplyNumber(rule.logUnit, alpha);
  const z = new DoubleDouble(), width = new DoubleDouble(), logWeight = new DoubleDouble();
  visitZeros(polynomial, (index, t, _r, weight) => {
    const above = firstAbove + index, below = pairs - 1 - index;
    rule.setNode(above, center, 1, sqrt(t, z));
    rule.setNode(below, center, -1, z);
    divide(weight, add(z, z, width), width);
    if (!adjusted) {
      addLogPower(logWeight.copy(logScale), z, alpha);
      if (kappa === 0) subtract(logWeight, t, logWeight);
    }
    rule.setWeight(above, width, adjusted ? undefined : logWeight);
    rule.weights[below] = rule.weights[above];
  });
  if (n % 2 === 0) return rule.finish();

  rule.nodes[pairs] = center.hi;
  if (adjusted && alpha !== 0) {
    rule.weights[pairs] = alpha > 0 ? Infinity : 0;
    rule.warn("indeterminate-center");
  } else {
    // The end weight of a Gauss-Radau rule is K / (p - 1).
    divide(width.set(2), exactSum(alpha, 1), width);
    rule.setWeight(pairs, width, add(logWeightConstant(polynomial), logScale));
  }
  return rule.finish();
}

/**
 * The options of {@linkcode gaussLegendre}.
 *
 * @example
 * ```ts
 * import { gaussLegendre, type LegendreOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const unit: LegendreOptions = { a: 0, b: 1 };
 * assertEquals(gaussLegendre(1, unit).nodes[0], 0.5);
 * ```
 */
export interface LegendreOptions {
  /** The lower limit. Default -1. */
  a?: number;
  /** The upper limit, above `a`. Default 1. */
  b?: number;
}

/**
 * The `n`-point Gauss-Legendre rule on `[a, b]`, exact for polynomials of degree below `2n`.
 *
 * @example
 * ```ts
 * import { applyRule, gaussLegendre } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const rule = gaussLegendre(12, { a: 0, b: Math.PI });
 * assertAlmostEquals(applyRule(Math.sin, rule), 2, 1e-15);
 * ```
 */
export function gaussLegendre(n: number, options: LegendreOptions = {}): Rule {
  checkCall(n, options, ["a", "b"]);
  return gaussJacobi(n, options);
}

/**
 * The options of {@linkcode gaussJacobi}.
 *
 * @example
 * ```ts
 * import { gaussJacobi, type JacobiOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const chebyshev: JacobiOptions = { alpha: -0.5, beta: -0.5 };
 * assertAlmostEquals(gaussJacobi(5, chebyshev).weights[0], Math.PI / 5, 1e-15);
 * ```
 */
export interface JacobiOptions extends LegendreOptions {
  /** The exponent of `b - x`, above -1. Default 0. */
  alpha?: number;
  /** The exponent of `x - a`, above -1. Default 0. */
  beta?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The `n`-point Gauss-Jacobi rule, for the weight `(b - x)^alpha (x - a)^beta` on `[a, b]`.
 *
 * @example
 * ```ts
 * import { applyRule, gaussJacobi } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // ∫ x / √(1 - x) from 0 to 1
 * const rule = gaussJacobi(4, { alpha: -0.5, a: 0, b: 1 });
 * assertAlmostEquals(applyRule((x) => x, rule), 4 / 3, 1e-15);
 * ```
 */
export function gaussJacobi(n: number, options: JacobiOptions = {}): Rule {
  checkCall(n, options, ["alpha", "beta", "a", "b", "adjusted"]);
  const { alpha = 0, beta = 0, a = -1, b = 1, adjusted = false } = options;
  checkExponent("alpha", alpha);
  checkExponent("beta", beta);
  const weighted = !checkBoolean("adjusted", adjusted) && (alpha !== 0 || beta !== 0);

  // x = a + (b - a) t
  const rule = new RuleBuilder(n, checkInterval(a, b));
  const lower = new DoubleDouble(a), upper = new DoubleDouble(b), logWeight = new DoubleDouble();
  const logScale = multiply(rule.logUnit, exactSum(alpha, beta));
  visitZeros(jacobi(n, exactSum(beta, 1), exactSum(alpha, 1)), (index, t, r, weight) => {
    if (t.hi <= r.hi) rule.setNode(index, lower, 1, t);
    else rule.setNode(index, upper, -1, r);
    if (!weighted) return rule.setWeight(index, weight);
    addLogPower(addLogPower(logWeight.set(0), t, beta), r, alpha);
    rule.setWeight(index, weight, add(logWeight, logScale, logWeight));
  });
  return rule.finish();
}

/**
 * The options of {@linkcode gaussExponential}.
 *
 * @example
 * ```ts
 * import { gaussExponential, type ExponentialOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const options: ExponentialOptions = { alpha: 1, a: 0, b: 4 };
 * assertAlmostEquals(gaussExponential(1, options).weights[0], 4, 1e-15);
 * ```
 */
export interface ExponentialOptions extends LegendreOptions {
  /** The exponent of the distance from the middle, above -1. Default 0. */
  alpha?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The `n`-point exponential Gauss rule, for the weight `|x - (a + b) / 2|^alpha` on `[a, b]`.
 *
 * @example
 * ```ts
 * import { applyRule, gaussExponential } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // ∫ x² / √|x| from -1 to 1
 * const rule = gaussExponential(4, { alpha: -0.5 });
 * assertAlmostEquals(applyRule((x) => x * x, rule), 0.8, 1e-15);
 * ```
 */
export function gaussExponential(n: number, options: ExponentialOptions = {}): Rule {
  checkCall(n, options, ["alpha", "a", "b", "adjusted"]);
  const { alpha = 0, a = -1, b = 1, adjusted = false } = options;
  checkExponent("alpha", alpha);
  checkBoolean("adjusted", adjusted);
  const radius = half(checkInterval(a, b));
  return evenRule(n, 1, alpha, exactSum(a / 2, b / 2), radius, adjusted);
}

/**
 * The options of {@linkcode gaussLaguerre}.
 *
 * @example
 * ```ts
 * import { gaussLaguerre, type LaguerreOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const leftward: LaguerreOptions = { origin: 3, rate: -2 };
 * assertEquals(gaussLaguerre(1, leftward).nodes[0], 2.5);
 * ```
 */
export interface LaguerreOptions {
  /** The exponent of the distance from `origin`, above -1. Default 0. */
  alpha?: number;
  /** The finite end of the range. Default 0. */
  origin?: number;
  /** Positive for `[origin, ∞)`, negative for `(-∞, origin]`. Default 1. */
  rate?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The `n`-point Gauss-Laguerre rule, for the weight `|x - origin|^alpha exp(-rate x)` on the side of
 * `origin` where it decays. The exponential is of `x`, not of `x - origin`.
 *
 * @example
 * ```ts
 * import { applyRule, gaussLaguerre } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // ∫ x³ exp(-x) from 0 to ∞
 * assertAlmostEquals(applyRule((x) => x ** 3, gaussLaguerre(2)), 6, 1e-14);
 * ```
 */
export function gaussLaguerre(n: number, options: LaguerreOptions = {}): Rule {
  checkCall(n, options, ["alpha", "origin", "rate", "adjusted"]);
  const { alpha = 0, origin = 0, rate = 1, adjusted = false } = options;
  checkExponent("alpha", alpha);
  checkFinite("origin", origin);
  if (checkFinite("rate", rate) === 0) throw outOfRange("rate", rate, "positive or negative");
  checkBoolean("adjusted", adjusted);

  // x = origin + t / rate
  const rule = new RuleBuilder(n, reciprocal(lengthOfSum(rate, 0))), side = Math.sign(rate);
  const anchor = new DoubleDouble(origin), logWeight = new DoubleDouble();
  const logScale = subtract(
    multiplyNumber(rule.logUnit, alpha),
    productForExponential(rate, origin),
  );
  visitZeros(laguerre(n, exactSum(alpha, 1)), (outward, t, _r, weight) => {
    const index = side > 0 ? outward : n - 1 - outward;
    rule.setNode(index, anchor, side, t);
    if (adjusted) return rule.setWeight(index, weight);
    rule.setWeight(index, weight, addLogPower(subtract(logScale, t, logWeight), t, alpha));
  });
  return checkNodesFit(rule.finish(), "rate", rate);
}

/**
 * The options of {@linkcode gaussHermite}.
 *
 * @example
 * ```ts
 * import { gaussHermite, type HermiteOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const standardNormal: HermiteOptions = { rate: 0.5 };
 * assertEquals([...gaussHermite(2, standardNormal).nodes], [-1, 1]);
 * ```
 */
export interface HermiteOptions {
  /** The exponent of the distance from `center`, above -1. Default 0. */
  alpha?: number;
  /** The middle of the weight function. Default 0. */
  center?: number;
  /** Positive: `1 / (2σ²)` for a normal density. Default 1. */
  rate?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The `n`-point Gauss-Hermite rule, for the weight `|x - center|^alpha exp(-rate (x - center)²)` on
 * the whole line.
 *
 * @example
 * ```ts
 * import { applyRule, gaussHermite } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // ∫ cos(x) exp(-x²) over the line
 * const exact = Math.sqrt(Math.PI) * Math.exp(-1 / 4);
 * assertAlmostEquals(applyRule(Math.cos, gaussHermite(20)), exact, 1e-15);
 * ```
 */
export function gaussHermite(n: number, options: HermiteOptions = {}): Rule {
  checkCall(n, options, ["alpha", "center", "rate", "adjusted"]);
  const { alpha = 0, center = 0, rate = 1, adjusted = false } = options;
  checkExponent("alpha", alpha);
  checkFinite("center", center);
  if (checkFinite("rate", rate) <= 0) throw outOfRange("rate", rate, "positive");
  checkBoolean("adjusted", adjusted);
  const unit = reciprocal(squareRoot(lengthOfSum(rate, 0)));
  return evenRule(n, 0, alpha, new DoubleDouble(center), unit, adjusted);
}

/**
 * The options of {@linkcode gaussRational}.
 *
 * @example
 * ```ts
 * import { gaussRational, type RationalOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const leftward: RationalOptions = { shift: -1 };
 * assertEquals(gaussRational(1, leftward).nodes[0], -1);
 * ```
 */
export interface RationalOptions {
  /** The exponent of the distance from `origin`, above -1. Default 0. */
  alpha?: number;
  /** The exponent of `1 / |x + shift|`, above `alpha + 1`. Default 2. */
  beta?: number;
  /** The finite end of the range. Default 0. */
  origin?: number;
  /** The range is `[origin, ∞)` if `origin + shift > 0`, and `(-∞, origin]` if below. Default 1. */
  shift?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The `n`-point rational Gauss rule, for the weight `|x - origin|^alpha / |x + shift|^beta` on the
 * side of `origin` away from the pole. It is exact for polynomials in `1 / (x + shift)` of degree
 * below `2n`.
 *
 * @example
 * ```ts
 * import { applyRule, gaussRational } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * // ∫ 1 / (1 + x²) from 0 to ∞
 * const rule = gaussRational(30, { adjusted: true });
 * assertAlmostEquals(applyRule((x) => 1 / (1 + x * x), rule), Math.PI / 2, 1e-15);
 * ```
 */
export function gaussRational(n: number, options: RationalOptions = {}): Rule {
  checkCall(n, options, ["alpha", "beta", "origin", "shift", "adjusted"]);
  const { alpha = 0, beta = 2, origin = 0, shift = 1, adjusted = false } = options;
  checkExponent("alpha", alpha);
  checkExponent("beta", beta, alpha + 1, `alpha + 1 (${alpha + 1})`);
  const side = Math.sign(checkFinite("origin", origin) + checkFinite("shift", shift));
  if (side === 0) throw outOfRange("shift", shift, `different from -origin (${-origin})`);
  checkBoolean("adjusted", adjusted);

  // x = origin + (origin + shift) t / r, so that x + shift = (origin + shift) / r
  const rule = new RuleBuilder(n, lengthOfSum(origin, shift)), anchor = new DoubleDouble(origin);
  const logScale = multiply(rule.logUnit, exactSum(alpha, -beta));
  const odds = new DoubleDouble(), width = new DoubleDouble(), logWeight = new DoubleDouble();
  const p = exactSum(alpha, 1), q = subtract(new DoubleDouble(beta), p);
  visitZeros(jacobi(n, p, q), (outward, t, r, weight) => {
    const index = side > 0 ? outward : n - 1 - outward;
    rule.setNode(index, anchor, side, divide(t, r, odds));
    divide(weight, multiply(r, r, width), width);
    if (adjusted) return rule.setWeight(index, width);
    addLogPower(addLogPower(logWeight.copy(logScale), odds, alpha), r, beta);
    rule.setWeight(index, width, logWeight);
  });
  return checkNodesFit(rule.finish(), "shift", shift);
}
