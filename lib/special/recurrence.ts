/**
 * Moderate order and argument. K, or Y, recurs upward from its two lowest orders, which is stable.
 * Carried further, the same run gives the regular solution, because the Wronskian telescopes:
 *
 *     I_ν / K_ν = Σ (-1)ᵏ / (w K_{ν+k} K_{ν+k+1})        J_ν / Y_ν = -Σ 2 / (πx Y_{ν+k} Y_{ν+k+1})
 */
import { DoubleDouble } from "../numeric/double_double.ts";
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { chebyshevExpansion, lowOrders, realChebyshevExpansion } from "./chebyshev_expansion.ts";
import { J, K, type Kind, Y } from "./connection.ts";
import { expansion, setHankelPhase, SQRT_HALF_PI, storeWave } from "./hankel_expansion.ts";
import { NEGLIGIBLE, type Pair, type PairTerm } from "./pair.ts";
import { realRun, recurToWholeOrder } from "./whole_orders.ts";

/** The sum needs some `|w|` terms. Beyond this, Debye's expansion holds and is quicker. */
export function suitsRecurrence(pair: Pair): boolean {
  return pair.size < 1.3 * pair.order + 27;
}

/**
 * `2 / w` as `head + tail`. With one rounded value, every step of a recurrence would err the same
 * way; with a short head, each coefficient `ν head + ν tail` is rounded afresh.
 */
export const twoOverW = { head: new MutableComplex(), tail: new MutableComplex() };
const above = new MutableComplex(),
  inverse = new MutableComplex(),
  factor = new MutableComplex(),
  lag = new DoubleDouble();

/** For `|w| > 1e-30`. */
export function splitTwoOverW(pair: Pair): void {
  const { head, tail } = twoOverW, { re, im } = pair.w;
  inverse.copy(pair.w).invert();
  if (pair.size > 1e30) {
    head.copy(inverse).scale(2);
    tail.set(0, 0);
    return;
  }
  head.set(Math.fround(2 * inverse.re), Math.fround(2 * inverse.im));
  // The residual 2 - w head. Products of two 24-bit numbers are exact.
  const shortRe = Math.fround(re), shortIm = Math.fround(im);
  const byRe = shortRe * head.re, byIm = -shortIm * head.im;
  tail.re = 2 - Math.max(byRe, byIm) - Math.min(byRe, byIm);
  tail.im = -(shortRe * head.im + shortIm * head.re);
  factor.set(re - shortRe + pair.preciseW.re.lo, im - shortIm + pair.preciseW.im.lo);
  tail.subtract(factor.multiply(head)).multiply(inverse);
}

export function recurrence(pair: Pair): void {
  const { order, regular, singular } = pair, steps = Math.round(order) | 0;
  const mu = lowOrders.mu = order - steps;
  chebyshevExpansion(pair);
  splitTwoOverW(pair);
  const { re: headRe, im: headIm } = twoOverW.head, { re: tailRe, im: tailIm } = twoOverW.tail;
  let { re: lowRe, im: lowIm } = lowOrders.first, { re: highRe, im: highIm } = lowOrders.second;
  let sumRe = 0, sumIm = 0, unit = 1, sign = 1;
  for (let k = 0;; k++) {
    if (k === steps) {
      singular.value.set(lowRe, lowIm);
      above.set(highRe, highIm);
      if (!regular.needed) break;
      unit = 1 / (highRe * highRe + highIm * highIm);
    }
    if (k >= steps) {
      const productRe = (lowRe * highRe - lowIm * highIm) * unit;
      const productIm = (lowRe * highIm + lowIm * highRe) * unit;
      const norm = productRe * productRe + productIm * productIm, weight = sign / norm;
      sumRe += productRe * weight;
      sumIm -= productIm * weight;
      sign = -sign;
      if (!(norm * NEGLIGIBLE * NEGLIGIBLE < 1)) break;
    }
    const nu = mu + (k + 1), stepRe = nu * headRe + nu * tailRe, stepIm = nu * headIm + nu * tailIm;
    const nextRe = stepRe * highRe - stepIm * highIm + lowRe;
    const nextIm = stepRe * highIm + stepIm * highRe + lowIm;
    lowRe = highRe, lowIm = highIm;
    highRe = nextRe, highIm = nextIm;
  }
  // The values so far lack √(π / 2w), and in I that factor's square cancels the sum's 1 / w.
  factor.copy(pair.w).inverseSqrt();
  regular.value.set(sumRe, sumIm).multiply(singular.value).multiply(factor);
  regular.value.scale(unit / SQRT_HALF_PI);
  singular.value.multiply(factor).scale(SQRT_HALF_PI);
  pair.multipleOfW = 1;
  if (!pair.derivative) return;
  // w K′_ν = ν K_ν - w K_{ν+1}, and w (K I′ - K′ I) = 1.
  above.multiply(factor).scale(-SQRT_HALF_PI).multiply(pair.w);
  above.add(factor.copy(singular.value).scale(order));
  regular.value.multiply(above).re += 1;
  regular.value.divide(singular.value);
  singular.value.copy(above);
}

