/**
 * Hankel's expansion for large argument (DLMF 10.40.2, 10.17.5). Debye's expansion has the same
 * form with `√(ν² + w²)` for `w`, so it shares the steps from the sums to the solutions.
 */
import { add, DoubleDouble, multiply, PI } from "../numeric/double_double.ts";
import { MutableComplex, reduceAngle } from "../numeric/mutable_complex.ts";
import { NEGLIGIBLE, type Pair } from "./pair.ts";

/** Beyond this real part of the exponent, the recessive solution is lost in the dominant one. */
export const RECESSIVE_EXPONENT = 20;

/** The least term is about `exp(-2|w|)`, and the first terms fall only if `ν² ≤ 2|w|`. */
export function isLargeArgument(pair: Pair): boolean {
  const { order, size } = pair;
  return Math.min(size, Number.MAX_VALUE) >= Math.max(20, order / 2 * order);
}

/** An expansion in powers of `1 / radius`: K has the sum `even + odd`, and I `even - odd`. */
export const expansion = {
  radius: new MutableComplex(),
  even: new MutableComplex(),
  odd: new MutableComplex(),
  /** On the imaginary axis, `J + iY` has `exp(i phase) (even + i odd)`. */
  phase: new DoubleDouble(),
};

// Written by tools/special_tables.py.
export const SQRT_HALF_PI = 1.2533141373155003;
export const INVERSE_SQRT_TWO_PI = 0.3989422804014327;

const factor = new MutableComplex(), lag = new DoubleDouble();
const MINUS_QUARTER_PI = new DoubleDouble().copy(PI).scale(-0.25);

/** `w d/dw` of the exponent is the radius. The sums hold the rest of the derivative. */
function differentiateExponentials({ regular, singular }: Pair, radius: MutableComplex): void {
  regular.value.multiply(radius);
  singular.value.multiply(radius).scale(-1);
}

export function solutionsFromExpansion(pair: Pair): void {
  const { radius, even, odd } = expansion, { regular, singular } = pair;
  factor.copy(radius).inverseSqrt();
  const { re, im } = factor, sumRe = even.re + odd.re, sumIm = even.im + odd.im;
  const differenceRe = even.re - odd.re, differenceIm = even.im - odd.im;
  regular.value.re = (differenceRe * re - differenceIm * im) * INVERSE_SQRT_TWO_PI;
  regular.value.im = (differenceRe * im + differenceIm * re) * INVERSE_SQRT_TWO_PI;
  singular.value.re = (sumRe * re - sumIm * im) * SQRT_HALF_PI;
  singular.value.im = (sumRe * im + sumIm * re) * SQRT_HALF_PI;
  if (pair.derivative) differentiateExponentials(pair, radius);
}

/** I and K, or below the turning point J and Y. */
export function monotonicFromExpansion(pair: Pair): void {
  const root = Math.sqrt(expansion.radius.re), even = expansion.even.re, odd = expansion.odd.re;
  const singularFactor = pair.squareSign > 0 ? SQRT_HALF_PI : -2 * INVERSE_SQRT_TWO_PI;
  pair.regular.value.set((even - odd) * INVERSE_SQRT_TWO_PI / root, 0);
  pair.singular.value.set((even + odd) * singularFactor / root, 0);
  if (pair.derivative) differentiateExponentials(pair, factor.set(expansion.radius.re, 0));
}

/** Sets the expansion's phase to `Im w - π (order / 2 + 1 / 4)`. It overwrites `order`. */
export function setHankelPhase(pair: Pair, order: DoubleDouble): void {
  order.hi = 2 * Math.trunc(order.hi / 4) - order.hi / 2;
  order.lo = 0;
  const phase = add(reduceAngle(pair.preciseW.im), MINUS_QUARTER_PI, expansion.phase);
  if (order.hi !== 0) add(phase, multiply(order, PI, order), phase);
}

/** Stores `√(2 / (π radius)) exp(i phase)` in `out`. */
export function storeWave(out: MutableComplex): MutableComplex {
  out.setAngle(expansion.phase);
  return out.scale(2 * INVERSE_SQRT_TWO_PI / Math.sqrt(expansion.radius.re));
}

export function oscillatingFromExpansion(pair: Pair): void {
  storeWave(factor);
  if (pair.derivative) factor.turn(1).scale(expansion.radius.re);
  const { re: cos, im: sin } = factor, even = expansion.even.re, odd = expansion.odd.re;
  pair.regular.value.set(even * cos - odd * sin, 0);
  pair.singular.value.set(even * sin + odd * cos, 0);
}

/** A derivative's coefficients are `a[k] + (k - 1/2) a[k - 1]` (DLMF 10.17.8). */
export function hankelExpansion(pair: Pair): void {
  const nu = pair.order, { re: inverseRe, im: inverseIm } = factor.copy(pair.w).invert();
  let termRe = 1, termIm = 0, evenRe = 0, evenIm = 0, oddRe = 0, oddIm = 0;
  for (let k = 1; Math.abs(termRe) + Math.abs(termIm) > NEGLIGIBLE; k++) {
    const ratio = (nu - (k - 0.5)) / (2 * k) * (nu + (k - 0.5));
    const ratioRe = ratio * inverseRe, ratioIm = ratio * inverseIm;
    const nextRe = termRe * ratioRe - termIm * ratioIm,
      nextIm = termRe * ratioIm + termIm * ratioRe;
    let addedRe = nextRe, addedIm = nextIm;
    if (pair.derivative) {
      addedRe += (k - 0.5) * (termRe * inverseRe - termIm * inverseIm);
      addedIm += (k - 0.5) * (termRe * inverseIm + termIm * inverseRe);
    }
    termRe = nextRe, termIm = nextIm;
    if (k & 1) oddRe += addedRe, oddIm += addedIm;
    else evenRe += addedRe, evenIm += addedIm;
  }
  expansion.radius.copy(pair.w);
  expansion.even.set(1 + evenRe, evenIm);
  expansion.odd.set(oddRe, oddIm);
  solutionsFromExpansion(pair);
  pair.multipleOfW = 1;
  pair.pastStokesLine = pair.preciseW.re.hi < RECESSIVE_EXPONENT;
}

export function realHankelExpansion(pair: Pair): void {
  const { order: nu, size: x, squareSign, derivative } = pair, inverse = 0.5 / x;
  let term = 1, even = 0, odd = 0;
  for (let k = 1; Math.abs(term) > NEGLIGIBLE; k += 2) {
    if (derivative) odd += (2 * k - 1) * inverse * term;
    term *= (nu - (k - 0.5)) * inverse * (nu + (k - 0.5)) / k;
    odd += term;
    if (derivative) even += squareSign * (2 * k + 1) * inverse * term;
    term *= squareSign * (nu - (k + 0.5)) * inverse * (nu + (k + 0.5)) / (k + 1);
    even += term;
  }
  expansion.radius.re = x;
  expansion.even.re = 1 + even;
  expansion.odd.re = odd;
  if (squareSign > 0) {
    monotonicFromExpansion(pair);
    pair.multipleOfW = 1;
  } else {
    lag.hi = nu;
    setHankelPhase(pair, lag);
    oscillatingFromExpansion(pair);
  }
}
