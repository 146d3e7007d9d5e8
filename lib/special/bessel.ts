/** The Bessel and Hankel functions of any real order. */
import type { Complex } from "../numeric/complex.ts";
import { H1, H2, I, J, K, type Kind, request, Y } from "./connection.ts";
import { evaluate, evaluateReal, hasParity } from "./evaluate.ts";
import {
  checkComplex,
  checkOrder,
  isScaled,
  type OptionsOrIndex,
  type ScalingOptions,
} from "./options.ts";
import {
  findWholeOrder,
  isSmallWholeOrder,
  lowOrderI,
  lowOrderJ,
  lowOrderK,
  lowOrderY,
  realRun,
  takesLowOrder,
} from "./whole_orders.ts";

/** Checks the arguments and stores them as the request. */
export function ask(kind: Kind, nu: number, z: number | Complex, scaled: boolean): void {
  checkOrder(nu);
  if (typeof z === "number") {
    request.z.set(z, 0);
  } else {
    checkComplex(z);
    request.z.set(z.re, z.im);
  }
  request.kind = kind;
  request.nu = nu;
  request.shift = 0;
  request.scaled = scaled;
  request.derivative = false;
}

function complexValue(kind: Kind, nu: number, z: number | Complex, scaled: boolean): Complex {
  ask(kind, nu, z, scaled);
  const { re, im } = evaluate();
  return { re, im };
}

/** J, Y, I or K, real or complex as `z` is. */
export function bessel(
  kind: Kind,
  nu: number,
  z: number | Complex,
  scaled: boolean,
): number | Complex {
  if (typeof z !== "number") return complexValue(kind, nu, z, scaled);
  ask(kind, nu, z, scaled);
  return nu === (nu | 0) && takeShortCut() ? realRun.value : evaluateReal().re;
}

/** Tries a real request of a small whole order without the pair, which would double its time. */
function takeShortCut(): boolean {
  const { kind, nu, z, scaled } = request, n = Math.abs(nu) | 0;
  const mirrored = z.re < 0 && hasParity(kind, nu), reflected = nu < 0 && !kind.modified;
  realRun.x = mirrored ? -z.re : z.re;
  if (!isSmallWholeOrder(Math.abs(nu), realRun.x) || !findWholeOrder(kind, n, scaled)) return false;
  if (n % 2 === 1 && mirrored !== reflected) realRun.value = -realRun.value;
  return true;
}

/**
 * The Bessel function of the first kind, `J_ν(x)`. It is NaN for `x < 0` unless `nu` is whole.
 * Scaled, it is multiplied by `exp(-|Im z|)`.
 *
 * @example
 * ```ts
 * import { besselJ } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselJ(0.5, 2), Math.sin(2) / Math.sqrt(Math.PI), 1e-15);
 * assertAlmostEquals(besselJ(0, { re: 0.6, im: -0.8 }).im, 0.2481, 5e-5);
 * ```
 */
export function besselJ(nu: number, z: number, options?: ScalingOptions): number;
/** `J_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselJ(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `J_ν(z)`, real or complex as `z` is. */
export function besselJ(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselJ(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  const scaled = isScaled(options, array);
  return takesLowOrder(nu, z) ? lowOrderJ(nu | 0).value : bessel(J, nu, z, scaled);
}

/**
 * The Bessel function of the second kind, `Y_ν(x)`. It is NaN for `x < 0`. Scaled, it is multiplied
 * by `exp(-|Im z|)`.
 *
 * @example
 * ```ts
 * import { besselY } from "@quadrille/quadrille";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselY(0.5, 2), -Math.cos(2) / Math.sqrt(Math.PI), 1e-15);
 * assertEquals(besselY(0, 0), -Infinity);
 * ```
 */
export function besselY(nu: number, z: number, options?: ScalingOptions): number;
/** `Y_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselY(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `Y_ν(z)`, real or complex as `z` is. */
export function besselY(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselY(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  const scaled = isScaled(options, array);
  return takesLowOrder(nu, z) ? lowOrderY(nu | 0).value : bessel(Y, nu, z, scaled);
}

/**
 * The modified Bessel function of the first kind, `I_ν(x)`. It is NaN for `x < 0` unless `nu` is
 * whole. Scaled, it is multiplied by `exp(-|Re z|)`.
 *
 * @example
 * ```ts
 * import { besselI } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselI(-0.5, 2), Math.cosh(2) / Math.sqrt(Math.PI), 2e-15);
 * ```
 */
export function besselI(nu: number, z: number, options?: ScalingOptions): number;
/** `I_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselI(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `I_ν(z)`, real or complex as `z` is. */
export function besselI(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselI(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  const scaled = isScaled(options, array);
  return takesLowOrder(nu, z) ? lowOrderI(nu | 0, scaled).value : bessel(I, nu, z, scaled);
}

/**
 * The modified Bessel function of the second kind, `K_ν(x)`. It is NaN for `x < 0`. Scaled, it is
 * multiplied by `exp(z)`.
 *
 * @example
 * ```ts
 * import { besselK } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselK(0.5, 2000, { scaled: true }), Math.sqrt(Math.PI / 4000), 1e-16);
 * ```
 */
export function besselK(nu: number, z: number, options?: ScalingOptions): number;
/** `K_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselK(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `K_ν(z)`, real or complex as `z` is. */
export function besselK(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselK(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  const scaled = isScaled(options, array);
  return takesLowOrder(nu, z) ? lowOrderK(nu | 0, scaled).value : bessel(K, nu, z, scaled);
}

/**
 * The Hankel function of the first kind, `J_ν(z) + i Y_ν(z)`, cut along the negative real axis. A
 * negative number counts as above the cut. Scaled, it is multiplied by `exp(-iz)`.
 *
 * @example
 * ```ts
 * import { hankel1 } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re, im } = hankel1(0.5, 2);
 * assertAlmostEquals(re, Math.sin(2) / Math.sqrt(Math.PI), 1e-15);
 * assertAlmostEquals(im, -Math.cos(2) / Math.sqrt(Math.PI), 1e-15);
 * ```
 */
export function hankel1(nu: number, z: number | Complex, options?: ScalingOptions): Complex;
export function hankel1(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): Complex {
  return complexValue(H1, nu, z, isScaled(options, array));
}

/**
 * The Hankel function of the second kind, `J_ν(z) - i Y_ν(z)`, cut along the negative real axis. A
 * negative number counts as above the cut. Scaled, it is multiplied by `exp(iz)`.
 *
 * @example
 * ```ts
 * import { hankel2 } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re, im } = hankel2(0.5, 2);
 * assertAlmostEquals(re, Math.sin(2) / Math.sqrt(Math.PI), 1e-15);
 * assertAlmostEquals(im, Math.cos(2) / Math.sqrt(Math.PI), 1e-15);
 * ```
 */
export function hankel2(nu: number, z: number | Complex, options?: ScalingOptions): Complex;
export function hankel2(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): Complex {
  return complexValue(H2, nu, z, isScaled(options, array));
}
