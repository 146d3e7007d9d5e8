/**
 * Writes any of the six functions, at any real order and anywhere in the plane, as a weighted sum of
 * a pair of solutions at the order `|ν|` in the first quadrant (DLMF 10.4, 10.11, 10.27, 10.34).
 * Every weight is a product of sines and cosines of `πν`, so those that should vanish do, exactly.
 */
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { isBelow } from "./options.ts";
import { Pair } from "./pair.ts";

export type Kind = "J" | "Y" | "I" | "K" | "H1" | "H2";

/** What is asked for: the function at the order `nu + shift`. */
export class Request {
  kind: Kind = "J";
  nu = NaN;
  /** A whole number, kept apart so that the sum is not rounded. */
  shift = 0;
  readonly z: MutableComplex = new MutableComplex();
  scaled = false;
}

export const request = new Request();
export const pair = new Pair();

const phase = new MutableComplex(), product = new MutableComplex();

/** Sets `phase` to `exp(iπ |order| / 2)` (`quarters` 1) or `exp(iπ |order|)` (`quarters` 2). */
function findPhase(quarters: number): MutableComplex {
  const { nu, shift } = request;
  phase.set(nu * (quarters / 2), 0).halfTurns();
  if (shift !== 0) phase.turn(quarters * shift);
  return nu + shift < 0 ? phase.conjugate() : phase;
}

/** The weights of J and H1, or of I and K, in the upper half-plane. */
function setBasicWeights(kind: Kind, negative: boolean): void {
  const a = pair.regular.weight, b = pair.singular.weight;
  const cos = negative ? phase.re : 1, sin = negative ? phase.im : 0;
  switch (kind) {
    case "J":
      a.set(cos, -sin), b.set(0, sin);
      break;
    case "Y":
      a.set(sin, cos), b.set(0, -cos);
      break;
    case "H1":
      a.set(0, 0), b.set(cos, sin);
      break;
    case "H2":
      a.set(2 * cos, -2 * sin), b.set(-cos, sin);
      break;
    case "I":
      a.set(1, 0), b.set(2 / Math.PI * sin, 0);
      break;
    case "K":
      a.set(0, 0), b.set(1, 0);
  }
}

/** Moves from `z` in the second quadrant to `-conj z`. */
function reflectInImaginaryAxis(modified: boolean): void {
  const a = pair.regular.weight.multiply(phase), b = pair.singular.weight;
  if (modified) a.add(product.copy(b).turn(-1).scale(Math.PI));
  else b.scale(-1);
  b.multiply(phase.conjugate());
  pair.conjugated = true;
}

/** Trades J and H1 for I and K, or the reverse, by swapping the parts of the argument. */
function reflectInDiagonal(modified: boolean): void {
  const half = findPhase(1), { conjugated } = pair;
  pair.regular.weight.multiply(conjugated ? half.conjugate() : half);
  pair.singular.weight.multiply(half.conjugate()).turn(conjugated ? 1 : -1)
    .scale(modified ? Math.PI / 2 : 2 / Math.PI);
  pair.conjugated = !conjugated;
}

function setScale(kind: Kind, left: boolean): void {
  const side = left ? -1 : 1, direction = kind === "H1" ? 1 : kind === "H2" ? -1 : 0;
  const turning = kind === "K" ? 1 : 0 - direction * side;
  pair.scaleRe = kind === "K" ? side : direction || -1;
  pair.scaleIm = pair.conjugated ? 0 - turning : turning;
}

/** Prepares the pair for the request. Below the real axis, the result must then be conjugated. */
export function connect(): void {
  const { z } = request, order = request.nu + request.shift;
  const x = Math.abs(z.re), y = Math.abs(z.im), left = z.re < 0;
  let { kind } = request;
  if ((kind === "H1" || kind === "H2") && isBelow(z.im)) kind = kind === "H1" ? "H2" : "H1";
  const modified = kind === "I" || kind === "K";
  pair.order = Math.abs(order);
  if (modified) pair.w.set(x, y);
  else pair.w.set(y, x);
  pair.locate();
  pair.conjugated = false;
  if (order < 0 || left) findPhase(2);
  setBasicWeights(kind, order < 0);
  if (left) reflectInImaginaryAxis(modified);
  const oscillating = y === 0 ? !modified : modified && x === 0;
  if (modified === oscillating) reflectInDiagonal(modified);
  if (oscillating) {
    // H1 = J + iY
    pair.regular.weight.add(pair.singular.weight);
    pair.singular.weight.turn(pair.conjugated ? -1 : 1);
  }
  pair.needWeightedTerms();
  if (request.scaled) setScale(kind, left);
  else pair.scaleRe = pair.scaleIm = 0;
}

/** {@linkcode connect} for J, Y, I or K of `|Re z|`, with real weights. */
export function connectReal(): void {
  const { kind, nu } = request, x = Math.abs(request.z.re), modified = kind === "I" || kind === "K";
  pair.order = Math.abs(nu);
  pair.w.re = modified ? x : 0;
  pair.w.im = modified ? 0 : x;
  pair.locate();
  let cos = 1, sin = 0;
  if (nu < 0 && kind !== "K") cos = findPhase(2).re, sin = phase.im;
  const a = pair.regular.weight.re = kind === "J" ? cos : kind === "Y" ? sin : kind === "I" ? 1 : 0;
  const b = pair.singular.weight.re = kind === "J" ? -sin : kind === "I" ? 2 / Math.PI * sin : cos;
  pair.regular.needed = a !== 0;
  pair.singular.needed = b !== 0;
  pair.scaleRe = !request.scaled || !modified ? 0 : kind === "K" ? 1 : -1;
}
