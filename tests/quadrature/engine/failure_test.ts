import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  antiderivative,
  cubature,
  integrate,
  integrateComplex,
  integrateVector,
  IntegrationError,
} from "../../../lib/quadrature/mod.ts";

const wave = (x) => Math.sin(1e9 * x);
const messageOf = (work) => assertThrows(work, IntegrationError).message;
const LIMITS = ["maxEvaluations", "maxSubdivisions", "maxRules", "timeLimit"];

describe("a failure's message", () => {
  it("names the limit that ran out, and no other", () => {
    for (
      const [limit, options] of [
        ["maxEvaluations", { maxEvaluations: 500 }],
        ["maxEvaluations", { divisions: 50000 }],
        ["maxEvaluations", { maxSubdivisions: 1000, maxEvaluations: 500 }],
        ["maxEvaluations", { method: "gonnet", maxEvaluations: 500 }],
        ["maxEvaluations", { method: "patterson", maxEvaluations: 100 }],
        ["maxSubdivisions", { maxSubdivisions: 10 }],
        ["maxRules", { method: "patterson" }],
        ["timeLimit", { timeLimit: 0 }],
      ]
    ) {
      const message = messageOf(() => integrate(wave, 0, 1, options));
      assertEquals(LIMITS.filter((name) => message.includes(name)), [limit], message);
    }
  });

  it("advises only options that the call takes", () => {
    const few = { maxEvaluations: 300 };
    assertStringIncludes(messageOf(() => integrate(wave, 0, 1, few)), "`weight`");
    for (
      const [work, absent] of [
        [() => integrate(wave, 0, 1, { ...few, method: "gonnet" }), /weight/],
        [() => antiderivative(wave, 0, 1, few), /weight/],
        [() => antiderivative((x) => 1 / x, 0, 1), /weight/],
        [() => cubature(([x, y]) => wave(x * y), [0, 0], [1, 1], few), /weight|`points`/],
        [() => integrateComplex((z) => wave(z.re), [0, 1], few), /weight|`points`/],
      ]
    ) assert(!absent.test(messageOf(work)), messageOf(work));
  });

  it("answers SciPy's limit with maxEvaluations", () => {
    const work = () => integrate(Math.exp, 0, 1, { limit: 200 });
    assertThrows(work, TypeError, 'did you mean "maxEvaluations"');
  });

  it("says that an inner integral is the inner one", () => {
    const pole = (y) => 1 / y, inner = () => integrate(pole, 0, 1).value;
    assert(messageOf(() => integrate(inner, 0, 1)).startsWith("the inner integral"));
    assert(messageOf(() => cubature(inner, [0, 0], [1, 1])).startsWith("the inner integral"));
    const vector = () => integrateVector((y, out) => out.set([1, 1 / y]), 2, 0, 1).values[0];
    assert(messageOf(() => integrate(vector, 0, 1)).startsWith("inner integral 1"));
    assert(messageOf(inner).startsWith("the integral"));
  });
});
