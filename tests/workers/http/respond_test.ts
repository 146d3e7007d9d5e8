import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, createPool, integrate } from "../../../mod.ts";
import { decode, encode } from "../../../workers/http/wire.ts";
import { integrands, solveInPlace } from "../fixtures/problems.ts";

const handler = createHandler({ integrands });

describe("a handler", () => {
  const problem = { form: "scalar", args: [0, 1] };
  const job = { kind: "points", items: Float64Array.of(2), needed: Uint8Array.of(1) };
  const post = (body, headers?) =>
    new Request("http://localhost/", { method: "POST", body, headers });
  const asking = (changes) => post(encode({ name: "pole", problem, job, ...changes }));

  async function assertRefuses(serve, request, status, reason) {
    const response = await serve(request), { error, ...rest } = await response.json();
    assertEquals([response.status, rest], [status, {}], error);
    assertStringIncludes(error, reason);
    assert(!/\bat .*\.ts/.test(error));
  }

  it("answers a job", async () => {
    assertEquals(decode(await (await handler(asking({}))).text()).values, Float64Array.of(0.5));
  });

  it("runs only what is registered", async () => {
    const source = { kind: "source", expression: "x => x" }, url = "data:text/javascript,";
    for (const name of ["constructor", "__proto__", "toString", "x => x", url, source, ["pole"]]) {
      await assertRefuses(handler, asking({ name }), 404, "no integrand is registered");
    }
  });

  it("asks authorize before it reads the request", async () => {
    const authorize = (request, env) => Promise.resolve(request.headers.get("key") === env.key);
    const guarded = createHandler({ integrands, authorize }),
      serve = (sent) => guarded(sent, { key: "k" });
    const request = asking({});
    await assertRefuses(serve, request, 403, "not authorized");
    assert(!request.bodyUsed);
    await assertRefuses(createHandler({ integrands, authorize: () => "yes" }), request, 403, "not");
    await using pool = createPool({ endpoints: [serve], headers: { key: "k" } });
    assertEquals(await pool.integrate({ name: "pole" }, 1, 2), integrate(integrands.pole, 1, 2));
  });

  it("refuses what is malformed, with the reason", async () => {
    const lead = { kind: "run-ahead", skip: 0, largest: 1e9, budget: 1e9 }, vast = { length: 1e9 };
    const rules = [{ nodes: [0], weights: [1] }];
    const requests = [
      [post("{"), "JSON"],
      [post('{"version":1}'), "version of the format must be 2, but is 1"],
      [post('{"version":2,"body":["constructor",""]}'), "tag"],
      [post(`{"version":2,"body":${'{"a":'.repeat(99)}0${"}".repeat(100)}`), "nested"],
      [post(encode(null)), "must have"],
      [asking({ job: { ...job, kind: "segments", spec: ["box", 30, 0] } }), "job.kind"],
      [asking({ job: { ...job, needed: new Uint8Array(2) } }), "job.needed"],
      [asking({ job: { ...job, items: vast, needed: vast } }), "array"],
      [asking({ job: { kind: "sweep", params: { list: [0] }, timeLimit: NaN } }), "job.timeLimit"],
      [asking({ job: { kind: "sweep", params: { list: vast } } }), "array"],
      [asking({ problem: { ...problem, args: ["0", 1] } }), "a must be"],
      [asking({ problem: { form: "vector", args: [0, 0, 1] } }), "count"],
      [asking({ problem: { ...problem, form: "constructor" } }), "problem.form"],
      [asking({ problem: { ...problem, options: { points: vast } }, job: lead }), "array"],
      [asking({ problem: { form: "box", args: [Array(1001).fill(0), []] } }), "lower.length"],
      [
        asking({ problem: { form: "product", rules }, job: { kind: "blocks", first: 0, end: 9 } }),
        "job.end",
      ],
    ];
    for (const [request, reason] of requests) await assertRefuses(handler, request, 400, reason);
    await assertRefuses(handler, new Request("http://localhost/"), 405, "POST");
  });

  it("holds every request to its limits", async () => {
    let calls = 0;
    const pole = (x) => (calls++, Math.sin(1e9 * x));
    const strict = createHandler({ integrands: { pole }, maxEvaluations: 100, maxBodyBytes: 9000 });
    const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(1000)) });
    await assertRefuses(strict, post(endless), 413, "maxBodyBytes (9000)");
    await assertRefuses(strict, post("", { "content-length": "9001" }), 413, "maxBodyBytes");
    const many = { ...job, items: new Float64Array(101), needed: new Uint8Array(101) };
    await assertRefuses(strict, asking({ job: many }), 413, "101 evaluations");
    const sweep = { kind: "sweep", timeLimit: Infinity, params: { list: Array(500).fill(0) } };
    await assertRefuses(strict, asking({ job: sweep }), 422, "maxEvaluations is 100");
    assertEquals(calls, 0);
    const lead = { kind: "run-ahead", skip: 0, largest: Infinity, budget: Infinity };
    for (const job of [lead, sweep]) {
      await strict(
        asking({
          job,
          problem: { ...problem, options: { maxEvaluations: job === lead ? 1e9 : 50 } },
        }),
      );
      assert(calls > 0 && calls <= 100);
      calls = 0;
    }
  });

  it("names a bad option", () => {
    for (
      const origin of ["https://a.example/", "a.example", "https://*.example", "HTTPS://A.example"]
    ) {
      assertThrows(() => createHandler({ integrands, cors: [origin] }), RangeError, "cors[0]");
    }
    assertThrows(() => createHandler({ integrands, cors: "*" }), TypeError, "cors");
    assertThrows(() => createHandler({}), TypeError, "integrands");
    assertThrows(() => createHandler({ integrands: { f: 1 } }), TypeError, "integrands.f");
    assertThrows(() => createHandler({ integrands, authorize: undefined }), TypeError, "authorize");
    assertThrows(() => createHandler({ integrands, authorise() {} }), TypeError, "authorise");
    assertThrows(() => createHandler({ integrands, maxBodyBytes: 0 }), RangeError, "maxBodyBytes");
  });

  it("refuses a job that would take too much memory, before it calls the integrand", async () => {
    const serve = createHandler({ integrands: { pole: () => assert(false) }, maxEvaluations: 1e9 });
    const ahead = { kind: "run-ahead", skip: 0, largest: 1e9, longestMs: 1e9, budget: 1e9 };
    const sweep = { kind: "sweep", timeLimit: Infinity, params: { list: [0] } };
    const vector = (count, options) => ({ form: "vector", args: [count, 0, 1], options });
    const jobs = [
      ...["auto", "kronrod", "gonnet", "patterson"].map((
        method,
      ) => [vector(19e4, { method }), ahead]),
      [vector(100, { divisions: 1000 }), ahead],
      [vector(5e5), { ...job, needed: new Uint8Array(5e5) }],
      [{ ...problem, options: { divisions: 1e6 } }, sweep, 422],
    ];
    for (const [problem, job, status = 413] of jobs) {
      await assertRefuses(
        serve,
        asking({ problem, job }),
        status,
        "the limit for one job is 48 MB",
      );
    }
  });

  it("leaves to the pool what outgrows its memory, with the same bits", async () => {
    await using pool = createPool({ endpoints: [handler] });
    const soft = { method: "gonnet", maxEvaluations: 150_000, throwOnFailure: false };
    const calls = [
      ["sweep", "waves", 0, 1, [1, 1e9, 2], soft],
      ["integrateVector", "moments", 3, 0, 1, { params: 3, divisions: 2e4, rule: 15 }],
    ];
    for (const call of calls) {
      assertEquals(await pool[call[0]]({ name: call[1] }, ...call.slice(2)), solveInPlace(call));
    }
  });

  it("reads its clock inside an integral", async () => {
    // Each point takes 5 ms by this clock, so 2 s have passed after 400.
    const { now } = performance, counts = [];
    let ms = 0;
    const slow = (x) => (ms += 5, counts[counts.length - 1]++, Math.cos(2000 * x));
    const serve = createHandler({ integrands: { pole: slow } });
    const options = { divisions: 100 },
      expected = integrate((x) => Math.cos(2000 * x), 0, 1, options);
    const endpoint = (request) => (counts.push(0), serve(request));
    await using pool = createPool({ endpoints: [endpoint] });
    performance.now = () => ms;
    try {
      assertEquals(await pool.sweep({ name: "pole" }, 0, 1, [0], options), [expected]);
      const ahead = { kind: "run-ahead", skip: 0, largest: 1e9, longestMs: 1e9, budget: 1e9 };
      await endpoint(asking({ problem: { ...problem, options }, job: ahead }));
      const many = { ...job, items: new Float64Array(2000), needed: new Uint8Array(2000) };
      await endpoint(asking({ job: many }));
    } finally {
      performance.now = now;
    }
    assert(expected.evaluations > 2000 && Math.max(...counts) < 700, `${counts}`);
  });

  it("lets the pages of its `cors` call it, and no others", async () => {
    const origin = "https://app.example", authorize = ({ headers }) => headers.has("key");
    const serve = createHandler({ integrands, authorize, cors: [origin] });
    const preflight = (origin) =>
      new Request("http://localhost/", {
        method: "OPTIONS",
        headers: { origin, "access-control-request-headers": "content-type,key" },
      });
    const body = encode({ name: "pole", problem, job });
    const seen = async (request, by = serve) => {
      const { status, headers } = await by(request);
      return [status, headers.get("access-control-allow-origin")];
    };
    assertEquals(await seen(preflight(origin)), [204, origin]);
    assertEquals(await seen(post(body, { origin, key: "k" })), [200, origin]);
    assertEquals(await seen(post(body, { origin })), [403, origin]);
    assertEquals(await seen(preflight(`${origin}.org`)), [403, null]);
    assertEquals(await seen(preflight(origin), handler), [405, null]);
    assertEquals(await seen(preflight(origin), createHandler({ integrands, cors: ["*"] })), [
      204,
      origin,
    ]);
    const { headers } = await serve(preflight(origin));
    assertEquals(headers.get("access-control-allow-headers"), "content-type,key");
  });
});
