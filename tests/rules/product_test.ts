import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { vectorized } from "../../lib/numeric/integrand.ts";
import { sumBlocks } from "../../lib/rules/grid.ts";
import {
  applyRule,
  gaussHermite,
  gaussLaguerre,
  gaussLegendre,
  gaussRational,
  integrateProduct,
} from "../../lib/rules/mod.ts";
import { planProduct, ProductTotal } from "../../lib/rules/product.ts";

const overArray = (f) => vectorized((x, out, params) => out.set(x.map((x) => f(x, params))));
const overColumns = (f) =>
  vectorized((x, out, params) => {
    for (let i = 0; i < out.length; i++) out[i] = f(x.map((column) => column[i]), params);
  });
const unit = (n) => gaussLegendre(n, { a: 0, b: 1 });

describe("applyRule", () => {
  const laguerre = [0.04833, 0.04887, 0.0489, 0.0489, 0.0489, 0.0489];
  const hermite = [1.38381, 1.42803, 1.42817, 1.42817, 1.42817, 1.42817];
  const examples = [
    [gaussLegendre, { a: 0, b: 1 }, (x) => 4 / (1 + x * x), [
      3.14754,
      3.14161,
      3.14159,
      3.14159,
      3.14159,
      3.14159,
    ]],
    [gaussRational, { origin: 2, shift: 0, adjusted: true }, (x) => 1 / (x * x * Math.log(x)), [
      0.37989,
      0.3791,
      0.37876,
      0.37869,
      0.37867,
      0.37867,
    ]],
    [gaussLaguerre, { origin: 2, adjusted: true }, (x) => Math.exp(-x) / x, laguerre],
    [gaussLaguerre, { origin: 2 }, (x) => 1 / x, laguerre],
    [
      gaussHermite,
      { center: -1, rate: 3, adjusted: true },
      (x) => Math.exp(-3 * x * x - 4 * x - 1),
      hermite,
    ],
    [gaussHermite, { center: -1, rate: 3 }, (x) => Math.exp(2 * x + 2), hermite],
  ];
  for (const [family, options, f, figures] of examples) {
    it(`gives d01ua's figures for ${family.name} with ${JSON.stringify(options)}`, () => {
      figures.forEach((figure, i) => {
        const rule = family(2 << i, options);
        assertEquals(Number(applyRule(f, rule).toFixed(5)), figure);
        assertEquals(applyRule(overArray(f), rule), applyRule(f, rule));
      });
    });
  }

  it("calls a vectorised integrand once, with params and a copy of all the nodes", () => {
    const rule = unit(5000), lengths = [];
    const f = vectorized((x, out, power) => {
      lengths.push(x.length);
      out.set(x.map((x) => x ** power));
      x.fill(0);
    });
    assertAlmostEquals(applyRule(f, rule, { params: 3 }), 1 / 4, 3e-15);
    assertEquals(lengths, [5000]);
    assertAlmostEquals(applyRule((x, power) => x ** power, rule, { params: 4 }), 1 / 5, 3e-15);
  });

  it("keeps what rounding drops", () => {
    assertEquals(applyRule((x) => x, { nodes: [1e20, 1, -1e20], weights: [1, 1, 1] }), 1);
  });

  it("ignores an overflow where the weight underflowed, and no other", () => {
    assertAlmostEquals(applyRule((x) => Math.exp(x / 2), gaussLaguerre(1000)), 2, 1e-14);
    assertEquals(applyRule((x) => 1 / x, gaussLegendre(3)), Infinity);
    assertEquals(applyRule(Math.sqrt, gaussLegendre(3)), NaN);
  });

  it("refuses bad integrands, rules and options", () => {
    const rule = unit(3);
    assertThrows(() => applyRule(rule, Math.sin), TypeError, "f must");
    assertThrows(() => applyRule(() => {}, rule), TypeError, "returned undefined");
    assertThrows(
      () => applyRule(vectorized((_, out) => out[0] = 1), rule),
      TypeError,
      "out[1] unfilled",
    );
    assertThrows(
      () => applyRule(vectorized(() => Promise.resolve()), rule),
      TypeError,
      "a promise",
    );
    assertThrows(() => applyRule(Math.sin, 3), TypeError, "rule must");
    assertThrows(() => applyRule(Math.sin, { nodes: [0] }), TypeError, "rule.weights must");
    assertThrows(
      () => applyRule(Math.sin, { nodes: ["0"], weights: [1] }),
      TypeError,
      "rule.nodes[0]",
    );
    assertThrows(
      () => applyRule(Math.sin, { nodes: [], weights: [] }),
      RangeError,
      "rule.nodes.length",
    );
    assertThrows(
      () => applyRule(Math.sin, { nodes: [0], weights: [1, 1] }),
      RangeError,
      "rule.weights.length",
    );
    const indeterminate = gaussHermite(3, { alpha: -0.5, adjusted: true });
    assertThrows(() => applyRule(Math.sin, indeterminate), RangeError, "indeterminate center");
    assertThrows(() => applyRule(Math.sin, rule, { relTol: 1 }), TypeError, '"relTol"');
  });
});

