/** The driver of an adaptive run on a pool. It answers each batch at the grain that pays. */
import { answerNested } from "../../lib/quadrature/drivers/in_place.ts";
import type { Batch } from "../../lib/quadrature/engine/batch.ts";
import type { Run } from "../../lib/quadrature/engine/run.ts";
import { SCALAR, withHints } from "../../lib/quadrature/forms/line.ts";
import { endOfSameNeeds } from "../../lib/quadrature/forms/sampling.ts";
import { MOST_JOB_BYTES, type Reply } from "../jobs/job.ts";
import { Transcript } from "../jobs/transcript.ts";
import type { Call } from "../scheduling/call.ts";
import type { Work } from "../scheduling/queue.ts";
import { bySubtrees, readyToShare } from "./subtrees.ts";

/** With this many segments for each executor, whole segments balance as well as points do. */
const AMPLE_SEGMENTS = 16;
/** The most numbers that are laid out at once at the grain of points. */
const MOST_NUMBERS = 1 << 21;

export async function driveRounds(call: Call, run: Run): Promise<void> {
  const { form, settings, batch } = run, { transport, callee: { local } } = call;
  if (local !== undefined) form.checkIntegrand(local);
  if (local !== undefined && form === SCALAR && withHints(local, settings).hints.length > 0) {
    run.restart();
  }
  let transcript = new Transcript();
  /** How many small batches have each taken a message since an executor last ran ahead. */
  let wasted = 0;
  for (let round = 0; run.next(); round++) {
    const subdivision = readyToShare(call, run);
    if (subdivision && await bySubtrees(call, run, subdivision)) continue;
    const points = batch.length * batch.kernel.size, isSmall = call.isSmall(points);
    if (local !== undefined && isSmall && call.timed > 0 && call.msFor(points) < call.msLeft) {
      const started = performance.now();
      answerNested(form, local, settings, batch, 0, batch.length);
      const now = performance.now(), pause = call.pause(now);
      call.measure(points, now - started);
      if (pause) await pause;
      continue;
    }
    if (transcript.play(batch)) continue;
    // Running ahead repeats the work so far, which pays once messages have cost as much.
    if (
      transport && local === undefined && isSmall &&
      call.msFor(run.evaluations) <= transport.smallMs * (1 + wasted++ / 2) &&
      form.footprint(settings).start <= MOST_JOB_BYTES
    ) {
      transcript = await runAhead(call, batch, round);
      wasted = 0;
      if (round === 0 && takesHints(call, run)) {
        round--;
        continue;
      }
      if (transcript.play(batch)) continue;
    }
    const answered = await (prefersPoints(call, run) ? byPoints : bySegments)(call, run);
    if (answered === points) {
      if (round === 0 && takesHints(call, run)) round--;
      continue;
    }
    run.stop(0);
    // The run has not seen those answers, so by themselves they would pass for zeros.
    if (run.evaluations > 0) run.evaluations += answered;
    break;
  }
  if (call.subtreeFailure) throw call.subtreeFailure.error;
}

/** A named integrand's break points come with the first answers, which are then of no use. */
function takesHints({ hints }: Call, run: Run): boolean {
  if (hints === undefined || run.settings.hints.length > 0) return false;
  run.settings.hints = hints;
  run.restart();
  return true;
}

/** Returns the evaluations that were done, which are fewer than all if the call is interrupted. */
async function share(
  call: Call,
  batch: Batch,
  work: Omit<Work, "isWhole">,
  width?: number,
): Promise<number> {
  let units = 0, failedFrom = batch.innerFailure ? 0 : Infinity;
  const failure = await call.share({
    ...work,
    isWhole: ({ done, values, unfinished, hints }: Reply) =>
      !unfinished && (width === undefined || values.length === done * width) &&
      (hints === undefined || areHints(hints)),
    take(first, reply) {
      work.take(first, reply);
      units += reply.done;
      call.hints ??= reply.hints;
      if (!reply.innerFailure || first >= failedFrom) return;
      batch.innerFailure = reply.innerFailure as Error;
      failedFrom = first;
    },
  });
  if (failure) throw failure.error;
  return units * work.points;
}

