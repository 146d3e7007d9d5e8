import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as special from "../../lib/special/mod.ts";
import { abs, AIRY, assertClose, BESSEL, complex, forAll } from "./support.ts";

const { airyAi, airyAiPrime, airyBi, airyBiPrime } = special;
const { besselI, besselJ, besselK, besselY, hankel1, hankel2 } = special;
const scaled = { scaled: true };

describe("at z = 0", () => {
  it("J and I are 1, 0 or infinite with the sign of 1 / Γ(ν + 1)", () => {
    for (const f of [besselJ, besselI]) {
      assertEquals([0, 0.5, 3, -3, 1e300].map((nu) => f(nu, 0)), [1, 0, 0, 0, 0]);
      assertEquals([-0.5, -1.5, -2.25].map((nu) => f(nu, 0)), [Infinity, -Infinity, Infinity]);
      assertEquals(f(0, complex(0)), complex(1));
    }
  });

  it("the others have their poles, except Y at negative half orders", () => {
    assertEquals([0, 2.5, -1, -1.5].map((nu) => besselY(nu, 0)), [
      -Infinity,
      -Infinity,
      Infinity,
      0,
    ]);
    assertEquals([besselK(0, 0), besselK(-2, -0, scaled)], [Infinity, Infinity]);
    assertEquals([hankel1(0, 0), hankel2(1, 0)], [complex(1, -Infinity), complex(0, Infinity)]);
  });
});

describe("at infinity", () => {
  it("real arguments give their limits", () => {
    assertEquals([besselJ, besselY, besselI, besselK].map((f) => f(1.5, Infinity)), [
      0,
      0,
      Infinity,
      0,
    ]);
    assertEquals([besselI(2, Infinity, scaled), besselK(2, Infinity, scaled)], [0, 0]);
    assertEquals([1, 2].map((nu) => besselI(nu, -Infinity)), [-Infinity, Infinity]);
    assertEquals([besselJ(1e200, -Infinity), hankel1(0, Infinity)], [0, complex(0)]);
    assertEquals(AIRY.map((name) => special[name](Infinity)), [0, 0, Infinity, Infinity]);
    assertEquals(AIRY.map((name) => special[name](Infinity, scaled)), [0, -Infinity, 0, Infinity]);
    assertEquals(AIRY.map((name) => special[name](-Infinity)), [0, NaN, 0, NaN]);
  });

  it("complex arguments give 0, or an infinity with the direction that it has", () => {
    assertEquals(besselJ(1, complex(0, Infinity)), complex(0, Infinity));
    assertEquals(besselI(0, complex(Infinity, 2)), complex(-Infinity, Infinity));
    assertEquals(besselK(0, complex(-Infinity)), complex(0, -Infinity));
    assertEquals(besselJ(0, complex(Infinity, 5000)), complex(0));
    assertEquals(hankel1(0, complex(Infinity, Infinity)), complex(0));
    assertEquals(hankel2(0, complex(Infinity, Infinity)), complex(Infinity, NaN));
    assertEquals(airyAi(complex(Infinity, 1)), complex(0));
    assertEquals(airyBi(complex(1, Infinity)), complex(Infinity, NaN));
  });

  it("an infinite order gives the limit if there is one", () => {
    assertEquals([besselJ, besselY, besselI, besselK].map((f) => f(Infinity, 2)), [
      0,
      -Infinity,
      0,
      Infinity,
    ]);
    assertEquals([besselJ(-Infinity, 2), besselK(-Infinity, 2)], [NaN, Infinity]);
  });
});

describe("NaN", () => {
  it("in gives NaN out", () => {
    for (const z of [complex(NaN), complex(1, NaN), complex(Infinity, NaN)]) {
      for (const name of BESSEL) assertEquals(special[name](1, z), complex(NaN, NaN));
      for (const name of AIRY) assertEquals(special[name](z), complex(NaN, NaN));
    }
    assertEquals([besselJ(NaN, 0), besselK(1, NaN), airyBi(NaN)], [NaN, NaN, NaN]);
  });

  it("stands for a value that is not real", () => {
    const values = [
      besselJ(0.5, -1),
      besselI(0.5, -1),
      besselY(0, -1),
      besselK(0, -1),
      airyAi(-1, scaled),
    ];
    assert(values.every(Number.isNaN));
    assertEquals([besselJ(3, -2), besselI(-2, -2)], [-besselJ(3, 2), besselI(2, 2)]);
  });

  it("stands for a phase of which no digit is known", () => {
    assertEquals([besselJ(1e40, 2e40), hankel1(1e40, 2e40)], [NaN, complex(NaN, NaN)]);
  });

  it("comes from no finite argument at an order below 1e26", () => {
    const finite = (max) => fc.double({ min: -max, max, noNaN: true });
    const part = finite(Number.MAX_VALUE);
    forAll([finite(1e26), part, part, fc.boolean()], (nu, re, im, scaled) => {
      const values = [
        ...BESSEL.map((name) => special[name](nu, { re, im }, { scaled })),
        ...BESSEL.slice(0, 4).map((name) => complex(special[name](nu, Math.abs(re), { scaled }))),
        ...AIRY.map((name) => special[name]({ re, im }, { scaled })),
      ];
      assertEquals(
        values.findIndex((value) => Number.isNaN(value.re) || Number.isNaN(value.im)),
        -1,
      );
    }, 4000);
  });
});

