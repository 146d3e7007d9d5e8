/**
 * Zeros of the Bessel and Airy functions. Each is found on its own, by Newton's method from where
 * the asymptotic phase has its value for that zero. At every order and index, that guess is within
 * a tenth of the way to the next zero, so none is skipped or repeated.
 */
import { checkInteger, outOfRange } from "../numeric/arguments.ts";
import { airyAi, airyAiPrime, airyBi, airyBiPrime } from "./airy.ts";
import { bessel } from "./bessel.ts";
import { J, type Kind, Y } from "./connection.ts";
import { realDerivative } from "./derivatives.ts";
import { checkOrder } from "./options.ts";

const MOST_ZEROS = 10_000_000;
/** From here up, a Bessel function's zeros follow from Airy's to within rounding. */
const VAST_ORDER = 1e15;
/** From such a guess, Newton's method needs fewer. */
const MOST_STEPS = 8;

/** A function whose zeros are sought, as the Bessel function and as its limit at large order. */
interface ZeroFamily {
  /** The zero `k`, from 1, is where the phase is about `(k - lag) π`. */
  lag: number;
  /** Each function over its derivative. */
  besselStep(nu: number, x: number): number;
  airyStep(x: number): number;
}

function valueOverSlope(kind: Kind, nu: number, x: number): number {
  return bessel(kind, nu, x, false) as number / realDerivative(kind, nu, x, false);
}

const FIRST_KIND: ZeroFamily = {
  lag: 1 / 4,
  besselStep: (nu, x) => valueOverSlope(J, nu, x),
  airyStep: (x) => airyAi(x) / airyAiPrime(x),
};

const SECOND_KIND: ZeroFamily = {
  lag: 3 / 4,
  besselStep: (nu, x) => valueOverSlope(Y, nu, x),
  airyStep: (x) => airyBi(x) / airyBiPrime(x),
};

/** The second derivatives come from the differential equations. */
const FIRST_KIND_SLOPE: ZeroFamily = {
  lag: 3 / 4,
  besselStep: (nu, x) => -x / (1 + (x - nu) * (1 + nu / x) * valueOverSlope(J, nu, x)),
  airyStep: (x) => airyAiPrime(x) / (x * airyAi(x)),
};

/** Newton's method. A wave is at least `∛x` long, so the last step leaves under `1e-17 x`. */
function newton(guess: number, stepAt: (x: number) => number): number {
  const size = Math.abs(guess), lastStep = 1e-9 * Math.min(size, size / Math.cbrt(size));
  let x = guess;
  for (let i = 0, step = Infinity; i < MOST_STEPS && Math.abs(step) > lastStep; i++) {
    x -= step = stepAt(x);
  }
  return x;
}

/** The guess is that of DLMF 9.9.6. */
function airyZero({ lag, airyStep }: ZeroFamily, k: number): number {
  return newton(-(Math.cbrt(1.5 * Math.PI * (k - lag)) ** 2), airyStep);
}

/** The `x` at which Debye's phase, `s - ν arctan(s / ν)` with `s = √(x² - ν²)`, has this value. */
function invertPhase(nu: number, phase: number): number {
  let s = Math.cbrt(3 * phase * nu * nu) + phase;
  for (let i = 0; i < 4; i++) s -= (s - nu * Math.atan(s / nu) - phase) * (1 + (nu / s) ** 2);
  return Math.sqrt(s * s + nu * nu);
}

function besselZero(family: ZeroFamily, nu: number, k: number): number {
  if (!Number.isFinite(nu)) return nu;
  if (nu >= VAST_ORDER) {
    // DLMF 10.21.22
    const offset = -airyZero(family, k) * Math.cbrt(nu / 2);
    return nu + (offset + 0.3 * offset * (offset / nu));
  }
  let guess = invertPhase(nu, Math.PI * (k - family.lag));
  if (family === FIRST_KIND_SLOPE && k === 1 && nu < 1) {
    // This zero leaves 0 as ν does, and has no phase to go by. The guess is from the power series.
    guess = Math.sqrt(2 * nu) * Math.sqrt(1 + 0.75 * nu);
    if (nu < 1e-9) return guess;
  }
  return newton(guess, (x) => family.besselStep(nu, x));
}

function listZeros(count: number, zeroAt: (k: number) => number): Float64Array {
  const zeros = new Float64Array(checkInteger("count", count, 1, MOST_ZEROS));
  for (let i = 0; i < count; i++) zeros[i] = zeroAt(i + 1);
  return zeros;
}

function besselZeros(family: ZeroFamily, nu: number, count: number): Float64Array {
  checkOrder(nu);
  if (nu < 0) throw outOfRange("nu", nu, "at least 0");
  return listZeros(count, (k) => besselZero(family, Math.abs(nu), k));
}

/**
 * The first `count` positive zeros of `J_ν`, ascending, in a time linear in `count`. It throws a RangeError
 * if `nu` is negative, or unless `count` is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselJZeros } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselJZeros(0.5, 3)[2], 3 * Math.PI, 4e-15);
 * ```
 */
export function besselJZeros(nu: number, count: number): Float64Array {
  return besselZeros(FIRST_KIND, nu, count);
}

/**
 * The first `count` positive zeros of `Y_ν`, ascending, in a time linear in `count`. It throws a RangeError
 * if `nu` is negative, or unless `count` is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselYZeros } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselYZeros(0.5, 3)[2], 2.5 * Math.PI, 4e-15);
 * ```
 */
export function besselYZeros(nu: number, count: number): Float64Array {
  return besselZeros(SECOND_KIND, nu, count);
}

/**
 * The first `count` positive zeros of `J′_ν`, ascending, so without the zero at 0. It throws a RangeError
 * if `nu` is negative, or unless `count` is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { besselJPrimeZeros } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselJPrimeZeros(1, 1)[0], 1.8411837813406593, 1e-15);
 * ```
 */
export function besselJPrimeZeros(nu: number, count: number): Float64Array {
  // J′₀ = -J₁
  return nu === 0 ? besselJZeros(1, count) : besselZeros(FIRST_KIND_SLOPE, nu, count);
}

/**
 * The first `count` real zeros of Ai, which are negative, outward from 0. It throws a RangeError
 * unless `count` is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { airyAiZeros } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(airyAiZeros(1)[0], -2.338107410459767, 1e-15);
 * ```
 */
export function airyAiZeros(count: number): Float64Array {
  return listZeros(count, (k) => airyZero(FIRST_KIND, k));
}

/**
 * The first `count` real zeros of Bi, which are negative, outward from 0. It throws a RangeError
 * unless `count` is from 1 to 10,000,000.
 *
 * @example
 * ```ts
 * import { airyBiZeros } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(airyBiZeros(1)[0], -1.173713222709128, 1e-15);
 * ```
 */
export function airyBiZeros(count: number): Float64Array {
  return listZeros(count, (k) => airyZero(SECOND_KIND, k));
}
