import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { gamma } from "../../../../lib/numeric/gamma.ts";
import { assertCovered, statusOf } from "./covered.ts";

const ends = (left, right, logs = {}) => ({ kind: "algebraic", left, right, ...logs });
const beta = (p, q) => gamma(p) * gamma(q) / gamma(p + q);
const tight = { relTol: 1e-12 };

describe("the algebraic weight", () => {
  it("gives the beta function at any exponents and origin", () => {
    const exponent = fc.oneof(fc.constant(-99), fc.integer({ min: -99, max: 1200 })).map((n) =>
      n / 100
    );
    fc.assert(
      fc.property(exponent, exponent, fc.constantFrom(0, -2, 1, 1e6), (left, right, a) => {
        const exact = 2 ** (left + right + 2) * beta(left + 2, right + 1);
        assertCovered((x) => x - a, a, a + 2, ends(left, right), exact, tight);
      }),
      { seed: 8, numRuns: 100 },
    );
  });

  it("takes two rules at exponents of -0.99", () => {
    const f = (x) => Math.exp(x - 5);
    assert(
      assertCovered(f, 5, 6, ends(-0.99, -0.99), 370.93721416677692, { relTol: 1e-11 })
        .evaluations <= 46,
    );
  });

  it("has logarithms", () => {
    assertCovered(() => 1, 3, 4, ends(-0.99, 0, { logLeft: true }), -1 / (1 - 0.99) ** 2, tight);
    assertCovered(() => 1, 0, 4, { kind: "algebraic", logRight: true }, 4 * Math.log(4) - 4, tight);
    const both = { logLeft: true, logRight: true };
    assertCovered(() => 1, 0, 1, ends(0, 0, both), 2 - Math.PI ** 2 / 6, tight);
    assertCovered(() => 1, 1, 2, ends(-0.99, -0.5, both), 1.5497405812513634, tight);
  });

  it("ties left to a when the limits are reversed", () => {
    assertCovered((x) => x, 1, 0, ends(-0.5, 0), -4 / 3, tight);
    assertCovered((x) => x, 0, 1, ends(-0.5, 0), 2 / 3, tight);
  });

  it("allows the other limit to be infinite", () => {
    for (const left of [-0.99, 0.5, 20.5]) {
      assertCovered((x) => Math.exp(-40 - x), -40, Infinity, ends(left, 0), gamma(left + 1), tight);
      assertCovered(Math.exp, -Infinity, 0, ends(0, left), gamma(left + 1), tight);
    }
  });

  it("copes with trouble in f as well", () => {
    assertCovered((x) => x ** -0.3, 0, 1, ends(-0.6, -0.5), beta(0.1, 0.5));
    assertCovered((x) => Math.exp(1e6 * (1 - x)), 1, 2, ends(-0.99, 0), gamma(0.01) * 1e6 ** -0.01);
    assertCovered((x) => x < 1e-7 ? 2 : 1, 0, 1, ends(-0.9, 0), 10 * (1 + 10 ** -0.7));
    assertCovered((x) => (1 - Math.cos(x)) / (x * x), 0, 1, ends(-0.5, 0), 0.98363819190229, {
      relTol: 1e-6,
    });
    assertCovered((x) => x < 1e-3 ? 2 : 1, 0, 1, ends(1, 0), (1 + 1e-6) / 2);
    // By mpmath. The doubt about where the jump lies is as small as the weight is there.
    assertCovered((x) => x < 0.29 ? 2 : 1, 0, 1, ends(16, 38), 1.2300886460175488e-15);
    assertEquals(statusOf((x) => x ** -0.5, 0, 1, ends(-0.5, 0)), "divergent");
  });
});
