/**
 * Looks for any mass at all in a box, when every sample so far was 0.
 *
 * The points follow a low-discrepancy sequence. Some fill the box evenly; the others fill smaller
 * boxes at its lowest corner, its highest corner and the origin, whose size has a logarithm with a
 * Cauchy distribution.
 */
import { strictlyInside } from "../engine/axis_map.ts";
import { type BoxSettings, type Find, Sampler, type Steps } from "../engine/box.ts";

/** The points of the first stage, and of all. Each further stage has as many as all before it. */
const FIRST_STAGE = 256, MOST_POINTS = 32_768;
/** Half of the sizes lie within this many octaves of the natural one. */
const SPREAD = 5, MOST_OCTAVES = 1000;
/** An infinite side is filled evenly to about this many octaves above it. */
const FAR = 2;
/** The natural size is a quarter of a side, or this if it is less. */
const LARGEST_NATURAL = 16;
const ANCHORS = ["none", "lower", "none", "upper", "origin"] as const;

/** The powers of the root of `x^(count + 1) = x + 1`, whose multiples fill a cube evenly. */
function strides(count: number): number[] {
  let root = 2;
  for (let i = 0; i < 64; i++) root = (1 + root) ** (1 / (count + 1));
  return Array.from({ length: count }, (_, i) => root ** -(i + 1));
}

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
  const { sides } = settings, sampler = new Sampler(settings), steps = strides(sides.length + 1);
  const place = (x: Float64Array, start: number, index: number): number => {
    const fraction = (axis: number): number => (0.5 + (index + 1) * steps[axis]) % 1;
    const octaves = SPREAD * Math.tan(Math.PI * (fraction(sides.length) - 0.5));
    const anchor = ANCHORS[index % ANCHORS.length];
    const size = 2 ** Math.min(MOST_OCTAVES, anchor === "none" ? FAR + octaves / SPREAD : octaves);
    for (let axis = 0; axis < sides.length; axis++) {
      const lower = sides[axis][0], upper = sides[axis][1];
      const limit = anchor === "lower" ? lower : anchor === "upper" ? upper : 0;
      const center = Number.isFinite(limit) ? limit : 0, quarter = upper / 4 - lower / 4;
      const inside = Math.min(upper, Math.max(lower, center));
      const isWhole = anchor === "none" && quarter < Infinity;
      const reach = isWhole ? Infinity : size * Math.min(quarter, LARGEST_NATURAL);
      const from = Math.max(lower, inside - reach), to = Math.min(upper, inside + reach);
      x[start + axis] = strictlyInside(
        from * (1 - fraction(axis)) + to * fraction(axis),
        lower,
        upper,
      );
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
