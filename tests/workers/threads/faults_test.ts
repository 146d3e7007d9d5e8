import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createPool, gaussLegendre, integrate, IntegrationError } from "../../../mod.ts";
import { exported, runScript, sharedInts, until } from "../fixtures/helpers.ts";
import { ModelError } from "../fixtures/model_error.ts";

async function assertUsable(pool) {
  assertEquals(await pool.integrate(Math.exp, 0, 1), integrate(Math.exp, 0, 1));
}

function release(state) {
  Atomics.store(state, 1, 1);
  Atomics.notify(state, 1);
}

describe("what an integrand throws on a thread", () => {
  it("arrives with its class, message, cause and fields", async () => {
    await using pool = createPool({ workers: 2 });
    const error = await assertRejects(() =>
      pool.integrate(
        () => {
          const cause = new SyntaxError("inner", { cause: 5 });
          throw Object.assign(new RangeError("outer", { cause }), { at: [1, 2], retry() {} });
        },
        0,
        1,
      ), RangeError);
    assertInstanceOf(error.cause, SyntaxError);
    assertEquals([error.message, error.cause.message, error.cause.cause], ["outer", "inner", 5]);
    assertEquals(error.at, [1, 2]);
    await assertUsable(pool);
  });

  it("keeps a class of the user's own", async () => {
    await using pool = createPool({ workers: 2 });
    const error = await assertRejects(
      () => pool.integrate(exported("outOfDomain"), 0, 1),
      ModelError,
    );
    assertEquals([error.message, error.code, error.cause.message], ["too hot", 7, "over 0.9"]);
  });

  it("need not be an error", async () => {
    await using pool = createPool({ workers: 1 });
    const thrower = (_x, value) => {
      throw value;
    };
    for (const params of ["text", { code: 3 }, undefined]) {
      assertEquals(await pool.integrate(thrower, 0, 1, { params }).catch((thrown) => [thrown]), [
        params,
      ]);
    }
  });

  it("is that of the first point to fail, as in place", async () => {
    await using pool = createPool({ workers: 3 });
    const f = (x) => x > 0.4 ? undefined : x, options = { divisions: 5000 };
    const { message } = await assertRejects(
      async () => await integrate(f, 0, 1, options),
      TypeError,
    );
    await assertRejects(() => pool.integrate(f, 0, 1, options), TypeError, message);
  });
});

describe("a call that cannot start", () => {
  it("names a missing module or export", async () => {
    for (const workers of [0, 1]) {
      await using pool = createPool({ workers });
      const missing = { module: new URL("./nowhere.ts", import.meta.url), name: "f" };
      await assertRejects(
        () => pool.integrate(missing, 0, 1),
        TypeError,
        "nowhere.ts cannot be loaded",
      );
      for (const name of ["peek", "notAnIntegrand", "constructor"]) {
        const call = () => pool.integrate(exported(name), 0, 1);
        assertStringIncludes((await assertRejects(call, TypeError, `"${name}"`)).message, '"peak"');
      }
      await assertUsable(pool);
    }
  });

  it("names the part of params that cannot be cloned", async () => {
    await using pool = createPool({ workers: 1 });
    class Spring {
      get stiffness() {
        return 2;
      }
    }
    const call = (params) => () => pool.integrate((x) => x, 0, 1, { params });
    await assertRejects(call({ model: [0, Math.sin] }), TypeError, "params.model[1] is a function");
    await assertRejects(call(new Spring()), TypeError, "params is an instance of Spring");
    await assertRejects(call(Symbol("s")), TypeError, "cannot be cloned");
    await assertRejects(
      () => pool.sweep((x) => x, 0, 1, [1, { g() {} }]),
      TypeError,
      "paramsList[1].g",
    );
    const ring = { k: 2 };
    ring.self = ring;
    assertEquals(
      (await pool.integrate((_x, p) => p.self.self.k, 0, 1, { params: ring })).status,
      "converged",
    );
  });

  it("gives the flag for a permission that is denied", async () => {
    for (const flags of [[], ["--allow-read=lib,workers"]]) {
      const { code, stdout } = await runScript("tests/workers/fixtures/forgetful.ts", flags);
      assertStringIncludes(stdout, "--allow-read");
      assertEquals(code, 0);
    }
  });
});

describe("a thread that ends in mid-job", () => {
  for (const how of ["close", "exit", "uncaught"]) {
    it(`by ${how} is replaced, and its job is tried a bounded number of times`, async () => {
      await using pool = createPool({ workers: 2 });
      const call = (lives) => pool.integrate(exported("mortal"), 0, 1, { params: { how, lives } });
      const once = sharedInts(1), always = sharedInts(1e6);
      assertEquals(await call(once), integrate(Math.exp, 0, 1));
      assert(once[0] < 0);
      await assertRejects(() => call(always), Error, "a worker was lost in each of 3 tries");
      assert(1e6 - always[0] < 200);
      await assertUsable(pool);
    });
  }
});

