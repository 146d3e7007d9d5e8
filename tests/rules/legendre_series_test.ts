import { assertAlmostEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  integratedLegendre,
  legendreCoefficients,
  legendreSum,
} from "../../lib/rules/legendre_series.ts";
import { PATTERSON_LEVELS, pattersonRule } from "../../lib/rules/patterson.ts";

describe("a Legendre series", () => {
  for (let level = 1; level <= PATTERSON_LEVELS; level++) {
    const { nodes } = pattersonRule(level), degree = Math.floor((3 * nodes.length - 1) / 4);
    it(`is exact to degree ${degree} from ${nodes.length} points`, () => {
      // Chebyshev's U(k) has all its weight in the high terms, and T(k + 1)/(k + 1) as integral.
      for (const k of [degree, degree >> 1]) {
        const u = (t) => Math.sin((k + 1) * Math.acos(t)) / Math.sqrt((1 - t) * (1 + t));
        const primitive = (t) => Math.cos((k + 1) * Math.acos(t)) / (k + 1);
        const series = integratedLegendre(legendreCoefficients(level, nodes.map(u)));
        for (const t of [-1, -0.97, -0.2, 0, 0.61, 1]) {
          assertAlmostEquals(legendreSum(series, t), primitive(t) - primitive(-1), 1e-13);
        }
      }
    });
  }
});
