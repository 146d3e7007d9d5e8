/** Integration along a path in the complex plane: two real integrals on one subdivision. */
import { checkFunction, checkOptions, outOfRange, show, wrongType } from "../numeric/arguments.ts";
import { type Complex, isComplex } from "../numeric/complex.ts";
import { Auto } from "./auto/machine.ts";
import { answerVector } from "./evaluate.ts";
import type { IntegrationError } from "./failure.ts";
import { restated } from "./restate.ts";
import { Run } from "./run.ts";
import { COMMON_OPTION_NAMES, OPTION_ALIASES, Settings } from "./settings.ts";
import type { CommonOptions, Status, VectorProgress } from "./types.ts";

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

/** The default method for a real and an imaginary part, which share a tolerance on the modulus. */
class Parts extends Auto {
  protected override toleranceOf(): number {
    const [re, im] = this.leaves, magnitude = Math.hypot(re.magnitude, im.magnitude);
    return Math.SQRT1_2 * this.settings.tolerance(Math.hypot(re.value, im.value), magnitude);
  }

  protected override review(part: number, tolerance: number): void {
    // A part that is 0 throughout needs no search for its mass, if the other part has some.
    const isZero = this.leaves[part].magnitude === 0 && this.outcomes[part].error === 0;
    if (isZero && this.leaves[1 - part].magnitude > 0) this.outcomes[part].status = "converged";
    else super.review(part, tolerance);
  }

  protected override reviewAll(): void {
    super.reviewAll();
    if (this.outcomes.some(({ status }) => status !== "converged")) return;
    // The modulus may have shrunk since one part converged.
    const stale = this.outcomes.find(({ error }) => error > this.toleranceOf());
    if (stale === undefined) return;
    stale.status = undefined;
    super.reviewAll();
  }
}

function showComplex({ re, im }: Complex): string {
  return `${re} ${im < 0 ? "-" : "+"} ${Math.abs(im)}i`;
}

function isFinitePoint({ re, im }: Complex): boolean {
  return Number.isFinite(re) && Number.isFinite(im);
}

/** The corners of a path, without repeats. */
function checkPath(path: ArrayLike<number | Complex>): Complex[] {
  if (typeof path !== "object" || typeof path?.length !== "number") {
    throw wrongType("path", path, "an array of numbers or { re, im }");
  }
  if (!(path.length >= 2)) throw outOfRange("path.length", path.length, "at least 2");
  const corners: Complex[] = [];
  for (let i = 0; i < path.length; i++) {
    const given = path[i], name = `path[${i}]`, before = corners.at(-1);
    const z = typeof given === "number" ? { re: given, im: 0 } : given;
    if (!isComplex(z)) throw wrongType(name, given, "a number or { re, im }");
    const refusal = (allowed: string): RangeError =>
      new RangeError(`${name} must be ${allowed}, but is ${showComplex(z)}`);
    if (Number.isNaN(z.re) || Number.isNaN(z.im)) throw refusal("a number in both parts");
    if (!isFinitePoint(z) && i > 0 && i < path.length - 1) throw refusal("finite, or an end");
    if (!Number.isFinite(z.re) && !Number.isFinite(z.im)) throw refusal("finite in one part");
    if (before?.re === z.re && before.im === z.im) continue;
    const isLevel = (part: keyof Complex): boolean =>
      before?.[part] === z[part] && Number.isFinite(z[part]);
    if (
      before && !(isFinitePoint(before) && isFinitePoint(z)) && !isLevel("re") && !isLevel("im")
    ) {
      throw refusal(`level with path[${i - 1}], since an infinite leg is parallel to an axis`);
    }
    corners.push({ re: z.re, im: z.im });
  }
  return corners;
}

/**
 * A path as a function of a real `t`. Doubles are densest near 0, so `t` is 0 at the corner nearest
 * to `z = 0`, and grows by 1 along each finite leg. On a lone leg parallel to an axis, `t` is the
 * coordinate itself.
 */
class Path {
  /** The `t` of each corner. */
  readonly times: number[];
  /** The `dz/dt` at the last point. */
  velocity: Complex = { re: 0, im: 0 };
  private readonly corners: readonly Complex[];
  private readonly velocities: Complex[];
  /** The corner at `t = 0`; or the part of `z` that is `t`. */
  private readonly anchor: number | keyof Complex;

  constructor(corners: readonly Complex[]) {
    const first = corners[0], last = corners[corners.length - 1];
    this.corners = corners;
    if (corners.length <= 2 && (first.re === last.re || first.im === last.im)) {
      const part = this.anchor = first.im === last.im ? "re" : "im";
      this.times = [first[part], last[part]];
      this.velocities = [];
      this.velocity[part] = 1;
      return;
    }
    const sizes = corners.map(({ re, im }) => Math.hypot(re, im));
    const anchor = this.anchor = sizes.reduce((best, size, i) => size < sizes[best] ? i : best, 0);
    this.times = corners.map((z, i) => (i - anchor) * (isFinitePoint(z) ? 1 : Infinity));
    this.velocities = corners.slice(1).map((to, i) => {
      const from = corners[i], re = to.re - from.re, im = to.im - from.im;
      const isRay = !isFinitePoint(from) || !isFinitePoint(to);
      return isRay ? { re: Math.sign(re), im: Math.sign(im) } : { re, im };
    });
  }

  at(t: number): Complex {
    const { anchor, corners, times } = this;
    if (anchor === "re") return { re: t, im: corners[0].im };
    if (anchor === "im") return { re: corners[0].re, im: t };
    const leg = Math.max(0, Math.min(corners.length - 2, Math.floor(t) + anchor));
    const nearer = t - times[leg] > times[leg + 1] - t ? leg + 1 : leg, step = t - times[nearer];
    const { re, im } = corners[nearer], velocity = this.velocity = this.velocities[leg];
    // A part that does not change keeps the sign of its zero, which picks the side of a cut.
    return {
      re: velocity.re === 0 ? re : re + step * velocity.re,
      im: velocity.im === 0 ? im : im + step * velocity.im,
    };
  }

  /** The stretch between two values of `t`, as a phrase. */
  describe(from: number, to: number): string | undefined {
    if (Number.isNaN(from)) return undefined;
    const [first, last] = [from, to].map((t) =>
      showComplex(this.corners[this.times.indexOf(t)] ?? this.at(t))
    );
    return `between z = ${first} and z = ${last}`;
  }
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
