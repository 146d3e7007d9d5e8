import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { antiderivative, IntegrationError, vectorized } from "../../../lib/quadrature/mod.ts";
import { divergent, finite } from "../families.ts";
import {
  assertConverged,
  forDraws,
  HARD_FAMILIES,
  problemOf,
  TAME_FAMILIES,
  watched,
} from "../methods/gonnet/support.ts";

const { abs, asin, atan, cos, exp, expm1, floor, log, sign, sin, sqrt } = Math;
const METHODS = ["auto", "gonnet", "patterson"];
const runge = (x) => 1 / (1 + 25 * x * x);

/** Asserts that the error covers the partial integrals, at all distances from `center`. */
function assertPrimitive(f, primitive, a, b, center, options?) {
  const { at, between, result } = antiderivative(f, a, b, options);
  const xs = [a, b, center];
  for (let power = -300; power < 300; power += abs(power) < 16 ? 0.37 : 9.1) {
    xs.push(center - 10 ** power, center + 10 ** power);
  }
  const inside = xs.filter((x) => x >= Math.min(a, b) && x <= Math.max(a, b));
  const size = Math.max(...inside.map((x) => abs(primitive(x))));
  const allowed = result.error + 4 * Number.EPSILON * size;
  assert(result.error <= 2 * (options?.relTol ?? 2 ** -26) * size);
  inside.forEach((x, i) => {
    const other = inside[(7 * i + 1) % inside.length];
    assertAlmostEquals(at(x), primitive(x) - primitive(a), allowed, `at ${x}`);
    assertAlmostEquals(between(x, other), primitive(other) - primitive(x), allowed, `from ${x}`);
  });
}

describe('antiderivative by method "patterson"', () => {
  it("gives the figures of d01ar's second and third examples", () => {
    const options = { method: "patterson", absTol: 1e-5, relTol: 0 };
    const { between, result } = antiderivative((x) => x ** (1 / 8), 1, 2, options);
    const { value, error, evaluations } = result;
    assertEquals([value.toFixed(5), error.toExponential(1), evaluations], ["1.04979", "5.9e-7", 7]);
    assertEquals(between(1.2, 1.8).toFixed(5), "0.63073");
  });

  it("is exact for a polynomial of degree (3n - 1)/4", () => {
    const { at, result } = antiderivative((x) => 12 * x ** 11, 0, 2, { relTol: 1e-5, maxRules: 4 });
    assertEquals(result.evaluations, 15);
    for (const x of [0.3, 1, 1.9]) assertAlmostEquals(at(x), x ** 12, 1e-14 * 2 ** 12);
  });

  it("resolves an odd part, which leaves the whole integral exact", () => {
    const { at } = antiderivative((x) => 1 + sin(30 * x), -1, 1, { method: "patterson" });
    assertAlmostEquals(at(0.4), 1.4 + (cos(30) - cos(12)) / 30, 1e-7);
  });

  it("has one expansion for each piece, tails included", () => {
    const options = { method: "patterson", points: [1] };
    const { at } = antiderivative((x) => exp(-abs(x - 1)), -Infinity, Infinity, options);
    assertAlmostEquals(at(0), exp(-1), 1e-7);
    assertAlmostEquals(at(3), 2 - exp(-2), 1e-7);
  });

  it("does not split where one expansion fails", () => {
    const work = () => antiderivative((x) => abs(x - 0.3), 0, 1, { method: "patterson" });
    const { status, evaluations } = assertThrows(work, IntegrationError).result;
    assertEquals([status, evaluations], ["limit-reached", 511]);
  });
});