describe("integrateProduct", () => {
  it("gives d01fb's figure", () => {
    const rules = [
      gaussLegendre(4, { a: 1, b: 2 }),
      gaussLaguerre(4, { rate: 2, adjusted: true }),
      gaussHermite(4, { rate: 0.5, adjusted: true }),
      gaussRational(4, { origin: 1, shift: 2, adjusted: true }),
    ];
    const f = ([x, y, z, w]) => (x * y * z) ** 6 / (w + 2) ** 8 * Math.exp(-2 * y - z * z / 2);
    const exact = 127 / 7 * (720 / 128) * 15 * Math.sqrt(2 * Math.PI) / (7 * 3 ** 7);
    assertEquals(integrateProduct(f, rules).toFixed(5), "0.25065");
    assertAlmostEquals(integrateProduct(f, rules), exact, 1e-15);
    assertAlmostEquals(integrateProduct(overColumns(f), rules), exact, 1e-15);
  });

  it("works in 20 dimensions", () => {
    const f = (x, power) => x[0] ** power * x[9] * x[19] ** 2;
    assertAlmostEquals(integrateProduct(f, Array(20).fill(unit(2)), { params: 3 }), 1 / 24, 1e-16);
  });

  const shapes = fc.array(fc.constantFrom(1, 2, 3, 5, 16, 37, 700, 1024, 1500), {
    minLength: 1,
    maxLength: 7,
  })
    .filter((shape) => shape.reduce((a, b) => a * b) < 60_000);

  it("meets each point once, with its own weight, whatever the shape", () => {
    const check = (shape) => {
      const rules = shape.map((n) => {
        const nodes = Array.from({ length: n }, (_, i) => i);
        return { nodes, weights: nodes.map((i) => 1 + i % 7) };
      });
      for (const form of [(f) => f, overColumns]) {
        let count = 0, expected = 0;
        const f = (x) => {
          assertStrictEquals(x.reduce((point, i, d) => point * shape[d] + i, 0), count++);
          expected += count * x.reduce((weight, i) => weight * (1 + i % 7), 1);
          return count;
        };
        assertEquals(integrateProduct(form(f), rules), expected);
        assertEquals(count, shape.reduce((a, b) => a * b));
      }
    };
    fc.assert(fc.property(shapes, check), { seed: 1, numRuns: 100 });
  });

  it("gives the same bits and reports however the blocks are shared out", () => {
    const f = (x) => Math.sin(1e3 * x.reduce((sum, x) => 1.7 * sum + x));
    const check = (shape, runs) => {
      const rules = shape.map(unit), inPlace = [], shared = [];
      const value = integrateProduct(f, rules, { onProgress: (report) => inPlace.push(report) });
      const plan = planProduct(rules, { onProgress: (report) => shared.push(report) });
      const total = new ProductTotal(plan), grid = structuredClone(plan.grid);
      for (let i = 0; !total.done; i++) {
        const end = Math.min(grid.blocks, total.next + runs[i % runs.length]);
        total.add(sumBlocks(i % 2 ? f : overColumns(f), grid, undefined, total.next, end));
      }
      assertEquals([total.value, integrateProduct(f, rules), shared], [value, value, inPlace]);
    };
    const runs = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });
    fc.assert(fc.property(shapes, runs, check), { seed: 2, numRuns: 40 });
  });

  it("numbers points beyond 2³²", () => {
    const nodes = Float64Array.from({ length: 3000 }, (_, i) => i);
    const { grid } = planProduct(Array(4).fill({ nodes, weights: nodes.map(() => 1) }), {
      maxEvaluations: Infinity,
    });
    const number = (x) => x.reduce((point, i) => point * 3000 + i), block = 7e9;
    for (
      const f of [
        (x, first) => number(x) - first,
        overColumns((x, first) => number(x) - first),
      ]
    ) {
      assertEquals([...sumBlocks(f, grid, block * 1024, block, block + 1)], [1023 * 512, 0]);
    }
  });

  it("keeps what rounding drops, across blocks", () => {
    const nodes = new Float64Array(1e6).fill(1);
    [nodes[0], nodes[999_999]] = [1e20, -1e20];
    assertEquals(integrateProduct((x) => x[0], [{ nodes, weights: nodes.map(() => 1) }]), 999_998);
  });

  it("is unharmed by an integrand that changes its arguments or integrates", () => {
    const rules = [unit(40), unit(50)];
    const spoiling = (x) => (x[0] *= 2) * (x[1] *= 2);
    const spoilingAll = vectorized(([x, y], out) => {
      for (let i = 0; i < out.length; i++) out[i] = (x[i] *= 2) * (y[i] *= 2);
    });
    const nested = (x) => integrateProduct((y) => 8 * y[0], [unit(1)]) * x[0] * x[1];
    for (const f of [spoiling, spoilingAll, nested]) {
      assertAlmostEquals(integrateProduct(f, rules), 1, 1e-14);
    }
  });

  it("passes on an infinite value, unless its weight underflowed", () => {
    assertEquals(integrateProduct((x) => 1 / x[1], [unit(2), gaussLegendre(3)]), Infinity);
    assertAlmostEquals(
      integrateProduct((x) => Math.exp(x[0] / 2), [gaussLaguerre(1000), unit(2)]),
      2,
      1e-14,
    );
  });

  it("reports progress up to the result", () => {
    const reports = [], onProgress = (report) => reports.push(report);
    const value = integrateProduct((x) => x[0], [unit(777), unit(999)], { onProgress });
    assert(reports.length >= 50 && reports.length <= 200);
    assert(reports.every((report, i) => report.evaluations > (reports[i - 1]?.evaluations ?? 0)));
    assertEquals(reports.at(-1), { value, evaluations: 777 * 999, total: 777 * 999 });
  });

  it("stops within a block of an abort, and throws its reason", () => {
    const controller = new AbortController(), reason = new Error("enough");
    let calls = 0;
    const f = () => (++calls === 5000 && controller.abort(reason), 1);
    const run = () => integrateProduct(f, Array(10).fill(unit(10)), { signal: controller.signal });
    assertStrictEquals(assertThrows(run), reason);
    assertEquals(calls, 5120);
    assertStrictEquals(assertThrows(run), reason);
    assertEquals(calls, 5120);
  });

  it("refuses a grid past maxEvaluations at once, with its size", () => {
    const never = () => assert(false);
    assertThrows(
      () => integrateProduct(never, Array(11).fill(unit(10))),
      RangeError,
      "100000000000 points",
    );
    assertThrows(
      () => integrateProduct(never, [unit(3), unit(4)], { maxEvaluations: 11 }),
      RangeError,
      "12 points (3 × 4)",
    );
    assertThrows(
      () => integrateProduct(never, Array(20).fill(unit(10)), { maxEvaluations: Infinity }),
      RangeError,
      "points",
    );
    assertEquals(integrateProduct(() => 0, [unit(3), unit(4)], { maxEvaluations: 12 }), 0);
  });

  it("refuses bad integrands, rules and options", () => {
    const rules = [unit(1), gaussLegendre(3)], f = () => 1;
    assertThrows(() => integrateProduct(null, rules), TypeError, "f must");
    assertThrows(
      () => integrateProduct((x) => x[1] < 0 ? 1 : "1", rules),
      TypeError,
      "x = (0.5, 0)",
    );
    assertThrows(
      () => integrateProduct(vectorized((_, out) => out[0] = 1), rules),
      TypeError,
      "out[1] unfilled",
    );
    assertThrows(
      () => integrateProduct(vectorized(() => Promise.resolve()), rules),
      TypeError,
      "a promise",
    );
    assertThrows(() => integrateProduct(f, rules[0]), TypeError, "rules must");
    assertThrows(() => integrateProduct(f, []), RangeError, "rules.length");
    assertThrows(() => integrateProduct(f, Array(21).fill(unit(1))), RangeError, "rules.length");
    assertThrows(() => integrateProduct(f, [unit(1), null]), TypeError, "rules[1] must");
    assertThrows(() => integrateProduct(f, rules, { signal: null }), TypeError, "signal must");
    assertThrows(() => integrateProduct(f, rules, { onProgress: 1 }), TypeError, "onProgress must");
    assertThrows(
      () => integrateProduct(f, rules, { maxEvaluations: NaN }),
      RangeError,
      "maxEvaluations",
    );
    assertThrows(() => integrateProduct(f, rules, { absTol: 1 }), TypeError, '"absTol"');
  });
});
