/**
 * Does a job: the same on a thread, behind HTTP, and in place. A job may come from the network, so
 * it is checked, and its cost is admitted, before anything is allocated for it.
 */
import { checkInteger, checkNumber, wrongType } from "../../lib/numeric/arguments.ts";
import { drive } from "../../lib/quadrature/drivers/in_place.ts";
import { Batch } from "../../lib/quadrature/engine/batch.ts";
import { explain } from "../../lib/quadrature/engine/failure.ts";
import type { Form } from "../../lib/quadrature/engine/form.ts";
import { Run } from "../../lib/quadrature/engine/run.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import type { Result } from "../../lib/quadrature/engine/types.ts";
import { SCALAR, withHints } from "../../lib/quadrature/forms/line.ts";
import { kernelFrom } from "../../lib/quadrature/forms/methods.ts";
import { formNamed } from "../../lib/quadrature/forms/table.ts";
import { BlockSummer, type ProductIntegrand } from "../../lib/rules/grid.ts";
import { planProduct, type RuleLike } from "../../lib/rules/product.ts";
import {
  admit,
  type Allowance,
  answerInSteps,
  checkUnits,
  inSteps,
  leastStep,
} from "./allowance.ts";
import { Grower } from "./grower.ts";
import type { Job, Reply, RunAheadJob, Setup, SweepJob } from "./job.ts";
import { STATUSES, SWEEP_WIDTH } from "./job.ts";
import { unpack } from "./params_pack.ts";
import { type AdaptiveProblem, settingsOf } from "./problem.ts";
import { Transcript } from "./transcript.ts";

/** What the integrand throws is in the reply. Anything else is the fault of the job. */
export type Perform = (job: Job, allowance: Allowance) => Reply;

/** The memory for a number of a job or its reply, which goes as text: and for a segment of a tree. */
const BYTES_PER_NUMBER = 48, BYTES_PER_SEGMENT = 1000;
/** The memory for each integrand or axis while points are sampled. */
const BYTES_PER_ROW = 400;

export function performerFor(f: unknown, { problem, params }: Omit<Setup, "integrand">): Perform {
  if (problem.form === "product") return blockPerformer(f, problem.rules, params);
  const form = formNamed(problem.form), settings = settingsOf(problem, params);
  form.checkIntegrand(f);
  let owesHints = form === SCALAR;
  let grower: Grower | undefined;
  return (job, allowance) => {
    if (job.kind === "subtrees") {
      return (grower ??= new Grower(f, problem, settings)).grow(job, allowance);
    }
    if (job.kind === "run-ahead") {
      return runAhead(f, form, settingsOf(problem, params), job, allowance);
    }
    if (job.kind === "sweep" && problem.form === "scalar") return sweep(f, problem, job, allowance);
    if (job.kind !== "points" && job.kind !== "segments") {
      throw new TypeError(`job.kind is no job of a ${problem.form} problem`);
    }
    const kernel = job.kind === "points" ? form.points(settings) : kernelFrom(job.spec);
    const { items, needed } = job, { count } = settings, width = count * kernel.estimateWidth;
    const length = checkUnits(items.length / kernel.itemWidth);
    checkInteger("job.needed.length", needed.length, length * count, length * count);
    const bytes = (count + kernel.itemWidth) * (BYTES_PER_ROW + length * BYTES_PER_NUMBER);
    admit(allowance, length * kernel.size * count, bytes);
    const estimates = new Float64Array(length * width);
    const batch = Object.assign(new Batch(), { kernel, count, length, items, needed, estimates });
    const reply = answerInSteps(f, form, settings, batch, allowance);
    reply.values = estimates.subarray(0, reply.done * width);
    reply.innerFailure = batch.innerFailure;
    if (owesHints && !reply.thrown) addHints(reply, withHints(f, settings));
    owesHints &&= reply.thrown !== undefined;
    return reply;
  };
}

/** A pool that has only the name of its integrand cannot find the break points itself. */
function addHints(reply: Reply, { hints }: Settings): void {
  if (hints.length > 0) reply.hints = hints;
}

function blockPerformer(f: unknown, rules: readonly RuleLike[], params: unknown): Perform {
  const { grid } = planProduct(rules, { maxEvaluations: Infinity }), { blockSize } = grid;
  const summer = new BlockSummer(f as ProductIntegrand<unknown>, grid, params);
  return (job, allowance) => {
    if (job.kind !== "blocks") throw wrongType("job.kind", job.kind, '"blocks"');
    const first = checkInteger("job.first", job.first, 0, grid.blocks - 1);
    const length = checkUnits(checkInteger("job.end", job.end, first + 1, grid.blocks) - first);
    admit(allowance, length * blockSize, 0);
    const sums = new Float64Array(2 * length);
    const reply = inSteps(length, leastStep(f, blockSize), allowance, (reply, end) => {
      sums.set(summer.sum(first + reply.done, first + end), 2 * reply.done);
      reply.evaluations = end * blockSize;
      reply.done = end;
    });
    reply.values = sums.subarray(0, 2 * reply.done);
    return reply;
  };
}

