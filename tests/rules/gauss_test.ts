import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as rules from "../../lib/rules/mod.ts";
import fixedEnds from "../data/gauss_fixed_ends.json" with { type: "json" };
import references from "../data/gauss.json" with { type: "json" };

const {
  applyRule,
  gaussExponential,
  gaussHermite,
  gaussJacobi,
  gaussLaguerre,
  gaussLegendre,
  gaussLobatto,
  gaussRadau,
  gaussRational,
} = rules;
const FAMILIES = [
  gaussLegendre,
  gaussJacobi,
  gaussExponential,
  gaussLaguerre,
  gaussHermite,
  gaussRational,
];
const JUST_ABOVE_MINUS_ONE = -1 + 2 ** -53;

function assertRelative(actual, expected, tolerance, message?) {
  assertAlmostEquals(actual, expected, tolerance * Math.abs(expected), message);
}

/** A node near 0 is judged against the spacing of the nodes. */
function assertNode(actual, expected, n, message?) {
  assertAlmostEquals(actual, expected, 2e-15 * Math.max(Math.abs(expected), 1 / n), message);
}

function assertMatches({ fn, n, options, samples }) {
  const { nodes, weights } = rules[fn](n, options);
  for (const [i, node, weight] of samples) {
    const where = `n = ${n}, index ${i}, ${JSON.stringify(options)}`;
    assertNode(nodes[i], node, n, where);
    assertRelative(weights[i], weight, 1e-14, where);
  }
}

describe("the example of d01bc and d01tc: 7 adjusted Laguerre points", () => {
  const { nodes, weights, warnings } = gaussLaguerre(7, { adjusted: true });
  const printed = (values, digits) => Array.from(values, (x) => Number(x.toPrecision(digits)));

  it("matches d01bc's five digits", () => {
    assertEquals(printed(nodes, 5), [0.19304, 1.0267, 2.5679, 4.9004, 8.1822, 12.734, 19.396]);
    assertEquals(printed(weights, 5), [0.49648, 1.1776, 1.9182, 2.7718, 3.8412, 5.3807, 8.4054]);
    assertEquals(warnings, []);
  });

  it("matches d01tc's six digits", () => {
    assertEquals(printed(nodes, 6), [
      0.193044,
      1.02666,
      2.56788,
      4.90035,
      8.18215,
      12.7342,
      19.3957,
    ]);
    assertEquals(printed(weights, 6), [
      0.496478,
      1.17764,
      1.91825,
      2.77185,
      3.84125,
      5.38068,
      8.40543,
    ]);
  });
});

describe("nodes and weights", () => {
  for (const { name } of FAMILIES) {
    it(`${name} matches 90-digit values over all its parameters`, () => {
      const drawn = references.filter(({ fn }) => fn === name);
      assert(drawn.length > 30);
      drawn.forEach(assertMatches);
    });
  }

  it("do not drift over a million nodes of Chebyshev's third kind", () => {
    const n = 1_000_000, { nodes, weights } = gaussJacobi(n, { alpha: -0.5, beta: 0.5 });
    const unit = Math.PI / (2 * n + 1);
    for (let i = 0; i < n; i += 101) {
      assertNode(nodes[i], Math.sin(unit * (2 * i - n + 1.5)), n);
      assertRelative(weights[i], 4 * unit * Math.sin(unit * (i + 1)) ** 2, 2e-14);
    }
  });

  it("are correctly rounded in small rules", () => {
    assertEquals([...gaussLegendre(3).nodes], [-Math.sqrt(0.6), 0, Math.sqrt(0.6)]);
    assertEquals([...gaussLegendre(3).weights], [5 / 9, 8 / 9, 5 / 9]);
    assertEquals([...gaussHermite(2).nodes], [-Math.SQRT1_2, Math.SQRT1_2]);
  });

  it("are exactly symmetric where the weight function is", () => {
    for (const n of [1, 2, 9, 100, 1001]) {
      const symmetric = [
        gaussLegendre(n),
        gaussJacobi(n, { alpha: 2.3, beta: 2.3 }),
        gaussExponential(n, { alpha: 0.4 }),
        gaussHermite(n, { alpha: 1.1, rate: 0.3 }),
      ];
      for (const { nodes, weights } of symmetric) {
        assertEquals(nodes.map((x) => 0 - x).reverse(), nodes);
        assertEquals(weights.toReversed(), weights);
      }
    }
  });
});

