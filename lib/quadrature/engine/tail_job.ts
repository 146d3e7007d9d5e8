/** How the default method hands an end of the range that may oscillate to the method for tails. */
import type { PointQuery } from "./point_query.ts";
import type { Settings } from "./settings.ts";
import type { Status } from "./types.ts";

/** A tail's integral so far. */
export interface TailEstimate {
  readonly value: number;
  readonly error: number;
  /** `∫|f|`, as far out as the value comes from. */
  readonly magnitude: number;
  /** Why the error is as large as it is, should that be too large. */
  readonly status: Status;
}

export interface TailJob {
  readonly integrand: number;
  /** The stretch, which may oscillate toward `end`. An infinite one does not lie across 0. */
  readonly from: number;
  readonly end: number;
  /** For a finite end that shows no singularity: a distance within which a wave would be seen. */
  readonly within: number | undefined;
  readonly goal: Pick<Settings, "relTol" | "absTol" | "minEvaluations" | "tolerance">;
  /** The factor on the integrand, if there is one. */
  readonly weight: ((x: number) => number) | undefined;
  isWanted(): boolean;
  /** Takes each new estimate. None comes if the end does not oscillate. */
  report(estimate: TailEstimate): void;
  /** Says that the sign keeps changing with no wave to follow, so that size is no sign of divergence. */
  doubt(): void;
  /** Says that the budget ran out before there was any. */
  giveUp(): void;
}

/** Does the jobs, those for one end together and in the order given. */
export type TailMethod = (jobs: readonly TailJob[]) => PointQuery;
