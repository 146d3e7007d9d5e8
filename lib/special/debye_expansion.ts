/**
 * Debye's expansion for large order (DLMF 10.41.3, 10.19.3, 10.19.6), in powers of `1 / s` with
 * `s = √(ν² + w²)`. The regular solution's exponent is `s - ν ln((ν + s) / w)`.
 */
import {
  add,
  addNumber,
  atan2,
  binaryExponent,
  divide,
  DoubleDouble,
  log,
  multiply,
  PI,
  powerOfTwo,
  sqrt,
  subtract,
} from "../numeric/double_double.ts";
import { polynomial } from "../numeric/gamma.ts";
import { MutableComplex, PreciseComplex, reduceAngle } from "../numeric/mutable_complex.ts";
import {
  expansion,
  monotonicFromExpansion,
  oscillatingFromExpansion,
  RECESSIVE_EXPONENT,
  setHankelPhase,
  solutionsFromExpansion,
} from "./hankel_expansion.ts";
import { NEGLIGIBLE, type Pair } from "./pair.ts";

/** From here up, an expansion in the order holds at every argument. */
export function isLargeOrder(pair: Pair): boolean {
  return pair.order >= 50;
}

/** `ξ`: the exponent less its value `iπν/2` at the turning point `w = iν`. */
export const distance = new PreciseComplex();

/** Debye's terms are about `k! / (2ξ)ᵏ`, which must become negligible before they grow. */
export function isNearTurningPoint(): boolean {
  return distance.re.hi ** 2 + distance.im.hi ** 2 < 24 ** 2;
}

const MOST_TERMS = 26;
/** Below this `|s| / ν`, two terms of a series give `ξ` better than the cancelling formula. */
const TINY_RADIUS = 1e-5;
/** A smaller `|w| / ν` is raised to this: the solutions are far out of range either way. */
export const LEAST_RATIO = 1e-100;

/**
 * `(-1)ᵏ U_k(p) / pᵏ` as polynomials in `p²`, made as they are needed, and for derivatives the same
 * of `V_k`. Where `|p| > 1`, they are summed in `1 / p²` with the coefficients reversed, so that no
 * power overflows. Each entry holds U, U reversed, V and V reversed.
 */
const polynomials: number[][][] = [];

function debyePolynomial(k: number, reversed: boolean, pair: Pair): number[] {
  if (k > polynomials.length) extendPolynomials();
  return polynomials[k - 1][(pair.derivative ? 2 : 0) + (reversed ? 1 : 0)];
}

/** DLMF 10.41.9. The two shares of a coefficient have the same sign, so doubles suffice. */
function extendPolynomials(): void {
  const k = polynomials.length, last = k === 0 ? [1] : polynomials[k - 1][0], u: number[] = [];
  let carried = 0;
  for (let i = 0; i <= k; i++) {
    const power = 3 * k - 2 * i;
    u.push(carried + last[i] * (power / 2 + 5 / (8 * (power + 3))));
    carried = -last[i] * (power / 2 + 1 / (8 * (power + 1)));
  }
  u.push(carried);
  // V's coefficient of pᵐ is U's times (1 + 2m) / (1 - 2m).
  const v = u.map((c, i) => c * (6 * k - 4 * i + 7) / (4 * i - 6 * k - 5));
  polynomials.push([u, u.slice().reverse(), v, v.slice().reverse()]);
}

/** The expansion's radius is a quarter of `s`, which cannot overflow. The sums make up for that. */
function quarterCorrection(pair: Pair): number {
  return pair.derivative ? 2 : 0.5;
}

/** The order and argument divided by a power of two, `unit`, so that their squares are in range. */
const reduced = { unit: NaN, order: new DoubleDouble(), w: new MutableComplex() };
/** `s / unit` */
const radius = new MutableComplex();

