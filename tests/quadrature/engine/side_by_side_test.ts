import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, integrateVector, stepwise } from "../../../lib/quadrature/mod.ts";
import { forDraws, watched } from "../methods/gonnet/support.ts";

const INTEGRANDS = [Math.exp, (x) => 1 / (1 + 100 * x * x), Math.sqrt, (x) => 1 / x];
const { length: count } = INTEGRANDS;
const all = (x, out) => INTEGRANDS.forEach((f, j) => out[j] = f(x));
const fill = ({ x, values, needed }) =>
  INTEGRANDS.forEach((f, j) => needed[j] && values[j].set(x.map(f)));

for (const method of ["gonnet", "patterson"]) {
  describe(`a vector by method "${method}"`, () => {
    const options = { method, throwOnFailure: false };
    const together = () => integrateVector(all, count, 0, 1, options);

    it("gives each integrand the bits that it would get alone, from shared points", () => {
      const alone = INTEGRANDS.map((f) => integrate(f, 0, 1, options)), result = together();
      assertEquals(result.values, alone.map(({ value }) => value));
      assertEquals(result.errors, alone.map(({ error }) => error));
      assertEquals(result.statuses, alone.map(({ status }) => status));
      assert(result.evaluations < alone.reduce((sum, { evaluations }) => sum + evaluations, 0));
    });

    it("pays once for integrands that need the same points", () => {
      const twins = integrateVector((x, out) => out.fill(Math.sqrt(x)), 3, 0, 1, options);
      assertEquals(twins.evaluations, integrate(Math.sqrt, 0, 1, options).evaluations);
    });

    it("keeps within maxEvaluations", () =>
      forDraws(60, ({ decades }) => {
        const maxEvaluations = Math.floor(decades(0, 3)), spy = watched(() => {});
        const f = (x, out) => (spy(x), all(x, out));
        const result = integrateVector(f, count, 0, 1, { ...options, maxEvaluations });
        assertEquals(result.evaluations, spy.points.length);
        assert(result.evaluations <= maxEvaluations);
        assertEquals(result.statuses[3], "limit-reached");
      }));

    it("runs stepwise, where an id always names the same points", () => {
      const run = stepwise(count, 0, 1, options), seen = new Map();
      for (const step of run) {
        assertEquals(seen.get(step.id) ?? step.x, step.x);
        seen.set(step.id, step.x);
        fill(step);
      }
      assertEquals(run.result, together());
    });

    it("takes volunteered values without changing a result", () => {
      const run = stepwise(count, 0, 1, options);
      for (const step of run) {
        INTEGRANDS.forEach((_, j) => step.include(j));
        fill(step);
      }
      assertEquals(run.result.values, together().values);
      assert(run.result.evaluations <= together().evaluations);
    });

    it("goes on without an integrand that is abandoned", () => {
      const run = stepwise(count, 0, 1, options);
      for (const step of run) {
        if (step.phase === "adaptive") step.abandon(3);
        fill(step);
      }
      assertEquals(run.result.statuses[3], "aborted");
      assertEquals(run.result.values.slice(0, 3), together().values.slice(0, 3));
    });

    it("keeps the best so far after a break", () => {
      const run = stepwise(count, 0, 1, options);
      for (const step of run) {
        if (step.errors[2] < 1e-4) break;
        fill(step);
      }
      assertEquals(run.result.statuses[2], "aborted");
      assert(Math.abs(run.result.values[2] - 2 / 3) < 1e-4);
    });

    it("merges the trees, so that each integrand finds its own segments", () => {
      const { segments } = integrateVector(all, count, 0, 1, { ...options, segments: true });
      INTEGRANDS.forEach((f, j) => {
        const own = integrate(f, 0, 1, { ...options, segments: true }).segments;
        const lines = (tree, k) =>
          tree.filter(({ estimates }) => !Number.isNaN(estimates[k]))
            .map(({ a, b, level, estimates }) => `${a} ${b} ${level} ${estimates[k]}`).sort();
        assertEquals(lines(segments, j), lines(own, 0));
      });
    });
  });
}
