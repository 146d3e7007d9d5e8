import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, createPool, integrate, IntegrationError } from "../../../mod.ts";
import { exported, sharedInts } from "../fixtures/helpers.ts";
import { ripple, sleep } from "../fixtures/integrands.ts";

const endless = { method: "kronrod", maxEvaluations: 1e12, timeLimit: 150 };
const soft = { ...endless, throwOnFailure: false };
const pools = {
  "in place": [{ workers: 0 }, ripple],
  "with a function on threads": [{ workers: 2 }, ripple],
  "with a module on threads": [{ workers: 2 }, exported("ripple")],
  "over HTTP": [{ endpoints: [createHandler({ integrands: { ripple }, maxEvaluations: 1e13 })] }, {
    name: "ripple",
  }],
};

describe("the timeLimit of a pool", () => {
  for (const [where, [options, f]] of Object.entries(pools)) {
    it(`ends an integral or a sweep with the best so far, ${where}`, async () => {
      await using pool = createPool(options);
      const easy = integrate(ripple, 0, 1, { method: "kronrod", params: 1 });
      // Time that does not run out changes nothing. This also starts the threads.
      const ample = { ...endless, timeLimit: 1e12 };
      assertEquals(await pool.sweep(f, 0, 1, [1, 1], ample), [easy, easy]);

      const { result } = await assertRejects(
        () => pool.integrate(f, 0, 1, { ...endless, params: 1e12 }),
        IntegrationError,
        "timeLimit ran out",
      );
      assertEquals(result.status, "limit-reached");
      assert(Math.abs(result.value - 1) < 1e-3 && result.evaluations > 0);

      const { results, index } = await assertRejects(
        () => pool.sweep(f, 0, 1, [1, ...Array(1000).fill(1e12)], endless),
        IntegrationError,
        "paramsList[1], the integral did not converge (limit-reached): timeLimit ran out",
      );
      assertEquals([index, results[0]], [1, easy]);
      assert(results.slice(1).every(({ status }) => status === "limit-reached"));
      assert(results.every(({ value, error }) => error === Infinity || Math.abs(value - 1) < 1e-3));

      const none = { value: 0, error: Infinity, evaluations: 0, status: "limit-reached" };
      assertEquals(await pool.sweep(f, 0, 1, [1], { ...soft, timeLimit: 0 }), [none]);
    });
  }

  it("does not take a first round that was cut short for zeros", async () => {
    await using pool = createPool({ workers: 0 });
    const { allZero, error } = await pool.integrate(() => (sleep(20), 1), 0, 1, {
      ...soft,
      timeLimit: 50,
    });
    assertEquals([allZero, error], [undefined, Infinity]);
  });

  it("does not wait for a thread that is stuck, or an endpoint that is silent", async () => {
    const state = sharedInts(0, 0);
    await using threads = createPool({ workers: 1 });
    await using remote = createPool({ endpoints: [() => new Promise(() => {})] });
    const results = await Promise.all([
      threads.integrate(exported("gated"), 0, 1, { ...soft, params: { state } }),
      remote.integrate({ name: "ripple" }, 0, 1, soft),
    ]);
    Atomics.store(state, 1, 1);
    Atomics.notify(state, 1);
    assertEquals(results.map(({ status }) => status), ["limit-reached", "limit-reached"]);
  });
});
