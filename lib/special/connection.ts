/**
 * Writes any of the six functions, at any real order and anywhere in the plane, as a weighted sum of
 * a pair of solutions at the order `|ν|` in the first quadrant (DLMF 10.4, 10.11, 10.27, 10.34).
 * Every weight is a product of sines and cosines of `πν`, so those that should vanish do, exactly.
 */
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { isBelow } from "./options.ts";
import { Pair } from "./pair.ts";

/** One of the six functions, as it is at a positive order in the upper half-plane. */
export interface Kind {
  /** Whether it is made of I and K, rather than of J and H1. */
  readonly modified: boolean;
  /** Its weights on those two. */
  readonly regular: MutableComplex;
  readonly singular: MutableComplex;
  /** Its scale factor is `exp(scale * z)`, or where that is 0, `exp(-Re w)`. */
  readonly scale: MutableComplex;
}

type Parts = [re: number, im: number];

function kind(modified: boolean, ...numbers: [Parts, Parts, Parts]): Kind {
  const [regular, singular, scale] = numbers.map(([re, im]) => new MutableComplex(re, im));
  return { modified, regular, singular, scale };
}

export const J = kind(false, [1, 0], [0, 0], [0, 0]);
export const Y = kind(false, [0, 1], [0, -1], [0, 0]);
export const H1 = kind(false, [0, 0], [1, 0], [0, -1]);
export const H2 = kind(false, [2, 0], [-1, 0], [0, 1]);
export const I = kind(true, [1, 0], [0, 0], [0, 0]);
export const K = kind(true, [0, 0], [1, 0], [1, 0]);

export function isHankel(kind: Kind): boolean {
  return kind.scale.im !== 0;
}

/** The function whose value at `conj z` is the conjugate of this one's at `z`. */
function mirrorImage(kind: Kind): Kind {
  return kind === H1 ? H2 : kind === H2 ? H1 : kind;
}

/** What is asked for: the function at the order `nu + shift`. */
class BesselRequest {
  kind: Kind = J;
  nu = NaN;
  /** A whole number, kept apart so that the sum is not rounded. */
  shift = 0;
  readonly z: MutableComplex = new MutableComplex();
  scaled = false;
  derivative = false;
}

export const request = new BesselRequest();
export const pair = new Pair();

const HALF_PI = Math.PI / 2, TWO_OVER_PI = 2 / Math.PI;
const phase = new MutableComplex(), product = new MutableComplex();

/** Sets `phase` to `exp(iπ |order| / 2)` (`quarters` 1) or `exp(iπ |order|)` (`quarters` 2). */
function findPhase(quarters: number): MutableComplex {
  const { nu, shift } = request;
  phase.re = nu * quarters / 2;
  phase.halfTurns().turn(quarters * shift).im *= nu + shift < 0 ? -1 : 1;
  return phase;
}

/** Moves from a negative order to its size. */
function reflectOrder(modified: boolean): void {
  const a = pair.regular.weight, b = pair.singular.weight;
  if (modified) {
    b.re += TWO_OVER_PI * phase.im * a.re;
  } else {
    b.multiply(phase).add(product.copy(a).turn(1).scale(phase.im));
    a.multiply(product.copy(phase).conjugate());
  }
}

/** Moves from `z` in the second quadrant to `-conj z`. */
function reflectInImaginaryAxis(modified: boolean): void {
  const a = pair.regular.weight, b = pair.singular.weight;
  a.multiply(phase).im -= (modified ? 1 : 0) * Math.PI * b.re;
  b.multiply(phase.conjugate()).turn(modified ? 0 : 2);
  pair.conjugated = true;
}

/** Trades J and H1 for I and K, or the reverse, by swapping the parts of the argument. */
function reflectInDiagonal(modified: boolean): void {
  const half = findPhase(1), { conjugated } = pair;
  pair.regular.weight.multiply(conjugated ? half.conjugate() : half);
  half.conjugate().turn(conjugated ? 1 : -1).scale(modified ? HALF_PI : TWO_OVER_PI);
  pair.singular.weight.multiply(half);
  pair.conjugated = !conjugated;
}

/** `z` is `side Re w + i Im w` for I and K, and `side Im w + i Re w` for the others. */
function setScale({ scale }: Kind, side: number): void {
  pair.scaleRe = scale.re * side - scale.im - (scale.isZero() ? 1 : 0);
  pair.scaleIm = (scale.re + scale.im * side) * (pair.conjugated ? -1 : 1);
}

/** Gives the pair the size of the request's order, and the image of its argument. */
export function locateRequest(): void {
  const { z, kind: { modified } } = request, x = Math.abs(z.re), y = Math.abs(z.im);
  pair.order = Math.abs(request.nu + request.shift);
  pair.derivative = request.derivative;
  pair.w.re = modified ? x : y;
  pair.w.im = modified ? y : x;
  pair.locate();
}

/** Weighs the located pair. Below the real axis, their sum must then be conjugated. */
export function connect(): void {
  const { z, kind: asked } = request, { modified } = asked, order = request.nu + request.shift;
  const kind = isBelow(z.im) ? mirrorImage(asked) : asked, left = z.re < 0;
  pair.conjugated = false;
  pair.regular.weight.copy(kind.regular);
  pair.singular.weight.copy(kind.singular);
  if (order < 0 || left) findPhase(2);
  if (order < 0) reflectOrder(modified);
  if (left) reflectInImaginaryAxis(modified);
  // At z = 0 each function keeps its own family.
  const oscillating = pair.w.re === 0 && (z.im !== 0 || !modified);
  if (modified === oscillating) reflectInDiagonal(modified);
  if (oscillating) {
    // H1 = J + iY
    pair.regular.weight.add(pair.singular.weight);
    pair.singular.weight.turn(pair.conjugated ? -1 : 1);
  }
  pair.needWeightedTerms();
  if (request.scaled) setScale(kind, left ? -1 : 1);
  else pair.scaleRe = pair.scaleIm = 0;
}

/** {@linkcode connect} for J, Y, I or K of `|Re z|`, with real weights. */
export function connectReal(): void {
  const { kind, nu } = request, { regular, singular } = pair, { modified } = kind;
  locateRequest();
  // Y = i (J - H1)
  const a = kind.regular.re, b = kind.singular.re - kind.singular.im;
  regular.weight.re = a;
  singular.weight.re = b;
  regular.weight.im = singular.weight.im = 0;
  if (nu < 0) {
    const { re: cos, im: sin } = findPhase(2);
    if (modified) reflectOrder(true);
    else regular.weight.re = a * cos + b * sin, singular.weight.re = b * cos - a * sin;
  }
  regular.needed = regular.weight.re !== 0;
  singular.needed = singular.weight.re !== 0;
  if (request.scaled) setScale(kind, 1);
  else pair.scaleRe = 0;
}