describe("antiderivative by default", () => {
  const LINE = [-Infinity, Infinity], RAY = [0, Infinity];
  const laplace = (x) => x < 0 ? exp(x) / 2 : 1 - exp(-x) / 2;
  // deno-fmt-ignore
  const cases = {
    "a narrow peak": [(x) => 1e-6 / ((x - 3) ** 2 + 1e-12), (x) => atan((x - 3) / 1e-6), ...LINE, 3],
    "a kink far out": [(x) => exp(-abs(x - 800)) / 2, (x) => laplace(x - 800), ...LINE, 800],
    "a uniform density": [(x) => x > 2 && x < 5 ? 1 : 0, (x) => Math.min(5, Math.max(2, x)), ...LINE, 2],
    "stairs": [floor, (x) => floor(x) * (x - (floor(x) + 1) / 2), 0, 10.5, 3],
    "poles at both limits": [(x) => 1 / sqrt(1 - x * x), asin, -1, 1, 1],
    "a pole inside": [(x) => abs(x - 0.3) ** -0.8, (x) => 5 * sign(x - 0.3) * abs(x - 0.3) ** 0.2, 0, 1, 0.3],
    "a pole that barely converges": [(x) => x ** -0.999, (x) => 1000 * x ** 0.001, 0, 1, 0],
    "a logarithm": [log, (x) => x && x * log(x) - x, 0, 1, 0],
    "a pole and a long tail": [(x) => 0.3 * x ** -0.7 * exp(-(x ** 0.3)), (x) => -expm1(-(x ** 0.3)), ...RAY, 0],
    "a heavy tail": [(x) => 0.1 * x ** -1.1, (x) => -(x ** -0.1), 1, Infinity, 1],
    "a formula that overflows": [(x) => exp(-x) * exp(-exp(-x)), (x) => exp(-exp(-x)), ...LINE, 0],
    "a tiny scale": [(x) => 1e9 * exp(-1e9 * x), (x) => -exp(-1e9 * x), ...RAY, 0],
    "a huge scale": [(x) => 1e-14 * exp(-1e-14 * x), (x) => -exp(-1e-14 * x), ...RAY, 0],
    "the widest finite range": [(x) => 1 / (1 + x * x), atan, -Number.MAX_VALUE, Number.MAX_VALUE, 0],
    "a wave that cancels": [sin, (x) => -cos(x), -300, 300, 1],
    "poles that cancel": [(x) => sign(x) / sqrt(abs(x)), (x) => 2 * sqrt(abs(x)), -1, 1, 0],
    "nothing": [() => 0, () => 0, ...LINE, 0],
  };
  for (const [name, [f, primitive, a, b, center]] of Object.entries(cases)) {
    it(`handles ${name}, in both directions`, () => {
      assertPrimitive(f, primitive, a, b, center);
      assertPrimitive(f, primitive, b, a, center, { relTol: 1e-4 });
    });
  }

  it("covers the partial integrals of random densities", () =>
    forDraws(60, ({ decades, side, uniform, whole }) => {
      const width = decades(-5, 5), center = side() * width * decades(-1, 2);
      const shape = uniform(0.3, 4);
      const [density, distribution] = [
        [(t) => 1 / (1 + t * t), atan],
        [(t) => exp(-abs(t)) / 2, laplace],
        [(t) => 1 / Math.cosh(t) ** 2, Math.tanh],
        [
          (t) => t > 0 ? shape * t ** (shape - 1) * exp(-(t ** shape)) : 0,
          (t) => t > 0 ? -expm1(-(t ** shape)) : 0,
        ],
      ][whole(0, 3)];
      const f = (x) => density((x - center) / width) / width;
      const primitive = (x) => distribution((x - center) / width);
      assertPrimitive(f, primitive, ...LINE, center, { relTol: decades(-8, -4) });
    }));

  for (const name of [...TAME_FAMILIES, ...HARD_FAMILIES, "narrowBell", "spectralLines"]) {
    it(`is right or says otherwise on ${name}`, () =>
      forDraws(5, (draw) => {
        const { f, a, b, value } = problemOf(name, draw);
        const { result } = antiderivative(f, a, b, { throwOnFailure: false });
        // A pole that is shifted off 0 leaves too few doubles for some of these.
        const mayFail = HARD_FAMILIES.includes(name) && name in finite;
        if (result.status === "converged" || !mayFail) assertConverged(result, value);
      }));
  }

  for (const [name, family] of Object.entries(divergent)) {
    it(`throws on the divergent ${name}`, () =>
      forDraws(4, (draw) => {
        const { f, a, b } = family(draw);
        assertThrows(() => antiderivative(f, a, b, { maxEvaluations: 50_000 }), IntegrationError);
      }));
  }

  it("does not take a logarithm's slow decay for a power law", () => {
    const options = { relTol: 1e-6, throwOnFailure: false };
    const { result } = antiderivative((x) => 1 / x / log(x) ** 2, 0, 0.5, options);
    if (result.status === "converged") assertConverged(result, 1 / log(2));
  });

  it("gives NaN for an integrand that is undefined on a stretch, if it is not to throw", () => {
    assertThrows(() => antiderivative(sqrt, -1, 1), IntegrationError, "non-finite");
    const { at, result } = antiderivative(sqrt, -1, 1, { throwOnFailure: false });
    assertEquals([result.status, at(0.5), at(1)], ["non-finite", NaN, NaN]);
  });
});

