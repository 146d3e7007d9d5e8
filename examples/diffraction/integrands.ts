// These integrands import the Bessel functions, so a pool takes them as exports of this module.
import { besselJ } from "../../lib/special/mod.ts";

/** The light in a thin ring of the Airy pattern, at the radius `v` in optical units. */
export function ring(v: number): number {
  return 2 * besselJ(1, v) ** 2 / v;
}

/** What the circle of radius `rho` in the pupil adds to the amplitude at `v` in the focal plane. */
export function pupil(rho: number, v: number): number {
  return 2 * besselJ(0, v * rho) * rho;
}
