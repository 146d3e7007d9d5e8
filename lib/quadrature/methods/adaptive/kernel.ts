/** A rule of the cube, applied to a box whose sides may be infinite. */
import {
  BARRIER,
  COMMON_WIDTH,
  ERROR,
  MAGNITUDE,
  NON_FINITE,
  OPEN,
  ROUNDOFF,
  VALUE,
} from "../../engine/leaves.ts";
import { LEAST_BOX_ERROR } from "../../engine/box.ts";
import { halfWidth, nodeIn, xOf } from "../../engine/range.ts";
import type { Batch, Kernel, KernelSpec } from "../../engine/batch.ts";
import { Appraisal, type CubeRule, GenzMalik, KronrodProduct } from "./rules.ts";

/**
 * A box is a stretch of a `Piece` on each axis, and how often that axis has been bisected. A side
 * that is still the whole line has `x = origin + scale·t/(1 - t²)` for -1 < t < 1, and is cut into two tails.
 */
export const FROM = 0, TO = 1, ORIGIN = 2, SCALE = 3, CUTS = 4, SIDE_WIDTH = 5;

export function isWholeLine(from: number, scale: number): boolean {
  return scale !== 0 && from < 0;
}

/**
 * An estimate also has the axis to bisect; the largest `|f|`; how many values were not finite;
 * whether the rule found `f` smooth; and how many times the probes exceed the other values.
 */
export const AXIS = COMMON_WIDTH, PEAK = AXIS + 1, GAPS = AXIS + 2, IS_SMOOTH = AXIS + 3;
export const TOWER = AXIS + 4;
/**
 * It inherits for how many bisections a lost peak has been sought; how often a towering probe has
 * risen, and the factor by which its value times the volume has changed meanwhile; and the `∫|f|` of two ancestors.
 */
export const SEARCHES = AXIS + 5, RISES = AXIS + 6, DECAY = AXIS + 7;
export const RECENT_MASS = AXIS + 8, EARLIER_MASS = AXIS + 9;
/** It ends with the largest `|f|` at each face, in ascending `x`. */
export const FACE_PEAKS = AXIS + 10;

/** So many rises show a singularity, and so does an infinite probe. */
export const SINGULAR = 3;
/** A probe towers if it is so many times the other values. It is capped there if it is infinite. */
export const CAP = 64;

/** Gains within this factor are equal, and the axis that was cut least goes first. */
const TIE = 1.01;
/** Cuts toward a capped probe alone would draw the rule's points onto a singular line. */
const CAPPED_TIE = 256 * CAP;

export class BoxKernel implements Kernel {
  readonly spec: KernelSpec;
  readonly dimension: number;
  readonly size: number;
  readonly itemWidth: number;
  readonly estimateWidth: number;
  private readonly rule: CubeRule;
  /** The points at each face of the cube. */
  private readonly probes: Int32Array[];
  private readonly isProbe: Uint8Array;
  private readonly appraisal: Appraisal;
  /** The points of one box at which the value is not finite. */
  private readonly gaps: Int32Array;
  /** For one side, at each abscissa of the rule: `x`, and the square root of `dx/dt`. */
  private readonly coordinates: Float64Array;
  private readonly stretches: Float64Array;

  constructor(dimension: number, isProduct: boolean) {
    this.rule = isProduct ? new KronrodProduct(dimension) : new GenzMalik(dimension);
    this.spec = ["box", dimension, Number(isProduct)];
    this.dimension = dimension;
    this.size = this.rule.size;
    this.itemWidth = dimension * SIDE_WIDTH;
    this.estimateWidth = FACE_PEAKS + 2 * dimension;
    const { size, indices, abscissae } = this.rule, points = new Int32Array(size).map((_, p) => p);
    this.probes = Array.from({ length: 2 * dimension }, (_, face) => {
      const edge = face % 2 === 0 ? 0 : abscissae.length - 1;
      return points.filter((p) => indices[(face >> 1) * size + p] === edge);
    });
    this.isProbe = new Uint8Array(size);
    for (const face of this.probes) for (const p of face) this.isProbe[p] = 1;
    this.appraisal = new Appraisal(dimension);
    this.gaps = new Int32Array(size);
    this.coordinates = new Float64Array(this.rule.abscissae.length);
    this.stretches = new Float64Array(this.rule.abscissae.length);
  }

