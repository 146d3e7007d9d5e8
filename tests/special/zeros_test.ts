import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as special from "../../lib/special/mod.ts";
import { assertClose, between, forAll, spread } from "./support.ts";

const { airyAiZeros, airyBiZeros, besselJPrimeZeros, besselJZeros, besselYZeros } = special;

/** Checks that the lists' zeros take turns, outward from `start`. */
function assertInterlaced(start, lists) {
  let last = start;
  for (let k = 0; k < lists[0].length; k++) {
    for (const list of lists) {
      if (!(Math.abs(list[k]) > last)) assert(false, `zero ${k + 1}: ${list[k]} after ${last}`);
      last = Math.abs(list[k]);
    }
  }
}

/** ν < j′ < y < j < the next j′ (DLMF 10.21.3) */
const inTurn = (nu, count) =>
  [besselJPrimeZeros, besselYZeros, besselJZeros].map((f) => f(nu, count));

describe("zeros", () => {
  it("interlace at any order", () =>
    forAll(
      [fc.oneof(spread(1e-300, 1), between(0.001, 3), between(3, 1000), spread(1e3, 1e17))],
      (nu) => assertInterlaced(nu, inTurn(nu, 30)),
      300,
    ));

  it("interlace with those of the next order", () =>
    forAll([fc.oneof(between(0.001, 3), between(3, 1000))], (nu) => {
      for (const f of [besselJZeros, besselYZeros, besselJPrimeZeros]) {
        assertInterlaced(nu, [f(nu, 30), f(nu + 1, 30)]);
      }
    }, 100));

  it("interlace up to the 100,000th, which is McMahon's", () => {
    const nu = 1000, count = 100_000, lists = inTurn(nu, count);
    assertInterlaced(nu, lists);
    // DLMF 10.21.19
    const a = (count + nu / 2 - 0.25) * Math.PI, mu = 4 * nu * nu, b = 8 * a;
    const series = 1 / b + 4 * (7 * mu - 31) / 3 / b ** 3 +
      32 * (83 * mu * mu - 982 * mu) / 15 / b ** 5;
    assertClose(lists[2][count - 1], a - (mu - 1) * series, 5e-16);
  });

  it("of Bi and Ai interlace up to the 100,000th", () => {
    const lists = [airyBiZeros(100_000), airyAiZeros(100_000)];
    assertInterlaced(0, lists);
    // From mpmath.
    assertClose(lists[1][99_999], -6055.639744320186, 3e-16);
  });

  it("of order 1/2 are multiples of π / 2", () => {
    const j = besselJZeros(0.5, 2000), y = besselYZeros(0.5, 2000);
    for (let k = 1; k <= 2000; k++) {
      assertClose(j[k - 1], k * Math.PI, 3e-16);
      assertClose(y[k - 1], (k - 0.5) * Math.PI, 3e-16);
    }
  });

  it("leave out 0", () => {
    assertEquals(besselJPrimeZeros(0, 5), besselJZeros(1, 5));
    assertClose(besselJZeros(0, 1)[0], 2.404825557695773, 2e-16);
    assertClose(besselYZeros(-0, 1)[0], 0.8935769662791675, 3e-16);
    assertClose(besselJPrimeZeros(2 ** -1073, 1)[0], 2 ** -536, 2e-16);
  });

  it("follow an order that is NaN, vast or infinite", () => {
    for (const nu of [NaN, Number.MAX_VALUE, Infinity]) {
      assertEquals([...besselYZeros(nu, 2)], [nu, nu]);
    }
  });

  it("refuse bad input by name", () => {
    for (const count of [0, 1.5, NaN, 1e7 + 1]) {
      assertThrows(() => besselJZeros(1, count), RangeError, "count must");
      assertThrows(() => airyBiZeros(count), RangeError, "count must");
    }
    assertThrows(() => besselYZeros(-0.5, 3), RangeError, "nu must be at least 0");
    assertThrows(() => besselJPrimeZeros("1", 3), TypeError, "nu must be a number");
  });
});
