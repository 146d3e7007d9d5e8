/** What every adaptive method is to its drivers: a state machine that asks for batches. */
import type { Batch } from "./batch.ts";
import type { Settings } from "./settings.ts";
import type { Segment, Status } from "./types.ts";

/** An option that bounds the work. */
export type Limit = "maxEvaluations" | "maxSubdivisions" | "maxRules" | "timeLimit";

/** Where one integral stands. The value is over the range run upward. */
export class Outcome {
  value: number = 0;
  error: number = Infinity;
  /** Undefined while the method is still at work on it. */
  status: Status | undefined = undefined;
  extrapolated: boolean = false;
  /** Set by the driver, with a status. The integrand gets no more answers and is left as it is. */
  abandoned: boolean = false;
  /** After a failure, the place most to blame, if any: a lower and an upper bound for each axis. */
  trouble: readonly number[] | undefined = undefined;
  /** With "limit-reached", what ran out. */
  limit: Limit = "maxEvaluations";

  reset(): void {
    this.value = 0;
    this.error = Infinity;
    this.status = undefined;
    this.extrapolated = this.abandoned = false;
    this.trouble = undefined;
    this.limit = "maxEvaluations";
  }
}

/**
 * A machine is used again for later problems, because typed arrays cost more to allocate than a
 * small integral does to compute. What it asks must follow from the settings and the answers alone.
 */
export interface Machine {
  /** The request, after `advance` has returned true. It never takes the run past its budget. */
  readonly batch: Batch;
  /** One for each integrand. All have a status once `advance` has returned false. */
  readonly outcomes: readonly Outcome[];
  /** How often the outcomes have been brought up to date: 0 until there are first estimates. */
  readonly rounds: number;
  /** Begins a problem whose range is not empty. */
  start(settings: Settings): void;
  /**
   * Takes the answers to the last batch, if any, and says whether it has asked for another.
   * `budget` is how many more evaluations are allowed.
   */
  advance(budget: number): boolean;
  /** Ends early. The driver has cut `batch.length` down to the sets of points that it answered. */
  stop(): void;
  /** Lets an integrand that was not needed take part in the set of points that starts at `item`. */
  volunteer(integrand: number, item: number): void;
  /** The subdivision tree over the range run upward. Called only if the settings ask for it. */
  segments(): Segment[];
  /** The segment whose children are the set of points with this id, if they are any one's. */
  splitBy?(id: number): Pick<Segment, "a" | "b" | "level"> | undefined;
}

/** More than a few machines of a kind are in use at once only when calls nest or overlap. */
const MOST_IDLE = 4;

/** Makes the machines of one method, and keeps the idle ones. */
export class MachineKind {
  readonly make: () => Machine;
  private readonly idle: Machine[] = [];

  constructor(make: () => Machine) {
    this.make = make;
  }

  take(): Machine {
    return this.idle.pop() ?? this.make();
  }

  giveBack(machine: Machine): void {
    if (this.idle.length < MOST_IDLE) this.idle.push(machine);
  }
}
