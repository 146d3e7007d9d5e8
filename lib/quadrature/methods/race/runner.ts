/** One method in a race: its work so far, and a forecast of the rest. */
import type { BoxMap } from "../../engine/axis_map.ts";
import type { Batch } from "../../engine/batch.ts";
import type { BoxAttempt, BoxMethod, BoxSettings, BoxSurvey, Steps } from "../../engine/box.ts";
import { Outcome } from "../../engine/machine.ts";

export interface Entrant {
  method: BoxMethod;
  /** About how many points its first estimate takes. */
  firstCost: number;
  /** The least and the greatest `p` to expect, where its error falls as `points ** -p`. None if it has no estimate until it ends. */
  orders?: readonly [number, number];
  /** It has no turn before the others have taken so many points. */
  startsAfter: number;
  /** Whether the box must have been surveyed before it begins. */
  needsSurvey: boolean;
  /** Whether its error holds before it has converged, so that it can contradict another method. */
  isWitness?: boolean;
  /** Whether its "divergent" or "non-finite" ends the race. */
  isArbiter?: boolean;
}

/** Errors fall in steps, so their order is the better of those since these shares of the points. */
const BASELINES = [1 / 4, 1 / 32];

export class Runner implements BoxAttempt {
  readonly entrant: Entrant;
  readonly settings: BoxSettings;
  map!: BoxMap;
  finds: BoxSurvey["finds"];
  hasSeveralPeaks: boolean | undefined;
  readonly outcomes: Outcome[] = [];
  readonly magnitudes: number[] = [];
  readonly peaks: number[] = [];
  standing: BoxAttempt["standing"] = [];
  rounds: number = 0;
  expectedCost: number;
  budget: number = 0;
  spent: number = 0;
  isFinished: boolean = false;
  private steps: Steps | undefined;
  /** A batch that was asked for at the end of its last turn. */
  private pending: Batch | undefined;
  /** After each round: the points so far, and each error over its tolerance. */
  private readonly history: { spent: number; excesses: number[] }[] = [];

  constructor(entrant: Entrant, settings: BoxSettings) {
    this.entrant = entrant;
    this.expectedCost = entrant.firstCost;
    this.settings = settings;
    for (let j = 0; j < settings.count; j++) {
      this.outcomes.push(new Outcome());
      this.magnitudes.push(0);
      this.peaks.push(NaN);
    }
  }

  begin({ map, finds, hasSeveralPeaks }: BoxSurvey, standing: BoxAttempt["standing"]): void {
    this.map = map;
    this.finds = finds;
    this.hasSeveralPeaks = hasSeveralPeaks;
    this.standing = standing;
  }

  /** Runs until the method has new estimates, or has ended. */
  *round(budget: () => number): Steps {
    const steps = this.steps ??= this.entrant.method(this);
    for (const { rounds } = this; rounds === this.rounds && !this.isFinished;) {
      const { pending } = this, cost = pending ? pending.length * pending.kernel.size : 0;
      if (cost > budget()) {
        for (const outcome of this.outcomes) outcome.status ??= "limit-reached";
        this.isFinished = true;
        return;
      }
      if (pending) yield pending;
      this.spent += cost;
      this.budget = budget();
      this.pending = steps.next().value ?? undefined;
      this.isFinished = this.pending === undefined;
    }
    if (this.entrant.orders === undefined) return;
    const { settings, outcomes, magnitudes, history } = this;
    const excesses = outcomes.map(({ value, error }, j) =>
      error === 0 ? 1 : error / settings.tolerance(value, magnitudes[j])
    );
    history.push({ spent: this.spent, excesses });
  }

  /** How many more points it needs for the integrals that are still open, as measured or at best. */
  forecast(standing: readonly Outcome[], isAtBest = false): number {
    const { history, spent, entrant: { orders } } = this;
    if (orders === undefined) return Math.max(this.expectedCost - spent, spent / 4);
    if (spent === 0) return isAtBest ? 0 : Infinity;
    const earlier = BASELINES.flatMap((share) =>
      history.findLast((round) => round.spent <= share * spent) ?? []
    );
    const usual = Math.sqrt(orders[0] * orders[1]);
    let most = 0;
    this.outcomes.forEach(({ status }, j) => {
      if (standing[j].status !== undefined) return;
      // An error often jumps for one round, when something new has been seen.
      const excess = Math.min(...history.slice(-2).map(({ excesses }) => excesses[j]));
      const slopes = earlier.map((then) =>
        Math.log(then.excesses[j] / excess) / Math.log(spent / then.spent) || 0
      );
      const measured = slopes.length > 0 ? Math.max(...slopes) : usual;
      const order = Math.min(orders[1], Math.max(orders[0], isAtBest ? Infinity : measured));
      const isOpen = status === undefined && excess < Infinity;
      most = Math.max(most, isOpen ? spent * (excess ** (1 / order) - 1) : Infinity);
    });
    return most;
  }
}
