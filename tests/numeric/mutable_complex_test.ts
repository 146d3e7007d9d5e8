import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { isComplex, modulus } from "../../lib/numeric/complex.ts";
import { DoubleDouble } from "../../lib/numeric/double_double.ts";
import { MutableComplex, PreciseComplex } from "../../lib/numeric/mutable_complex.ts";

const of = (re, im = 0) => new MutableComplex(re, im);

function assertNear(z, re, im) {
  assertAlmostEquals(Math.hypot(z.re - re, z.im - im), 0, 4e-16 * Math.hypot(re, im));
}

describe("complex arithmetic", () => {
  it("knows a complex number by its parts", () => {
    assert(isComplex({ re: 1, im: NaN }));
    assert(![null, 1, { re: 1 }, { re: "1", im: 0 }].some(isComplex));
  });

  it("neither overflows nor underflows on the way", () => {
    for (const root of [2 ** -500, 1, 2 ** 510]) {
      const size = root * root;
      assertEquals(modulus(3 * size, 4 * size), 5 * size);
      assertNear(of(-3 * size, -4 * size).sqrt(), root, -2 * root);
      assertNear(of(3 * size, 4 * size).inverseSqrt(), 0.4 / root, -0.2 / root);
    }
    assertNear(of(3e300, 4e300).invert(), 1.2e-301, -1.6e-301);
  });

  it("evaluates a real polynomial", () => {
    assertNear(of(1, 2).polynomial([1, 0, -2, 5]), -8, -6);
  });

  it("turns by any angle", () => {
    const angles = fc.tuple(fc.integer(), fc.integer({ min: -40, max: 40 })).map(([n, e]) =>
      n * 2 ** e
    );
    fc.assert(
      fc.property(
        angles,
        (x) => assertNear(of(0).setAngle(new DoubleDouble(x)), Math.cos(x), Math.sin(x)),
      ),
      { seed: 3, numRuns: 3000 },
    );
  });

  it("turns by multiples of π with exact zeros", () => {
    assertEquals([7, -2.5, 1e300].map((x) => of(x).halfTurns()).map((z) => [z.re + 0, z.im + 0]), [
      [-1, 0],
      [0, -1],
      [1, 0],
    ]);
    assertAlmostEquals(of(3 + 2 ** -50).halfTurns().im, -Math.PI * 2 ** -50, 1e-30);
  });

  it("multiplies, divides and takes logarithms in double-double", () => {
    const z = new PreciseComplex().set(of(0.1, 0.7)), w = new PreciseComplex().set(of(-3.3, 1.9));
    const { re, im } = z.multiply(z).multiply(w).divide(w).log();
    // mpmath: 2 log(0.1 + 0.7i)
    for (
      const [part, [hi, lo]] of [[re, [-0.6931471805599454, -3.429269838471457e-17]], [im, [
        2.8577985443814655,
        -1.6244938560352976e-16,
      ]]]
    ) {
      assertAlmostEquals(part.hi - hi + part.lo, lo, 1e-28);
    }
  });
});
