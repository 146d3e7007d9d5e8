import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrateVector, IntegrationError, stepwise } from "../../../lib/quadrature/mod.ts";
import { assertCovers, METHODS } from "../checks.ts";

const { E, cos, exp, sin } = Math;
const FUNCTIONS = [exp, (x) => cos(40 * x), (x) => cos(150 * x)];
const EXACT = [E - 1, sin(40) / 40, sin(150) / 150];
const entry = ({ values, errors }, j) => ({ value: values[j], error: errors[j] });

function fill({ x, values, needed }, functions = FUNCTIONS) {
  functions.forEach((f, j) => needed[j] && values[j].set(x.map(f)));
}

for (const method of METHODS) {
  describe(`stepwise by ${method}`, () => {
    it("gives the result of integrateVector", () => {
      const run = stepwise(3, 0, 1, { method }), phases = new Set();
      for (const step of run) {
        phases.add(step.phase);
        assertEquals(step.states.map((state) => state === "needed"), step.needed);
        fill(step);
      }
      const f = (x, out) => out.set(FUNCTIONS.map((g) => g(x)));
      assertEquals(run.result, integrateVector(f, 3, 0, 1, { method }));
      assertEquals([...phases], ["initial", "adaptive"]);
      EXACT.forEach((exact, j) => assertCovers(entry(run.result, j), exact));
    });

    it("keeps the estimate of an abandoned integrand, and finishes the others", () => {
      const run = stepwise(3, 0, 1, { method });
      let kept;
      for (const step of run) {
        if (kept !== undefined) assertEquals([step.needed[2], step.states[2]], [false, "aborted"]);
        else if (step.phase === "adaptive") {
          kept = step.estimates[2];
          step.abandon(2);
        }
        fill(step);
      }
      assertEquals(run.result.statuses, ["converged", "converged", "aborted"]);
      assertEquals([run.result.status, run.result.values[2]], ["aborted", kept]);
    });

    it("has the best so far after a break", () => {
      const run = stepwise(3, 0, 1, { method });
      let last, points = 0;
      for (const step of run) {
        if ((last = step).states[0] === "converged") break;
        points += step.x.length;
        fill(step);
      }
      const { values, statuses, evaluations } = run.result;
      assertEquals([values, statuses[0], statuses[2]], [last.estimates, "converged", "aborted"]);
      assertEquals(evaluations, points);
    });

    it("still ends right when every integrand always volunteers", () => {
      const run = stepwise(3, 0, 1, { method });
      for (const step of run) {
        for (const j of [0, 1, 2]) step.include(j);
        fill(step);
      }
      assertEquals(run.result.status, "converged");
      EXACT.forEach((exact, j) => assertCovers(entry(run.result, j), exact));
    });
  });
}

describe("stepwise", () => {
  it("repeats an id only with the same points", () => {
    // The second integral shrinks as it is resolved, so it asks late for splits that the first had.
    const functions = [
      (x) => cos(90 * x),
      (x) => x < 0.5 ? 1e9 * cos(400 * Math.PI * x) : cos(400 * x) / 100,
    ];
    const run = stepwise(2, 0, 1, { rule: 15, relTol: 1e-9, extrapolate: false }), seen = new Map();
    let repeats = 0;
    for (const step of run) {
      if (seen.has(step.id)) repeats++;
      assertEquals(step.x, seen.get(step.id) ?? step.x);
      seen.set(step.id, step.x.slice());
      fill(step, functions);
    }
    assert(repeats > 0);
  });

  it("looks anew at a converged integrand that volunteers", () => {
    const pulse = (x) => x > 0.24 && x < 0.26 ? 1 : 0, functions = [pulse, FUNCTIONS[2]];
    const integral = (volunteers) => {
      const run = stepwise(2, 0, 1, { rule: 15, extrapolate: false });
      for (const step of run) {
        if (volunteers) step.include(0);
        fill(step, functions);
      }
      return run.result.values[0];
    };
    assertEquals(integral(false), 0);
    assert(Math.abs(integral(true) - 0.02) < 1e-8);
  });

  it("throws a failure when the result is read", () => {
    const run = stepwise(1, 0, 1);
    for (const step of run) fill(step, [(x) => 1 / x]);
    assertThrows(() => run.result, IntegrationError, "divergent");
  });

  it("refuses misuse", () => {
    assertThrows(() => [...stepwise(1, 0, 1)], TypeError, "step.values[0][0] unfilled");
    const [over] = stepwise(2, 0, 1);
    assertThrows(() => over.include(0), TypeError, "this step is over");
    for (const step of stepwise(2, 0, 1)) {
      assertThrows(() => step.abandon(2), RangeError, "j must be");
      step.abandon(1);
      assertThrows(() => step.include(1), RangeError, "abandoned");
      fill(step);
    }
  });
});

