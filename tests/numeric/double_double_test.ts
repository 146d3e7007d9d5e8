import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as dd from "../../lib/numeric/double_double.ts";

const { DoubleDouble } = dd;
const of = (x) => new DoubleDouble(x);

function assertNear(actual, [hi, lo], tolerance) {
  const error = Math.abs(actual.hi - hi + (actual.lo - lo));
  assert(error <= tolerance * Math.abs(hi), `${actual.hi} + ${actual.lo} is ${error} from ${hi}`);
}

const whole = fc.integer({ min: 1, max: 2 ** 53 - 1 });
const fraction = fc.tuple(whole, whole).map(([p, q]) => dd.divide(of(p), of(q)));
const forAll = (...args) => fc.assert(fc.property(...args), { seed: 5, numRuns: 500 });

describe("double-double arithmetic", () => {
  it("finds the exact error of a product", () =>
    forAll(
      whole,
      whole,
      (a, b) => BigInt(dd.productError(a, b, a * b)) === BigInt(a) * BigInt(b) - BigInt(a * b),
    ));

  it("undoes each operation by its inverse, in place too", () =>
    forAll(fraction, fraction, whole, (a, b, n) => {
      const expected = [a.hi, a.lo], out = new DoubleDouble().copy(a);
      assertNear(dd.divide(dd.multiply(out, b, out), b, out), expected, 2e-31);
      assertNear(dd.divideNumber(dd.multiplyNumber(a, n), n), expected, 2e-31);
      assertNear(dd.subtract(dd.add(a, b), b), expected, 1e-31 * (1 + b.hi / a.hi));
      assertNear(dd.addNumber(dd.addNumber(a, 1), -1), expected, 1e-31 * (1 + 1 / a.hi));
      assertNear(dd.sqrt(dd.multiply(a, a)), expected, 2e-31);
      assertNear(dd.exp(dd.log(a)), expected, 2e-29);
    }));

  it("takes logarithms as mpmath does", () => {
    for (
      const [x, expected] of [
        [5e-324, [-744.4400719213812, -4.422444340918698e-14]],
        [1e-200, [-460.51701859880916, 2.2080942657241066e-14]],
        [0.3, [-1.2039728043259361, 8.935521583403776e-17]],
        [0.9999999, [-1.0000000494736474e-07, -5.529865283193222e-24]],
        [1.0000000000009095, [9.094947017725146e-13, 2.5077212817525026e-37]],
        [1.4999, [0.40539843921917673, -1.5792044448305987e-18]],
        [7.25, [1.9810014688665833, 6.013262624124967e-17]],
        [1e+299, [688.4729428052196, 1.4194773034437091e-14]],
      ]
    ) assertNear(dd.log(of(x)), expected, 1e-28);
    assertEquals(dd.log(of(1)).hi, 0);
  });

  it("finds angles as mpmath does", () => {
    for (
      const [y, x, expected] of [
        [1, 3, [0.3217505543966422, 7.917392525722143e-18]],
        [3, 1, [1.2490457723982544, -2.196203799612311e-18]],
        [2, -0.7, [1.9074711461816238, -5.2524313366271285e-17]],
        [0.7, -2, [2.8049178342030663, -2.0786787661168836e-16]],
        [-5, -5, [-2.356194490192345, -9.184850993605148e-17]],
        [-1e-09, 4, [-2.5e-10, 5.208333333333334e-30]],
        [1, 0, [1.5707963267948966, 6.123233995736766e-17]],
      ]
    ) assertNear(dd.atan2(of(y), of(x)), expected, 1e-28);
    assertEquals(dd.atan2(of(-0), of(-1)).hi, -Math.PI);
  });

  it("overflows and underflows in exp", () => {
    assertEquals([dd.exp(of(710)).hi, dd.exp(of(-750)).hi], [Infinity, 0]);
  });

  it("reads and applies binary exponents over the whole range", () => {
    assertEquals([5e-324, 0.75, -1, Number.MAX_VALUE].map(dd.binaryExponent), [-1074, -1, 0, 1023]);
    assertEquals(dd.timesPowerOfTwo(5e-324, 2097), 2 ** 1023);
    assertEquals([1e15, -1e15].map((n) => dd.timesPowerOfTwo(3, n)), [Infinity, 0]);
  });
});
