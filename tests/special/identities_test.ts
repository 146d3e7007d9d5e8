import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as special from "../../lib/special/mod.ts";
import {
  abs,
  AIRY,
  assertClose,
  BESSEL,
  between,
  complex,
  forAll,
  isModerate,
  orders,
  over,
  plus,
  points,
  polar,
  spread,
  times,
} from "./support.ts";

const anyOrder = fc.oneof(orders(3), orders(60), orders(2000));
const anyPoint = points(fc.oneof(spread(1e-3, 3), spread(1, 100), spread(30, 5000)));

/** Checks `a b + sign c d` against the size of its terms, unless one is out of range. */
function assertCrossProduct([a, b, sign, c, d], expected) {
  const [first, second] = [times(a, b), times(c, d)];
  fc.pre([a, b, c, d, first, second].every(isModerate));
  assertClose(plus(first, second, sign), expected, 2e-14, abs(first) + abs(second));
}

describe("Wronskians", () => {
  for (
    const [f, g, sign, constant] of [
      ["besselJ", "besselY", -1, complex(-2 / Math.PI)],
      ["besselI", "besselK", 1, complex(1)],
      ["hankel1", "hankel2", -1, complex(0, 4 / Math.PI)],
    ]
  ) {
    it(`of ${f} and ${g}`, () =>
      forAll([anyOrder, anyPoint], (nu, z) => {
        const [u, v] = [special[f], special[g]];
        assertCrossProduct(
          [u(nu, z), v(nu + 1, z), sign, u(nu + 1, z), v(nu, z)],
          times(constant, over(1, z)),
        );
      }));
  }

  it("of Ai and Bi", () =>
    forAll([points(spread(0.01, 100))], (z) => {
      const [ai, aiPrime, bi, biPrime] = AIRY.map((name) => special[name](z));
      assertCrossProduct([ai, biPrime, -1, aiPrime, bi], 1 / Math.PI);
    }));
});

describe("the recurrence in the order", () => {
  for (const name of BESSEL) {
    it(`holds for ${name}`, () =>
      forAll([anyOrder, anyPoint, fc.boolean()], (nu, z, scaled) => {
        const [below, at, above] = [-1, 0, 1].map((k) => special[name](nu + k, z, { scaled }));
        fc.pre([below, at, above].every(isModerate));
        const sum = name === "besselK"
          ? plus(above, below, -1)
          : plus(below, above, name === "besselI" ? -1 : 1);
        assertClose(times(over(2 * nu, z), at), sum, 2e-14, abs(below) + abs(at) + abs(above));
      }, 1000));
  }
});

describe("conjugation", () => {
  const conjugate = (z) => complex(z.re, -z.im);
  const mirror = { hankel1: "hankel2", hankel2: "hankel1" };

  it("is exact for Bessel and Hankel functions, on the cut too", () =>
    forAll(
      [fc.constantFrom(...BESSEL), anyOrder, anyPoint, fc.boolean()],
      (name, nu, z, scaled) => {
        const image = special[mirror[name] ?? name](nu, conjugate(z), { scaled });
        assertEquals(image, conjugate(special[name](nu, z, { scaled })));
      },
    ));

  it("is exact for Airy functions", () =>
    forAll([fc.constantFrom(...AIRY), anyPoint, fc.boolean()], (name, z, scaled) => {
      assertEquals(
        special[name](conjugate(z), { scaled }),
        conjugate(special[name](z, { scaled })),
      );
    }));
});

describe("the real paths", () => {
  it("agree with the complex ones just off the axis", () =>
    forAll(
      [fc.constantFrom(...BESSEL.slice(0, 4)), anyOrder, spread(1e-3, 5000)],
      (name, nu, x) => {
        const value = special[name](nu, x);
        fc.pre(isModerate(complex(value)));
        const swing = Math.abs(special[name](nu + 1, x)) * Math.min(1, x / (Math.abs(nu) + 1));
        assertClose(special[name](nu, complex(x, 1e-200)), value, 2e-14, Math.abs(value) + swing);
      },
    ));

  it("give both parts of a Hankel function in themselves", () =>
    forAll([anyOrder, spread(1e-30, 5000)], (nu, x) => {
      const { re, im } = special.hankel1(nu, x);
      assertClose(re, special.besselJ(nu, x), 1e-15);
      assertClose(im, special.besselY(nu, x), 1e-15);
    }));
});