describe("exactness", () => {
  /** Each moment must be the one before times `ratio(k)`, up to degree 2n - 1 and no further. */
  function assertMoments(rule, variable, first, ratio) {
    const n = rule.nodes.length;
    let moment = first;
    for (let k = 0; k < 2 * n; moment *= ratio(k++)) {
      assertRelative(
        applyRule((x) => variable(x) ** k, rule),
        moment,
        5e-14,
        `n = ${n}, degree ${k}`,
      );
    }
    if (n < 6) assert(Math.abs(applyRule((x) => variable(x) ** (2 * n), rule) / moment - 1) > 1e-7);
  }

  function assertEvenMoments(rule, center, first, ratio) {
    const n = rule.nodes.length;
    for (let k = 0, moment = first; k < n; moment *= ratio(k++)) {
      assertRelative(applyRule((x) => (x - center) ** (2 * k), rule), moment, 5e-14);
      const odd = applyRule((x) => (x - center) ** (2 * k + 1), rule);
      assertAlmostEquals(odd, 0, 5e-14 * moment * (1 + k));
    }
  }

  const ROOT_PI = Math.sqrt(Math.PI);
  for (const n of [1, 2, 3, 4, 5, 12, 33]) {
    it(`holds for every family at n = ${n}`, () => {
      const x = (x) => x;
      assertMoments(gaussLegendre(n, { a: 0, b: 3 }), x, 3, (k) => 3 * (k + 1) / (k + 2));
      const jacobi = gaussJacobi(n, { alpha: 1.5, beta: -0.5, a: 0, b: 2 });
      assertMoments(jacobi, x, 1.5 * Math.PI, (k) => 2 * (k + 0.5) / (k + 3));
      const exponential = gaussExponential(n, { alpha: -0.75, a: 1, b: 3 });
      assertEvenMoments(exponential, 2, 8, (k) => (2 * k + 0.25) / (2 * k + 2.25));
      const hermite = gaussHermite(n, { alpha: 2, center: 1, rate: 4 });
      assertEvenMoments(hermite, 1, ROOT_PI / 16, (k) => (k + 1.5) / 4);
      for (const side of [1, -1]) {
        const laguerre = gaussLaguerre(n, { alpha: -0.5, origin: side, rate: 4 * side });
        assertMoments(
          laguerre,
          (x) => side * x - 1,
          ROOT_PI / 2 * Math.exp(-4),
          (k) => (k + 0.5) / 4,
        );
        const rational = gaussRational(n, { alpha: 1, beta: 3.5, origin: side, shift: 3 * side });
        assertMoments(
          rational,
          (x) => 1 / (side * x + 3),
          1 / 30,
          (k) => (k + 1.5) / (k + 3.5) / 4,
        );
      }
    });
  }

  it("holds with large exponents", () => {
    // The masses are 2^(α+β+1) B(α+1, β+1) and Γ(α+1), from mpmath.
    for (
      const [n, alpha, beta, mass] of [[10, 511, 512, 0.07835125996989818], [
        2000,
        249,
        169,
        266.0581807806251,
      ]]
    ) {
      const rule = gaussJacobi(n, { alpha, beta });
      assertRelative(applyRule(() => 1, rule), mass, 1e-14);
      assertRelative(
        applyRule((x) => 1 + x, rule),
        mass * 2 * (beta + 1) / (alpha + beta + 2),
        1e-14,
      );
    }
    for (const [n, alpha, mass] of [[400, 1, 1], [39, 44.8, 5.57697894715511e+55]]) {
      assertRelative(applyRule((x) => x, gaussLaguerre(n, { alpha })), mass * (alpha + 1), 1e-14);
    }
  });

  it("holds with exponents one ulp above -1", () => {
    const alpha = JUST_ABOVE_MINUS_ONE;
    for (const n of [1, 2, 3, 50]) {
      assertRelative(applyRule(() => 1, gaussLaguerre(n, { alpha })), 2 ** 53, 1e-14);
      assertRelative(applyRule((x) => x, gaussLaguerre(n, { alpha })), 1, 1e-14);
      assertRelative(applyRule(() => 1, gaussJacobi(n, { alpha, beta: alpha })), 2 ** 53, 1e-14);
      assertRelative(applyRule(() => 1, gaussExponential(n, { alpha })), 2 ** 54, 1e-14);
    }
  });
});

