import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, IntegrationError } from "../../../../lib/quadrature/mod.ts";
import { divergent } from "../../families.ts";
import { assertConverged, forDraws, watched } from "../gonnet/support.ts";

const { PI, abs, atan, cos, exp, expm1, floor, sin, sqrt } = Math;
const patterson = (f, a, b, options = {}) =>
  integrate(f, a, b, { method: "patterson", throwOnFailure: false, ...options });

describe("Patterson's method", () => {
  it("gives the figures of d01ar's first example", () => {
    const result = patterson((x) => 4 / (1 + x * x), 0, 1, { absTol: 1e-5, relTol: 0 });
    const { value, error, evaluations } = result;
    assertEquals([value.toFixed(5), error.toExponential(1), evaluations], [
      "3.14159",
      "1.8e-8",
      15,
    ]);
    assertConverged(result, PI);
  });

  it("applies maxRules rules and wastes no evaluation", () => {
    for (let maxRules = 1; maxRules <= 9; maxRules++) {
      const f = watched((x) => abs(x - 0.3)), result = patterson(f, 0, 1, { maxRules });
      assertEquals(result.status, "limit-reached");
      assertEquals([result.evaluations, new Set(f.points).size], Array(2).fill(2 ** maxRules - 1));
    }
  });

  it("fails with the last value, and its distance from the one before", () => {
    const [before, last] = [4, 5].map((maxRules) => patterson(sqrt, 0, 1, { maxRules }));
    assertEquals(last.error, abs(last.value - before.value));
    assertThrows(() => integrate(sqrt, 0, 1, { maxRules: 5 }), IntegrationError, "maxRules");
  });

  it("is exact to the degree of each rule", () => {
    [1, 5, 11, 23, 47, 95, 191, 383, 767].forEach((degree, i) => {
      const f = (x) => (degree + 1) * x ** degree;
      assertAlmostEquals(patterson(f, 0, 1, { maxRules: i + 1, relTol: 0 }).value, 1, 1e-13);
    });
  });

  it("refuses a maxRules out of range, or with another method", () => {
    for (const maxRules of [0, 10, 2.5]) {
      assertThrows(() => patterson(exp, 0, 1, { maxRules }), RangeError, "maxRules");
    }
    assertThrows(() => integrate(exp, 0, 1, { method: "gonnet", maxRules: 3 }), TypeError);
  });

  it("is as accurate as doubles allow when both tolerances are 0", () => {
    const result = patterson(exp, 0, 1, { absTol: 0, relTol: 0 });
    assertConverged(result, expm1(1), 1e-14);
    assertEquals(patterson(exp, 0, 1, { absTol: 0, relTol: 1e-17 }).status, "roundoff");
  });

  it("takes break points and infinite ranges, and refines each piece by itself", () => {
    const result = patterson((x) => x < 0 ? 1 : cos(20 * x), -1, 1, { points: [0] });
    assertConverged(result, 1 + sin(20) / 20);
    assert([31, 63].includes(result.evaluations - 7));
    assertConverged(patterson((x) => exp(-x * x), -Infinity, Infinity), sqrt(PI));
    assertConverged(patterson((x) => 1 / (1 + x * x), Infinity, 1), -PI / 4);
  });

  it("does not trust the first two rules when they agree", () => {
    assertConverged(patterson((x) => 1 + x * x * (x * x - 0.6), -1, 1), 2);
    assertConverged(patterson((x) => 1 + (x * (x * x - 0.6)) ** 2, -1, 1), 2 + 8 / 175);
    assertEquals(patterson((x) => x, 0, 1, { maxRules: 2 }).status, "converged");
  });

  it("does not trust samples that are all 0, or odd about the centre", () => {
    assertConverged(
      patterson((x) => exp(-(((x - 0.2) / 0.03) ** 2)), -1, 1, { absTol: 1e-6 }),
      0.03 * sqrt(PI),
    );
    assertEquals(patterson((x) => x > 0.1 && x < 0.2 ? 1 : 0, -1, 1).status, "limit-reached");
    assertEquals(patterson((x) => floor(3.01 * x), 0, 1).status, "limit-reached");
  });

  it("fails at a value that is not finite, and says where", () => {
    const work = () => integrate((x) => sin(x) / x, -1, 1, { method: "patterson" });
    assertEquals(assertThrows(work, IntegrationError, "at x = 0.").result.status, "non-finite");
  });
});

describe("Patterson's method on random integrals", () => {
  const smooth = {
    waves({ uniform }) {
      const rate = uniform(1, 300);
      return [(x) => 2 + cos(rate * x), 0, 1, 2 + sin(rate) / rate];
    },
    peaks({ uniform }) {
      const at = uniform(), width = uniform(0.05, 1);
      const f = (x) => width / ((x - at) ** 2 + width ** 2);
      return [f, 0, 1, atan((1 - at) / width) + atan(at / width)];
    },
    powers({ uniform }) {
      const power = uniform(0.5, 20);
      return [(x) => x ** power, 0, 1, 1 / (power + 1)];
    },
    tails({ decades }) {
      const rate = decades(-1, 1);
      return [(x) => exp(-rate * x), 0, Infinity, 1 / rate];
    },
  };
  for (const [name, family] of Object.entries(smooth)) {
    it(`covers the true error on ${name}`, () =>
      forDraws(100, (draw) => {
        const [f, a, b, truth] = family(draw), relTol = draw.decades(-11, -5);
        assertConverged(patterson(f, a, b, { relTol }), truth, relTol);
      }));
  }

  for (const [name, family] of Object.entries(divergent)) {
    it(`never converges on the divergent ${name}`, () =>
      forDraws(20, (draw) => {
        const { f, a, b } = family(draw);
        assert(patterson(f, a, b).status !== "converged");
      }));
  }
});
