import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { compile } from "../../../compiler/mod.ts";
import { integrateLog, IntegrationError, vectorized } from "../../../lib/quadrature/mod.ts";
import { assertCovers, METHODS } from "../checks.ts";
import { draws } from "../families.ts";

const { abs, cos, cosh, exp, log, log1p, max, PI, sin, sqrt } = Math;
const LINE = [-Infinity, Infinity], HALF_LINE = [0, Infinity];
const LOG_FACTORIAL = 37582.62631568535;

const gamma = (x) => 4999 * log(x) - x;
const normal = (mean, width) => (x) => -(((x - mean) / width) ** 2) / 2 - log(width * sqrt(2 * PI));
const laplace = (mean, width) => (x) => -abs(x - mean) / width - log(2 * width);
function logSum(terms) {
  const top = max(...terms);
  return top + log(terms.reduce((sum, term) => sum + exp(term - top), 0));
}

/** It converges, counts its calls, stays inside the range and covers `exact`. */
function assertLog(logF, [a, b], exact, options = {}) {
  let calls = 0;
  const watched = (x) => (calls++, assert(x >= a && x <= b), logF(x));
  const result = integrateLog(watched, a, b, options);
  assertEquals([result.status, result.evaluations, result.allZero], [
    "converged",
    calls,
    undefined,
  ]);
  assertCovers(result, exact);
  assert(result.error <= max(options.relTol ?? 2 ** -26, 1e-13 * abs(exact)), `${result.error}`);
  return result;
}

const attempt = (logF, [a, b], options = {}) =>
  integrateLog(logF, a, b, { ...options, throwOnFailure: false });
const stirling = (n) => (n - 0.5) * log(n) - n + log(2 * PI) / 2 + 1 / (12 * n);

