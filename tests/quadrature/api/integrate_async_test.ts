import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, integrateAsync, vectorized } from "../../../lib/quadrature/mod.ts";
import { METHODS } from "../checks.ts";

const f = (x) => Math.abs(x - 0.3) ** 3.5 + Math.cos(30 * x);
const tick = () => new Promise((resolve) => setTimeout(resolve));

describe("integrateAsync", () => {
  for (const method of METHODS) {
    it(`gives the bits of integrate by ${method}`, async () => {
      const expected = integrate(f, 0, 1, { method });
      const batched = vectorized(async (x, out) => out.set(await x.map(f)));
      const calls = [(x) => Promise.resolve(f(x)), batched, f];
      const results = await Promise.all(calls.map((g) => integrateAsync(g, 0, 1, { method })));
      assertEquals(results, [expected, expected, expected]);
    });
  }

  it("keeps `concurrency` calls pending", async () => {
    let pending = 0, most = 0;
    await integrateAsync(
      async (x) => {
        most = Math.max(most, ++pending);
        await tick();
        pending--;
        return x;
      },
      0,
      1,
      { concurrency: 5 },
    );
    assertEquals(most, 5);
  });

  it("starts no call after one has failed", async () => {
    let calls = 0;
    const failing = () =>
      ++calls === 3 ? Promise.reject(new EvalError("third")) : Promise.resolve(1);
    await assertRejects(
      () => integrateAsync(failing, 0, 1, { concurrency: 2 }),
      EvalError,
      "third",
    );
    await tick();
    assert(calls <= 4);
  });

  it("does not wait for a call that never settles, once aborted", async () => {
    const run = (throwOnFailure) => {
      const controller = new AbortController(), { signal } = controller;
      const result = integrateAsync(() => new Promise(() => {}), 0, 1, { signal, throwOnFailure });
      controller.abort(new EvalError("enough"));
      return result;
    };
    assertEquals((await run(false)).status, "aborted");
    await assertRejects(() => run(true), EvalError, "enough");
  });

  it("rejects bad input", async () => {
    await assertRejects(
      () => integrateAsync(f, 0, 1, { concurrency: 0 }),
      RangeError,
      "concurrency",
    );
    await assertRejects(
      () => integrateAsync(() => Promise.resolve("1"), 0, 1),
      TypeError,
      "number",
    );
  });
});
