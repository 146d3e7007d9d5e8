import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { draws } from "../../families.ts";
import { assertCovered, statusOf } from "./covered.ts";

const at = (pole) => ({ kind: "cauchy", pole });

describe("the Cauchy weight", () => {
  it("gives a principal value in one rule", () => {
    assert(assertCovered(Math.exp, -1, 1, at(0), 2.114501750751457).evaluations <= 23);
    assertCovered(Math.exp, 1, -1, at(0), -2.114501750751457);
    assertCovered(Math.exp, -1, 1, at(0), 2.114501750751457, { points: [0, 0.5, -1e-9] });
    assertCovered(Math.cos, -1, 1, at(0), 0);
  });

  it("takes a pole anywhere but on a limit", () => {
    for (const c of [-3, -1e-12, 1e-300, 0.3, 0.5, 1 - 1e-15, 1 + 1e-15, 1.1, 1.2, 2]) {
      const exact = 1 / 2 + c + (c * c + 1) * Math.log(Math.abs((1 - c) / c));
      assertCovered((x) => x * x + 1, 0, 1, at(c), exact, { relTol: 1e-12 });
    }
  });

  it("works on vast and infinite ranges", () => {
    for (const limit of [30, 1e8, Infinity]) {
      assertCovered((x) => Math.exp(-x * x), -limit, limit, at(0.5), -1.5045878048051398);
    }
    for (const c of [1e-6, 1, 1e6]) {
      assertCovered((x) => x ** -0.25, 0, Infinity, at(c), Math.PI * c ** -0.25);
      assertCovered(
        (x) => 1 / (1 + x * x),
        -Infinity,
        Infinity,
        at(c),
        -Math.PI * c / (1 + c * c),
        { absTol: 0 },
      );
    }
  });

  it("takes a narrow peak that covers the pole", () => {
    for (const width of [1e-2, 4e-3, 1e-4]) {
      for (const c of [-0.11 * width, 0.007 * width]) {
        const f = (x) => 1 / (width * width + x * x);
        assertCovered(f, -Infinity, Infinity, at(c), -Math.PI / width * c * f(c));
      }
    }
  });

  it("copes with a kink or a hole at the pole, and with a jump beside it", () => {
    assertCovered((x) => Math.abs(x) + 1, -1, 2, at(0), 1 + Math.LN2);
    assertCovered((x) => (Math.sin(x) / x) * x + 1, -1, 1, at(0), 2 * 0.946083070367183);
    const edge = 0.5 + 2 ** -20;
    assertCovered((x) => x < edge ? 1 : 3, 0, 1, at(0.5), 38 * Math.LN2);
  });

  it("sees a kink beside the pole", () => {
    const { uniform, decades, side } = draws(8);
    for (let k = 0; k < 300; k++) {
      const c = uniform(0.3, 0.7), kink = c + side() * decades(-7, -2), gap = Math.abs(kink - c);
      const exact = 1 - 2 * kink + (c - kink) * Math.log((1 - c) * c / (gap * gap)) +
        Math.log((1 - c) / c);
      assertCovered((x) => 1 + Math.abs(x - kink), 0, 1, at(c), exact, { absTol: 0 });
    }
  });

  it("reports a jump at the pole as divergent", () => {
    for (const c of [0, 0.3]) {
      assertEquals(statusOf((x) => x < c ? 1 : 2, -1, 1, at(c), { relTol: 0.01 }), "divergent");
    }
  });
});
