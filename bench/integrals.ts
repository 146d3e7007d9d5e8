// Races `integrate` against GSL and SciPy. A time counts only where both answers are right.
import { type Integrand, integrate, type Options, vectorized } from "../lib/quadrature/mod.ts";
import { gsl, type Problem, scipy, type Timing } from "./support/quadrature_peers.ts";

const { E, PI, atan, cos, exp, log, sin, sqrt } = Math;
const REL_TOL = 1e-9, ROUNDS = 6;
// From mpmath.
const ERF_OF_2 = 0.9953222650189527, ELLIPTIC_E_OF_A_HALF = 1.3506438810476755;

const on = (formula: string, a: number, b: number, exact: number): Problem => (
  { formula, a, b, exact }
);
const PROBLEMS: Record<string, Problem> = {
  "polynomial": on("((2 * x + 1) * x + 3) * x * x", 0, 1, 1.65),
  "exponential": on("exp(x)", 0, 1, E - 1),
  "bell": on("exp(-16 * (x - 0.5) * (x - 0.5))", 0, 1, sqrt(PI) / 4 * ERF_OF_2),
  "rational": on("1 / (1 + 25 * x * x)", -1, 1, 0.4 * atan(5)),
  "wave": on("2 + cos(200 * x)", 0, 1, 2 + sin(200) / 200),
  "damped wave": on(
    "1 + exp(-x) * sin(20 * x)",
    0,
    5,
    5 + (20 - exp(-5) * (sin(100) + 20 * cos(100))) / 401,
  ),
  "ellipse": on("sqrt(1 - 0.5 * sin(x) * sin(x))", 0, PI / 2, ELLIPTIC_E_OF_A_HALF),
  "distance": on("1 / sqrt(pow(1 + x, 3))", 0, 3, 1),
  // Python throws where `expm1(x)` overflows.
  "Planck": on("-x * x * x * exp(-x) / expm1(-x)", 0, Infinity, PI ** 4 / 15),
  "peak": on("1e-3 / ((x - 0.3) * (x - 0.3) + 1e-6)", 0, 1, atan(700) + atan(300)),
  "kink": on("exp(-fabs(x - 0.371))", 0, 1, 2 - exp(-0.371) - exp(-0.629)),
  "jump": on("floor(x + 0.629) * exp(x)", 0, 1, E - exp(0.371)),
  "pole at an end": on("log(x) / sqrt(x)", 0, 1, -4),
  "pole inside": on("1 / sqrt(fabs(x - 0.371))", 0, 1, 2 * (sqrt(0.371) + sqrt(0.629))),
  "pole outside": on("1 / (x + 1e-9)", 0, 1, log(1e9 + 1)),
  "Gaussian tail": on("exp(-x * x)", 0, Infinity, sqrt(PI) / 2),
  "power tail": on("1 / ((1 + x) * sqrt(x))", 0, Infinity, PI),
  "distant density": on("exp(-(x - 800) * (x - 800))", 0, Infinity, sqrt(PI)),
};

type Fill = (x: Float64Array, out: Float64Array) => void;

function compile(formula: string): [(x: number) => number, Fill] {
  const body = formula.replace(/\b[a-z]{3,}1?/g, (name) => `Math.${name.replace("fabs", "abs")}`);
  return new Function(`return [(x) => ${body}, (xs, out) => {
    for (let i = 0; i < xs.length; i++) { const x = xs[i]; out[i] = ${body}; }
  }]`)();
}

/** The best time of 50 calls in a row, for one call, as the peers are timed. */
function nanoseconds(work: () => unknown): number {
  let best = Infinity;
  for (let end = performance.now() + 80, start; (start = performance.now()) < end;) {
    for (let i = 0; i < 50; i++) work();
    best = Math.min(best, (performance.now() - start) / 50);
  }
  return 1e6 * best;
}

const round = (x: number): number => Number(x.toPrecision(2));
const isRight = (value: number, exact: number): boolean => Math.abs(value / exact - 1) <= REL_TOL;

function ratio(ns: number, peer: Timing | undefined, exact: number): number | string {
  if (peer === undefined) return "not installed";
  if (!peer.converged) return "peer fails";
  return isRight(peer.value, exact) ? round(ns / peer.ns) : "peer wrong";
}

const problems = Object.values(PROBLEMS), integrands = problems.map((p) => compile(p.formula));

/** A shared host runs slowly for seconds on end, so each side keeps its best of rounds far apart. */
function fastest<T extends { ns: number }>(rounds: (T[] | undefined)[]): T[] | undefined {
  return rounds.reduce((best, next) => best?.map((t, i) => next![i].ns < t.ns ? next![i] : t));
}

function race(method: Options["method"], rival: "QAGS" | "CQUAD"): void {
  const options = { method, relTol: REL_TOL, absTol: 0, throwOnFailure: false };
  // A program has many integrands, so none may be compiled into the library's loop.
  const results = problems.map(({ a, b }, i) => integrate(integrands[i][0], a, b, options));
  const ours = (forms: Integrand[]): { ns: number }[] =>
    problems.map(({ a, b }, i) => ({ ns: nanoseconds(() => integrate(forms[i], a, b, options)) }));
  const rounds = Array.from({ length: ROUNDS }, () => ({
    scalar: ours(integrands.map(([f]) => f)),
    batched: ours(integrands.map(([, fill]) => vectorized(fill))),
    inC: gsl(problems, REL_TOL, rival === "CQUAD"),
    inPython: scipy(problems, REL_TOL),
  }));
  const scalar = fastest(rounds.map((r) => r.scalar))!;
  const batched = fastest(rounds.map((r) => r.batched))!;
  const inC = fastest(rounds.map((r) => r.inC)), inPython = fastest(rounds.map((r) => r.inPython));
  const rows = Object.entries(PROBLEMS).map(([name, { exact }], i) => {
    const { value, evaluations } = results[i];
    if (!isRight(value, exact)) return [name, { points: evaluations, "µs": "not solved" }];
    return [name, {
      points: evaluations,
      [`${rival} points`]: inC?.[i].evaluations,
      "µs": round(scalar[i].ns / 1000),
      [`/ ${rival}`]: ratio(scalar[i].ns, inC?.[i], exact),
      [`vectorised / ${rival}`]: ratio(batched[i].ns, inC?.[i], exact),
      "/ SciPy": ratio(scalar[i].ns, inPython?.[i], exact),
    }];
  });
  console.log(`method "${method}", relTol ${REL_TOL}: our time over the peer's`);
  console.table(Object.fromEntries(rows));
}

race("auto", "QAGS");
race("gonnet", "CQUAD");
