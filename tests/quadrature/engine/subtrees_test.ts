import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Run } from "../../../lib/quadrature/engine/run.ts";
import { SCALAR } from "../../../lib/quadrature/forms/line.ts";
import { subdivisionIn } from "../../../lib/quadrature/forms/methods.ts";
import { integrate, integrateAsync, stepwise, vectorized } from "../../../lib/quadrature/mod.ts";

const K = 1.3e5;
const wave = (x) => Math.cos(K * x), WAVE = Math.sin(K) / K;
const METHODS = [{ method: "auto" }, { method: "kronrod", extrapolate: false }]
  .map((method) => ({ ...method, relTol: 1e-5, maxEvaluations: Infinity }));

/** The result on [0, 1], and how many of its evaluations were made in subtrees. */
function watched(f, options) {
  const run = new Run(SCALAR, SCALAR.check(options, 0, 1)), { batch, settings } = run;
  let local = 0;
  while (run.next()) {
    if (subdivisionIn(run.machine).subtrees.rule) local += batch.length * batch.kernel.size;
    SCALAR.answer(f, settings, batch, 0, batch.length);
  }
  return { ...run.finish(), local };
}

describe("subtrees", () => {
  const peak = (x) => 1e-7 / ((x - 0.3137) ** 2 + 1e-14);
  const cases = [
    ["waves that cancel", wave, WAVE],
    ["a chirp", (x) => 2 * x * Math.cos(K * x * x), WAVE],
    ["waves and a pole", (x) => wave(x) + 1e-3 / Math.sqrt(x), WAVE + 2e-3],
    ["waves and a peak", (x) => wave(x) + peak(x), WAVE + Math.atan(6863e3) + Math.atan(3137e3)],
    ["waves that stop", (x) => x < 0.7 ? wave(x) : 0, Math.sin(0.7 * K) / K],
  ];
  for (const [name, f, expected] of cases) {
    it(`do most of the work on ${name}, and the error covers the true one`, () => {
      for (const options of METHODS) {
        const { value, error, evaluations, local } = watched(f, options);
        assertAlmostEquals(value, expected, error);
        assert(error <= options.relTol * Math.abs(value));
        assert(local > evaluations / 2, `${options.method}: ${local} of ${evaluations}`);
      }
    });
  }

  it("are not grown where extrapolation needs every level", () => {
    assertEquals(
      watched(wave, { method: "kronrod", relTol: 1e-5, maxEvaluations: Infinity }).local,
      0,
    );
  });

  it("keep to the budget", () => {
    for (const options of METHODS) {
      const limits = { maxEvaluations: 6e6, throwOnFailure: false };
      const { status, evaluations, local } = watched((x) => Math.sin(1e9 * x), {
        ...options,
        ...limits,
      });
      assertEquals(status, "limit-reached");
      assert(local > 0 && evaluations <= limits.maxEvaluations);
    }
  });

  it("are in the tree that is reported, whose leaves tile the range", () => {
    for (const options of METHODS) {
      const { segments, ...result } = integrate(wave, 0, 1, { ...options, segments: true });
      assertEquals(result, integrate(wave, 0, 1, options));
      const leaves = segments.filter(({ states }) => states[0] === "contributes")
        .sort((p, q) => p.a - q.a);
      assertEquals([...leaves.map(({ a }) => a), 1], [0, ...leaves.map(({ b }) => b)]);
    }
  });

  it("give the same bits by promises and by steps", async () => {
    const [options] = METHODS, expected = integrate(wave, 0, 1, options);
    const waves = vectorized((x, out) => Promise.resolve(out.set(x.map(wave))));
    assertEquals(await integrateAsync(waves, 0, 1, options), expected);
    const run = stepwise(1, 0, 1, options);
    for (const { x, values } of run) values[0].set(x.map(wave));
    assertEquals([run.result.values, run.result.errors], [[expected.value], [expected.error]]);
  });

  it("report their progress, and leave an honest estimate when they are stopped", () => {
    for (const options of METHODS) {
      const { evaluations } = integrate(wave, 0, 1, options), controller = new AbortController();
      const { value, error, status } = integrate(wave, 0, 1, {
        ...options,
        throwOnFailure: false,
        signal: controller.signal,
        onProgress: (progress) => progress.evaluations > evaluations / 5 && controller.abort(),
      });
      assertEquals(status, "aborted");
      assertAlmostEquals(value, WAVE, error);
    }
  });
});
