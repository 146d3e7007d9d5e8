import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { compile } from "../../compiler/mod.ts";
import { compiledValues, functionOf, programs, SPECIAL_VALUES } from "./programs.ts";

const POINTS = [...SPECIAL_VALUES, ...Array.from({ length: 120 }, (_, i) => (i - 50) / 14)];
const params = fc.record({
  k: fc.constantFrom(0, 1, -1.5, 2, 0.3, NaN),
  n: fc.nat(4),
  list: fc.array(fc.integer({ min: -3, max: 3 }), { maxLength: 4 }),
});

describe("a random program", () => {
  it("has the bits of the plain function, at special values too", () => {
    const property = fc.property(programs, params, params, (text, ...paramsList) => {
      const f = functionOf(text), compiled = compile(f);
      for (const p of paramsList) {
        assertEquals(compiledValues(compiled, POINTS, p), POINTS.map((x) => f(x, p)));
        compiled.formula.findBreakPoints({ params: p });
      }
    });
    fc.assert(property, { seed: 14, numRuns: 100 });
  });
});
