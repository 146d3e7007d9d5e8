/** Grows the subtrees of one call's jobs. Only threads are sent those, so no cost is admitted. */
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import type { Subdivision } from "../../lib/quadrature/engine/subdivision.ts";
import { SCALAR } from "../../lib/quadrature/forms/line.ts";
import { subdivisionIn } from "../../lib/quadrature/forms/methods.ts";
import { type Allowance, answerInSteps, checkUnits, inSteps } from "./allowance.ts";
import type { Reply, SubtreesJob } from "./job.ts";
import { type AdaptiveProblem, settingsOf } from "./problem.ts";
import { packSubtrees, plantRoots, rootWidth } from "./subtrees.ts";

/** The roots take the place of the first segments, so the options that multiply those are left out. */
const NO_FIRST_CUTS = { points: undefined, minEvaluations: undefined, divisions: undefined };

export class Grower {
  private readonly f: unknown;
  private readonly settings: Settings;
  private readonly machine: Subdivision;

  constructor(f: unknown, problem: AdaptiveProblem, { method, params }: Settings) {
    const options = { ...problem.options, ...NO_FIRST_CUTS, method };
    this.f = f;
    this.settings = settingsOf({ ...problem, options }, params);
    this.machine = subdivisionIn(SCALAR.machine(this.settings).make())!;
    this.machine.start(this.settings);
  }

  grow({ roots, rule }: SubtreesJob, allowance: Allowance): Reply {
    const { f, settings, machine } = this, { batch, partition } = machine;
    const width = rootWidth(partition), grown: Float64Array[] = [];
    // Part of a subtree is of no use, so only the signal ends one early.
    const untimed = { ms: Infinity, signal: allowance.signal };
    batch.innerFailure = undefined;
    const reply = inSteps(checkUnits(roots.length / width), 1, allowance, (reply, end) => {
      machine.start(settings);
      plantRoots(machine.subtrees!, roots.subarray(reply.done * width, end * width), rule);
      machine.withdraw();
      while (machine.advance(Infinity)) {
        const { done, evaluations, thrown } = answerInSteps(f, SCALAR, settings, batch, untimed);
        if (thrown) throw thrown.error;
        reply.evaluations += evaluations;
        if (done < batch.length) return;
      }
      grown.push(packSubtrees(machine.subtrees!));
      reply.done = end;
    });
    return { ...reply, values: joined(grown), innerFailure: batch.innerFailure };
  }
}

function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
