// Random integrals with closed forms. A family turns a source of uniform numbers into a problem.
import { gamma } from "../../lib/numeric/gamma.ts";

const { PI, abs, atan, cos, cosh, exp, expm1, floor, log, log1p, sign, sin, sqrt, tanh } = Math;
const ROOT_2PI = sqrt(2 * PI);

/** Uniform numbers from a seed (mulberry32), with the helpers that the families use. */
export function draws(seed) {
  const next = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  const uniform = (from = 0, to = 1) => from + (to - from) * (next() + next() / 2 ** 32);
  return {
    uniform,
    decades: (from, to) => 10 ** uniform(from, to),
    whole: (from, to) => floor(uniform(from, to + 1)),
    side: () => next() < 0.5 ? -1 : 1,
  };
}

export const problem = (f, a, b, value) => ({ f, a, b, value });
export const by = (f, primitive, a, b) => problem(f, a, b, primitive(b) - primitive(a));
const normal = (x, mean, width) => exp(-(((x - mean) / width) ** 2) / 2) / (width * ROOT_2PI);

/** Integrals over a finite range of ordinary size, which `moved` can shift and rescale. */
export const finite = {
  staircase({ uniform }) {
    const steps = uniform(1.5, 30), whole = floor(steps);
    const area = whole * (whole - 1) / 2 + whole * (steps - whole);
    return problem((x) => floor(steps * x), 0, 1, area / steps);
  },
  sawtooth({ uniform }) {
    const teeth = uniform(1.2, 12), whole = floor(teeth);
    return problem((x) => (teeth * x) % 1, 0, 1, (whole + (teeth - whole) ** 2) / 2 / teeth);
  },
  rectifiedWave({ uniform }) {
    const rate = uniform(4, 60), arches = floor(rate / PI);
    const area = 2 * arches + 1 - cos(rate - arches * PI);
    return problem((x) => abs(sin(rate * x)), 0, 1, area / rate);
  },
  halfRectifiedWave({ uniform }) {
    const rate = uniform(4, 60), turns = floor(rate / (2 * PI));
    const area = 2 * turns + 1 - cos(Math.min(PI, rate - 2 * PI * turns));
    return problem((x) => Math.max(0, sin(rate * x)), 0, 1, area / rate);
  },
  pulse({ uniform, decades }) {
    const from = uniform(0, 0.7), to = from + decades(-2.3, -0.6);
    return problem((x) => x > from && x < to ? 3 : 0, 0, 1, 3 * (to - from));
  },
  smallJump({ uniform, decades }) {
    const at = uniform(), height = decades(-9, 0), rate = uniform(1, 25);
    const f = (x) => 2 + cos(rate * x) + (x > at ? height : 0);
    return problem(f, 0, 1, 2 + sin(rate) / rate + height * (1 - at));
  },
  smallKink({ uniform, decades }) {
    const at = uniform(), slope = decades(-7, 0), rate = uniform(1, 25);
    const f = (x) => 2 + cos(rate * x) + slope * abs(x - at);
    return problem(f, 0, 1, 2 + sin(rate) / rate + slope * (at ** 2 + (1 - at) ** 2) / 2);
  },
  jumpBesideEdge({ decades, side, whole }) {
    const at = abs(whole(0, 3) / 4 + side() * decades(-11, -2));
    return problem((x) => x < at ? 5 : exp(x), 0, 1, 5 * at + exp(1) - exp(at));
  },
  cusp({ uniform }) {
    const at = uniform(), power = uniform(0.05, 4.5);
    const primitive = (x) => sign(x - at) * abs(x - at) ** (power + 1) / (power + 1);
    return by((x) => abs(x - at) ** power, primitive, 0, 1);
  },
  poleOnBackground({ uniform, decades }) {
    const at = uniform(), power = uniform(-0.9, -0.05), size = decades(-4, 1);
    const primitive = (x) =>
      exp(x) + size * sign(x - at) * abs(x - at) ** (power + 1) / (power + 1);
    return by((x) => exp(x) + size * abs(x - at) ** power, primitive, 0, 1);
  },
  oneSidedPole({ uniform }) {
    const at = uniform(0, 0.95), power = uniform(-0.8, 0.8);
    const f = (x) => x > at ? (x - at) ** power : 0;
    return problem(f, 0, 1, (1 - at) ** (power + 1) / (power + 1));
  },
  innerLogarithm({ uniform }) {
    const at = uniform();
    return by((x) => log(abs(x - at)), (x) => (x - at) * (log(abs(x - at)) - 1), 0, 1);
  },
  powerOfLogarithm({ uniform, whole }) {
    const power = uniform(-0.6, 2), times = whole(1, 3);
    const value = gamma(times + 1) / (power + 1) ** (times + 1);
    return problem((x) => x ** power * (-log(x)) ** times, 0, 1, value);
  },
  threePowers({ uniform, decades }) {
    const terms = [1, 2, 3].map(() => [decades(-5, 0), uniform(-0.7, 1.5)]);
    const f = (x) => terms.reduce((sum, [size, power]) => sum + size * x ** power, 0);
    return problem(f, 0, 1, terms.reduce((sum, [size, power]) => sum + size / (power + 1), 0));
  },
  beta({ uniform }) {
    const p = uniform(0.1, 8), q = uniform(0.1, 2);
    const f = (x) => x ** (p - 1) * (1 - x) ** (q - 1);
    return problem(f, 0, 1, gamma(p) * gamma(q) / gamma(p + q));
  },
  poleOutside({ uniform, decades }) {
    const gap = decades(-13, -1), power = uniform(-2.5, 0.5);
    const primitive = (x) => (x + gap) ** (power + 1) / (power + 1);
    return by((x) => (x + gap) ** power, primitive, 0, 1);
  },
  saturation({ decades }) {
    const knee = decades(-13, -2);
    return problem((x) => x / (x + knee), 0, 1, 1 - knee * log1p(1 / knee));
  },
  jumpBesidePole({ uniform, decades, whole }) {
    const power = uniform(-0.8, 0.8),
      at = 2 ** -(4 * whole(1, 4) + uniform()),
      gain = decades(-8, 0);
    const f = (x) => x ** power * (x > at ? 1 + gain : 1);
    return problem(f, 0, 1, (1 + gain * (1 - at ** (power + 1))) / (power + 1));
  },
  boundaryLayer({ decades }) {
    const rate = decades(1, 9), height = decades(-1, 5);
    return problem((x) => 1 + height * exp(-rate * x), 0, 1, 1 - height * expm1(-rate) / rate);
  },
  steepFront({ uniform, decades }) {
    const at = uniform(0.1, 0.9), rate = decades(1, 8);
    const ramp = (x) => abs(x - at) + log1p(exp(-2 * rate * abs(x - at))) / rate;
    return by((x) => 2 + tanh(rate * (x - at)), (x) => 2 * x + ramp(x), 0, 1);
  },
  resonance({ uniform, decades }) {
    const at = uniform(), width = decades(-7, -1);
    const f = (x) => 1 + width / ((x - at) ** 2 + width ** 2);
    return by(f, (x) => x + atan((x - at) / width), 0, 1);
  },
  narrowBell({ uniform, decades }) {
    const at = uniform(0.2, 0.8), width = decades(-4.3, -1.8);
    return problem((x) => normal(x, at, width), 0, 1, 1);
  },
  bellOnBackground({ uniform, decades }) {
    const at = uniform(0.2, 0.8), width = decades(-2, -1.7);
    return problem((x) => 1 + x + normal(x, at, width), 0, 1, 2.5);
  },
  spectralLines({ uniform, decades, whole }) {
    const lines = Array.from({ length: whole(2, 5) }, () => [uniform(0.1, 0.9), decades(-2.8, -2)]);
    const f = (x) => lines.reduce((sum, [at, width]) => sum + normal(x, at, width), 0);
    return problem(f, 0, 1, lines.length);
  },
  poissonKernel({ uniform, whole }) {
    const r = uniform(0.1, 0.97), turns = whole(1, 8);
    return problem((x) => (1 - r * r) / (1 - 2 * r * cos(2 * PI * turns * x) + r * r), 0, 1, 1);
  },
  ripple({ decades }) {
    const rate = decades(1, 3), size = decades(-10, 0);
    return problem((x) => 1 + size * cos(rate * x), 0, 1, 1 + size * sin(rate) / rate);
  },
};

