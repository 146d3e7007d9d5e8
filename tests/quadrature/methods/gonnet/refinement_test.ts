// The methods that reuse samples, through every driver.
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  integrate,
  integrateAsync,
  integrateVector,
  stepwise,
  vectorized,
} from "../../../../lib/quadrature/mod.ts";
import { assertConverged, forDraws, watched } from "./support.ts";

const { abs, atan, exp, sin, sqrt } = Math;
const runge = (x) => 1 / (1 + 100 * x * x);
const PROBLEMS = [
  [runge, -1, 2, {}],
  [(x) => x ** -0.4, 1, 0, {}],
  [(x) => sin(x) / x, -1, 1, {}],
  [(x) => exp(-abs(x - 1)), -Infinity, Infinity, { points: [1, -2] }],
  [(x) => 1 / x, 0, 1, {}],
  [sqrt, -1, 1, {}],
];

for (const method of ["gonnet", "patterson"]) {
  const soft = { method, throwOnFailure: false };

  describe(`method "${method}"`, () => {
    it("gives the same bits through every driver", async () => {
      for (const [f, a, b, own] of PROBLEMS) {
        const options = { ...soft, ...own }, expected = integrate(f, a, b, options);
        assertEquals(integrate(vectorized((x, y) => y.set(x.map(f))), a, b, options), expected);
        assertEquals(await integrateAsync((x) => Promise.resolve(f(x)), a, b, options), expected);
        const run = stepwise(1, a, b, options);
        for (const { x, values } of run) values[0].set(x.map(f));
        const vector = integrateVector((x, out) => out.set([f(x)]), 1, a, b, options);
        for (const { values, errors, evaluations, status } of [run.result, vector]) {
          assertEquals({ value: values[0], error: errors[0], evaluations, status }, expected);
        }
      }
    });

    it("is not swayed by the problems that came before", () => {
      const solve = ([f, a, b, own]) => integrate(f, a, b, { ...soft, ...own });
      assertEquals(PROBLEMS.toReversed().map(solve).reverse(), PROBLEMS.map(solve));
    });

    it("counts its evaluations, and keeps them in the range and within the limit", () =>
      forDraws(300, ({ whole, decades }) => {
        const [integrand, a, b, own] = PROBLEMS[whole(0, PROBLEMS.length - 1)];
        const f = watched(integrand), maxEvaluations = Math.floor(decades(0, 3));
        const options = { ...soft, ...own },
          result = integrate(f, a, b, { ...options, maxEvaluations });
        assertEquals(result.evaluations, f.points.length);
        assert(result.evaluations <= maxEvaluations);
        assert(
          f.points.every((x) => Number.isFinite(x) && x >= Math.min(a, b) && x <= Math.max(a, b)),
        );
        const unlimited = integrate(integrand, a, b, options);
        if (unlimited.evaluations <= maxEvaluations) assertEquals(result, unlimited);
        else assert(["limit-reached", unlimited.status].includes(result.status), result.status);
      }));

    it("takes equal and reversed limits, and tolerances of either sign", () => {
      const forward = integrate(runge, 0, 1, { method, relTol: 1e-6, absTol: 1e-5 });
      assertConverged(forward, atan(10) / 10);
      assertEquals(integrate(runge, 1, 0, { method, relTol: -1e-6, absTol: -1e-5 }), {
        ...forward,
        value: -forward.value,
      });
      const nothing = { value: 0, error: 0, evaluations: 0, status: "converged" };
      assertEquals(integrate(runge, 2, 2, { method }), nothing);
    });

    it("lets the integrand integrate, and hands it params", () => {
      const inner = (y) => integrate((x, p) => x * p, 0, y, { method, params: y }).value;
      assertConverged(integrate(inner, 0, 2, { method }), 2);
    });

    it("stops on a signal, with the best so far", () => {
      const controller = new AbortController(), rounds = [];
      const onProgress = (now) => (rounds.push(now), now.evaluations > 30 && controller.abort());
      const result = integrate(runge, -1, 2, { ...soft, signal: controller.signal, onProgress });
      assertEquals(result, { ...rounds.at(-1), status: "aborted" });
    });

    it("returns segments that tile the range and sum to the result", () => {
      for (const [f, a, b, own] of PROBLEMS.slice(0, 2).concat([PROBLEMS[3]])) {
        const { segments, value } = integrate(f, a, b, { ...soft, ...own, segments: true });
        const leaves = segments.filter(({ children }) => children.length === 0)
          .sort((p, q) => Math.sign(b - a) * (p.a - q.a));
        assertEquals([...leaves.map((leaf) => leaf.a), b], [a, ...leaves.map((leaf) => leaf.b)]);
        assertAlmostEquals(leaves.reduce((sum, leaf) => sum + leaf.estimates[0], 0), value, 1e-14);
      }
    });
  });
}