function reduce(pair: Pair): void {
  const { order, size, w } = pair;
  const shrink = order < 1e50 ? 1 : powerOfTwo(-Math.min(binaryExponent(order) + 4, 1022));
  reduced.unit = 1 / shrink;
  reduced.order.set(order * shrink);
  if (size >= LEAST_RATIO * order) reduced.w.copy(w).scale(shrink);
  else reduced.w.set(w.re / size, w.im / size).scale(LEAST_RATIO * order * shrink);
}

/** A double-double keeps 1e-30 of the terms that cancel, and at worst 1e-15 of what is left. */
function estimateExponentError(pair: Pair): void {
  const { re, im } = pair.exponent, size = Math.abs(re.hi) + Math.abs(im.hi);
  pair.exponentError = Math.min(1e-30 * (pair.order + size), 1e-15 * size);
}

const guess = new MutableComplex(), term = new MutableComplex(), power = new MutableComplex();
/** The polynomials' variable, and the factor from one term to the next. */
const variable = new MutableComplex(), step = new MutableComplex();
const saddle = new PreciseComplex(), operand = new PreciseComplex();
const first = new DoubleDouble(), second = new DoubleDouble(), root = new DoubleDouble();

/** Sets the pair's exponent, and {@linkcode distance}. */
export function findExponent(pair: Pair): void {
  reduce(pair);
  const { unit, w } = reduced, nu = reduced.order.hi, { exponent } = pair;
  radius.set((nu - w.im) * (nu + w.im) + w.re * w.re, 2 * w.re * w.im).sqrt();
  if (Math.abs(radius.re) + Math.abs(radius.im) < TINY_RADIUS * nu) return expandExponent(pair);
  // The exponent less w is w (g - 1)² / 2g - ν ln g at g = (ν + s) / w. It is stationary there,
  // so a g of double precision gives it to double-double precision.
  guess.copy(radius).add(w).invert().scale(nu * nu).re += nu;
  saddle.set(guess.divide(w));
  exponent.set(w).multiply(saddle).multiply(saddle);
  addNumber(saddle.re, 1, saddle.re);
  exponent.divide(saddle);
  saddle.log().scale(reduced.order);
  subtract(exponent.re.scale(0.5), saddle.re, exponent.re);
  subtract(exponent.im.scale(0.5), saddle.im, exponent.im);
  distance.set(w).add(exponent);
  subtract(distance.im, multiply(PI, reduced.order, first).scale(0.5), distance.im);
  exponent.re.scale(unit), exponent.im.scale(unit);
  distance.re.scale(unit), distance.im.scale(unit);
  pair.multipleOfW = 1;
  estimateExponentError(pair);
}

/** `ξ = -ν (t³/3 + t⁵/5)` with `t = s / ν`. */
function expandExponent(pair: Pair): void {
  const { order, exponent } = pair;
  guess.copy(radius).scale(1 / reduced.order.hi);
  power.copy(guess).multiply(guess);
  term.copy(power).scale(1 / 5).re += 1 / 3;
  exponent.copy(distance.set(term.scale(-order).multiply(power).multiply(guess)));
  estimateExponentError(pair);
  add(reduceAngle(exponent.im), multiply(PI, first.set(order % 4 / 2), first), exponent.im);
}

/** Follows {@linkcode findExponent}. */
export function debyeExpansion(pair: Pair): void {
  const { even, odd } = expansion;
  step.copy(radius).invert();
  variable.copy(step).scale(reduced.order.hi).multiply(variable);
  const reversed = Math.abs(variable.re) + Math.abs(variable.im) > 1;
  if (reversed) step.multiply(variable), variable.invert();
  step.scale(1 / reduced.unit);
  power.set(1, 0), even.set(0, 0), odd.set(0, 0);
  // One term may be small by chance, so two in a row must be.
  for (let k = 1, last = 1; k <= MOST_TERMS; k++) {
    term.copy(variable).polynomial(debyePolynomial(k, reversed, pair)).multiply(
      power.multiply(step),
    );
    (k & 1 ? odd : even).add(term);
    const size = Math.abs(term.re) + Math.abs(term.im);
    if (size + last / 8 < NEGLIGIBLE) break;
    last = size;
  }
  even.re += 1;
  expansion.radius.copy(radius).scale(reduced.unit / 4);
  even.scale(quarterCorrection(pair)), odd.scale(quarterCorrection(pair));
  solutionsFromExpansion(pair);
  pair.pastStokesLine = pair.w.im > pair.order && distance.im.hi > 0 &&
    distance.re.hi < RECESSIVE_EXPONENT;
}

