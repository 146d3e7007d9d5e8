/** The Airy functions and their derivatives. */
import type { Complex } from "../numeric/complex.ts";
import { airyPoint } from "./airy_point.ts";
import { AI, type AirySolution, BI, complexAiry, realAiry } from "./airy_solutions.ts";
import {
  checkComplex,
  isBelow,
  isScaled,
  type OptionsOrIndex,
  type ScalingOptions,
} from "./options.ts";

function realLimit(
  solution: AirySolution,
  derivative: boolean,
  x: number,
  scaled: boolean,
): number {
  // Towards -∞ the derivatives oscillate ever more widely.
  if (x !== Infinity) return x === -Infinity && !derivative ? 0 : NaN;
  if (scaled) return !derivative ? 0 : solution === AI ? -Infinity : Infinity;
  return solution === AI ? 0 : Infinity;
}

function complexLimit(
  solution: AirySolution,
  derivative: boolean,
  z: Complex,
  scaled: boolean,
): Complex {
  if (Number.isNaN(z.re) || Number.isNaN(z.im)) return { re: NaN, im: NaN };
  const vanishes = scaled ? !derivative : solution === AI && z.re === Infinity;
  return vanishes ? { re: 0, im: 0 } : { re: Infinity, im: NaN };
}

/** Ai's scale factor is complex on the negative axis. */
function hasRealValue(solution: AirySolution, x: number, scaled: boolean): boolean {
  return !(scaled && solution === AI && x < 0);
}

function realValue(
  solution: AirySolution,
  derivative: boolean,
  x: number,
  scaled: boolean,
): number {
  if (!hasRealValue(solution, x, scaled)) return NaN;
  if (!Number.isFinite(x)) return realLimit(solution, derivative, x, scaled);
  airyPoint.z.set(x, 0);
  airyPoint.locateReal();
  return realAiry(solution, derivative, scaled).re;
}

function airy(
  solution: AirySolution,
  derivative: boolean,
  z: number | Complex,
  scaled: boolean,
): number | Complex {
  if (typeof z === "number") return realValue(solution, derivative, z, scaled);
  checkComplex(z);
  if (z.im === 0 && hasRealValue(solution, z.re, scaled)) {
    const re = realValue(solution, derivative, z.re, scaled);
    return { re, im: Number.isNaN(re) ? NaN : z.im };
  }
  if (!Number.isFinite(z.re) || !Number.isFinite(z.im)) {
    return complexLimit(solution, derivative, z, scaled);
  }
  airyPoint.z.set(z.re, Math.abs(z.im));
  airyPoint.locateComplex();
  const { re, im } = complexAiry(solution, derivative, scaled);
  return { re, im: isBelow(z.im) ? -im : im };
}

/**
 * The Airy function `Ai(x)`. Scaled, it is multiplied by `exp(ζ)` with `ζ = 2 z √z / 3`, and so is
 * NaN for a real `z < 0`.
 *
 * @example
 * ```ts
 * import { airyAi } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(airyAi(1), 0.13529241631288141, 1e-15);
 * ```
 */
export function airyAi(z: number, options?: ScalingOptions): number;
/** `Ai(z)` of a complex `z`. */
export function airyAi(z: Complex, options?: ScalingOptions): Complex;
/** `Ai(z)`, real or complex as `z` is. */
export function airyAi(z: number | Complex, options?: ScalingOptions): number | Complex;
/** As the callback of an array's `map`. */
export function airyAi(z: number, index: number, array: ArrayLike<number>): number;
export function airyAi(
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return airy(AI, false, z, isScaled(options, array));
}

/**
 * The derivative `Ai′(x)`. Scaled, it is multiplied by `exp(ζ)` with `ζ = 2 z √z / 3`, and so is
 * NaN for a real `z < 0`.
 *
 * @example
 * ```ts
 * import { airyAiPrime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(airyAiPrime(1), -0.1591474412967932, 1e-15);
 * ```
 */
export function airyAiPrime(z: number, options?: ScalingOptions): number;
/** `Ai′(z)` of a complex `z`. */
export function airyAiPrime(z: Complex, options?: ScalingOptions): Complex;
/** `Ai′(z)`, real or complex as `z` is. */
export function airyAiPrime(z: number | Complex, options?: ScalingOptions): number | Complex;
/** As the callback of an array's `map`. */
export function airyAiPrime(z: number, index: number, array: ArrayLike<number>): number;
export function airyAiPrime(
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return airy(AI, true, z, isScaled(options, array));
}

/**
 * The Airy function `Bi(x)`. Scaled, it is multiplied by `exp(-|Re ζ|)` with `ζ = 2 z √z / 3`.
 *
 * @example
 * ```ts
 * import { airyBi } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(airyBi(1), 1.2074235949528713, 1e-15);
 * assertAlmostEquals(airyBi({ re: 1.1, im: -6.6 }, { scaled: true }).re, -0.13, 5e-5);
 * ```
 */
export function airyBi(z: number, options?: ScalingOptions): number;
/** `Bi(z)` of a complex `z`. */
export function airyBi(z: Complex, options?: ScalingOptions): Complex;
/** `Bi(z)`, real or complex as `z` is. */
export function airyBi(z: number | Complex, options?: ScalingOptions): number | Complex;
/** As the callback of an array's `map`. */
export function airyBi(z: number, index: number, array: ArrayLike<number>): number;
export function airyBi(
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return airy(BI, false, z, isScaled(options, array));
}

/**
 * The derivative `Bi′(x)`. Scaled, it is multiplied by `exp(-|Re ζ|)` with `ζ = 2 z √z / 3`.
 *
 * @example
 * ```ts
 * import { airyBiPrime } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(airyBiPrime(1), 0.9324359333927756, 1e-15);
 * ```
 */
export function airyBiPrime(z: number, options?: ScalingOptions): number;
/** `Bi′(z)` of a complex `z`. */
export function airyBiPrime(z: Complex, options?: ScalingOptions): Complex;
/** `Bi′(z)`, real or complex as `z` is. */
export function airyBiPrime(z: number | Complex, options?: ScalingOptions): number | Complex;
/** As the callback of an array's `map`. */
export function airyBiPrime(z: number, index: number, array: ArrayLike<number>): number;
export function airyBiPrime(
  z: number | Complex,
  options?: OptionsOrIndex,
  array?: unknown,
): number | Complex {
  return airy(BI, true, z, isScaled(options, array));
}