describe("an abort", () => {
  it("does not wait for an integrand that is stuck, and leaves the pool usable", async () => {
    await using pool = createPool({ workers: 2 });
    const state = sharedInts(0, 0), control = new AbortController(), reason = new Error("enough");
    const call = pool.integrate(exported("gated"), 0, 1, {
      params: { state },
      signal: control.signal,
    });
    await until(() => state[0] === 2);
    control.abort(reason);
    assertStrictEquals(await assertRejects(() => call), reason);
    await assertUsable(pool);
    assertEquals(state[0], 2);
    release(state);
  });

  for (const workers of [0, 2]) {
    it(`by a timer gives the best so far on ${workers} workers`, async () => {
      await using pool = createPool({ workers });
      const control = new AbortController();
      let timer;
      const { status, value, evaluations } = await pool.integrate(
        (x) => 1 + Math.sin(1e12 * x) / 1e3,
        0,
        1,
        {
          method: "kronrod",
          maxEvaluations: Infinity,
          throwOnFailure: false,
          signal: control.signal,
          onProgress: () => timer ??= setTimeout(() => control.abort()),
        },
      );
      assertEquals(status, "aborted");
      assert(Math.abs(value - 1) < 1e-3 && evaluations > 0);
    });
  }

  it("that came before the call stops every method", async () => {
    await using pool = createPool({ workers: 1 });
    const options = { signal: AbortSignal.abort(new Error("too late")) }, f = () => 1;
    await assertRejects(() => pool.integrate(f, 0, 1, options), Error, "too late");
    await assertRejects(() => pool.sweep(f, 0, 1, [1], options), Error, "too late");
    await assertRejects(
      () => pool.integrateProduct(f, [gaussLegendre(2)], options),
      Error,
      "too late",
    );
  });
});

describe("close", () => {
  it("rejects the calls in flight and all later ones", async () => {
    const pool = createPool({ workers: 1 }), state = sharedInts(0, 0);
    const calls = [1, 2].map(() =>
      assertRejects(
        () => pool.integrate(exported("gated"), 0, 1, { params: { state } }),
        Error,
        "closed",
      )
    );
    await until(() => state[0] > 0);
    await Promise.all([pool.close(), pool.close(), ...calls]);
    release(state);
    await assertRejects(() => pool.integrate(Math.sin, 0, 1), Error, "the pool is closed");
  });

  for (const workers of [0, 1]) {
    it(`settles a call that has hardly begun on ${workers} workers`, async () => {
      const pool = createPool({ workers }), rule = gaussLegendre(2000);
      const call = assertRejects(
        () => pool.integrateProduct(() => 1, [rule, rule, rule]),
        Error,
        "closed",
      );
      await pool.close();
      await call;
    });
  }

  it("may be forgotten", async () => {
    const { code, stdout } = await runScript("tests/workers/fixtures/forgetful.ts", [
      "--allow-read",
    ]);
    assertEquals([code, stdout.trim()], [0, "converged"]);
  });
});

describe("a sweep that ends early", () => {
  const statusesOf = (results) => results.map(({ status }) => status);

  for (const workers of [0, 3]) {
    it(`gives the first params that threw, and all results before it, on ${workers} workers`, async () => {
      await using pool = createPool({ workers });
      const f = (x, n) => {
        if (n >= 700) throw new RangeError(`no model for ${n}`);
        return n * x;
      };
      const list = Array.from({ length: 1000 }, (_, n) => n);
      const error = await assertRejects(
        () => pool.sweep(f, 0, 1, list),
        RangeError,
        "no model for 700",
      );
      assertEquals(error.index, 700);
      assertEquals(
        error.results.slice(0, 700),
        list.slice(0, 700).map((params) => integrate(f, 0, 1, { params })),
      );
      assertEquals(statusesOf(error.results.slice(700)), Array(300).fill("aborted"));
    });
  }

  it("finishes the others when one does not converge", async () => {
    await using pool = createPool({ workers: 2 });
    const sweep = (options) => pool.sweep((x, n) => x ** n, 0, 1, [1, -1, 2, -2], options);
    const results = await sweep({ throwOnFailure: false });
    assertEquals(statusesOf(results), ["converged", "divergent", "converged", "divergent"]);
    const error = await assertRejects(
      sweep,
      IntegrationError,
      "paramsList[1], the integral did not converge",
    );
    assertEquals([error.index, error.results, error.result], [1, results, results]);
  });

  for (const ending of ["throw", "return", "close"]) {
    it(`keeps what was finished: ${ending}`, async () => {
      await using pool = createPool({ workers: 1 });
      const state = sharedInts(0, 0), control = new AbortController();
      const list = [1, 2, 3].map((n) => ({ state, gate: 2, n }));
      const call = pool.sweep(exported("gated"), 0, 2, list, {
        signal: control.signal,
        throwOnFailure: ending !== "return",
        onProgress: () => ending === "close" ? pool.close() : control.abort(),
      });
      const results = ending === "return" ? await call : (await assertRejects(() => call)).results;
      release(state);
      assertEquals(statusesOf(results), ["converged", "aborted", "aborted"]);
      assertEquals(results[0], integrate((x) => x, 0, 2));
    });
  }

  it("has its own results when it shares a signal with another", async () => {
    await using pool = createPool({ workers: 0 });
    for (const signal of [AbortSignal.abort(), AbortSignal.abort("stop")]) {
      const errors = await Promise.all(
        [[1], [1, 2]].map((list) =>
          assertRejects(() => pool.sweep(Math.pow, 0, 1, list, { signal }))
        ),
      );
      assertEquals(errors.map(({ results }) => results.length), [1, 2]);
    }
  });
});
