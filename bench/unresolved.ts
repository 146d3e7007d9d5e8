// Shows that every method takes linear time on an integrand that it never resolves: the time for
// each evaluation is about the same when the budget is ten times as large.
import {
  antiderivative,
  integrate,
  integrateLog,
  integrateVector,
  type Options,
} from "../lib/quadrature/mod.ts";

const wave = (x: number): number => Math.sin(1e9 * x);
const waves = (x: number, out: Float64Array): void => void out.fill(wave(x));
/** Patterson's rules end at 511 points, so it takes many pieces to spend a budget. */
const pieces = (budget: number): number[] =>
  Array.from({ length: budget / 500 }, (_, i) => i * 500 / budget);

type Limits = { maxEvaluations: number; throwOnFailure: false };
type Solver = (limits: Limits) => { evaluations: number; status: string };
const by = (options: Options): Solver => (limits) =>
  integrate(wave, 0, 1, { ...options, ...limits });

const SOLVERS: Record<string, Solver> = {
  "auto": by({}),
  "auto, weighted": by({ weight: { kind: "algebraic", left: -0.5 } }),
  "kronrod": by({ method: "kronrod" }),
  "kronrod, no extrapolation": by({ extrapolate: false }),
  "kronrod, by level": by({ priority: "level" }),
  "gonnet": by({ method: "gonnet" }),
  "gonnet, a vector": (limits) => integrateVector(waves, 2, 0, 1, { method: "gonnet", ...limits }),
  "patterson": (limits) =>
    by({ method: "patterson", points: pieces(limits.maxEvaluations) })(limits),
  "antiderivative": (limits) => antiderivative(wave, 0, 1, limits).result,
  "integrateLog": (limits) => integrateLog(wave, 0, 1, limits),
};

function nanosecondsEach(solve: Solver, maxEvaluations: number): number {
  const start = performance.now();
  const { evaluations, status } = solve({ maxEvaluations, throwOnFailure: false });
  if (evaluations < 0.9 * maxEvaluations) throw new Error(`${status} after ${evaluations}`);
  return Math.round(1e6 * (performance.now() - start) / evaluations);
}

const table: Record<string, Record<string, number>> = {};
for (const [name, solve] of Object.entries(SOLVERS)) {
  if (!Deno.args.every((part) => name.includes(part))) continue;
  const small = Math.min(nanosecondsEach(solve, 1e6), nanosecondsEach(solve, 1e6));
  const large = nanosecondsEach(solve, 1e7), ratio = Number((large / small).toFixed(2));
  table[name] = { "ns each of 1e6": small, "ns each of 1e7": large, ratio };
}
console.table(table);