describe("rules with fixed ends", () => {
  it("match 90-digit values", () => {
    assert(fixedEnds.length >= 60);
    fixedEnds.forEach(assertMatches);
  });

  it("have the ends as nodes, and are exact to their degree and no further", () => {
    const [a, b] = [0.1, 1.3];
    for (const n of [1, 2, 3, 4, 5, 12, 33]) {
      const cases = [
        [gaussRadau(n, { a, b }), 2 * n - 2, [0]],
        [gaussRadau(n, { a, b, fixed: "b" }), 2 * n - 2, [n - 1]],
      ];
      if (n > 1) cases.push([gaussLobatto(n, { a, b }), 2 * n - 3, [0, n - 1]]);
      for (const [rule, degree, ends] of cases) {
        for (const i of ends) assert(rule.nodes[i] === a || rule.nodes[i] === b);
        const miss = (k) =>
          applyRule((x) => x ** k, rule) * (k + 1) / (b ** (k + 1) - a ** (k + 1)) - 1;
        for (let k = 0; k <= degree; k++) assertAlmostEquals(miss(k), 0, 2e-14);
        if (n < 6) assert(Math.abs(miss(degree + 1)) > 1e-7);
      }
    }
  });

  it("hold at 200,000 nodes", () => {
    for (const rule of [gaussLobatto(200_001), gaussRadau(200_000)]) {
      assertRelative(applyRule((x) => Math.exp(x), rule), 2 * Math.sinh(1), 1e-14);
      assert(rule.nodes.every((x, i) => !(x <= rule.nodes[i - 1])));
    }
  });
});

describe("limits in any order", () => {
  const cases = [
    [gaussLegendre, {}, {}],
    [gaussLobatto, {}, {}],
    [gaussRadau, { fixed: "a" }, { fixed: "b" }],
    [gaussJacobi, { alpha: 0.5, beta: -0.25 }, { alpha: -0.25, beta: 0.5 }],
    [gaussExponential, { alpha: -0.5 }, { alpha: -0.5 }],
  ];

  it("descending ones negate the weights, and each option stays with its limit", () => {
    for (const [family, options, swapped] of cases) {
      const { nodes, weights } = family(7, { ...swapped, a: 1, b: 3 });
      const expected = { nodes, weights: weights.map((w) => -w), warnings: [] };
      assertEquals(family(7, { ...options, a: 3, b: 1 }), expected);
    }
    // ∫ x / √x from 1 to 0
    assertRelative(applyRule((x) => x, gaussJacobi(2, { alpha: -0.5, a: 1, b: 0 })), -2 / 3, 1e-15);
  });

  it("equal ones give 0, whatever the integrand is there", () => {
    for (const [family, options] of cases) {
      const rule = family(3, { ...options, a: 2, b: 2 });
      assertEquals([[...rule.nodes], [...rule.weights], rule.warnings], [[2, 2, 2], [0, 0, 0], []]);
      assertEquals(applyRule((x) => 1 / (x - 2), rule), 0);
    }
  });
});

