/**
 * Nested integration: a method of one variable along each axis. It locates a jump or a kink on each
 * line, where boxes would have to tile it.
 *
 * A line that only grazes a body may miss it, and so cut off its cap. So each line also looks where
 * its neighbours met the body, and is done again if a later neighbour knows better.
 */
import { uniformSource } from "../../../numeric/random.ts";
import { type BoxAttempt, type BoxMethod, Sampler, type Steps } from "../../engine/box.ts";
import type { MachineKind } from "../../engine/machine.ts";
import { Settings } from "../../engine/settings.ts";
import { breaksIn, landmarksBetween } from "./landmarks.ts";

/** The outermost integral gets this share of the tolerance, and each further one that of the one before. */
const OUTER_SHARE = 1 / 2, INNER_SHARE = 1 / 4;
const MOST_POINTS_PER_LINE = 20_000;
/** Until it is known, a line is expected to take this power of the points of one inside it, or so many. */
const SMOOTHING = 0.75, LEAST_POINTS = 20;
/** About how many innermost lines share a batch. */
const LINES_AT_ONCE = 256;
/** How often an outer integral is done again, with lines that have been mended. */
const MOST_PASSES = 8;
/** This number to the power of the dimension, of random lines along each axis, decide the order. */
const TRIAL_BASE = 4;

/** An integral along one axis, in units of the whole integral's tolerance. */
interface Line {
  /** Its coordinate on the axis before. */
  at: number;
  values: number[];
  errors: number[];
  /** How many jumps and kinks it met, the points between them, and those that it was given. */
  breaks: number[];
  hints: readonly number[];
  /** The lines of which it is the integral, ascending. */
  inner: Line[];
}

/** Work that pauses whenever it waits for values of the integrand. */
type Waiting<Result> = Generator<void, Result, void>;

/** `lineMethod` makes the machines of one variable. */
export function nestedOver(lineMethod: (settings: Settings) => MachineKind): BoxMethod {
  return (attempt) => new Nest(attempt, lineMethod).run();
}

class Nest {
  private readonly attempt: BoxAttempt;
  private readonly lineMethod: (settings: Settings) => MachineKind;
  private readonly sampler: Sampler;
  private readonly dimension: number;
  private readonly count: number;
  private readonly units: number[];
  /** A tolerance relative to a line's own value, for lines far above the mean. */
  private readonly relTol: number;
  /** For each depth: the lines that have ended, their points, and the most points of any line. */
  private readonly usage: { lines: number; points: number; longest: number }[];
  /** The points that lines are waiting for, and then the values there. */
  private queue: number[] = [];
  private values: Float64Array = new Float64Array(0);

  constructor(attempt: BoxAttempt, lineMethod: (settings: Settings) => MachineKind) {
    const { settings, standing, magnitudes } = this.attempt = attempt;
    this.lineMethod = lineMethod;
    this.sampler = new Sampler(settings);
    this.dimension = settings.sides.length;
    this.count = settings.count;
    this.usage = settings.sides.map(() => ({ lines: 0, points: 0, longest: 0 }));
    standing.forEach(({ magnitude }, j) => magnitudes[j] = magnitude);
    this.units = standing.map(({ value, magnitude }) => settings.tolerance(value, magnitude) || 1);
    this.relTol = this.units.reduce((least, unit, j) => Math.min(least, unit / magnitudes[j]), 1);
  }

  *run(): Steps {
    const { attempt: { settings, outcomes, magnitudes }, units } = this;
    const order = yield* this.chooseOrder();
    const { values, errors } = yield* this.feed(this.integrate([], [], []), order);
    outcomes.forEach((outcome, j) => {
      const value = values[j] * units[j], error = errors[j] * units[j];
      if (Number.isFinite(value + error)) Object.assign(outcome, { value, error });
      const isMet = outcome.error <= settings.tolerance(outcome.value, magnitudes[j]);
      outcome.status = isMet ? "converged" : "bad-integrand";
    });
  }

  /**
   * The axes from the outermost in. An axis that crosses a jump on every line smooths it away. Other
   * things being equal, the one whose lines differ least leaves the least to the others.
   */
  private *chooseOrder(): Steps<number[]> {
    const axes = [...this.attempt.settings.sides.keys()], scores: number[] = [];
    const random = uniformSource(this.attempt.settings.seed);
    for (const axis of axes) {
      const trials = Array.from(
        { length: TRIAL_BASE ** axes.length },
        () => this.integrate(axes.slice(1).map(random), [], []),
      );
      const lines = yield* this.feed(together(trials), [...axes.toSpliced(axis, 1), axis]);
      const sizes = lines.map(({ values }) => Math.abs(values[0]));
      const evenness = sizes.reduce((sum, size) => sum + size) / Math.max(...sizes) / lines.length;
      scores.push(lines.filter(({ breaks }) => breaks.length > 0).length + (evenness || 0));
    }
    return axes.sort((i, k) => scores[i] - scores[k]);
  }

