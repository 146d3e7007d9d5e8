// What a user's program sees of `compile`. It runs unchanged on every runtime.
import { compile } from "@quadrille/quadrille/compile";
import { integrate } from "@quadrille/quadrille/quadrature";

const lineFormula = (x, { mean, width }) => 1 + Math.exp(-(((x - mean) / width) ** 2)) / width;
export const line = compile(lineFormula);
export const NARROW = { params: { mean: 0.6, width: 1e-6 } };

// deno-fmt-ignore
const FUNCTIONS = [
  ...["exp", "expm1", "log", "log1p", "log2", "log10", "cbrt", "sin", "cos", "tan", "asin", "acos",
    "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "round"].map((name) => Math[name]),
  (x) => x ** 0.37, (x) => 1.7 ** x, (x) => x % 0.3, (x) => Math.atan2(x, -2), (x) => Math.hypot(x, 3),
  (x, list) => {
    let sum = 0;
    for (let i = 0; i < list.length; i++) {
      if (x < list[i]) return sum;
      sum = sum * x + list[i];
    }
    return Math.min(sum, 1e3);
  },
];

function isWithinFourUlp(value, expected) {
  if (Object.is(value, expected)) return true;
  const [a, b] = new BigInt64Array(Float64Array.of(value, expected).buffer);
  return Number.isFinite(value - expected) && Math.abs(Number(a - b)) <= 4;
}

export function surveyFormulas() {
  const spread = Array.from({ length: 3000 }, (_, i) => Math.sin(i) * 1.01 ** (i % 1500 - 750));
  const x = Float64Array.of(0, -0, 1, -1, Infinity, -Infinity, NaN, 5e-324, 1e308, ...spread);
  const out = new Float64Array(x.length), list = [-2, 0.5, 3];
  const differing = FUNCTIONS.filter((f) => {
    compile(f).vectorized(x, out, list);
    return out.some((value, i) => !isWithinFourUlp(value, f(x[i], list)));
  });
  // workerd allows WebAssembly to be compiled at start-up, and not in a request.
  const late = compile(lineFormula), area = 1 + Math.sqrt(Math.PI);
  return {
    accelerated: late.accelerated,
    differing: differing.map(String),
    findsSpike: [line, late].every((f) => Math.abs(integrate(f, 0, 1, NARROW).value - area) < 1e-8),
  };
}
