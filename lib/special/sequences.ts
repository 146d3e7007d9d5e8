/** The Bessel and Hankel functions at consecutive orders. */
import { checkChoice, checkInteger, outOfRange } from "../numeric/arguments.ts";
import type { Complex } from "../numeric/complex.ts";
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { ask } from "./bessel.ts";
import { H1, H2, I, J, K, type Kind, request, Y } from "./connection.ts";
import { evaluate, isInRange, isOrdinary, TOTAL_LOSS } from "./evaluate.ts";
import { checkScaled, type ScalingOptions } from "./options.ts";
import { fillMembers, type Members } from "./order_runs.ts";

/**
 * Options of the sequences of Bessel and Hankel functions.
 *
 * @example
 * ```ts
 * import { besselJSequence, type SequenceOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const downward: SequenceOptions = { step: -1 };
 * const { re } = besselJSequence(1, 2.5, 3, downward); // orders 1, 0 and -1
 * assertAlmostEquals(re[2], -re[0], 1e-15);
 * ```
 */
export interface SequenceOptions extends ScalingOptions {
  /** What is added to the order from one member to the next. Default 1. */
  step?: 1 | -1;
}

/**
 * How a sequence came out. With `overflow`, some members are infinite and the others are right.
 * With `reduced-precision`, half the digits or more may be lost. With `no-precision`, members are
 * NaN.
 *
 * @example
 * ```ts
 * import { besselKSequence, type SequenceStatus } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const status: SequenceStatus = besselKSequence(0, 1, 200).status;
 * assertEquals(status, "overflow");
 * ```
 */
export type SequenceStatus = "ok" | "overflow" | "reduced-precision" | "no-precision";

/**
 * The values of a function at the orders `nu`, `nu + step`, `nu + 2 * step` and so on.
 *
 * @example
 * ```ts
 * import { besselJSequence, type Sequence } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const sequence: Sequence = besselJSequence(0, 1, 200);
 * assertEquals(sequence.underflows, 43);
 * assertEquals(sequence.re[199], 0);
 * ```
 */
export interface Sequence {
  /** The real parts. */
  re: Float64Array;
  /** The imaginary parts. */
  im: Float64Array;
  /** How many members are 0 only because they are too small for a double. */
  underflows: number;
  /** Whether every member is finite and accurate. */
  status: SequenceStatus;
}

const MOST_MEMBERS = 10_000_000;
const HALF_PRECISION = 2 ** -26;
const SEQUENCE_OPTIONS = ["scaled", "step"];
const STEPS = [1, -1];

function fillLimits({ re, im }: Members, step: number): void {
  for (let k = 0; k < re.length; k++) {
    request.shift = k * step;
    const value = evaluate();
    if (request.z.isZero() && Math.abs(value.re) + Math.abs(value.im) === Infinity) {
      throw outOfRange("z", 0, `other than 0, the pole at order ${request.nu + k * step}`);
    }
    re[k] = value.re;
    im[k] = value.im;
  }
}

/** Counts the underflows, finds the status, and blanks the members of which nothing is known. */
function review({ re, im, error }: Members, zerosAreExact: boolean): Sequence {
  const member = new MutableComplex();
  let underflows = 0, overflow = false, reduced = false, lost = false;
  for (let k = 0; k < re.length; k++) {
    if (isInRange(member.set(re[k], im[k]))) {
      reduced = error > HALF_PRECISION;
      if (error >= TOTAL_LOSS) re[k] = im[k] = NaN;
    }
    if (member.isZero() && !zerosAreExact) underflows++;
    if (Math.abs(re[k]) === Infinity || Math.abs(im[k]) === Infinity) overflow = true;
    else if (Number.isNaN(re[k])) lost = true;
  }
  const status = lost
    ? "no-precision"
    : overflow
    ? "overflow"
    : reduced
    ? "reduced-precision"
    : "ok";
  return { re, im, underflows, status };
}

function sequence(
  kind: Kind,
  nu: number,
  z: number | Complex,
  count: number,
  options: SequenceOptions | undefined,
): Sequence {
  const scaled = options !== undefined && checkScaled(options, SEQUENCE_OPTIONS);
  const step = options?.step === undefined ? 1 : checkChoice("step", options.step, STEPS);
  ask(kind, nu, z, scaled);
  checkInteger("count", count, 1, MOST_MEMBERS);
  const members = { re: new Float64Array(count), im: new Float64Array(count), error: 0 };
  const ordinary = isOrdinary();
  if (ordinary) fillMembers(members, step);
  else fillLimits(members, step);
  return review(members, !ordinary);
}

