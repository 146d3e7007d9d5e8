// Scores `cubature` on Genz's six families, against their closed forms and beside both rules of
// scipy.integrate.cubature, all with the same budget of points:
//
//     deno run -A bench/cubature.ts [draws = 4] [seed = 1]
//
// A run is right if it claims success within the tolerance, silent if it claims success outside
// it, and flagged otherwise. Times are compared where both are right.
import { cubature } from "../mod.ts";
import { draw, FAMILIES } from "../tests/quadrature/genz.ts";
import { draws } from "../tests/quadrature/families.ts";

const [repeats = 4, seed = 1] = Deno.args.map(Number);
const BUDGET = 500_000;
/** Dimensions and relative tolerances. */
const SETTINGS = [[2, 1e-3], [2, 1e-6], [2, 1e-9], [3, 1e-3], [3, 1e-6], [5, 1e-3], [8, 1e-2]];

const PEER = `
import json, sys, time
import numpy as np
from scipy.integrate import cubature

FAMILIES = {
    "oscillatory": lambda x, a, u: np.cos(2 * np.pi * u[0] + x @ a),
    "product peak": lambda x, a, u: 1 / np.prod(a**-2 + (x - u) ** 2, axis=1),
    "corner peak": lambda x, a, u: (1 + x @ a) ** -(len(a) + 1.0),
    "gaussian": lambda x, a, u: np.exp(-((x - u) ** 2 @ a**2)),
    "continuous": lambda x, a, u: np.exp(-(np.abs(x - u) @ a)),
    "discontinuous": lambda x, a, u: np.exp(x @ a) * ((x[:, 0] <= u[0]) & (x[:, 1] <= u[1])),
}

def run(case, rule):
    a, u = np.array(case["params"]["a"]), np.array(case["params"]["u"])
    n = len(a)
    points = 21**n if rule == "gk21" else 2**n + 2 * n * n + 2 * n + 1
    if points > ${BUDGET}:
        return None
    best, spent = np.inf, 0
    for _ in range(3):
        start = time.perf_counter()
        result = cubature(
            FAMILIES[case["family"]], np.zeros(n), np.ones(n), args=(a, u), rule=rule,
            rtol=case["relTol"], max_subdivisions=max(1, ${BUDGET} // (points * 2**n)))
        elapsed = time.perf_counter() - start
        best, spent = min(best, elapsed), spent + elapsed
        if spent > 0.05:
            break
    return {"value": float(result.estimate), "claimed": result.status == "converged", "ms": best * 1e3}

cases = json.load(sys.stdin)
print(json.dumps({rule: [run(case, rule) for case in cases] for rule in ("genz-malik", "gk21")}))
`;

const random = draws(seed).uniform;
const cases = Object.entries(FAMILIES).flatMap(([family, definition]) =>
  SETTINGS.flatMap(([dimension, relTol]) =>
    Array.from({ length: repeats }, () => {
      const params = draw(definition, dimension, random);
      return { family, relTol, params, exact: definition.exact(params) };
    })
  )
);

const ours = cases.map(({ family, relTol, params }) => {
  const lower = params.a.map(() => 0), upper = params.a.map(() => 1);
  const options = { relTol, params, maxEvaluations: BUDGET, throwOnFailure: false };
  let result, ms = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    result = cubature(FAMILIES[family].f, lower, upper, options);
    ms = Math.min(ms, performance.now() - start);
  }
  return { value: result.value, claimed: result.status === "converged", ms };
});

const python = new Deno.Command("python3", { args: ["-c", PEER], stdin: "piped", stdout: "piped" })
  .spawn();
await new Blob([JSON.stringify(cases)]).stream().pipeTo(python.stdin);
const peers = await new Response(python.stdout).json();

function verdict(run, { exact, relTol }) {
  if (run === null) return "skipped";
  if (!run.claimed) return "flagged";
  return Math.abs(run.value - exact) <= relTol * Math.abs(exact) ? "right" : "silent";
}

function row(indices) {
  const among = (runs, kind) => indices.filter((i) => verdict(runs[i], cases[i]) === kind);
  const tally = (runs) => ["right", "silent", "flagged"].map((kind) => among(runs, kind).length);
  const cells = { "right/silent/flagged": tally(ours).join("/") };
  for (const [rule, runs] of Object.entries(peers)) {
    const both = among(runs, "right").filter((i) => verdict(ours[i], cases[i]) === "right");
    const logs = both.map((i) => Math.log(runs[i].ms / ours[i].ms));
    cells[`SciPy ${rule}`] = tally(runs).join("/");
    cells[`speed-up on ${rule}`] = +Math.exp(logs.reduce((s, x) => s + x, 0) / logs.length)
      .toPrecision(2);
  }
  return cells;
}

const all = [...cases.keys()];
console.table(Object.fromEntries([
  ...Object.keys(FAMILIES).map((name) => [name, row(all.filter((i) => cases[i].family === name))]),
  ["all", row(all)],
]));
