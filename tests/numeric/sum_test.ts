import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { CompensatedSum, sumError } from "../../lib/numeric/sum.ts";

describe("compensated sums", () => {
  it("recover exactly what rounding drops", () => {
    const whole = fc.bigInt(-(2n ** 90n), 2n ** 90n).map(Number);
    const exact = (a, b) => BigInt(a + b) + BigInt(sumError(a, b, a + b)) === BigInt(a) + BigInt(b);
    fc.assert(fc.property(whole, whole, exact), { seed: 1 });
  });

  it("keep a small term between large ones", () => {
    const sum = new CompensatedSum();
    for (const term of [1, 1e100, 1, -1e100]) sum.add(term);
    assertEquals(sum.value, 2);
  });

  it("overflow to infinity", () => {
    const sum = new CompensatedSum();
    for (const term of [1e308, 1e308]) sum.add(term);
    assertEquals(sum.value, Infinity);
  });
});
