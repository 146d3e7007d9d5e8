/** Integration along a path in the complex plane: two real integrals on one subdivision. */
import { checkFunction, checkOptions, show } from "../../numeric/arguments.ts";
import { type Complex, isComplex } from "../../numeric/complex.ts";
import { Parts } from "../methods/auto/parts.ts";
import { checkPath, Path, showComplex } from "../forms/path.ts";
import { answerVector } from "../drivers/sampling.ts";
import type { IntegrationError } from "../engine/failure.ts";
import { restated } from "../engine/restate.ts";
import { Run } from "../engine/run.ts";
import { COMMON_OPTION_NAMES, OPTION_ALIASES, Settings } from "../engine/settings.ts";
import type { CommonOptions, Status, VectorProgress } from "../engine/types.ts";

/**
 * The state of a complex integral, as `onProgress` is told it.
 *
 * @example
 * ```ts
 * import { type ComplexProgress, integrateComplex } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const rounds: ComplexProgress[] = [];
 * const { value } = integrateComplex((z) => z, [0, 1], { onProgress: (now) => rounds.push(now) });
 * assertEquals(rounds.at(-1)?.value, value);
 * ```
 */
export interface ComplexProgress {
  /** The estimate of the integral. */
  value: Complex;
  /** The estimated modulus of its error. */
  error: number;
  /** At how many points the integrand was evaluated. */
  evaluations: number;
}

/**
 * A complex integral, its estimated error, and whether to believe them.
 *
 * @example
 * ```ts
 * import { type ComplexResult, integrateComplex } from "@quadrille/quadrille";
 * import { assert } from "@std/assert";
 *
 * const { value, error }: ComplexResult = integrateComplex((z) => z, [0, { re: 1, im: 1 }]);
 * assert(Math.hypot(value.re, value.im - 1) <= error);
 * ```
 */
export interface ComplexResult extends ComplexProgress {
  /** How the integration ended. */
  status: Status;
}

function joined({ values: [re, im], errors, evaluations }: VectorProgress): ComplexProgress {
  return { value: { re, im }, error: Math.hypot(errors[0], errors[1]), evaluations };
}

/**
 * Integrates `f(z) dz` along straight legs through the points of `path`. The tolerance applies to
 * the modulus of the integral. An end may be infinite, if its leg is parallel to an axis.
 *
 * @throws {IntegrationError} If the integral does not converge, unless `throwOnFailure` is `false`.
 *
 * @example The residue of 1/z
 * ```ts
 * import { integrateComplex } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const { value, error } = integrateComplex(
 *   ({ re, im }) => ({ re: re / (re * re + im * im), im: -im / (re * re + im * im) }),
 *   [1, { re: 0, im: 1 }, -1, { re: 0, im: -1 }, 1],
 * );
 * assertAlmostEquals(value.im, 2 * Math.PI, error);
 * ```
 */
export function integrateComplex<Params = undefined>(
  f: (z: Complex, params: Params) => Complex | number,
  path: ArrayLike<number | Complex>,
  options: CommonOptions<Params, ComplexProgress> = {},
): ComplexResult {
  checkFunction("f", f);
  const route = new Path(checkPath(path)), { times } = route;
  checkOptions(options, COMMON_OPTION_NAMES, OPTION_ALIASES);
  const settings = new Settings(2, times[0], times[times.length - 1], options);
  const { onProgress } = options, params = settings.params as Params;
  settings.points = times.slice(1, -1);
  if (onProgress) settings.onProgress = (now: VectorProgress): void => onProgress(joined(now));

  const vectorized = (t: Float64Array, [outRe, outIm]: Float64Array[]): void => {
    for (let i = 0; i < t.length; i++) {
      const returned = f(route.at(t[i]), params), { re, im } = route.velocity;
      const value = typeof returned === "number" ? { re: returned, im: 0 } : returned;
      if (!isComplex(value)) {
        throw new TypeError(
          `the integrand must return a number or { re, im }, but returned ${show(returned)} at ` +
            `z = ${showComplex(route.at(t[i]))}`,
        );
      }
      outRe[i] = value.re * re - value.im * im;
      outIm[i] = value.re * im + value.im * re;
    }
  };
  const run = new Run(settings, true, Parts), { batch } = run;
  while (run.next()) answerVector({ vectorized }, undefined, batch, 0, batch.length);
  const vector = run.vectorResult(), result = { ...joined(vector), status: vector.status };
  try {
    run.finishVector();
    return result;
  } catch (thrown) {
    const { troubleFrom, troubleTo } = run.outcomes[vector.statuses.indexOf(vector.status)];
    const place = route.describe(troubleFrom, troubleTo);
    throw restated(thrown as IntegrationError, result, showComplex(result.value), place);
  }
}
