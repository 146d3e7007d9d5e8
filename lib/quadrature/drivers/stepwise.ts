/** The driver for callers who evaluate the integrands by hand. */
import { checkInteger } from "../../numeric/arguments.ts";
import { UNFILLED } from "../../numeric/integrand.ts";
import type { Run } from "../engine/run.ts";
import type { Segment, Status, VectorResult } from "../engine/types.ts";
import { checkFilled, neededAt } from "../forms/sampling.ts";

/**
 * One request of {@linkcode stepwise}: fill `values[j][i]` with integrand `j` at `x[i]`, for each
 * `j` that is `needed`.
 *
 * @example Giving up on one integrand
 * ```ts
 * import { type Step, stepwise } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * function fill(step: Step): void {
 *   step.values[0].set(step.x.map(Math.exp));
 *   if (step.phase === "adaptive") step.abandon(1);
 *   else step.values[1].set(step.x.map((x) => Math.sin(1000 * x)));
 * }
 * const run = stepwise(2, 0, 1);
 * for (const step of run) fill(step);
 * assertEquals(run.result.statuses, ["converged", "aborted"]);
 * ```
 */
export interface Step {
  /** Names the set of points. If it comes again, so do the same `x`, for other integrands. */
  readonly id: number;
  /** `"initial"` until the whole range has a first estimate. */
  readonly phase: "initial" | "adaptive";
  /**
   * The segment whose parts these points sample. It is `null` if the step splits no one segment: in
   * the initial phase, in a search or a rise in degree, and with `"gonnet"` and `"patterson"`.
   */
  readonly splits: Pick<Segment, "a" | "b" | "level"> | null;
  /** The points. */
  readonly x: Float64Array;
  /** One array to fill for each integrand. */
  readonly values: readonly Float64Array[];
  /** Which of them must be filled. The others are ignored. */
  readonly needed: readonly boolean[];
  /**
   * Why each integrand is needed or not: `"needed"` here, `"unconverged"` but only because of other
   * segments, or the status that it would end with now.
   */
  readonly states: readonly ("needed" | "unconverged" | Status)[];
  /** Each integral as of the last round; 0 in the initial phase. */
  readonly estimates: readonly number[];
  /** The errors of `estimates`; infinite in the initial phase. */
  readonly errors: readonly number[];
  /** Volunteers integrand `j` for this step, which makes it needed and its integral looked at anew. */
  include(j: number): void;
  /** Gives up integrand `j`. It keeps its estimate, and ends as `"aborted"` unless it converged. */
  abandon(j: number): void;
}

/**
 * An integration that the caller drives, by iterating over its steps once.
 *
 * @example Stopping early
 * ```ts
 * import { type Stepwise, stepwise } from "@quadrille/quadrille";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const run: Stepwise = stepwise(1, 0, 1);
 * for (const step of run) {
 *   if (step.errors[0] < 0.01) break;
 *   step.values[0].set(step.x.map(Math.sqrt));
 * }
 * assertEquals(run.result.status, "aborted");
 * assertAlmostEquals(run.result.values[0], 2 / 3, 0.01);
 * ```
 */
export interface Stepwise extends Iterable<Step> {
  /**
   * The result; during the loop or after `break`, the best so far. Reading it throws an
   * `IntegrationError` if an integral failed, unless `throwOnFailure` is `false`. Stopping and
   * abandoning are not failures.
   */
  readonly result: VectorResult;
  /** How many approximations each integral has had: one for each round that has changed it. */
  readonly approximations: readonly number[];
}

export function stepThrough(run: Run<VectorResult>): Stepwise {
  const tally = new Approximations(run);
  let conclusion: (() => VectorResult) | undefined;
  const steps = stepsOf(run, tally, () => conclusion = settled(() => run.finish()));
  return {
    [Symbol.iterator]: (): Iterator<Step> => steps,
    get result(): VectorResult {
      if (conclusion !== undefined) return conclusion();
      return run.settings.segments ? { ...run.result(), segments: run.segments() } : run.result();
    },
    get approximations(): readonly number[] {
      return [...tally.counts];
    },
  };
}

/** Counts the rounds whose values have changed each integral's estimate. */
class Approximations {
  readonly counts: number[];
  /** The integrands that have had values since they last changed, with their estimates before. */
  private readonly before = new Map<number, [value: number, error: number]>();
  private readonly run: Run<VectorResult>;

  constructor(run: Run<VectorResult>) {
    this.run = run;
    this.counts = run.outcomes.map(() => 0);
  }

  note({ needed }: Step): void {
    this.run.outcomes.forEach(({ value, error }, j) =>
      needed[j] && this.before.set(j, [value, error])
    );
  }

