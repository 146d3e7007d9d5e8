import { assertAlmostEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { BETA, windowAt } from "../../../../lib/quadrature/methods/tails/window.ts";

describe("the windows of a tail", () => {
  it("add up to 1", () => {
    for (let t = 2; t <= 4; t += 1 / 64) {
      assertAlmostEquals(
        windowAt(t, [-Infinity, 2, 4]) + windowAt(t, [2, 4, 8]),
        1,
        2 * Number.EPSILON,
      );
    }
  });

  it("damp every wave of enough periods to rounding", () => {
    for (let omega = BETA; omega < 10 * BETA; omega += 7) {
      let sum = 0;
      for (let t = 2; t <= 8; t += 1 / 256) {
        sum += Math.cos(omega * t) * windowAt(t, [2, 4, 8]) / 256;
      }
      assertAlmostEquals(sum, 0, 2e-15);
    }
  });
});
