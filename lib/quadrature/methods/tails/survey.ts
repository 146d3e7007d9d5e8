/**
 * A rough look at what lies ahead in a tail whose shells have come to cost too much. It measures the
 * wave's frequency, amplitude and local mean, at a cost that does not grow with the distance.
 */
import { amplitudes, type Cell } from "./amplitude.ts";
import { follow, isBlurred, phaseOf, type Station } from "./station.ts";
import { meanSize, type Sampling, tabulate, type Tail } from "./tail.ts";
import { BETA, windowAt } from "./window.ts";

/** There are two cells between stations. An amplitude takes a few samples, or more to be sure. */
const CELL_RATIO = 2 ** (1 / 4), CELL_SAMPLES = 16, CLOSER_SAMPLES = 128;
/** A slow wave is followed over no more than this factor in `t`. */
const LONGEST_REACH = 2 ** 40;
/** A frequency or an amplitude this many times below the trend of its neighbours is a change. */
const DIP = 1.6, STEP = 2;
/** Two octaves past a stationary phase, the frequency is at least this many times what it was there. */
const RECOVERY = 4;
const SAFETY = 4;
/** A local mean is taken from this many samples, this many radians apart, under a window. */
const MEAN_SAMPLES = 64, MEAN_SPACING = 3;
/** It is 0 if below this fraction of the amplitude, or this many times the rounding of the phase. */
const LEAST_MEAN = 1e-10, MEAN_NOISE = 16;
/** A mean at one place may be the foot of a bump this many times as high. */
const FOOT = 1000;
/** The first cells, which the shells have covered. A mean that is there must fall by this factor. */
const COVERED_CELLS = 4, LEAST_FALL = 4;

/** Something before `t`, at about this `phase`, that may add as much as `effect` to the integral. */
export interface Change {
  readonly t: number;
  readonly phase: number;
  readonly effect: number;
}

/** How many times the middle one of three numbers is below the geometric mean of the others. */
function depth(three: readonly number[]): number {
  const [before, here, after] = three.map((own) => Math.log(Math.max(own, Number.MIN_VALUE)));
  return Math.exp((before + after) / 2 - here);
}

export class WaveSurvey {
  readonly stations: Station[] = [];
  readonly changes: Change[] = [];
  private readonly tail: Tail;
  private readonly cells: Cell[] = [];
  private sizes: number[] = [];

  constructor(tail: Tail) {
    this.tail = tail;
  }

  /** `hasMean` says that `g` does not average to 0, and `isSmooth` that it has no kinks or jumps. */
  *take(from: Station, hasMean: boolean, isSmooth: boolean): Sampling<void> {
    const { tail, stations, cells } = this;
    stations.push(from);
    for (let { t } = from; t < LONGEST_REACH * from.t && !isBlurred(tail, stations.at(-1)!);) {
      cells.push([t, t = tail.scaled(t, CELL_RATIO)], [t, t = tail.scaled(t, CELL_RATIO)]);
      stations.push(yield* follow(tail, stations, t));
    }
    this.sizes = yield* amplitudes(tail, cells, CELL_SAMPLES);
    for (let cell = 2; cell < cells.length - 2; cell++) yield* this.inspect(cell, hasMean);
    if (isSmooth) yield* this.inspectMeans();
  }

  /** Notes a change before the end of a cell, whose effect is that of a `height` over an octave. */
  private note(cell: number, height: number, phase = this.phaseAt(cell)): void {
    const t = this.cells[cell][1];
    this.changes.push({ t, phase, effect: height * (t - this.tail.first) });
  }

  /** The greatest phase shortly before a cell, since the wave may be gone or stand still in it. */
  private phaseAt(cell: number): number {
    const before = this.stations.slice(Math.max(0, (cell >> 1) - 2), (cell >> 1) + 1);
    return Math.max(1, ...before.map((station) => phaseOf(this.tail, station)));
  }

  /** Looks for a stationary phase or a step in the amplitude. */
  private *inspect(cell: number, hasMean: boolean): Sampling<void> {
    const { tail, cells, sizes } = this, isStill = this.standsStill((cell + 1) >> 1);
    // Damping bends the logarithm of the amplitude downward, but a step has a corner that bends up.
    // The cell that holds the step may have any size between, so every other one is compared.
    const three = [cell - 2, cell, cell + 2];
    let near = three.map((i) => sizes[i]);
    if (depth(near) > STEP) {
      near = yield* amplitudes(
        tail,
        three.map((i) => cells[i]),
        CLOSER_SAMPLES,
      );
    }
    if (!isStill && !(depth(near) > STEP)) return;
    // A stationary phase adds the area under about √phase radians, and a drop that under one.
    const isMass = hasMean || near[2] > STEP * near[1];
    const share = isMass ? 1 : this.phaseAt(cell) ** (isStill ? -1 / 2 : -1);
    this.note(isMass ? cell + 2 : cell + 1, SAFETY * share * Math.max(...near));
  }

  /** Whether the wave is gone at a station, or its frequency seems to pass through 0 near there. */
  private standsStill(station: number): boolean {
    const near = this.stations.slice(station - 1, station + 5).map(({ frequency }) => frequency);
    return phaseOf(this.tail, this.stations[station]) < BETA ||
      near[1] < near[0] && depth(near) > DIP && near.at(-1)! > RECOVERY * near[1];
  }

  /** Looks for a bump under the wave, or for a slower wave that does not die away. */
  private *inspectMeans(): Sampling<void> {
    const { stations, cells, sizes } = this, means: number[] = [];
    for (const [cell, [t]] of cells.entries()) {
      const frequency = Math.sqrt(
        stations[cell >> 1].frequency * stations[(cell + 1) >> 1].frequency,
      );
      means.push(yield* this.localMean(t, frequency));
    }
    const early = Math.max(...means.slice(0, COVERED_CELLS));
    means.forEach((mean, cell) => {
      if (early === 0 && mean > 0) this.note(cell, Math.min(sizes[cell], FOOT * mean));
      else if (cell > 2 / 3 * cells.length && mean > early / LEAST_FALL) this.note(cell, mean);
    });
  }

  /** The size of the mean of `g` over a few dozen periods from `t`, or 0 if that is rounding. */
  private *localMean(t: number, frequency: number): Sampling<number> {
    const { tail } = this, spacing = MEAN_SPACING / frequency, half = MEAN_SAMPLES / 2;
    if (!(spacing > 0 && MEAN_SAMPLES * spacing < t - tail.first)) return 0;
    const g = yield* tail.sample(tabulate(MEAN_SAMPLES, (i) => t + i * spacing));
    const window = [0, half, MEAN_SAMPLES] as const;
    const mean = Math.abs(g.reduce((sum, value, i) => sum + value * windowAt(i, window), 0)) / half;
    const noise = LEAST_MEAN + MEAN_NOISE * frequency * tail.resolution(t);
    return mean > noise * meanSize(g) ? mean : 0;
  }
}