/**
 * {@linkcode besselJ} at `count` consecutive orders from `nu`, in a time linear in `count`. A
 * negative number `z` counts as above the cut. It throws a RangeError at a pole, or unless `count`
 * is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselJSequence } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re } = besselJSequence(0, 3, 30);
 * // J₀² + 2 (J₁² + J₂² + …) = 1
 * assertAlmostEquals(re.reduce((sum, j) => sum + 2 * j * j, -(re[0] ** 2)), 1, 2e-15);
 * ```
 */
export function besselJSequence(
  nu: number,
  z: number | Complex,
  count: number,
  options?: SequenceOptions,
): Sequence {
  return sequence(J, nu, z, count, options);
}

/**
 * {@linkcode besselY} at `count` consecutive orders from `nu`, in a time linear in `count`. A
 * negative number `z` counts as above the cut. It throws a RangeError at a pole, or unless `count`
 * is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselYSequence } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re, im } = besselYSequence(0, { re: 0.3, im: 0.4 }, 2);
 * assertAlmostEquals(re[1], -1.015, 5e-4);
 * assertAlmostEquals(im[1], 0.949, 5e-4);
 * ```
 */
export function besselYSequence(
  nu: number,
  z: number | Complex,
  count: number,
  options?: SequenceOptions,
): Sequence {
  return sequence(Y, nu, z, count, options);
}

/**
 * {@linkcode besselI} at `count` consecutive orders from `nu`, in a time linear in `count`. A
 * negative number `z` counts as above the cut. It throws a RangeError at a pole, or unless `count`
 * is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselISequence } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re } = besselISequence(0, 3, 30, { scaled: true });
 * // I₀ + 2 (I₁ + I₂ + …) = exp(z)
 * assertAlmostEquals(re.reduce((sum, i) => sum + 2 * i, -re[0]), 1, 2e-15);
 * ```
 */
export function besselISequence(
  nu: number,
  z: number | Complex,
  count: number,
  options?: SequenceOptions,
): Sequence {
  return sequence(I, nu, z, count, options);
}

/**
 * {@linkcode besselK} at `count` consecutive orders from `nu`, in a time linear in `count`. A
 * negative number `z` counts as above the cut. It throws a RangeError at a pole, or unless `count`
 * is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselKSequence } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re } = besselKSequence(0.5, 4, 2);
 * assertAlmostEquals(re[1] / re[0], 1 + 1 / 4, 1e-15);
 * ```
 */
export function besselKSequence(
  nu: number,
  z: number | Complex,
  count: number,
  options?: SequenceOptions,
): Sequence {
  return sequence(K, nu, z, count, options);
}

/**
 * {@linkcode hankel1} at `count` consecutive orders from `nu`, in a time linear in `count`. A
 * negative number `z` counts as above the cut. It throws a RangeError at a pole, or unless `count`
 * is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { hankel1Sequence } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re, im } = hankel1Sequence(2.3, 2, 2);
 * assertAlmostEquals(re[1], 0.089, 5e-4);
 * assertAlmostEquals(im[1], -1.412, 5e-4);
 * ```
 */
export function hankel1Sequence(
  nu: number,
  z: number | Complex,
  count: number,
  options?: SequenceOptions,
): Sequence {
  return sequence(H1, nu, z, count, options);
}

/**
 * {@linkcode hankel2} at `count` consecutive orders from `nu`, in a time linear in `count`. A
 * negative number `z` counts as above the cut. It throws a RangeError at a pole, or unless `count`
 * is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { hankel2Sequence } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { re } = hankel2Sequence(6, { re: 3.1, im: -1.6 }, 2, { scaled: true });
 * assertAlmostEquals(re[1], 8.614, 5e-4);
 * ```
 */
export function hankel2Sequence(
  nu: number,
  z: number | Complex,
  count: number,
  options?: SequenceOptions,
): Sequence {
  return sequence(H2, nu, z, count, options);
}
