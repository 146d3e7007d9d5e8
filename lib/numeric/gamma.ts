/** The gamma function and its logarithm. */
import {
  add,
  addNumber,
  DoubleDouble,
  log,
  multiply,
  productError,
  subtract,
} from "./double_double.ts";

// The tables are written by tools/special_tables.py, highest power first.
const RECIPROCAL_GAMMA_EVEN = [
  5.1041498417163275e-09,
  -2.056750434568255e-07,
  -1.250484796492716e-06,
  0.0001280502813722699,
  -0.0011651675917944975,
  -0.00962197152787899,
  0.1665386113822915,
  -0.6558780715202539,
];
const RECIPROCAL_GAMMA_ODD = [
  4.939580133523849e-09,
  1.1335045480626792e-06,
  -2.01349556850396e-05,
  -0.00021524166229467653,
  0.007218943245911072,
  -0.04219773455552084,
  -0.042002635034095515,
  0.5772156649015329,
];
const STIRLING = [
  -0.029550653594771242,
  0.00641025641025641,
  -0.0019175269175269176,
  0.0008417508417508417,
  -0.0005952380952380953,
  0.0007936507936507937,
  -0.002777777777777778,
  0.08333333333333333,
];
const LOG_SQRT_TWO_PI = [0.9189385332046728, -3.8782941580672414e-17];

/** From here up, the terms of Stirling's series kept reach 1e-19. */
const STIRLING_FROM = 12;
/** Γ(x) overflows beyond this. */
const LARGEST_ARGUMENT = 171.7;

/** The polynomial with these coefficients, highest power first, at `x`. */
export function polynomial(coefficients: readonly number[], x: number): number {
  let sum = coefficients[0];
  for (let i = 1; i < coefficients.length; i++) sum = sum * x + coefficients[i];
  return sum;
}

/** `E` in `1 / Γ(1 + μ) = 1 + μ O + μ² E`, for `|μ| ≤ 1/2`. `E` and `O` are even in μ. */
export function reciprocalGammaEven(mu: number): number {
  return polynomial(RECIPROCAL_GAMMA_EVEN, mu * mu);
}

/** `O` in the formula of {@linkcode reciprocalGammaEven}. */
export function reciprocalGammaOdd(mu: number): number {
  return polynomial(RECIPROCAL_GAMMA_ODD, mu * mu);
}

/** `1 / Γ(1 + μ) - 1` for `|μ| ≤ 1/2`. */
export function reciprocalGammaExcess(mu: number): number {
  return mu * (reciprocalGammaOdd(mu) + mu * reciprocalGammaEven(mu));
}

const operand = new DoubleDouble(), factor = new DoubleDouble(), result = new DoubleDouble();

/** `ln Γ(x)` for `x ≥ STIRLING_FROM` (DLMF 5.11.1). `out` must not be `x`. */
function stirling(x: DoubleDouble, out: DoubleDouble): DoubleDouble {
  multiply(log(x, out), addNumber(x, -0.5, factor), out);
  add(subtract(out, x, out), factor.set(LOG_SQRT_TWO_PI[0], LOG_SQRT_TWO_PI[1]), out);
  return addNumber(out, polynomial(STIRLING, 1 / (x.hi * x.hi)) / x.hi, out);
}

/** `ln Γ(x)` for `0 < x < 1e299`, with an absolute error of 2e-18 plus 1e-30 of the value. */
export function logGammaPrecise(x: DoubleDouble, out = new DoubleDouble()): DoubleDouble {
  operand.set(x.hi, x.lo);
  if (x.hi >= STIRLING_FROM) return stirling(operand, out);
  const rising = new DoubleDouble(1);
  for (; operand.hi < STIRLING_FROM; addNumber(operand, 1, operand)) {
    multiply(rising, operand, rising);
  }
  return subtract(stirling(operand, out), log(rising, rising), out);
}

/** `Γ(1 + x)` for `x ≥ -1/2`, without the rounding of `1 + x`. */
export function factorial(x: number): number {
  // Passed in a register, no double is boxed, whether or not the work is inlined.
  operand.hi = x;
  if (x > 2 * STIRLING_FROM) findLargeFactorial();
  else findSmallFactorial();
  return result.hi;
}

function findLargeFactorial(): void {
  const x = operand.hi;
  if (x > LARGEST_ARGUMENT - 1) {
    result.hi = Infinity;
  } else if (Number.isInteger(x)) {
    findSmallFactorial();
  } else {
    const rough = Math.exp(stirling(addNumber(operand.set(x), 1, operand), result).hi);
    result.hi = rough === Infinity ? rough : rough + rough * result.lo;
  }
}

function findSmallFactorial(): void {
  // Each factor is exact. The product is kept small enough for productError to split it.
  let product = 2 ** -64, dropped = 0, mu = operand.hi;
  for (; mu > 0.5; mu--) {
    const next = product * mu;
    dropped = dropped * mu + productError(product, mu, next);
    product = next;
  }
  const excess = mu === 0 ? 0 : reciprocalGammaExcess(mu);
  result.hi = (product + (dropped - product * excess) / (1 + excess)) * 2 ** 64;
}

/** `Γ(x)` for `x > 0`. */
export function gamma(x: number): number {
  return x >= 0.5 ? factorial(x - 1) : factorial(x) / x;
}
