import { assert, assertAlmostEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { ALGEBRAIC, AxisMap, LOGISTIC, NORMAL } from "../../../lib/quadrature/engine/axis_map.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });

describe("the map of an axis", () => {
  it("reaches its limits, and its slope is its derivative", () => {
    const tails = fc.constantFrom(NORMAL, LOGISTIC, ALGEBRAIC);
    const property = (tail, lower, upper, scale, t) => {
      const map = new AxisMap(lower, upper, tail, 1, scale), step = 1e-6;
      const difference = (map.at(t + step) - map.at(t - step)) / (2 * step), x = map.at(t);
      assertAlmostEquals(map.slope, difference, 1e-6 * difference);
      // Its normal quantile is an approximation, whose logarithm is taken from the true one.
      assertAlmostEquals(map.logSlopeAt(x), Math.log(difference), tail === NORMAL ? 0.05 : 1e-6);
      assert(map.at(0) > lower && map.at(1) < upper);
      if (lower > -Infinity) assertAlmostEquals(map.at(0), lower, 1e-9);
    };
    const limits = [fc.constantFrom(-Infinity, -1, 1), fc.constantFrom(3, Infinity)];
    fc.assert(fc.property(tails, ...limits, between(0.5, 100), between(0.01, 0.99), property), {
      seed: 1,
    });
  });
});
