/** Runs the search for mass among zeros in a box. */
import { strictlyInside } from "../engine/axis_map.ts";
import { type BoxSettings, type Find, Sampler, type Steps } from "../engine/box.ts";
import { ScanPoints } from "./scan.ts";

/** The points of the first stage, and of all. Each further stage has as many as all before it. */
const FIRST_STAGE = 256, MOST_POINTS = 32_768;

/** Replaces each integrand's find by the highest of these values, if that is higher. */
export function noteFinds(
  finds: (Find | undefined)[],
  values: Float64Array,
  pointAt: (index: number) => Float64Array,
): void {
  for (let j = 0; j < finds.length; j++) {
    let best = -1, height = finds[j]?.height ?? 0;
    for (let at = j; at < values.length; at += finds.length) {
      const size = Math.abs(values[at]);
      if (size > height && size < Infinity) [best, height] = [at, size];
    }
    if (best >= 0) finds[j] = { point: pointAt((best - j) / finds.length), height };
  }
}

/** Scans until each of the `wanted` integrands has a find, or the points are spent. */
export function* scanBox(
  settings: BoxSettings,
  finds: (Find | undefined)[],
  wanted: readonly number[],
): Steps {
  const { sides } = settings, sampler = new Sampler(settings), points = new ScanPoints(sides);
  const place = (x: Float64Array, start: number, index: number): number => {
    for (let axis = 0; axis < sides.length; axis++) {
      x[start + axis] = strictlyInside(points.at(index, axis), sides[axis][0], sides[axis][1]);
    }
    return 1;
  };
  for (let drawn = 0; drawn < MOST_POINTS && wanted.some((j) => finds[j] === undefined);) {
    const first = drawn, length = Math.max(FIRST_STAGE, drawn);
    const values = yield* sampler.sample(length, (x, start, i) => place(x, start, first + i));
    noteFinds(finds, values, (i) => {
      const point = new Float64Array(sides.length);
      place(point, 0, first + i);
      return point;
    });
    drawn += length;
  }
}
