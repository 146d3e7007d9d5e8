/** What every routine asks of an integrand: how a vectorised one is marked, and what it must give. */
import { checkFunction, show, wrongType } from "./arguments.ts";

/**
 * An integrand that takes many points in one call. {@linkcode vectorized} makes one.
 *
 * @example
 * ```ts
 * import { integrate, type Vectorized, vectorized } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const identity: Vectorized<(x: Float64Array, out: Float64Array) => void> = vectorized(
 *   (x: Float64Array, out: Float64Array) => out.set(x),
 * );
 * assertAlmostEquals(integrate(identity, 0, 2).value, 2, 1e-15);
 * ```
 */
export interface Vectorized<F> {
  /** The function that was given to {@linkcode vectorized}. */
  readonly vectorized: F;
}

/**
 * Marks `f` as an integrand that fills `out` for a whole array of points `x`. Both arrays are lent
 * for the call only, and their length differs from call to call.
 *
 * @example
 * ```ts
 * import { integrate, vectorized } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const sine = vectorized((x: Float64Array, out: Float64Array) => {
 *   for (let i = 0; i < x.length; i++) out[i] = Math.sin(x[i]);
 * });
 * assertAlmostEquals(integrate(sine, 0, Math.PI).value, 2, 1e-14);
 * ```
 */
export function vectorized<F extends (...args: never[]) => unknown>(f: F): Vectorized<F> {
  return { vectorized: checkFunction("f", f) };
}

export function isVectorized(f: unknown): f is Vectorized<(...args: never[]) => unknown> {
  return typeof f === "object" && f !== null &&
    typeof (f as Vectorized<unknown>).vectorized === "function";
}

/** The scale of a place where a logarithm, a root or a low fractional power has its singularity. */
export const BRANCH_POINT = -1;

/** One call of a routine. A formula reads `params` when it first meets the call. */
export interface FormulaCall {
  readonly params: unknown;
}

/**
 * What a compiled integrand offers beside `vectorized`: arrays to work in, with no copy. They hold
 * 1,024 points and all formulas share them, so no code of a user's may run from `bind` to the last
 * reading of `y`.
 */
export interface Formula {
  /** The function that was compiled, and its syntax tree, from which a worker compiles it. */
  readonly plain: (...args: never[]) => unknown;
  readonly tree: object;
  /** Where the points go. It is also the first of the `coordinates`. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  coordinates(dimensions: number): Float64Array[];
  /** Reads `params`, unless it has for this call. Without `dimensions`, x is a number. */
  bind(call: FormulaCall, dimensions?: number): void;
  fill(length: number): void;
  /** Reads `params` anew, and returns how many break points it has put in `breakPoints`. */
  findBreakPoints(call: FormulaCall & { lower: number; upper: number }): number;
  /**
   * In pairs, in no order: a place and a scale. That is the width of what is there, 0 for a jump,
   * kink or pole, or BRANCH_POINT. A wave has NaN for a place, and the length of a radian.
   */
  readonly breakPoints: Float64Array;
}

/** The formula of an integrand that `compile` made. */
export function formulaOf(f: unknown): Formula | undefined {
  return typeof f === "object" ? (f as { formula?: Formula } | null)?.formula : undefined;
}

export function checkIntegrand(f: unknown): void {
  if (typeof f !== "function" && !isVectorized(f)) {
    throw wrongType("f", f, "a function or vectorized(function)");
  }
}

/**
 * Written to `out` before a call, to tell a slot that was skipped from one that was set to NaN.
 * It is an arbitrary double, since engines do not preserve the payload of a NaN.
 */
export const UNFILLED = -1.2345678987654321e-301;

/** The error for a slot of `out`, such as `out[3]`, that is still {@linkcode UNFILLED}. */
export function unfilled(slot: string, x: number | string): TypeError {
  return new TypeError(
    `the integrand left ${slot} unfilled at x = ${x}: it must write its values into out`,
  );
}

/** The error for an integrand that returned something else than a number. */
export function notANumber(returned: unknown, x: number | string): TypeError {
  const advice = returned instanceof Promise
    ? ": only integrateAsync takes an async integrand"
    : returned === undefined
    ? ": is a return missing, or vectorized() around it?"
    : "";
  return new TypeError(
    `the integrand must return a number, but returned ${show(returned)} at x = ${x}${advice}`,
  );
}
