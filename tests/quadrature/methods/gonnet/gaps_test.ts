import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, IntegrationError } from "../../../../lib/quadrature/mod.ts";
import { assertConverged } from "./support.ts";

const { abs, exp, log, sin, sqrt } = Math;
const gonnet = (f, a, b, options = {}) => integrate(f, a, b, { method: "gonnet", ...options });
const failure = (f, a, b) => assertThrows(() => gonnet(f, a, b), IntegrationError);

describe("Gonnet's method, where the integrand is not finite", () => {
  it("drops a lone value from the interpolant", () => {
    // 2·Si(1), from mpmath.
    const truth = 2 * 0.946083070367183;
    for (const gap of [NaN, Infinity, -Infinity]) {
      const result = gonnet((x) => x === 0 ? gap : sin(x) / x, -1, 1);
      assertConverged(result, truth);
      // One rule, and a probe on either side of the gap.
      assertEquals(result.evaluations, 35);
    }
  });

  it("drops several", () => {
    assertConverged(gonnet((x) => Number.isInteger(x) ? NaN : x * x, -1, 1), 2 / 3);
  });

  it("integrates up to poles at a limit, at a node and at a break point", () => {
    assertConverged(gonnet(log, 0, 1), -1);
    assertConverged(gonnet((x) => x ** -0.9, 0, 1), 10);
    assertConverged(gonnet((x) => abs(x) ** -0.5, -1, 1), 4);
    assertConverged(gonnet((x) => abs(x) ** -0.5, -1, 4, { points: [0] }), 6);
  });

  it("does not take nodes that round to one pole for a stretch", () => {
    const f = (x) => 1 / sqrt(-log(x));
    const result = gonnet(f, 0, 1, { relTol: 1e-12, throwOnFailure: false });
    assertEquals(result.status, "bad-integrand");
    assertAlmostEquals(result.value, sqrt(Math.PI), result.error);
  });

  it("lets a formula overflow in a tail that has decayed", () => {
    assertConverged(gonnet((x) => (exp(x) - 1) * exp(-2.5 * x), 0, Infinity), 1 / 1.5 - 1 / 2.5);
  });

  it("fails on a stretch that matters, and says where it is", () => {
    const { result, message } = failure((x) => sqrt(1 - x), 0, 2);
    assertEquals([result.status, result.value, result.error], ["non-finite", NaN, Infinity]);
    assertEquals(/between x = 1(\.\d+)? and x = 2\./.test(message), true, message);
  });

  it("fails on a stretch that holds only one node", () => {
    assertEquals(failure((x) => abs(x) < 1e-4 ? NaN : 1, -1, 1).result.status, "non-finite");
  });

  it("fails if no value is finite, or their sum is not", () => {
    assertEquals(failure(() => NaN, 0, 1).result.status, "non-finite");
    assertEquals(failure(() => 1e300, 0, 1e10).result.status, "non-finite");
    assertEquals(failure((x) => 1.7e308 * sin(9 * x + 1), 0, 1e3).result.status, "non-finite");
  });
});
