/**
 * The state of a globally adaptive method, for any number of integrands: one tree, each integrand's
 * leaves and outcome, and the leaves chosen for the next round.
 */
import { Choices } from "./choices.ts";
import { History } from "./history.ts";
import * as estimateFields from "./leaves.ts";
import { Leaves, STATUS_OF_BARRIER } from "./leaves.ts";
import { Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import { Tree } from "./tree.ts";
import type { Segment, Status } from "./types.ts";

const { BARRIER, ERROR, ROUNDOFF, VALUE } = estimateFields;

export interface Geometry {
  /** A segment's lower and upper bound on each axis, in the caller's variables. */
  boundsOf(segment: number): readonly number[];
  /** Has the last word on an integral that has failed, or is about to for lack of time. */
  reassess?(integrand: number): void;
}

export class Partition {
  settings!: Settings;
  readonly tree: Tree = new Tree();
  readonly leaves: Leaves[] = [new Leaves()];
  readonly outcomes: Outcome[] = [new Outcome()];
  readonly choices: Choices = new Choices(this.tree);
  history: History | undefined = undefined;
  private readonly geometry: Geometry;

  constructor(geometry: Geometry) {
    this.geometry = geometry;
  }

  /** Begins a problem, whose segments and leaves are described by so many numbers. */
  reset(settings: Settings, segmentWidth: number, leafWidth: number): void {
    const { outcomes, leaves } = this, { count } = settings;
    this.settings = settings;
    this.choices.length = 0;
    this.history = settings.segments ? new History(count) : undefined;
    if (outcomes.length > count) outcomes.length = leaves.length = count;
    for (let j = 0; j < count; j++) {
      (outcomes[j] ??= new Outcome()).reset();
      (leaves[j] ??= new Leaves()).clear(leafWidth);
    }
    this.tree.clear(segmentWidth);
  }

  /** Whether every integral has a status. */
  get isSettled(): boolean {
    const { outcomes } = this;
    for (let j = 0; j < outcomes.length; j++) if (outcomes[j].status === undefined) return false;
    return true;
  }

  /** Sets or appends a leaf from the estimate at `source[at]`, which reopens its integral. */
  put(
    j: number,
    leaf: number,
    segment: number,
    source: Float64Array,
    at: number,
    futile: number,
  ): void {
    this.leaves[j].put(leaf, segment, source, at, futile);
    this.history?.note(segment, j, source[at + VALUE], source[at + ERROR]);
    this.outcomes[j].status = undefined;
  }

  /** Sums an integral's leaves into its outcome. */
  sum(integrand: number): void {
    const leaves = this.leaves[integrand], outcome = this.outcomes[integrand];
    leaves.tally();
    outcome.value = leaves.value;
    outcome.error = leaves.openError + leaves.barredError;
    outcome.extrapolated = false;
  }

  /** As `sum`, but if that overflows, the integral fails and this returns false. */
  tally(integrand: number): boolean {
    const leaves = this.leaves[integrand];
    this.sum(integrand);
    if (leaves.magnitude < Infinity) return true;
    this.fail(integrand, "non-finite", leaves.worst(false));
    return false;
  }

  /** The error allowed in an integral, as of the last tally. */
  toleranceOf(integrand: number): number {
    const { settings, leaves } = this, { value, magnitude } = leaves[integrand];
    if (!settings.isComplex) return settings.tolerance(value, magnitude);
    const other = leaves[1 - integrand];
    return Math.SQRT1_2 *
      settings.tolerance(Math.hypot(value, other.value), Math.hypot(magnitude, other.magnitude));
  }

  /** Gives an integral a status, or chooses its worst leaves. */
  review(integrand: number, tolerance: number): void {
    const target = this.judge(integrand, tolerance);
    if (target >= 0) this.choices.addWorst(integrand, this.leaves[integrand], target);
  }

  /** Returns the error that the open leaves must come down to, or sets a status and returns NaN. */
  judge(integrand: number, tolerance: number): number {
    const leaves = this.leaves[integrand], { openError, barredError } = leaves;
    if (openError + barredError <= tolerance) this.outcomes[integrand].status = "converged";
    else if (barredError <= tolerance) return tolerance - barredError;
    // The tolerance is out of reach, but the value can still be made as good as the barriers allow.
    else if (openError > barredError && leaves.isWorthPolishing()) return barredError;
    else {
      const leaf = leaves.worst(true);
      const barrier = leaves.blur > barredError / 2 ? ROUNDOFF : leaves.get(leaf, BARRIER);
      this.fail(integrand, STATUS_OF_BARRIER[barrier], leaf);
    }
    return NaN;
  }

  fail(integrand: number, status: Status, leaf: number): void {
    const outcome = this.outcomes[integrand];
    outcome.status = status;
    outcome.trouble = this.geometry.boundsOf(this.leaves[integrand].segments[leaf]);
    if (status === "non-finite") outcome.value = NaN;
    if (status === "non-finite" || status === "divergent") outcome.error = Infinity;
    this.reassess(integrand);
  }

  private reassess(integrand: number): void {
    // Samples that are all 0 bound nothing.
    if (this.leaves[integrand].magnitude === 0) this.outcomes[integrand].error = Infinity;
    this.geometry.reassess?.(integrand);
  }

  /** A stop for the clock is a failure, whereas the caller's own leaves the outcomes as they are. */
  interrupt(): void {
    if (this.settings.timeLimit === undefined || this.settings.signal?.aborted) return;
    this.outcomes.forEach(({ status }, j) => status ?? this.reassess(j));
  }

  /** Ends every integral that is still at work, because a limit allows no more. */
  giveUp(): void {
    this.choices.length = 0;
    this.outcomes.forEach((outcome, j) => {
      if (outcome.status === undefined) this.fail(j, "limit-reached", this.leaves[j].worst(false));
    });
  }

  segments(): Segment[] {
    const { tree, leaves, outcomes } = this;
    return this.history!.segments(
      tree,
      leaves,
      outcomes,
      (segment) => this.geometry.boundsOf(segment),
    );
  }
}
