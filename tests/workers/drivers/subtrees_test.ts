import { assert, assertAlmostEquals, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { besselJ, createPool, integrate } from "../../../mod.ts";
import { solveOnCopies } from "../fixtures/executors.ts";

const MS_PER_POINT = 1e-4;
const METHODS = [{ method: "auto" }, { method: "kronrod", extrapolate: false }]
  .map((method) => ({ ...method, relTol: 1e-5, maxEvaluations: 1e7, throwOnFailure: false }));

const wave = (x) => Math.cos(1.3e5 * x), WAVE = Math.sin(1.3e5) / 1.3e5;

async function solve(f, options, onJob = () => {}, range = [0, 1]) {
  const kinds = [], problem = { form: "scalar", args: range, options };
  const result = await solveOnCopies(f, problem, MS_PER_POINT, ({ kind }) => {
    kinds.push(kind);
    onJob(kinds.filter((kind) => kind === "subtrees").length);
  });
  return { result, hasSubtrees: kinds.includes("subtrees") };
}

describe("subtrees on executors", () => {
  it("give the bits of the call in place, whatever lies among the waves", async () => {
    const features = [
      () => 0,
      (x, at) => x < at ? 1 : 0,
      (x, at) => Math.abs(x - at) ** -0.3,
      (x, at) => 1e-7 / ((x - at) ** 2 + 1e-14),
      (x) => Math.abs(Math.sin(300 * x)),
      (x, at) => Math.abs(x - at) < 1e-5 ? NaN : 0,
    ];
    let shared = 0;
    const sameBits = async (method, feature, thousands, hundredths, points) => {
      const f = (x) => Math.sin(1e3 * thousands * x * x) + feature(x, hundredths / 101);
      const options = { ...method, relTol: 1e-8, points };
      const { result, hasSubtrees } = await solve(f, options, undefined, [1, 0]);
      assertEquals(result, integrate(f, 1, 0, options));
      if (hasSubtrees) shared++;
    };
    const property = fc.asyncProperty(
      fc.constantFrom(...METHODS),
      fc.constantFrom(...features),
      fc.integer({ min: 60, max: 120 }),
      fc.integer({ min: 1, max: 100 }),
      fc.constantFrom([], [0.25, 0.4]),
      sameBits,
    );
    await fc.assert(property, { seed: 1, numRuns: 16 });
    assert(shared >= 12, `${shared}`);
  });

  it("give those bits when the budget runs out", async () => {
    const f = (x) => Math.sin(1e9 * x);
    for (const method of METHODS) {
      const options = { ...method, maxEvaluations: 6e6 };
      const result = integrate(f, 0, 1, options);
      assertEquals(await solve(f, options), { result, hasSubtrees: true });
    }
  });

  it("throw the error of the point that fails first in place", async () => {
    const f = (x) => {
      if (Math.sin(977 * x) > 1 - 1e-12 * x ** 8 || Math.abs(x - 0.9) < 2e-6) {
        throw new Error(`${x}`);
      }
      return wave(x);
    };
    let jobs = 0;
    const { message } = assertThrows(() => integrate(f, 0, 1, METHODS[0]));
    const error = await assertRejects(() => solve(f, METHODS[0], (count) => jobs = count));
    assertEquals(error.message, message);
    assert(jobs > 0);
  });

  it("lose no error that happens only once", async () => {
    let calls = 0;
    const f = (x) => {
      if (++calls === 200_000) throw new Error("a passing fault");
      return wave(x);
    };
    await assertRejects(() => solve(f, METHODS[0]), Error, "a passing fault");
    assert(calls > 300_000, "the rounds have gone on past it");
  });

  it("keep the subtrees that were grown before an abort", async () => {
    for (const method of METHODS) {
      const stoppedAt = async (jobs) => {
        const controller = new AbortController();
        const options = { ...method, signal: controller.signal };
        return (await solve(wave, options, (count) => count === jobs && controller.abort())).result;
      };
      const [early, late] = [await stoppedAt(1), await stoppedAt(5)];
      assertEquals([early.status, late.status], ["aborted", "aborted"]);
      assertAlmostEquals(late.value, WAVE, late.error);
      assert(late.error < early.error && late.evaluations > early.evaluations);
    }
  });

  it("are not sent where the caller asks about every round", async () => {
    for (const asked of [{ segments: true }, { onProgress() {} }]) {
      assertEquals((await solve(wave, { ...METHODS[0], ...asked })).hasSubtrees, false);
    }
  });

  it("pass the trial of a function that calls the library, on real threads", async () => {
    await using pool = createPool({ workers: 2 });
    const f = (x) => besselJ(1, 2e5 * x), [options] = METHODS;
    assertEquals(await pool.integrate(f, 0, 1, options), integrate(f, 0, 1, options));
  });
});
