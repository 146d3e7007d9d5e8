/** What the public functions share: their options, and the checks of their arguments. */
import { checkBoolean, checkOptions, wrongType } from "../numeric/arguments.ts";
import { type Complex, isComplex } from "../numeric/complex.ts";

/**
 * Options of the Bessel, Hankel and Airy functions.
 *
 * @example
 * ```ts
 * import { besselI, type ScalingOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const options: ScalingOptions = { scaled: true };
 * assertEquals(besselI(0.5, 1000), Infinity);
 * assertAlmostEquals(besselI(0.5, 1000, options), 1 / Math.sqrt(2000 * Math.PI), 1e-17);
 * ```
 */
export interface ScalingOptions {
  /** Takes out the exponential growth or decay; each function names its factor. Default `false`. */
  scaled?: boolean;
}

const SCALING_OPTIONS = ["scaled"];
const OPTION_ALIASES = { scale: "scaled", scal: "scaled", kode: "scaled" };

/** What follows `z` in a call: its options, or the index that an array's `map` passes. */
export type OptionsOrIndex = ScalingOptions | number | undefined;

/** An index counts as no options only if the array follows it. Alone, it is a mistake. */
export function isScaled(options: OptionsOrIndex, array?: unknown): boolean {
  if (options === undefined) return false;
  if (typeof options !== "number") return checkScaled(options, SCALING_OPTIONS);
  if (isList(array)) return false;
  throw wrongType("options", options, "an object");
}

/** For a function with no scaled form, where `{ scaled: true }` must not pass unnoticed. */
export function refuseOptions(options: OptionsOrIndex, array: unknown): void {
  if (options === undefined || (typeof options === "number" && isList(array))) return;
  throw wrongType("options", options, "left out, as this function has none");
}

function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** Checks options whose names must be `known`, and returns their `scaled`. */
export function checkScaled(options: ScalingOptions, known: readonly string[]): boolean {
  if (!hasOnlyScaled(options)) checkOptions(options, known, OPTION_ALIASES);
  return options.scaled !== undefined && checkBoolean("scaled", options.scaled);
}

/** The usual case. The full check would take a tenth of the time of a value. */
function hasOnlyScaled(options: ScalingOptions): boolean {
  let found = false;
  for (const key in options) {
    if (key !== "scaled") return false;
    found = true;
  }
  return found;
}

/** NaN is allowed, and gives NaN. */
export function checkOrder(nu: number): void {
  if (typeof nu !== "number") throw wrongType("nu", nu, "a number");
}

export function checkComplex(z: Complex): void {
  if (!isComplex(z)) throw wrongType("z", z, "a number or { re, im } of numbers");
}

/** Whether a point with this imaginary part is below the cut, as it is at -0. */
export function isBelow(im: number): boolean {
  return im < 0 || Object.is(im, -0);
}