  /** Writes the first coordinate of all the points, then the second, and so on. */
  place({ items }: Batch, first: number, end: number, x: Float64Array): void {
    const { size, coordinates, rule: { indices } } = this;
    for (let axis = 0, to = 0; axis < this.dimension; axis++) {
      for (let item = first; item < end; item++) {
        this.mapSide(items, item * this.itemWidth + axis * SIDE_WIDTH);
        for (let p = axis * size, stop = p + size; p < stop; p++) x[to++] = coordinates[indices[p]];
      }
    }
  }

  reduce(batch: Batch, first: number, end: number, j: number, _x: unknown, y: Float64Array): void {
    const { items, estimates, count } = batch, { size, appraisal, dimension, isProbe } = this;
    for (let item = first, start = 0; item < end; item++, start += size) {
      const box = item * this.itemWidth, at = (item * count + j) * this.estimateWidth;
      this.stretch(items, box, y, start);
      let peak = 0, inner = 0, dropped = 0, poles = 0;
      for (let p = 0; p < size; p++) {
        const height = Math.abs(y[start + p]);
        if (height <= inner) continue;
        if (height < Infinity) {
          if (height > peak) peak = height;
          if (isProbe[p] === 0) inner = height;
        } else if (height === Infinity && isProbe[p] === 1) poles++;
        else {
          y[start + p] = 0;
          this.gaps[dropped++] = p;
        }
      }
      if (poles > 0) this.cap(y, start, peak = inner > 0 ? CAP * inner : peak);
      this.rule.appraise(y, start, appraisal);
      if (dropped > 0) this.allowForGaps(y.subarray(start, start + size), dropped);
      const least = (dropped > 0 ? 1 : LEAST_BOX_ERROR) * appraisal.magnitude;
      const meanError = Math.max(appraisal.error, least);
      const isOpen = meanError > LEAST_BOX_ERROR * appraisal.magnitude || meanError === 0;
      const error = this.timesVolume(items, box, meanError);
      const magnitude = this.timesVolume(items, box, appraisal.magnitude);
      const isLost = dropped + poles === size || !(error + magnitude < Infinity);
      estimates[at + VALUE] = isLost ? 0 : this.timesVolume(items, box, appraisal.mean);
      estimates[at + ERROR] = isLost ? Infinity : error;
      estimates[at + MAGNITUDE] = isLost ? 0 : magnitude;
      estimates[at + BARRIER] = isLost ? NON_FINITE : isOpen ? OPEN : ROUNDOFF;
      estimates[at + AXIS] = this.bestAxis(items, box, poles > 0 ? CAPPED_TIE : TIE);
      estimates[at + PEAK] = peak;
      estimates[at + GAPS] = dropped + poles === size ? size : dropped;
      estimates[at + IS_SMOOTH] = Number(appraisal.isSmooth);
      estimates[at + TOWER] = inner > 0 ? peak / inner : 0;
      estimates[at + SEARCHES] = 0;
      estimates[at + DECAY] = 1;
      estimates[at + RISES] = poles > 0 ? SINGULAR : 0;
      estimates[at + RECENT_MASS] = estimates[at + EARLIER_MASS] = NaN;
      for (let face = 0; face < 2 * dimension; face++) {
        // In an upper tail, x falls as t rises.
        const side = box + (face >> 1) * SIDE_WIDTH, scale = items[side + SCALE];
        const isFlipped = scale > 0 && !isWholeLine(items[side + FROM], scale);
        const probes = this.probes[isFlipped ? face ^ 1 : face];
        let most = 0;
        for (let i = 0; i < probes.length; i++) {
          most = Math.max(most, Math.abs(y[start + probes[i]]));
        }
        estimates[at + FACE_PEAKS + face] = most;
      }
      if (isLost || inner === 0 || peak <= CAP * inner) continue;
      this.cap(y, start, CAP * inner);
      this.rule.appraise(y, start, appraisal);
      estimates[at + AXIS] = this.bestAxis(items, box, CAPPED_TIE);
    }
  }

