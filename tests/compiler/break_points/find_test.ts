import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { compile } from "../../../compiler/mod.ts";
import * as quadrille from "../../../mod.ts";
import { FAMILIES, functionOfBody } from "./families.ts";
import { line } from "./fixture.ts";

const { createHandler, createPool, integrate } = quadrille, ROOT_PI = Math.sqrt(Math.PI);
const share = fc.noBias(fc.nat()).map((n) => n / 2 ** 31);
const draws = fc.record({
  c: share.map((u) => 0.05 + 0.9 * u),
  w: share.map((u) => 10 ** (-4 - 3 * u)),
});

describe("the break points of a formula", () => {
  for (const [name, [body, [a, b], exact]] of Object.entries(FAMILIES)) {
    it(`show a ${name}`, () => {
      const f = compile(functionOfBody(body));
      const property = fc.property(draws, fc.constantFrom(1e-3, 1e-8), (params, relTol) => {
        const { value, error } = integrate(f, a, b, { params, relTol });
        const expected = exact(params.c, params.w);
        assertAlmostEquals(value, expected, relTol * expected);
        // A formula that rounds c + w, or x / w, is itself off by about this much.
        assertAlmostEquals(value, expected, error + 1e-15 * expected / params.w);
      });
      fc.assert(property, { seed: 14, numRuns: 12 });
    });
  }

  it("come from the arrays of params, in a loop that returns", () => {
    const histogram = compile((x, { edges, heights }) => {
      for (let i = 0; i < edges.length; i++) if (x < edges[i]) return heights[i];
      return 0;
    });
    const params = { edges: [0.3, 0.30001, 0.9], heights: [1, 1e5, 2] };
    assertAlmostEquals(integrate(histogram, 0, 1, { params }).value, 2.49998, 1e-10);
  });

  it("cost no evaluation where the first samples would see them", () => {
    const formulas = [
      (x) => Math.exp(-2 * x) * Math.cos(3 * x),
      (x) => Math.exp(-30 * (x - 0.4) ** 2),
      (x) => 1 / (1 + 20 * x * x),
      (x) => Math.sqrt(x) * Math.abs(x - 3),
      (x) => 2 + Math.sin(400 * x),
    ];
    for (const f of formulas) {
      assert(integrate(compile(f), 0, 1).evaluations <= integrate(f, 0, 1).evaluations, `${f}`);
    }
  });

  it("show a bell of any width, at any tolerance, budget and distance from a limit", () => {
    const limits = fc.constantFrom([0, 1], [-1e3, 1], [0, Infinity], [-Infinity, Infinity]);
    const options = fc.record({
      relTol: fc.constantFrom(0.1, 1e-3, 1e-6, 1e-10),
      maxEvaluations: fc.constantFrom(150, 1e6),
    });
    const bell = compile((x, { mean, width }) =>
      Math.exp(-Math.abs(x)) + Math.exp(-(((x - mean) / width) ** 2)) / width
    );
    const property = fc.property(limits, options, share, share, ([a, b], more, u, v) => {
      const width = 10 ** (Math.min(b, 6) - 2.2 - 4 * u);
      const params = { width, mean: width * (7 + v ** 4 * Math.min(1e3, b / width - 14)) };
      const result = integrate(bell, a, b, { ...more, params, throwOnFailure: false });
      const expected = 2 - Math.exp(a) - Math.exp(-b) + ROOT_PI;
      if (result.status !== "converged") assertEquals(more.maxEvaluations, 150);
      else assertAlmostEquals(result.value, expected, more.relTol * expected);
    });
    fc.assert(property, { seed: 14, numRuns: 300 });
  });

  it("leave a slowly damped wave to the method for tails", () => {
    const f = compile((x) => Math.exp(-1e-6 * x) * (Math.sin(x) / x) ** 2);
    const expected = Math.atan(2e6) - 1e-6 / 4 * Math.log1p(4e12);
    assertAlmostEquals(integrate(f, 0, Infinity, { relTol: 1e-9 }).value, expected, 2e-9);
  });

  it("give no false success for a spike that is narrower than a double", () => {
    const options = { params: { mean: 0.6, width: 1e-20 }, throwOnFailure: false };
    assert(integrate(line, 0, 1, options).status !== "converged");
  });

  const params = { mean: 0.6, width: 1e-6 }, area = 1 + ROOT_PI;

  it("hold with the other options, and for other calls", async () => {
    const value = (a, b, more) => integrate(line, a, b, { params, ...more }).value;
    for (const more of [{ points: [0.2, 0.6] }, { points: [0.600001] }, { minEvaluations: 500 }]) {
      assertAlmostEquals(value(0, 1, more), area, 1e-8);
    }
    assertAlmostEquals(value(1, 0), -area, 1e-8);
    assertAlmostEquals(value(0.6, 1), 0.4 + ROOT_PI / 2, 1e-8);
    const waved = Math.sin(5) / 5 + ROOT_PI * Math.cos(3);
    assertAlmostEquals(value(0, 1, { weight: { kind: "cos", omega: 5 } }), waved, 1e-8);
    assertAlmostEquals((await quadrille.integrateAsync(line, 0, 1, { params })).value, area, 1e-8);
    assertAlmostEquals(quadrille.antiderivative(line, 0, 1, { params }).at(0.7), area - 0.3, 1e-8);
  });

  it("reach a pool from a function, a module or a handler", async () => {
    const handler = createHandler({ integrands: { line } });
    const module = new URL("./fixture.ts", import.meta.url);
    await using threads = createPool({ workers: 2 });
    await using inPlace = createPool({ workers: 0 });
    await using remote = createPool({ endpoints: [handler] });
    const ways = [[threads, line], [threads, { module, name: "line" }], [inPlace, line]];
    const list = [0.6, 7, 0.25, 0.5].map((mean) => ({ mean, width: 1e-6 }));
    const expected = list.map((params) => integrate(line, 0, 1, { params }));
    for (const [pool, f] of [...ways, [remote, { name: "line" }]]) {
      // Later calls know the cost, and so run ahead.
      for (const [i, params] of list.entries()) {
        assertEquals(await pool.integrate(f, 0, 1, { params }), expected[i]);
      }
      assertEquals(await pool.sweep(f, 0, 1, list), expected);
    }
  });
});