for (const method of METHODS) {
  describe(`antiderivative, with method "${method}",`, () => {
    it("calls the integrand no more, and is not disturbed by later work", () => {
      const f = watched(runge), { at, between, result } = antiderivative(f, 1, -1, { method });
      antiderivative(exp, 0, 30, { method });
      assertAlmostEquals(at(0.1), (atan(0.5) - atan(5)) / 5, 1e-8);
      assertEquals([at(1), at(-1), between(0.2, 0.2)], [0, result.value, 0]);
      assertEquals(between(0.7, -0.2), -between(-0.2, 0.7));
      assertEquals(f.points.length, result.evaluations);
    });

    it("takes a vectorised integrand and params", () => {
      const f = vectorized((x, out, rate) => out.set(x.map((t) => cos(rate * t))));
      assertAlmostEquals(
        antiderivative(f, 0, 1, { method, params: 3 }).at(0.5),
        sin(1.5) / 3,
        1e-8,
      );
    });

    it("refuses a point outside the range, even an empty one", () => {
      const { at, between } = antiderivative(exp, 1, 0, { method });
      assertThrows(() => at(1.01), RangeError, "x must be within [0, 1]");
      assertThrows(() => between(-1e-300, 1), RangeError, "c must");
      assertThrows(() => between(0, Infinity), RangeError, "d must");
      assertThrows(() => at(NaN), RangeError);
      assertThrows(() => at("0.5"), TypeError);
      const empty = antiderivative(exp, 2, 2, { method });
      assertEquals([empty.at(2), empty.result.evaluations], [0, 0]);
      assertThrows(() => empty.at(3), RangeError);
    });

    it("keeps within maxEvaluations, and does not hide running out", () =>
      forDraws(60, ({ decades }) => {
        const f = watched(runge), maxEvaluations = floor(decades(0, 3));
        const options = { method, maxEvaluations, throwOnFailure: false };
        const { result } = antiderivative(f, -1, 1, options);
        assertEquals(result.evaluations, f.points.length);
        assert(result.evaluations <= maxEvaluations);
        if (result.status !== "limit-reached") assertConverged(result, 2 * atan(5) / 5);
      }));

    it("reports progress and segments, and stops on a signal", () => {
      const rounds = [], onProgress = (now) => rounds.push(now);
      const { result } = antiderivative(runge, -1, 1, { method, onProgress, segments: true });
      assertEquals([rounds.at(-1).value, rounds.at(-1).evaluations], [
        result.value,
        result.evaluations,
      ]);
      assertEquals(result.segments[0].a, -1);
      const signal = AbortSignal.abort(new SyntaxError("enough"));
      assertThrows(() => antiderivative(runge, -1, 1, { method, signal }), SyntaxError);
      const stopped = antiderivative(runge, -1, 1, { method, signal, throwOnFailure: false });
      assertEquals([stopped.result.status, stopped.at(0)], ["aborted", NaN]);
    });
  });
}

describe("antiderivative's options", () => {
  it("are checked", () => {
    assertThrows(() => antiderivative(exp, 0, 1, { method: "kronrod" }), RangeError, "method");
    assertThrows(() => antiderivative(exp, 0, 1, { rule: 21 }), TypeError, "rule");
    assertThrows(() => antiderivative(exp, 0, 1, { epsabs: 1 }), TypeError, "absTol");
    assertThrows(() => antiderivative(exp, 0, NaN), RangeError, "b");
    assertThrows(() => antiderivative(1, 0, 1), TypeError);
  });
});

