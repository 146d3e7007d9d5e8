import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { integrateSamples } from "../../lib/rules/mod.ts";

const { abs, atan, cos, exp, max, sin, sqrt } = Math;
const DEGREES = { trapezoid: 1, simpson: 2, cubic: 3 };
const RULES = Object.keys(DEGREES);

const even = (n, a, b) => Array.from({ length: n }, (_, i) => a + (b - a) * i / (n - 1));
const uneven = (n, a, b) =>
  even(n, a, b).map((x, i) => i % (n - 1) === 0 ? x : x + 0.4 * sin(7 * i * i) * (b - a) / n);

/** The largest true error of any partial integral. */
function worstMiss({ cumulative }, x, primitive) {
  return x.reduce(
    (most, t, i) => max(most, abs(cumulative[i] - primitive(t) + primitive(x[0]))),
    0,
  );
}

describe("integrateSamples", () => {
  it("is exact to the degree of its rule, on any abscissae, rising or falling", () => {
    const steps = fc.array(fc.double({ min: 0.05, max: 1, noNaN: true }), { minLength: 3 });
    const rules = fc.constantFrom(...RULES), signs = fc.constantFrom(1, -1);
    fc.assert(
      fc.property(steps, rules, signs, (steps, rule, sign) => {
        const x = [-1], degree = DEGREES[rule];
        for (const step of steps) x.push(x.at(-1) + sign * step);
        const result = integrateSamples(x, x.map((t) => (degree + 1) * t ** degree + 2), { rule });
        const size = 1 + abs(x.at(-1)) ** (degree + 1);
        assert(worstMiss(result, x, (t) => t ** (degree + 1) + 2 * t) <= 1e-13 * size);
        assertEquals([result.cumulative[0], result.cumulative.at(-1)], [0, result.value]);
      }),
      { seed: 1 },
    );
  });

  it("has the classical weights on an even grid", () => {
    const weights = (n, rule) =>
      even(n, 0, n - 1).map((_, k, x) => integrateSamples(24, x.map((i) => +(i === k)), { rule }))
        .map(({ value }) => Number(value.toFixed(12)));
    assertEquals(weights(4, "trapezoid"), [12, 24, 24, 12]);
    assertEquals(weights(5, "simpson"), [8, 32, 16, 32, 8]);
    assertEquals(weights(4, "simpson"), [8, 30, 24, 10]);
    assertEquals(weights(4, "cubic"), [9, 27, 27, 9]);
    assertEquals(weights(9, "cubic"), [8, 31, 20, 25, 24, 25, 20, 31, 8]);
  });

  const cases = {
    exp: [exp, exp, true],
    wave: [(x) => cos(5 * x), (x) => sin(5 * x) / 5, true],
    runge: [(x) => 1 / (1 + 25 * x * x), (x) => atan(5 * x) / 5, true],
    root: [sqrt, (x) => 2 / 3 * x ** 1.5],
    kink: [(x) => abs(x - 0.77), (x) => (x - 0.77) * abs(x - 0.77) / 2],
    jump: [(x) => +(x > 1.234), (x) => max(0, x - 1.234)],
  };
  for (const [name, [f, primitive, isSmooth]] of Object.entries(cases)) {
    it(`covers the error of every partial integral of ${name}`, () => {
      for (const rule of RULES) {
        for (const n of [20, 41, 100, 1001]) {
          for (const x of [even(n, 0, 2), even(n, 2, 0), uneven(n, 0, 2)]) {
            const result = integrateSamples(x, x.map(f), { rule });
            const miss = worstMiss(result, x, primitive), label = `${rule}, ${n}: ${miss}`;
            assert(miss <= result.error, `${label} is above ${result.error}`);
            if (isSmooth) {
              assert(result.error <= 300 * miss, `${label} is far below ${result.error}`);
            }
          }
        }
      }
    });
  }

  it("takes a spacing of either sign, and typed arrays", () => {
    const y = Float32Array.of(0, 1, 8, 27, 64);
    assertAlmostEquals(integrateSamples(0.5, y).value, 32, 1e-14);
    assertAlmostEquals(integrateSamples(-0.5, y).value, -32, 1e-14);
    assertAlmostEquals(integrateSamples(Int32Array.of(0, 1, 2, 3, 4), y).value, 64, 1e-14);
  });

  it("lowers the degree for a short table", () => {
    assertEquals(integrateSamples([3], [7]), {
      value: 0,
      error: 0,
      cumulative: Float64Array.of(0),
    });
    const two = integrateSamples([0, 1], [0, 1]), three = integrateSamples([0, 1, 3], [0, 1, 27]);
    assert(two.value === 1 / 2 && two.error >= 1 / 2);
    assertAlmostEquals(three.value, 22.5, 1e-13);
    assertAlmostEquals(three.value, 81 / 4, three.error);
  });

  it("works at any scale of x, and on abscissae that all but meet", () => {
    for (const scale of [1e-300, 1e300]) {
      const x = uneven(30, 0, 1), { value } = integrateSamples(x.map((t) => t * scale), x.map(exp));
      assertAlmostEquals(value / scale, Math.E - 1, 1e-6);
    }
    assertEquals(integrateSamples([0, 1e-20, 1, 2], [1, 1, 1, 1]).value, 2);
  });

  it("loses no digits over a million samples", () => {
    const { value, error } = integrateSamples(1e-6, new Float64Array(1e6 + 1).fill(0.1));
    assertAlmostEquals(value, 0.1, 3e-17);
    assert(error < 1e-16);
  });

  it("names the index of what it refuses", () => {
    const refuses = (x, y, kind, text, options?) =>
      assertThrows(() => integrateSamples(x, y, options), kind, text);
    refuses([0, 1, 2], [1, 2], RangeError, "have 3 and 2 values: y[2] is missing");
    refuses([0, 2, 1], [1, 2, 3], RangeError, "x[2] must be above the 2 before it, but is 1");
    refuses([3, 2, 2], [1, 2, 3], RangeError, "x[2] must be below the 2");
    refuses([0, Infinity], [1, 2], RangeError, "x[1] must be a finite number");
    refuses(1, [1, 2, NaN], RangeError, "y[2] must be a finite number");
    refuses(1, [1, "2"], TypeError, "y[1] must be a finite number");
    refuses(1, new Array(2), TypeError, "y[0]");
    refuses(0, [1, 2], RangeError, "a spacing other than 0");
    refuses([], [], RangeError, "y.length must be at least 1");
    refuses(null, [1], TypeError, "x must be an array of numbers, or a spacing");
    refuses(1, "12", TypeError, "y must be an array");
    refuses(1e308, [1, 1, 1], RangeError, "overflows at index 2");
    refuses(1, [1], RangeError, "rule must be one of", { rule: "romberg" });
    refuses(1, [1], TypeError, 'unknown option "dx"', { dx: 1 });
  });
});
