/** The driver of an adaptive run on a pool. It answers each batch at the grain that pays. */
import type { Batch } from "../../lib/quadrature/engine/batch.ts";
import { endOfSameNeeds, neededAt } from "../../lib/quadrature/forms/sampling.ts";
import type { Run } from "../../lib/quadrature/engine/run.ts";
import type { Call } from "../scheduling/call.ts";
import type { Crew } from "../scheduling/scheduler.ts";
import type { Work } from "../scheduling/share.ts";
import { Transcript } from "../jobs/transcript.ts";

/** With this many segments for each lane, whole segments balance as well as points do. */
const AMPLE_SEGMENTS = 16;
/** The most values that are laid out at once at the grain of points. */
const MOST_VALUES = 1 << 20;
/** The most evaluations of a lane that runs ahead, which bounds its transcript. */
const LONGEST_LEAD = 1 << 18;

export class Rounds {
  private readonly call: Call;
  private readonly run: Run;
  private readonly batch: Batch;
  private round = 0;
  /** The evaluations in the answers to the current batch so far. */
  private answered = 0;
  private transcript = new Transcript();
  /** How many small batches have each taken a message since a lane last ran ahead. */
  private wasted = 0;

  constructor(call: Call, run: Run) {
    this.call = call;
    this.run = run;
    this.batch = run.batch;
  }

  async drive(): Promise<void> {
    const { call, run, batch } = this;
    run.settings.params = call.setup.params;
    for (; run.next(); this.round++) {
      const points = batch.length * batch.kernel.size;
      if (call.f !== undefined && call.isTimed && call.isSmall(points)) {
        const started = performance.now();
        run.form.answer(call.f, run.settings, batch, 0, batch.length);
        const now = performance.now(), pause = call.pause(now);
        call.measure(points, now - started);
        if (pause) await pause;
      } else if (!this.transcript.play(batch)) {
        this.answered = 0;
        await this.share(points);
        if (!call.signal?.aborted) continue;
        run.stop(0);
        run.evaluations += this.answered;
        return;
      }
    }
  }

  private async share(points: number): Promise<void> {
    const { call, batch } = this, { crew } = call;
    if (crew && call.f === undefined && call.isSmall(points)) {
      // Running ahead repeats the work so far, which pays once messages have cost as much.
      if (call.msFor(this.run.evaluations) <= crew.smallMs * (1 + this.wasted++ / 2)) {
        await this.do(this.lead(crew));
        this.wasted = 0;
        if (this.transcript.play(batch)) return void (this.answered = points);
      }
    }
    if (!this.prefersPoints(crew)) return await this.do(this.segments());
    const step = Math.ceil(MOST_VALUES / (batch.kernel.size * batch.count));
    for (let first = 0; first < batch.length && !call.signal?.aborted; first += step) {
      await this.byPoints(first, Math.min(batch.length, first + step));
    }
  }

  private async do(work: Work): Promise<void> {
    const failure = await this.call.share(work);
    if (failure) throw failure.error;
  }

  private prefersPoints(crew: Crew | undefined): boolean {
    const { call, batch: { length, kernel } } = this;
    if (crew?.kind === "endpoints") return true;
    const segmentMs = call.msFor(kernel.size),
      isFew = length < AMPLE_SEGMENTS * (crew?.lanes.length ?? 1);
    // Until this call has timed a point, its params may have made a segment very dear.
    return isFew && !(call.isTimed && call.isSmall(kernel.size)) ||
      segmentMs > (crew?.longestJobMs ?? 0) && !call.isSmall(kernel.size);
  }

  /** Whole segments are sent, and only their estimates come back. */
  private segments(): Work {
    const { batch, batch: { count, kernel: { size, spec, itemWidth, estimateWidth } } } = this;
    return {
      length: batch.length,
      points: size,
      job: (first, end) => ({
        kind: "segments",
        spec,
        items: batch.items.slice(first * itemWidth, end * itemWidth),
        needed: batch.needed.slice(first * count, end * count),
      }),
      take: (first, { values, evaluations }) => {
        batch.estimates.set(values, first * count * estimateWidth);
        this.answered += evaluations;
      },
    };
  }

  /** The points of the items from `first` up to `end` are sent, and their values are reduced here. */
  private async byPoints(first: number, end: number): Promise<void> {
    const { batch, batch: { count, kernel } } = this, length = (end - first) * kernel.size;
    const dimension = this.run.form.points(this.run.settings).itemWidth;
    const x = new Float64Array(dimension * length), y = new Float64Array(count * length);
    kernel.place(batch, first, end, x);
    await this.do({
      length,
      points: 1,
      job(from, to) {
        const items = new Float64Array((to - from) * dimension);
        const needed = new Uint8Array((to - from) * count);
        for (let i = from, k = 0, n = 0; i < to; i++) {
          const flags = (first + Math.floor(i / kernel.size)) * count;
          for (let axis = 0; axis < dimension; axis++) items[k++] = x[axis * length + i];
          for (let j = 0; j < count; j++) needed[n++] = batch.needed[flags + j];
        }
        return { kind: "points", items, needed };
      },
      take: (from, { values, done }) => {
        for (let i = from, k = 0; i < from + done; i++) {
          for (let j = 0; j < count; j++) y[j * length + i] = values[k++];
        }
        this.answered += done;
      },
    });
    if (this.call.signal?.aborted) return;
    if (count === 1) return kernel.reduce(batch, first, end, 0, x, y);
    for (let from = first, to; from < end; from = to) {
      to = endOfSameNeeds(batch, from, end);
      const start = (from - first) * kernel.size, stop = (to - first) * kernel.size;
      neededAt(batch, from).forEach((isNeeded, j) => {
        const row = y.subarray(j * length + start, j * length + stop);
        if (isNeeded) kernel.reduce(batch, from, to, j, x.subarray(start, stop), row);
      });
    }
  }

  /** One lane runs the problem by itself for as long as its batches stay small. */
  private lead({ smallMs, longestJobMs }: Crew): Work {
    const msPerPoint = this.call.msFor(1), largest = smallMs / msPerPoint;
    const budget = Math.min(LONGEST_LEAD, longestJobMs / msPerPoint);
    return {
      length: 1,
      points: 1,
      job: () => ({ kind: "lead", skip: this.round, largest, longestMs: smallMs, budget }),
      take: (_, { values }) => void (this.transcript = new Transcript(values)),
    };
  }
}