describe("an antiderivative's inverse", () => {
  const AREAS = [1e-6, 0.001, 0.1, 0.25, 0.5, 0.77, 0.999, 1 - 1e-6];
  const densities = {
    Cauchy: [(x) => 1 / (Math.PI * (1 + x * x)), (x) => 0.5 + atan(x) / Math.PI, -1 / 0, 1 / 0],
    exponential: [(x) => exp(-x), (x) => -expm1(-x), 0, Infinity],
    "a strong pole": [(x) => 0.1 * x ** -0.9, (x) => x ** 0.1, 0, 1],
    "two blocks": [
      (x) => +(x < 0.5 || x > 2.5),
      (x) => Math.min(x, 0.5) + Math.max(0, x - 2.5),
      0,
      3,
    ],
    "a far scale": [(x) => 1e100 / (x + 1e100) ** 2, (x) => x / (x + 1e100), 0, 1e112],
  };
  for (const [name, [f, cdf, a, b]] of Object.entries(densities)) {
    it(`gives the quantiles of ${name}, whatever the signs and the order of the limits`, () => {
      for (const sign of [1, -1]) {
        const up = antiderivative((x) => sign * f(x), a, b);
        const down = antiderivative((x) => sign * f(x), b, a);
        for (const p of AREAS) {
          assertAlmostEquals(cdf(up.inverse(sign * p)), p, up.result.error + 1e-15);
          assertAlmostEquals(up.at(up.inverse(sign * p)), sign * p, 1e-15);
          assertAlmostEquals(cdf(b) - cdf(down.inverse(-sign * p)), p, down.result.error + 1e-15);
        }
        assertEquals([up.inverse(0), up.inverse(up.result.value)], [a, b]);
        assertEquals([down.inverse(0), down.inverse(down.result.value)], [b, a]);
      }
    });
  }

  it("works with every method, and calls nothing", () => {
    for (const method of METHODS) {
      let calls = 0;
      const { inverse, result } = antiderivative((x) => (calls++, cos(x)), 0, 1.5, { method });
      assertAlmostEquals(inverse(0.5), Math.PI / 6, 1e-8);
      assertEquals(calls, result.evaluations);
    }
  });

  it("gives one solution where the integrand changes sign", () => {
    assertAlmostEquals(sin(antiderivative(cos, 0, 7.5).inverse(0.5)), 0.5, 1e-8);
  });

  it("refuses an area out of range, but not one within the error of the whole", () => {
    const { inverse, result } = antiderivative((x) => exp(-x), 0, Infinity);
    assertEquals(inverse(result.value + result.error / 2), Infinity);
    for (const area of [-1e-300, 1.000001, Infinity, NaN]) {
      assertThrows(() => inverse(area), RangeError, "area must be");
    }
    assertThrows(() => inverse("1"), TypeError, "area must be a number");
    assertThrows(() => antiderivative(cos, 1, 1).inverse(1), RangeError, "between 0 and 0");
    assertThrows(() => antiderivative(() => 0, 0, 1).inverse(1), RangeError, "between 0 and 0");
    assertEquals(antiderivative(sqrt, -1, 1, { throwOnFailure: false }).inverse(0.1), NaN);
  });
});

describe("an antiderivative's series", () => {
  const method = "patterson";
  function assertSeries({ a, b, coefficients }, bounds, expected) {
    assertEquals([a, b], bounds);
    coefficients.forEach((c, k) => assertAlmostEquals(c, expected[k] ?? 0, 1e-13));
    assert(coefficients.length >= expected.length);
  }

  it("holds the Legendre coefficients of each piece, from a to b", () => {
    // With x = 1 + t, x² is 4/3 + 2·P1 + 2/3·P2. With x = 4 + 2t, it is 52/3 + 16·P1 + 8/3·P2.
    const up = antiderivative((x) => x * x, 0, 6, { method, points: [2] }).series;
    assertSeries(up[0], [0, 2], [4 / 3, 2, 2 / 3]);
    assertSeries(up[1], [2, 6], [52 / 3, 16, 8 / 3]);
    const down = antiderivative((x) => x * x, 6, 0, { method, points: [2] }).series;
    assertSeries(down[0], [6, 2], [52 / 3, -16, 8 / 3]);
    assertSeries(down[1], [2, 0], [4 / 3, -2, 2 / 3]);
  });

  it("is that of the mapped integrand on a tail", () => {
    // With u = 1/(1 + |x|) the mapped integrand is u, which is 1 at x = 0.
    const { series } = antiderivative((x) => (1 + abs(x)) ** -3, -Infinity, Infinity, { method });
    assertSeries(series[0], [-Infinity, 0], [1 / 2, 1 / 2]);
    assertSeries(series[1], [0, Infinity], [1 / 2, -1 / 2]);
  });

  it("is empty for an empty range, and absent with the other methods", () => {
    assertEquals(antiderivative(cos, 1, 1, { method }).series, []);
    assertEquals("series" in antiderivative(cos, 0, 1), false);
  });
});

describe("an antiderivative's survey", () => {
  it("looks as finely as minEvaluations says", () => {
    const bin = (x) => x > 0.4 && x < 0.401 ? 1001 : 1;
    for (const maxEvaluations of [undefined, 20_000]) {
      const { at } = antiderivative(bin, 0, 1, { minEvaluations: 2000, maxEvaluations });
      assertAlmostEquals(at(0.5), 1.5, 1e-8);
    }
  });
});
