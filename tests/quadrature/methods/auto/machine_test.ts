import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrate, integrateVector, IntegrationError } from "../../../../lib/quadrature/mod.ts";
import { assertCovers, assertIntegral, attempt } from "../../checks.ts";

const { PI, SQRT2, E, abs, cos, exp, expm1, log, sin, sqrt, tan } = Math;
const ROOT_PI = sqrt(PI), MAX = Number.MAX_VALUE;
const normal = (mean, width) => (x) =>
  exp(-0.5 * ((x - mean) / width) ** 2) / (width * sqrt(2 * PI));
const planck = (scale) => (x) => (x / scale) ** 3 / expm1(x / scale) / scale;
const debye = (x) => (x / 1e12) ** 4 * exp(x / 1e12) / expm1(x / 1e12) ** 2;
/** Si(1) and the complete elliptic integral K(m = sin²(1/2)), from mpmath. */
const SI_1 = 0.946083070367183, K_PENDULUM = 1.6749939160926132;

const SOLVED = {
  "a jump": [(x) => x < 0.3 ? 1 : 2, 0, 1, 1.7],
  "a jump beside the middle": [(x) => x < 0.5 + 1e-5 ? 1 : 0, 0, 1, 0.5 + 1e-5],
  "a jump beside a limit": [(x) => x < 1e-6 ? 2 : 1, 0, 1, 1 + 1e-6],
  "a kink": [(x) => abs(x - 1 / 3), 0, 1, 5 / 18],
  "a pole at a limit": [(x) => x ** -0.9, 0, 1, 1 / (1 - 0.9)],
  "a pole inside": [(x) => 1 / sqrt(abs(x - 0.3)), 0, 1, 2 * (sqrt(0.3) + sqrt(0.7))],
  "a pole on the middle node": [(x) => 1 / sqrt(abs(x)), -1, 1, 4],
  "a logarithm inside": [(x) => log(abs(x)), -1, 2, 2 * log(2) - 3],
  "a pole just outside": [(x) => 1 / (x + 1e-12), 0, 1, log(1e12) + 1e-12],
  "a pole at a rounded limit": [(x) => 1 / sqrt(2 - x * x), 0, SQRT2, PI / 2],
  "the root of the tangent": [(x) => sqrt(tan(x)), 0, PI / 2, PI / SQRT2],
  "a pendulum's period": [(x) => 1 / sqrt(cos(x) - cos(1)), 0, 1, SQRT2 * K_PENDULUM],
  "0/0 at a limit": [(x) => sin(x) / x, 0, 1, SI_1],
  "0/0 that loses its digits": [(x) => (1 - cos(x)) / x ** 2, 0, 1, SI_1 + cos(1) - 1],
  "NaN in a decayed tail": [(x) => (exp(x) - 1) * exp(-2.5 * x), 0, Infinity, 1 / 1.5 - 1 / 2.5],
  "NaN soon after a distant peak": [debye, 0, Infinity, 4e12 * PI ** 4 / 15],
  "a density at 800": [normal(800, 1), -Infinity, Infinity, 1],
  "a density at 1e30": [normal(1e30, 1e29), -Infinity, Infinity, 1],
  "a moment that spills over 0": [
    (x) => x * x * normal(-2e-4, 2e-4)(x),
    -Infinity,
    Infinity,
    8e-8,
  ],
  "a decay on a vast range": [(x) => exp(-x), 0, 1e12, 1],
  "a spectrum near 1e-8": [planck(1e-8), 0, Infinity, PI ** 4 / 15],
  "a spectrum near 1e14": [planck(1e14), 0, Infinity, PI ** 4 / 15],
  "a Lorentzian between the largest doubles": [(x) => 1 / (1 + x * x), -MAX, MAX, PI],
  "a Gaussian between the largest doubles": [(x) => exp(-x * x), -MAX, MAX, ROOT_PI],
  "a decay up to the largest double": [(x) => exp(-x), 0, MAX, 1],
  "values near the largest double": [(x) => MAX * x, 0, 1, MAX / 2],
  "a growth to near overflow": [exp, 0, 709, exp(709)],
  "a subnormal range": [() => 1e300, 0, 2 ** -1040, 1e300 * 2 ** -1040],
  "a range of two doubles": [() => 1, 1, 1 + 2 ** -52, 2 ** -52],
  "a zero integrand": [() => 0, -Infinity, Infinity, 0],
};

