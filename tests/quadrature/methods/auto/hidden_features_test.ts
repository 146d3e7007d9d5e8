import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate } from "../../../../lib/quadrature/mod.ts";
import { assertIntegral, attempt } from "../../checks.ts";
import { draws } from "../../families.ts";

const { PI, abs, atan, cos, exp, expm1, floor, fround, min, sin, sqrt } = Math;
const forDraws = (count, work) => {
  for (let seed = 1; seed <= count; seed++) work(draws(7907 * seed));
};

/** Straight lines through `g` at even knots on [0, b], and their integral. */
function table(g, knots, b) {
  const step = b / (knots - 1), y = Array.from({ length: knots }, (_, i) => g(i * step));
  const f = (x) => {
    const i = min(knots - 2, floor(x / step));
    return y[i] + (y[i + 1] - y[i]) * (x / step - i);
  };
  return [f, 0, b, step * (y.reduce((sum, value) => sum + value) - (y[0] + y.at(-1)) / 2)];
}

describe("detail and noise", () => {
  it("resolves the knots of a table", () => {
    assertIntegral(table((x) => exp(-x), 201, 5)[0], 0, 5, 0.9933137848606373);
    forDraws(8, ({ uniform, whole }) => {
      assertIntegral(...table((x) => exp(-x), whole(100, 2000), uniform(2, 6)));
    });
  });

  it("averages the rounding of single precision", () => {
    forDraws(4, ({ uniform }) => {
      const mass = uniform(2e4, 4e4), width = uniform(150, 400);
      const f = (s) => fround(1 / ((fround(s) - mass) ** 2 + width ** 2));
      const exact = (atan((1e6 - mass) / width) + atan(mass / width)) / width;
      assertIntegral(f, 0, 1e6, exact, { relTol: 1e-6 });
    });
  });

  it("gives up on noise that is too loud to average, with an error that covers it", () => {
    const { status, value, error, evaluations } = attempt((x) => fround(exp(x)), 0, 1, {
      relTol: 1e-12,
    });
    assertEquals(status, "roundoff");
    assert(abs(value - expm1(1)) <= error && evaluations < 1e5);
  });
});

describe("a limit at which the integrand is 0 anyway", () => {
  it("hides no threshold and no layer", () => {
    assertIntegral((x) => x < 0.2 ? 0 : x, 0, 100, 4999.98);
    forDraws(20, ({ decades }) => {
      const start = decades(-2, 0), rate = decades(3, 4);
      assertIntegral((x) => x < start ? 0 : x, 0, 100, 5000 - start ** 2 / 2);
      assertIntegral((x) => 100 - x < start ? 0 : 100 - x, 0, 100, 5000 - start ** 2 / 2);
      assertIntegral((x) => x < start ? 0 : x * x, 0, 90, (729000 - start ** 3) / 3, {
        relTol: 1e-11,
      });
      assertIntegral((x) => -x * expm1(-rate * x), 0, 1, 0.5 - rate ** -2, { relTol: 1e-9 });
      const tail = (x) => x < start / 50 ? 0 : x * exp(-x);
      assertIntegral(tail, 0, Infinity, (1 + start / 50) * exp(-start / 50));
    });
  });

  it("hides none under a weight", () => {
    const primitive = (x) => 81 * cos(x / 9) + 9 * x * sin(x / 9);
    const weight = { kind: "cos", omega: 1 / 9 };
    assertIntegral((x) => x < 0.1 ? 0 : x, 0, 100, primitive(100) - primitive(0.1), { weight });
  });

  it("costs a plain zero nothing, and a formula that cancels there one point", () => {
    assertEquals(assertIntegral(sin, 0, PI, 2).evaluations, 23);
    assertEquals(assertIntegral((x) => 1 - cos(x), 0, 1, 1 - sin(1)).evaluations, 24);
  });
});

describe("a removable singularity at 0", () => {
  it("hides no faint layer", () => {
    const f = (x) => expm1(x) / x * x / expm1(x) + 0.01 * exp(-1e5 * x);
    assertIntegral(f, 0, 1, 1 + 1e-7);
  });
});

describe("far mass", () => {
  it("is found in every line of a spectrum", () => {
    const means = [410.17, 434.05, 486.13, 656.28];
    const f = (x) => means.reduce((sum, mean) => sum + exp(-(((x - mean) / 0.02) ** 2)), 0);
    assertAlmostEquals(integrate(f, 0, Infinity).value, 4 * 0.02 * sqrt(PI), 1e-10);
  });

  it("is found out to 1e9, if its width is 3e-5 of its distance", () => {
    forDraws(40, ({ decades, side }) => {
      const mean = side() * decades(-9, 9), width = 3e-5 * abs(mean);
      const f = (x) => exp(-(((x - mean) / width) ** 2));
      for (const [a, b] of [[-Infinity, Infinity], [0, 7 * mean]]) {
        // The doubles are 1e-11 of a width apart.
        const { value, error } = integrate(f, a, b);
        assertAlmostEquals(abs(value), width * sqrt(PI), error + 1e-11 * width);
      }
    });
  });
});

describe("minEvaluations", () => {
  it("finds a raised bin wherever it is", () => {
    for (let bin = 105; bin < 160; bin++) {
      assertIntegral((m) => floor(m) === bin ? 41.5 : 40, 105, 160, 2201.5, { minEvaluations: 56 });
    }
  });

  it("leaves no wider gap than the range over it", () => {
    for (const minEvaluations of [1, 30, 1000, 12345]) {
      const seen = [],
        { evaluations } = integrate((x) => (seen.push(x), 1), 3, -2, { minEvaluations });
      seen.sort((x, y) => x - y);
      assert(seen.every((x, i) => i === 0 || x - seen[i - 1] <= 5 / minEvaluations));
      assert(evaluations >= minEvaluations && evaluations < 23 + 2 * minEvaluations);
    }
  });

  it("looks across scales on a vast range", () => {
    forDraws(10, ({ decades }) => {
      const mean = decades(2, 8), width = mean / 300;
      const f = (x) => exp(-abs(x)) + exp(-(((x - mean) / width) ** 2)) / width;
      const options = { minEvaluations: 3000 };
      assertIntegral(f, -Infinity, Infinity, 2 + sqrt(PI), options);
      assertIntegral(f, 0, 1e12, 1 + sqrt(PI), options);
    });
  });

  it("is checked", () => {
    const call = (options) => () => integrate(exp, 0, 1, options);
    assertThrows(call({ minEvaluations: 0.5 }), RangeError, "minEvaluations");
    assertThrows(call({ minEvaluations: 1e8 }), RangeError, "minEvaluations");
    assertThrows(call({ minEvaluations: 99, maxEvaluations: 50 }), RangeError, "maxEvaluations");
    assertThrows(call({ minEvaluations: 99, method: "gonnet" }), TypeError, "minEvaluations");
    assertEquals(call({ minEvaluations: 1000, maxEvaluations: 1000 })().status, "converged");
  });
});
