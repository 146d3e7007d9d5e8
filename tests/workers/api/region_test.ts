import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { compile } from "../../../compiler/mod.ts";
import { createHandler, createPool, cubature, cubatureVector } from "../../../mod.ts";
import * as integrands from "../fixtures/self_contained.ts";

const { arc, bump, slope, spread } = integrands;
const module = new URL("../fixtures/self_contained.ts", import.meta.url);
const options = { params: 2, relTol: 1e-6 };
const expected = [
  cubature(bump, [0, slope, 0], [1, Infinity, arc], options),
  cubatureVector(spread, 3, [0, 0], [1, arc], options),
];

/** `give` turns the name of a function into what the pool takes. */
function solve(pool, give) {
  return Promise.all([
    pool.cubature(give("bump"), [0, give("slope"), 0], [1, Infinity, give("arc")], options),
    pool.cubatureVector(give("spread"), 3, [0, 0], [1, give("arc")], options),
  ]);
}

describe("a region on a pool", () => {
  it("has the bits of the call in place, with functions or exports as limits", async () => {
    for (const workers of [0, 2]) {
      await using pool = createPool({ workers });
      assertEquals(await solve(pool, (name) => integrands[name]), expected);
      assertEquals(await solve(pool, (name) => ({ module, name })), expected);
      assertEquals(
        await solve(pool, (name) => name === "arc" ? { module, name } : integrands[name]),
        expected,
      );
    }
  });

  it("has them over HTTP, with registered limits", async () => {
    const handler = createHandler({ integrands: { arc, bump, slope, spread } });
    await using pool = createPool({ endpoints: [handler] });
    assertEquals(await solve(pool, (name) => ({ name })), expected);
    const call = (limit) => () => pool.cubature({ name: "bump" }, [0, 0], [1, limit], options);
    await assertRejects(call({ name: "absent" }), Error, "absent");
    await assertRejects(call(arc), TypeError, "upper[1] must be { name }");
  });

  it("has them with a compiled integrand, by every method", async () => {
    await using pool = createPool({ workers: 2 });
    const f = compile(([x, y]) => Math.cos(x * y));
    for (const method of ["adaptive", "sparse", "qmc"]) {
      const args = [f, [0, 0], [1, slope], { ...options, method }];
      assertEquals(await pool.cubature(...args), cubature(...args));
    }
  });

  it("refuses a limit that uses an outer variable, and names one that gives NaN", async () => {
    await using pool = createPool({ workers: 2 });
    const height = 2,
      call = (limit) => () => pool.cubature({ module, name: "bump" }, [0, 0], [2, limit], options);
    await assertRejects(call((x) => height * x[0]), TypeError, "height");
    await assertRejects(call(arc), RangeError, "upper[1] must return a number");
  });
});
