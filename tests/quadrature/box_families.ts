// Random integrals over boxes, with closed forms. Each family takes a dimension and a source of
// uniform numbers, and gives { f, lower, upper, exact }.
import { assertAlmostEquals } from "../support/assert.ts";
import { cubature } from "../../mod.ts";
import { draw, FAMILIES } from "./genz.ts";

const { abs, cos, exp, max, PI, sin, sqrt } = Math;
export const all = (n, value) => new Array(n).fill(value);
const list = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const product = (a) => a.reduce((p, x) => p * x, 1);
export const cube = (n, f, exact) => ({ f, lower: all(n, 0), upper: all(n, 1), exact });
export const space = (n, f, exact) => ({
  f,
  lower: all(n, -Infinity),
  upper: all(n, Infinity),
  exact,
});

function dot(a, x) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * x[i];
  return sum;
}

function squaredDistance(x, center, widths) {
  let sum = 0;
  for (let i = 0; i < center.length; i++) sum += ((x[i] - center[i]) / widths[i]) ** 2;
  return sum;
}

/** The integral of `max(0, a·x - b) ** p` over the unit cube, as a sum over its corners. */
function ramp(a, b, p) {
  let sum = 0;
  for (let corner = 0; corner < 2 ** a.length; corner++) {
    const bits = a.map((_, i) => corner >> i & 1), sign = product(bits.map((bit) => 2 * bit - 1));
    sum += sign * max(0, dot(a, bits) - b) ** (p + a.length);
  }
  return sum / product(a.map((ai, i) => ai * (p + i + 1)));
}

/** Γ(k/2) */
const halfGamma = (k) => k === 1 ? sqrt(PI) : k === 2 ? 1 : (k / 2 - 1) * halfGamma(k - 2);

function genz(name) {
  return (n, uniform) => {
    const family = FAMILIES[name], params = draw(family, n, uniform);
    return cube(n, (x) => family.f(x, params), family.exact(params));
  };
}

function slanted(n, uniform, least, most) {
  const a = list(n, () => uniform(0.5, 1.5));
  return { a, b: uniform(least, most) * dot(a, all(n, 1)) };
}