const DIVERGENT = {
  "1/x at 0": [(x) => 1 / x, 0, 1],
  "1/x at infinity": [(x) => 1 / x, 1, Infinity],
  "1/x across 0": [(x) => 1 / x, -1, 1],
  "a double pole inside": [(x) => 1 / (x - 0.3) ** 2, 0, 1],
  "a double pole between doubles": [(x) => 1 / cos(x) ** 2, 0, 2],
  "a constant": [() => 1, 0, Infinity],
  "1/(x log x)": [(x) => 1 / x / log(x), 2, Infinity],
  "a tail that overflows to 0": [(x) => x / (1 + x * x), 0, Infinity],
  "odd tails": [(x) => x / (1 + x * x), -Infinity, Infinity],
};

describe("the default method", () => {
  for (const [name, [f, a, b, value]] of Object.entries(SOLVED)) {
    it(`integrates ${name}`, () => void assertIntegral(f, a, b, value));
  }

  for (const [name, [f, a, b]] of Object.entries(DIVERGENT)) {
    it(`calls ${name} divergent`, () => assertEquals(attempt(f, a, b).status, "divergent"));
  }

  it("settles a smooth integrand with one rule", () => {
    assertEquals(assertIntegral(exp, 0, 1, E - 1).evaluations, 23);
  });

  it("says which integrals it extrapolated", () => {
    const { extrapolated } = integrateVector((x, out) => out.set([x, 1 / sqrt(x)]), 2, 0, 1);
    assertEquals(extrapolated, [false, true]);
  });

  it("does not lie about mass that decays as a power of the logarithm", () => {
    const f = (x) => 1 / x / log(x) ** 2;
    for (const relTol of [1e-2, 1e-3, 1e-4, 1e-6, 1e-9]) {
      for (const [a, b] of [[0, 0.5], [2, Infinity]]) {
        const { status, value } = attempt(f, a, b, { relTol });
        assert(
          status !== "converged" || abs(value * log(2) - 1) <= relTol,
          `${value} at ${relTol}`,
        );
      }
    }
  });

  it("says where NaN matters", () => {
    const { result, message } = assertThrows(() => integrate(sqrt, -1, 1), IntegrationError);
    assertEquals([result.status, result.value], ["non-finite", NaN]);
    const [from, to] = message.match(/between x = (\S+) and x = (\S+)\. /).slice(1).map(Number);
    assert(from === -1 && abs(to) < 0.1, message);
  });

  it("reports an integral that overflows", () => {
    for (const relTol of [1e-6, 1e-12]) {
      const { status, evaluations } = attempt(exp, 0, 1000, { relTol });
      assertEquals(status, "non-finite");
      assert(evaluations < 5000);
    }
    assertEquals(attempt(() => 1, -MAX, MAX).status, "non-finite");
  });

  it("gives up quickly on a tolerance that round-off forbids", () => {
    const strict = attempt(exp, 0, 1, { relTol: 1e-17, absTol: 0 });
    assertEquals([strict.status, strict.evaluations], ["roundoff", 23]);
    assertCovers(strict, E - 1);
    const noisy = attempt((x) => Math.fround(exp(x)), 0, 1, { relTol: 1e-12 });
    assertEquals(noisy.status, "roundoff");
    assert(noisy.evaluations < 50_000);
    assertCovers(noisy, E - 1);
  });

  it("keeps its best estimate when extrapolation stalls", () => {
    const shifted = attempt((x) => abs(x - 1000 - 0.3) ** -0.8, 1000.3, 1001, { relTol: 1e-13 });
    assertEquals(shifted.status, "extrapolation-stalled");
    assertCovers(shifted, 0.7 ** 0.2 / 0.2);
    assert(shifted.error < 1e-7);
  });

  it("quarters a segment only if its halves would be unresolved", () => {
    const firstCuts = (omega) => {
      const f = (x) => 2 + cos(omega * x), options = { segments: true, relTol: 1e-9 };
      const { segments } = assertIntegral(f, 0, 1, 2 + sin(omega) / omega, options);
      return segments[0].children.map((child) => segments[child].b);
    };
    assertEquals(firstCuts(200), [0.25, 0.5, 0.75, 1]);
    assertEquals(firstCuts(130), [0.5, 1]);
    assertEquals(firstCuts(14), []);
  });

  it("bounds its search for mass", () => {
    assert(integrate(() => 0, 0, 1).evaluations < 15_000);
    assert(integrate(() => 0, 0, Infinity).evaluations < 36_000);
    const { status, evaluations } = integrate(() => 0, 0, Infinity, { maxEvaluations: 8400 });
    assert(status === "converged" && evaluations <= 8400);
  });

  it("finds a spike that `points` names", () => {
    const spike = normal(0.6, 1e-9), f = (x) => 1 + spike(x);
    assertIntegral(f, 0, 1, 2, { points: [0.6], relTol: 1e-6 });
    const modes = (x) => normal(0, 1)(x) + normal(1e4, 1)(x);
    assertIntegral(modes, -Infinity, Infinity, 2, { points: [1e4] });
  });
});
