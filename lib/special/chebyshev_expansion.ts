/**
 * K of small order away from 0, by a Chebyshev series whose coefficients are found for each call.
 *
 * Write `K_μ(w/t) = √(πt / 2w) exp(-w/t) f(t)`. Then `(t² f′)′ + 2w f′ + λf = 0` with `λ = 1/4 - μ²`,
 * and `f(0) = 1`. On `0 ≤ t ≤ 1` the Chebyshev coefficients `c` of `f` and `g` of `t f′` obey
 *
 *     (k(k-1) + λ) c[k-1] = λ c[k+1] - k (3 g[k] + g[k+1] + (k + 8w) c[k])
 *     g[k-1] = g[k] + (k-1) c[k-1] + k c[k]
 *
 * and are the minimal solution, which a backward run finds. They fall like `exp(-3 ∛(2wk²))`, so
 * a quarter as many steps are needed as in the usual continued fraction.
 */
import { MutableComplex } from "../numeric/mutable_complex.ts";
import type { Pair } from "./pair.ts";

/** `√(2w / π) exp(w) K(w)` at the orders `mu` and `mu + 1`. The caller sets `mu`, within 1/2 of 0. */
export const lowOrders = { mu: NaN, first: new MutableComplex(), second: new MutableComplex() };

/** Enough for 2e-17; the decay is slower by `cos(arg w / 3)` off the real axis. */
function termCount(pair: Pair): number {
  return (5.5 + 30 / Math.sqrt(0.65 * pair.size + 0.35 * pair.w.re)) | 0;
}

const atZero = new MutableComplex();

export function chebyshevExpansion(pair: Pair): void {
  const { mu, first, second } = lowOrders, lambda = (0.5 - mu) * (0.5 + mu);
  const x8 = 8 * pair.w.re, y8 = 8 * pair.w.im, count = termCount(pair);
  let cRe = 1,
    cIm = 0,
    cAboveRe = 0,
    cAboveIm = 0,
    gRe = count,
    gIm = 0,
    gAboveRe = 0,
    gAboveIm = 0;
  // The sums of every other c, of the parity of k and of the other parity, and the sum of g.
  let sameRe = 1, sameIm = 0, otherRe = 0, otherIm = 0, gSumRe = count, gSumIm = 0;
  let belowRe = 0, belowIm = 0;
  for (let k = count;; k--) {
    belowRe = lambda * cAboveRe - k * (3 * gRe + gAboveRe + ((k + x8) * cRe - y8 * cIm));
    belowIm = lambda * cAboveIm - k * (3 * gIm + gAboveIm + ((k + x8) * cIm + y8 * cRe));
    // The last divisor, λ, may be 0. It multiplies everything else instead.
    if (k === 1) break;
    const inverse = 1 / (k * (k - 1) + lambda);
    cAboveRe = cRe, cAboveIm = cIm, gAboveRe = gRe, gAboveIm = gIm;
    cRe = belowRe * inverse, cIm = belowIm * inverse;
    gRe = gRe + k * cAboveRe + (k - 1) * cRe;
    gIm = gIm + k * cAboveIm + (k - 1) * cIm;
    gSumRe += gRe, gSumIm += gIm;
    const sumRe = otherRe + cRe, sumIm = otherIm + cIm;
    otherRe = sameRe, otherIm = sameIm;
    sameRe = sumRe, sameIm = sumIm;
  }
  atZero.set(belowRe / 2 + lambda * (otherRe - sameRe), belowIm / 2 + lambda * (otherIm - sameIm));
  atZero.invert().scale(lambda);
  first.set(2 * sameRe, 2 * sameIm).multiply(atZero).re += 1;
  // K_{μ+1} = μK/w - K′
  second.set(gSumRe + (gRe + cRe) / 2, gSumIm + (gIm + cIm) / 2).multiply(atZero);
  second.add(atZero.copy(first).scale(mu + 0.5)).divide(pair.w).add(first);
}

export function realChebyshevExpansion(pair: Pair): void {
  const mu = lowOrders.mu, lambda = (0.5 - mu) * (0.5 + mu), x = pair.size, count = termCount(pair);
  let c = 1, cAbove = 0, g = count, gAbove = 0, same = 1, other = 0, gSum = count, below = 0;
  for (let k = count;; k--) {
    below = lambda * cAbove - k * (gAbove + (k + 8 * x) * c + 3 * g);
    if (k === 1) break;
    cAbove = c, gAbove = g;
    c = below * (1 / (k * (k - 1) + lambda));
    g = g + k * cAbove + (k - 1) * c;
    gSum += g;
    const sum = other + c;
    other = same;
    same = sum;
  }
  const normalizer = lambda / (below / 2 + lambda * (other - same));
  const f = lowOrders.first.re = 1 + 2 * same * normalizer;
  lowOrders.second.re = f + ((mu + 0.5) * f + (gSum + (g + c) / 2) * normalizer) / x;
}
