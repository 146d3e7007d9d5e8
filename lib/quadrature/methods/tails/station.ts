/** The frequency of a tail's wave at one place, from short runs of samples. */
import { octave, powerOfTwo } from "../../../numeric/octaves.ts";
import { meanSize, type Sampling, scattered, type Tail } from "./tail.ts";

/** A run of samples shows a frequency if it crosses its trend this often. Noise crosses 24 times. */
const RUN = 48, LEAST_CROSSINGS = 5, MOST_CROSSINGS = 14, NOISY_CROSSINGS = 18;
/** Samples up to this far apart in phase give about the right count. */
const RADIANS_APART = 0.8;
/** A sample this close to the trend, as a fraction of its size, is on it. */
const ON_TREND = 2 ** -48;
/** Noise near that size would cross now and then, so a wave must be this many times larger. */
const CLEAR = 16;
/** Past this phase in radians, the rounding of `x` blurs a wave too much to follow it. */
const LAST_PHASE = 2 ** 42;

/** The angular `frequency` in `t` at a place. It is 0 where there is no wave, and infinite in noise. */
export interface Station {
  readonly t: number;
  readonly frequency: number;
}

/** The radians that a station's wave would go through from the start of the tail. */
export function phaseOf(tail: Tail, { t, frequency }: Station): number {
  return frequency * (t - tail.first);
}

/** Whether a wave is too fast at a station for the doubles there. */
export function isBlurred(tail: Tail, { t, frequency }: Station): boolean {
  return t > tail.last || frequency * tail.resolution(t) > LAST_PHASE * Number.EPSILON;
}

/** Takes from `p` its part along the unit vector `q`. */
function without(p: number[], q: readonly number[]): number[] {
  let share = 0;
  for (let i = 0; i < RUN; i++) share += p[i] * q[i];
  for (let i = 0; i < RUN; i++) p[i] -= share * q[i];
  return p;
}

/** The orthonormal polynomials up to degree 2 on the points of a run. */
const polynomials: number[][] = [];

/** Where samples cross the parabola that fits them best. Each `t` may be off by `resolution`. */
function crossings(t: readonly number[], g: number[], resolution: number): number[] {
  for (let degree = polynomials.length; degree <= 2; degree++) {
    const p = polynomials.reduce(without, scattered(-1, 2 / RUN, RUN).map((s) => s ** degree));
    const norm = Math.hypot(...p);
    polynomials.push(p.map((value) => value / norm));
  }
  const slope = (g[RUN - 1] - g[0]) / (t[RUN - 1] - t[0]);
  const size = meanSize(g),
    blur = ON_TREND * size + 4 * resolution * (Math.abs(slope) + size / t[0]);
  const excess = polynomials.reduce(without, g), found: number[] = [];
  if (!(meanSize(excess) > CLEAR * blur)) return found;
  for (let i = 0, last = -1; i < RUN; i++) {
    if (!(Math.abs(excess[i]) > blur)) continue;
    if (last >= 0 && excess[i] < 0 !== excess[last] < 0) {
      found.push(t[last] + (t[i] - t[last]) * (excess[last] / (excess[last] - excess[i])));
    }
    last = i;
  }
  return found;
}

/** Finds the frequency at `t`, by runs whose length starts from a `guess` of it. */
export function* measure(tail: Tail, t: number, guess: number): Sampling<Station> {
  const widest = octave((t - tail.first) / RUN) + 1, finest = octave(16 * tail.resolution(t));
  let exponent = Math.max(finest, Math.min(widest, octave(RADIANS_APART / guess)));
  // The exponents of the spacings that have proved too fine and too coarse.
  for (let fine = -Infinity, coarse = Infinity, start = t;;) {
    const spacing = powerOfTwo(exponent), run = scattered(start, spacing, RUN);
    const found = crossings(run, yield* tail.sample(run), tail.resolution(run[RUN - 1]));
    const { length } = found;
    if (length >= LEAST_CROSSINGS && length <= MOST_CROSSINGS) {
      // One run in 200 of a wave that is too fast for it crosses as seldom by chance.
      if (coarse < Infinity && start === t) {
        start += RUN * spacing;
        continue;
      }
      const periods = (length - 1) >> 1;
      return { t, frequency: 2 * Math.PI * periods / (found[2 * periods] - found[0]) };
    }
    if (length < LEAST_CROSSINGS) fine = exponent;
    else coarse = exponent;
    if (fine >= widest) return { t, frequency: 0 };
    if (coarse <= finest) return { t, frequency: Infinity };
    if (coarse - fine === 1) return { t, frequency: 0.5 / spacing };
    const leap = length < LEAST_CROSSINGS
      ? length < LEAST_CROSSINGS - 1 ? 4 : 1
      : length < NOISY_CROSSINGS
      ? -1
      : -4;
    const next = coarse - fine < Infinity ? (fine + coarse) >> 1 : exponent + leap;
    exponent = Math.max(finest, Math.min(widest, next));
  }
}

/** The station at `t`, after those that lead up to it. */
export function follow(tail: Tail, stations: readonly Station[], t: number): Sampling<Station> {
  const { frequency } = stations.at(-1)!, growth = frequency / (stations.at(-2)?.frequency ?? NaN);
  return measure(tail, t, growth > 1.5 && growth < Infinity ? frequency * growth : frequency);
}
