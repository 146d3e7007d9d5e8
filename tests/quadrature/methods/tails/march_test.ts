import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { airyAi, besselJ } from "../../../../mod.ts";
import { assertCovers, assertIntegral, attempt } from "../../checks.ts";
import { draws } from "../../families.ts";
import { drawTail, tails } from "./families.ts";

const { PI, E, abs, asin, cos, exp, floor, fround, log, sign, sin, sqrt } = Math;
const FRESNEL = sqrt(PI / 8), EULER = 0.5772156649015329, CATALAN = 0.915965594177219;
/** These, and the other values in digits, are from mpmath. */
const SI_1 = 0.946083070367183, CI_1 = 0.33740392290096816, SI_2000 = 1.570979823968055;
const sinc = (x) => sin(x) / x, INVERSE_SINE = sin(1) - CI_1;
const bump = (center, width) => (x) => exp(-(((x - center) / width) ** 2)) / (width * sqrt(PI));

const SOLVED = {
  "sin(x)/x": [sinc, 0, Infinity, PI / 2],
  "both ends": [sinc, -Infinity, Infinity, PI],
  "limits that run downward": [sinc, 0, -Infinity, -PI / 2],
  "a fast wave": [(x) => sin(1e7 * x) / x, 0, Infinity, PI / 2],
  "a slow wave": [(x) => sin(1e-9 * x) / x, 0, Infinity, PI / 2],
  "a slow wave, and a bump near 0": [
    (x) => sin(1e-4 * x) / x + bump(7, 0.5)(x),
    0,
    Infinity,
    PI / 2 + 1,
  ],
  "a slow wave, and a faint layer at 0": [
    (x) => sin(1e-3 * x) / x + 1e-5 * exp(-x),
    0,
    Infinity,
    PI / 2 + 1e-5,
    { relTol: 1e-6 },
  ],
  "a slow decay": [(x) => sin(x) / x ** 0.1, 0, Infinity, 1.0554721095085662],
  "a logarithmic decay": [(x) => sin(x) / log(x), 2, Infinity, -0.09643770492506484],
  "a far lower limit": [sinc, 1e6, Infinity, 9.367517775377691e-07, { relTol: 1e-6 }],
  "a Hankel transform": [(x) => x * besselJ(0, x) / (1 + x * x), 0, Infinity, 0.42102443824070834],
  "Airy's function": [(x) => airyAi(-x), 0, Infinity, 2 / 3],
  "a mean": [(x) => sinc(x) ** 2, 0, Infinity, PI / 2],
  "a mean with a logarithm": [
    (x) => log(x) * sinc(x) ** 2,
    0,
    Infinity,
    PI / 2 * (1 - EULER - log(2)),
  ],
  "a mean of fractional powers": [
    (x) => sinc(x) + (1 + x) ** -1.25 + (2 + x) ** -2.5,
    0,
    Infinity,
    PI / 2 + 4 + 2 ** -1.5 / 1.5,
  ],
  "a faint wave on a mean": [
    (x) => (1 + 1e-3 * cos(x)) / (1 + x * x),
    0,
    Infinity,
    PI / 2 * (1 + 1e-3 / E),
    { relTol: 1e-12 },
  ],
  "a period of 1": [(x) => (sin(PI * x) / x) ** 2, 0, Infinity, PI * PI / 2],
  "a slow beat": [(x) => sin(x) * cos(0.999 * x) / x, 0, Infinity, PI / 2],
  "frequencies far apart": [(x) => sinc(x) + sin(1e-4 * x) / x, 0, Infinity, PI],
  "harmonics": [(x) => exp(cos(x)) * sin(sin(x)) / x, 0, Infinity, PI / 2 * (E - 1)],
  "faint damping": [(x) => exp(-1e-7 * x) * sin(x), 0, Infinity, 1 / (1 + 1e-14)],
  "an integral of 0": [(x) => sin(x) * cos(3 * x) / x, 0, Infinity, 0],
  "ends that cancel": [(x) => sin(x + 1e-3) / (1 + x * x), -Infinity, Infinity, PI / E * sin(1e-3)],
  "Fresnel's integral": [(x) => sin(x * x), 0, Infinity, FRESNEL, { relTol: 1e-12 }],
  "an exponential phase": [(x) => sin(exp(x)), 0, Infinity, PI / 2 - SI_1],
  "a phase of cosh x": [(x) => cos(0.1 * Math.cosh(x)), 0, Infinity, 2.409976437967912],
  "a slowing phase": [(x) => sin(sqrt(x)) / x, 0, Infinity, PI],
  "a stationary phase": [(x) => cos((x - 30) ** 2), 0, Infinity, 1.2699435630986164],
  "Airy's integral": [(x) => cos(x ** 3 / 3 - 20 * x), 0, Infinity, -0.5541961928764242],
  "a triangle wave": [(x) => asin(sin(x)) / x, 0, Infinity, 2 * CATALAN],
  "a square wave": [(x) => sign(sin(x)) / x, PI, Infinity, log(2 / PI)],
  "a sawtooth with a mean": [(x) => (x - floor(x)) / (x * x), 1, Infinity, 1 - EULER],
  "single precision": [(x) => fround(sinc(x)), 0, Infinity, PI / 2, { relTol: 1e-4 }],
  "sin(1/x)": [(x) => sin(1 / x), 0, 1, INVERSE_SINE],
  "sin(1/x)/x": [(x) => sin(1 / x) / x, 0, 1, PI / 2 - SI_1],
  "a wave toward an upper limit": [(x) => sin(1 / (3 - x)), 2, 3, INVERSE_SINE],
  "waves toward both limits": [(x) => sin(1 / x) + sin(1 / (1 - x)), 0, 1, 2 * INVERSE_SINE],
  "waves toward a break point": [(x) => sin(1 / abs(x - 0.3)), -0.7, 1.3, 2 * INVERSE_SINE, {
    points: [0.3],
  }],
  "waves toward 0 and infinity": [(x) => sin(x + 1 / x) / x, 0, Infinity, 0.7033736269566009],
  "a cosine as weight": [sinc, 0, Infinity, PI / 2, { weight: { kind: "cos", omega: 0.5 } }],
  "a Hilbert transform": [sin, -Infinity, Infinity, PI * cos(2), {
    weight: { kind: "cauchy", pole: 2 },
  }],
  "an algebraic weight": [(x) => sin(1 / x), 0, 1, 0.5714732926457052, {
    weight: { kind: "algebraic", left: -0.5 },
  }],
  "a narrow line, with minEvaluations": [
    (x) => sinc(x) + bump(7e3, 8)(x),
    0,
    Infinity,
    PI / 2 + 1,
    { minEvaluations: 1e4 },
  ],
  "a cutoff": [(x) => x < 2000 ? sinc(x) : 0, 0, Infinity, SI_2000],
  "a flip of the sign": [(x) => sign(2000 - x) * sinc(x), 0, Infinity, 2 * SI_2000 - PI / 2],
  "a cutoff of a chirp": [(x) => x < 50 ? cos(x * x) : 0, 0, Infinity, 0.6201542745528379],
  "a faint bump far out": [(x) => sinc(x) + 1e-4 * bump(1e7, 1e5)(x), 0, Infinity, PI / 2 + 1e-4],
  "a bump under a chirp": [(x) => cos(x * x) + 1e-3 * bump(100, 5)(x), 0, Infinity, FRESNEL + 1e-3],
};

