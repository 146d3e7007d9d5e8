/**
 * K of small order away from 0, by a Chebyshev series whose coefficients are found for each call.
 *
 * Write `K_μ(w/t) = √(πt / 2w) exp(-w/t) f(t)`. Then `(t² f′)′ + 2w f′ + λf = 0` with `λ = 1/4 - μ²`,
 * and `f(0) = 1`. With `d[k] = k(k-1) + λ`, the Chebyshev coefficients of `f` on `0 ≤ t ≤ 1` obey
 *
 *     d[k] c[k-1] = d[k+1] c[k+1] - 4k ((k + 2w) c[k] + Σ_{j>k} 2j c[j])
 *
 * and are the minimal solution, which a backward run finds. They fall like `exp(-3 ∛(2wk²))`,
 * which for small `w` is much faster than the usual continued fraction converges.
 */
import { MutableComplex } from "../numeric/mutable_complex.ts";
import type { Pair } from "./pair.ts";

/** `√(2w / π) exp(w) K(w)` at the orders `mu` and `mu + 1`. The caller sets `mu`, within 1/2 of 0. */
export const lowOrders = { mu: NaN, first: new MutableComplex(), second: new MutableComplex() };

/** Enough for 3e-17. The decay is slower by `cos(arg w / 3)` off the real axis. */
function termCount(pair: Pair): number {
  return (4 + 29 / Math.sqrt(0.68 * pair.size + 0.32 * pair.w.re)) | 0;
}

const normalizer = new MutableComplex();

export function chebyshevExpansion(pair: Pair): void {
  const { mu, first, second } = lowOrders, lambda = (0.5 - mu) * (0.5 + mu);
  const twoX = 2 * pair.w.re, twoY = 2 * pair.w.im;
  let cRe = 1, cIm = 0, aboveRe = 0, aboveIm = 0, tailRe = 0, tailIm = 0;
  // The sums of the c whose index has the parity of k, and of the others; f′(1) = Σ 2k² c[k].
  let sameRe = 0, sameIm = 0, otherRe = 0, otherIm = 0, slopeRe = 0, slopeIm = 0;
  for (let k = termCount(pair); k > 0; k--) {
    const sumRe = otherRe + cRe, sumIm = otherIm + cIm;
    otherRe = sameRe, otherIm = sameIm;
    sameRe = sumRe, sameIm = sumIm;
    // The last divisor, λ, may be 0. It multiplies everything else instead.
    const inverse = k === 1 ? 1 : 1 / (k * (k - 1) + lambda);
    const byAbove = (k * (k + 1) + lambda) * inverse, byTail = 4 * k * inverse;
    const byRe = byTail * (k + twoX), byIm = byTail * twoY;
    const belowRe = byAbove * aboveRe - byTail * tailRe + byIm * cIm - byRe * cRe;
    const belowIm = byAbove * aboveIm - byTail * tailIm - byIm * cRe - byRe * cIm;
    tailRe += 2 * k * cRe, tailIm += 2 * k * cIm;
    slopeRe += tailRe, slopeIm += tailIm;
    aboveRe = cRe, aboveIm = cIm;
    cRe = belowRe, cIm = belowIm;
  }
  normalizer.set(cRe / 2 + lambda * (otherRe - sameRe), cIm / 2 + lambda * (otherIm - sameIm));
  normalizer.invert().scale(lambda);
  first.set(2 * sameRe, 2 * sameIm).multiply(normalizer).re += 1;
  // K_{μ+1} = μK/w - K′
  second.set(slopeRe, slopeIm).multiply(normalizer);
  second.add(normalizer.copy(first).scale(mu + 0.5)).divide(pair.w).add(first);
}

export function realChebyshevExpansion(pair: Pair): void {
  const mu = lowOrders.mu, lambda = (0.5 - mu) * (0.5 + mu), x = pair.size;
  let c = 1, above = 0, tail = 0, same = 0, other = 0, slope = 0;
  for (let k = termCount(pair); k > 0; k--) {
    const sum = other + c;
    other = same;
    same = sum;
    const inverse = k === 1 ? 1 : 1 / (k * (k - 1) + lambda), byTail = 4 * k * inverse;
    const below = (k * (k + 1) + lambda) * inverse * above - byTail * tail -
      byTail * (k + 2 * x) * c;
    tail += 2 * k * c;
    slope += tail;
    above = c;
    c = below;
  }
  const factor = lambda / (c / 2 + lambda * (other - same));
  const f = lowOrders.first.re = 1 + 2 * same * factor;
  lowOrders.second.re = f + ((mu + 0.5) * f + slope * factor) / x;
}