  /** Gives `work` the values that it waits for. Its coordinates are those of the axes in `order`. */
  private *feed<Result>(work: Waiting<Result>, order: readonly number[]): Steps<Result> {
    const { attempt, dimension, sampler } = this, leastCost = attempt.expectedCost / 4;
    for (;; attempt.rounds++) {
      attempt.expectedCost = Math.max(this.expectedCost(), leastCost);
      const step = work.next(), { queue } = this;
      if (step.done) return step.value;
      this.queue = [];
      this.values = yield* sampler.sample(queue.length / dimension, (x, start, point) => {
        for (let k = 0; k < dimension; k++) x[start + order[k]] = queue[point * dimension + k];
        return attempt.map.apply(x, start);
      });
    }
  }

  /** The product of the points in a line along each axis. An outer axis is smoother than the next. */
  private expectedCost(): number {
    let product = 1, inner = 0;
    for (const { lines, points, longest } of this.usage.toReversed()) {
      inner = lines > 0 ? points / lines : Math.max(longest, inner ** SMOOTHING, LEAST_POINTS);
      product *= inner;
    }
    return product;
  }

  /** The integral over the axes after `outer`. `donors` are the inner lines of a neighbour. */
  private *integrate(
    outer: readonly number[],
    hints: readonly number[],
    donors: readonly Line[],
  ): Waiting<Line> {
    const { count } = this, isInnermost = outer.length === this.dimension - 1, inner: Line[] = [];
    const share = OUTER_SHARE * INNER_SHARE ** outer.length;
    const settings = new Settings(count, 0, 1, {
      absTol: share,
      relTol: outer.length === 0 ? 0 : share * this.relTol,
      points: hints,
    });
    const kind = this.lineMethod(settings), machine = kind.take(), { batch } = machine;
    const usage = this.usage[outer.length];
    for (let pass = 1;; pass++) {
      const ts: number[] = [], ys: number[] = [];
      let isEmpty = false;
      machine.start(settings);
      while (!isEmpty && machine.advance(MOST_POINTS_PER_LINE - ts.length)) {
        const { kernel, length } = batch, first = ts.length, size = length * kernel.size;
        const [t, y] = scratch(size);
        kernel.place(batch, 0, length, t);
        for (let i = 0; i < size; i++) ts.push(t[i]);
        usage.longest = Math.max(usage.longest, ts.length);
        if (isInnermost) yield* this.sample(outer, ts, first, ys);
        else {
          const lines = yield* this.linesAt(outer, ts.slice(first), inner, donors);
          for (const { values } of lines) ys.push(...values);
        }
        // The search for mass among zeros is left to the hints, or each empty line would pay for it.
        isEmpty = ys.every((value) => value === 0);
        for (let j = 0; j < count; j++) {
          for (let i = 0; i < size; i++) {
            t[i] = ts[first + i];
            y[i] = ys[(first + i) * count + j];
          }
          kernel.reduce(batch, 0, length, j, t, y);
        }
      }
      const isMended = !isInnermost && (yield* this.mend(outer, inner));
      if (isMended && pass < MOST_PASSES) continue;
      const values = machine.outcomes.map(({ value }) => isEmpty ? 0 : value);
      const errors = machine.outcomes.map(({ error }, j) =>
        isMended ? Infinity : (isEmpty ? 0 : error) + innerError(inner, j)
      );
      kind.giveBack(machine);
      usage.lines++;
      usage.points += Math.max(ts.length, inner.length);
      const noise = isInnermost ? 0 : INNER_SHARE * share;
      const breaks = outer.length === 0 ? [] : breaksIn(ts, ys, count, noise, share);
      // Only the lines that a neighbour can learn from are kept.
      const telling = inner.filter((line) => line.breaks.length > 1);
      return { at: outer[outer.length - 1], values, errors, breaks, hints, inner: telling };
    }
  }

  /** Appends to `ys` the integrands' values at the `ts` from `first` on. */
  private *sample(
    outer: readonly number[],
    ts: readonly number[],
    first: number,
    ys: number[],
  ): Waiting<void> {
    const { queue, count, units } = this;
    let at = queue.length / this.dimension * count;
    for (let i = first; i < ts.length; i++) {
      for (let axis = 0; axis < outer.length; axis++) queue.push(outer[axis]);
      queue.push(ts[i]);
    }
    yield;
    for (let i = first; i < ts.length; i++) {
      for (let j = 0; j < count; j++) ys.push(this.values[at++] / units[j]);
    }
  }