/** Integrals over infinite or vast ranges, each at a random scale. */
export const unbounded = {
  normalMoment({ decades, side, whole }) {
    const width = decades(-4, 4), mean = side() * width * decades(-1, 3), order = whole(0, 2);
    const value = [1, mean, mean ** 2 + width ** 2][order];
    return problem((x) => x ** order * normal(x, mean, width), -Infinity, Infinity, value);
  },
  twoModes({ decades, side, uniform }) {
    const mean = side() * decades(0.5, 2), width = uniform(0.5, 2);
    return problem((x) => normal(x, 0, 1) + normal(x, mean, width), -Infinity, Infinity, 2);
  },
  bellInVastRange({ decades, side }) {
    const width = decades(-2, 2), mean = side() * width * decades(-1, 2);
    return problem((x) => normal(x, mean, width), -decades(5, 30), decades(5, 30), 1);
  },
  lognormalMoment({ uniform, whole }) {
    const mean = uniform(-25, 25), width = uniform(0.05, 2.5), order = whole(0, 2);
    const f = (x) => x ** (order - 1) * normal(log(x), mean, width);
    return problem(f, 0, Infinity, exp(order * mean + (order * width) ** 2 / 2));
  },
  weibull({ uniform, decades }) {
    const shape = uniform(0.3, 12), scale = decades(-10, 14);
    const f = (x) => shape / scale * (x / scale) ** (shape - 1) * exp(-((x / scale) ** shape));
    return problem(f, 0, Infinity, 1);
  },
  laplace({ decades, side }) {
    const width = decades(-3, 3), mean = side() * width * decades(-1, 3);
    return problem((x) => exp(-abs(x - mean) / width), -Infinity, Infinity, 2 * width);
  },
  logistic({ decades, side }) {
    const width = decades(-3, 3), mean = side() * width * decades(-1, 2.5);
    const f = (x) => exp((mean - x) / width) / (1 + exp((mean - x) / width)) ** 2;
    return problem(f, -Infinity, Infinity, width);
  },
  secant({ decades, side }) {
    const width = decades(-6, 6), mean = side() * width * decades(-1, 3);
    return problem((x) => 1 / cosh((x - mean) / width), -Infinity, Infinity, PI * width);
  },
  student({ uniform, decades, side }) {
    const n = uniform(0.3, 8), width = decades(-6, 6), mean = side() * width * decades(-1, 3);
    const f = (x) => (1 + ((x - mean) / width) ** 2 / n) ** (-(n + 1) / 2);
    const value = width * sqrt(n * PI) * gamma(n / 2) / gamma((n + 1) / 2);
    return problem(f, -Infinity, Infinity, value);
  },
  pareto({ uniform, decades }) {
    const least = decades(-8, 8), shape = uniform(0.05, 4);
    return problem((x) => x < least ? 0 : (least / x) ** (shape + 1), 0, Infinity, least / shape);
  },
  planckByWavelength({ decades }) {
    const scale = decades(-9, 3);
    return problem((x) => x ** -5 / expm1(scale / x), 0, Infinity, PI ** 4 / 15 / scale ** 4);
  },
  debye({ decades }) {
    const scale = decades(-6, 15);
    const f = (x) => (x / scale) ** 4 * exp(x / scale) / expm1(x / scale) ** 2;
    return problem(f, 0, Infinity, 4 * PI ** 4 / 15 * scale);
  },
  mellin({ uniform, decades }) {
    const s = uniform(0.05, 0.95), scale = decades(-9, 9);
    return problem(
      (x) => x ** (s - 1) / (scale + x),
      0,
      Infinity,
      PI / sin(PI * s) * scale ** (s - 1),
    );
  },
  steepeningTail({ decades }) {
    const knee = decades(2, 14);
    return problem((x) => 1 / (x * x * (x + knee)), 1, Infinity, (1 - log1p(knee) / knee) / knee);
  },
  decayFromAfar({ decades, side }) {
    const rate = decades(-4, 4), start = side() * decades(-1, 3) / rate;
    return problem((x) => exp(-rate * (x - start)), start, Infinity, 1 / rate);
  },
  dampedSquare({ decades }) {
    const rate = decades(-4, 4), wave = rate * decades(-1, 1.5);
    const value = 2 * wave ** 2 / (rate * (rate ** 2 + 4 * wave ** 2));
    return problem((x) => exp(rate * x) * sin(wave * x) ** 2, -Infinity, 0, value);
  },
  vastGamma({ uniform, decades }) {
    const shape = uniform(0.2, 6), rate = decades(-3, 3);
    const f = (x) => x ** (shape - 1) * exp(-rate * x);
    return problem(f, 0, decades(6, 40), gamma(shape) / rate ** shape);
  },
};

