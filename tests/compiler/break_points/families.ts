// Formulas with something narrow at `c`, of width `w`, that no sample would find. Each row has the
// body of a function of (x, { c, w }), its range, and its integral. The tails that the range cuts off
// are below rounding for c in [0.05, 0.95] and w up to 1e-4, unless the closed form has them.
const { PI, atan, exp, log, sqrt } = Math, ROOT_PI = sqrt(PI);
const UNIT = [0, 1], HALF_LINE = [0, Infinity], LINE = [-Infinity, Infinity];
const GAMMA_5_4 = 0.906402477055477, U = "const u = (x - c) / w;";

// deno-fmt-ignore
export const FAMILIES = {
  "bell": [`${U} return 1 + exp(-u * u) / w`, UNIT, () => 1 + ROOT_PI],
  "bell by its variance": ["return x + exp(-((x - c) ** 2) / (2 * w * w)) / w", UNIT, () => 0.5 + sqrt(2 * PI)],
  "bell by a slope": ["const k = 1 / w, t = k * x - k * c; return 1 + k * exp(-t * t)", UNIT, () => 1 + ROOT_PI],
  "bell with its log weight": [`${U} return 1 + exp(-log(w) - u * u)`, UNIT, () => 1 + ROOT_PI],
  "bell on a slope": [`${U} return 1 + exp(x - c - u * u) / w`, UNIT, (_, w) => 1 + ROOT_PI * exp(w * w / 4)],
  "bell in base 2": [`${U} return 1 + 2 ** (-u * u) / w`, UNIT, () => 1 + sqrt(PI / log(2))],
  "two bells multiplied": [`${U} const v = u - 1; return 1 + exp(-u * u - v * v) / w`, UNIT, () => 1 + sqrt(PI / 2) * exp(-0.5)],
  "bell that is 0 at its centre": [`${U} return 1 + u * u * exp(-u * u) / w`, UNIT, () => 1 + ROOT_PI / 2],
  "flat top": ["const d = x - c; return 1 + exp(-d * d * d * d / w ** 4) / w", UNIT, () => 1 + 2 * GAMMA_5_4],
  "flat top by a power": [`${U} return 1 + exp(-(abs(u) ** (4 + 0 * c))) / w`, UNIT, () => 1 + 2 * GAMMA_5_4],
  "dip": [`${U} return 2 - exp(-u * u)`, UNIT, (_, w) => 2 - w * ROOT_PI],
  "cusp": ["return sin(x) + exp(-abs(x - c) / w) / w", UNIT, () => 3 - Math.cos(1)],
  "sech²": [`${U} return 1 + 1 / cosh(u) ** 2 / w`, UNIT, () => 3],
  "Gumbel": [`${U} return 1 + exp(-u - exp(-u)) / w`, UNIT, () => 2],
  "Lorentz": ["return 1 + w / ((x - c) ** 2 + w * w)", UNIT, (c, w) => 1 + atan((1 - c) / w) + atan(c / w)],
  "Student": [`${U} return 1 + (1 + u * u) ** -3 / w`, UNIT, () => 1 + 3 * PI / 8],
  "hypotenuse": [`${U} return 1 + hypot(u, 1) ** -7 / w`, UNIT, () => 1 + 16 / 15],
  "two smooth steps": [`${U} return 1 + (tanh(u + 9) - tanh(u - 9)) / w`, UNIT, () => 37],
  "Fermi window": [`${U} return 1 + 1 / (1 + exp(abs(u) - 40)) / w`, UNIT, () => 81],
  "bin": ["return x > c && x < c + w ? 1e3 : 1", UNIT, (c, w) => 1 + 999 * (c + w - c)],
  "bin by abs": ["if (abs(x - c) < w) return 1e3; return 1", UNIT, (_, w) => 1 + 1998 * w],
  "bin by a square": ["return (x - c) ** 2 <= w * w ? 1e3 : 1", UNIT, (_, w) => 1 + 1998 * w],
  "bin by signs": ["return 1 + 1e3 * (sign(x - c) - sign(x - c - w))", UNIT, (_, w) => 1 + 2e3 * w],
  "bin in x²": ["return x * x > c && x * x < c + w ? 2e3 * x : 0", UNIT, (_, w) => 1e3 * w],
  "hat": ["return x + max(0, 1 - abs(x - c) / w) / w", UNIT, () => 1.5],
  "arch": ["return 1 + max(0, (x - c) * (c + w - x)) / w ** 3", UNIT, () => 1 + 1 / 6],
  "half disc": [`${U} return 1 + sqrt(max(0, 1 - u * u)) / w`, UNIT, () => 1 + PI / 2],
  "bump": [`${U} return 1 + (u * u < 1 ? exp(-1 / (1 - u * u)) / w : 0)`, UNIT, () => 1.4439938161680794],
  "pulse": ["return 1 + (x < c ? 0 : (x - c) * exp((c - x) / w) / w / w)", UNIT, () => 2],
  "layer": ["return 1 + x * exp(-x / w) / w / w + (1 - x) * exp((x - 1) / w) / w / w", UNIT, () => 3],
  "line in x²": ["const u = (x * x - c) / w; return 1 + 2 * x * exp(-u * u) / w", UNIT, () => 1 + ROOT_PI],
  "line in 1/x": ["const u = (1 / x - 1 / c) / w; return 1 + exp(-u * u) / w / x / x", [0.01, 1], () => 0.99 + ROOT_PI],
  "line in √x": ["const u = (sqrt(x) - c) / w; return 1 + exp(-u * u) / w / sqrt(x)", UNIT, () => 1 + 2 * ROOT_PI],
  "inverse Gaussian": ["return 1 + exp(-((x - c) ** 2) / (2 * w * w * x)) / w / x ** 1.5", UNIT, (c) => 1 + sqrt(2 * PI) / c],
  "log-normal line": ["return exp(-x) + exp(-(((log(x) - 30 * c + 10) / w) ** 2)) / x / w", HALF_LINE, () => 1 + ROOT_PI],
  "far modes": ["const m = c / w; return exp(-x * x) + exp(-((x - m) ** 2)) + exp(-abs(x + 3 * m))", LINE, () => 2 + 2 * ROOT_PI],
  "far broad mode": ["const m = c / w / w; return exp(-x * x) + exp(-(((x - m) * 30 / m) ** 2)) * 30 / m", LINE, () => 2 * ROOT_PI],
  "comb in a loop": ["let s = 1; for (let i = 1; i <= 9; i++) s += exp(-(((x - c * i / 9) / w) ** 2)) / w; return s", [-1, 1], () => 2 + 9 * ROOT_PI],
  "bell on a pole": [`${U} return abs(x - c) ** -0.5 * exp(-u * u) / sqrt(w) + 1`, UNIT, () => 1 + 4 * GAMMA_5_4],
  "pole at a rounded root": ["return abs(7 * x - 7 * c) ** -0.5", UNIT, (c) => 2 * (sqrt(c) + sqrt(1 - c)) / sqrt(7)],
  "pole in log x": ["return abs(log(x) - log(c)) ** -0.25 / x", [0.01, 1], (c) => (log(c / 0.01) ** 0.75 + (-log(c)) ** 0.75) / 0.75],
  "jump at a rounded root": ["return exp(3 * x) > exp(3 * c) ? 2 : 1", UNIT, (c) => 2 - c],
  "removable singularity": ["return 1 + expm1(x - c) / (x - c) * (x - c) * sin(x - c) / sin(x - c)", UNIT, (c) => exp(1 - c) - exp(-c)],
};

export function functionOfBody(body) {
  const names = "abs, cosh, exp, expm1, hypot, log, max, sign, sin, sqrt, tanh";
  return new Function(`return (x, { c, w }) => { const { ${names} } = Math; ${body} }`)();
}
