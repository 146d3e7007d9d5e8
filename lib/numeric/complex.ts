/** Complex numbers: the public shape, and what is asked of it. */

/**
 * A complex number. The sign of a zero `im` picks the side of a branch cut.
 *
 * @example
 * ```ts
 * import type { Complex } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const z: Complex = { re: 3, im: -4 };
 * assertEquals(Math.hypot(z.re, z.im), 5);
 * ```
 */
export interface Complex {
  /** The real part. */
  re: number;
  /** The imaginary part. */
  im: number;
}

/** Whether `value` is an object with numbers for `re` and `im`. */
export function isComplex(value: unknown): value is Complex {
  return typeof value === "object" && value !== null &&
    typeof (value as Complex).re === "number" && typeof (value as Complex).im === "number";
}

/** `|re + i im|`, several times faster than `Math.hypot` where the squares are in range. */
export function modulus(re: number, im: number): number {
  const norm = re * re + im * im;
  return norm > 1e-290 && norm < 1e290 ? Math.sqrt(norm) : Math.hypot(re, im);
}
