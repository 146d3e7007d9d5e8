/** The spherical Bessel functions: `√(π / 2z)` times J and Y of order `n + 1/2` (DLMF 10.47). */
import { checkInteger } from "../numeric/arguments.ts";
import type { Complex } from "../numeric/complex.ts";
import { ask } from "./bessel.ts";
import { J, type Kind, request, Y } from "./connection.ts";
import { evaluate, evaluateOverRoot, isOrdinary } from "./evaluate.ts";
import { SQRT_HALF_PI } from "./hankel_expansion.ts";
import { isBelow, type OptionsOrIndex, refuseOptions } from "./options.ts";
import { isSmallWholeOrder, realRun, recurUpward } from "./whole_orders.ts";

/** Beyond this, `n + 1/2` would soon be rounded. */
const LARGEST_ORDER = 1e15;

/** Recurs from the elementary functions of orders -1 and 0, if that is stable and quick. */
function findElementary(kind: Kind, n: number, x: number): boolean {
  if (!isSmallWholeOrder(n + 1, x) || (kind === J && x < n)) return false;
  if (n === 0) {
    realRun.next = (kind === J ? Math.sin(x) : -Math.cos(x)) / x;
    return true;
  }
  const sine = Math.sin(x) / x, cosine = Math.cos(x) / x;
  realRun.x = x;
  realRun.order = -0.5;
  realRun.value = kind === J ? cosine : sine;
  realRun.next = kind === J ? sine : -cosine;
  recurUpward(n, -1);
  return true;
}

/** The value at a request in the first quadrant. */
function inFirstQuadrant(kind: Kind, n: number): Complex {
  const { z } = request;
  if (z.isZero()) return { re: kind === Y ? -Infinity : n === 0 ? 1 : 0, im: 0 };
  if (z.im === 0 && findElementary(kind, n, z.re)) return { re: realRun.next, im: 0 };
  const value = isOrdinary() ? evaluateOverRoot().scale(SQRT_HALF_PI) : limit(n);
  if (z.re !== 0 || Number.isNaN(z.im)) return { re: value.re, im: value.im };
  // On the imaginary axis an even function is real, and an odd one imaginary.
  return isEven(kind, n) ? { re: value.re, im: 0 } : { re: 0, im: value.im };
}

/** Towards `i∞`, dividing by `√z` turns a value as lowering its order by 1/2 does. */
function limit(n: number): Complex {
  request.nu = n % 4;
  return evaluate();
}

function isEven(kind: Kind, n: number): boolean {
  return n % 2 === (kind === J ? 0 : 1);
}

function spherical(kind: Kind, n: number, z: number | Complex): number | Complex {
  ask(kind, checkInteger("n", n, 0, LARGEST_ORDER) + 0.5, z, false);
  // The functions have no cut, so their symmetries hold exactly.
  const { re: x, im: y } = request.z, left = x < 0;
  request.z.set(Math.abs(x), Math.abs(y));
  const value = inFirstQuadrant(kind, n), sign = left && !isEven(kind, n) ? -1 : 1;
  if (typeof z === "number") return sign * value.re;
  // Adding 0 leaves a zero with the sign of Im z.
  const im = (left ? -sign : sign) * value.im + 0;
  return { re: sign * value.re, im: isBelow(y) ? -im : im };
}

/**
 * The spherical Bessel function of the first kind, `j_n(x)`, for `x` of either sign. It throws a
 * RangeError unless `n` is a whole number from 0 to 1e15.
 *
 * @example
 * ```ts
 * import { sphericalJ } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(sphericalJ(1, 2), Math.sin(2) / 4 - Math.cos(2) / 2, 1e-15);
 * ```
 */
export function sphericalJ(n: number, z: number): number;
/** `j_n(z)` of a complex `z`. It has no cut. */
export function sphericalJ(n: number, z: Complex): Complex;
/** `j_n(z)`, real or complex as `z` is. */
export function sphericalJ(n: number, z: number | Complex): number | Complex;
export function sphericalJ(
  n: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  refuseOptions(options, array);
  return spherical(J, n, z);
}

/**
 * The spherical Bessel function of the second kind, `y_n(x)`, for `x` of either sign. It throws a
 * RangeError unless `n` is a whole number from 0 to 1e15.
 *
 * @example
 * ```ts
 * import { sphericalY } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(sphericalY(0, -2), Math.cos(2) / 2, 1e-15);
 * ```
 */
export function sphericalY(n: number, z: number): number;
/** `y_n(z)` of a complex `z`. It has no cut. */
export function sphericalY(n: number, z: Complex): Complex;
/** `y_n(z)`, real or complex as `z` is. */
export function sphericalY(n: number, z: number | Complex): number | Complex;
export function sphericalY(
  n: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  refuseOptions(options, array);
  return spherical(Y, n, z);
}
