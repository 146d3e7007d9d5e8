/**
 * Hands the ends of the range that may oscillate without end to the method for tails.
 *
 * They are looked at only when an integral has failed or grown large, so that others pay nothing.
 * The leaf at such an end gets the integral of the whole tail, and the tail's other leaves get 0.
 */
import { stepAt } from "../../../numeric/octaves.ts";
import {
  ADVICE,
  AT,
  LOWER,
  ORIGIN,
  SEGMENT_WIDTH,
  SPACING,
  TAIL,
  UPPER,
} from "../../analysis/segment.ts";
import * as estimateFields from "../../engine/leaves.ts";
import { type Leaves, STATUS_OF_BARRIER } from "../../engine/leaves.ts";
import type { Partition } from "../../engine/partition.ts";
import type { PointQueries } from "../../engine/point_query.ts";
import type { TailEstimate, TailJob, TailMethod } from "../../engine/tail_job.ts";
import { NO_SEGMENT } from "../../engine/tree.ts";

const { BARRIER, ERROR, MAGNITUDE, ROUNDOFF, VALUE } = estimateFields;

/** The ends are looked at when an integral has this many leaves, and again when it has so many times more. */
const MANY_LEAVES = 16, GROWTH = 4;
/** An error below this fraction of `∫|f|` hides no wave. */
const WAVELESS = 64 * Number.EPSILON;
/** A wave at a finite end that looks regular is sought within this fraction of the leaf there. */
const CLOSE = 2 ** -8;
/** The share of the tolerance for a tail that is done again, because the rest of the range cancels it. */
const RETRY_SHARE = 1 / 2;

export class Handover {
  private readonly partition: Partition;
  private readonly queries: PointQueries;
  private readonly method: TailMethod;
  private readonly weight: TailJob["weight"];
  /** The break points, with those of a weight or a formula, but not the cuts of `minEvaluations` alone. */
  private points: readonly number[] = [];
  /** The count of leaves at which the next look is due; 0 if it is now. */
  private dueAt = 0;
  /** The ends that each integrand has had looked at. */
  private readonly seen = new Set<string>();
  /** The error of each tail that has been done only once. */
  private readonly errors = new Map<TailJob, number>();
  /** The ends at which the integrand may well converge by its changes of sign. */
  private readonly doubted: TailJob[] = [];

  constructor(
    partition: Partition,
    queries: PointQueries,
    method: TailMethod,
    weight: TailJob["weight"],
  ) {
    this.partition = partition;
    this.queries = queries;
    this.method = method;
    this.weight = weight;
  }

  start(points: readonly number[]): void {
    const { settings } = this.partition;
    this.points = this.weight === undefined && settings.hints.length === 0
      ? settings.points
      : points;
    this.dueAt = MANY_LEAVES;
    if (this.seen.size === 0) return;
    this.seen.clear();
    this.errors.clear();
    this.doubted.length = 0;
  }

  /** Sees an integral that has just been reviewed. */
  watch(integrand: number): void {
    const outcome = this.partition.outcomes[integrand], { status } = outcome;
    const isLarge = this.partition.leaves[integrand].length >= this.dueAt;
    if (status === undefined ? isLarge : status !== "converged") this.dueAt = 0;
    if (status === "divergent" && this.isDoubted(integrand)) {
      outcome.status = "extrapolation-stalled";
    }
  }

  /** Starts the query for the ends that are due for a look, and says whether there are any. */
  look(): boolean {
    if (this.dueAt > 0) return false;
    const { leaves, outcomes } = this.partition, jobs = this.retries();
    this.dueAt = leaves.reduce((most, { length }) => Math.max(most, GROWTH * length), MANY_LEAVES);
    outcomes.forEach(({ status, abandoned }, j) => {
      if (status !== "converged" && !abandoned) this.findEnds(j, jobs);
    });
    if (jobs.length === 0) return false;
    for (const { integrand } of jobs) outcomes[integrand].status = undefined;
    // An infinite end goes first, since its tail may take in a finite one.
    jobs.sort((p, q) => +Number.isFinite(p.end) - +Number.isFinite(q.end));
    this.queries.add(this.method(jobs), true);
    return true;
  }

  /** Lets the child of a tail's leaf, which another integrand has split, take its place. */
  passOn(leaves: Leaves, leaf: number, child: number, estimates: Float64Array, at: number): void {
    estimates.set(leaves.estimates.subarray(leaf * leaves.width, (leaf + 1) * leaves.width), at);
    if (this.boundsOf(child).includes(leaves.get(leaf, AT))) return;
    estimates[at + VALUE] = estimates[at + ERROR] = estimates[at + MAGNITUDE] = 0;
    estimates[at + BARRIER] = ROUNDOFF;
  }

  private isDoubted(integrand: number): boolean {
    const { trouble } = this.partition.outcomes[integrand];
    return this.doubted.some((job) => job.integrand === integrand && trouble?.includes(job.end));
  }

  private boundsOf(segment: number): [number, number] {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    return [geometry[at + LOWER], geometry[at + UPPER]];
  }

