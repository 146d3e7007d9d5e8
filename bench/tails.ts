// How often the default method solves an oscillating tail, and at what cost, on seeds that no test uses.
import { integrate } from "../lib/quadrature/mod.ts";
import { draws } from "../tests/quadrature/families.ts";
import { drawTail, tails } from "../tests/quadrature/methods/tails/families.ts";

const DRAWS = 40, FIRST_SEED = 3e6, TOLERANCES = [1e-4, 1e-7, 1e-10];

function score(family: unknown): Record<string, number> {
  const costs: number[] = [];
  let right = 0, silent = 0, uncovered = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + DRAWS; seed++) {
    const { f, a, b, value: exact } = drawTail(family, draws(7919 * seed));
    for (const relTol of TOLERANCES) {
      const { value, error, status, evaluations } = integrate(f, a, b, {
        relTol,
        throwOnFailure: false,
      });
      const miss = Math.abs(value - exact);
      costs.push(evaluations);
      if (status !== "converged") right += Number(Number.isNaN(exact));
      else if (miss <= relTol * Math.abs(exact)) right++;
      else silent++;
      if (miss > error + 8 * Number.EPSILON * Math.abs(exact)) uncovered++;
    }
  }
  const median = costs.sort((p, q) => p - q)[costs.length >> 1];
  return { runs: costs.length, right, silent, uncovered, "median points": median };
}

console.table(
  Object.fromEntries(Object.entries(tails).map(([name, family]) => [name, score(family)])),
);
