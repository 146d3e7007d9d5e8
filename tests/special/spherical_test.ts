import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { sphericalJ, sphericalY } from "../../lib/special/mod.ts";
import {
  abs,
  assertClose,
  complex,
  forAll,
  isModerate,
  over,
  plus,
  points,
  spread,
  times,
} from "./support.ts";

describe("spherical functions", () => {
  const anyOrder = fc.oneof(fc.nat(5), fc.nat(70), fc.nat(3000));
  const anyPoint = points(fc.oneof(spread(1e-6, 3), spread(1, 100), spread(30, 1e9)));

  it("keep their cross product, DLMF 10.50.3", () =>
    forAll([anyOrder, anyPoint], (n, z) => {
      const values = [
        sphericalJ(n + 1, z),
        sphericalY(n, z),
        sphericalJ(n, z),
        sphericalY(n + 1, z),
      ];
      const [first, second] = [times(values[0], values[1]), times(values[2], values[3])];
      fc.pre([...values, first, second].every(isModerate));
      assertClose(plus(first, second, -1), over(1, times(z, z)), 1e-14, abs(first) + abs(second));
    }));

  it("are even or odd, and have no cut", () =>
    forAll([anyOrder, spread(1e-3, 1e3)], (n, x) => {
      const sign = (-1) ** n;
      assertEquals([sphericalJ(n, -x), sphericalY(n, -x)], [
        sign * sphericalJ(n, x),
        -sign * sphericalY(n, x),
      ]);
      for (const im of [0, -0]) {
        assertEquals(sphericalY(n, complex(-x, im)), complex(sphericalY(n, -x), im));
      }
    }, 300));

  it("are real or imaginary on the imaginary axis", () => {
    assertClose(sphericalJ(0, complex(0, 2)), Math.sinh(2) / 2, 1e-15);
    assertClose(sphericalY(0, complex(0, -2)), complex(0, -Math.cosh(2) / 2), 1e-15);
    assertEquals([sphericalJ(4, complex(0, 900)), sphericalY(4, complex(0, 900))], [
      complex(Infinity),
      complex(0, Infinity),
    ]);
  });

  it("hold at tiny arguments, where J and Y are out of range", () => {
    assertClose(sphericalJ(0, Number.MIN_VALUE), 1, 3e-16);
    assertClose(sphericalJ(1, -3e-300), -1e-300, 1e-15);
    assertClose(sphericalJ(1, complex(3e-300, -6e-300)), complex(1e-300, -2e-300), 1e-15);
    assertClose(sphericalY(0, 1e-308), -1e308, 1e-15);
    assertEquals([sphericalY(1, 1e-200), sphericalY(2, -1e-200)], [-Infinity, Infinity]);
  });

  it("have their limits", () => {
    assertEquals([sphericalJ(0, 0), sphericalJ(3, 0), sphericalY(0, 0)], [1, 0, -Infinity]);
    assertEquals([sphericalJ(2, -Infinity), sphericalY(2, Infinity)], [0, 0]);
    assertEquals(sphericalJ(3, complex(0, Infinity)), complex(0, -Infinity));
    assertEquals([sphericalJ(1, NaN), sphericalY(1, complex(0, NaN))], [NaN, complex(NaN, NaN)]);
  });

  it("refuse bad input by name", () => {
    for (const n of [-1, 0.5, NaN, Infinity]) {
      assertThrows(() => sphericalJ(n, 1), RangeError, "n must");
    }
    assertThrows(() => sphericalY(1, "2"), TypeError, "z must");
    assertThrows(() => sphericalY(1, 2, { scaled: true }), TypeError, "options must");
  });
});
