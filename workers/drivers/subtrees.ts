/** Has threads grow the subtrees of a run, in place of all their rounds. */
import type { Run } from "../../lib/quadrature/engine/run.ts";
import type { Subdivision } from "../../lib/quadrature/engine/subdivision.ts";
import { SCALAR } from "../../lib/quadrature/forms/line.ts";
import { subdivisionIn } from "../../lib/quadrature/forms/methods.ts";
import { graft, type Grown, packRoots } from "../jobs/subtrees.ts";
import type { Call } from "../scheduling/call.ts";

/** A subtree cannot be cut short, so the largest may take no more than so many of the longest jobs. */
const LONGEST_SUBTREE = 2;
/** Few subtrees grow to their limit. This guess at their share of it only sizes the first jobs. */
const USUAL_SHARE = 1 / 4;

/** The subdivision of a run whose batch is the first of its subtrees, if threads should grow those. */
export function readyToShare(
  call: Call,
  { form, settings, machine }: Run,
): Subdivision | undefined {
  const subdivision = subdivisionIn(machine), { transport } = call;
  if (!subdivision?.subtrees?.areBare || form !== SCALAR || transport?.kind !== "threads") return;
  // Both options are about every round.
  if (settings.segments || settings.onProgress !== undefined) return;
  const isQuick = call.msFor(subdivision.subtrees.mostPoints) <=
    LONGEST_SUBTREE * transport.longestJobMs;
  return isQuick ? subdivision : undefined;
}

/**
 * Says whether the run can go on without an answer to its batch. If the integrand has failed it
 * cannot, since only the rounds tell which point is the first to fail.
 */
export async function bySubtrees(call: Call, run: Run, machine: Subdivision): Promise<boolean> {
  const subtrees = machine.subtrees!, rule = subtrees.rule!, grown: Grown[] = [];
  let evaluations = 0, hasInnerFailure = false;
  const failure = await call.share({
    length: subtrees.roots.length,
    points: USUAL_SHARE * subtrees.mostPoints,
    job: (first, end) => ({ kind: "subtrees", roots: packRoots(subtrees, first, end), rule }),
    isWhole: () => true,
    take(first, { done, values, ...reply }) {
      grown.push({ first, end: first + done, values });
      evaluations += reply.evaluations;
      hasInnerFailure ||= reply.innerFailure !== undefined;
    },
  });
  if (failure && failure.range === undefined) throw failure.error;
  call.subtreeFailure ??= failure;
  if (failure || hasInnerFailure && run.batch.innerFailure === undefined) return false;
  graft(subtrees, grown);
  subtrees.end();
  machine.withdraw();
  run.evaluations += evaluations;
  return true;
}
