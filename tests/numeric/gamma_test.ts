import { assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { DoubleDouble } from "../../lib/numeric/double_double.ts";
import { gamma, logGammaPrecise } from "../../lib/numeric/gamma.ts";

/** x and Γ(x), from mpmath. */
const VALUES = [
  [1e-300, 9.999999999999999e+299],
  [0.1, 9.51350769866873],
  [0.5, 1.772453850905516],
  [1.0000001, 0.9999999422784434],
  [1.9999999, 0.9999999577215706],
  [3.7, 4.170651783796604],
  [11.9, 31279623.921386234],
  [24.5, 1.2599063430729375e+23],
  [25.5, 3.0867705405286966e+24],
  [171.6, 1.5858969096672565e+308],
];

describe("gamma", () => {
  it("is within a few units of the last place", () => {
    for (const [x, value] of VALUES) {
      assertAlmostEquals(gamma(x), value, 6e-16 * Math.abs(value));
    }
  });

  it("rounds every factorial correctly", () => {
    for (let n = 1, product = 1n; n <= 171; product *= BigInt(n++)) {
      assertEquals(gamma(n), Number(product));
    }
  });

  it("has its pole, overflow and NaN", () => {
    assertEquals([0, 172, NaN].map(gamma), [Infinity, Infinity, NaN]);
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