function runAhead(f: unknown, form: Form, settings: Settings, job: RunAheadJob, limit: Allowance) {
  const reading = form === SCALAR && inSteps(1, 1, limit, () => withHints(f, settings));
  if (reading && reading.thrown) return reading;
  const { start, perEvaluation } = form.footprint(settings), { caps } = limit;
  admit(limit, 0, start);
  const budget = Math.min(
    job.budget / settings.count,
    caps
      ? Math.min(caps.evaluations / settings.count, (caps.bytes - start) / perEvaluation)
      : Infinity,
  );
  const run = new Run(form, settings), { batch } = run, transcript = new Transcript();
  const reply = inSteps(1, 1, limit, (reply) => {
    const started = performance.now();
    for (let round = 0, ms = 0; ms < limit.ms && !limit.signal?.aborted && run.next(); round++) {
      const points = batch.length * batch.kernel.size, isNew = round >= job.skip;
      const isLarge = points > job.largest || points * ms / reply.evaluations > job.longestMs;
      if (!(reply.evaluations + points <= budget) || isNew && isLarge) break;
      const answers = answerInSteps(f, form, settings, batch, { ...limit, ms: limit.ms - ms });
      if (answers.thrown) throw answers.thrown.error;
      reply.evaluations += answers.evaluations;
      // A transcript holds no errors, so the pool asks for such a batch itself.
      if (isNew && batch.innerFailure) break;
      batch.innerFailure = undefined;
      if (answers.done < batch.length || isNew && !transcript.record(batch)) break;
      ms = performance.now() - started;
    }
    // Only a run that ends by itself may hand its machine on, which saves building the next.
    if (run.outcomes.every(({ status }) => status === "converged")) run.finish();
    reply.done = 1;
  });
  reply.values = transcript.recorded;
  addHints(reply, settings);
  return reply;
}

function sweep(f: unknown, { args, options }: AdaptiveProblem, job: SweepJob, limit: Allowance) {
  const form = formNamed("scalar") as Form<Result>, { caps } = limit;
  const [length, paramsAt] = unpack(job.params);
  const settingsAt = (i: number) =>
    form.check(options, job.a?.[i] ?? args[0], job.b?.[i] ?? args[1]);
  const { maxEvaluations, segments } = settingsAt(0);
  const { start, perEvaluation } = form.footprint(settingsAt(0));
  // Laying out the first segments is work, even if there is then no budget to evaluate them.
  const leastWork = Math.floor(start / BYTES_PER_SEGMENT);
  const mostWork = Math.max(leastWork, maxEvaluations);
  admit(limit, mostWork, segments ? 2 * start : start);
  const values = new Float64Array(checkUnits(length) * SWEEP_WIDTH);
  const ms = Math.min(checkNumber("job.timeLimit", job.timeLimit), caps ? limit.ms : Infinity);
  const deadline = performance.now() + ms;
  let run: Run<Result>, workLeft = caps?.evaluations ?? Infinity;
  let bytesLeft = (caps?.bytes ?? Infinity) - start;
  const bytesEach = perEvaluation + (segments ? BYTES_PER_SEGMENT / 4 : 0);
  const isOutOfMemory = {
    get aborted(): boolean {
      return (run.evaluations + run.batch.length * run.batch.kernel.size) * bytesEach > bytesLeft;
    },
  };
  const reply = inSteps(length, 1, limit, (reply, end) => {
    for (; reply.done < end && mostWork <= workLeft; reply.done++) {
      const settings = settingsAt(reply.done), at = reply.done * SWEEP_WIDTH;
      settings.params = paramsAt(reply.done);
      settings.throwOnFailure = false;
      settings.signal = (caps ? isOutOfMemory : limit.signal) as AbortSignal | undefined;
      if (deadline < Infinity) settings.timeLimit = deadline - performance.now();
      drive(run = new Run(form, withHints(f, settings)), f);
      const failure = run.outcomes[0].status === "converged" ? undefined : run.failure();
      const isCut = run.outcomes[0].status === "aborted" || failure?.limit === "timeLimit";
      const { value, error, evaluations, status, allZero, segments } = isCut
        ? run.result()
        : run.finish();
      reply.evaluations += evaluations;
      if (isCut) return void (reply.unfinished = { value, error, evaluations });
      if (failure) reply.failure ??= [reply.done, explain(failure)];
      values[at] = value;
      values[at + 1] = error;
      values[at + 2] = evaluations;
      values[at + 3] = (failure ? 2 * STATUSES.indexOf(status) : 0) + (allZero ? 1 : 0);
      workLeft -= Math.max(leastWork, evaluations);
      if (segments === undefined) continue;
      (reply.segments ??= []).push(segments);
      // The trees stay, so a job that has filled half of its memory with them ends.
      if (2 * (bytesLeft -= segments.length * BYTES_PER_SEGMENT) < (caps?.bytes ?? 0)) workLeft = 0;
    }
  });
  reply.values = values.subarray(0, reply.done * SWEEP_WIDTH);
  return reply;
}
