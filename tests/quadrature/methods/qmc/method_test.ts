import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { GENERATING_VECTOR } from "../../../../lib/rules/lattice_table.ts";
import { cubature } from "../../../../mod.ts";
import { all, assertSolved, BOX_FAMILIES, cube, space } from "../../box_families.ts";
import { draws } from "../../families.ts";

const method = "qmc", soft = { method, throwOnFailure: false };

function kinks(x) {
  let product = 1;
  for (let i = 0; i < x.length; i++) product *= 1 + (Math.abs(3 * x[i] - 1) - 5 / 6) / (i + 1);
  return product;
}

describe('method "qmc"', () => {
  it("covers the truth in 99.5% of seeds, with its stopping rule", () => {
    const { uniform } = draws(3), names = ["gaussian", "continuous", "discontinuous", "dome"];
    let misses = 0;
    for (let seed = 0; seed < 400; seed++) {
      const { f, lower, upper, exact } = BOX_FAMILIES[names[seed % 4]](2 + seed % 3, uniform);
      const options = { ...soft, seed, relTol: 3e-3, maxEvaluations: 1e4 };
      const { value, error } = cubature(f, lower, upper, options);
      if (!(Math.abs(value - exact) <= error)) misses++;
    }
    assert(misses <= 2, `${misses} misses`);
  });

  it("is not fooled by shifts that all count a plateau alike", () => {
    for (const edge of [0.5001, 0.2499]) {
      assertSolved(cube(2, (x) => x[0] < edge ? 1 : 0, edge), { method, relTol: 2e-4 });
    }
  });

  it("beats the rate of Monte Carlo on a smooth integrand", () => {
    const problem = BOX_FAMILIES["corner peak"](3, draws(1).uniform);
    // Independent points would need about 1e13.
    assert(assertSolved(problem, { method, relTol: 1e-6 }).evaluations < 3e6);
  });

  it("takes 1,000 dimensions, and a normal density in 100", () => {
    assertEquals(new Set(GENERATING_VECTOR).size, 1000);
    assertSolved(cube(1000, kinks, 1), { relTol: 1e-2 });
    const bell = (x) => Math.exp(-Math.PI * x.reduce((sum, t) => sum + (t - 1) ** 2, 0));
    assertSolved(space(100, bell, 1), { relTol: 2e-2 });
  });

  it("repeats for one seed, and differs for another", () => {
    const run = (seed) => cubature(kinks, all(5, 0), all(5, 1), { method, seed, relTol: 1e-2 });
    assertEquals(run(undefined), run(0));
    assert(run(2 ** 32).value !== run(0).value);
  });

  it("never samples a face or a diagonal, and reports NaN elsewhere", () => {
    assertSolved(cube(2, ([x, y]) => Math.log(Math.abs(x - y)), -1.5), { method, relTol: 1e-2 });
    assertEquals(cubature(([x, y]) => Math.sqrt(x - y), [0, 0], [1, 1], soft).status, "non-finite");
  });

  it("keeps to its budget", () => {
    for (const maxEvaluations of [1, 600, 5000]) {
      const result = cubature(kinks, all(20, 0), all(20, 1), { ...soft, maxEvaluations });
      assert(result.status === "limit-reached" && result.evaluations <= maxEvaluations);
    }
  });
});
