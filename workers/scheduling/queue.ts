/** One piece of work on its way through the executors: what is left, what is out, how to cut it. */
import { type Executor, type Job, MOST_UNITS, type Reply, type Transport } from "../jobs/job.ts";

/** A row of units that may be done anywhere, in any order, with the same bits. */
export interface Work {
  length: number;
  /** About how many evaluations a unit takes. */
  points: number;
  job(first: number, end: number): Job;
  /** Whether a reply from the network has the answers to the `reply.done` units that it claims. */
  isWhole(reply: Reply): boolean;
  /** Takes those units, from `first` on. */
  take(first: number, reply: Reply): void;
}

export interface UnitRange {
  first: number;
  end: number;
  /** How many times it was lost to a fault. */
  losses: number;
}

export interface WorkError {
  error: unknown;
  /** If the integrand threw: the units that were left, of which the first is to blame. */
  range?: UnitRange;
  lostClass?: boolean;
}

/** How many units need no other job. */
export function unitsTaken({ done, unfinished }: Reply): number {
  return unfinished ? done + 1 : done;
}

export class WorkQueue {
  readonly work: Work;
  readonly inFlight: Map<Executor, UnitRange> = new Map();
  failure: WorkError | undefined;
  /** Units from here on are not wanted. */
  private end: number;
  private next: number;
  private readonly transport: Transport;
  private readonly returned: UnitRange[] = [];
  /** NaN until it has been measured. */
  private unitMs: number;
  /** Jobs are cut in waves of equal parts, one for each executor, so that all end together. */
  private waveUnits = 0;
  private waveParts = 0;

  constructor(work: Work, first: number, msPerPoint: number, transport: Transport) {
    this.work = work;
    this.next = first;
    this.end = work.length;
    this.unitMs = msPerPoint * work.points;
    this.transport = transport;
  }

  /** Whether any unit that is wanted is still to be done or still out. */
  get isWanted(): boolean {
    return this.hasUnclaimed || [...this.inFlight.values()].some(({ first }) => first < this.end);
  }

  get hasUnclaimed(): boolean {
    return this.next < this.end || this.returned.some(({ first }) => first < this.end);
  }

  /** The next job's units, at most `most` of them. Something must be unclaimed. */
  claim(most: number): UnitRange {
    const index = this.returned.findIndex(({ first }) => first < this.end);
    if (index >= 0) {
      const [range] = this.returned.splice(index, 1), { first, end, losses } = range;
      // A range that came back half done was dearer than thought, and may be all that is left.
      const parts = losses > 0 ? 1 : this.transport.executors.length;
      const size = Math.min(most, this.longest(), Math.ceil((end - first) / parts));
      this.giveBack({ first: first + size, end, losses });
      return { first, end: first + size, losses };
    }
    if (this.waveParts === 0) this.startWave();
    const size = Math.max(1, Math.min(most, Math.ceil(this.waveUnits / this.waveParts--)));
    const first = this.next;
    this.waveUnits -= size;
    this.next = Math.min(this.end, first + size);
    return { first, end: this.next, losses: 0 };
  }

  giveBack(range: UnitRange): void {
    if (range.first < range.end) this.returned.push(range);
  }

  /** Notes what a job cost, and takes back what it left undone. */
  settle({ first, end }: UnitRange, reply: Reply): void {
    const units = unitsTaken(reply), rest = { first: first + units, end, losses: 0 };
    if (units > 0) this.unitMs = reply.ms / units;
    if (reply.thrown) this.stop({ ...reply.thrown, range: rest });
    else this.giveBack(rest);
  }

  /**
   * The units before an integrand's failure are still done, so that the error is that of the first
   * unit to fail on any number of executors. Any other failure, or none, ends the work at once.
   */
  stop(failure?: WorkError): void {
    const end = failure?.range?.first ?? 0;
    if (this.failure === undefined || failure?.range !== undefined && end < this.end) {
      this.failure = failure;
    }
    this.end = Math.min(this.end, end);
  }

  private startWave(): void {
    const { executors: { length }, smallMs, shortestJobMs } = this.transport;
    const left = this.end - this.next, leftMs = left * this.unitMs;
    const worthwhile = Math.ceil(2 * leftMs / smallMs);
    const parts = Math.max(1, worthwhile < length ? worthwhile : length);
    // Half is kept back for the executors that turn out to be quick.
    const units = leftMs / parts > 2 * shortestJobMs ? Math.max(parts, Math.ceil(left / 2)) : left;
    this.waveUnits = Math.min(left, parts * Math.min(this.longest(), Math.ceil(units / parts)));
    this.waveParts = Math.min(parts, this.waveUnits);
  }

  /** The most units for one job. */
  private longest(): number {
    const { unitMs, transport: { longestJobMs, firstPoints } } = this;
    const units = Number.isNaN(unitMs) ? firstPoints / this.work.points : longestJobMs / unitMs;
    return Math.max(1, Math.min(MOST_UNITS, Math.floor(units)));
  }
}