const DIVERGENT = {
  "sin x": sin,
  "√x·cos x": (x) => sqrt(x) * cos(x),
  "sin²x/x": (x) => sin(x) ** 2 / x,
  "a mean that grows": (x) => sin(x) ** 2 / sqrt(x),
  "x·cos(x²)": (x) => x * cos(x * x),
  "an amplitude that levels off": (x) => sin(x) * (1e-3 + 1 / x),
  "a formula that overflows to 0": (x) => x * sin(x) / sqrt(1 + x * x),
  "a faint harmonic mean": (x) => sinc(x) + 1e-5 / x,
};

/** Each changes too far out to be integrated, by more than the tolerance. */
const OUT_OF_REACH = {
  "a cutoff": (x) => x < 1e8 ? sinc(x) : 0,
  "a step of 1%": (x) => (x < 1e7 ? 1 : 1.01) * sin(x) / sqrt(x),
  "a jump of the phase": (x) => sin(x < 1e8 ? x : x + 0.1) / sqrt(x),
  "a narrow peak": (x) => sinc(x) + 1e-3 / (1 + (x - 3e6) ** 2),
  "a stationary phase": (x) => cos((x - 1e4) ** 2),
  ...Object.fromEntries(
    [363.3, 1000, 2900, 1e4].map((
      end,
    ) => [`a chirp that ends at ${end}`, (x) => x < end ? cos(x * x) : 0]),
  ),
};