  /** The lines at these coordinates. Those that are not yet `known` are added to them. */
  private *linesAt(
    outer: readonly number[],
    ts: readonly number[],
    known: Line[],
    donors: readonly Line[],
  ): Waiting<Line[]> {
    const fresh = [...new Set(ts)].filter((t) => known[indexOf(known, t)]?.at !== t);
    const width = Math.ceil(LINES_AT_ONCE ** (1 / (this.dimension - 1)));
    for (let first = 0; first < fresh.length; first += width) {
      const own = known.filter(({ breaks }) => breaks.length > 1);
      const lines = yield* together(
        fresh.slice(first, first + width).map((t) =>
          this.after(nearest(own.length > 0 ? own : donors, t), outer, t)
        ),
      );
      known.push(...lines);
      known.sort((p, q) => p.at - q.at);
    }
    return ts.map((t) => known[indexOf(known, t)]);
  }

  /** The line at `t`, which looks where `neighbour` met something. */
  private after(neighbour: Line | undefined, outer: readonly number[], t: number): Waiting<Line> {
    const hints = landmarksBetween(neighbour?.breaks ?? []);
    return this.integrate([...outer, t], hints, neighbour?.inner ?? []);
  }

  /** Does again each line that has missed a neighbour's hint. Says whether that changed any. */
  private *mend(outer: readonly number[], lines: Line[]): Waiting<boolean> {
    const tried = new Set<string>();
    for (let isMended = false;;) {
      const pairs = lines.flatMap((line, i) =>
        [i - 1, i + 1].filter((k) => lines[k] && wasUninformed(line, lines[k]))
          .filter((k) => !tried.has(`${i} ${k}`)).map((k) => [i, k])
      );
      if (pairs.length === 0) return isMended;
      const again = yield* together(
        pairs.map(([i, k]) => this.after(lines[k], outer, lines[i].at)),
      );
      pairs.forEach(([i, k], n) => {
        const old = lines[i];
        tried.add(`${i} ${k}`);
        const differs = old.values.some((value, j) =>
          Math.abs(value - again[n].values[j]) > old.errors[j] + again[n].errors[j]
        );
        if (!differs || again[n].breaks.length <= old.breaks.length) return;
        lines[i] = again[n];
        isMended = true;
      });
    }
  }
}

/** Whether a line met less than its neighbour, and had no hint between two of that one's breaks. */
function wasUninformed(line: Line, { breaks }: Line): boolean {
  const isCovered = (from: number, to: number): boolean =>
    line.hints.some((hint) => Math.abs(hint - (from + to) / 2) < (to - from) / 16);
  return line.breaks.length < breaks.length &&
    breaks.slice(1).some((to, i) => !isCovered(breaks[i], to));
}

/** The integral of the lines' errors. A line that failed outright counts as a lone NaN does. */
function innerError(lines: readonly Line[], j: number): number {
  return lines.reduce((sum, { at, values, errors }, i) => {
    const width = ((lines[i + 1]?.at ?? 2 - at) - (lines[i - 1]?.at ?? -at)) / 2;
    return Number.isNaN(values[j]) ? sum : sum + width * errors[j];
  }, 0);
}

/** Where a line at `t` is, or would go. */
function indexOf(lines: readonly Line[], t: number): number {
  let low = 0;
  for (let high = lines.length; low < high;) {
    const middle = (low + high) >> 1;
    if (lines[middle].at < t) low = middle + 1;
    else high = middle;
  }
  return low;
}

function nearest(lines: readonly Line[], t: number): Line | undefined {
  const index = indexOf(lines, t), before = lines[index - 1], after = lines[index];
  return before && !(after && after.at - t < t - before.at) ? before : after;
}

/** Runs several pieces of work so that they wait at the same times. */
function* together<Result>(works: readonly Waiting<Result>[]): Waiting<Result[]> {
  const results: Result[] = [];
  for (let open = [...works.keys()];; yield) {
    open = open.filter((i) => {
      const step = works[i].next();
      if (step.done) results[i] = step.value;
      return !step.done;
    });
    if (open.length === 0) return results;
  }
}

let shared = [new Float64Array(0), new Float64Array(0)];

/** Two arrays for a kernel's use, which hold nothing while a line waits. */
function scratch(length: number): Float64Array[] {
  if (shared[0].length < length) shared = shared.map(() => new Float64Array(2 * length));
  return shared;
}
