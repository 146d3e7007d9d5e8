/**
 * The nodes and adjusted weights of the two rules to which every family reduces:
 *
 *     Jacobi's,   for the weight w = t^(p-1) (1-t)^(q-1) on (0, 1), and
 *     Laguerre's, for the weight w = t^(p-1) exp(-t)     on (0, ∞).
 *
 * The exponents come plus one, and as double-doubles, so that those just above -1 keep their digits.
 *
 * With r = 1 - κ t and σ = t r, where Jacobi has κ = 1 and Laguerre κ = 0 and q = 1, the polynomial
 * y of degree n solves σ y″ + (p r - q t) y′ + n m y = 0, with m = q + κ (n + p - 1) (DLMF 18.8).
 * If y(0) = 1, the weight at its zero t is K / (σ y′²) for a constant K. So with u = y √(σ w / K),
 * which solves the normal form, the weight divided by w is just 1 / u′², and never out of range.
 */
import {
  add,
  addNumber,
  divide,
  divideNumber,
  DoubleDouble,
  exp,
  LN2,
  log,
  multiply,
  multiplyNumber,
  subtract,
} from "../numeric/double_double.ts";
import { logGammaPrecise } from "../numeric/gamma.ts";
import { type NormalForm, ZeroMarch } from "./zero_march.ts";

/** The polynomial of degree `n` for one of the weights above. */
export interface Polynomial {
  n: number;
  kappa: 0 | 1;
  p: DoubleDouble;
  q: DoubleDouble;
}

/** Takes the zero of this index from the left, and its adjusted weight. All are lent for the call. */
export type Visit = (index: number, t: DoubleDouble, r: DoubleDouble, weight: DoubleDouble) => void;

export function jacobi(n: number, p: DoubleDouble, q: DoubleDouble): Polynomial {
  return { n, kappa: 1, p, q };
}

export function laguerre(n: number, p: DoubleDouble): Polynomial {
  return { n, kappa: 0, p, q: new DoubleDouble(1) };
}

/** `m` above. */
function eigenvaluePerDegree({ n, kappa, p, q }: Polynomial): DoubleDouble {
  return kappa === 1 ? add(addNumber(p, n - 1), q) : q;
}

/** `ln K`, where K = Γ(p)² n! / Γ(n + p), times Γ(n + q) / Γ(m) for Jacobi. */
export function logWeightConstant(polynomial: Polynomial): DoubleDouble {
  const { n, kappa, p, q } = polynomial;
  const sum = multiplyNumber(logGammaPrecise(p), 2);
  add(sum, logGammaPrecise(new DoubleDouble(n + 1)), sum);
  subtract(sum, logGammaPrecise(addNumber(p, n)), sum);
  if (kappa === 0) return sum;
  add(sum, logGammaPrecise(addNumber(q, n)), sum);
  return subtract(sum, logGammaPrecise(eigenvaluePerDegree(polynomial)), sum);
}

function normalForm({ n, kappa, p, q }: Polynomial, m: DoubleDouble): NormalForm {
  return {
    kappa,
    A: multiplyNumber(multiply(p, addNumber(p, -2)), -1 / 4),
    B: multiplyNumber(multiply(q, addNumber(q, -2 * kappa)), -1 / 4),
    C: add(multiplyNumber(m, n), multiplyNumber(multiply(p, q), 1 / 2)),
  };
}

/** A point a few steps before the first zero. */
function beforeFirstZero({ n, kappa, p, q }: Polynomial, m: number): number {
  // Newton's step from 0 falls short, as it does for any polynomial whose zeros are all positive.
  const newton = 0.9 * p.hi / (n * m), a = p.hi - 1, b = q.hi - kappa;
  if (a <= 0) return newton;
  // u / √σ cannot turn back while P < 1/4, that is while a² r² / 4 - c t r + b² t² / 4 > 0.
  const excess = n * m + (kappa === 1 ? a + b : 1) / 2, c = excess + a * b / 2;
  const odds = a * a / 2 / (c + Math.sqrt(excess * (excess + a * b)));
  return Math.max(newton, odds / (1 + kappa * odds));
}

/** The sum for 1 / y is scaled down by this many octaves whenever it has grown by as many. */
const RESCALE_OCTAVES = 400;