describe("warnings", () => {
  it("report underflow, which adjusted weights escape", () => {
    const normal = gaussLaguerre(1000), adjusted = gaussLaguerre(1000, { adjusted: true });
    assertEquals([normal.warnings, normal.weights[999]], [["underflow"], 0]);
    assertEquals([adjusted.warnings, adjusted.nodes], [[], normal.nodes]);
    assertRelative(applyRule((x) => Math.exp(-x / 50), adjusted), 50, 1e-14);
  });

  it("report overflow, which adjusted weights escape", () => {
    const { warnings, weights } = gaussLaguerre(3, { alpha: 200 });
    assertEquals([warnings, [...weights]], [["overflow"], [Infinity, Infinity, Infinity]]);
    assertEquals(gaussLaguerre(3, { alpha: 200, adjusted: true }).warnings, []);
  });

  it("are absent where only the factors of a weight are out of range", () => {
    // 200! / 100²⁰¹, from mpmath.
    assertRelative(
      gaussLaguerre(1, { alpha: 200, rate: 100 }).weights[0],
      7.886578673647905e-28,
      1e-15,
    );
    const vast = gaussLegendre(3, { a: -1.5e308, b: 1.5e308 });
    assertRelative(vast.weights[1], 8 / 9 * 1.5e308, 1e-15);
    assertRelative(vast.nodes[2], Math.sqrt(0.6) * 1.5e308, 1e-15);
    assertEquals(vast.warnings, []);
    assertEquals(gaussLegendre(1, { a: -Number.MAX_VALUE, b: -(2 ** 1022) }).warnings, []);
  });

  for (const family of [gaussExponential, gaussHermite]) {
    it(`report the indeterminate center of ${family.name}`, () => {
      for (const [alpha, weight] of [[0.5, Infinity], [-0.5, 0]]) {
        const { warnings, nodes, weights } = family(5, { alpha, adjusted: true });
        assertEquals([warnings, nodes[2], weights[2]], [["indeterminate-center"], 0, weight]);
        assertEquals(family(6, { alpha, adjusted: true }).warnings, []);
        assertEquals(family(5, { alpha }).warnings, []);
      }
      assertEquals(family(5, { adjusted: true }).warnings, []);
    });
  }

  it("tell the truth, over ascending finite nodes, at any scale", () => {
    const exponent = fc.oneof(
      fc.double({ min: JUST_ABOVE_MINUS_ONE, max: 1e11, noNaN: true }),
      fc.integer({ min: -9, max: 3000 }).map((tenths) => tenths / 10),
    );
    const size = fc.double({ min: 1e-250, max: 1e250, noNaN: true });
    const side = fc.constantFrom(-1, 1), n = fc.integer({ min: 1, max: 80 });
    const check = (n, alpha, beta, size, side, adjusted) => {
      const built = [
        gaussJacobi(n, { alpha, beta, a: -size, b: 2 * size, adjusted }),
        gaussExponential(2 * n, { alpha, a: 0, b: size, adjusted }),
        gaussLaguerre(n, { alpha, origin: beta, rate: side * size, adjusted }),
        gaussHermite(2 * n, { alpha, rate: size, adjusted }),
        gaussRational(n, { alpha, beta: alpha + beta + 2.5, shift: side * size, adjusted }),
      ];
      for (const { nodes, weights, warnings } of built) {
        assert(nodes.every((x, i) => Number.isFinite(x) && !(x < nodes[i - 1]) && weights[i] >= 0));
        assertEquals(warnings.includes("underflow"), weights.includes(0));
        assertEquals(warnings.includes("overflow"), weights.includes(Infinity));
      }
    };
    fc.assert(fc.property(n, exponent, exponent, size, side, fc.boolean(), check), {
      seed: 1,
      numRuns: 300,
    });
  });
});

describe("bad arguments", () => {
  it("are refused by every family", () => {
    for (const family of [...FAMILIES, gaussLobatto, gaussRadau]) {
      for (const n of [0, -1, 2.5, NaN, Infinity, 2e7 + 1]) {
        assertThrows(() => family(n), RangeError, "n must");
      }
      assertThrows(() => family("3"), TypeError, "n must");
      assertThrows(() => family(3, null), TypeError, "options must");
      assertThrows(() => family(3, { scale: 2 }), TypeError, '"scale"');
      if ([gaussLegendre, gaussLobatto, gaussRadau].includes(family)) continue;
      for (const alpha of [-1, NaN, Infinity, 2e12]) {
        assertThrows(() => family(3, { alpha }), RangeError, "alpha must");
      }
      assertThrows(() => family(3, { alpha: "1" }), TypeError, "alpha must");
      assertThrows(() => family(3, { adjusted: 1 }), TypeError, "adjusted must");
    }
    assertThrows(() => gaussLobatto(1), RangeError, "n must be a whole number from 2");
    assertThrows(() => gaussLegendre(3, { alpha: 1 }), TypeError, '"alpha"');
  });

  const violations = [
    [gaussLobatto, { b: NaN }, "b"],
    [gaussRadau, { fixed: "left" }, "fixed"],
    [gaussLegendre, { a: -Infinity }, "a"],
    [gaussJacobi, { a: 1, b: 1, alpha: -1 }, "alpha"],
    [gaussJacobi, { beta: -1 }, "beta"],
    [gaussExponential, { b: Infinity }, "b"],
    [gaussLaguerre, { rate: 0 }, "rate"],
    [gaussLaguerre, { rate: 1e-308 }, "rate"],
    [gaussLaguerre, { origin: NaN }, "origin"],
    [gaussHermite, { rate: 0 }, "rate"],
    [gaussHermite, { rate: -1 }, "rate"],
    [gaussHermite, { center: Infinity }, "center"],
    [gaussRational, { alpha: 1 }, "beta"],
    [gaussRational, { origin: 2, shift: -2 }, "shift"],
    [gaussRational, { shift: 1e308 }, "shift"],
  ];
  for (const [family, options, name] of violations) {
    it(`${family.name} names ${name} in ${Object.entries(options).join(" ")}`, () => {
      assert(assertThrows(() => family(5, options), RangeError).message.startsWith(`${name} must`));
    });
  }
});
