import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as special from "../../lib/special/mod.ts";
import { abs, assertClose, BESSEL, complex, forAll, orders, points, spread } from "./support.ts";

const { besselISequence, besselJSequence, besselKSequence, besselYSequence, hankel1Sequence } =
  special;
const member = (sequence, k) => complex(sequence.re[k], sequence.im[k]);

function assertMatchesSingleValues(name, nu, z, count, step, scaled) {
  const sequence = special[`${name}Sequence`](nu, z, count, { step, scaled });
  const single = (k) => special[name](nu + k * step, z, { scaled });
  const values = Array.from({ length: count }, (_, k) => single(k));
  values.forEach((value, k) => {
    const amplitude = Math.min(
      abs(values[k - 1] ?? single(k - 1)),
      abs(values[k + 1] ?? single(k + 1)),
    );
    assertClose(member(sequence, k), value, 3e-14, Math.max(abs(value), amplitude));
  });
  assertEquals(sequence.underflows, values.filter((value) => abs(value) === 0).length);
  const overflows = values.some(({ re, im }) => !Number.isFinite(re) || !Number.isFinite(im));
  assertEquals(sequence.status, overflows ? "overflow" : "ok");
}

describe("sequences", () => {
  const sizes = fc.oneof(spread(0.01, 500), spread(0.01, 500), spread(1e-320, 1e300));
  for (const name of BESSEL) {
    it(`of ${name} match single values`, () =>
      forAll(
        [
          fc.oneof(orders(5), orders(300)),
          points(sizes),
          fc.integer({ min: 1, max: 250 }),
          fc.constantFrom(1, -1),
          fc.boolean(),
        ],
        (nu, z, count, step, scaled) => assertMatchesSingleValues(name, nu, z, count, step, scaled),
        400,
      ));
  }

  it("come back into range from underflow and overflow", () => {
    assertMatchesSingleValues("besselK", 0, complex(900, 3), 2500, 1, false);
    assertMatchesSingleValues("besselI", 0, complex(900, 3), 2500, 1, false);
  });

  it("keep the digits of the first order that adding to it would round off", () => {
    const long = besselJSequence(0.1, 2e5, 100_000);
    assertClose(long.re[0], special.besselJ(0.1, 2e5), 1e-13, Math.sqrt(1e-5 / Math.PI));
    const nu = 1e-13, downward = besselJSequence(nu, 1, 101, { step: -1 });
    // mpmath: besselj(mpf(1e-13) - 100, 1)
    assertClose(downward.re[100], -1.1860416449424056e+173, 1e-14);
  });

  it("sum to 1 over a million orders", () => {
    const { re, status } = besselJSequence(0, 9e5, 1_000_000);
    assertEquals(status, "ok");
    assertClose(re.reduce((sum, j) => sum + 2 * j * j, -(re[0] ** 2)), 1, 1e-12);
  });

  it("do not drift where every step rounds the same way", () => {
    // 2ν / 0.1 is always just below a whole number. J₀(0.1) is from mpmath.
    assertClose(besselJSequence(0, 0.1, 30_000).re[0], 0.99750156206604, 2e-14);
  });

  it("take a negative number to be above the cut", () => {
    assertEquals(besselKSequence(0.3, -2, 5), besselKSequence(0.3, complex(-2), 5));
  });

  it("are exact at 0, with no underflow", () => {
    const { re, underflows, status } = besselJSequence(2, 0, 5, { step: -1 });
    assertEquals([[...re], underflows, status], [[0, 0, 1, 0, 0], 0, "ok"]);
    assertEquals([...besselYSequence(-0.5, 0, 3, { step: -1 }).re], [0, 0, 0]);
  });

  it("throw at a pole", () => {
    assertThrows(() => besselYSequence(0, 0, 2), RangeError, "z must be other than 0");
    assertThrows(() => hankel1Sequence(1, complex(0), 1), RangeError, "pole");
    assertThrows(() => besselJSequence(0.5, 0, 2, { step: -1 }), RangeError, "order -0.5");
  });

  it("report lost precision only where it is lost", () => {
    assertEquals(besselJSequence(0, 1e300, 5).status, "ok");
    assertEquals(besselJSequence(1e12, 2e12, 5).status, "ok");
    assertEquals(besselJSequence(1e25, 2e25, 1).status, "reduced-precision");
    const lost = besselJSequence(1e40, 2e40, 3);
    assertEquals([[...lost.re], lost.status], [[NaN, NaN, NaN], "no-precision"]);
    const tiny = besselJSequence(1e40, 1, 3);
    assertEquals([tiny.underflows, tiny.status], [3, "ok"]);
    assertEquals([...besselYSequence(1e300, 1, 3).re], [-Infinity, -Infinity, -Infinity]);
  });

  it("give NaN for NaN, and limits at infinity", () => {
    const { re, im, status } = besselISequence(NaN, 1, 2);
    assert([...re, ...im].every(Number.isNaN));
    assertEquals(status, "no-precision");
    assertEquals([...besselISequence(0, -Infinity, 2).re], [Infinity, -Infinity]);
    assertEquals([...besselJSequence(0, Infinity, 2).re], [0, 0]);
  });

  it("refuse a bad count or step", () => {
    for (const count of [0, -1, 1.5, NaN, 1e7 + 1]) {
      assertThrows(() => besselJSequence(0, 1, count), RangeError, "count must be");
    }
    assertThrows(() => besselJSequence(0, 1), TypeError, "count must be");
    assertThrows(() => besselJSequence(0, 1, 2, { step: 2 }), RangeError, "step must be");
  });
});
