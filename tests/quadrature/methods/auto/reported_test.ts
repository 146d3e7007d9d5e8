// Inputs from public bug reports on other libraries. The values are closed forms or from mpmath.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { assertCovers, attempt } from "../../checks.ts";

const { PI, cos, exp, log, sin, sqrt } = Math, ROOT_PI = sqrt(PI);
const normal = (mean, width) => (x) =>
  exp(-0.5 * ((x - mean) / width) ** 2) / (width * sqrt(2 * PI));

/** `[f, a, b, value, digits]`. Past `digits`, which is 12 by default, it may fail but not lie. */
const REPORTS = {
  "a density in a wide range": [normal(0.64449662, 0.19), -1000, 0.5, 0.22347533732644608],
  "a Gaussian up to 38": [(x) => exp(-x * x), -Infinity, 38, ROOT_PI],
  "a Gaussian at -200": [(x) => exp(-((x + 200) ** 2)), -Infinity, Infinity, ROOT_PI],
  "the tail of a narrow density": [normal(0, 0.0005), 0.002, Infinity, 3.167124183311992e-5],
  "a cubic decay up to 1e23": [(x) => 1 / (1 + x) ** 3, 0.5, 1e23, 2 / 9],
  "a tiny sine": [(x) => 1e-20 * sin(x), 0, 1, 1e-20 * (1 - cos(1))],
  "a root of a logarithm that cancels": [(x) => 1 / sqrt(-log(1 - x)), 0, 1, ROOT_PI, 9],
  "an incomplete beta function": [(x) => x ** -0.95 * (1 - x) ** 2, 0, 0.0005, 13.675959857118217],
  "almost 1/x": [(x) => x ** -0.99999999, 0, 1, 1 / (1 - 0.99999999), 6],
  "a slow tail": [(x) => 1 / x ** 1.1, 1, Infinity, 1 / (1.1 - 1)],
  "a pulse before a long zero": [(x) => x > 0 ? 0 : 1, -1, 10000, 1],
  "infinity times zero": [
    (x) => (exp(x) - 1) * exp(-2.5 * x) / x ** 1.2,
    0,
    Infinity,
    0.6790524809899968,
  ],
  "sinc squared": [(x) => (sin(PI * x) / (PI * x)) ** 2, -Infinity, Infinity, 1, 3],
  "NaN at the midpoint": [(x) => sin(x) / x, -1, 1, 1.892166140734366],
  "a wave that aliases": [(x) => cos(4 * x) ** 2, 0, PI, PI / 2],
};

describe("inputs that other libraries got wrong", () => {
  for (const [name, [f, a, b, value, reachable = 12]] of Object.entries(REPORTS)) {
    it(name, () => {
      for (const digits of [3, 6, 9, 12]) {
        const result = attempt(f, a, b, { relTol: 10 ** -digits, absTol: 0, maxEvaluations: 2e5 });
        if (digits <= reachable) assertEquals(result.status, "converged");
        if (result.status !== "converged") continue;
        assertCovers(result, value);
        assert(Math.abs(result.value / value - 1) <= 10 ** -digits);
      }
    });
  }

  it("a pole inside the range", () => {
    const f = (x) =>
      0.21702437 * (0.6227007 + 1.4335294 / (x + 1.6759317)) / (x + 1.52924537 - 0.2316349 / x);
    for (const relTol of [1e-3, 1e-6, 1e-9, 1e-12]) {
      assertEquals(attempt(f, 0, 1, { relTol }).status, "divergent");
    }
  });
});