  private cap(y: Float64Array, start: number, most: number): void {
    for (let p = start; p < start + this.size; p++) y[p] = Math.max(-most, Math.min(most, y[p]));
  }

  /** The factors come one by one, since the volume alone may overflow. */
  private timesVolume(items: Float64Array, box: number, mean: number): number {
    for (let side = box; side < box + this.itemWidth; side += SIDE_WIDTH) {
      mean = mean * halfWidth(items[side + FROM], items[side + TO]) * 2;
    }
    return mean;
  }

  private mapSide(items: Float64Array, side: number): void {
    const { coordinates, stretches, rule: { abscissae } } = this, last = abscissae.length - 1;
    const from = items[side + FROM], to = items[side + TO], half = halfWidth(from, to);
    const origin = items[side + ORIGIN], scale = items[side + SCALE];
    for (let i = 0; i <= last; i++) {
      let t = nodeIn(from, to, half, abscissae[i]);
      // A probe must not be rounded onto the boundary, where the integrand may jump or be singular.
      if (t === from) t = Math.min(from + Number.EPSILON * Math.abs(from), from + half);
      else if (t === to) t = Math.max(to - Number.EPSILON * Math.abs(to), from + half);
      if (isWholeLine(from, scale)) {
        coordinates[i] = origin + scale * t / ((1 - t) * (1 + t));
        stretches[i] = Math.sqrt(scale * (1 + t * t)) / ((1 - t) * (1 + t));
      } else {
        coordinates[i] = xOf(t, origin, scale);
        if (scale !== 0) stretches[i] = Math.sqrt(Math.abs(scale)) / t;
      }
    }
  }

  /** Multiplies the values by `dx/dt` of each infinite side, in two steps lest it overflow. */
  private stretch(items: Float64Array, box: number, y: Float64Array, start: number): void {
    const { size, stretches, rule: { indices } } = this;
    for (let axis = 0, side = box; axis < this.dimension; axis++, side += SIDE_WIDTH) {
      if (items[side + SCALE] === 0) continue;
      this.mapSide(items, side);
      for (let p = 0; p < size; p++) {
        const root = stretches[indices[axis * size + p]];
        y[start + p] = y[start + p] * root * root;
      }
    }
  }

  /**
   * Gaps may stand for as much mass as the other values show, and are best cut off across the axis
   * along which they are least spread.
   */
  private allowForGaps(y: Float64Array, count: number): void {
    const { gaps, size, appraisal, rule: { abscissae, indices } } = this;
    const typical = y.reduce((sum, value) => sum + Math.abs(value) / (size - count), 0);
    appraisal.magnitude = Math.max(appraisal.magnitude, typical);
    for (let axis = 0; axis < this.dimension; axis++) {
      let sum = 0, squares = 0;
      for (let i = 0; i < count; i++) {
        const t = abscissae[indices[axis * size + gaps[i]]];
        sum += t;
        squares += t * t;
      }
      const variance = squares / count - (sum / count) ** 2;
      appraisal.gains[axis] = (1 - variance) * appraisal.magnitude;
    }
  }

  private bestAxis(items: Float64Array, box: number, tie: number): number {
    const { gains, magnitude } = this.appraisal;
    let most = 0, best = 0, fewestCuts = Infinity;
    for (let axis = 0; axis < gains.length; axis++) most = Math.max(most, gains[axis]);
    const least = most / tie - Number.EPSILON * magnitude;
    for (let axis = 0; axis < gains.length; axis++) {
      const cuts = items[box + axis * SIDE_WIDTH + CUTS];
      if (gains[axis] < least || cuts >= fewestCuts) continue;
      best = axis;
      fewestCuts = cuts;
    }
    return best;
  }
}

const kernels: BoxKernel[] = [];

export function boxKernel(dimension: number, isProduct: boolean): BoxKernel {
  return kernels[2 * dimension + Number(isProduct)] ??= new BoxKernel(dimension, isProduct);
}
