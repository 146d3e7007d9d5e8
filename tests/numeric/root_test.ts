import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { findRoot } from "../../lib/numeric/root.ts";

describe("findRoot", () => {
  it("is quick on a smooth function", () => {
    let calls = 0;
    assertAlmostEquals(findRoot((x) => (calls++, x * x - 2), 1, 2, 5e-16), Math.SQRT2, 3e-16);
    assert(calls <= 10);
  });

  it("closes in on a jump anywhere on the line", () => {
    fc.assert(
      fc.property(fc.double({ min: -1e300, max: 1e300, noNaN: true }), (place) => {
        let calls = 0;
        const x = findRoot((x) => (calls++, x < place ? -2 : 1), -Infinity, Infinity, 0);
        assertAlmostEquals(x, place, 1e-322);
        assert(calls <= 140);
      }),
      { seed: 1 },
    );
  });

  it("gives the better bound if there is no change of sign", () => {
    assertEquals([findRoot(Math.exp, 0, 1, 0), findRoot((x) => x - 1, 0, 1, 0)], [0, 1]);
  });
});
