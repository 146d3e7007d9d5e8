import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cubature } from "../../../../mod.ts";
import { all, assertSolved, BOX_FAMILIES, cube } from "../../box_families.ts";
import { draws } from "../../families.ts";

const method = "sparse";

describe('method "sparse"', () => {
  it("covers its error on smooth families", () => {
    const { uniform } = draws(4);
    for (const name of ["oscillatory", "product peak", "corner peak", "gaussian"]) {
      for (const [n, relTol] of [[1, 1e-12], [2, 1e-8], [3, 1e-11], [5, 1e-6], [8, 1e-4]]) {
        const { evaluations } = assertSolved(BOX_FAMILIES[name](n, uniform), { method, relTol });
        assert(evaluations < 5e4, `${name} in ${n} dimensions took ${evaluations}`);
      }
    }
  });

  it("spends its points on the axes that matter", () => {
    const problem = cube(200, (x) => Math.exp(x[7] + x[150]), (Math.E - 1) ** 2);
    assert(assertSolved(problem, { method, relTol: 1e-11 }).evaluations < 5000);
  });

  it("sees what vanishes on the axes through its centre", () => {
    const squares = (x) => x.reduce((product, t) => product * (2 * t - 1) ** 2, 1);
    assertSolved(cube(5, squares, 3 ** -5), { method });
    assertSolved(cube(3, (x) => 1 + 1e-5 * squares(x), 1 + 1e-5 / 27), { method });
    // 4·Shi(1)
    const { value } = cubature(([x, y]) => Math.exp(x * y), [-1, -1], [1, 1], { method });
    assertAlmostEquals(value, 4 * 1.0572508753757286, 1e-9);
  });

  it("allows for a centre that lies in the tail", () => {
    // The constants are the integrals of exp(-t²) from 0 to 3 and to 0.5.
    const f = ([x, y]) => Math.exp(-((12 * x - 9) ** 2) - (y - 0.5) ** 2);
    const exact = (Math.sqrt(Math.PI) / 2 + 0.8862073482595214) / 12 * 2 * 0.461281006412792;
    assertSolved(cube(2, f, exact), { method, relTol: 1e-9 });
  });

  it("is right or says that it is not, on rough families", () => {
    const { uniform } = draws(4), options = { method, throwOnFailure: false, maxEvaluations: 1e4 };
    for (const name of ["slanted kink", "kink across a corner", "singular corner", "two normals"]) {
      for (const [n, relTol] of [[2, 1e-4], [2, 1e-6], [3, 1e-3], [5, 1e-6]]) {
        const { f, lower, upper, exact } = BOX_FAMILIES[name](n, uniform);
        const { value, status } = cubature(f, lower, upper, { ...options, relTol });
        if (status === "converged") assertAlmostEquals(value, exact, relTol * exact, name);
      }
    }
  });

  it("says why it failed", () => {
    const status = (f, options) =>
      cubature(f, all(3, 0), all(3, 1), { method, throwOnFailure: false, ...options }).status;
    assertEquals(status((x) => x[0] < 0.3 ? 1 : 0), "bad-integrand");
    assertEquals(status((x) => Math.log(x[0] - 0.1)), "non-finite");
    assertEquals(status((x) => Math.exp(x[0]), { relTol: 1e-18, absTol: 0 }), "roundoff");
    assertEquals(status((x) => Math.exp(x[0]), { maxEvaluations: 100 }), "limit-reached");
  });
});
