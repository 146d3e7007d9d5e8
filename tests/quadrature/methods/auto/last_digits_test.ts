import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, integrateAsync, IntegrationError } from "../../../../lib/quadrature/mod.ts";
import { assertIntegral, attempt } from "../../checks.ts";
import { draws } from "../../families.ts";

const { LN2, PI, abs, cos, exp, log, sin, sqrt, tan } = Math;
const CATALAN = 0.915965594177219;

/** The complete elliptic integral, by the arithmetic-geometric mean. */
function K(m) {
  let a = 1, b = sqrt(1 - m);
  if (b === 0) return Infinity;
  for (let i = 0; i < 12; i++) [a, b] = [(a + b) / 2, sqrt(a * b)];
  return PI / 2 / a;
}

describe("a singularity at the last digits", () => {
  it("gets no worse an answer, and no false verdict, from a tighter tolerance", () => {
    for (const power of [0.5, 0.8, 0.91, 0.95, 0.99]) {
      const exact = PI / 2 / cos(power * PI / 2);
      let before = Infinity;
      for (const relTol of [1e-5, 1e-8, 1e-12, 1e-15]) {
        const { status, value, error } = attempt((x) => tan(x) ** power, 0, PI / 2, { relTol });
        assert(status === "converged" || status === "extrapolation-stalled", status);
        assert(abs(value - exact) <= error && error <= 2 * before, `${power} at ${relTol}`);
        before = error;
      }
    }
  });

  it("has an error that covers a third power away from 0", () => {
    for (let seed = 1; seed <= 60; seed++) {
      const { uniform } = draws(7907 * seed), p = uniform(0.05, 0.9), q = uniform(0.05, 0.9);
      const { value, error } = attempt((x) => (x - 1) ** (p - 1) + (x - 1) ** (q - 1) + 1, 1, 2);
      assert(abs(value - 1 / p - 1 / q - 1) <= error, `${p}, ${q}`);
    }
  });

  it("is integrated where the formula rounds to infinity beside it", () => {
    assertIntegral((k) => K(1 - k * k), 0, 1, PI * PI / 4);
    assertIntegral((k) => K(1 - (k - 0.3) ** 2), -0.7, 1.3, PI * PI / 2);
    assertIntegral((r) => 2 * r * K(4 * r / (1 + r) ** 2) / (1 + r), 0, 1, 2);
    assertIntegral((x) => -log(1 - cos(x)), 0, PI, PI * LN2);
    assertIntegral((x) => -log(1 - sin(x)), 0, PI / 2, PI / 2 * LN2 + 2 * CATALAN);
    assertIntegral((x) => 1 / sqrt(exp(x) - 1), 0, Infinity, PI, { relTol: 1e-10 });
  });

  it("still fails if it diverges, or if the infinity has no singularity beside it", () => {
    assertEquals(attempt((x) => 1 / sqrt(1 - cos(x)), 0, 1).status, "divergent");
    assertEquals(attempt((x) => x < 1e-9 ? Infinity : 1, 0, 1).status, "non-finite");
  });

  it("loses no mass where a slow tail overflows to 0", () => {
    for (const power of [1.5, 2, 2.5, 3]) {
      for (const relTol of [1e-3, 1e-4, 1e-6, 1e-8]) {
        const result = attempt((x) => 1 / (x * log(x) ** power), 2, Infinity, { relTol });
        assert(result.status !== "divergent");
        assert(abs(result.value - LN2 ** (1 - power) / (power - 1)) <= result.error);
      }
    }
    assertEquals(attempt((x) => 1 / (x * log(x)), 2, Infinity).status, "divergent");
  });

  it("is not called divergent for falling as slowly as a power of the logarithm", () => {
    const { status, value, error } = attempt((x) => 1 / x / log(x) ** 1.25, 2, Infinity);
    assertEquals(status, "extrapolation-stalled");
    assert(abs(value - 4 / LN2 ** 0.25) <= error);
    assertEquals(attempt((x) => 1 / x / log(x), 2, Infinity).status, "divergent");
  });
});

describe("a nested integral", () => {
  const inner = (f) => (x) => integrate((y) => f(x, y), 0, 1).value;

  it("passes over an inner failure at an x that carries no mass", async () => {
    const zeta = inner((x, y) => 1 / (1 - x * y));
    assertEquals(await integrateAsync(zeta, 0, 1), assertIntegral(zeta, 0, 1, PI * PI / 6));
    assertIntegral(inner((x, y) => 1 / (2 - x - y)), 0, 1, 2 * LN2);
    assertIntegral(inner((x, y) => 1 / sqrt(1 - x * y)), 0, 1, 4 - 4 * LN2);
  });

  it("throws the inner failure where it matters", () => {
    for (const f of [(x, y) => (1 - x * y) ** -2, (x, y) => y ** (-2 * x), (x, y) => sqrt(x - y)]) {
      assertThrows(() => attempt(inner(f), 0, 1), IntegrationError, "the inner integral");
    }
  });
});
