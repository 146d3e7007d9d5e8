// Timing picks the grain on a real pool. Here a pretended cost does, so that each one is tried.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Run } from "../../../lib/quadrature/engine/run.ts";
import { formNamed } from "../../../lib/quadrature/forms/table.ts";
import { driveRounds } from "../../../workers/drivers/rounds.ts";
import { performerFor } from "../../../workers/jobs/perform.ts";
import { detach } from "../../../workers/jobs/problem.ts";
import { Call } from "../../../workers/scheduling/call.ts";
import { Scheduler } from "../../../workers/scheduling/scheduler.ts";
import { threadTransport } from "../../../workers/threads/transport.ts";
import { integrands, problems, solveInPlace, titleOf } from "../fixtures/problems.ts";

/** For each method: its form, and how many arguments stand before the options. */
const FORM_OF = {
  integrate: ["scalar", 2],
  integrateVector: ["vector", 3],
  integrateComplex: ["complex", 1],
  cubature: ["box", 2],
};

/** Solves a problem on executors that get only copies, and adds the kinds of their jobs to `kinds`. */
async function solve([method, name, ...rest], msPerPoint, kinds) {
  const executor = () => ({
    run(setup, job) {
      kinds.add(job.kind);
      const perform = performerFor(integrands[name], structuredClone(setup));
      const reply = perform(structuredClone(job), { ms: Infinity });
      return Promise.resolve({ ...reply, ms: reply.evaluations * msPerPoint });
    },
  });
  const executors = [executor(), executor(), executor()];
  const scheduler = new Scheduler({ ...await threadTransport(0), executors });
  const [form, arity] = FORM_OF[method], args = rest.slice(0, arity), options = rest[arity];
  const run = new Run(formNamed(form), formNamed(form).check(options, ...args));
  const setup = { problem: detach({ form, args, options }), params: run.settings.params };
  await driveRounds(new Call({ scheduler }, setup, { timing: { ms: 0, points: 0 } }, {}), run);
  return run.finish();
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
