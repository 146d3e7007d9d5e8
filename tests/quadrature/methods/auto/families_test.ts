import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { integrateVector } from "../../../../lib/quadrature/mod.ts";
import { attempt } from "../../checks.ts";
import { divergent, draws, finite, moved, unbounded } from "../../families.ts";
import { moreFinite, moreUnbounded } from "../../more_families.ts";

const SEED = 20261220, TOLERANCES = [1e-3, 1e-6, 1e-9, 1e-12];
const seeds = (numRuns) => fc.sample(fc.noBias(fc.integer()), { seed: SEED, numRuns });

/** No sampling method is always right, so the promise is a rate. */
function assertRates(runs, leastRight) {
  const claimed = runs.filter(({ status }) => status === "converged");
  const miss = ({ value, exact }) => Math.abs(value - exact);
  const silent = claimed.filter((run) => !(miss(run) <= run.relTol * Math.abs(run.exact)));
  const uncovered = claimed.filter((run) =>
    !(miss(run) <= run.error + 1e-13 * Math.abs(run.exact))
  );
  const names = (some) => `${some.length} of ${runs.length}: ${some.map(({ name }) => name)}`;
  assert(silent.length <= 0.002 * runs.length, `silently wrong on ${names(silent)}`);
  assert(uncovered.length <= 0.005 * runs.length, `error too small on ${names(uncovered)}`);
  const right = claimed.length - silent.length;
  assert(right >= leastRight * runs.length, `right on ${right} of ${runs.length}`);
}

function runsOf(families, change = (problem, _draw) => problem) {
  return Object.entries(families).flatMap(([name, family]) =>
    seeds(25).flatMap((seed) => {
      const draw = draws(seed), { f, a, b, value: exact } = change(family(draw), draw);
      return TOLERANCES.map((relTol) => (
        { name, exact, relTol, ...attempt(f, a, b, { relTol, absTol: 0 }) }
      ));
    })
  );
}

describe("the default method on random families", () => {
  it("is right on finite ranges", () => assertRates(runsOf(finite), 0.99));
  it("is right on their shifted and rescaled copies", () =>
    assertRates(runsOf(finite, moved), 0.97));
  it("is right on infinite and vast ranges", () => assertRates(runsOf(unbounded), 0.99));
  it("is right on further families", () => {
    assertRates([...runsOf(moreFinite), ...runsOf(moreUnbounded)], 0.97);
    assertRates(runsOf(moreFinite, moved), 0.97);
  });

  it("is as right on vectors of unlike integrands", () => {
    const entries = Object.entries(finite);
    const runs = seeds(12).flatMap((seed) =>
      [0, 1, 2, 3, 4, 5].flatMap((group) => {
        const draw = draws(seed), members = entries.filter((_, i) => i % 6 === group);
        const problems = members.map(([, family]) => family(draw));
        const f = (x, out) => problems.forEach((problem, j) => out[j] = problem.f(x));
        return TOLERANCES.flatMap((relTol) => {
          const options = { relTol, absTol: 0, throwOnFailure: false };
          const { values, errors, statuses } = integrateVector(f, members.length, 0, 1, options);
          return members.map(([name], j) => {
            const exact = problems[j].value;
            return { name, exact, relTol, value: values[j], error: errors[j], status: statuses[j] };
          });
        });
      })
    );
    assertRates(runs, 0.97);
  });

  for (const [name, family] of Object.entries(divergent)) {
    it(`never converges on ${name}`, () => {
      const property = fc.property(fc.integer(), fc.constantFrom(...TOLERANCES), (seed, relTol) => {
        const { f, a, b } = family(draws(seed));
        const { status } = attempt(f, a, b, { relTol, maxEvaluations: 2e4 });
        assertEquals(status === "converged", false);
      });
      fc.assert(property, { seed: SEED, numRuns: 25 });
    });
  }
});
