// The figures that the NAG routine documents print, each to half a unit of its last digit.
import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  airyBi,
  airyBiPrime,
  besselJSequence,
  besselYSequence,
  hankel1Sequence,
  hankel2Sequence,
} from "../../lib/special/mod.ts";

function assertPrints(sequence, figures, tolerance) {
  assertEquals([sequence.underflows, sequence.status], [0, "ok"]);
  assertEquals(2 * sequence.re.length, figures.length);
  figures.forEach((figure, i) =>
    assertAlmostEquals(sequence[i % 2 ? "im" : "re"][i >> 1], figure, tolerance)
  );
}

describe("the manuals' examples", () => {
  it("s17ah", () => {
    const values = [-10, -1, 0, 1, 5, 10, 20].map((x) => Number(airyBi(x).toPrecision(4)));
    assertEquals(values, [-0.3147, 0.104, 0.6149, 1.207, 657.8, 4.556e8, 2.104e25]);
  });

  it("s17dh", () => {
    for (
      const [f, re, im, scaled, figures] of [
        [airyBi, 0.3, 0.4, false, [0.7355, 0.1825]],
        [airyBi, 0.2, 0, false, [0.7055, 0]],
        [airyBi, 1.1, -6.6, false, [-47.9039, 43.6634]],
        [airyBi, 1.1, -6.6, true, [-0.13, 0.1185]],
        [airyBiPrime, -1, 0, false, [0.5924, 0]],
      ]
    ) {
      const value = f({ re, im }, { scaled });
      assertAlmostEquals(value.re, figures[0], 5e-5);
      assertAlmostEquals(value.im, figures[1], 5e-5);
    }
  });

  it("s17dc", () => {
    for (
      const [nu, re, im, scaled, figures] of [
        [0, 0.3, 0.4, false, [-0.498, 0.67, -1.015, 0.949]],
        [2.3, 2, 0, false, [-0.74, 0, -1.412, 0]],
        [2.12, -1, 0, false, [-1.728, 0.86, 6.533, -2.615]],
        [1.58, -2.3, 5.6, false, [36.476, -1.552, -2.679, 25.911]],
        [1.58, -2.3, 5.6, true, [0.135, -0.006, -0.01, 0.096]],
      ]
    ) assertPrints(besselYSequence(nu, { re, im }, 2, { scaled }), figures, 5e-4);
  });

  it("s17dlc and s17dlf, which print the same table", () => {
    for (
      const [f, nu, re, im, scaled, figures] of [
        [hankel1Sequence, 0, 0.3, 0.4, false, [0.347, -0.559, -0.791, -0.818]],
        [hankel1Sequence, 2.3, 2, 0, false, [0.272, -0.74, 0.089, -1.412]],
        [hankel1Sequence, 2.12, -1, 0, false, [-0.772, -1.693, 2.601, 6.527]],
        [hankel2Sequence, 6, 3.1, -1.6, false, [-1.371, -1.28, -1.491, -5.993]],
        [hankel2Sequence, 6, 3.1, -1.6, true, [7.05, 6.052, 8.614, 29.352]],
      ]
    ) assertPrints(f(nu, { re, im }, 2, { scaled }), figures, 5e-4);
  });

  it("s18gk", () => {
    const figures = [1.0565, 0.2481, 0.3582, -0.3754, -0.026, -0.1254, -0.0194, -0.0086];
    assertPrints(besselJSequence(0, { re: 0.6, im: -0.8 }, 4), figures, 5e-5);
  });
});
