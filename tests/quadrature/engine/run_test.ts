import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  antiderivative,
  cubature,
  integrate,
  integrateAsync,
  integrateComplex,
  integrateVector,
  stepwise,
} from "../../../lib/quadrature/mod.ts";

const METHODS = ["auto", "kronrod", "gonnet", "patterson"];

/** Every adaptive call on [0, 1], or on the unit square, for a function of one variable. */
const CALLS = [
  ...METHODS.map((method) => (f, options) => integrate(f, 0, 1, { ...options, method })),
  (f, options) => integrateAsync(f, 0, 1, options),
  (f, options) => integrateVector((x, out) => out.set([0, f(x)]), 2, 0, 1, options),
  (f, options) => integrateComplex((z) => f(z.re), [0, 1], options),
  (f, options) => cubature(([x, y]) => f(x * y), [0, 0], [1, 1], options),
  (f, options) => antiderivative(f, 0, 1, options).result,
  (f, options) => {
    const run = stepwise(1, 0, 1, options);
    for (const { x, values } of run) values[0].set(x.map(f));
    return run.result;
  },
];

describe("timeLimit", () => {
  it("ends every call with the best so far, on a clock that each point moves", async () => {
    for (const call of CALLS) {
      let clock = 0;
      const f = (x) => (clock++, 2 + 1e-3 * Math.sin(1e9 * x));
      const timeLimit = call === CALLS[3] ? 100 : 5000;
      performance.now = () => clock;
      try {
        const result = await call(f, { timeLimit, throwOnFailure: false });
        assertEquals(result.status, "limit-reached", `${call}`);
        assertEquals(result.evaluations, clock, `${call}`);
        assert(clock >= timeLimit && clock < 2 * timeLimit, `${clock} by ${call}`);
        const value = result.values?.at(-1) ?? result.value.re ?? result.value;
        assert(Math.abs(value - 2) < 1e-3, `${value} by ${call}`);
      } finally {
        delete performance.now;
      }
    }
  });

  it("changes nothing if it is not reached", async () => {
    const f = (x) => Math.cos(100 * x) + 2;
    for (const call of CALLS) assertEquals(await call(f, { timeLimit: 1e9 }), await call(f, {}));
  });

  it("is checked", () => {
    assertThrows(() => integrate(Math.exp, 0, 1, { timeLimit: -1 }), RangeError, "timeLimit");
    assertThrows(() => integrate(Math.exp, 0, 1, { timeLimit: "1" }), TypeError, "timeLimit");
  });
});

describe("allZero", () => {
  it("is present only where every sample was 0", async () => {
    for (const call of CALLS) {
      assertEquals((await call(() => 0, {})).allZero, true, `${call}`);
      assert(!("allZero" in await call((x) => x - 0.5, {})), `${call}`);
    }
    assert(!("allZero" in integrate(Math.exp, 1, 1)));
  });
});
