import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHandler, createPool, gaussLegendre, integrate } from "../../../mod.ts";
import { httpTransport } from "../../../workers/http/transport.ts";
import { decode, encode } from "../../../workers/http/wire.ts";
import { serve } from "../../support/servers.ts";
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

  it("waits as long as Retry-After says, in seconds or by a date", async () => {
    const date = "Wed, 21 Oct 2015 07:28:00 GMT", later = date.replace(":00 ", ":07 ");
    for (const [after, restMs] of [["3", 3000], [later, 7000], ["soon", 100], ["999", 10_000]]) {
      const busy = () => new Response("", { status: 503, headers: { date, "retry-after": after } });
      const [executor] = httpTransport([busy], new Headers(), 1000).executors;
      const fault = await assertRejects(() => executor.run({ integrand: { name: "f" } }, {}));
      assertEquals(fault.restMs, restMs);
    }
  });

  it("lets no redirect take its headers elsewhere", async () => {
    const elsewhere = counted(handler);
    await using target = serve(elsewhere);
    await using moved = serve(() => Response.redirect(target.url, 307));
    const forward = async (request) => {
      const { method, headers, redirect } = request;
      return await fetch(moved.url, { method, headers, redirect, body: await request.text() });
    };
    await using pool = createPool({ endpoints: [moved.url, forward], headers: { key: "secret" } });
    await assertRejects(() => pool.integrate(...DEAR), Error, "a redirect, which is not followed");
    assertEquals(elsewhere.requests, 0);
  });

  it("sends less where a large body breaks the connection", async () => {
    const serve = createHandler({
      integrands: { sized: (x, { length }) => length * x },
      maxBodyBytes: 3e6,
    });
    const brittle = async (request) => {
      const body = await request.text();
      if (body.length > 3e6) throw new TypeError("connection reset");
      return await serve(new Request(request.url, { method: "POST", body }));
    };
    await using pool = createPool({ endpoints: [brittle] });
    const results = await pool.sweep({ name: "sized" }, 0, 2, Array(40).fill("a".repeat(2e5)));
    assert(results.every(({ value }) => Math.abs(value - 4e5) < 1e-6));
  });
});

describe("a reply that does not fit its job", () => {
  const side = gaussLegendre(30);
  const calls = [
    ["integrate", "dear", 0, 1, { relTol: 1e-4 }],
    ["sweep", "waves", 0, 1, [1, 2, 3], { segments: true }],
    ["integrateProduct", "bump", [side, side], { params: 3 }],
  ];
  const spoilers = {
    "is short": (reply) => ({ ...reply, values: reply.values.subarray(1) }),
    "is long": (reply) => ({ ...reply, values: Float64Array.of(...reply.values, 0) }),
    "claims more units": ({ done, values, ...reply }) => {
      const more = new Float64Array(values.length * 1000);
      return { ...reply, done: 1000 * done, values: more };
    },
    "claims none": (reply) => ({ ...reply, done: 0, values: new Float64Array(0) }),
    "has a list for its values": (reply) => ({ ...reply, values: [...reply.values] }),
    "has no count of evaluations": (reply) => ({ ...reply, evaluations: undefined }),
    "is null": () => null,
  };
  const sweepSpoilers = {
    "has an unknown status": (reply) => (reply.values[3] = 99, reply),
    "has a failure without its reason": (reply) => (reply.values[3] = 2, reply),
    "has lost its segments": (reply) => ({ ...reply, segments: [] }),
  };
  const spoilt = (spoil) => async (request) =>
    new Response(encode(spoil(decode(await (await handler(request)).text()))));

  for (const [what, spoil] of Object.entries({ ...spoilers, ...sweepSpoilers })) {
    it(`is not believed if it ${what}`, async () => {
      for (const call of what in spoilers ? calls : [calls[1]]) {
        const [method, name, ...args] = call, bad = counted(spoilt(spoil));
        // The costs are not known yet, so the first job is no run ahead, which is checked by replay.
        await using pool = createPool({ endpoints: [bad, handler] });
        assertEquals(await pool[method]({ name }, ...args), solveInPlace(call));
        assert(bad.requests > 0);
      }
    });
  }

  it("fails the call if no endpoint does better, and is read only up to a size", async () => {
    const endless = () =>
      new Response(new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(1e6)) }));
    await using pool = createPool({ endpoints: [spoilt(spoilers["is short"]), endless] });
    const { message } = await assertRejects(() => pool.sweep({ name: "waves" }, 0, 1, [1, 2]));
    assertStringIncludes(message, "endpoints[0] answered 200, but the reply does not fit the job");
    assertStringIncludes(message, "endpoints[1] answered 200, with over 16777216 bytes");
  });
});
