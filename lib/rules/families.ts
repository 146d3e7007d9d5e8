/**
 * The Gauss families. Each is a change of variable x(t) in Jacobi's rule or Laguerre's, so its
 * adjusted weights are theirs times |dx/dt|, and its normal weights are those times its weight
 * function. That function is taken by its logarithm, at the node before it is rounded.
 */
import {
  add,
  addNumber,
  binaryExponent,
  divide,
  divideNumber,
  DoubleDouble,
  log,
  multiply,
  multiplyNumber,
  sqrt,
  subtract,
  timesPowerOfTwo,
} from "../numeric/double_double.ts";
import { jacobi, laguerre, logWeightConstant, visitZeros } from "./classical_zeros.ts";
import type {
  ExponentialOptions,
  HermiteOptions,
  JacobiOptions,
  LaguerreOptions,
  RationalOptions,
} from "./gauss_options.ts";
import {
  half,
  type Length,
  lengthOfSum,
  reciprocal,
  type Rule,
  RuleBuilder,
  squareRoot,
} from "./rule.ts";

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

/** Puts a node `t` units above `lower` and `r` below `upper`. The shorter has the more digits. */
function placeFromNearerEnd(
  rule: RuleBuilder,
  index: number,
  lower: DoubleDouble,
  upper: DoubleDouble,
  t: DoubleDouble,
  r: DoubleDouble,
): void {
  if (t.hi <= r.hi) rule.setNode(index, lower, 1, t);
  else rule.setNode(index, upper, -1, r);
}

export function jacobiRule(n: number, options: Required<JacobiOptions>): Rule {
  const { alpha, beta, a, b, adjusted } = options;
  // x = a + (b - a) t
  const rule = new RuleBuilder(n, lengthOfSum(b, -a));
  const lower = new DoubleDouble(a), upper = new DoubleDouble(b), logWeight = new DoubleDouble();
  const logScale = multiply(rule.logUnit, exactSum(alpha, beta));
  const weighted = !adjusted && (alpha !== 0 || beta !== 0);
  visitZeros(jacobi(n, exactSum(beta, 1), exactSum(alpha, 1)), (index, t, r, weight) => {
    placeFromNearerEnd(rule, index, lower, upper, t, r);
    if (!weighted) return rule.setWeight(index, weight);
    addLogPower(addLogPower(logWeight.set(0), t, beta), r, alpha);
    rule.setWeight(index, weight, add(logWeight, logScale, logWeight));
  });
  return rule.finish();
}

/**
 * Radau's rule, with a node at one end, or Lobatto's, with one at each. The other nodes, and their
 * weights, are those of the adjusted Jacobi rule whose exponent is 1 at each such end.
 */
export function fixedEndRule(n: number, a: number, b: number, atA: boolean, atB: boolean): Rule {
  const rule = new RuleBuilder(n, lengthOfSum(b, -a)), first = Number(atA), last = Number(atB);
  const lower = new DoubleDouble(a), upper = new DoubleDouble(b);
  const inner = jacobi(n - first - last, new DoubleDouble(1 + first), new DoubleDouble(1 + last));
  visitZeros(inner, (index, t, r, weight) => {
    placeFromNearerEnd(rule, first + index, lower, upper, t, r);
    rule.setWeight(first + index, weight);
  });
  const endWeight = divideNumber(new DoubleDouble(1), n * (atA && atB ? n - 1 : n));
  if (atA) rule.nodes[0] = a, rule.setWeight(0, endWeight);
  if (atB) rule.nodes[n - 1] = b, rule.setWeight(n - 1, endWeight);
  return rule.finish();
}

export function exponentialRule(n: number, options: Required<ExponentialOptions>): Rule {
  const { alpha, a, b, adjusted } = options;
  const radius = half(lengthOfSum(b, -a));
  return evenRule(n, 1, alpha, exactSum(a / 2, b / 2), radius, adjusted);
}

export function laguerreRule(n: number, options: Required<LaguerreOptions>): Rule {
  const { alpha, origin, rate, adjusted } = options;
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
  return rule.finish();
}

export function hermiteRule(n: number, options: Required<HermiteOptions>): Rule {
  const { alpha, center, rate, adjusted } = options;
  const unit = reciprocal(squareRoot(lengthOfSum(rate, 0)));
  return evenRule(n, 0, alpha, new DoubleDouble(center), unit, adjusted);
}

export function rationalRule(n: number, options: Required<RationalOptions>): Rule {
  const { alpha, beta, origin, shift, adjusted } = options;
  // x = origin + (origin + shift) t / r, so that x + shift = (origin + shift) / r
  const rule = new RuleBuilder(n, lengthOfSum(origin, shift)), anchor = new DoubleDouble(origin);
  const side = Math.sign(origin + shift);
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
  return rule.finish();
}
