import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import {
  integrate,
  integrateVector,
  IntegrationError,
  vectorized,
} from "../../../lib/quadrature/mod.ts";
import { assertCovers, assertIntegral, attempt, METHODS } from "../checks.ts";

const { E, abs, cos, exp, sin } = Math, MAX = Number.MAX_VALUE;
const wave = (x) => cos(150 * x), WAVE = sin(150) / 150;

for (const method of METHODS) {
  describe(`integrate by ${method}`, () => {
    it("takes equal, reversed and huge limits", () => {
      const empty = { value: 0, error: 0, evaluations: 0, status: "converged" };
      assertEquals(integrate(exp, 2, 2, { method }), empty);
      assertEquals(integrate(exp, Infinity, Infinity, { method }), empty);
      assertIntegral(exp, 1, 0, 1 - E, { method });
      assertIntegral(() => 1e-300, -MAX, MAX, 2e-300 * MAX, { method });
      assertIntegral((x) => x / MAX, MAX / 2, MAX, MAX / 8 * 3, { method });
    });

    it("converges on zero and tiny integrals", () => {
      assert(assertIntegral(sin, -5, 5, 0, { method }).error < 1e-12);
      assertIntegral((x) => 1e-20 * sin(x), 0, 1, 1e-20 * (1 - cos(1)), { method });
    });

    it("ignores the signs of tolerances, and takes two zeros as full accuracy", () => {
      const [up, down] = [1e-4, -1e-4].map((relTol) => integrate(wave, 0, 1, { method, relTol }));
      assertEquals(up, down);
      assert(assertIntegral(exp, 0, 3, exp(3) - 1, { method, relTol: 0, absTol: 0 }).error < 1e-12);
    });

    it("gives a vectorised integrand the same bits, even if it spoils x", () => {
      const f = vectorized((x, out, rate) => {
        out.set(x.map((value) => cos(rate * value)));
        x.fill(NaN);
      });
      const plain = assertIntegral(wave, 0, 1, WAVE, { method });
      assertEquals(integrate(f, 0, 1, { method, params: 150 }), plain);
    });

    it("nests", () => {
      const simplex = (depth, top) =>
        depth === 0 ? 1 : integrate((x) => simplex(depth - 1, x), 0, top, { method }).value;
      assert(abs(simplex(3, 2) - 8 / 6) < 1e-14);
    });

    it("never exceeds maxEvaluations", () => {
      const property = fc.property(fc.integer({ min: 1, max: 400 }), (maxEvaluations) => {
        let calls = 0;
        const f = (x) => (calls++, x < 0.3 ? sin(3000 * x) : 1);
        const { status, evaluations } = attempt(f, 0, 1, { method, maxEvaluations });
        assertEquals([status, evaluations], ["limit-reached", calls]);
        assert(calls <= maxEvaluations);
      });
      fc.assert(property, { seed: 3, numRuns: 40 });
    });

    it("reports progress, and stops at a signal", () => {
      const rounds = [],
        whole = integrate(wave, 0, 1, { method, onProgress: (now) => rounds.push(now) });
      assertEquals({ ...rounds.at(-1), status: "converged" }, whole);
      const stopped = (throwOnFailure) => {
        const controller = new AbortController(), { signal } = controller;
        const onProgress = () => controller.abort(new EvalError("enough"));
        return integrate(wave, 0, 1, { method, signal, onProgress, throwOnFailure });
      };
      assertEquals(stopped(false), { ...rounds[0], status: "aborted" });
      assertThrows(() => stopped(true), EvalError, "enough");
      const early = attempt(wave, 0, 1, { method, signal: AbortSignal.abort() });
      assertEquals([early.status, early.evaluations], ["aborted", 0]);
    });

    it("lets the integrand's error through, and is sound afterwards", () => {
      const before = integrate(wave, 0, 1, { method }), thrown = new Error("mine");
      let calls = 0;
      const f = (x) => {
        if (++calls > 40) throw thrown;
        return wave(x);
      };
      assertStrictEquals(assertThrows(() => integrate(f, 0, 1, { method })), thrown);
      attempt((x) => x < 0.3 ? NaN : 1 / (x - 0.7), 0, 1, { method });
      assertEquals(integrate(wave, 0, 1, { method }), before);
    });

    it("never converges on NaN or infinity", () => {
      for (const bad of [NaN, Infinity, -Infinity]) {
        assert(attempt(() => bad, 0, 1, { method }).status !== "converged");
        assert(attempt((x) => x > 0.6 ? bad : 1, 0, 1, { method }).status !== "converged");
      }
    });

    it("returns a tree whose leaves tile the range in the caller's direction", () => {
      const { segments } = integrate(wave, 1, 0, { method, points: [0.25], segments: true });
      segments.forEach(({ children, level }, i) => {
        for (const child of children) {
          assertEquals([segments[child].parent, segments[child].level], [i, level + 1]);
        }
      });
      const leaves = segments.filter(({ children }) => !children.length).sort((p, q) => q.a - p.a);
      assertEquals([...leaves.map(({ a }) => a), 0], [1, ...leaves.map(({ b }) => b)]);
      for (const { a, b, estimates, errors } of leaves) {
        assertCovers(
          { value: estimates[0], error: errors[0] + 1e-16 },
          (sin(150 * b) - sin(150 * a)) / 150,
        );
      }
    });

    it("gives each integrand of a vector its own status", () => {
      const f = (x, out) => out.set([exp(x), NaN, wave(x)]);
      const { result, message } = assertThrows(
        () => integrateVector(f, 3, 0, 1, { method }),
        IntegrationError,
      );
      assert(message.startsWith("integral 1 did not converge (non-finite)"), message);
      assertEquals(result, integrateVector(f, 3, 0, 1, { method, throwOnFailure: false }));
      assertEquals(result.statuses, ["converged", "non-finite", "converged"]);
      assertEquals(result.status, "non-finite");
      assertCovers({ value: result.values[0], error: result.errors[0] }, E - 1);
      assertCovers({ value: result.values[2], error: result.errors[2] }, WAVE);
    });
  });
}