describe("an oscillating tail", () => {
  for (const [name, [f, a, b, exact, options]] of Object.entries(SOLVED)) {
    it(`is solved: ${name}`, () => void assertIntegral(f, a, b, exact, options));
  }

  for (const [name, f] of Object.entries(DIVERGENT)) {
    it(`diverges: ${name}`, () => {
      const { status, error } = attempt(f, 1, Infinity, { relTol: 1e-3, maxEvaluations: 50_000 });
      assertEquals([status, error], ["divergent", Infinity]);
    });
  }

  for (const [name, f] of Object.entries(OUT_OF_REACH)) {
    it(`is not taken for one without ${name}`, () => {
      const { status } = attempt(f, 0, Infinity, { relTol: 1e-10, maxEvaluations: 1e5 });
      assertEquals(status, "limit-reached");
    });
  }

  for (const [name, family] of Object.entries(tails)) {
    it(`is covered by its error at any frequency: ${name}`, () => {
      const property = fc.property(fc.nat(1e5), fc.constantFrom(1e-5, 1e-8), (seed, relTol) => {
        const { f, a, b, value } = drawTail(family, draws(seed));
        if (Number.isNaN(value)) assertEquals(attempt(f, a, b, { relTol }).status, "divergent");
        else assertIntegral(f, a, b, value, { relTol });
      });
      fc.assert(property, { seed: 15, numRuns: 4 });
    });
  }

  it("is not taken to quicken for a jump at the edge of a window", () => {
    for (let at = 3880; at < 4096; at += 27) {
      const { value, status } = attempt((x) => sign(at - x) * sinc(x), 0, Infinity);
      assert(
        status === "converged" && abs(value - PI / 2 + 2 * cos(at) / at) < 3 / at ** 2,
        `${at}`,
      );
    }
  });

  it("is not called divergent where its wave is too fast to follow", () => {
    const { status } = attempt((x) => sin(1e17 * sqrt(x)) / x, 1, Infinity);
    assertEquals(status, "extrapolation-stalled");
  });

  it("gives no sum to a slow wave beside one that quickens", () => {
    assert(attempt((x) => cos(x * x) + sin(x), 0, Infinity).status !== "converged");
  });

  it("keeps a far bump that its first pass found, when a second cannot meet the tolerance", () => {
    const result = attempt((x) => sinc(x) + 1e-3 * bump(1e9, 2e7)(x), 0, Infinity, {
      relTol: 1e-11,
    });
    assertEquals(result.status, "roundoff");
    assertCovers(result, PI / 2 + 1e-3);
  });

  it("keeps to any budget, and is never called divergent for lack of it", () => {
    for (
      let maxEvaluations = 100;
      maxEvaluations < 9000;
      maxEvaluations = floor(1.3 * maxEvaluations)
    ) {
      const result = attempt((x) => sin(x) / sqrt(x), 0, Infinity, { maxEvaluations });
      assertEquals(result.status, "limit-reached");
      assert(result.evaluations <= maxEvaluations);
      assertCovers(result, sqrt(PI / 2));
    }
  });
});
