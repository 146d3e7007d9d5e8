import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cubature } from "../../../../mod.ts";
import { all, assertSolved, BOX_FAMILIES, cube } from "../../box_families.ts";
import { draws } from "../../families.ts";

const soft = { throwOnFailure: false };

describe("the race between methods", () => {
  it("goes to the method that suits the integrand", () => {
    const { uniform } = draws(9);
    for (
      const [name, n, relTol, most] of [
        ["gaussian", 7, 1e-7, 1e5],
        ["ellipsoid", 5, 1e-3, 1e6],
        ["discontinuous", 3, 1e-6, 2e5],
        ["continuous", 30, 1e-3, 3e5],
      ]
    ) {
      const { evaluations } = assertSolved(BOX_FAMILIES[name](n, uniform), { relTol });
      assert(evaluations < most, `${name} took ${evaluations}`);
    }
  });

  it("does not let random points pass over a peak that the boxes have seen", () => {
    const f = (x) => 1 + 1e6 * Math.exp(-1e5 * x.reduce((sum, t) => sum + (t - 0.5) ** 2, 0));
    assertSolved(cube(3, f, 1 + 1e6 * (Math.PI / 1e5) ** 1.5), { relTol: 1e-3 });
  });

  it("keeps to any budget, with an error that covers its best estimate", () => {
    const { f, lower, upper, exact } = BOX_FAMILIES["slanted jump"](3, draws(9).uniform);
    for (const maxEvaluations of [1, 50, 700, 9000, 6e4]) {
      const { value, error, status, evaluations } = cubature(f, lower, upper, {
        ...soft,
        maxEvaluations,
      });
      assert(status === "limit-reached" && evaluations <= maxEvaluations);
      assert(Math.abs(value - exact) <= error);
    }
  });

  it("says that all was 0, and stops at a time limit, by every method", () => {
    for (const method of ["auto", "adaptive", "sparse", "qmc"]) {
      const zero = cubature(() => 0, all(3, 0), all(3, 1), { method });
      assertEquals([zero.value, zero.allZero], [0, true]);
      const late = cubature((x) => x[0], all(3, 0), all(3, 1), { ...soft, method, timeLimit: 0 });
      assertEquals(late.status, "limit-reached");
    }
  });
});