describe("what stepwise tells of its work", () => {
  const functions = [(x) => x * x, (x) => Math.sin(40 * x), (x) => +(x > 0.3)];
  function fill({ x, values, needed }) {
    functions.forEach((f, j) => needed[j] && values[j].set(x.map(f)));
  }
  const COUNTED = ["contributes", "indivisible", "abandoned"];

  it("names the segment that a step splits, if it splits one", () => {
    for (const method of ["auto", "kronrod"]) {
      for (const [a, b] of [[0, 1], [1, 0]]) {
        const run = stepwise(3, a, b, { method, segments: true }), split = new Set();
        for (const step of run) {
          fill(step);
          if (step.phase === "initial") assertEquals(step.splits, null);
          if (step.splits === null) continue;
          assert(step.x.every((x) => (x - step.splits.a) * (x - step.splits.b) < 0));
          split.add(JSON.stringify(step.splits));
        }
        const parents = run.result.segments.filter(({ children }) => children.length > 0);
        assertEquals(
          split,
          new Set(parents.map(({ a, b, level }) => JSON.stringify({ a, b, level }))),
        );
      }
    }
  });

  for (const method of ["auto", "kronrod", "gonnet", "patterson"]) {
    it(`gives each integrand's state on each segment, during the work, with ${method}`, () => {
      const extrapolate = method === "kronrod" ? false : undefined;
      const run = stepwise(3, 0, 1, { method, extrapolate, segments: true, throwOnFailure: false });
      const check = ({ segments, values }) =>
        values.forEach((value, j) => {
          const counted = segments.filter(({ states }) => COUNTED.includes(states[j]));
          assertAlmostEquals(counted.reduce((sum, s) => sum + s.estimates[j], 0), value, 1e-14);
          for (const { states, estimates, children } of segments) {
            assertEquals(states[j] === "unevaluated", Number.isNaN(estimates[j]));
            const isSplit = children.some((child) => segments[child].states[j] !== "unevaluated");
            assertEquals(states[j] === "superseded", isSplit);
          }
        });
      for (const step of run) {
        // The default method sums its segments anew only when it has no more lone points to ask.
        if (method !== "auto" || step.splits !== null) check(run.result);
        fill(step);
      }
      check(run.result);
    });
  }

  it("marks the segments of an abandoned integrand, and those too narrow to split", () => {
    const options = { extrapolate: false, minAbsWidth: 0.1, segments: true, throwOnFailure: false };
    const run = stepwise(3, 0, 1, options);
    for (const step of run) {
      if (step.phase === "adaptive") step.abandon(1);
      fill(step);
    }
    const { segments } = run.result;
    assertEquals(segments[0].states, ["contributes", "abandoned", "superseded"]);
    const narrow = segments.filter(({ states }) => states[2] === "indivisible");
    assertEquals(narrow.map(({ a, b }) => [a, b]), [[0.25, 0.3125]]);
  });

  it("counts each integral's approximations", () => {
    const run = stepwise(3, 0, 1, { extrapolate: false, segments: true });
    assertEquals(run.approximations, [0, 0, 0]);
    for (const step of run) fill(step);
    // Each round takes an integrand one level deeper.
    const depthOf = (j) =>
      Math.max(...run.result.segments.map(({ level, errors }) => errors[j] >= 0 ? level : 0));
    assertEquals(run.approximations, [1, depthOf(1), depthOf(2)]);
  });
});