describe("the reflection formulas' exact zeros", () => {
  it("keep a huge Y out of J at negative whole orders, and out of Y at half orders", () => {
    assertEquals(besselJ(-101, 1), -besselJ(101, 1));
    assertEquals(besselI(-101, 1), besselI(101, 1));
    assertEquals(besselY(-100.5, 1), besselJ(100.5, 1));
    assertEquals(besselJ(-40, complex(-1, 2)), besselJ(40, complex(-1, 2)));
  });
});

describe("the ends of the range", () => {
  // The values in this block are mpmath's.
  it("reach the edge of overflow and the subnormals", () => {
    assertClose(besselI(0, 713.9), 1.6481551866951379e+308, 1e-15);
    assertEquals(besselI(0, 714), Infinity);
    assertEquals(besselK(0, 740), 2e-323);
    assertEquals(airyAi(107), 3.06e-322);
    assertClose(besselK(0, Number.MIN_VALUE), 744.5560034370396, 1e-15);
    assertClose(besselY(0.9, Number.MIN_VALUE), -6.000642683204541e+290, 1e-15);
  });

  it("reach the subnormals off the axes", () => {
    // J₄₀(z) is (z / 2)⁴⁰ / 40! here, and (1 + i)⁴⁰ is 2²⁰.
    const expected = 2 ** -900 / 8.159152832478977e47;
    assertClose(besselJ(40, complex(2 ** -22, 2 ** -22)), complex(expected), 1e-15);
  });

  it("keep a tiny real part beside a huge imaginary one", () => {
    const { re, im } = hankel1(9, 1e-33);
    assertClose(re, 5.382288910934747e-306, 1e-15);
    assertClose(im, -6.571138360796381e+303, 1e-15);
    assertClose(besselK(30, complex(0, 1)).im, 5.4708790795151266e-42, 1e-15);
  });

  it("keep the phase at the largest arguments", () => {
    assertClose(besselJ(0, Number.MAX_VALUE), -4.186986849585373e-155, 2e-15);
    assertClose(airyAi(-1e300), -5.332398852824959e-76, 2e-15);
    assertClose(airyBiPrime(-1e300), -5.332398852824959e+74, 2e-15);
    assertClose(airyAiPrime(1e300, scaled), -1e75 / (2 * Math.sqrt(Math.PI)), 1e-15);
  });

  it("hold at the largest orders", () => {
    for (const nu of [1e30, 1e100, 1e300, Number.MAX_VALUE]) {
      // DLMF 10.19.8: J_ν(ν) tends to ∛(2 / ν) Ai(0).
      assertClose(besselJ(nu, nu), Math.cbrt(2) / Math.cbrt(nu) * 0.3550280538878172, 1e-15);
      assertEquals([besselJ, besselY, besselI, besselK].map((f) => f(nu, nu / 2)), [
        0,
        -Infinity,
        0,
        Infinity,
      ]);
      assertEquals(abs(besselI(nu, complex(1e-300, 1e-300))), 0);
    }
    // Just outside the turning point's region, from Olver's expansion in mpmath.
    const wide = besselJ(8.679418849694031e25, complex(8.679418849694031e25, -3903358774.961855));
    assertClose(wide, complex(0.008916327772096647, 0.014129808200597794), 3e-14);
    assertClose(
      besselJ(1.4183202114613841e25, 1.4183202114613844e25),
      8.573807866525304e-10,
      1e-13,
    );
    // DLMF 10.40.1, summed: exp(-x) I_ν(x) tends to exp(-ν² / 2x) / √(2πx).
    for (const nu of [2 ** 60, 2 ** 300, 2 ** 510]) {
      const x = nu * nu / 8;
      assertClose(besselI(nu, x, scaled), Math.exp(-4) / Math.sqrt(2 * Math.PI * x), 5e-15);
      assertClose(
        besselK(nu, complex(x, 1), scaled),
        Math.exp(4) * Math.sqrt(Math.PI / 2 / x),
        5e-15,
      );
    }
  });
});

describe("as a callback of map", () => {
  it("a function takes the index and the array for no options", () => {
    const bound = BESSEL.map((name) => special[name].bind(null, 1.5));
    for (const f of [...AIRY.map((name) => special[name]), ...bound]) {
      assertEquals([1, 2, complex(3, 1)].map(f), [f(1), f(2), f(complex(3, 1))]);
      assertThrows(() => f(1, 1), TypeError, "options must be an object");
      assertThrows(() => f(1, 0, 0), TypeError, "options must be an object");
    }
    assertEquals(Float64Array.of(1, 2).map(airyBi), Float64Array.of(airyBi(1), airyBi(2)));
  });
});

describe("bad input", () => {
  it("is refused by name", () => {
    assertThrows(() => besselJ("1", 2), TypeError, "nu must be a number");
    assertThrows(() => besselJ(1), TypeError, "z must be a number or { re, im }");
    assertThrows(() => hankel1(1, { re: 1 }), TypeError, "z must be");
    assertThrows(() => airyAi([1, 2]), TypeError, "z must be");
    assertThrows(() => besselK(1, 2, true), TypeError, "options must be an object");
    assertThrows(() => airyBi(2, { scaled: 1 }), TypeError, "scaled must be true or false");
    assertThrows(() => besselI(1, 2, { scale: true }), TypeError, 'did you mean "scaled"');
    assertThrows(() => besselI(1, 2, { step: 1 }), TypeError, "unknown option");
  });
});
