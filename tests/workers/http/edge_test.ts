import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { createHandler, createPool, integrate } from "../../../mod.ts";
import { decode, encode } from "../../../workers/http/wire.ts";
import { sharedInts } from "../fixtures/helpers.ts";
import { outOfDomain, staircase } from "../fixtures/integrands.ts";
import { integrands, problems, solveInPlace, titleOf } from "../fixtures/problems.ts";

const handler = createHandler({ integrands: { ...integrands, outOfDomain, staircase } });
const DEAR = [{ name: "dear" }, 0, 1, { relTol: 1e-4 }];
const dearResult = integrate(integrands.dear, ...DEAR.slice(1));

/** An endpoint that counts its requests. */
function counted(endpoint) {
  const wrapped = (request) => endpoint(request, wrapped.requests++);
  wrapped.requests = 0;
  return wrapped;
}

describe("a pool with endpoints", () => {
  it("gives the bits of the calls in place", async () => {
    const endpoints = [counted(handler), counted(handler)];
    await using pool = createPool({ endpoints });
    for (const problem of problems) {
      const [method, name, ...args] = problem;
      assertEquals(await pool[method]({ name }, ...args), solveInPlace(problem), titleOf(problem));
    }
    assert(endpoints.every(({ requests }) => requests > 0));
  });

  it("needs few requests for many small rounds", async () => {
    const endpoint = counted(handler);
    await using pool = createPool({ endpoints: [endpoint] });
    let rounds = 0, fewest = Infinity;
    const options = { method: "kronrod", extrapolate: false, relTol: 1e-12 };
    const result = integrate(staircase, 0, 1, { ...options, onProgress: () => rounds++ });
    for (let tries = 0; tries < 20; tries++, endpoint.requests = 0) {
      assertEquals(await pool.integrate({ name: "staircase" }, 0, 1, options), result);
      fewest = Math.min(fewest, endpoint.requests);
    }
    assert(rounds > 30);
    assertEquals(fewest, 1);
  });

  it("shares out an integrand that was cheap in earlier calls", async () => {
    const cell = sharedInts(0);
    const wave = (x, ms) => (ms > 0 && Atomics.wait(cell, 0, 0, ms), Math.cos(60 * x));
    const serve = createHandler({ integrands: { wave } });
    const endpoints = [counted(serve), counted(serve)];
    await using pool = createPool({ endpoints });
    const call = (params) => pool.integrate({ name: "wave" }, 0, 1, { params, method: "kronrod" });
    for (let i = 0; i < 20; i++) await call(0);
    endpoints[1].requests = 0;
    await call(1);
    assert(endpoints[1].requests > 0);
  });

  it("does not believe an endpoint that ran ahead along another path", async () => {
    let leads = 0;
    const astray = async (request) => {
      const body = decode(await request.text());
      if (body.job.kind === "run-ahead") [body.problem.b, leads] = [2, leads + 1];
      return await handler(new Request(request.url, { method: "POST", body: encode(body) }));
    };
    await using pool = createPool({ endpoints: [astray] });
    assertEquals(await pool.integrate({ name: "staircase" }, 0, 1), integrate(staircase, 0, 1));
    assert(leads > 0);
  });

  const setbacks = {
    "is down": () => Promise.reject(new TypeError("connection refused")),
    "is slow": () => new Promise(() => {}),
    "answers 429": () => new Response("later", { status: 429, headers: { "retry-after": "1" } }),
    "answers 503": () => new Response("<h1>busy</h1>", { status: 503 }),
    "answers nonsense": () => new Response("welcome"),
    "refuses": createHandler({ integrands, authorize: () => false }),
  };
  for (const [what, failing] of Object.entries(setbacks)) {
    it(`gives another the job of one that ${what}`, async () => {
      const bad = counted((request) => failing(request));
      await using pool = createPool({ endpoints: [bad, handler], timeout: 1000 });
      assertEquals(await pool.integrate(...DEAR), dearResult);
      assert(bad.requests >= 1 && bad.requests <= 3);
    });
  }

  it("tries its only endpoint again", async () => {
    const flaky = counted((request, n) => n < 2 ? setbacks["answers 503"]() : handler(request));
    await using pool = createPool({ endpoints: [flaky] });
    assertEquals(await pool.integrate(...DEAR), dearResult);
  });

  it("says what each answered when none is left", async () => {
    const { "answers 429": _, ...quick } = setbacks;
    await using pool = createPool({ endpoints: Object.values(quick), timeout: 200 });
    const { message } = await assertRejects(
      () => pool.integrate(...DEAR),
      Error,
      "no endpoint is left",
    );
    assertStringIncludes(message, "endpoints[0] was not reached: connection refused");
    assertStringIncludes(message, "endpoints[1] gave no answer in 200 ms");
    assertStringIncludes(message, 'endpoints[2] answered 503: "<h1>busy</h1>"');
    assertStringIncludes(message, "endpoints[3] answered 200, but");
    assertStringIncludes(message, 'endpoints[4] answered 403: "not authorized"');
  });

  it("sends less to a handler with low limits", async () => {
    const strict = createHandler({ integrands, maxEvaluations: 3000, maxBodyBytes: 2000 });
    await using pool = createPool({ endpoints: [strict] });
    const wide = ["integrate", "waves", 0, 1, { params: 9, divisions: 200 }];
    const list = Array.from({ length: 400 }, (_, i) => i / 9);
    const long = ["sweep", "waves", 0, 1, list, { maxEvaluations: 1000 }];
    for (const [method, name, ...args] of [wide, long]) {
      assertEquals(await pool[method]({ name }, ...args), solveInPlace([method, name, ...args]));
    }
    await assertRejects(
      () => pool.sweep({ name: "waves" }, 0, 1, list),
      Error,
      "lower the sweep's",
    );
  });

  it("passes on what the integrand threw, without the server's stack", async () => {
    await using pool = createPool({ endpoints: [handler] });
    const error = await assertRejects(
      () => pool.integrate({ name: "outOfDomain" }, 0, 1),
      Error,
      "too hot",
    );
    assertEquals([error.name, error.code, error.cause.constructor], ["ModelError", 7, RangeError]);
    assert(!`${error.stack}${error.cause.stack}`.includes("fixtures"));
  });

  it("gives up its requests on an abort", async () => {
    const control = new AbortController();
    let request;
    const stuck = (sent) => (request = sent, control.abort(), new Promise(() => {}));
    await using pool = createPool({ endpoints: [stuck] });
    const options = { signal: control.signal, throwOnFailure: false };
    assertEquals((await pool.integrate({ name: "pole" }, 1, 2, options)).status, "aborted");
    assert(request.signal.aborted);
  });

  it("names a bad argument", async () => {
    assertThrows(() => createPool({ endpoints: [] }), RangeError, "endpoints.length");
    assertThrows(() => createPool({ endpoints: ["localhost:80"] }), RangeError, "endpoints[0]");
    assertThrows(() => createPool({ endpoints: [handler], workers: 1 }), TypeError, "workers");
    assertThrows(
      () => createPool({ endpoints: [handler], headers: { "a b": "" } }),
      TypeError,
      "headers",
    );
    await using pool = createPool({ endpoints: [handler] });
    await assertRejects(() => pool.integrate(Math.sin, 0, 1), TypeError, "{ name }");
    await assertRejects(
      () => pool.integrate({ name: "pole" }, 1, 2, { params: new Map() }),
      TypeError,
      "Map",
    );
  });
});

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
    assertEquals(await pool.integrate(...DEAR), dearResult);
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
      [asking({ job: { kind: "sweep", params: { list: vast } } }), "array"],
      [asking({ problem: { ...problem, args: ["0", 1] } }), "a must be"],
      [asking({ problem: { form: "vector", args: [0, 0, 1] } }), "count"],
      [asking({ problem: { ...problem, form: "constructor" } }), "problem.form"],
      [asking({ problem: { ...problem, options: { points: vast } }, job: lead }), "array"],
      [asking({ problem: { form: "box", args: [Array(30).fill(0), []] } }), "lower.length"],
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
    const sweep = { kind: "sweep", params: { list: Array(500).fill(0) } };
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
    assertThrows(() => createHandler({}), TypeError, "integrands");
    assertThrows(() => createHandler({ integrands: { f: 1 } }), TypeError, "integrands.f");
    assertThrows(() => createHandler({ integrands, authorize: undefined }), TypeError, "authorize");
    assertThrows(() => createHandler({ integrands, authorise() {} }), TypeError, "authorise");
    assertThrows(() => createHandler({ integrands, maxBodyBytes: 0 }), RangeError, "maxBodyBytes");
  });
});

describe("the wire format", () => {
  it("keeps every number, and any text", () => {
    const special = [NaN, Infinity, -Infinity, -0, 5e-324];
    const awkward = [
      special,
      Float64Array.from(special).subarray(1),
      ["number", "1"],
      undefined,
      7n,
      "\ud800é",
    ];
    const data = fc.anything({ withBigInt: true, withTypedArray: true });
    fc.assert(fc.property(data, (value) => assertEquals(decode(encode(value)), value)), {
      seed: 1,
      examples: [[awkward], [JSON.parse('{"__proto__":{"a":1}}')], [
        new Float64Array(5000).fill(Math.PI),
      ]],
    });
  });
});
