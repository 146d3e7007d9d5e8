import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { SCALAR } from "../../../../lib/quadrature/forms/line.ts";
import { kernelFrom } from "../../../../lib/quadrature/forms/methods.ts";
import { Run } from "../../../../lib/quadrature/engine/run.ts";
import { Settings } from "../../../../lib/quadrature/engine/settings.ts";
import { integrate, integrateAsync, integrateVector, stepwise } from "../../../../mod.ts";

const f = (x) => (x < 0.7 ? 1 : 2) / (1 + x * x), g = (x) => Math.exp(-x);
const WEIGHTS = [
  { kind: "cos", omega: 300 },
  { kind: "sin", omega: -2 },
  { kind: "cauchy", pole: 0.5 },
  { kind: "algebraic", left: -0.9, logLeft: true },
];

describe("a weight", () => {
  it("gives the same bits through every driver, and with a kernel rebuilt from JSON", async () => {
    for (const weight of WEIGHTS) {
      const expected = integrate(f, 0, Infinity, { weight });
      const later = (x) => Promise.resolve(f(x));
      assertEquals(await integrateAsync(later, 0, Infinity, { weight }), expected);
      const steps = stepwise(1, 0, Infinity, { weight });
      for (const { x, values } of steps) values[0].set(x.map(f));
      assertEquals(steps.result.values, [expected.value]);
      const run = new Run(SCALAR, new Settings(1, 0, Infinity, { weight })), { batch } = run;
      while (run.next()) {
        batch.kernel = kernelFrom(JSON.parse(JSON.stringify(batch.kernel.spec)));
        for (let item = batch.length; item > 0; item--) {
          SCALAR.answer(f, run.settings, batch, item - 1, item);
        }
      }
      assertEquals(run.finish(), expected);
    }
  });

  it("applies to each integrand of a vector", () => {
    for (const weight of WEIGHTS) {
      const both = (x, out) => out.set([f(x), g(x)]);
      const { values, errors } = integrateVector(both, 2, 0, Infinity, { weight });
      [f, g].forEach((alone, j) => {
        const { value, error } = integrate(alone, 0, Infinity, { weight });
        assertAlmostEquals(values[j], value, error + errors[j]);
      });
    }
  });

  it("has segments that add up, keeps to the budget, and may nest", () => {
    for (const weight of WEIGHTS) {
      const { value, error, segments } = integrate(f, 9, 0, { weight, segments: true });
      const leaves = segments.filter(({ children }) => children.length === 0);
      assertAlmostEquals(leaves.reduce((sum, leaf) => sum + leaf.estimates[0], 0), value, error);
      const cut = integrate(f, 0, 9, { weight, maxEvaluations: 60, throwOnFailure: false });
      assert(cut.status === "limit-reached" && cut.evaluations <= 60);
      assertEquals(integrate(f, 0.5, 0.5, { weight }).value, 0);
    }
    const weight = { kind: "cos", omega: 100 };
    const inner = () => integrate(() => 1, 0, 1, { weight }).value;
    assertAlmostEquals(integrate(inner, 0, 1, { weight }).value, (Math.sin(100) / 100) ** 2, 1e-18);
  });

  it("is checked", () => {
    const refuses = (weight, type, text, b = 1, options = {}) =>
      assertThrows(() => integrate(g, 0, b, { weight, ...options }), type, text);
    refuses("cos", TypeError, "weight must be");
    refuses({ kind: "tan" }, RangeError, "weight.kind");
    refuses({ kind: "cos" }, TypeError, "weight.omega");
    refuses({ kind: "sin", omega: Infinity }, RangeError, "weight.omega");
    refuses({ kind: "sin", omega: 1e300 }, RangeError, "finite phase", 1e10);
    refuses({ kind: "cos", omega: 1, pole: 2 }, TypeError, '"pole"');
    refuses({ kind: "cauchy", pole: 1 }, RangeError, "weight.pole");
    refuses({ kind: "algebraic", alpha: 1 }, TypeError, 'did you mean "left"');
    refuses({ kind: "algebraic", left: -1 }, RangeError, "weight.left");
    refuses({ kind: "algebraic", logLeft: 1 }, TypeError, "weight.logLeft");
    refuses({ kind: "algebraic", right: 1 }, RangeError, "weight.right", Infinity);
    refuses({ kind: "algebraic", logRight: true }, RangeError, "weight.logRight", Infinity);
    refuses(WEIGHTS[0], TypeError, '"gonnet"', 1, { method: "gonnet" });
    refuses(WEIGHTS[0], TypeError, "rule", 1, { rule: 15 });
  });
});