  count(): void {
    for (const [j, [value, error]] of this.before) {
      const now = this.run.outcomes[j];
      if (now.value === value && now.error === error) continue;
      this.counts[j]++;
      this.before.delete(j);
    }
  }
}

/** Does `work` now, and returns a function that repeats what it returned or threw. */
function settled<T>(work: () => T): () => T {
  try {
    const value = work();
    return () => value;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

function* stepsOf(
  run: Run<VectorResult>,
  tally: Approximations,
  onEnd: () => void,
): Generator<Step, void> {
  const { batch } = run;
  let answered = 0, request: StepRequest | undefined;
  try {
    while (run.next()) {
      tally.count();
      for (answered = 0; answered < batch.length && !run.isInterrupted();) {
        request = new StepRequest(run, answered);
        if (request.needed.includes(true)) yield request;
        else run.evaluations -= request.x.length;
        const given = request;
        request = undefined;
        answered = given.take();
        tally.note(given);
      }
      if (answered < batch.length) break;
    }
  } finally {
    // A step that was filled before a `break` still counts.
    if (request?.isFilled()) {
      answered = request.take();
      tally.note(request);
    }
    request?.expire();
    if (run.outcomes.some(({ status }) => status === undefined) || request) run.stop(answered);
    tally.count();
    onEnd();
  }
}

/** The step for the set of points that starts at an item of the batch. */
class StepRequest implements Step {
  readonly id: number;
  readonly phase: Step["phase"];
  readonly splits: Step["splits"];
  readonly x: Float64Array;
  readonly values: readonly Float64Array[];
  readonly needed: boolean[];
  readonly states: Step["states"][number][];
  readonly estimates: readonly number[];
  readonly errors: readonly number[];
  readonly #run: Run<VectorResult>;
  readonly #first: number;
  readonly #end: number;
  /** The caller may write over `x`. */
  readonly #points: Float64Array;
  #expired = false;

  constructor(run: Run<VectorResult>, first: number) {
    const { batch, outcomes } = run, { values, errors } = run.result();
    this.#run = run;
    this.#first = first;
    this.#end = batch.endOfSet(first);
    this.#points = new Float64Array((this.#end - first) * batch.kernel.size);
    batch.kernel.place(batch, first, this.#end, this.#points);
    this.id = batch.ids[first];
    this.phase = run.machine.rounds === 0 ? "initial" : "adaptive";
    const parent = run.machine.splitBy?.(this.id) ?? null;
    this.splits = parent && run.settings.sign < 0
      ? { ...parent, a: parent.b, b: parent.a }
      : parent;
    this.x = this.#points.slice();
    this.values = outcomes.map(() => new Float64Array(this.x.length).fill(UNFILLED));
    this.needed = neededAt(batch, first).map((needed, j) => needed && !outcomes[j].abandoned);
    this.states = outcomes.map(({ status }, j) =>
      this.needed[j] ? "needed" : status ?? "unconverged"
    );
    this.estimates = values;
    this.errors = errors;
  }

  include = (j: number): void => {
    if (this.#run.outcomes[this.#checked(j)].abandoned) {
      throw new RangeError(`j must be an integrand that is not abandoned, but is ${j}`);
    }
    if (this.needed[j]) return;
    const { batch, machine } = this.#run;
    for (let item = this.#first; item < this.#end; item++) batch.needed[item * batch.count + j] = 1;
    machine.volunteer(j, this.#first);
    this.needed[j] = true;
    this.states[j] = "needed";
  };

  abandon = (j: number): void => {
    const outcome = this.#run.outcomes[this.#checked(j)];
    outcome.abandoned = true;
    this.states[j] = outcome.status = outcome.status === "converged" ? "converged" : "aborted";
    this.needed[j] = false;
  };

  isFilled(): boolean {
    const rows = this.values.filter((_, j) => this.needed[j]);
    return rows.length > 0 && rows.every((row) => !row.includes(UNFILLED));
  }

  /** Hands the values to the method, and returns the index of the next item. */
  take(): number {
    const { batch } = this.#run;
    this.expire();
    this.values.forEach((row, j) => {
      if (!this.needed[j]) return;
      checkFilled(row, this.#points, `step.values[${j}]`);
      batch.kernel.reduce(batch, this.#first, this.#end, j, this.#points, row.slice());
    });
    return this.#end;
  }

  expire(): void {
    this.#expired = true;
  }

  #checked(j: number): number {
    if (this.#expired) throw new TypeError("this step is over: use the current one");
    return checkInteger("j", j, 0, this.values.length - 1);
  }
}
