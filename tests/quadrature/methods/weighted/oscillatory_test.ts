import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { gamma } from "../../../../lib/numeric/gamma.ts";
import { integrate } from "../../../../mod.ts";
import { assertCovered, statusOf } from "./covered.ts";

const cos = (omega) => ({ kind: "cos", omega }), sin = (omega) => ({ kind: "sin", omega });
const decay = (x) => Math.exp(-x);
/** The integral of exp(-x)·sin(ωx) from x to infinity. */
const sineTail = (omega, x) =>
  Math.exp(-x) * (Math.sin(omega * x) + omega * Math.cos(omega * x)) / (1 + omega * omega);
const between = (min, max) =>
  fc.integer({ min: 0, max: 1e6 }).map((n) => min + (max - min) * n / 1e6);

describe("the weights cos and sin", () => {
  it("cost the same at any frequency", () => {
    for (const omega of [0.5, 5, 7, 47, 49, 1e3, 1e6, -1e6, 1e12, 1e100]) {
      const exact = sineTail(omega, 0) - sineTail(omega, 1);
      assert(assertCovered(decay, 0, 1, sin(omega), exact).evaluations <= 23);
      assertCovered(decay, 1, 0, sin(omega), -exact);
    }
  });

  it("are right at tiny and zero frequency", () => {
    for (const omega of [0, 1e-300, 1e-12, 1e-4, -1e-4, 1, 1e3]) {
      assertCovered(decay, 0, Infinity, cos(omega), 1 / (1 + omega * omega));
      assertCovered(Math.exp, -Infinity, 0, sin(omega), -omega / (1 + omega * omega));
      const lorentz = Math.PI * Math.exp(-Math.abs(omega));
      assertCovered((x) => 1 / (1 + x * x), -Infinity, Infinity, cos(omega), lorentz);
    }
  });

  it("keep large phases exact", () => {
    // By mpmath, from the doubles as given.
    const options = { relTol: 1e-11 };
    assertCovered(
      (x) => Math.exp(1e9 - x),
      1e9,
      1e9 + 1,
      cos(12345.678),
      3.129166237556945e-5,
      options,
    );
    assertCovered(() => 1, 0, 0.1, cos(1e200), 9.661646148524322e-201, options);
  });

  it("sum tails that converge only by cancelling", () => {
    assertCovered((x) => 1 / x, 0, Infinity, sin(1), Math.PI / 2, { relTol: 1e-12 });
    assertCovered((x) => 1 / x, -Infinity, Infinity, sin(-3), -Math.PI);
    assertCovered((x) => x / (1 + x * x), Infinity, 0, sin(2), -Math.PI / 2 * Math.exp(-2));
    assertCovered((x) => 1 / Math.log(x), 2, Infinity, sin(1), -0.09643770492506484);
    fc.assert(
      fc.property(between(0.02, 0.98), between(-6, 9), (p, decades) => {
        const omega = 10 ** decades, size = gamma(1 - p) * omega ** (p - 1);
        assertCovered((x) => x ** -p, 0, Infinity, cos(omega), size * Math.sin(Math.PI * p / 2));
        assertCovered(
          (x) => (-x) ** -p,
          -Infinity,
          0,
          sin(omega),
          -size * Math.cos(Math.PI * p / 2),
        );
      }),
      { seed: 8, numRuns: 40 },
    );
  });

  it("never pass off a tail that does not die away", () => {
    const tails = [
      () => 1,
      (x) => x,
      Math.log,
      Math.atan,
      Math.exp,
      (x) => 1 + 1 / x,
      (x) => 0.01 + x ** -0.2,
      (x) => 1e-10 + 1 / x,
      (x) => 1e-20 * x + 1 / x,
      (x) => (1 + 0.01 * Math.sin(x)) / x,
      (x) => 1 + 1 / Math.log(x),
      (x) => x / Math.sqrt(1 + x * x),
      (x) => Math.sin(x) / x,
    ];
    for (const f of tails) {
      for (const relTol of [1e-3, 1e-8]) {
        const status = statusOf(f, 2, Infinity, sin(1), { relTol, maxEvaluations: 50_000 });
        assert(status !== "converged", `${f}`);
      }
    }
    assertEquals(statusOf(() => 1, 0, Infinity, cos(1)), "divergent");
    assertEquals(statusOf((x) => 1 / x, 0, 1, cos(100)), "divergent");
    assertEquals(statusOf(Math.sqrt, -1, 1, cos(100)), "non-finite");
  });

  it("find jumps, far peaks and a part of f that is in step with them", () => {
    fc.assert(
      fc.property(between(0.001, 20), between(0, 4), (edge, decades) => {
        const omega = 10 ** decades, exact = sineTail(omega, 0) + sineTail(omega, edge);
        assertCovered((x) => x < edge ? decay(x) : 2 * decay(x), 0, Infinity, sin(omega), exact);
      }),
      { seed: 8, numRuns: 30 },
    );
    const peak = Math.sqrt(Math.PI) * Math.exp(-1) * Math.cos(1600);
    assertCovered((x) => Math.exp(-((x - 800) ** 2)), -Infinity, Infinity, cos(2), peak);
    const inStep = Math.sin(2000) / 2000 + 1e-7 * (1 / 2 + Math.sin(4000) / 8000);
    assertCovered((x) => 1 + 1e-7 * Math.cos(2000 * x), 0, 1, cos(2000), inStep);
  });

  it("never pass off a tail with a faint ripple that is in step with them", () => {
    // By mpmath, from the generalised exponential integral.
    const omega = 0.234, f = (x) => x ** -1.3 * (1 + 0.03 * Math.cos(omega * x));
    const options = {
      weight: cos(omega),
      relTol: 1e-3,
      throwOnFailure: false,
      maxEvaluations: 1e5,
    };
    const { value, error } = integrate(f, 1, Infinity, options);
    assertAlmostEquals(value, 0.9107665885505624, error);
  });

  it("pass over a removable singularity", () => {
    assertCovered((x) => (1 - Math.cos(x)) / (x * x), 0, 1, cos(50), -0.002442486251688281, {
      relTol: 1e-6,
    });
    assert(assertCovered((x) => Math.sin(x) / x, -1, 1, sin(100), 0).error < 1e-14);
  });
});
