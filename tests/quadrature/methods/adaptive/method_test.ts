import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cubature } from "../../../../mod.ts";
import { all, assertSolved, BOX_FAMILIES, cube } from "../../box_families.ts";
import { draws } from "../../families.ts";

const method = "adaptive", soft = { method, throwOnFailure: false };
const watson = {
  f: (k) => 1 / (3 - Math.cos(k[0]) - Math.cos(k[1]) - Math.cos(k[2])),
  lower: all(3, 0),
  upper: all(3, Math.PI),
  exact: 15.672495234738573,
};

describe('method "adaptive"', () => {
  it("trusts coefficients that fall fast, but not beside a faint kink", () => {
    const wave = cube(3, (x) => Math.cos(5 * x[0]), Math.sin(5) / 5);
    assertEquals(assertSolved(wave, { method, relTol: 1e-11 }).evaluations, 17 ** 3);
    const { uniform } = draws(2);
    for (let k = 0; k < 20; k++) {
      assertSolved(BOX_FAMILIES["faint kink"](2, uniform), { method, relTol: 1e-7 });
    }
  });

  it("covers its error at singular corners and faces", () => {
    const { uniform } = draws(2);
    for (const name of ["singular corner", "singular faces"]) {
      for (const n of [2, 2, 2, 3, 3]) {
        assertSolved(BOX_FAMILIES[name](n, uniform), { method, relTol: 1e-3 });
      }
    }
    assertSolved(cube(2, (x) => x[0] ** -0.95, 20), { method, relTol: 1e-4 });
  });

  it("stops short of where a singular formula cancels", () => {
    assertSolved(watson, { method, relTol: 1e-6 });
  });

  it("calls an integral divergent only if a box keeps its mass", () => {
    const status = (f, n, options) =>
      cubature(f, all(n, 0), all(n, 1), { ...soft, ...options }).status;
    assertEquals(status((x) => 1 / (1 - x[0]), 2, { relTol: 1e-3 }), "divergent");
    assertEquals(status((x) => (1 - x[0]) ** -0.8, 2, { relTol: 1e-4 }), "bad-integrand");
    const coulomb = (x) => 1 / Math.sqrt((x[0] - x[2]) ** 2 + (x[1] - x[3]) ** 2);
    assertEquals(status(coulomb, 4, { relTol: 1e-3, maxEvaluations: 2e5 }), "limit-reached");
  });

  it("maps an infinite side to the mass", () => {
    const { uniform } = draws(2);
    for (const name of ["shifted normal", "gamma", "Student"]) {
      assert(
        assertSolved(BOX_FAMILIES[name](2, uniform), { method, relTol: 1e-6 }).evaluations < 1e5,
      );
    }
  });

  it("refuses more than 15 dimensions", () => {
    const call = () => cubature(() => 1, all(16, 0), all(16, 1), { method });
    assertThrows(call, RangeError, 'from 1 to 15 with method "adaptive"');
  });
});
