// How often each method is right, and how often it is wrong without saying so, on fresh draws from
// the families of the tests. GSL, where it is installed, calls the same integrands.
import { integrate, type Options } from "../lib/quadrature/mod.ts";
import { divergent, draws, finite, moved, unbounded } from "../tests/quadrature/families.ts";
import { moreFinite, moreUnbounded } from "../tests/quadrature/more_families.ts";
import { gslSolvers, type Solver } from "./support/gsl_library.ts";

// The published figures need draws that no test or tuning has seen: change SEED once they have been.
const SEED = 3e6;
const DRAWS = 50, TOLERANCES = [1e-3, 1e-6, 1e-9, 1e-12];

type Draw = ReturnType<typeof draws>;
type Family = (draw: Draw) => { f(x: number): number; a: number; b: number; value: number };

const withCopies = (families: Record<string, Family>): Family[] =>
  Object.values(families).flatMap((family) => [family, (draw) => moved(family(draw), draw)]);
const SETS: Record<string, Family[]> = {
  "finite ranges": withCopies(finite),
  "infinite and vast ranges": Object.values(unbounded),
  "more finite ranges": withCopies(moreFinite),
  "more infinite ranges": Object.values(moreUnbounded),
  "divergent": Object.values(divergent),
};

const ours = (method: Options["method"]): Solver => (f, a, b, relTol) => {
  const options = { method, relTol, absTol: 0, throwOnFailure: false, maxEvaluations: 1e5 };
  const { value, status } = integrate(f, a, b, options);
  return status === "converged" ? value : undefined;
};
const SOLVERS = {
  auto: ours("auto"),
  gonnet: ours("gonnet"),
  kronrod: ours("kronrod"),
  ...gslSolvers(),
};

function score(solve: Solver, families: Family[]): Record<string, number> {
  let runs = 0, right = 0, silent = 0, logCalls = 0;
  for (const family of families) {
    for (let seed = SEED; seed < SEED + DRAWS; seed++) {
      const { f, a, b, value } = family(draws(7919 * seed));
      for (const relTol of TOLERANCES) {
        let calls = 0;
        const claim = solve((x) => (calls++, f(x)), a, b, relTol);
        runs++;
        logCalls += Math.log(calls);
        if (claim === undefined) right += Number(Number.isNaN(value));
        else if (Math.abs(claim / value - 1) <= relTol) right++;
        else silent++;
      }
    }
  }
  const percent = (count: number): number => Number((100 * count / runs).toFixed(2));
  const points = Math.round(Math.exp(logCalls / runs));
  return { runs, "right %": percent(right), "silently wrong %": percent(silent), points };
}

for (const [name, families] of Object.entries(SETS)) {
  console.log(name);
  const solvers = Object.entries(SOLVERS).filter(([solver]) =>
    solver !== "CQUAD" || /\bfinite/.test(name)
  );
  console.table(Object.fromEntries(solvers.map(([key, solve]) => [key, score(solve, families)])));
}
