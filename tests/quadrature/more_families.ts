// More families like those of families.ts.
import { gamma } from "../../lib/numeric/gamma.ts";
import { by, problem } from "./families.ts";

const { PI, abs, asin, atan, ceil, cos, exp, expm1, floor, log, max, min, sin, sqrt } = Math;
const sum = (length, term) => Array.from({ length }, (_, k) => term(k)).reduce((s, t) => s + t, 0);

export const moreFinite = {
  histogram({ uniform, whole }) {
    const heights = Array.from({ length: whole(3, 20) }, () => uniform(0.1, 2));
    const bins = heights.length, f = (x) => heights[max(0, min(bins - 1, floor(bins * x)))];
    return problem(f, 0, 1, sum(bins, (k) => heights[k]) / bins);
  },
  curvedStaircase({ uniform }) {
    const top = uniform(2, 25);
    return problem((x) => ceil(top * x * x), 0, 1, sum(ceil(top), (k) => 1 - sqrt(k / top)));
  },
  polyline({ uniform, whole }) {
    const pieces = whole(2, 15), knots = Array.from({ length: pieces + 1 }, () => uniform());
    const f = (x) => {
      const k = max(0, min(pieces - 1, floor(pieces * x)));
      return knots[k] + (pieces * x - k) * (knots[k + 1] - knots[k]);
    };
    return problem(f, 0, 1, sum(pieces, (k) => knots[k] + knots[k + 1]) / 2 / pieces);
  },
  clippedWave({ uniform, whole }) {
    const level = uniform(0.1, 0.95), arches = whole(1, 9), angle = asin(level);
    const f = (x) => min(level, abs(sin(PI * arches * x)));
    return problem(f, 0, 1, (2 * (1 - cos(angle)) + level * (PI - 2 * angle)) / PI);
  },
  squareWave({ uniform, whole }) {
    const duty = uniform(0.2, 0.8), turns = whole(1, 10), phase = uniform();
    return problem((x) => (turns * x + phase) % 1 < duty ? 2 : 1, 0, 1, 1 + duty);
  },
  triangularMean({ uniform }) {
    const [from, mode, to] = [uniform(0, 0.3), uniform(0.35, 0.65), uniform(0.7, 1)];
    const shape = (x) => max(0, min((x - from) / (mode - from), (to - x) / (to - mode)));
    return problem((x) => 2 * x * shape(x) / (to - from), 0, 1, (from + mode + to) / 3);
  },
  semicircle({ uniform }) {
    const center = uniform(0.4, 0.6), radius = uniform(0.02, 0.4);
    return problem(
      (x) => sqrt(max(0, radius ** 2 - (x - center) ** 2)),
      0,
      1,
      PI * radius ** 2 / 2,
    );
  },
  kumaraswamy({ uniform }) {
    const p = uniform(0.3, 5), q = uniform(1, 5);
    return problem((x) => p * q * x ** (p - 1) * (1 - x ** p) ** (q - 1), 0, 1, 1);
  },
  logSine({ whole }) {
    const arches = whole(1, 6);
    return problem((x) => log(abs(sin(PI * arches * x))), 0, 1, -log(2));
  },
  squaredLogarithm({ uniform }) {
    const at = uniform(), primitive = (x) => (x - at) * ((log(abs(x - at)) - 1) ** 2 + 1);
    return by((x) => log(abs(x - at)) ** 2, primitive, 0, 1);
  },
  softLogarithm({ uniform, decades }) {
    const at = uniform(), gap = decades(-9, -1), f = (x) => log((x - at) ** 2 + gap ** 2);
    return by(f, (x) => (x - at) * (f(x) - 2) + 2 * gap * atan((x - at) / gap), 0, 1);
  },
  entropy({ uniform }) {
    const share = uniform();
    return problem((x) => -share * x * log(x) - (1 - x) * log(1 - x), 0, 1, (share + 1) / 4);
  },
};

export const moreUnbounded = {
  gumbel({ decades, side }) {
    const width = decades(-4, 4), mode = side() * width * decades(-1, 2.5);
    return problem(
      (x) => exp((mode - x) / width - exp((mode - x) / width)),
      -Infinity,
      Infinity,
      width,
    );
  },
  maxwellMoment({ decades, whole }) {
    const speed = decades(-8, 8), order = whole(2, 6);
    const value = speed * gamma((order + 1) / 2) / 2;
    return problem((x) => (x / speed) ** order * exp(-((x / speed) ** 2)), 0, Infinity, value);
  },
  inverseGaussianMean({ decades }) {
    const mean = decades(-5, 5), shape = mean * decades(-2, 3);
    const f = (x) => sqrt(shape / (2 * PI * x)) * exp(-shape / (2 * x) * (x / mean - 1) ** 2);
    return problem(f, 0, Infinity, mean);
  },
  levy({ decades }) {
    const scale = decades(-8, 8);
    return problem(
      (x) => sqrt(scale / (2 * PI)) * exp(-scale / (2 * x)) / x ** 1.5,
      0,
      Infinity,
      1,
    );
  },
  logLogistic({ uniform, decades }) {
    const shape = uniform(0.5, 10), scale = decades(-6, 6);
    const f = (x) => shape / x / (2 + (x / scale) ** shape + (scale / x) ** shape);
    return problem(f, 0, Infinity, 1);
  },
  fermiSea({ decades }) {
    const heat = decades(-6, 6), level = heat * decades(-1, 5);
    const value = level + heat * Math.log1p(exp(-level / heat));
    return problem((x) => 1 / (exp((x - level) / heat) + 1), 0, Infinity, value);
  },
  frullani({ decades }) {
    const slow = decades(-4, 2), gap = slow * decades(0, 5);
    return problem((x) => -exp(-slow * x) * expm1(-gap * x) / x, 0, Infinity, log(1 + gap / slow));
  },
  logarithmicDecay({ decades }) {
    const rate = decades(0, 9), EULER = 0.5772156649015329;
    return problem((x) => log(x) * exp(-rate * x), 0, Infinity, -(EULER + log(rate)) / rate);
  },
};