function areHints(hints: unknown): boolean {
  return Array.isArray(hints) && hints.length > 0 &&
    hints.every((x) => typeof x === "number" && Math.abs(x) !== Infinity);
}

function prefersPoints(call: Call, { batch: { length, kernel: { size } } }: Run): boolean {
  const { kind, executors, longestJobMs = 0 } = call.transport ?? {};
  if (kind === "endpoints") return true;
  // Until this call has timed a point, its params may have made a segment very dear.
  const isFew = length < AMPLE_SEGMENTS * (executors?.length ?? 1);
  return call.isSmall(size) ? isFew && call.timed === 0 : isFew || call.msFor(size) > longestJobMs;
}

/** Whole segments are sent, and only their estimates come back. */
function bySegments(call: Call, { batch }: Run): Promise<number> {
  const { count, kernel: { size, spec, itemWidth, estimateWidth } } = batch;
  return share(call, batch, {
    length: batch.length,
    points: size,
    job: (first, end) => ({
      kind: "segments",
      spec,
      items: batch.items.slice(first * itemWidth, end * itemWidth),
      needed: batch.needed.slice(first * count, end * count),
    }),
    take: (first, { values }) => batch.estimates.set(values, first * count * estimateWidth),
  }, count * estimateWidth);
}

/** The points are sent, and their values are reduced here. */
async function byPoints(call: Call, { form, settings, batch }: Run): Promise<number> {
  const { count, kernel, needed } = batch, dimension = form.points(settings).itemWidth;
  const step = Math.ceil(MOST_NUMBERS / (kernel.size * (count + dimension)));
  for (let first = 0; first < batch.length; first += step) {
    const end = Math.min(batch.length, first + step), length = (end - first) * kernel.size;
    const x = new Float64Array(dimension * length), y = new Float64Array(count * length);
    kernel.place(batch, first, end, x);
    const answered = await share(call, batch, {
      length,
      points: 1,
      job(from, to) {
        const items = new Float64Array((to - from) * dimension);
        const flags = new Uint8Array((to - from) * count);
        for (let i = from, k = 0, n = 0; i < to; i++) {
          const at = (first + Math.floor(i / kernel.size)) * count;
          for (let axis = 0; axis < dimension; axis++) items[k++] = x[axis * length + i];
          for (let j = 0; j < count; j++) flags[n++] = needed[at + j];
        }
        return { kind: "points", items, needed: flags };
      },
      take(from, { values, done }) {
        for (let i = from, k = 0; i < from + done; i++) {
          for (let j = 0; j < count; j++) y[j * length + i] = values[k++];
        }
      },
    }, count);
    if (answered < length) return first * kernel.size + answered;
    for (let from = first, to; from < end; from = to) {
      to = count === 1 ? end : endOfSameNeeds(batch, from, end);
      if (to - from < end - first) kernel.place(batch, from, to, x);
      for (let j = 0, at = (from - first) * kernel.size; j < count; j++, at += length) {
        if (count > 1 && needed[from * count + j] === 0) continue;
        kernel.reduce(batch, from, to, j, x, y.subarray(at, at + (to - from) * kernel.size));
      }
    }
  }
  return batch.length * kernel.size;
}

/** One executor runs the problem by itself for as long as its batches stay small. */
async function runAhead(call: Call, batch: Batch, skip: number): Promise<Transcript> {
  const { smallMs, longestJobMs } = call.transport!, msPerPoint = call.msFor(1);
  const largest = smallMs / msPerPoint, budget = Math.min(longestJobMs, call.msLeft) / msPerPoint;
  let recorded: Float64Array | undefined;
  await share(call, batch, {
    length: 1,
    points: 1,
    job: () => ({ kind: "run-ahead", skip, largest, longestMs: smallMs, budget }),
    take: (_, { values }) => void (recorded = values),
  });
  return new Transcript(recorded);
}