describe("bad input", () => {
  const withOptions = (options) => () => integrate(exp, 0, 1, options);
  const CASES = [
    [() => integrate(2, 0, 1), TypeError, "f must be"],
    [() => integrate(exp, "0", 1), TypeError, "a must be"],
    [() => integrate(exp, 0, NaN), RangeError, "b must be"],
    [() => integrateVector(exp, 0, 0, 1), RangeError, "count must be"],
    [withOptions(1e-6), TypeError, "options must be"],
    [withOptions({ relTol: NaN }), RangeError, "relTol must be"],
    [withOptions({ epsabs: 1 }), TypeError, "absTol"],
    [withOptions({ rtol: 1 }), TypeError, "relTol"],
    [withOptions({ reltol: 1 }), TypeError, "relTol"],
    [withOptions({ method: "simpson" }), RangeError, "method must be"],
    [withOptions({ rule: 17 }), RangeError, "rule must be"],
    [
      withOptions({ rule: 15, method: "gonnet" }),
      TypeError,
      'rule is an option of method "kronrod"',
    ],
    [withOptions({ points: [0.5, 2] }), RangeError, "points[1] must be"],
    [withOptions({ points: 0.5 }), TypeError, "points must be"],
    [withOptions({ maxEvaluations: 0 }), RangeError, "maxEvaluations must be"],
    [withOptions({ divisions: 1e7 }), RangeError, "divisions must be"],
    [withOptions({ minAbsWidth: -1 }), RangeError, "minAbsWidth must be"],
    [withOptions({ signal: {} }), TypeError, "signal must be"],
    [withOptions({ onProgress: true }), TypeError, "onProgress must be"],
    [() => integrate(() => {}, 0, 1), TypeError, "returned undefined"],
    [() => integrate(() => Promise.resolve(1), 0, 1), TypeError, "integrateAsync"],
    [() => integrate(vectorized((x) => x.map(exp)), 0, 1), TypeError, "out[0] unfilled"],
    [() => integrateVector((x, out) => out[0] = x, 2, 0, 1), TypeError, "out[1] unfilled"],
  ];
  CASES.forEach(([call, type, text], i) => {
    it(`${i}: ${text}`, () => void assertThrows(call, type, text));
  });
});
