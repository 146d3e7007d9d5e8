// Timing picks the grain on a real pool. Here a pretended cost does, so that each one is tried.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Acquaintance, Call } from "../../../workers/scheduling/call.ts";
import { perform, Performer } from "../../../workers/jobs/jobs.ts";
import { detach, startRun } from "../../../workers/jobs/problem.ts";
import { Rounds } from "../../../workers/drivers/rounds.ts";
import { Scheduler } from "../../../workers/scheduling/scheduler.ts";
import { threadCrew } from "../../../workers/threads/crew.ts";
import { integrands, problems, solveInPlace, titleOf } from "../fixtures/problems.ts";

const PROBLEM_OF = {
  integrate: (a, b, options) => ({ form: "scalar", args: [a, b], options }),
  integrateVector: (count, a, b, options) => ({ form: "vector", args: [count, a, b], options }),
  cubature: (lower, upper, options) => ({ form: "box", args: [lower, upper], options }),
};
const NO_LIMITS = { ms: Infinity, evaluations: Infinity };

/** Solves a problem on lanes that get only copies, and adds the kinds of their jobs to `kinds`. */
async function solve([method, name, ...args], msPerPoint, kinds) {
  const lane = () => ({
    run({ setup }, job) {
      kinds.add(job.kind);
      const { problem, params } = structuredClone(setup);
      const performer = new Performer(integrands[name], problem, params);
      const reply = perform(performer.prepare(structuredClone(job), NO_LIMITS), NO_LIMITS);
      return Promise.resolve({ ...reply, ms: reply.evaluations * msPerPoint });
    },
  });
  const scheduler = new Scheduler({ ...threadCrew(0), lanes: [lane(), lane(), lane()] });
  const problem = PROBLEM_OF[method](...args), run = startRun(problem);
  const setup = { problem: detach(problem), params: run.settings.params };
  const call = new Call({ scheduler }, setup, undefined, new Acquaintance([]));
  await new Rounds(call, run, setup.problem).drive();
  return run.finish();
}

describe("the rounds of an adaptive run", () => {
  const adaptive = problems.filter(([method]) => method in PROBLEM_OF);
  const expected = adaptive.map(solveInPlace);

  for (const [grain, msPerPoint] of [["points", 0.5], ["segments", 3e-3], ["lead", 1e-5]]) {
    it(`give the bits of the call in place by jobs of the kind ${grain}`, async () => {
      const kinds = new Set();
      for (const [i, problem] of adaptive.entries()) {
        assertEquals(await solve(problem, msPerPoint, kinds), expected[i], titleOf(problem));
      }
      assert(kinds.has(grain), [...kinds].join());
    });
  }
});
