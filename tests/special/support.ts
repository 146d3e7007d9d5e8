import { assert } from "@std/assert";
import fc from "fast-check";
import { asComplex, relativeError } from "./reference.ts";

export const BESSEL = ["besselJ", "besselY", "besselI", "besselK", "hankel1", "hankel2"];
export const AIRY = ["airyAi", "airyAiPrime", "airyBi", "airyBiPrime"];

export const complex = (re, im = 0) => ({ re, im });
export const polar = (size, angle) => complex(size * Math.cos(angle), size * Math.sin(angle));
export const abs = (z) => Math.hypot(z.re, z.im);
export const plus = (a, b, sign = 1) => complex(a.re + sign * b.re, a.im + sign * b.im);
export const times = (a, b) => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const over = (x, z) => complex(x / abs(z) * (z.re / abs(z)), -x / abs(z) * (z.im / abs(z)));
export const isModerate = (z) => abs(z) > 1e-290 && abs(z) < 1e290;

export function assertClose(actual, expected, tolerance, scale?) {
  const error = relativeError(asComplex(actual), asComplex(expected), scale);
  if (error <= tolerance) return;
  assert(false, `${Deno.inspect(actual)} is ${error} from ${Deno.inspect(expected)}`);
}

/** Evenly spread, where fc.double would crowd at 0. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 2 ** 31 - 1 })).map((n) => low + (high - low) * n / 2 ** 31);
export const spread = (low, high) => between(Math.log(low), Math.log(high)).map(Math.exp);

/** Points of these sizes in any direction, the four half-axes included. */
export const points = (sizes) =>
  fc.oneof(
    {
      weight: 3,
      arbitrary: fc.tuple(sizes, between(-Math.PI, Math.PI)).map(([r, a]) => polar(r, a)),
    },
    fc.tuple(sizes, fc.constantFrom([1, 0], [-1, 0], [-1, -0], [0, 1], [0, -1]))
      .map(([r, [x, y]]) => complex(r * x, r * y)),
  );

/** Orders to which whole numbers can be added exactly, whole and half orders among them. */
export const orders = (most) =>
  fc.tuple(between(-most, most), fc.constantFrom(2, 2 ** 30, 2 ** 30))
    .map(([nu, grid]) => Math.round(nu * grid) / grid);

export function forAll(arbitraries, check, numRuns = 2000) {
  fc.assert(fc.property(...arbitraries, check), { seed: 17, numRuns });
}
