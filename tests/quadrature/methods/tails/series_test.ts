import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ShellSeries } from "../../../../lib/quadrature/methods/tails/series.ts";
import { assertCovers } from "../../checks.ts";

function seriesOf(term, length) {
  const series = new ShellSeries();
  for (let k = 0; k < length; k++) {
    series.add({ value: term(k), error: 1e-15, magnitude: 1, isNoise: true });
  }
  return series;
}

describe("the series of shells", () => {
  it("sums geometric series, with a logarithm too", () => {
    const { limit } = seriesOf((k) => 0.9 ** k + k * 0.5 ** k, 12);
    assertCovers(limit, 12);
    assert(limit.error < 1e-9);
  });

  it("adds a late term that no recurrence foresaw", () => {
    const { limit } = seriesOf((k) => 0.5 ** k + (k === 15 ? 1e-3 : 0), 24);
    assertCovers(limit, 2.001);
    assert(limit.error < 1e-9);
  });

  it("gives a series that grows no antilimit", () => {
    const series = seriesOf((k) => 1.1 ** k, 20);
    assertEquals([series.limit.error, series.diverges], [Infinity, true]);
  });

  it("covers a sum that converges logarithmically", () => {
    const series = seriesOf((k) => 1 / (k + 1) ** 2, 30);
    assertCovers(series.limit, Math.PI ** 2 / 6);
    assertEquals(series.diverges, false);
  });
});