  /** Adds a job for each new tip, and for each limit, break point or 0 whose leaf is unresolved. */
  private findEnds(integrand: number, jobs: TailJob[]): void {
    const { partition, seen } = this, { tree: { geometry }, settings } = partition;
    const leaves = partition.leaves[integrand], hasFailed = partition.outcomes[integrand].status;
    const share = (hasFailed ? WAVELESS * leaves.magnitude : partition.toleranceOf(integrand)) /
      leaves.length;
    const bounds = new Set([0, settings.lower, settings.upper, ...this.points]);
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const at = leaves.segments[leaf] * SEGMENT_WIDTH, isTip = geometry[at + SPACING] > 0;
      if (leaves.get(leaf, ADVICE) === TAIL || !isTip && leaves.get(leaf, ERROR) <= share) continue;
      for (let side = LOWER; side <= UPPER; side++) {
        const end = geometry[at + side];
        if (!(isTip ? end === geometry[at + ORIGIN] || !Number.isFinite(end) : bounds.has(end))) {
          continue;
        }
        if (seen.size === seen.add(`${integrand} ${end} ${side}`).size) continue;
        const within = isTip ? undefined : CLOSE * (geometry[at + UPPER] - geometry[at + LOWER]);
        jobs.push(this.jobFor(integrand, leaf, end, within));
      }
    }
  }

  private jobFor(integrand: number, leaf: number, end: number, within?: number): TailJob {
    const { partition, errors, weight } = this, leaves = partition.leaves[integrand];
    const job: TailJob = {
      integrand,
      from: Number.isFinite(end)
        ? this.startToward(end, leaves.segments[leaf])
        : this.startOutward(end),
      end,
      within,
      weight,
      goal: partition.settings,
      // Another job's tail may have taken in this end meanwhile.
      isWanted: () =>
        !partition.outcomes[integrand].abandoned &&
        (errors.has(job) || leaves.get(leaf, ADVICE) !== TAIL),
      report: (estimate) => {
        errors.set(job, estimate.error);
        this.settle(job, estimate);
      },
      doubt: () => this.doubted.push(job),
      giveUp: () => partition.fail(integrand, "limit-reached", leaf),
    };
    return job;
  }

  /** The tails of failed integrals whose own tolerance was too loose for the whole. */
  private retries(): TailJob[] {
    const { partition, errors } = this, { outcomes, settings: { minEvaluations } } = partition;
    return [...errors].flatMap(([job, error]) => {
      const outcome = outcomes[job.integrand],
        absTol = RETRY_SHARE * partition.toleranceOf(job.integrand);
      if (outcome.status !== "roundoff" || error <= absTol) return [];
      errors.delete(job);
      return {
        ...job,
        goal: { relTol: 0, absTol, minEvaluations, tolerance: () => absTol },
        isWanted: () => !outcome.abandoned,
        report: (estimate) => {
          if (estimate.status === "roundoff" && estimate.error < error) this.settle(job, estimate);
        },
        giveUp(): void {},
      };
    });
  }

  /** A tail toward infinity starts at the first bound that is past 0 and all break points. */
  private startOutward(end: number): number {
    const { tree } = this.partition, side = Math.sign(end);
    const least = Math.max(0, side * (this.points.at(side > 0 ? -1 : 0) ?? 0));
    let start = Infinity;
    for (let root = 0; root < tree.length && tree.level(root) === 1; root++) {
      const inner = side * this.boundsOf(root)[side > 0 ? 0 : 1];
      if (inner >= least) start = Math.min(start, inner);
    }
    return side * start;
  }

  /** A tail toward a finite end is the largest segment there. A first one may hold a weight's pole. */
  private startToward(end: number, segment: number): number {
    const { tree } = this.partition;
    const fits = (above: number): boolean =>
      above !== NO_SEGMENT && this.boundsOf(above).includes(end) &&
      (this.weight === undefined || tree.level(above) > 1);
    while (fits(tree.parent(segment))) segment = tree.parent(segment);
    return this.boundsOf(segment).find((bound) => bound !== end)!;
  }

  private settle({ integrand, from, end }: TailJob, tail: TailEstimate): void {
    const { partition } = this, leaves = partition.leaves[integrand];
    const estimate = new Float64Array(leaves.width);
    // Of the doubt that searches have left, only as much stays as the other leaves can account for.
    let blur = 0;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const segment = leaves.segments[leaf], [lower, upper] = this.boundsOf(segment);
      if (lower < Math.min(from, end) || upper > Math.max(from, end)) {
        blur += stepAt(Math.max(-lower, upper)) * leaves.get(leaf, MAGNITUDE) / (upper - lower) ||
          0;
        continue;
      }
      const isLast = lower === end || upper === end;
      estimate[VALUE] = isLast ? tail.value || 0 : 0;
      estimate[ERROR] = isLast ? tail.error : 0;
      estimate[MAGNITUDE] = isLast ? tail.magnitude : 0;
      estimate[BARRIER] = isLast ? STATUS_OF_BARRIER.lastIndexOf(tail.status) : ROUNDOFF;
      estimate[ADVICE] = TAIL;
      estimate[AT] = end;
      partition.put(integrand, leaf, segment, estimate, 0, 0);
    }
    leaves.blur = Math.min(leaves.blur, blur);
    partition.tally(integrand);
  }
}
