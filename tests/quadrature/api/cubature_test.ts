import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Batch } from "../../../lib/quadrature/engine/batch.ts";
import { Run } from "../../../lib/quadrature/engine/run.ts";
import { BOX } from "../../../lib/quadrature/forms/box.ts";
import { kernelFrom } from "../../../lib/quadrature/forms/methods.ts";
import { cubature, IntegrationError, vectorized } from "../../../mod.ts";
import { draws } from "../families.ts";
import { draw, FAMILIES } from "../genz.ts";

const corner = (dimension, x) => new Array(dimension).fill(x);
const bell = (x) => {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * x[i];
  return Math.exp(-sum);
};
const soft = { throwOnFailure: false };

function assertCovered(f, lower, upper, exact, options = {}) {
  const result = cubature(f, lower, upper, options);
  assertAlmostEquals(result.value, exact, result.error + 1e-14 * Math.abs(exact), `${f}`);
  return result;
}

describe("cubature", () => {
  it("covers its error on Genz's families", () => {
    const random = draws(8).uniform;
    for (const family of Object.values(FAMILIES)) {
      for (
        const [n, relTol] of [[1, 1e-9], [2, 1e-3], [2, 1e-6], [2, 1e-9], [3, 1e-3], [4, 1e-2]]
      ) {
        for (let k = 0; k < 3; k++) {
          const params = draw(family, n, random);
          assertCovered(family.f, corner(n, 0), corner(n, 1), family.exact(params), {
            relTol,
            params,
          });
        }
      }
    }
  });

  it("has degree 7 in every dimension", () => {
    for (const n of [3, 4, 7, 15]) {
      const f = (x) => (x[0] * x[1] * x[n - 1]) ** 2 * x[1] + x[0] ** 4 * x[2] ** 3 + x[1] ** 7;
      const { value } = cubature(f, corner(n, 0), corner(n, 1), {
        relTol: 0.5,
        method: "adaptive",
      });
      assertAlmostEquals(value, 1 / 36 + 1 / 20 + 1 / 8, 1e-13);
    }
  });

  it("takes infinite, reversed and equal sides", () => {
    assertCovered(bell, [-Infinity, -Infinity], [Infinity, Infinity], Math.PI);
    assertCovered(bell, [0, Infinity, -Infinity], [Infinity, -Infinity, 0], -(Math.PI ** 1.5) / 4, {
      relTol: 1e-4,
    });
    assertCovered(bell, [Infinity], [0], -Math.sqrt(Math.PI) / 2);
    assertCovered((x) => (1 + x[0] + x[1]) ** -2.5, [0, 0], [Infinity, Infinity], 4 / 3, {
      relTol: 1e-5,
    });
    assertCovered((x) => x[0] * x[1], [1, 2], [0, 0], 1);
    assertEquals(cubature(bell, [0, 1], [Infinity, 1]), {
      value: 0,
      error: 0,
      evaluations: 0,
      status: "converged",
    });
    assertAlmostEquals(cubature((x) => Math.sin(x[0] + x[1]), [-1, -1], [1, 1]).value, 0, 1e-14);
  });

  it("sees jumps beside a face or across a corner", () => {
    for (const relTol of [1e-5, 1e-8]) {
      const f = (x) => x[0] < 0.5001 && x[1] < 0.3 ? 1 : 0;
      assertCovered(f, [0, 0], [1, 1], 0.5001 * 0.3, { relTol });
    }
    const notched = (x) => x[0] + x[1] < 0.02 ? 100 : 1;
    assertCovered(notched, [0, 0], [1, 1], 1 + 99 * 2e-4, { relTol: 1e-3 });
  });

  it("keeps a narrow peak in sight once it has seen it", () => {
    const random = draws(8).uniform, options = { relTol: 1e-3 };
    for (let k = 0; k < 40; k++) {
      const lower = [-40 - 60 * random(), -40 - 60 * random()];
      assertCovered(bell, lower, lower.map((x) => x + 150), Math.PI, options);
    }
    assertCovered(bell, corner(3, -1000), corner(3, 1000), Math.PI ** 1.5, options);
    assertEquals(cubature(() => 0, [0, 0], [1, 1]).value, 0);
  });

  it("passes over singular sides and isolated NaN", () => {
    assertCovered((x) => 1 / Math.sqrt(x[0] * x[1]), [0, 0], [1, 1], 4, { relTol: 1e-4 });
    const ratio = (x) => (x[0] ** 2 + x[1] ** 2) / (x[0] ** 2 + x[1] ** 2);
    assertCovered(ratio, [-1, -1], [1, 1], 4);
  });

  it("scans for mass when the first values are all 0", () => {
    const options = { relTol: 1e-3 }, plane = [corner(2, -Infinity), corner(2, Infinity)];
    assertCovered((x) => bell([x[0] + 12, x[1] - 117]), ...plane, Math.PI, options);
    const sliver = (x) => Math.exp(-1e12 * x[0] - 1e11 * x[1]);
    assertCovered(sliver, [0, 0], [Infinity, Infinity], 1e-23, options);
    const simplex = (x) => x.reduce((sum, xi) => sum + xi) < 0.3 ? 1 : 0;
    const short = { ...soft, ...options, maxEvaluations: 50_000 };
    assertEquals(cubature(simplex, corner(7, 0), corner(7, 1), short).status, "limit-reached");
    const cut = cubature(() => 0, [0, 0], [1, 1], { ...soft, maxEvaluations: 1000 });
    assert(cut.status === "limit-reached" && cut.evaluations <= 1000);
  });

  it("looks for a second peak", () => {
    const { uniform } = draws(8), width = 0.025, exact = 2 * (width * Math.sqrt(Math.PI)) ** 3;
    for (let k = 0; k < 8; k++) {
      const [p, q] = [0, 1].map(() => corner(3, 0).map(() => uniform(0.2, 0.8)));
      const peak = (x, at) => bell(at.map((center, i) => (x[i] - center) / width));
      const f = (x) => peak(x, p) + peak(x, q);
      assertCovered(f, corner(3, 0), corner(3, 1), exact, { relTol: 1e-3 });
    }
  });

  it("does not converge on a budget that cuts its last checks short", () => {
    const box = [[-9, -8], [30, 40]], full = cubature(bell, ...box, { relTol: 1e-3 });
    const options = { ...soft, relTol: 1e-3, maxEvaluations: full.evaluations - 1 };
    assertEquals(cubature(bell, ...box, options).status, "limit-reached");
  });

  it("allows for a singular plane between its points", () => {
    const { uniform } = draws(8);
    for (let k = 0; k < 60; k++) {
      const at = uniform(), p = uniform(-0.5, 0), n = 2 + k % 3;
      const f = (x) => Math.abs(x[0] - at) ** p;
      const exact = (at ** (p + 1) + (1 - at) ** (p + 1)) / (p + 1);
      assertCovered(f, corner(n, 0), corner(n, 1), exact, { relTol: 1e-2 });
    }
  });

  it("tells NaN on a surface or in a spent tail from NaN in a region", () => {
    // 2·(Si(1) + cos(1) - 1)
    const sinc = (x) => Math.sin(x[0] - x[1]) / (x[0] - x[1]);
    const exact = 2 * (0.946083070367183 + Math.cos(1) - 1);
    assert(assertCovered(sinc, [0, 0], [1, 1], exact).evaluations < 1000);
    assertCovered(sinc, corner(5, 0), corner(5, 1), exact, { relTol: 1e-5 });
    const logistic = (x) => Math.exp(x[0]) / (1 + Math.exp(x[0])) ** 2;
    assertCovered(logistic, [-Infinity, 0], [Infinity, 1], 1);
    const options = { ...soft, relTol: 1e-2 };
    for (const n of [2, 3]) {
      for (const edge of [0.1, 1e-3]) {
        const f = (x) => Math.sqrt(x[0] + x[1] - edge);
        assertEquals(cubature(f, corner(n, 0), corner(n, 1), options).status, "non-finite");
      }
    }
    // These diverge so slowly that they overflow first.
    for (const f of [(x) => 1 + 1e-3 / (x[0] ** 2 + x[1] ** 2), (x) => 1 + 1e-3 * x[0] ** -1.002]) {
      assert(cubature(f, [0, 0], [1, 1], options).status !== "converged");
    }
  });

  it("says why it failed, and where", () => {
    const options = { ...soft, relTol: 1e-3 };
    assertEquals(cubature((x) => 1 / x[0], [0, 0], [1, 1], options).status, "divergent");
    assertEquals(cubature((x) => Math.sqrt(x[0]), [-1, 0], [1, 1], options).status, "non-finite");
    assert(cubature(() => 1, [0, 0], [Infinity, 1], options).status !== "converged");
    assertEquals(
      cubature(bell, [0, 0], [1, 1], { ...soft, relTol: 1e-18, absTol: 0 }).status,
      "roundoff",
    );
    const disc = (x) => x[0] ** 2 + x[1] ** 2 < 1 ? 1 : 0;
    const { message, result } = assertThrows(
      () => cubature(disc, [0, 0], [1, 1], { maxEvaluations: 5000 }),
      IntegrationError,
      "limit-reached",
    );
    assertStringIncludes(message, "] × [");
    assert(result.evaluations <= 5000);
    assertAlmostEquals(result.value, Math.PI / 4, result.error);
  });

  it("reports progress and stops on a signal", () => {
    const controller = new AbortController(), seen = [];
    const onProgress = (now) => seen.push(now) === 3 && controller.abort();
    const result = cubature(bell, [-9, -9], [9, 9], {
      ...soft,
      onProgress,
      signal: controller.signal,
    });
    assertEquals(result, { ...seen[2], status: "aborted" });
  });

  it("gives the same bits when vectorised, sliced or nested", () => {
    const columns = vectorized((x, out) => {
      for (let i = 0; i < out.length; i++) out[i] = bell(x.map((column) => column[i]));
      for (const column of x) column.fill(NaN);
    });
    for (const [n, relTol] of [[1, 1e-9], [2, 1e-9], [2, 1e-6], [3, 1e-3]]) {
      const box = [corner(n, -1), corner(n, Infinity)],
        expected = cubature(bell, ...box, { relTol });
      assertEquals(cubature(columns, ...box, { relTol }), expected);
      const run = new Run(BOX, BOX.check({ relTol }, ...box));
      while (run.next()) {
        const copy = Object.assign(new Batch(), run.batch, {
          kernel: kernelFrom(run.batch.kernel.spec),
        });
        for (let item = copy.length; item > 0; item--) {
          BOX.answer(bell, run.settings, copy, item - 1, item);
        }
      }
      assertEquals(run.finish(), expected);
    }
    const far = (x) => bell([x[0] + 12, x[1] - 117]),
      plane = [corner(2, -Infinity), corner(2, Infinity)];
    const run = new Run(BOX, BOX.check({ relTol: 1e-2 }, ...plane));
    while (run.next()) {
      run.batch.kernel = kernelFrom(run.batch.kernel.spec);
      for (let item = run.batch.length; item > 0; item--) {
        BOX.answer(far, run.settings, run.batch, item - 1, item);
      }
    }
    assertEquals(run.finish(), cubature(far, ...plane, { relTol: 1e-2 }));
    const inner = (x) => cubature((y) => y[0] * y[1], [0, 0], x, { relTol: 1e-3 }).value * x[0];
    assertCovered(inner, [0, 0], [1, 1], 1 / 48, { relTol: 1e-3 });
  });

  it("checks its arguments and what f gives", () => {
    const box = [[0, 0], [1, 1]];
    assertThrows(() => cubature(1, ...box), TypeError, "f must be");
    assertThrows(() => cubature(bell, 0, 1), TypeError, "lower");
    assertThrows(() => cubature(bell, [], []), RangeError, "lower.length");
    assertThrows(
      () => cubature(bell, corner(1001, 0), corner(1001, 1)),
      RangeError,
      "from 1 to 1000",
    );
    assertThrows(() => cubature(bell, [0, 0], [1]), RangeError, "upper.length");
    assertThrows(() => cubature(bell, [0, 0], [1, NaN]), RangeError, "upper[1]");
    assertThrows(() => cubature(bell, ...box, { rtol: 1 }), TypeError, '"relTol"');
    assertThrows(() => cubature(bell, ...box, { points: [] }), TypeError, '"points"');
    assertThrows(() => cubature(() => {}, ...box), TypeError, "must return a number");
    assertThrows(() => cubature(vectorized(() => {}), ...box), TypeError, "out[0] unfilled");
  });
});