describe("integrateLog", () => {
  const cases = {
    "a factorial": [gamma, HALF_LINE, LOG_FACTORIAL],
    "one that is NaN where it has long died away": [gamma, LINE, LOG_FACTORIAL],
    "a noisy factorial": [(x) => (1e9 - 1) * log(x) - x, HALF_LINE, stirling(1e9)],
    "one whose noise leaves no digit": [(x) => (1e15 - 1) * log(x) - x, HALF_LINE, stirling(1e15)],
    "a constant": [() => -1e9, [0, 2], -1e9 + log(2)],
    "a logarithm of 0": [() => 0, [-1e308, 1e308], log(2) + log(1e308)],
    "a peak at 1e60": [normal(1e60, 1e55), LINE, 0],
    "a peak at 1e-200": [normal(1e-200, 1e-205), LINE, 0],
    "a needle in a finite range": [normal(0.3, 1e-9), [0, 1], 0],
    "a wall at a limit": [(x) => 1e6 * x, [0, 1], 1e6 - log(1e6)],
    "a far normal tail": [(x) => -x * x / 2, [1e4, Infinity], -5e7 - log(1e4) - 1e-8],
    "a double exponential": [(x) => 500 - x - exp(500 - x), LINE, 0],
    "a heavy tail": [(x) => -log1p(((x - 1e6) / 0.01) ** 2) - 900, LINE, log(PI / 100) - 900],
    "a tail that barely converges": [(x) => -1.01 * log(x), [1, Infinity], log(100)],
    "poles at both limits": [(x) => -log(x) / 2 - log1p(-x) / 2 - 3e3, [0, 1], log(PI) - 3e3],
    "a strong pole": [(x) => 2000 - 0.99 * log(x), [0, 1], 2000 + log(100)],
    "a pole inside": [(x) => -log(abs(x - 0.3)) / 2, [0, 1], log(2 * sqrt(0.3) + 2 * sqrt(0.7))],
    "a pole at a cliff": [(x) => x > 3 ? 3 - x - log(x - 3) / 2 : -Infinity, LINE, log(PI) / 2],
    "a small support": [(x) => x > 3 && x < 3.125 ? -5e3 : -Infinity, [0, 10], -5e3 - log(8)],
    "a far support": [(x) => x > 300 && x < 310 ? 5e3 : -Infinity, LINE, 5e3 + log(10)],
    "an overflow in a dead tail": [(x) => log(cosh(x)) - x * x, LINE, 1 / 4 + log(PI) / 2],
    "a lone NaN": [(x) => log(x / x), [-1, 1], log(2)],
    "a ripple": [(x) => log(2 + sin(300 * x)) - x * x, LINE, log(2 * sqrt(PI))],
    // Each period has 2π·I₀(1000).
    "forty modes": [
      (x) => 1000 * cos(x),
      [-PI, 79 * PI],
      1000 + log(40 * sqrt(2 * PI / 1000)) + log1p(1 / 8e3 + 9 / 128e6 + 225 / 3072e9),
    ],
  };
  for (const [name, [logF, range, exact]] of Object.entries(cases)) {
    it(`integrates ${name}`, () => void assertLog(logF, range, exact));
  }

  it("finds every mode of a mixture, at any distance and height", () => {
    const property = fc.property(fc.integer(), fc.constantFrom(normal, laplace), (seed, shape) => {
      const { decades, side, uniform, whole } = draws(seed), unit = decades(-4, 3);
      const center = side() * unit * decades(0, 8), offset = side() * decades(0, 6);
      const weights = Array.from({ length: whole(1, 4) }, () => uniform(-5, 5));
      const modes = weights.map(() =>
        shape(center + side() * unit * decades(0, 7), unit * decades(0, 1))
      );
      const logF = (x) => offset + logSum(modes.map((mode, k) => weights[k] + mode(x)));
      assertLog(logF, LINE, offset + logSum(weights));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("is told by `points` or `minEvaluations` of a mode that no slope leads to", () => {
    const logF = (x) => logSum([-log1p(x * x) - log(PI), normal(12345, 1e-3)(x)]);
    assertLog(logF, LINE, log(2), { points: [12345] });
    const bin = (x) => x > 0.4 && x < 0.401 ? 5000 : 0;
    assertLog(bin, [0, 1], 5000 + log(0.401 - 0.4), { minEvaluations: 2000 });
  });

  it("takes the break points of a compiled formula", () => {
    const logF = compile((x) => 5000 + Math.log(1 + 1e6 * Math.exp(-(((x - 0.6) / 1e-6) ** 2))));
    assertCovers(integrateLog(logF, 0, 1), 5000 + log1p(sqrt(PI)));
  });

  it("takes every method, and either tolerance", () => {
    for (const method of METHODS) assertLog(gamma, HALF_LINE, LOG_FACTORIAL, { method });
    assertLog(normal(7, 2), LINE, 0, { relTol: 1e-12 });
    const loose = integrateLog(gamma, 0, Infinity, { relTol: 0, absTol: 1e-2 });
    assert(loose.error <= 1e-2 && loose.error > 1e-8);
    assertCovers(loose, LOG_FACTORIAL);
  });

  it("gives the same bits for a vectorised integrand with params", () => {
    const logF = vectorized((x, out, n) => out.set(x.map((t) => n * log(t) - t)));
    assertEquals(integrateLog(logF, 0, Infinity, { params: 4999 }), attempt(gamma, HALF_LINE));
  });

  it("reports progress and segments as logarithms", () => {
    const rounds = [], options = { segments: true, onProgress: (now) => rounds.push(now) };
    const { value, error, segments } = attempt(gamma, HALF_LINE, options);
    assertEquals([rounds.at(-1).value, rounds.at(-1).error], [value, error]);
    const leaves = segments.filter(({ children }) => children.length === 0);
    assertAlmostEquals(logSum(leaves.map(({ estimates }) => estimates[0])), LOG_FACTORIAL, error);
  });

  it("gives -Infinity for an empty range, and for an integrand of 0", () => {
    const empty = { value: -Infinity, error: 0, evaluations: 0, status: "converged" };
    assertEquals(integrateLog(gamma, 2, 2), empty);
    const { value, allZero } = integrateLog(() => -Infinity, 0, 1);
    assertEquals([value, allZero], [-Infinity, true]);
  });

  it("keeps to any budget, with an error that covers the truth", () => {
    const logF = (x) => logSum([normal(0, 1)(x), normal(1000, 0.1)(x)]);
    for (let maxEvaluations = 1; maxEvaluations < 1300; maxEvaluations += 97) {
      let calls = 0;
      const result = attempt((x) => (calls++, logF(x)), LINE, { maxEvaluations });
      assertEquals([result.status, result.evaluations], ["limit-reached", calls]);
      assert(calls <= maxEvaluations);
      assertCovers(result, log(2));
    }
  });

  it("stops for a signal and for the clock", () => {
    const controller = new AbortController(), onProgress = () => controller.abort();
    const { status } = attempt(gamma, HALF_LINE, { signal: controller.signal, onProgress });
    assertEquals(status, "aborted");
    assertThrows(() => integrateLog(gamma, 0, 9, { timeLimit: 0 }), IntegrationError, "timeLimit");
  });

  const failures = [
    ["divergent", () => 0, HALF_LINE],
    ["divergent", (x) => x, HALF_LINE],
    ["divergent", (x) => x * x, [-Infinity, 0]],
    ["divergent", (x) => -log(x), [0, 1]],
    ["divergent", (x) => 1 / x, [0, 1]],
    ["divergent", (x) => -2 * log(1 - x), [0, 1]],
    ["non-finite", () => NaN, [0, 1]],
    ["non-finite", log, [-1, 1]],
    ["non-finite", (x) => 1e16 + sqrt(1 - x), [0, 2]],
    ["non-finite", (x) => x > 0.5 ? Infinity : 0, [0, 1]],
    ["bad-integrand", (x) => -(((x - 1e17) / 0.1) ** 2), LINE],
  ];
  for (const [status, logF, range] of failures) {
    it(`says ${status} for ${logF}`, () => {
      const result = attempt(logF, range);
      assertEquals([result.status, result.error], [status, Infinity]);
    });
  }

  it("does not take a peak that spans few doubles for a pole", () => {
    const result = attempt(normal(1e15, 1), LINE);
    assert(result.status !== "divergent");
    assertCovers(result, 0);
  });

  it("refuses a reversed range and a weight", () => {
    assertThrows(() => integrateLog(gamma, 2, 1), RangeError, "b must be at least a (2)");
    const weight = { kind: "cos", omega: 1 };
    assertThrows(() => integrateLog(gamma, 1, 2, { weight }), TypeError, 'unknown option "weight"');
    assertThrows(() => integrateLog(() => "1", 1, 2), TypeError, "must return a number");
  });
});
