/** One piece of work on its way through a crew: what is left, what is out, and how large to cut. */
import type { Job, Reply } from "../jobs/jobs.ts";
import type { Crew, Lane } from "./scheduler.ts";

/** A row of units that may be done anywhere, in any order, with the same bits. */
export interface Work {
  length: number;
  /** About how many evaluations a unit takes. */
  points: number;
  job(first: number, end: number): Job;
  /** Takes the `reply.done` units from `first` on. */
  take(first: number, reply: Reply): void;
}

export interface Range {
  first: number;
  end: number;
  /** How many times it was lost to a fault. */
  losses: number;
}

export interface Failure {
  error: unknown;
  /** If the integrand threw: the units that were left, of which the first is to blame. */
  range?: Range;
  lostClass?: boolean;
}

/** Bounds the size of a message, and what a sweep holds beside its results. */
const MOST_UNITS = 1 << 14;

export class Share {
  readonly work: Work;
  readonly flights: Map<Lane, Range> = new Map();
  failure: Failure | undefined;
  /** Units from here on are not wanted. */
  private end: number;
  private next: number;
  private readonly crew: Crew;
  private readonly returned: Range[] = [];
  /** NaN until it has been measured. */
  private unitMs: number;
  /** Jobs are cut in waves of equal parts, one for each lane, so that all lanes end together. */
  private waveUnits = 0;
  private waveParts = 0;

  constructor(work: Work, first: number, msPerPoint: number, crew: Crew) {
    this.work = work;
    this.next = first;
    this.end = work.length;
    this.unitMs = msPerPoint * work.points;
    this.crew = crew;
  }

  /** Whether any unit that is wanted is still to be done or still out. */
  get isWanted(): boolean {
    if (this.hasUnclaimed) return true;
    for (const { first } of this.flights.values()) if (first < this.end) return true;
    return false;
  }

  get hasUnclaimed(): boolean {
    return this.next < this.end || this.returned.some(({ first }) => first < this.end);
  }

  /** The next job's units, at most `most` of them. Something must be unclaimed. */
  claim(most: number): Range {
    const index = this.returned.findIndex(({ first }) => first < this.end);
    if (index >= 0) {
      const [range] = this.returned.splice(index, 1);
      const size = Math.min(most, this.longest(), this.fairPart(range));
      this.giveBack({ ...range, first: range.first + size });
      return { ...range, end: Math.min(range.end, range.first + size) };
    }
    if (this.waveParts === 0) this.startWave();
    const size = Math.max(1, Math.min(most, Math.ceil(this.waveUnits / this.waveParts--)));
    const first = this.next;
    this.waveUnits -= size;
    this.next = Math.min(this.end, first + size);
    return { first, end: this.next, losses: 0 };
  }

  giveBack(range: Range): void {
    if (range.first < range.end) this.returned.push(range);
  }

  measure({ ms, done }: Reply): void {
    if (done > 0) this.unitMs = ms / done;
  }

  /**
   * The units before an integrand's failure are still done, so that the error is that of the first
   * unit to fail on any number of lanes. Any other failure, or none, ends the work at once.
   */
  stop(failure?: Failure): void {
    const end = failure?.range?.first ?? 0;
    if (this.failure === undefined || failure?.range !== undefined && end < this.end) {
      this.failure = failure;
    }
    this.end = Math.min(this.end, end);
  }

  private startWave(): void {
    const { lanes, smallMs, shortestJobMs } = this.crew, left = this.end - this.next;
    const leftMs = left * this.unitMs, worthwhile = Math.ceil(2 * leftMs / smallMs);
    const parts = Math.max(1, worthwhile < lanes.length ? worthwhile : lanes.length);
    // Half is kept back for the lanes that turn out to be quick.
    const units = leftMs / parts > 2 * shortestJobMs ? Math.max(parts, Math.ceil(left / 2)) : left;
    this.waveUnits = Math.min(left, parts * Math.min(this.longest(), Math.ceil(units / parts)));
    this.waveParts = Math.min(parts, this.waveUnits);
  }

  /** A range that came back half done was dearer than thought, and may be all that is left. */
  private fairPart({ first, end, losses }: Range): number {
    return losses > 0 ? Infinity : Math.ceil((end - first) / this.crew.lanes.length);
  }

  /** The most units for one job. */
  private longest(): number {
    const { longestJobMs, pointsOnTrial } = this.crew;
    const units = Number.isNaN(this.unitMs)
      ? pointsOnTrial / this.work.points
      : longestJobMs / this.unitMs;
    return Math.max(1, Math.min(MOST_UNITS, Math.floor(units)));
  }
}
