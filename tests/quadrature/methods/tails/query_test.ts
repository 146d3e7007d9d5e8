import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  integrate,
  integrateComplex,
  integrateVector,
  stepwise,
} from "../../../../lib/quadrature/mod.ts";
import { assertCovers } from "../../checks.ts";

const { PI, cos, exp, hypot, sin, sqrt } = Math;
const sinc = (x) => sin(x) / x, soft = { throwOnFailure: false };
const MIXED = [sinc, (x) => exp(-x), (x) => cos(x * x), sin, (x) => 1 / (1 + (x - 40) ** 2)];
const MIXED_VALUES = [PI / 2, 1, sqrt(PI / 8), NaN, PI / 2 + Math.atan(40)];
const mixed = (x, out) => MIXED.forEach((f, j) => out[j] = f(x));

/** Drives `stepwise` on the mixed integrands. `onStep` sees each step before it is filled. */
function drive(onStep) {
  const run = stepwise(MIXED.length, 0, Infinity, soft);
  for (const step of run) {
    if (onStep(step) === "break") break;
    MIXED.forEach((f, j) => step.needed[j] && step.values[j].set(step.x.map(f)));
  }
  return run.result;
}

function assertMixed({ values, errors, statuses }, integrands) {
  for (const j of integrands) {
    assertEquals(statuses[j], "converged");
    assertCovers({ value: values[j], error: errors[j] }, MIXED_VALUES[j]);
  }
}

describe("oscillating tails of several integrands", () => {
  it("get a verdict each", () => {
    const result = integrateVector(mixed, MIXED.length, 0, Infinity, soft);
    assertMixed(result, [0, 1, 2, 4]);
    assertEquals([result.statuses[3], result.extrapolated[0]], ["divergent", true]);
  });

  it("share their points", () => {
    const count = 24, omega = (j) => 0.5 + j / 10;
    const f = (x, out) => out.forEach((_, j) => out[j] = cos(omega(j) * x) / (1 + x * x));
    const { values, errors, evaluations } = integrateVector(f, count, 0, Infinity);
    values.forEach((value, j) =>
      assertCovers({ value, error: errors[j] }, PI / 2 * exp(-omega(j)))
    );
    const alone = integrate((x) => cos(x) / (1 + x * x), 0, Infinity).evaluations;
    assert(evaluations < count * alone / 4, `${evaluations} evaluations, and ${alone} for one`);
  });

  it("are solved in a complex integral, along either axis", () => {
    const wave = (t) => ({ re: cos(2 * t) / (1 + t * t), im: sin(2 * t) / (1 + t * t) });
    const real = integrateComplex(({ re }) => wave(re), [-Infinity, Infinity]);
    assert(hypot(real.value.re - PI * exp(-2), real.value.im) <= real.error);
    const upward = [{ re: 0, im: -Infinity }, { re: 0, im: Infinity }];
    const imaginary = integrateComplex(({ im }) => wave(im), upward);
    assert(hypot(imaginary.value.re, imaginary.value.im - PI * exp(-2)) <= imaginary.error);
  });

  it("keep their value when the other complex part splits their segments", () => {
    const { value, error } = integrateComplex(
      ({ re }) => ({ re: sinc(re), im: (1 + re) ** -1.1 + 1 / (1 + (re - 500) ** 2) }),
      [0, Infinity],
    );
    assert(hypot(value.re - PI / 2, value.im - 10 - PI / 2 - Math.atan(500)) <= error);
  });

  it("are the same stepwise, where an id always names the same points", () => {
    const seen = new Map();
    const result = drive(({ id, x }) => {
      assertEquals(seen.get(id) ?? x, x);
      seen.set(id, x.slice());
    });
    assertEquals(result, integrateVector(mixed, MIXED.length, 0, Infinity, soft));
  });

  it("survive volunteers, and the abandoning of one", () => {
    let steps = 0;
    const result = drive((step) => {
      step.include(0);
      if (++steps === 60) step.abandon(2);
    });
    assertMixed(result, [0, 1, 4]);
    assertEquals(result.statuses[2], "aborted");
  });

  it("give their best so far when stopped", () => {
    const result = drive(({ errors }) => errors[0] < 1e-3 ? "break" : undefined);
    assertEquals(result.statuses[0], "aborted");
    assertAlmostEquals(result.values[0], PI / 2, 1e-9);
  });

  it("leave segments that tile the range and add up", () => {
    const { value, segments } = integrate(sinc, -Infinity, Infinity, { segments: true });
    const leaves = segments.filter(({ children }) => children.length === 0).sort((p, q) =>
      p.a - q.a
    );
    assertEquals(leaves.map(({ a }) => a), [-Infinity, ...leaves.slice(0, -1).map(({ b }) => b)]);
    assertAlmostEquals(leaves.reduce((sum, { estimates }) => sum + estimates[0], 0), value, 1e-15);
  });
});
