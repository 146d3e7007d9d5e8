// What `compile` gains: for a value, for a whole integral beside GSL, and on a grid; and its cost.
import { compile } from "../compiler/mod.ts";
import { gaussLegendre, integrate, integrateProduct } from "../lib/quadrature/mod.ts";
import { gsl } from "./support/quadrature_peers.ts";

const REL_TOL = 1e-9;

/** The best time for one call, from rows of calls that take a tenth of a millisecond or more. */
function nanoseconds(work: () => unknown, ms = 150): number {
  let best = Infinity, calls = 1;
  for (let end = performance.now() + ms, start; (start = performance.now()) < end;) {
    for (let i = 0; i < calls; i++) work();
    const elapsed = performance.now() - start;
    if (elapsed < 0.1) calls *= 2;
    else best = Math.min(best, elapsed / calls);
  }
  return 1e6 * best;
}

const round = (x: number): number => Number(x.toPrecision(2));

/** From a formula that is valid in C too. */
function inJavaScript(formula: string): string {
  return formula.replace(/\b[a-z]\w{2,}/g, (name) => `Math.${name.replace("fabs", "abs")}`);
}

function functionOf(formula: string): (x: number) => number {
  return new Function("x", `return ${inJavaScript(formula)}`) as (x: number) => number;
}

const x = Float64Array.from({ length: 1024 }, (_, i) => 0.1 + i / 400), out = x.slice();
const VALUES = [
  "exp(x)",
  "log(x)",
  "sin(x)",
  "pow(x, 0.3)",
  "tanh(x)",
  "atan(x)",
  "1 / (1 + x * x)",
];
console.log("One value, in a batch of 1,024");
console.table(Object.fromEntries(VALUES.map((formula) => {
  const body = `for (let i = 0; i < 1024; i++) { const x = xs[i]; out[i] = ${
    inJavaScript(formula)
  } }`;
  const loop = new Function("xs", "out", body), { vectorized } = compile(functionOf(formula));
  const plain = nanoseconds(() => loop(x, out)), ns = nanoseconds(() => vectorized(x, out, 0));
  return [formula, { ns: round(ns / x.length), "speed-up over a loop": round(plain / ns) }];
})));

const INTEGRALS: Record<string, [formula: string, a: number, b: number]> = {
  "smooth": ["exp(x)", 0, 1],
  "rational": ["1 / (1 + 25 * x * x)", -1, 1],
  "wave": ["2 + cos(200 * x)", 0, 1],
  "damped wave": ["exp(-x) * sin(9 * x)", 0, Infinity],
  "peak": ["1e-3 / ((x - 0.3) * (x - 0.3) + 1e-6)", 0, 1],
  "kink": ["exp(-fabs(x - 0.371))", 0, 1],
  "pole at an end": ["log(x) / sqrt(x)", 0, 1],
};
const problems = Object.values(INTEGRALS).map(([formula, a, b]) => ({ formula, a, b, exact: NaN }));
const inC = gsl(problems, REL_TOL, false), options = { relTol: REL_TOL, absTol: 0 };
const integrands = problems.map((
  { formula },
) => [functionOf(formula), compile(functionOf(formula))]);
// A program has many integrands, so none may be compiled into the library's loop.
problems.forEach(({ a, b }, i) => integrands[i].forEach((f) => integrate(f, a, b, options)));
console.log(`One integral, relTol ${REL_TOL}`);
console.table(Object.fromEntries(
  Object.keys(INTEGRALS).map((name, i) => {
    const { a, b } = problems[i];
    const [plain, ns] = integrands[i].map((f) => nanoseconds(() => integrate(f, a, b, options)));
    const toPeer = inC ? round(ns / inC[i].ns) : "not installed";
    return [name, { "µs": round(ns / 1000), "speed-up": round(plain / ns), "/ QAGS": toPeer }];
  }),
));

const field = (x: Float64Array): number => Math.cos(x[0] + x[1] * x[2]) * Math.exp(-(x[3] ** 2));
const sides = Array(4).fill(gaussLegendre(30, { a: 0, b: 1 }));
const [plain, compiled] = [field, compile(field)].map((f) =>
  nanoseconds(() => integrateProduct(f, sides), 1500)
);
console.log(`integrateProduct on 30⁴ points: ${round(plain / compiled)} times as fast`);

let count = 0;
const fresh = () => compile(functionOf(`1 + exp(-(((x - 0.${++count}) / 1e-6) ** 2)) / 1e-6`));
console.log(
  `One compilation of a new one-line formula: ${round(nanoseconds(fresh, 1000) / 1e6)} ms`,
);
