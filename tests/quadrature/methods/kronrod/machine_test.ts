import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { integrateVector, vectorized } from "../../../../lib/quadrature/mod.ts";
import { assertCovers, assertIntegral, attempt } from "../../checks.ts";

const { PI, E, abs, cos, exp, log, sin, sqrt } = Math;
const kronrod = { method: "kronrod" };
const leavesOf = ({ segments }) => segments.filter(({ children }) => children.length === 0);

describe("the manuals' examples", () => {
  it("d01ra", () => {
    const f = (x, out) => out.set([x * sin(2 * x) * cos(15 * x), x * x * sin(2 * x) * cos(50 * x)]);
    const { values, errors, statuses, extrapolated } = integrateVector(f, 2, 0, PI, {
      rule: 41,
      absTol: 1e-7,
      relTol: 1e-7,
    });
    assertEquals(values.map((value) => value.toExponential(4)), ["-2.8431e-2", "7.9083e-3"]);
    assertEquals([statuses, extrapolated], [["converged", "converged"], [false, false]]);
    assertCovers({ value: values[0], error: errors[0] }, PI / 2 * (1 / 17 - 1 / 13));
    assertCovers({ value: values[1], error: errors[1] }, PI ** 2 / 2 * (1 / 48 - 1 / 52));
  });

  it("d01am", () => {
    const options = { rule: 15, absTol: 0, relTol: 1e-4 };
    const result = assertIntegral((x) => 1 / ((x + 1) * sqrt(x)), 0, Infinity, PI, options);
    assertEquals(result.value.toFixed(5), "3.14159");
    assert(result.evaluations <= 285);
  });
});

describe("method kronrod", () => {
  it("takes one application of each rule to a smooth integrand", () => {
    for (const rule of [15, 21, 31, 41, 51, 61]) {
      assertEquals(assertIntegral(exp, 0, 1, E - 1, { rule }).evaluations, rule);
    }
  });

  it("integrates over each kind of infinite range", () => {
    assertIntegral((x) => exp(-x), 2, Infinity, exp(-2), kronrod);
    assertIntegral(exp, -Infinity, -1, exp(-1), kronrod);
    assertIntegral((x) => 1 / (1 + (x - 1) ** 2), -Infinity, Infinity, PI, kronrod);
    assertIntegral((x) => 1 / x / x, 1e20, Infinity, 1e-20, kronrod);
  });

  it("covers its error on powers with logarithms", () => {
    const power = fc.double({ min: -0.7, max: 3, noNaN: true });
    const property = fc.property(power, fc.integer({ min: 3, max: 10 }), (p, digits) => {
      const options = { ...kronrod, relTol: 10 ** -digits };
      assertIntegral((x) => x ** p, 0, 1, 1 / (p + 1), options);
      assertIntegral((x) => x ** p * log(x), 0, 1, -1 / (p + 1) ** 2, options);
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  it("extrapolates each integrand by itself, unless told not to", () => {
    const run = (options) =>
      integrateVector((x, out) => out.set([x * x, 1 / sqrt(x)]), 2, 0, 1, options);
    const [on, off] = [run(kronrod), run({ extrapolate: false })];
    assertEquals([on.extrapolated, off.extrapolated], [[false, true], [false, false]]);
    assert(on.evaluations < off.evaluations / 4);
    for (const { values, errors } of [on, off]) {
      assertCovers({ value: values[1], error: errors[1] }, 2);
    }
    assertEquals(run({ extrapolationSafeguard: 1 }).values, off.values);
  });

  it("evaluates an integrand only where it needs to be", () => {
    const counts = [0, 0], functions = [exp, (x) => sin(200 * x)];
    const f = vectorized((x, out, _params, needed) => {
      for (const j of [0, 1].filter((j) => needed[j])) {
        counts[j] += x.length;
        out[j].set(x.map(functions[j]));
      }
    });
    const { evaluations } = integrateVector(f, 2, 0, 1, kronrod);
    assertEquals(counts, [21, evaluations]);
    assert(evaluations > 200);
  });

  it("starts from `points` and `divisions`", () => {
    const options = { points: [2, 1, 2], divisions: 2, segments: true };
    const { segments } = assertIntegral((x) => abs(x - 1), 0, 4, 5, options);
    assertEquals(segments.map(({ b }) => b), [0.5, 1, 1.5, 2, 3, 4]);
  });

  it("spends `maxSubdivisions` by the `priority`", () => {
    const f = (x) => 1 / sqrt(x) + 1e-3 * sin(300 * x);
    const depth = (priority) => {
      const options = { priority, maxSubdivisions: 7, extrapolate: false, segments: true };
      const result = attempt(f, 0, 1, options);
      assertEquals([result.status, leavesOf(result).length], ["limit-reached", 8]);
      return Math.max(...result.segments.map(({ level }) => level));
    };
    assertEquals(depth("level"), 4);
    assert(depth("error") > 4);
  });

  it("bisects nothing below the minimum widths", () => {
    for (const limit of [{ minAbsWidth: 0.01 }, { minRelWidth: 0.001 }]) {
      const options = { ...limit, extrapolate: false, segments: true };
      const result = attempt((x) => x < PI ? 1 : 0, 0, 10, options);
      const narrowest = Math.min(...result.segments.map(({ a, b }) => b - a));
      assertEquals([result.status, narrowest], ["bad-integrand", 10 / 1024]);
      assertCovers(result, PI);
    }
  });

  it("tells its failures apart", () => {
    const status = (f, a, b, options = {}) => attempt(f, a, b, { ...kronrod, ...options }).status;
    assertEquals(status((x) => sin(1e4 * x), 0, 1, { maxEvaluations: 500 }), "limit-reached");
    assertEquals(status(exp, 0, 1, { relTol: 1e-17, absTol: 0 }), "roundoff");
    const pole = (x) => abs(x - PI / 4) ** -0.5;
    assertEquals(status(pole, 0, 1, { relTol: 1e-12, extrapolate: false }), "bad-integrand");
    assertEquals(status((x) => (1 - x) ** -0.9, 0, 1, { relTol: 1e-13 }), "extrapolation-stalled");
    assertEquals(status((x) => 1 / x, 1, Infinity), "divergent");
    assertEquals(status((x) => x ** -1.5, 0, 1), "divergent");
    assertEquals(status(sqrt, -1, 1), "non-finite");
    assertEquals(status(exp, 0, 1000), "non-finite");
  });

  it("takes values near the largest double", () => {
    assertIntegral((x) => Number.MAX_VALUE * x, 0, 1, Number.MAX_VALUE / 2, kronrod);
  });
});
