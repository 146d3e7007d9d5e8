/**
 * The machine of every cubature. It runs the methods that it is given
 * against each other: the next batch goes to the one that promises to finish for the least.
 */
import { plainSurvey, survey } from "../../analysis/survey.ts";
import { Batch } from "../../engine/batch.ts";
import type { BoxSettings, BoxSurvey, Steps } from "../../engine/box.ts";
import { type Machine, Outcome } from "../../engine/machine.ts";
import type { Segment } from "../../engine/types.ts";
import { type Entrant, Runner } from "./runner.ts";

/**
 * First forecasts are poor. So a method is trusted to finish for so many times its cost so far, while
 * it has had less than this share of the points.
 */
const OPTIMISM = 16, TRIAL_SHARE = 1 / 12;
/** A forecast of more than this many times the budget that is left is no hope. */
const HOPELESS = 2;
/** The arbiter gets this share of the points of a leading witness, or of any leader without hope. */
const ARBITER_SHARE = 1 / 5, HOPELESS_SHARE = 2;
/** Two estimates disagree if they differ by more than the error of one and so many of the witness. */
const WITNESS_ERRORS = 3;
/** A witness that has seen a peak so many times higher may spend this share of the budget on it. */
const UNSEEN_PEAK = 16, DOUBT_SHARE = 1 / 16;
/** Or this share if it has found more mass too, as it does when the integral diverges. */
const GRAVE_DOUBT_SHARE = 1 / 2;

export class Race implements Machine {
  readonly batch: Batch = new Batch();
  outcomes: Outcome[] = [];
  rounds: number = 0;
  private readonly entrantsFor: (settings: BoxSettings) => Entrant[];
  private steps: Steps | undefined;
  private runners: Runner[] = [];
  private budget = 0;

  constructor(entrantsFor: (settings: BoxSettings) => Entrant[]) {
    this.entrantsFor = entrantsFor;
  }

  start(settings: BoxSettings): void {
    this.outcomes = Array.from({ length: settings.count }, () => new Outcome());
    this.rounds = this.batch.length = 0;
    this.steps = this.run(settings);
  }

  advance(budget: number): boolean {
    this.budget = budget;
    const { value: asked } = this.steps!.next();
    if (asked && asked.length * asked.kernel.size <= budget) {
      this.batch.standFor(asked);
      return true;
    }
    for (const outcome of this.outcomes) outcome.status ??= "limit-reached";
    this.stop();
    return false;
  }

  /** The outcomes are those of the last whole round. */
  stop(): void {
    this.steps = undefined;
    this.runners = [];
    this.batch.standFor(NO_BATCH);
  }

  volunteer(): void {}

  segments(): Segment[] {
    return [];
  }

  private *run(settings: BoxSettings): Steps {
    let found: BoxSurvey | undefined;
    this.runners = this.entrantsFor(settings).map((entrant) => new Runner(entrant, settings));
    for (let doubter: Runner | undefined, runner; (runner = doubter ?? this.choose());) {
      const before = runner.rounds;
      if (runner.spent === 0) {
        if (runner.entrant.needsSurvey) found ??= yield* survey(settings);
        runner.begin(found ?? plainSurvey(settings), this.standing());
      }
      yield* runner.round(() => this.budget);
      this.rounds += runner.rounds - before;
      doubter = this.judge(settings);
      if (this.outcomes.every(({ status }) => status !== undefined)) return;
    }
    this.outcomes.forEach((outcome, j) => outcome.status ??= this.lastWord(j));
  }

  private standing(): Runner["standing"] {
    return this.outcomes.map(({ value }, j) => {
      const known = this.runners.map(({ magnitudes }) => magnitudes[j]).filter((size) => size > 0);
      return { value, magnitude: Math.max(Math.abs(value), known.length && Math.min(...known)) };
    });
  }

