import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { besselI, besselK, logBesselI, logBesselK } from "../../lib/special/mod.ts";
import { assertClose, forAll, orders, spread } from "./support.ts";

describe("logarithms of I and K", () => {
  it("agree with the functions where those are in range, and are NaN where I is negative", () =>
    forAll([fc.oneof(orders(1), orders(60), orders(900)), spread(1e-3, 700)], (nu, x) => {
      for (const [logF, f] of [[logBesselI, besselI], [logBesselK, besselK]]) {
        const value = f(nu, x), expected = Math.log(value);
        if (value < 0) assertEquals(logF(nu, x), NaN);
        if (value > 1e-300 && value < 1e300) {
          assertClose(logF(nu, x), expected, 1e-14, 1 + Math.abs(expected));
        }
      }
    }));

  it("are finite at every order up to 1e304 and every positive argument", () => {
    const positive = (max) => fc.double({ min: Number.MIN_VALUE, max, noNaN: true });
    forAll([positive(1e304), positive(Number.MAX_VALUE)], (nu, x) => {
      assert([logBesselI(nu, x), logBesselK(-nu, x)].every(Number.isFinite));
      if (nu < 1) assert(Number.isFinite(logBesselI(-nu, x)));
    }, 5000);
  });

  it("keep their digits near 0", () => {
    assertClose(logBesselI(0, 1e-100), 2.5e-201, 1e-15);
    assertClose(
      logBesselI(1e-30, 2e-20),
      1e-30 * (Math.log(1e-20) + 0.5772156649015329) + 1e-40,
      1e-15,
    );
    // From mpmath, at the doubles nearest to where the functions are 1.
    assertClose(logBesselK(0, 0.4568924891590359), -2.4195618569123088e-17, 1e-10);
    assertClose(logBesselI(1, 1.5183471012143483), 7.008598364632546e-17, 1e-10);
  });

  it("have their limits", () => {
    assertEquals([0, 1, -0.5].map((nu) => logBesselI(nu, 0)), [0, -Infinity, Infinity]);
    assertEquals([logBesselK(1, 0), logBesselK(1, Infinity), logBesselI(1, Infinity)], [
      Infinity,
      -Infinity,
      Infinity,
    ]);
    assertEquals([logBesselI(Infinity, 1), logBesselK(Infinity, 1)], [-Infinity, Infinity]);
  });

  it("are real below 0 only for I of an even order", () => {
    assertEquals(logBesselI(2, -3000), logBesselI(2, 3000));
    const values = [
      logBesselI(1, -1),
      logBesselI(0.5, -1),
      logBesselK(0, -1),
      logBesselI(NaN, 1),
      logBesselK(1, NaN),
    ];
    assert(values.every(Number.isNaN));
  });

  it("refuse bad input by name", () => {
    assertThrows(() => logBesselI(1, { re: 1, im: 0 }), TypeError, "x must be a number");
    assertThrows(() => logBesselK("1", 1), TypeError, "nu must be a number");
    assertThrows(() => logBesselK(1, 1, { scaled: true }), TypeError, "options must");
  });
});
