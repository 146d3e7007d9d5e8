import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { Panel } from "../../../../lib/quadrature/analysis/panel.ts";
import { integrate, integrateVector } from "../../../../lib/quadrature/mod.ts";
import { assertIntegral } from "../../checks.ts";

const { abs, cos, sin } = Math;

describe("raising the degree", () => {
  it("resolves a smooth stretch with no split, and samples no point twice", () => {
    for (const [omega, points] of [[2, 23], [24, 45], [90, 89]]) {
      const seen = new Set(), f = (x) => (seen.add(x), 2 + cos(omega * x));
      const result = assertIntegral(f, 0, 1, 2 + sin(omega) / omega, { segments: true });
      assertEquals([result.evaluations, seen.size, result.segments.length], [points, points, 1]);
      assertEquals(result.segments[0].estimates, [result.value]);
    }
  });

  it("only halves and quarters waves, though a probe among them may fit by chance", () => {
    const omega = 3e4, f = (x) => 2 + cos(omega * x * x) * 2 * x;
    const { segments } = assertIntegral(f, 0, 1, 2 + sin(omega) / omega, { segments: true });
    const fineWaves = segments.filter(({ a, b }) => omega * (b * b - a * a) > 200);
    assert(fineWaves.length > 50);
    for (const { a, b, children } of fineWaves) {
      for (const child of children) {
        assertEquals(segments[child].b - segments[child].a, (b - a) / children.length);
      }
    }
  });

  it("gives the same bits whether or not the first panel goes through the subdivision", () => {
    const property = fc.property(fc.double({ min: 0, max: 300, noNaN: true }), (omega) => {
      const f = (x) => 2 + cos(omega * x);
      const { segments: _, ...result } = integrate(f, 0, 1, { segments: true });
      assertEquals(integrate(f, 0, 1), result);
    });
    fc.assert(property, { seed: 1 });
  });

  it("shares the new points among the integrands of a vector", () => {
    const waves = (x, out) => out.forEach((_, j) => out[j] = 2 + cos((82 + j) * x));
    const { values, errors, evaluations } = integrateVector(waves, 8, 0, 1);
    assertEquals(evaluations, 89);
    values.forEach((value, j) => assertAlmostEquals(value, 2 + sin(82 + j) / (82 + j), errors[j]));
  });

  it("keeps to any budget", () => {
    for (let maxEvaluations = 1; maxEvaluations < 700; maxEvaluations += 11) {
      let calls = 0;
      const f = (x) => (calls++, cos(2000 * x));
      const result = integrate(f, 0, 1, { maxEvaluations, throwOnFailure: false });
      assertEquals([result.status, result.evaluations], ["limit-reached", calls]);
      assert(calls <= maxEvaluations);
    }
  });

  for (const level of [0, 1, 2]) {
    it(`has an error at level ${level} that covers a jump or a kink nearly anywhere`, () => {
      const panel = new Panel(level, 1e-16, false), x = new Float64Array(panel.size);
      const estimate = new Float64Array(16);
      panel.select(Float64Array.of(-1, 1, NaN, 0, 0), 0);
      panel.place(x, 0);
      for (const order of [0, 1]) {
        let uncovered = 0;
        for (let at = -0.9995; at < 1; at += 0.001) {
          panel.estimate(x, x.map((t) => t > at ? (t - at) ** order : 0), 0, estimate, 0);
          const ratio = abs(estimate[0] - (1 - at) ** (order + 1) / (order + 1)) / estimate[1];
          assert(ratio < 2, `${ratio} at ${at}`);
          uncovered += Number(ratio > 1);
        }
        assert(uncovered <= 4, `${uncovered} of 2000`);
      }
    });
  }
});
