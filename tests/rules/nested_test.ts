import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { CompensatedSum } from "../../lib/numeric/sum.ts";
import { KRONROD_SIZES, kronrodRule } from "../../lib/rules/kronrod.ts";
import { PATTERSON_LEVELS, pattersonRule } from "../../lib/rules/patterson.ts";

/** What a rule gives for the Legendre polynomials up to `degree`. The truth is 2, 0, 0, ... */
function legendreSums(nodes, weights, degree) {
  const sums = Array.from({ length: degree + 1 }, () => new CompensatedSum());
  nodes.forEach((x, i) => {
    for (let k = 0, previous = 0, p = 1; k <= degree; k++) {
      sums[k].add(weights[i] * p);
      [previous, p] = [p, ((2 * k + 1) * x * p - k * previous) / (k + 1)];
    }
  });
  return sums.map((sum) => sum.value);
}

function assertExact(nodes, weights, degree) {
  legendreSums(nodes, weights, degree).forEach((sum, k) =>
    assertAlmostEquals(sum, k === 0 ? 2 : 0, 2e-15, `degree ${k} gives ${sum}`)
  );
}

describe("kronrodRule", () => {
  for (const size of KRONROD_SIZES) {
    it(`${size} points: both rules are exact to their degree and no further`, () => {
      const { nodes, weights, gaussWeights } = kronrodRule(size), n = (size - 1) / 2;
      assertEquals(nodes.length, size);
      assert(nodes.every((x, i) => x > (nodes[i - 1] ?? -1) && x < 1));
      assertEquals(gaussWeights.filter((w) => w > 0).length, n);
      for (const [w, degree] of [[weights, 3 * n + 1 + n % 2], [gaussWeights, 2 * n - 1]]) {
        assertExact(nodes, w, degree);
        assert(Math.abs(legendreSums(nodes, w, degree + 1).at(-1)) > 1e-6);
      }
    });
  }

  it("builds each rule once", () => assert(kronrodRule(21) === kronrodRule(21)));
});

describe("pattersonRule", () => {
  for (let level = 1; level <= PATTERSON_LEVELS; level++) {
    it(`level ${level} is exact to its degree, and starts with the level before`, () => {
      const { nodes, weights } = pattersonRule(level);
      assertEquals(new Set(nodes).size, 2 ** level - 1);
      assert(nodes.every((x, i) => Math.abs(x) < 1 && weights[i] > 0));
      assertExact(nodes, weights, level === 1 ? 1 : 3 * 2 ** (level - 1) - 1);
      if (level > 1) {
        assertEquals(nodes.slice(0, 2 ** (level - 1) - 1), pattersonRule(level - 1).nodes);
      }
    });
  }

  it("level 2 is the 3-point Gauss rule, correctly rounded", () => {
    assertEquals([...pattersonRule(2).nodes], [0, -Math.sqrt(0.6), Math.sqrt(0.6)]);
    assertEquals([...pattersonRule(2).weights], [8 / 9, 5 / 9, 5 / 9]);
  });
});
