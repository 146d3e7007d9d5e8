import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, IntegrationError, vectorized } from "../../../../lib/quadrature/mod.ts";
import { divergent } from "../../families.ts";
import {
  assertConverged,
  forDraws,
  HARD_FAMILIES,
  problemOf,
  TAME_FAMILIES,
  watched,
} from "./support.ts";

const { PI, abs, cos, exp, log, sin, sqrt } = Math;
const gonnet = (f, a, b, options = {}) =>
  integrate(f, a, b, { method: "gonnet", throwOnFailure: false, ...options });

describe("d01rg's example", () => {
  const f = (x) => sin(x) / x * log(10 * (1 - x));
  // From mpmath.
  const truth = 3.811554147887483;

  it("gives 3.8116 in at most 593 evaluations", () => {
    const batched = vectorized((x, out) => out.set(x.map(f)));
    const result = gonnet(batched, -1, 1, { absTol: 0, relTol: 1e-4 });
    assertConverged(result, truth, 1e-4);
    assertEquals(result.value.toFixed(4), "3.8116");
    assert(result.evaluations <= 593);
  });

  it("goes on to twelve digits", () => {
    assertConverged(gonnet(f, -1, 1, { relTol: 1e-12 }), truth, 1e-12);
  });
});

describe("Gonnet's method", () => {
  it("settles a polynomial with the first 33 points", () => {
    const result = gonnet((x) => x ** 24, -1, 1, { relTol: 1e-13 });
    assertConverged(result, 2 / 25, 1e-13);
    assertEquals(result.evaluations, 33);
  });

  it("samples no point twice, whether it raises the degree or bisects", () => {
    for (const integrand of [(x) => 1 / (1 + 400 * x * x), sqrt, (x) => abs(x - 0.3)]) {
      const f = watched(integrand), { evaluations, status } = gonnet(f, 0, 1);
      assertEquals([status, new Set(f.points).size], ["converged", evaluations]);
    }
  });

  it("bisects toward a pole at a limit several times in a round", () => {
    let rounds = 0;
    const result = gonnet((x) => x ** -0.7, 0, 1, { segments: true, onProgress: () => rounds++ });
    assertConverged(result, 1 / 0.3);
    assert(rounds < Math.max(...result.segments.map(({ level }) => level)) / 2);
  });

  it("does not forget a peak that only the first samples have seen", () => {
    const at = cos(PI * 7 / 32), width = 1e-5;
    const f = (x) => abs(x + 0.4) + exp(-(((x - at) / width) ** 2));
    assertConverged(gonnet(f, -1, 1), 1.16 + width * sqrt(PI));
  });

  it("follows up the foot of a peak, however far below the tolerance", () => {
    const line = (x, at) => exp(-(((x - at) / 0.003) ** 2));
    assertConverged(gonnet((x) => line(x, 0.2) + line(x, 0.72), 0, 1), 0.006 * sqrt(PI));
  });

  it("needs no bisection for a jump at a break point", () => {
    const result = gonnet((x) => x < 0.3 ? 1 : exp(x), 0, 1, { points: [0.3] });
    assertConverged(result, 0.3 + exp(1) - exp(0.3));
    assert(result.evaluations < 70);
  });

  it("takes infinite and vast ranges", () => {
    assertConverged(gonnet((x) => exp(-x * x), -Infinity, Infinity), sqrt(PI));
    assertConverged(gonnet((x) => 1 / ((1 + x) * sqrt(x)), 0, Infinity), PI);
    assertConverged(gonnet(exp, 2, -Infinity), -exp(2));
    assertConverged(gonnet((x) => x ** -2, 1e20, Infinity), 1e-20);
    assertConverged(gonnet((x) => 1 / (1 + x * x), -Number.MAX_VALUE, Number.MAX_VALUE), PI);
  });

  it("searches before it answers 0", () => {
    assertConverged(gonnet((x) => x * exp(-x), 0, 1e12), 1);
    assertConverged(gonnet((x) => x > 0.51 && x < 0.52 ? 1 : 0, 0, 1), 0.52 - 0.51);
    assertConverged(gonnet((x) => exp(-((x - 1e4) ** 2)), -Infinity, Infinity), sqrt(PI));
    const { value, status, evaluations } = gonnet(() => 0, 0, 1);
    assertEquals([value, status], [0, "converged"]);
    assertEquals(evaluations - 33, integrate(() => 0, 0, 1).evaluations - 23);
  });

  it("converges on an integral that cancels, unless absTol is 0", () => {
    assertConverged(gonnet(sin, -3, 3), 0);
    assertEquals(gonnet(sin, -3, 3, { absTol: 0 }).status, "roundoff");
    assertAlmostEquals(gonnet(exp, 0, 1, { absTol: 0, relTol: 0 }).value, Math.expm1(1), 5e-16);
  });

  it("gives up quickly on a tolerance that noise forbids", () => {
    const result = gonnet((x) => Math.fround(exp(x)), 0, 1, { relTol: 1e-13 });
    assertEquals(result.status, "roundoff");
    assertAlmostEquals(result.value, Math.expm1(1), result.error);
    assert(result.evaluations < 50_000);
  });

  it("reports a pole that doubles cannot resolve", () => {
    const result = gonnet((x) => (1 - x) ** -0.8, 0, 1);
    assertEquals(result.status, "bad-integrand");
    assertAlmostEquals(result.value, 5, result.error);
  });

  it("detects divergence, even beneath a larger integrand", () => {
    for (
      const [f, a, b] of [
        [(x) => 1 / x, 0, 1],
        [(x) => 1 / x, -1, 1],
        [(x) => 1 / x, 1, Infinity],
        [(x) => (x - 0.3) ** -2, 0, 1],
        [(x) => 1 + 1e-5 / x, 0, 1],
      ]
    ) assertEquals(gonnet(f, a, b, { relTol: 1e-3 }).status, "divergent", `${f}`);
  });

  it("throws on failure by default, and says where the trouble is", () => {
    const work = () => integrate((x) => 1 / x, 0, 1, { method: "gonnet" });
    assertThrows(work, IntegrationError, "between x = 0 and");
  });
});

describe("Gonnet's method on random integrals", () => {
  for (const name of [...TAME_FAMILIES, ...HARD_FAMILIES]) {
    it(`covers the true error on ${name}`, () =>
      forDraws(30, (draw) => {
        const { f, a, b, value } = problemOf(name, draw);
        const relTol = draw.decades(-9, -5), result = gonnet(f, a, b, { relTol });
        if (result.status === "converged" || TAME_FAMILIES.includes(name)) {
          assertConverged(result, value, relTol);
        }
      }));
  }

  for (const [name, family] of Object.entries(divergent)) {
    it(`never converges on the divergent ${name}`, () =>
      forDraws(10, (draw) => {
        const { f, a, b } = family(draw), relTol = draw.decades(-9, -3);
        assert(gonnet(f, a, b, { relTol, maxEvaluations: 30_000 }).status !== "converged");
      }));
  }
});