  private choose(): Runner | undefined {
    const { budget, outcomes } = this, spent = this.runners.reduce((sum, r) => sum + r.spent, 0);
    const live = this.runners.filter(({ isFinished }) => !isFinished);
    if (live.length <= 1) return live[0];
    const ready = live.filter(({ entrant }) => spent >= entrant.startsAfter);
    const forecasts = ready.map((runner) => runner.forecast(outcomes));
    const promises = ready.map((runner, i) => {
      const { firstCost, orders } = runner.entrant, forecast = forecasts[i];
      if (orders === undefined) {
        // It has nothing to show until it ends, so it leaves another the budget that would do.
        const starves = runner.spent < forecast &&
          forecasts.some((other, k) =>
            k !== i && other <= budget && HOPELESS * other > budget - forecast
          );
        return starves || forecast > budget ? Infinity : forecast;
      }
      if (runner.spent > TRIAL_SHARE * spent) return forecast;
      const hope = Math.max(
        OPTIMISM * (runner.spent || firstCost),
        runner.forecast(outcomes, true),
      );
      return Math.min(forecast, runner.spent === 0 ? Math.min(hope, budget) : hope);
    });
    const least = Math.min(...promises), best = ready[promises.indexOf(least)] ?? live[0];
    // Subdivision may be slow until it has found a jump or a peak, and then finish at once.
    const arbiter = ready.find(({ entrant }) => entrant.isArbiter);
    const share = least > HOPELESS * budget
      ? HOPELESS_SHARE
      : best.entrant.isWitness
      ? ARBITER_SHARE
      : 0;
    return arbiter && arbiter.spent < share * best.spent ? arbiter : best;
  }

  /** Brings the outcomes up to date. Returns a witness whose doubt holds up a claim, if any. */
  private judge(settings: BoxSettings): Runner | undefined {
    let doubter: Runner | undefined;
    this.outcomes.forEach((outcome, j) => {
      if (outcome.status !== undefined) return;
      let least = Infinity;
      for (const runner of this.runners) {
        const { value, error, status, trouble } = runner.outcomes[j];
        const objector = this.runners.find((witness) => objects(witness, runner, j));
        const fair = objector ? Math.abs(value - objector.outcomes[j].value) : error;
        const isClaim = status === "converged" || status === "roundoff";
        const witness = objector ??
          this.runners.find((other) => doubts(other, runner, j, settings.maxEvaluations));
        const isVerdict = isClaim
          ? witness === undefined
          : runner.entrant.isArbiter && (status === "divergent" || status === "non-finite");
        if (isClaim && witness?.isFinished === false) doubter ??= witness;
        outcome.trouble = trouble ?? outcome.trouble;
        if (!isVerdict && !(fair <= least && Number.isFinite(value) && runner.rounds > 0)) continue;
        outcome.value = value;
        outcome.error = least = fair;
        if (!isVerdict) continue;
        outcome.status = status;
        outcome.trouble = trouble;
        return;
      }
    });
    return doubter;
  }

  /** The status of an integral on which every method has given up. */
  private lastWord(j: number): Outcome["status"] {
    const all = this.runners.map(({ outcomes }) => outcomes[j]), outcome = this.outcomes[j];
    const witnessed = all.filter((_, i) => this.runners[i].entrant.isWitness || all.length === 1);
    if (witnessed.some(({ status }) => status === "non-finite")) {
      Object.assign(outcome, { value: NaN, error: Infinity });
      return "non-finite";
    }
    const best = all.findIndex(({ error }) => error === outcome.error),
      { status } = all[best] ?? {};
    const isBinding = all.length === 1 || this.runners[best]?.entrant.isWitness;
    if (isBinding && status !== undefined && status !== "converged") return status;
    return all.some(({ status }) => status === "limit-reached") ? "limit-reached" : "bad-integrand";
  }
}

const NO_BATCH = new Batch();

/** Between two witnesses that disagree, the one with less has most likely missed something. */
function objects(witness: Runner, claimant: Runner, j: number): boolean {
  const seen = witness.outcomes[j], claim = claimant.outcomes[j];
  return witness.entrant.isWitness === true &&
    Math.abs(seen.value - claim.value) > claim.error + WITNESS_ERRORS * seen.error &&
    (!claimant.entrant.isWitness || Math.abs(seen.value) > Math.abs(claim.value));
}

function doubts(witness: Runner, claimant: Runner, j: number, maxEvaluations: number): boolean {
  const { value, error } = claimant.outcomes[j];
  const hasMore = Math.abs(witness.outcomes[j].value) > Math.abs(value) + WITNESS_ERRORS * error;
  if (!witness.entrant.isArbiter || !(witness.peaks[j] > UNSEEN_PEAK * claimant.peaks[j])) {
    return false;
  }
  if (witness.isFinished) return hasMore;
  return witness.spent < (hasMore ? GRAVE_DOUBT_SHARE : DOUBT_SHARE) * maxEvaluations;
}
