import { assert, assertAlmostEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cubature } from "../../../mod.ts";
import { assertSolved, BOX_FAMILIES, space } from "../box_families.ts";
import { draws } from "../families.ts";

describe("the survey of a box", () => {
  it("fits a map to a normal density of any place, width and correlation", () => {
    const { uniform } = draws(5);
    for (const name of ["shifted normal", "correlated normal", "narrow peak"]) {
      for (const [n, relTol] of [[3, 1e-8], [6, 1e-2]]) {
        const { evaluations } = assertSolved(BOX_FAMILIES[name](n, uniform), { relTol });
        assert(evaluations < 6e4, `${name} in ${n} dimensions took ${evaluations}`);
      }
    }
  });

  it("keeps heavy tails and half lines", () => {
    const { uniform } = draws(5);
    for (const name of ["Student", "gamma"]) {
      assertSolved(BOX_FAMILIES[name](3, uniform), { method: "qmc", relTol: 3e-3 });
    }
  });

  it("starts beside the centre when the integrand vanishes on the axes", () => {
    const f = ([x, y, z]) => (x * y * z) ** 2 * Math.exp(-x * x - y * y - z * z);
    assertSolved(space(3, f, Math.PI ** 1.5 / 8), { relTol: 1e-6 });
  });

  it("does not lose a second peak", () => {
    const { uniform } = draws(5),
      options = { relTol: 0.05, maxEvaluations: 2e4, throwOnFailure: false };
    for (const n of [2, 3, 3, 5, 5, 8]) {
      const { f, lower, upper, exact } = BOX_FAMILIES["two normals"](n, uniform);
      const { value, status } = cubature(f, lower, upper, options);
      assert(status === "converged" || n > 2);
      if (status === "converged") assertAlmostEquals(value, exact, 0.05 * exact);
    }
  });
});