/** Leaves J in the real parts of the low orders, and Y or the scaled K in the imaginary ones. */
function findRealLowOrders(pair: Pair): void {
  const { mu, first, second } = lowOrders;
  if (pair.squareSign > 0) {
    realChebyshevExpansion(pair);
    const amplitude = SQRT_HALF_PI / Math.sqrt(pair.size);
    first.im = amplitude * first.re;
    second.im = amplitude * second.re;
  } else {
    // K(ix) holds both J and Y, as the parts of a Hankel function.
    chebyshevExpansion(pair);
    lag.hi = mu;
    setHankelPhase(pair, lag);
    expansion.radius.re = pair.size;
    first.conjugate().multiply(storeWave(factor));
    second.conjugate().multiply(factor).turn(-1);
  }
}

/** Takes the run of J, Y or K from the lowest orders up to the pair's. */
function recurToOrder(kind: Kind, pair: Pair): void {
  const { mu, first, second } = lowOrders;
  const { order, size: x, squareSign } = pair;
  realRun.x = x;
  // A whole order starts so cheaply that it can afford the more exact recurrence.
  if (mu === 0) return recurToWholeOrder(kind, order | 0, true);
  let low = kind === J ? first.re : first.im, high = kind === J ? second.re : second.im;
  for (let nu = mu + 1; nu < order + 0.5; nu++) {
    const next = 2 * nu / x * high + squareSign * low;
    low = high;
    high = next;
  }
  realRun.value = low;
  realRun.next = high;
}

/** The run's value, or `x C′_ν = ν C_ν - x C_{ν+1}`. */
function storeRun(pair: Pair, { value: out }: PairTerm): void {
  out.re = pair.derivative ? pair.order * realRun.value - pair.size * realRun.next : realRun.value;
  out.im = 0;
}

/** Sets the regular value from the singular one and its run. */
function sumWronskians(pair: Pair): void {
  const { size: x, squareSign } = pair, { value } = realRun;
  let low = value, high = realRun.next, term = 1 / (low * high), sum = term, sign = 1;
  for (let nu = pair.order + 1; Math.abs(term) > NEGLIGIBLE * sum; nu++) {
    const next = 2 * nu / x * high + squareSign * low;
    low = high;
    high = next;
    sign *= -squareSign;
    sum += term = sign / (low * high);
  }
  const product = pair.derivative ? 1 / value + pair.singular.value.re * sum / x : value * sum / x;
  pair.regular.value.set(squareSign > 0 ? product : product * (-2 / Math.PI), 0);
}

export function realRecurrence(pair: Pair): void {
  const { order, size: x, regular, singular } = pair, modified = pair.squareSign > 0;
  lowOrders.mu = order - Math.round(order);
  if (lowOrders.mu !== 0) findRealLowOrders(pair);
  if (modified) pair.multipleOfW = 1;
  // While J oscillates, it too may recur upward.
  const regularRecurs = !modified && order <= x;
  if (regular.needed && regularRecurs) {
    recurToOrder(J, pair);
    storeRun(pair, regular);
  }
  if (regularRecurs && !singular.needed) return;
  recurToOrder(modified ? K : Y, pair);
  storeRun(pair, singular);
  if (regular.needed && !regularRecurs) sumWronskians(pair);
}
