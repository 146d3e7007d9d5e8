import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  createHandler,
  createPool,
  gaussLegendre,
  integrate,
  integrateProduct,
  IntegrationError,
} from "../../../mod.ts";
import { exported, sharedInts } from "../fixtures/helpers.ts";
import { nested, peak, staircase } from "../fixtures/integrands.ts";
import { integrands, problems, solveInPlace, titleOf } from "../fixtures/problems.ts";

/** The kinds of job that `work` posts to threads, and whether all their arrays were transferred. */
async function jobsOf(work) {
  const { postMessage } = Worker.prototype, kinds = new Set();
  let allTransferred = true;
  Worker.prototype.postMessage = function (message, buffers) {
    const { job } = message.argumentList?.[0].value ?? {};
    postMessage.call(this, message, buffers);
    if (job) kinds.add(job.kind);
    allTransferred &&= !job?.items?.length;
  };
  try {
    await work();
  } finally {
    Worker.prototype.postMessage = postMessage;
  }
  return { kinds, allTransferred };
}

describe("a pool", () => {
  const expected = problems.map(solveInPlace);

  for (const workers of [0, 1, 2, 3]) {
    it(`gives the bits of the calls in place on ${workers} workers`, async () => {
      await using pool = createPool({ workers });
      assertEquals(pool.workers, workers);
      for (const [i, [method, name, ...args]] of problems.entries()) {
        assertEquals(
          await pool[method](integrands[name], ...args),
          expected[i],
          titleOf(problems[i]),
        );
      }
    });
  }

  // A cheap function may stay on the calling thread, which an export never does.
  for (const workers of [1, 2, 3]) {
    it(`gives them when all the work is sent to ${workers} workers`, async () => {
      await using pool = createPool({ workers });
      const module = new URL("../fixtures/self_contained.ts", import.meta.url);
      for (const [i, [method, name, ...args]] of problems.entries()) {
        const result = await pool[method]({ module, name }, ...args);
        assertEquals(result, expected[i], titleOf(problems[i]));
      }
    });
  }

  it("gives them when all the calls overlap", async () => {
    await using pool = createPool({ workers: 2 });
    const calls = problems.map(([method, name, ...args]) =>
      pool[method](integrands[name], ...args)
    );
    assertEquals(await Promise.all(calls), expected);
  });

  for (const workers of [0, 2]) {
    it(`takes the exports of a module on ${workers} workers`, async () => {
      await using pool = createPool({ workers });
      const options = { params: 1e-3 }, result = integrate(peak, -1, 1, options);
      assertAlmostEquals(result.value, 2000 * Math.atan(1000), 1e-6);
      // Later calls find the integrand cheap, and let a worker run ahead.
      for (let i = 0; i < 20; i++) {
        assertEquals(await pool.integrate(exported("peak"), -1, 1, options), result);
        assertEquals(await pool.integrate(exported("peaks"), -1, 1, options), result);
      }
    });
  }

  it("reports the progress of the call in place", async () => {
    await using pool = createPool({ workers: 2 });
    const reportsOf = async (call) => {
      const reports = [];
      await call({ onProgress: (report) => reports.push(report) });
      assert(reports.length > 1);
      return reports;
    };
    assertEquals(
      await reportsOf((options) => pool.integrate(exported("staircase"), 0, 1, options)),
      await reportsOf((options) => integrate(staircase, 0, 1, options)),
    );
    const rules = [gaussLegendre(300), gaussLegendre(300)], f = ([x, y]) => Math.exp(x * y);
    assertEquals(
      await reportsOf((options) => pool.integrateProduct(f, rules, options)),
      await reportsOf((options) => integrateProduct(f, rules, options)),
    );
  });

  it("throws the IntegrationError of the call in place", async () => {
    await using pool = createPool({ workers: 1 });
    const { message, result } = assertThrows(() => integrate((x) => 1 / x, 0, 1));
    const error = await assertRejects(() => pool.integrate((x) => 1 / x, 0, 1), IntegrationError);
    assertEquals([error.message, error.result], [message, result]);
  });

  it("throws the first failure of an inner integral, as in place", async () => {
    const { message, result } = assertThrows(() => integrate(nested, 0, 1));
    assertStringIncludes(message, "the inner integral");
    const handler = createHandler({ integrands: { nested } });
    const ways = [
      [{ workers: 0 }, nested],
      [{ workers: 3 }, exported("nested")],
      [{ endpoints: [handler, handler] }, { name: "nested" }],
    ];
    for (const [options, f] of ways) {
      await using pool = createPool(options);
      // The second call knows the cost, and may have an executor run ahead.
      const calls = [
        () => pool.integrate(f, 0, 1),
        () => pool.integrate(f, 0, 1),
        () => pool.sweep(f, 0, 1, [0]),
      ];
      for (const call of calls) {
        const error = await assertRejects(call, IntegrationError);
        assertEquals([error.message, error.result], [message, result]);
      }
    }
  });

  it("works on all its threads at once", async () => {
    await using pool = createPool({ workers: 3 });
    const counts = sharedInts(0, 0, 0, 0);
    const { value, evaluations } = await pool.integrate(exported("meeting"), 0, 1, {
      params: { counts, threads: 3 },
    });
    assertAlmostEquals(value, Math.sin(40) / 40, 1e-12);
    assertEquals(counts[0], 3);
    assert(counts.every((count) => count > 0));
    assert(counts[1] + counts[2] + counts[3] >= evaluations);
  });

  it("sends points when they are dear, and segments when they are many", async () => {
    await using pool = createPool({ workers: 2 });
    const sleepy = (x, cell) => (Atomics.wait(cell, 0, 0, 1), Math.cos(40 * x));
    const dear = await jobsOf(() =>
      pool.integrate(sleepy, 0, 1, { params: sharedInts(0), rule: 21 })
    );
    assertEquals(dear, { kinds: new Set(["points"]), allTransferred: true });
    const many = await jobsOf(() => pool.integrate(Math.sin, 0, 1, { divisions: 20_000 }));
    assertEquals(many, { kinds: new Set(["segments"]), allTransferred: true });
  });

  it("keeps a job that is cheaper than a message on the calling thread", async () => {
    await using pool = createPool({ workers: 1 });
    let sent;
    for (let tries = 0; tries < 1000 && sent !== 0; tries++) {
      sent = (await jobsOf(() => pool.integrate((x) => x * x, 0, 1))).kinds.size;
    }
    assertEquals(sent, 0);
  });

  it("lets a short call through beside a long one", async () => {
    await using pool = createPool({ workers: 1 });
    const control = new AbortController(), rule = gaussLegendre(10_000);
    const endless = pool.integrateProduct(([x]) => x, [rule, rule, rule], {
      maxEvaluations: Infinity,
      signal: control.signal,
    });
    assertAlmostEquals((await pool.integrate(Math.exp, 0, 1)).value, Math.E - 1, 1e-15);
    control.abort(new Error("enough"));
    await assertRejects(() => endless, Error, "enough");
  });

  for (const workers of [0, 1]) {
    it(`copies its arguments when the call is made, on ${workers} workers`, async () => {
      await using pool = createPool({ workers });
      const params = { table: [0], scales: new Map([["x", Float64Array.of(1)]]) }, upper = [0, 1];
      const calls = [1, 2, 3].map((k) => {
        params.table[0] = upper[0] = k;
        const f = (_x, { table, scales }) => table[0] * scales.get("x")[0];
        return pool.cubature(f, [0, 0], upper, { params });
      });
      params.scales.get("x")[0] = NaN;
      const values = (await Promise.all(calls)).map(({ value }) => value);
      values.forEach((value, i) => assertAlmostEquals(value, (i + 1) ** 2, 1e-13));
    });
  }

  it("sends the rows of a table without the rest of it", async () => {
    await using pool = createPool({ workers: 1 });
    const table = Float64Array.from({ length: 4000 }, (_, i) => i);
    const rows = [0, 1, 2].map((i) => table.subarray(4 * i, 4 * i + 4));
    const module =
      "data:text/javascript,export const f = (x, row) => row[1] + row.buffer.byteLength";
    const results = await pool.sweep({ module, name: "f" }, 0, 1, rows);
    results.forEach(({ value }, i) => assertAlmostEquals(value, 4 * i + 1 + 32, 1e-12));
  });

  it("names a bad argument", async () => {
    assertThrows(() => createPool({ workers: -1 }), RangeError, "workers");
    assertThrows(() => createPool({ workers: 1e6 }), RangeError, "workers");
    assertThrows(() => createPool({ workers: "2" }), TypeError, "workers");
    assertThrows(() => createPool({ threads: 2 }), TypeError, 'did you mean "workers"');
    assertThrows(() => createPool({ timeout: 5 }), TypeError, "with endpoints");
    assertThrows(() => createPool(2), TypeError, "options");
    await using pool = createPool({ workers: 1 });
    await assertRejects(() => pool.integrate(3, 0, 1), TypeError, "f must be");
    await assertRejects(
      () => pool.integrate({ name: "peak" }, 0, 1),
      TypeError,
      "{ module, name }",
    );
    const relative = { module: "./f.ts", name: "f" };
    await assertRejects(() => pool.integrate(relative, 0, 1), RangeError, "import.meta.url");
    await assertRejects(() => pool.integrate(Math.sin, NaN, 1), RangeError, "a must be");
    await assertRejects(() => pool.integrate(Math.sin, 0, 1, { rtol: 1 }), TypeError, "relTol");
    await assertRejects(() => pool.sweep(Math.sin, [0], 1, [1, 2]), RangeError, "a.length");
    await assertRejects(() => pool.sweep(Math.sin, 0, [1, 2, 3], [1, 2]), RangeError, "b.length");
    await assertRejects(() => pool.sweep(Math.sin, [0, NaN], 1, [1, 2]), RangeError, "a[1]");
    await assertRejects(() => pool.sweep(Math.sin, 0, [1, "2"], [1, 2]), TypeError, "b[1]");
    const untouched = () => assert(false), cut = { points: [0.5] };
    await assertRejects(
      () => pool.sweep(untouched, 0, [1, 0.2], [1, 2], cut),
      RangeError,
      "[0, 0.2]",
    );
    await assertRejects(() => pool.integrateComplex((z) => z, [0]), RangeError, "path.length");
    const deep = Array(1e5).fill().reduce((inner) => [inner], 0);
    await assertRejects(
      () => pool.integrate(Math.sin, 0, 1, { params: deep }),
      RangeError,
      "params is nested too deeply",
    );
    await assertRejects(() => pool.sweep(Math.sin, 0, 1, 3), TypeError, "paramsList");
    await assertRejects(
      () => pool.sweep(Math.sin, 0, 1, { length: 1e9 }),
      RangeError,
      "paramsList",
    );
    await assertRejects(() => pool.sweep(Math.sin, 0, 1, [1], { params: 2 }), TypeError, "params");
  });
});
