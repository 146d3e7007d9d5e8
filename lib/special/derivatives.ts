/** The derivatives of the Bessel and Hankel functions by their argument. */
import type { Complex } from "../numeric/complex.ts";
import { ask, bessel } from "./bessel.ts";
import { H1, H2, I, J, K, type Kind, request, Y } from "./connection.ts";
import { evaluate, evaluateReal } from "./evaluate.ts";
import { isScaled, type OptionsOrIndex, type ScalingOptions } from "./options.ts";

/**
 * Asks for a derivative, and returns the sign that the answer lacks. At order 0 it asks for the
 * function of order 1 (DLMF 10.6.3, 10.29.3), since `z I′₀(z)` underflows before `I′₀(z)` does.
 */
function askDerivative(kind: Kind, nu: number, z: number | Complex, scaled: boolean): number {
  ask(kind, nu === 0 ? 1 : nu, z, scaled);
  request.derivative = nu !== 0;
  return nu === 0 && kind !== I ? -1 : 1;
}

function complexDerivative(kind: Kind, nu: number, z: number | Complex, scaled: boolean): Complex {
  const sign = askDerivative(kind, nu, z, scaled), { re, im } = evaluate();
  // An imaginary part of 0 keeps the sign that tells its side of the cut.
  return { re: sign * re + 0, im: im === 0 ? im : sign * im };
}

/** J′, Y′, I′ or K′ of a real argument. */
export function realDerivative(kind: Kind, nu: number, x: number, scaled: boolean): number {
  if (nu === 0) return (kind === I ? 1 : -1) * (bessel(kind, 1, x, scaled) as number) + 0;
  askDerivative(kind, nu, x, scaled);
  return evaluateReal().re;
}

function derivative(
  kind: Kind,
  nu: number,
  z: number | Complex,
  scaled: boolean,
): number | Complex {
  return typeof z === "number"
    ? realDerivative(kind, nu, z, scaled)
    : complexDerivative(kind, nu, z, scaled);
}

/**
 * The derivative `J′_ν(x)`. It is NaN for `x < 0` unless `nu` is whole.
 * Scaled, it is multiplied by `exp(-|Im z|)`.
 *
 * @example
 * ```ts
 * import { besselJ, besselJPrime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselJPrime(1, 2), besselJ(0, 2) - besselJ(1, 2) / 2, 1e-15);
 * ```
 */
export function besselJPrime(nu: number, z: number, options?: ScalingOptions): number;
/** `J′_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselJPrime(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `J′_ν(z)`, real or complex as `z` is. */
export function besselJPrime(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselJPrime(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return derivative(J, nu, z, isScaled(options, array));
}

/**
 * The derivative `Y′_ν(x)`. It is NaN for `x < 0`.
 * Scaled, it is multiplied by `exp(-|Im z|)`.
 *
 * @example
 * ```ts
 * import { besselY, besselYPrime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselYPrime(1, 2), besselY(0, 2) - besselY(1, 2) / 2, 1e-15);
 * ```
 */
export function besselYPrime(nu: number, z: number, options?: ScalingOptions): number;
/** `Y′_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselYPrime(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `Y′_ν(z)`, real or complex as `z` is. */
export function besselYPrime(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselYPrime(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return derivative(Y, nu, z, isScaled(options, array));
}

/**
 * The derivative `I′_ν(x)`. It is NaN for `x < 0` unless `nu` is whole.
 * Scaled, it is multiplied by `exp(-|Re z|)`.
 *
 * @example
 * ```ts
 * import { besselI, besselIPrime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselIPrime(1, 2), besselI(0, 2) - besselI(1, 2) / 2, 1e-15);
 * ```
 */
export function besselIPrime(nu: number, z: number, options?: ScalingOptions): number;
/** `I′_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselIPrime(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `I′_ν(z)`, real or complex as `z` is. */
export function besselIPrime(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselIPrime(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return derivative(I, nu, z, isScaled(options, array));
}

/**
 * The derivative `K′_ν(x)`. It is NaN for `x < 0`.
 * Scaled, it is multiplied by `exp(z)`.
 *
 * @example
 * ```ts
 * import { besselK, besselKPrime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselKPrime(1, 2), -besselK(0, 2) - besselK(1, 2) / 2, 1e-15);
 * ```
 */
export function besselKPrime(nu: number, z: number, options?: ScalingOptions): number;
/** `K′_ν(z)` of a complex `z`, cut along the negative real axis. */
export function besselKPrime(nu: number, z: Complex, options?: ScalingOptions): Complex;
/** `K′_ν(z)`, real or complex as `z` is. */
export function besselKPrime(
  nu: number,
  z: number | Complex,
  options?: ScalingOptions,
): number | Complex;
export function besselKPrime(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return derivative(K, nu, z, isScaled(options, array));
}

/**
 * The derivative of {@linkcode hankel1}. Scaled, it is multiplied by `exp(-iz)`.
 *
 * @example
 * ```ts
 * import { besselYPrime, hankel1Prime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(hankel1Prime(2.5, 3).im, besselYPrime(2.5, 3), 1e-15);
 * ```
 */
export function hankel1Prime(nu: number, z: number | Complex, options?: ScalingOptions): Complex;
export function hankel1Prime(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): Complex {
  return complexDerivative(H1, nu, z, isScaled(options, array));
}

/**
 * The derivative of {@linkcode hankel2}. Scaled, it is multiplied by `exp(iz)`.
 *
 * @example
 * ```ts
 * import { besselYPrime, hankel2Prime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(hankel2Prime(2.5, 3).im, -besselYPrime(2.5, 3), 1e-15);
 * ```
 */
export function hankel2Prime(nu: number, z: number | Complex, options?: ScalingOptions): Complex;
export function hankel2Prime(
  nu: number,
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): Complex {
  return complexDerivative(H2, nu, z, isScaled(options, array));
}