/** {@linkcode findExponent} on an axis. Where J and Y oscillate, it sets the expansion's phase. */
export function findRealExponent(pair: Pair): void {
  reduce(pair);
  const { unit, order: nu } = reduced, x = operand.re.set(reduced.w.re + reduced.w.im);
  const { exponent } = pair, modified = pair.squareSign > 0;
  const oscillating = !modified && x.hi > nu.hi;
  if (modified) add(multiply(nu, nu, first), multiply(x, x, second), root);
  else multiply(subtract(nu, x, first), add(nu, x, second), root).scale(oscillating ? -1 : 1);
  radius.re = sqrt(root, root).hi;
  distance.clear();
  if (root.hi < TINY_RADIUS * nu.hi) {
    const t = root.hi / nu.hi,
      size = pair.order * t * t * t * (1 / 3 + (oscillating ? -t : t) * t / 5);
    if (oscillating) distance.im.hi = size;
    else distance.re.hi = exponent.re.hi = -size;
    subtract(distance.im, first.copy(PI).scale(0.25), expansion.phase);
    pair.exponentError = 1e-15 * size;
    return;
  }
  // |s - x| = ν² / (s + x)
  if (modified || oscillating) divide(multiply(nu, nu, first), add(root, x, second), first);
  if (oscillating) {
    subtract(multiply(atan2(nu, root, second), nu, second), first, exponent.im);
    subtract(add(x, exponent.im, first), multiply(PI, nu, second).scale(0.5), distance.im).scale(
      unit,
    );
    exponent.im.scale(unit);
    estimateExponentError(pair);
    setHankelPhase(pair, first.set(pair.order));
    add(expansion.phase, reduceAngle(exponent.im), expansion.phase);
    exponent.clear();
    return;
  }
  multiply(log(divide(add(nu, root, second), x, second), second), nu, second);
  subtract(modified ? first : root, second, exponent.re).scale(unit);
  if (modified) pair.multipleOfW = 1;
  else distance.re.copy(exponent.re);
  estimateExponentError(pair);
}

/** Follows {@linkcode findRealExponent}. */
export function realDebyeExpansion(pair: Pair): void {
  const oscillating = pair.squareSign < 0 && pair.size > pair.order, sign = oscillating ? -1 : 1;
  const p = reduced.order.hi / radius.re, pSquared = sign * p * p, reversed = p > 1;
  const variable = reversed ? 1 / pSquared : pSquared;
  const step = (reversed ? pSquared : 1) / radius.re / reduced.unit;
  let even = 0, odd = 0;
  for (let k = 1, power = step; k < MOST_TERMS; k += 2, power *= sign * step * step) {
    const oddTerm = power * polynomial(debyePolynomial(k, reversed, pair), variable);
    const evenTerm = sign * step * power *
      polynomial(debyePolynomial(k + 1, reversed, pair), variable);
    odd += oddTerm;
    even += evenTerm;
    if (Math.abs(evenTerm) + Math.abs(oddTerm) / 8 < NEGLIGIBLE) break;
  }
  expansion.radius.re = radius.re * (reduced.unit / 4);
  expansion.even.re = (1 + even) * quarterCorrection(pair);
  expansion.odd.re = odd * quarterCorrection(pair);
  if (oscillating) oscillatingFromExpansion(pair);
  else monotonicFromExpansion(pair);
}
