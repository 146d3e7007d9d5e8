/**
 * Every sample of a log-integrand, in order, and the peaks that they show.
 *
 * Far from a peak its exponential is 0, but the logarithm still slopes toward it. A second peak
 * shows as a local maximum wherever it rises above the flank of the first.
 */

/** A smaller rise or fall is no feature. Nor is one below this fraction of the depth under the top. */
const FLAT = 1 / 8, FLAT_PER_DEPTH = 1 / 256;
/** The rounding of a sample, relative to it. */
export const LOG_NOISE = 8 * Number.EPSILON;
/** More peaks than this are a ripple. Only those between valleys this deep then count. */
const MOST_SHALLOW_PEAKS = 32, DEEP = 32;

/** One side of a peak, as far as the bottom of the next valley. Places are indices of samples. */
export interface Flank {
  /** 1 if it lies above the peak in `x`, and otherwise -1. */
  readonly step: number;
  readonly end: number;
  /** The first sample that is clearly below the top, or else `end`. */
  readonly shoulder: number;
  /** The largest `y + log(distance)`, which is a lower bound on its log-integral, and that distance. */
  readonly mass: number;
  readonly width: number;
}

export interface Peak {
  readonly top: number;
  readonly flanks: readonly [Flank, Flank];
  /** Those of its heavier flank. */
  readonly mass: number;
  readonly width: number;
}

export class Profile {
  /** Ascending and distinct. */
  x: number[] = [];
  /** NaN and +Infinity say nothing about the slope, so they are -Infinity here, and in `gaps`. */
  y: number[] = [];
  readonly gaps: Set<number> = new Set();
  /** As of the last `update`: the peaks, heaviest first, and whether a ripple was passed over. */
  peaks: Peak[] = [];
  isRippled: boolean = false;
  private highest = -Infinity;
  private freshX: number[] = [];
  private freshY: number[] = [];

  add(x: number, y: number): void {
    if (!(y < Infinity)) this.gaps.add(x);
    else if (y > this.highest) this.highest = y;
    this.freshX.push(x);
    this.freshY.push(y < Infinity ? y : -Infinity);
  }

  /** Takes in the samples that were added. */
  update(): void {
    this.merge();
    this.peaks = this.findPeaks(0, MOST_SHALLOW_PEAKS + 1);
    this.isRippled = this.peaks.length > MOST_SHALLOW_PEAKS;
    if (this.isRippled) this.peaks = this.findPeaks(DEEP, Infinity);
    this.peaks.sort((p, q) => q.mass - p.mass || 0);
  }

  /** The change that is too small to matter at a height `y`. */
  slack(y: number): number {
    return FLAT + LOG_NOISE * Math.abs(y) + (FLAT_PER_DEPTH * this.highest - FLAT_PER_DEPTH * y);
  }

  private merge(): void {
    const { x: oldX, y: oldY } = this, x: number[] = this.x = [], y: number[] = this.y = [];
    const { freshX, freshY } = this;
    const fresh = freshX.map((_, k) => k).sort((k, m) => freshX[k] - freshX[m]);
    for (let i = 0, k = 0; i < oldX.length || k < fresh.length;) {
      const isOld = k === fresh.length || i < oldX.length && oldX[i] <= freshX[fresh[k]];
      const place = isOld ? oldX[i] : freshX[fresh[k]],
        height = isOld ? oldY[i++] : freshY[fresh[k++]];
      if (x.length > 0 && place === x[x.length - 1]) continue;
      x.push(place);
      y.push(height);
    }
    freshX.length = freshY.length = 0;
  }

  /** The maxima that stand out by more than the slack and `least`. Both share a valley's floor. */
  private findPeaks(least: number, most: number): Peak[] {
    const { y } = this, { length } = y, peaks: Peak[] = [];
    let i = y.findIndex((height) => height > -Infinity), start = 0;
    while (i >= 0 && i < length && peaks.length < most) {
      let top = i;
      for (let foot = -Infinity; i < length && y[i] >= foot; i++) {
        if (y[i] > y[top] || i === top) foot = y[top = i] - least - this.slack(y[i]);
      }
      let floorStart = i, floorEnd = i;
      for (; i < length; i++) {
        if (y[i] < y[floorStart]) floorStart = i;
        if (y[i] === y[floorStart]) floorEnd = i;
        else if (y[i] - y[floorStart] > least + this.slack(y[i])) break;
      }
      const below = this.flankOf(top, -1, start);
      const above = this.flankOf(top, 1, i < length ? floorEnd : length - 1);
      const { mass, width } = below.mass > above.mass ? below : above;
      peaks.push({ top, flanks: [below, above], mass, width });
      start = floorStart;
    }
    return peaks;
  }

  private flankOf(top: number, step: number, end: number): Flank {
    const { x, y } = this, level = y[top] - this.slack(y[top]);
    let shoulder = top, mass = -Infinity, width = 0;
    while (shoulder !== end && y[shoulder] >= level) shoulder += step;
    // Heights are taken from the top, where a large one would swallow the logarithm.
    for (let i = top; i !== end;) {
      const distance = Math.min(Math.abs(x[i += step] - x[top]), Number.MAX_VALUE);
      const own = y[i] - y[top] + Math.log(distance);
      if (own > mass) [mass, width] = [own, distance];
    }
    return { step, end, shoulder, mass: y[top] + mass, width };
  }
}
