/** What a kind of problem is to the run and its drivers. The records themselves are in forms/. */
import type { Batch, Kernel } from "./batch.ts";
import type { MachineKind, Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import type { Segment, Status } from "./types.ts";

/** What the results of all forms have. */
export interface Conclusion {
  status: Status;
  evaluations: number;
  allZero?: true;
  segments?: Segment[];
}

export interface Form<R extends Conclusion = Conclusion> {
  /** Refuses an `f` that this form cannot call. */
  checkIntegrand(f: unknown): void;
  /** Checks the options, and the arguments that stand between the integrand and them. */
  check(options: unknown, ...args: unknown[]): Settings;
  machine(settings: Settings): MachineKind;
  /** Answers the items from `first` up to `end` by calling `f`. Any thread gives the same bits. */
  answer(f: unknown, settings: Settings, batch: Batch, first: number, end: number): void;
  /** The kernel whose items are lone points, each with all its coordinates. */
  points(settings: Settings): Kernel;
  /** A bound on the memory of a run, by which a handler admits it before it is made. */
  footprint(settings: Settings): Footprint;
  /** What `onProgress` is told. */
  progress(outcomes: readonly Outcome[], settings: Settings, evaluations: number): unknown;
  /** The result. An integral that has no status yet counts as aborted. */
  result(outcomes: readonly Outcome[], settings: Settings, evaluations: number): R;
  /** How a message speaks of the integral of this index. */
  describe(outcomes: readonly Outcome[], settings: Settings, index: number): Description;
}

/** Bytes, for all integrands, with the batch that is being asked and arrays that are growing. */
export interface Footprint {
  start: number;
  perEvaluation: number;
}

export interface Description {
  /** Its index, if it is one of a vector. */
  index?: number;
  /** Its best estimate, as text, and the error of that. */
  value: string;
  error: number;
  /** Where the trouble is, as a phrase such as "at x = 0". */
  place: string | undefined;
}