export const BOX_FAMILIES = {
  ...Object.fromEntries(Object.keys(FAMILIES).map((name) => [name, genz(name)])),
  "slanted jump"(n, uniform) {
    const { a, b } = slanted(n, uniform, 0.2, 0.8), base = genz("gaussian")(n, uniform);
    return cube(n, (x) => base.f(x) + (dot(a, x) > b ? 1 : 0), base.exact + ramp(a, b, 0));
  },
  "slanted kink"(n, uniform) {
    const { a, b } = slanted(n, uniform, 0.2, 0.7);
    return cube(n, (x) => max(0, dot(a, x) - b), ramp(a, b, 1));
  },
  "faint kink"(n, uniform) {
    const { a, b } = slanted(n, uniform, 0.3, 0.7), base = genz("gaussian")(n, uniform);
    const size = 10 ** uniform(-6, -1), f = (x) => base.f(x) + size * max(0, dot(a, x) - b);
    return cube(n, f, base.exact + size * ramp(a, b, 1));
  },
  "kink across a corner"(n, uniform) {
    const { a, b } = slanted(n, uniform, 0.7, 0.95), base = genz("corner peak")(n, uniform);
    return cube(n, (x) => base.f(x) + max(0, dot(a, x) - b), base.exact + ramp(a, b, 1));
  },
  "zero on the axes"(n, uniform) {
    const size = 10 ** uniform(-3, 2), base = genz("corner peak")(n, uniform), k = Math.min(n, 4);
    const bump = (x) => product(list(k, (i) => (2 * x[i] - 1) ** 2));
    return cube(n, (x) => base.f(x) + size * bump(x), base.exact + size / 3 ** k);
  },
  "singular corner"(n, uniform) {
    const a = list(n, () => uniform(0.5, 1.5)), p = -Math.floor(uniform(0, n)) - uniform(0.1, 0.6);
    const isFar = uniform() < 0.5;
    return cube(n, (x) => dot(a, isFar ? x.map((t) => 1 - t) : x) ** p, ramp(a, 0, p));
  },
  "singular faces"(n, uniform) {
    const p = list(2, () => uniform(-0.6, 0.9));
    return cube(n, (x) => x[0] ** p[0] * (1 - x[1]) ** p[1], 1 / (p[0] + 1) / (p[1] + 1));
  },
  "ellipsoid"(n, uniform) {
    const radii = list(n, () => uniform(0.2, 0.45)), center = radii.map((r) => uniform(r, 1 - r));
    const base = uniform() < 0.5 ? 0 : 1,
      volume = product(radii) * PI ** (n / 2) / halfGamma(n + 2);
    return cube(n, (x) => base + (squaredDistance(x, center, radii) < 1 ? 1 : 0), base + volume);
  },
  "dome"(n, uniform) {
    const radii = list(n, () => uniform(0.2, 0.45)), center = radii.map((r) => uniform(r, 1 - r));
    const volume = product(radii) * PI ** (n / 2) / halfGamma(n + 2);
    return cube(n, (x) => max(0, 1 - squaredDistance(x, center, radii)), volume * 2 / (n + 2));
  },
  "turned rectangle"(n, uniform) {
    const angle = uniform(0, PI), [u, v] = list(2, () => uniform(0.05, 0.25));
    const [p, q] = list(2, () => uniform(0.4, 0.6)), c = cos(angle), s = sin(angle);
    const f = ([x, y]) =>
      +(abs(c * (x - p) + s * (y - q)) < u && abs(c * (y - q) - s * (x - p)) < v);
    return cube(n, f, 4 * u * v);
  },
  "narrow peak"(n, uniform) {
    const widths = list(n, () => uniform(0.01, 0.04)), center = list(n, () => uniform(0.25, 0.75));
    const f = (x) => exp(-squaredDistance(x, center, widths));
    return cube(n, f, product(widths) * PI ** (n / 2));
  },
  "shifted normal"(n, uniform) {
    const scale = 10 ** uniform(-2, 2), widths = list(n, () => scale * uniform(0.5, 2));
    const center = widths.map((width) => width * uniform(-8, 8));
    const f = (x) => exp(-squaredDistance(x, center, widths));
    return space(n, f, product(widths) * PI ** (n / 2));
  },
  "correlated normal"(n, uniform) {
    const rows = list(n, (i) => list(i + 1, (j) => i === j ? uniform(0.5, 2) : uniform(-1.5, 1.5)));
    const shifts = list(n, () => uniform(-3, 3));
    const f = (x) => exp(-rows.reduce((sum, row, i) => sum + (dot(row, x) - shifts[i]) ** 2, 0));
    return space(n, f, PI ** (n / 2) / product(rows.map((row, i) => row[i])));
  },
  "two normals"(n, uniform) {
    const [p, q] = list(2, () => list(n, () => uniform(-5, 5))), ones = all(n, 1);
    const f = (x) => exp(-squaredDistance(x, p, ones)) + exp(-squaredDistance(x, q, ones));
    return space(n, f, 2 * PI ** (n / 2));
  },
  "Student"(n, uniform) {
    const widths = list(n, () => uniform(0.3, 3)), center = list(n, () => uniform(-5, 5));
    const nu = Math.floor(uniform(2, 8));
    const f = (x) => (1 + squaredDistance(x, center, widths)) ** (-(nu + n) / 2);
    return space(n, f, product(widths) * PI ** (n / 2) * halfGamma(nu) / halfGamma(nu + n));
  },
  "gamma"(n, uniform) {
    const rates = list(n, () => 10 ** uniform(-2, 2)), k = list(n, () => Math.floor(uniform(2, 7)));
    const f = (x) => k.reduce((p, ki, i) => p * x[i] ** (ki / 2 - 1), exp(-dot(rates, x)));
    const exact = product(k.map((ki, i) => halfGamma(ki) / rates[i] ** (ki / 2)));
    return { f, lower: all(n, 0), upper: all(n, Infinity), exact };
  },
};

/** Runs a problem, and asserts that it converges with an error that covers the true one. */
export function assertSolved({ f, lower, upper, exact }, options = {}) {
  const result = cubature(f, lower, upper, options);
  assertAlmostEquals(result.value, exact, result.error + 1e-14 * abs(exact), `${f}`);
  return result;
}
