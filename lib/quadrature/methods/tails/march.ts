/**
 * The integral of an oscillating tail, by windows that add up to 1: a head, which the default method
 * takes, and then shells that double in length. A smooth window damps a wave of many periods to
 * rounding, so the value is known after a few shells. The rest are checks that nothing changes.
 */
import type { Subdivision } from "../../engine/subdivision.ts";
import type { TailEstimate, TailJob } from "../../engine/tail_job.ts";
import type { Status } from "../../engine/types.ts";
import { farTrend, findMass } from "./amplitude.ts";
import { type Shell, ShellSeries } from "./series.ts";
import { Grids, subdivide, type TrapezoidSum } from "./shell.ts";
import { follow, isBlurred, phaseOf, type Station } from "./station.ts";
import { type Change, WaveSurvey } from "./survey.ts";
import type { Sampling, Tail } from "./tail.ts";
import type { ShellWindow } from "./window.ts";

/** Shares of the tolerance: for the head, one shell, a change that is passed over, and the series. */
const HEAD_SHARE = 1 / 64, SHELL_SHARE = 1 / 256, CHANGE_SHARE = 1 / 16, SERIES_SHARE = 1 / 4;
/** Shells that only check are given up when their grids keep growing and pass this many points. */
const ALLOWANCE = 1000;
/** The shells span at most this factor in `t`. */
const LONGEST_REACH = 2 ** 80;
/** A lone change makes two shells rough or costly, so a span of this many is the tail's nature. */
const PERSISTENT = 3;
/** No shell that must be resolved takes fewer evaluations for a radian. */
const LEAST_PER_RADIAN = 0.5;
/** A jump moves a trapezoid sum by a cell's area, but the integral by at most this many radians'. */
const JUMP_RADIANS = 16;
/** An area goes to 0 if its far trend is below the first of these, and not if above the second. */
const FALLING = 0.5, LEVEL = 0.7;
/** A phase is taken to quicken from this power of the distance on, until it is back below that. */
const QUICKENING = 1.6, STEADY = 1.3;

export class March implements TailEstimate {
  value: number = 0;
  error: number = Infinity;
  magnitude: number = 0;
  status: Status = "limit-reached";

  private readonly tail: Tail;
  private readonly goal: TailJob["goal"];
  private readonly machine: Subdivision;
  private readonly grids: Grids;
  private readonly survey: WaveSurvey;
  private readonly series = new ShellSeries();
  /** The wave at the peak of each window, and each shell's sum by the trapezoid rule. */
  private readonly stations: Station[];
  private readonly sums: TrapezoidSum[] = [];
  private window: ShellWindow;
  /** Into how many steps an octave is cut. */
  private steps = 1;
  /** The error of the head, and of jumps that were passed over. */
  private fixedError = 0;

  constructor(tail: Tail, onset: Station, goal: TailJob["goal"], machine: Subdivision) {
    this.tail = tail;
    this.goal = goal;
    this.machine = machine;
    this.grids = new Grids(tail, goal.minEvaluations);
    this.survey = new WaveSurvey(tail);
    this.stations = [onset];
    this.window = [-Infinity, onset.t, tail.after(onset.t)];
  }

  *run(): Sampling<void> {
    const { tail, goal, series } = this;
    const head = yield* subdivide(this.machine, tail, this.window, {
      relTol: HEAD_SHARE * goal.relTol,
      absTol: HEAD_SHARE * goal.absTol,
      minEvaluations: goal.minEvaluations,
    });
    ({ value: this.value, magnitude: this.magnitude, error: this.fixedError } = head);
    if (!this.accepts(head)) return;
    // The march goes on at least to `reach`, before which something has been seen.
    for (let reach = 0; yield* this.moveOn();) {
      const shell = yield* this.integrateShell();
      if (shell === undefined) return;
      series.add(shell);
      if (this.sums.length === 1) this.magnitude += shell.magnitude;
      this.value = head.value + series.limit.value;
      // Until the checks are done, the tail may be cut off anywhere ahead.
      this.error = this.knownError + this.lostInCutoff(shell.magnitude, this.stations.at(-1)!);
      if (this.window[1] < reach) {
        if (this.changesAhead.length === 0) this.error = Infinity;
        continue;
      }
      const { tolerance } = this, negligible = CHANGE_SHARE * tolerance;
      const isSettled = series.limit.error <= Math.max(SERIES_SHARE * tolerance, shell.error);
      if (shell.magnitude <= (isSettled ? negligible : Number.EPSILON * tolerance)) {
        reach = yield* findMass(tail, this.window[2], negligible);
        if (reach === 0) return this.conclude(this.error);
        this.error = Infinity;
      } else if (isSettled && this.isOutgrown) {
        const changes = (yield* this.lookAhead()).filter(({ effect }) => effect > negligible);
        if (changes.length === 0) break;
        this.error = this.knownError;
        if (changes.some(({ phase }) => LEAST_PER_RADIAN * phase > tail.budget)) return;
        reach = Math.max(...changes.map(({ t }) => t));
      }
    }
    yield* this.judge();
  }

  private get tolerance(): number {
    return this.goal.tolerance(this.value, this.magnitude);
  }

  private get phase(): number {
    return Math.max(1, phaseOf(this.tail, this.stations.at(-1)!));
  }

  /** The changes that the survey has seen and the shells have yet to cover. */
  private get changesAhead(): Change[] {
    return this.survey.changes.filter(({ t }) => t > this.window[1]);
  }

