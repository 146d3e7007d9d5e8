import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { axisFor } from "../../../lib/quadrature/plot/axis.ts";
import { integrate, integrateVector, plotSegments } from "../../../mod.ts";

const options = { segments: true, throwOnFailure: false };

/** A result whose segments lie between the given bounds. */
function tiled(bounds, errorOf = () => 1e-9) {
  const segments = bounds.slice(1).map((b, i) => ({
    a: bounds[i],
    b,
    level: 1,
    parent: null,
    children: [],
    estimates: [1],
    errors: [errorOf(i)],
  }));
  return { value: 1, error: 1e-9, evaluations: 21, status: "converged", segments };
}

describe("plotSegments", () => {
  it("draws only finite coordinates inside the image", () => {
    const results = [
      integrate(Math.exp, 2, 2, options),
      integrate(Math.exp, 1, 0, options),
      integrate(Math.sqrt, -1, 1, options),
      integrate((x) => 1 / x, 0, Infinity, options),
      integrate((x) => Math.exp(-Math.abs(x)), -1.7e308, 1.7e308, options),
      integrateVector((x, out) => out.forEach((_, j) => out[j] = x ** (j / 3)), 9, 0, 1, options),
      tiled([-Infinity, Infinity]),
      tiled([-Infinity, 0, Infinity], () => 0),
      tiled([0, 5e-324]),
      tiled([1, 1 + Number.EPSILON], () => Infinity),
    ];
    for (const result of results) {
      const svg = plotSegments(result);
      assert(!/NaN|Infinity|undefined/.test(svg), svg);
      for (const [, at] of svg.matchAll(/(?:[MHV]|[xy]=")(-?\d+)/g)) {
        assert(at >= 0 && at <= 760, svg);
      }
    }
  });

  it("puts the tallest bar where the error is", () => {
    const svg = plotSegments(tiled([0, 1, 2, 3, 4], (i) => i === 2 ? 1e-3 : 1e-9));
    const outline = /<path d="([^"]*)" fill="#d55e00"/.exec(svg)[1];
    const steps = [...outline.matchAll(/H(\d+)V(\d+)/g)].map(([, x, y]) => [+x, +y]);
    const [left, rise, fall, right] = steps;
    assertEquals([rise[0], fall[0]].map((x) => (x - left[0]) / (right[0] - left[0])), [0.5, 0.75]);
    assert(rise[1] < left[1] && fall[1] === left[1]);
  });

  it("marks an unbounded error as such", () => {
    assertStringIncludes(plotSegments(tiled([0, 1, 2], (i) => i === 0 ? Infinity : 1e-9)), ">∞<");
    assert(!plotSegments(tiled([0, 1, 2])).includes("∞"));
  });

  it("stays small for 100,000 segments", () => {
    const bounds = Array.from({ length: 100_001 }, (_, i) => i);
    assert(plotSegments(tiled(bounds, (i) => 10 ** -(i / 150 % 13))).length < 30_000);
  });

  it("spreads out the cuts of vast, infinite and singular ranges", () => {
    const ranges = [
      [0, 1e-300, 1e-200, 1e-100, 1],
      [0, 1 - 1e-4, 1 - 1e-8, 1 - 1e-12, 1],
      [-Infinity, -1e12, -1, 0, 1, 1e6, Infinity],
    ];
    for (const bounds of ranges) {
      const places = bounds.map(axisFor(Float64Array.from(bounds)).place);
      assert(places.every((at, i) => i === 0 || at - places[i - 1] > 0.03), `${places}`);
    }
    assertEquals(axisFor(Float64Array.of(0, 1, 2, 4)).place(1), 0.25);
  });

  it("escapes the title", () => {
    const svg = plotSegments(tiled([0, 1]), { title: `</text><script>"a" & 'b'\0\ud800` });
    assertStringIncludes(svg, "&lt;/text&gt;&lt;script&gt;&quot;a&quot; &amp; &#39;b&#39;  <");
    assert(!svg.includes("<script"));
  });

  it("checks its arguments", () => {
    assertThrows(() => plotSegments(null), TypeError, "result");
    assertThrows(() => plotSegments(integrate(Math.exp, 0, 1)), TypeError, "segments: true");
    assertThrows(() => plotSegments(tiled([0, 1]), { title: 3 }), TypeError, "title");
    assertThrows(() => plotSegments(tiled([0, 1]), { width: 3 }), TypeError, '"width"');
  });
});
