import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { solveOnCopies } from "../fixtures/executors.ts";
import { integrands, problems, solveInPlace, titleOf } from "../fixtures/problems.ts";

/** For each method: its form, and how many arguments stand before the options. */
const FORM_OF = {
  integrate: ["scalar", 2],
  integrateVector: ["vector", 3],
  integrateComplex: ["complex", 1],
  cubature: ["box", 2],
};

/** Solves a problem, and adds the kinds of its jobs to `kinds`. */
function solve([method, name, ...rest], msPerPoint, kinds) {
  const [form, arity] = FORM_OF[method];
  const problem = { form, args: rest.slice(0, arity), options: rest[arity] };
  return solveOnCopies(integrands[name], problem, msPerPoint, ({ kind }) => kinds.add(kind));
}

describe("the rounds of an adaptive run", () => {
  const adaptive = problems.filter(([method]) => method in FORM_OF);
  const expected = adaptive.map(solveInPlace);

  for (const [grain, msPerPoint] of [["points", 0.5], ["segments", 3e-3], ["run-ahead", 1e-5]]) {
    it(`give the bits of the call in place by jobs of the kind ${grain}`, async () => {
      const kinds = new Set();
      for (const [i, problem] of adaptive.entries()) {
        assertEquals(await solve(problem, msPerPoint, kinds), expected[i], titleOf(problem));
      }
      assert(kinds.has(grain), [...kinds].join());
    });
  }
});
