import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { clenshawCurtis, TOP_LEVEL } from "../../lib/rules/clenshaw_curtis.ts";

const chebyshev = (k) => (t) => Math.cos(k * Math.acos(t));

for (let level = 2; level <= TOP_LEVEL; level++) {
  const rule = clenshawCurtis(level), { nodes, band } = rule, degree = 2 ** level;
  const valuesOf = (f) => Array.from(nodes, f);

  describe(`the Clenshaw-Curtis rule of degree ${degree}`, () => {
    it("has Chebyshev's extrema as nodes, and starts with the level before", () => {
      rule.ascending.forEach((i, rank) =>
        assertAlmostEquals(nodes[i], -Math.cos(Math.PI * rank / degree), 4e-16)
      );
      if (level > 2) assertEquals(nodes.slice(0, degree / 2 + 1), clenshawCurtis(level - 1).nodes);
    });

    it("gives the mean of each Chebyshev polynomial, and a misfit for only the highest", () => {
      for (let k = 0; k <= degree; k++) {
        const { mean, misfit } = rule.summarize(valuesOf(chebyshev(k)));
        assertAlmostEquals(mean, k % 2 === 0 ? 1 / (1 - k * k) : 0, 1e-14);
        assertAlmostEquals(misfit, k > degree - band ? 1 : 0, 1e-13);
      }
    });

    it("leaves no rounding error in a constant", () => {
      const { mean, spread, misfit } = rule.summarize(valuesOf(() => 0.1));
      assertEquals([mean, spread, misfit], [0.1, 0, 0]);
    });

    it("interpolates, between the nodes and at them", () => {
      const p = chebyshev(degree - 1), y = valuesOf(p);
      for (const t of [-1, -0.999, 0, 0.3, nodes[3]]) {
        assertAlmostEquals(rule.interpolate(y, t), p(t), 1e-13);
      }
    });

    it("fills gaps from the polynomial of a lower degree", () => {
      const whole = valuesOf(chebyshev(degree - 2)), y = [...whole], filled = [];
      [y[0], y[2]] = [Infinity, NaN];
      assertEquals(rule.fillGaps(y, filled), 2);
      whole.forEach((value, i) => assertAlmostEquals(filled[i], value, 1e-12));
      assert(Number.isNaN(y[2]));
    });

    it("gives the polynomial on either half at the nodes of the whole", () => {
      const whole = clenshawCurtis(3), p = (x) => x ** 4 - x;
      for (const sign of [-1, 1]) {
        const y = valuesOf((t) => p((t + sign) / 2));
        const basis = rule.basisInHalfOf(whole, (sign + 1) / 2);
        const expected = [...whole.nodes].filter((x) => sign * x > 0 && sign * x < 1).map(p);
        [...expected, expected.reduce((sum, value) => sum + value)].forEach((value, row) => {
          const actual = y.reduce((sum, sample, i) => sum + basis[row][i] * sample, 0);
          assertAlmostEquals(actual, value, 1e-14);
        });
      }
    });
  });
}
