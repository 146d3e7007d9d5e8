/** The form of an integral along a path in the complex plane: two real ones on one subdivision. */
import { checkFunction, show } from "../../numeric/arguments.ts";
import { type Complex, isComplex } from "../../numeric/complex.ts";
import { type Batch, POINTS } from "../engine/batch.ts";
import type { Form } from "../engine/form.ts";
import type { Outcome } from "../engine/machine.ts";
import { COMMON_OPTION_NAMES, Settings } from "../engine/settings.ts";
import type { ComplexProgress, ComplexResult } from "../engine/types.ts";
import { footprint, jointStatus } from "./line.ts";
import { machineFor } from "./methods.ts";
import { checkPath, Path, showComplex } from "./path.ts";
import { answerVector } from "./sampling.ts";

/** The range is that of the path's parameter, with a break point at each corner. */
interface PathSettings extends Settings {
  readonly path: Path;
}

export const COMPLEX: Form<ComplexResult> = {
  checkIntegrand: (f) => checkFunction("f", f),
  check(options, corners: ArrayLike<number | Complex>): PathSettings {
    const path = new Path(checkPath(corners)), { times } = path;
    const settings = new Settings(2, times[0], times.at(-1), options, COMMON_OPTION_NAMES);
    return Object.assign(settings, { path, isComplex: true, points: times.slice(1, -1) });
  },
  machine: machineFor,
  answer: answerAlongPath,
  points: () => POINTS,
  footprint,
  progress,
  result: (outcomes, settings, evaluations) => ({
    ...progress(outcomes, settings, evaluations),
    status: jointStatus(outcomes),
  }),
  describe(outcomes, settings: PathSettings, index) {
    const { value, error } = progress(outcomes, settings, 0), { trouble } = outcomes[index];
    const place = trouble && settings.path.describe(trouble[0], trouble[1]);
    return { value: showComplex(value), error, place };
  },
};

function progress(
  [re, im]: readonly Outcome[],
  settings: Settings,
  evaluations: number,
): ComplexProgress {
  const value = { re: settings.signed(re.value), im: settings.signed(im.value) };
  return { value, error: Math.hypot(re.error, im.error), evaluations };
}

function answerAlongPath(
  f: (z: Complex, params: unknown) => Complex | number,
  settings: PathSettings,
  batch: Batch,
  first: number,
  end: number,
): void {
  const { path, params } = settings;
  const vectorized = (t: Float64Array, [outRe, outIm]: Float64Array[]): void => {
    for (let i = 0; i < t.length; i++) {
      const returned = f(path.at(t[i]), params), { re, im } = path.velocity;
      const value = typeof returned === "number" ? { re: returned, im: 0 } : returned;
      if (!isComplex(value)) {
        throw new TypeError(
          `the integrand must return a number or { re, im }, but returned ${show(returned)} at ` +
            `z = ${showComplex(path.at(t[i]))}`,
        );
      }
      outRe[i] = value.re * re - value.im * im;
      outIm[i] = value.re * im + value.im * re;
    }
  };
  answerVector({ vectorized }, settings, batch, first, end);
}