/** Integrals that do not exist. */
export const divergent = {
  poleOnBackground({ uniform, decades }) {
    const at = uniform(), power = uniform(-2.5, -1), size = decades(-2, 1);
    return problem((x) => 1 + size * abs(x - at) ** power, 0, 1, NaN);
  },
  oddPole({ uniform }) {
    const at = uniform();
    return problem((x) => 1 / (x - at), 0, 1, NaN);
  },
  harmonicTail({ decades }) {
    const size = decades(-6, 0), scale = decades(-3, 3);
    return problem((x) => exp(-x) + size / (scale + x), 0, Infinity, NaN);
  },
  logarithmicTail({ uniform }) {
    const power = uniform(0, 1);
    return problem((x) => 1 / x / log(x) ** power, 2, Infinity, NaN);
  },
  oddTails({ decades }) {
    const scale = decades(-3, 3);
    return problem((x) => x / (scale + x * x), -Infinity, Infinity, NaN);
  },
  endlessWave({ decades }) {
    const rate = decades(-2, 2);
    return problem((x) => sin(rate * x), 0, Infinity, NaN);
  },
};

/**
 * A copy of a problem on [0, 1] with `x` mirrored, shifted and rescaled, and `f` rescaled. The scale
 * is a power of 2 and the shift a whole multiple of it, so the copy has the same closed form.
 */
export function moved({ f, value }, { decades, side, whole }) {
  const scale = side() * 2 ** whole(-30, 30), start = scale * whole(-20, 20);
  const size = side() * decades(-30, 30);
  const copy = (x) => size * f((x - start) / scale);
  return problem(copy, start, start + scale, size * scale * value);
}
