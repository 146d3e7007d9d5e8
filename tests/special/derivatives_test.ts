import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as special from "../../lib/special/mod.ts";
import {
  abs,
  assertClose,
  BESSEL,
  complex,
  forAll,
  isModerate,
  orders,
  over,
  plus,
  points,
  spread,
  times,
} from "./support.ts";

const { besselIPrime, besselJPrime, besselKPrime, besselYPrime, hankel1Prime, hankel2Prime } =
  special;
const REAL = [besselJPrime, besselYPrime, besselIPrime, besselKPrime];
const anyOrder = fc.oneof(orders(3), orders(60), orders(2000));
const anyPoint = points(fc.oneof(spread(1e-3, 3), spread(1, 100), spread(30, 5000)));

describe("derivatives", () => {
  for (const name of BESSEL) {
    it(`of ${name} follow from the orders to either side`, () =>
      forAll([anyOrder, anyPoint, fc.boolean()], (nu, z, scaled) => {
        const [below, above] = [-1, 1].map((k) => special[name](nu + k, z, { scaled }));
        fc.pre([below, above].every(isModerate));
        const sum = plus(below, above, name === "besselI" || name === "besselK" ? 1 : -1);
        const expected = times(sum, complex(name === "besselK" ? -0.5 : 0.5));
        const scale = abs(below) + abs(above) + abs(special[name](nu, z, { scaled }));
        assertClose(special[`${name}Prime`](nu, z, { scaled }), expected, 1e-14, scale);
      }, 1000));
  }

  it("keep the Wronskian at the turning point of any order, where differences would cancel", () =>
    forAll([spread(50, 1e20), orders(10)], (nu, widths) => {
      const x = nu + widths * Math.cbrt(nu);
      const wronskian = special.besselJ(nu, x) * besselYPrime(nu, x) -
        besselJPrime(nu, x) * special.besselY(nu, x);
      assertClose(wronskian, 2 / Math.PI / x, 1e-14);
    }));

  it("of a number agree with those of a point on the axis", () =>
    forAll(
      [fc.constantFrom(...REAL), anyOrder, spread(1e-300, 5000), fc.boolean()],
      (f, nu, x, scaled) => {
        assertClose(f(nu, x, { scaled }), f(nu, complex(x), { scaled }), 1e-15);
      },
    ));

  it("are in range where the function is not", () => {
    assertClose(besselJPrime(2, 1e-200), 2.5e-201, 1e-15);
    assertClose(besselIPrime(0, complex(1e-300, 2e-300)), complex(5e-301, 1e-300), 1e-15);
    assertClose(besselJPrime(1, Number.MIN_VALUE), 0.5, 1e-15);
    assertClose(besselKPrime(0, complex(0, 1e-308)), over(-1, complex(0, 1e-308)), 1e-15);
    assertClose(besselIPrime(1e-200, 1e-250), 1e50, 1e-15);
  });

  it("have their limits at 0", () => {
    const at = (f, list) => list.map((nu) => f(nu, 0));
    for (const f of [besselJPrime, besselIPrime]) {
      assertEquals(at(f, [0, 0.5, 1, 1.5, 2, -2]), [0, Infinity, 0.5, 0, 0, 0]);
      assertEquals(at(f, [-0.5, -1.5]), [-Infinity, Infinity]);
    }
    assertEquals([besselJPrime(-1, 0), besselIPrime(-1, 0)], [-0.5, 0.5]);
    assertEquals(at(besselYPrime, [0, 2.5, -1, -0.5, -1.5]), [
      Infinity,
      Infinity,
      -Infinity,
      Infinity,
      0,
    ]);
    assertEquals(at(besselKPrime, [0, 1, -0.5]), [-Infinity, -Infinity, -Infinity]);
    assertEquals([hankel1Prime(0, 0), hankel2Prime(1, 0)], [
      complex(0, Infinity),
      complex(0.5, -Infinity),
    ]);
  });

  it("have their limits at infinity", () => {
    for (const nu of [0, 1.5, 4]) {
      assertEquals(REAL.map((f) => f(nu, Infinity)), [0, 0, Infinity, 0]);
    }
    assertEquals(REAL.map((f) => f(Infinity, 2)), [0, Infinity, 0, -Infinity]);
    assertEquals(besselJPrime(1, complex(0, Infinity)), complex(Infinity));
  });

  it("are real below 0 only as the functions are", () => {
    assertEquals([besselJPrime(2, -3), besselIPrime(-3, -3)], [
      -besselJPrime(2, 3),
      besselIPrime(3, 3),
    ]);
    assertEquals([besselIPrime(2, -Infinity), besselIPrime(1, -Infinity)], [-Infinity, Infinity]);
    assertEquals(besselJPrime(0, -3), special.besselJ(1, 3));
    const unreal = [besselJPrime(0.5, -1), besselYPrime(0, -1), besselKPrime(1, -1)];
    assert([...unreal, besselJPrime(NaN, 1), besselIPrime(1, NaN)].every(Number.isNaN));
  });

  it("are NaN at no finite argument at an order below 1e26", () => {
    const finite = (max) => fc.double({ min: -max, max, noNaN: true }),
      part = finite(Number.MAX_VALUE);
    forAll([finite(1e26), part, part, fc.boolean()], (nu, re, im, scaled) => {
      for (const name of BESSEL) {
        const value = special[`${name}Prime`](nu, { re, im }, { scaled });
        assert(!Number.isNaN(value.re) && !Number.isNaN(value.im), name);
      }
      for (const f of REAL) assert(!Number.isNaN(f(nu, Math.abs(re), { scaled })), f.name);
    }, 4000);
  });

  it("leave nothing behind for the next call", () => {
    const values =
      () => [special.besselJ(2.5, 7), special.besselKSequence(0.3, 2, 4), special.logBesselI(3, 4)];
    const before = values();
    hankel1Prime(2.5, 1e-30);
    assertEquals(values(), before);
  });

  it("refuse bad input by name", () => {
    assertThrows(() => besselJPrime("0", 2), TypeError, "nu must be a number");
    assertThrows(() => hankel1Prime(0, [1, 2]), TypeError, "z must be");
    assertThrows(() => besselKPrime(1, 2, 2), TypeError, "options must be an object");
  });
});