  private get knownError(): number {
    const error = this.fixedError + this.series.limit.error;
    return this.changesAhead.reduce((sum, { effect }) => sum + effect, error);
  }

  /** What a cutoff would change, at a station where an octave has this `mass`. */
  private lostInCutoff(mass: number, station: Station): number {
    if (this.series.next !== 0) return mass;
    return mass * Math.min(1, JUMP_RADIANS / phaseOf(this.tail, station));
  }

  /** Takes the next window, and says whether doubles can still show the wave there. */
  private *moveOn(): Sampling<boolean> {
    const { tail, stations, sums, window: [, start, peak] } = this;
    const before = stations.at(-1)!, phaseBefore = this.phase;
    stations.push(yield* follow(tail, stations, peak));
    // No grid misses a wave that quickens, so its shells are kept short.
    const ratio = (peak - tail.first) / (start - tail.first);
    const power = Math.log(this.phase / phaseBefore) / Math.log(ratio);
    const wasResolved = before.frequency * (sums.at(-1)?.width ?? 0) < 2 * Math.PI;
    if (power < STEADY || power === Infinity) this.steps = 1;
    else if (power > QUICKENING && wasResolved) {
      this.steps = Math.max(this.steps, power > 2 * QUICKENING ? 4 : 2);
    }
    const { steps } = this,
      end = steps > 1 ? tail.scaled(peak, 2 ** (1 / steps)) : tail.after(peak);
    if (steps > 1 && sums.length > 0) this.grids.expect(2 ** (Math.min(power, 4 * steps) / steps));
    this.window = [start, peak, end];
    const farthest = Math.min(tail.last, LONGEST_REACH * stations[0].t);
    return end < farthest && !isBlurred(tail, stations.at(-1)!);
  }

  /** The integral under the window, or nothing if the tail fails there. */
  private *integrateShell(): Sampling<Shell | undefined> {
    const { tail, window, series, tolerance } = this, { frequency } = this.stations.at(-1)!;
    // A narrow peak spreads the grids far less than its mass, but its flanks unsettle the series.
    const lenience = series.limit.error <= tolerance || this.sums.length < 2 ? tolerance : 0;
    const sum = yield* this.grids.integrate(window, frequency, series.next, SHELL_SHARE * lenience);
    this.sums.push(sum);
    const { spread } = sum, cost = LEAST_PER_RADIAN * this.phase;
    if (spread === undefined) return sum;
    const jump = JUMP_RADIANS * spread / (frequency * sum.width);
    if (jump < CHANGE_SHARE * lenience && cost > ALLOWANCE) {
      this.fixedError += jump;
      return { ...sum, error: spread };
    }
    this.error += JUMP_RADIANS * spread;
    if (cost > tail.budget) {
      if (spread === Infinity) this.status = "non-finite";
      return;
    }
    const absTol = Math.max(SHELL_SHARE * tolerance, spread < Infinity ? sum.error : 0);
    const shell = yield* subdivide(this.machine, tail, window, {
      relTol: 0,
      absTol,
      minEvaluations: 0,
    });
    if (this.accepts(shell)) return { ...shell, isNoise: false };
  }

  /** Whether a result of the default method is of use. If not, its failure is the tail's. */
  private accepts({ status, value, error }: TailEstimate): boolean {
    const isBest = status === "converged" || status === "roundoff";
    if (isBest ? error < Infinity : error <= this.tolerance) return true;
    this.status = status;
    this.error += status === "limit-reached" ? Math.abs(value) + error : Infinity;
    return false;
  }

  /** Whether shells have come to cost too much, because no grid misses the waves. */
  private get isOutgrown(): boolean {
    const { sums } = this, [earlier, before, last] = sums.slice(-PERSISTENT);
    const isRough = ({ spread }: TrapezoidSum): boolean => spread !== undefined;
    if (last === undefined) return false;
    if (isRough(last)) return sums.slice(-2 * PERSISTENT, 1 - PERSISTENT).some(isRough);
    // A jump at the very edge of a window makes one grid fine, so a steady wave must show two.
    const isCostly = (this.steps > 1 ? last : before).size > ALLOWANCE;
    return isCostly && ![earlier, before].some(isRough) && earlier.size <= before.size &&
      before.size <= last.size && earlier.size < last.size;
  }

  private *lookAhead(): Sampling<Change[]> {
    const { survey, stations, series } = this, isSmooth = this.sums.at(-1)!.spread === undefined;
    if (survey.stations.length === 0) {
      yield* survey.take(stations.at(-PERSISTENT)!, series.next !== 0, isSmooth);
    }
    return this.changesAhead;
  }

  /** A window also sums a wave that never dies away, so the far trend has the last word. */
  private *judge(): Sampling<void> {
    const { tail, series } = this, last = this.stations.at(-1)!;
    const stations = [...this.stations, ...this.survey.stations.filter(({ t }) => t > last.t)];
    const { period, octave, cutOff } = yield* farTrend(tail, stations), farthest = stations.at(-1)!;
    const lost = this.lostInCutoff(cutOff * farthest.t, farthest);
    this.conclude(period < FALLING && !series.diverges ? this.knownError + lost : Infinity);
    if (period > LEVEL || series.diverges && octave > LEVEL) this.status = "divergent";
  }

  private conclude(error: number): void {
    // The rounding of all the shells may stand between an integral and 0.
    if (Math.abs(this.value) <= error) this.magnitude += this.series.magnitude;
    this.error = error;
    this.status = error < Infinity ? "roundoff" : "extrapolation-stalled";
  }
}