/**
 * `-y′ / y` and `-ln y` at a `t` before the first zero.
 *
 * The k-th derivative of y solves the same equation with p + k and q + κ k, which gives the ratios
 * ρₖ = -y⁽ᵏ⁺¹⁾ / y⁽ᵏ⁾ as a continued fraction. They give y(0) / y(t) by Taylor's series, whose terms
 * are positive and fall off faster than those of exp(p / 2).
 */
function descend(
  { n, kappa, p, q }: Polynomial,
  m: DoubleDouble,
  t: number,
  r: DoubleDouble,
): { decay: DoubleDouble; logDrop: DoubleDouble } {
  const sigma = multiplyNumber(r, t), drift = subtract(multiply(p, r), multiplyNumber(q, t));
  const driftPerOrder = addNumber(r, -kappa * t);
  const decay = new DoubleDouble(), drop = new DoubleDouble(1), divisor = new DoubleDouble();
  let one = 1, octaves = 0;
  for (let k = Math.min(n, 20 + Math.ceil(2 * p.hi)) - 1; k >= 0; k--) {
    add(multiplyNumber(driftPerOrder, k, divisor), drift, divisor);
    subtract(divisor, multiply(sigma, decay, decay), divisor);
    divide(multiplyNumber(addNumber(m, kappa * k, decay), n - k, decay), divisor, decay);
    multiply(divideNumber(multiplyNumber(decay, t, divisor), k + 1, divisor), drop, drop);
    if (addNumber(drop, one, drop).hi > 2 ** RESCALE_OCTAVES) {
      multiplyNumber(drop, 2 ** -RESCALE_OCTAVES, drop);
      one *= 2 ** -RESCALE_OCTAVES;
      octaves += RESCALE_OCTAVES;
    }
  }
  const logScale = multiplyNumber(LN2, octaves);
  return { decay, logDrop: add(log(drop), logScale) };
}

/** A march along u, set down before its first zero. */
function startMarch(polynomial: Polynomial): ZeroMarch {
  const { kappa, p, q } = polynomial, m = eigenvaluePerDegree(polynomial);
  const t = beforeFirstZero(polynomial, m.hi), r = new DoubleDouble().set(1, -kappa * t);
  const { decay, logDrop } = descend(polynomial, m, t, r);
  // σ w is t^p r^q, or t^p exp(-t).
  const logFar = kappa === 1 ? multiply(q, log(r)) : new DoubleDouble(-t);
  const logEnvelope = add(multiply(p, log(new DoubleDouble(t))), logFar);
  const logWeight = add(logWeightConstant(polynomial), multiplyNumber(logDrop, 2));
  const weight = exp(subtract(logWeight, logEnvelope));
  const growth = multiplyNumber(subtract(divideNumber(p, t), divide(q, r)), 1 / 2);
  return new ZeroMarch(normalForm(polynomial, m), t, weight, subtract(growth, decay));
}

function visitFirstZeros(polynomial: Polynomial, count: number, visit: Visit): void {
  if (count === 0) return;
  const march = startMarch(polynomial);
  for (let index = 0; index < count; index++) {
    march.advance();
    visit(index, march.t, march.r, march.weight);
  }
}

/** Visits every zero once, in no set order. */
export function visitZeros(polynomial: Polynomial, visit: Visit): void {
  const { n, kappa, p, q } = polynomial;
  if (kappa === 0) return visitFirstZeros(polynomial, n, visit);
  const visitMirrored: Visit = (index, t, r, weight) => visit(n - 1 - index, r, t, weight);
  if (p.hi === q.hi && p.lo === q.lo) {
    const middle = new DoubleDouble(1 / 2);
    return visitFirstZeros(polynomial, Math.ceil(n / 2), (index, t, r, weight) => {
      if (2 * index + 1 === n) return visit(index, middle, middle, weight);
      visit(index, t, r, weight);
      visitMirrored(index, t, r, weight);
    });
  }
  // A march is stable only away from a singular point, so each end takes half of the zeros.
  const fromLeft = p.hi < q.hi ? Math.ceil(n / 2) : Math.floor(n / 2);
  visitFirstZeros(polynomial, fromLeft, visit);
  visitFirstZeros(jacobi(n, q, p), n - fromLeft, visitMirrored);
}
