/** The public Gauss rules, and the checks of their arguments. */
import {
  checkBoolean,
  checkChoice,
  checkFinite,
  checkInteger,
  checkOptions,
  outOfRange,
} from "../numeric/arguments.ts";
import {
  exponentialRule,
  fixedEndRule,
  hermiteRule,
  jacobiRule,
  laguerreRule,
  rationalRule,
} from "./families.ts";
import type {
  ExponentialOptions,
  HermiteOptions,
  JacobiOptions,
  LaguerreOptions,
  LegendreOptions,
  RadauOptions,
  RationalOptions,
} from "./gauss_options.ts";
import type { Rule } from "./rule.ts";

/** A rule of this many nodes takes 320 MB and some seconds. */
const MOST_NODES = 2e7;
/** Beyond this, the terms of a weight's logarithm cancel by more than double-doubles can spare. */
const LARGEST_EXPONENT = 1e12;

function checkCall(n: number, options: object, known: readonly string[], least = 1): void {
  checkInteger("n", n, least, MOST_NODES);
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

/**
 * The rule from `a` to `b`, given how to `build` one over ascending limits. As with an integral,
 * limits in descending order change its sign, and equal ones make it 0.
 */
function between(n: number, a: number, b: number, build: (a: number, b: number) => Rule): Rule {
  if (checkFinite("a", a) === checkFinite("b", b)) {
    return { nodes: new Float64Array(n).fill(a), weights: new Float64Array(n), warnings: [] };
  }
  if (a < b) return build(a, b);
  const rule = build(b, a);
  for (let i = 0; i < n; i++) rule.weights[i] = 0 - rule.weights[i];
  return rule;
}

/** Refuses the argument that set the scale of a rule on an infinite range, if a node overflowed. */
function checkNodesFit(rule: Rule, name: string, value: number): Rule {
  if (rule.nodes.every(Number.isFinite)) return rule;
  throw outOfRange(name, value, "such that every node is a finite number");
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
 * The `n`-point Gauss-Jacobi rule, for the weight `|b - x|^alpha |x - a|^beta` on `[a, b]`.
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
  checkBoolean("adjusted", adjusted);
  return between(n, a, b, (lower, upper) => {
    const [atUpper, atLower] = lower === a ? [alpha, beta] : [beta, alpha];
    return jacobiRule(n, { alpha: atUpper, beta: atLower, a: lower, b: upper, adjusted });
  });
}

/**
 * The `n`-point Gauss-Lobatto rule on `[a, b]`, which has a node at each end. It is exact for
 * polynomials of degree below `2n - 2`, and `n` is at least 2.
 *
 * @example
 * ```ts
 * import { gaussLobatto } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const simpson = gaussLobatto(3, { a: 0, b: 6 });
 * assertEquals([[...simpson.nodes], [...simpson.weights]], [[0, 3, 6], [1, 4, 1]]);
 * ```
 */
export function gaussLobatto(n: number, options: LegendreOptions = {}): Rule {
  checkCall(n, options, ["a", "b"], 2);
  const { a = -1, b = 1 } = options;
  return between(n, a, b, (a, b) => fixedEndRule(n, a, b, true, true));
}

/**
 * The `n`-point Gauss-Radau rule on `[a, b]`, which has a node at the end that is `fixed`. It is
 * exact for polynomials of degree below `2n - 1`.
 *
 * @example
 * ```ts
 * import { gaussRadau } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const { nodes, weights } = gaussRadau(2, { a: 0, b: 12, fixed: "b" });
 * assertEquals([[...nodes], [...weights]], [[4, 12], [9, 3]]);
 * ```
 */
export function gaussRadau(n: number, options: RadauOptions = {}): Rule {
  checkCall(n, options, ["a", "b", "fixed"]);
  const { a = -1, b = 1, fixed = "a" } = options;
  const end = checkChoice("fixed", fixed, ["a", "b"]) === "a" ? a : b;
  return between(n, a, b, (a, b) => fixedEndRule(n, a, b, end === a, end === b));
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
  return between(n, a, b, (a, b) => exponentialRule(n, { alpha, a, b, adjusted }));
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
  return checkNodesFit(laguerreRule(n, { alpha, origin, rate, adjusted }), "rate", rate);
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
  return hermiteRule(n, { alpha, center, rate, adjusted });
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
  if (checkFinite("origin", origin) + checkFinite("shift", shift) === 0) {
    throw outOfRange("shift", shift, `different from -origin (${-origin})`);
  }
  checkBoolean("adjusted", adjusted);
  return checkNodesFit(rationalRule(n, { alpha, beta, origin, shift, adjusted }), "shift", shift);
}
