/** The integral under a window by the default method, where the integrand is not smooth. */
import { Settings } from "../../engine/settings.ts";
import type { Subdivision } from "../../engine/subdivision.ts";
import type { TailEstimate } from "../../engine/tail_job.ts";
import type { Sampling } from "./sampling.ts";
import type { Tail } from "./tail.ts";
import { type Window, windowAt } from "./window.ts";

/** Runs a `machine` of the default method in `x`, and passes on what it asks as lone points. */
export function* subdivide(
  machine: Subdivision,
  tail: Tail,
  window: Window,
  goal: Pick<Settings, "relTol" | "absTol" | "minEvaluations">,
): Sampling<TailEstimate> {
  const [start, peak, end] = window.map((t) => t > tail.first ? tail.x(t) : tail.from);
  const { relTol, absTol, minEvaluations } = goal;
  const settings = new Settings(1, start, end, { relTol, minEvaluations, points: [peak] });
  // As an option, it would refuse an error at the level of round-off.
  settings.absTol = absTol;
  machine.start(settings);
  const { batch } = machine;
  while (machine.advance(tail.budget)) {
    const x = new Float64Array(batch.length * batch.kernel.size);
    batch.kernel.place(batch, 0, batch.length, x);
    const y = new Float64Array(yield* tail.values(x, -Infinity));
    for (let i = 0; i < x.length; i++) y[i] *= windowAt(tail.t(x[i]), window);
    batch.kernel.reduce(batch, 0, batch.length, 0, x, y);
  }
  const { value, error, status } = machine.outcomes[0];
  return { value, error, magnitude: machine.partition.leaves[0].magnitude, status: status! };
}