describe("values are continuous", () => {
  const STEP = 2 ** -49;

  /** Across a boundary the change must be the slope's, which the order below gives. */
  function assertSmoothInArgument(nu, w) {
    const [inner, outer] = [1 - STEP, 1 + STEP].map((k) => times(w, complex(k)));
    for (const [f, sign] of [[special.besselI, 1], [special.besselK, -1]]) {
      const value = f(nu, inner), below = f(nu - 1, inner);
      if (![value, below].every(isModerate)) continue;
      const slope = plus(times(complex(sign), below), times(over(nu, inner), value), -1);
      const expected = plus(value, times(slope, plus(outer, inner, -1)));
      assertClose(
        f(nu, outer),
        expected,
        1e-14,
        abs(value) + abs(slope) * Math.min(1, abs(w) / (nu + 1)),
      );
    }
  }

  const angles = fc.oneof(between(0, Math.PI / 2), fc.constantFrom(0, Math.PI / 2));
  const ray = (size, angle) => angle === Math.PI / 2 ? complex(0, size) : polar(size, angle);
  for (
    const [boundary, most, size] of [
      ["Temme's series", 50, (_, angle) => 2.2 / (1 + Math.cos(angle))],
      [
        "the power series",
        50,
        (nu, angle) => Math.min(12 + nu / 2, Math.sqrt(2.5 * (nu + 1)) / Math.sin(angle)),
      ],
      ["Hankel's expansion at small order", 6, () => 20],
      ["Hankel's expansion", 300, (nu) => Math.max(20, nu * nu / 2)],
      ["the recurrence", 50, (nu) => 1.3 * nu + 27],
    ]
  ) {
    it(`where ${boundary} ends`, () =>
      forAll(
        [between(0, most), angles],
        (nu, angle) => assertSmoothInArgument(nu, ray(size(nu, angle), angle)),
        500,
      ));
  }

  it("where the turning point's expansion ends", () => {
    // |ξ| = |s - ν ln((ν + s) / w) - iπν/2|, with s = √(ν² + w²)
    const distance = (nu, w) => {
      const square = plus(complex(nu * nu), times(w, w));
      const s = polar(Math.sqrt(abs(square)), Math.atan2(square.im, square.re) / 2);
      const g = times(plus(complex(nu), s), over(1, w));
      return abs(plus(s, complex(Math.log(abs(g)), Math.atan2(g.im, g.re) + Math.PI / 2), -nu));
    };
    forAll(
      [spread(50, 300), between(-Math.PI / 2, Math.PI / 2), fc.boolean()],
      (nu, angle, onAxis) => {
        const direction = onAxis ? complex(0, angle < 0 ? -1 : 1) : polar(1, angle);
        let near = 0, far = 0.95 * nu;
        for (let i = 0; i < 60; i++) {
          const middle = (near + far) / 2;
          if (distance(nu, plus(complex(0, nu), direction, middle)) < 24) near = middle;
          else far = middle;
        }
        assertSmoothInArgument(nu, plus(complex(0, nu), direction, near));
      },
      500,
    );
  });

  /** A point on one of the four half-axes, and one a hair to either side of it. */
  function besideAxis(size, hair, quarters, side) {
    const turn = [complex(1), complex(0, 1), complex(-1), complex(0, -1)][quarters];
    const off = times(complex(size, side * hair), turn);
    return [quarters % 2 === 0 ? complex(off.re, 0 * off.im) : complex(0, off.im), off];
  }
  const hairs = [
    fc.oneof(spread(1e-323, 1e-20), spread(1e-40, 1e-20)),
    fc.integer({ min: 0, max: 3 }),
    fc.constantFrom(-1, 1),
  ];
  const ordersAndSizes = fc.oneof(
    fc.tuple(anyOrder, spread(1e-3, 5000)),
    fc.tuple(fc.oneof(orders(300), orders(1e6)), between(-12, 12))
      .map(([nu, widths]) => [nu, Math.abs(Math.abs(nu) + widths * Math.cbrt(nu)) + 0.1]),
  );

  it("up to each axis, for Bessel and Hankel functions", () =>
    forAll(
      [fc.constantFrom(...BESSEL), ordersAndSizes, fc.boolean(), ...hairs],
      (name, [nu, size], scaled, ...hair) => {
        const [on, off] = besideAxis(size, ...hair),
          f = (nu, z) => special[name](nu, z, { scaled });
        fc.pre(isModerate(f(nu, on)));
        // Near a zero, other orders show the amplitude. At the turning point a wave spans ∛ν of them.
        const swing = (step) => Math.min(abs(f(nu - step, on)), abs(f(nu + step, on)));
        const scale = abs(f(nu, on)) + Math.max(swing(1), swing(Math.ceil(Math.cbrt(nu) / 2)));
        assertClose(f(nu, off), f(nu, on), 2e-14, scale);
        const { re, im } = special[`${name}Sequence`](nu, off, 3, { scaled });
        assertClose(complex(re[0], im[0]), f(nu, on), 2e-14, scale);
      },
      6000,
    ));

  it("up to each axis, for Airy functions", () =>
    forAll(
      [fc.constantFrom(0, 1, 2, 3), spread(1e-3, 1e11), ...hairs],
      (k, size, hair, ...rest) => {
        const [on, off] = besideAxis(size, hair / Math.sqrt(1 + size), ...rest);
        const f = (k, z) => special[AIRY[k]](z, { scaled: true });
        assertClose(f(k, off), f(k, on), 2e-14, abs(f(k, on)) + abs(f(k ^ 2, on)));
      },
    ));

  it("a hair off an axis, just past the turning point", () => {
    // From mpmath.
    assertClose(special.besselJ(50, complex(60, 1e-31)), -0.13798273148535212, 2e-15);
    const k = complex(0.01357446051437556, -0.21674276777831764);
    assertClose(special.besselK(50, complex(1e-40, 60)), k, 2e-15);
  });

  it("where the expansions for large order begin", () =>
    forAll([fc.constantFrom(...BESSEL), points(spread(0.1, 1500))], (name, z) => {
      const [below, at, above] = [49, 50, 51].map((nu) => special[name](nu, z, { scaled: true }));
      fc.pre(isModerate(at));
      // One step of the order, 2⁻⁴⁷, changes the value by at most that times |ln(100 / z)| + 2π.
      const scale = abs(at) + Math.min(abs(below), abs(above));
      assertClose(special[name](50 - 2 ** -47, z, { scaled: true }), at, 1e-13, scale);
    }));

  it("where the Airy functions change method", () => {
    const sizes = (
      angle,
    ) => [(3.3 / (1 + Math.abs(Math.cos(1.5 * angle)))) ** (2 / 3), 30 ** (2 / 3)];
    forAll([fc.oneof(between(0, Math.PI), fc.constantFrom(0, Math.PI))], (angle) => {
      for (const size of sizes(angle)) {
        const z = angle === Math.PI ? complex(-size) : polar(size, angle);
        const [inner, outer] = [1 - STEP, 1 + STEP].map((k) => times(z, complex(k)));
        const step = plus(outer, inner, -1);
        for (
          const [f, slope] of [[special.airyAi, special.airyAiPrime], [
            special.airyBi,
            special.airyBiPrime,
          ]]
        ) {
          const scale = abs(f(inner)) + abs(slope(inner));
          assertClose(f(outer), plus(f(inner), times(slope(inner), step)), 5e-15, scale);
          assertClose(
            slope(outer),
            plus(slope(inner), times(times(z, f(inner)), step)),
            1e-14,
            scale,
          );
        }
      }
    }, 500);
  });
});
