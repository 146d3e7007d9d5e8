import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { remainderAfter } from "../../../lib/quadrature/analysis/hidden_mass.ts";
import { assertCovers, attempt } from "../checks.ts";
import { draws, problem } from "../families.ts";

const { abs, cos, exp, log, PI, sin, sqrt, tan } = Math;

/** Integrals that exist, with much of their mass out of any rule's sight. */
const HIDING = {
  "a logarithmic pole"({ uniform }) {
    const p = uniform(1.2, 3), b = uniform(0.05, 0.6);
    return problem((x) => 1 / (x * (-log(x)) ** p), 0, b, (-log(b)) ** (1 - p) / (p - 1));
  },
  "a logarithmic tail"({ uniform }) {
    const p = uniform(1.2, 3), a = uniform(2, 50);
    return problem((x) => 1 / x / log(x) ** p, a, Infinity, log(a) ** (1 - p) / (p - 1));
  },
  "a strong pole at 1"({ decades }) {
    const e = decades(-3.5, -0.5);
    return problem((x) => (1 - x) ** (e - 1), 0, 1, 1 / e);
  },
  "a strong pole inside"({ decades, uniform }) {
    const e = decades(-2, -0.5), c = uniform();
    return problem((x) => abs(x - c) ** (e - 1), 0, 1, (c ** e + (1 - c) ** e) / e);
  },
  "a pole with a logarithm"({ decades }) {
    const e = decades(-2.3, -0.5);
    return problem((x) => x ** (e - 1) * log(x), 0, 1, -1 / e ** 2);
  },
  "a guarded pole"({ decades, uniform }) {
    const h = decades(-60, -5), p = uniform(1.1, 2);
    return problem((x) => (x + h) ** -p, 0, 1, (h ** (1 - p) - (1 + h) ** (1 - p)) / (p - 1));
  },
  "a slow wave"({ uniform }) {
    const rate = uniform(0.5, 5);
    return problem((x) => sin(rate * x) / sqrt(x), 0, Infinity, sqrt(PI / 2 / rate));
  },
};

describe("remainderAfter", () => {
  it("sums a geometric series, and a power of the index", () => {
    assertAlmostEquals(remainderAfter(4, 2, 1), 1, 1e-15);
    // The terms after the 100th of ζ(2) add up to ψ'(101).
    assertAlmostEquals(remainderAfter(98 ** -2, 99 ** -2, 100 ** -2), 0.00995016666, 1e-4);
  });

  it("is infinite for terms that have no sum", () => {
    assertEquals([remainderAfter(1, 1, 1), remainderAfter(1 / 8, 1 / 9, 1 / 10)], [1 / 0, 1 / 0]);
  });
});

for (const method of ["kronrod", "gonnet", "patterson"]) {
  describe(`a failure of method "${method}"`, () => {
    for (const [name, family] of Object.entries(HIDING)) {
      it(`covers the truth, and is not "divergent", for ${name}`, () => {
        const budgets = fc.constantFrom(600, 2000, 20_000);
        const property = fc.property(fc.integer(), budgets, (seed, maxEvaluations) => {
          const { f, a, b, value } = family(draws(seed));
          const result = attempt(f, a, b, { method, maxEvaluations, relTol: 1e-10 });
          assert(result.status !== "divergent");
          if (result.status !== "converged") assertCovers(result, value);
        });
        fc.assert(property, { seed: 1, numRuns: 8 });
      });
    }

    it("has a useful error for 1/(x·ln²x)", () => {
      const result = attempt((x) => 1 / (x * log(x) ** 2), 0, 0.5, { method });
      assertCovers(result, 1 / Math.LN2);
      assert(result.status !== "converged" && result.error < 0.2);
    });

    it("bounds nothing if all samples were 0", () => {
      const f = (x) => exp(-((x - 1e6) ** 2)), result = attempt(f, 0, 1e9, { method });
      assertEquals(result.allZero, true);
      if (method === "kronrod") return;
      const { status, error } = attempt(f, 0, 1e9, { method, maxEvaluations: 100 });
      assertEquals([status, error], ["limit-reached", Infinity]);
    });

    it("covers the truth when the time runs out", () => {
      let calls = 0;
      const f = (x) => {
        for (const end = ++calls === 100 ? performance.now() + 60 : 0; performance.now() < end;);
        return x ** -0.99;
      };
      const result = attempt(f, 0, 1, { method, timeLimit: 50 });
      assertEquals(result.status, "limit-reached");
      assertCovers(result, 100);
    });
  });
}

describe("the verdict of bisection", () => {
  it("is divergent where the mass does not fall", () => {
    const cases = [
      [(x) => exp(x) / (3 - x), 0, 3],
      [(x) => 1 / abs(x - 0.3), 0, 1],
      [(x) => x ** -3, 0, 1],
      [(x) => 1 / (x * log(x)), 0, 0.5],
      [(x) => x / (1 + x * x), -Infinity, Infinity],
    ];
    for (const method of ["kronrod", "gonnet"]) {
      for (const [f, a, b] of cases) {
        assertEquals(attempt(f, a, b, { method }).status, "divergent", `${method}, ${f}`);
      }
    }
  });

  it("sees no pole in a wave that it has not resolved", () => {
    for (const method of ["kronrod", "gonnet"]) {
      const result = attempt((x) => sin(1e4 * x), 0, 1, { method, maxEvaluations: 5000 });
      assertCovers(result, (1 - cos(1e4)) / 1e4);
      assert(result.error < Infinity);
    }
  });

  it("keeps Kronrod's best limit under a tolerance out of reach", () => {
    const options = { method: "kronrod", relTol: 1e-12 };
    const result = attempt((x) => tan(x) ** 0.91, 0, PI / 2, options);
    assertEquals(result.status, "extrapolation-stalled");
    assertCovers(result, PI / 2 / cos(0.91 * PI / 2));
    assert(result.error < 1e-6);
  });

  it("does not take for Kronrod's limit what growing sums run away from", () => {
    const { value, status } = attempt((x) => (x + 1e-15) ** -1.5, 0, 1, { method: "kronrod" });
    assertEquals(status, "converged");
    assertAlmostEquals(value / (2 / sqrt(1e-15) - 2), 1, 1.5e-8);
  });
});
