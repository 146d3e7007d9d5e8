import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { DoubleDouble } from "../../lib/numeric/double_double.ts";
import { gamma, logGamma, logGammaPrecise } from "../../lib/numeric/gamma.ts";

/** x, Γ(x) and ln |Γ(x)|, from mpmath. */
const VALUES = [
  [1e-300, 9.999999999999999e+299, 690.7755278982137],
  [0.1, 9.51350769866873, 2.252712651734206],
  [0.5, 1.772453850905516, 0.5723649429247001],
  [1.0000001, 0.9999999422784434, -5.772155829918507e-08],
  [1.9999999, 0.9999999577215706, -4.2278430309861296e-08],
  [3.7, 4.170651783796604, 1.428072326665388],
  [11.9, 31279623.921386234, 17.25847745059552],
  [24.5, 1.2599063430729375e+23, 53.19049452616927],
  [25.5, 3.0867705405286966e+24, 56.389167643719944],
  [171.6, 1.5858969096672565e+308, 709.6573587630563],
  [-0.3, -4.326851108825193, 1.4648400508576025],
  [-2.5, -0.9453087204829419, -0.056243716497674054],
  [-7.000001, 198.41229845681625, 5.290347181119182],
  [-150.25, -2.2197139309494306e-263, -604.7825011297857],
];

describe("gamma", () => {
  it("is within a few units of the last place, as is its logarithm", () => {
    for (const [x, value, logarithm] of VALUES) {
      assertAlmostEquals(gamma(x), value, 6e-16 * Math.abs(value));
      assertAlmostEquals(logGamma(x), logarithm, 2e-15 * (Math.abs(logarithm) + (x < 0 ? 1 : 0)));
    }
  });

  it("rounds every factorial correctly", () => {
    for (let n = 1, product = 1n; n <= 171; product *= BigInt(n++)) {
      assertEquals(gamma(n), Number(product));
    }
  });

  it("has its poles, overflow and NaN", () => {
    assertEquals([0, -0, -3, 172, NaN].map(gamma), [Infinity, -Infinity, NaN, Infinity, NaN]);
    assertEquals([0, -3, 1, 2, Infinity, NaN].map(logGamma), [
      Infinity,
      Infinity,
      0,
      0,
      Infinity,
      NaN,
    ]);
  });

  it("keeps the fraction of a huge logarithm in double-double", () => {
    for (
      const [x, [hi, lo]] of [[0.25, [1.2880225246980774, 2.618836891454408e-17]], [40.5, [
        108.47307506906539,
        -3.7122784210186055e-15,
      ]], [1000000000.5, [19723265837.86535, 8.734069604172729e-07]]]
    ) {
      const value = logGammaPrecise(new DoubleDouble(x));
      assertAlmostEquals(value.hi - hi + value.lo, lo, 3e-18);
    }
  });
});
