/** Where the default method cuts: the first segments, and the children of each kind of segment. */
import { halfWidth, isDivisible } from "../../engine/range.ts";
import type { Tree } from "../../engine/tree.ts";
import { octave, powerOfTwo, stepAt } from "../../../numeric/octaves.ts";
import * as segmentFields from "../../analysis/segment.ts";
import { probeInset } from "../../analysis/segment.ts";
import { lastDistance, LEAST_RUNGS, MOST_SPACING, RUNGS } from "../../analysis/ladder.ts";

const { DEPTH, FIRST_DEPTH, LEVEL, LOWER, ORIGIN, SEGMENT_WIDTH, SPACING, UPPER } = segmentFields;

/** Across a smaller ratio of distances, a linear segment does as well as a logarithmic one. */
const LEAST_RATIO = 4;
const MOST_OCTAVES = 256;
/** A linear segment at an origin spans at least this many doubles, so that its nodes differ. */
const LEAST_STEPS = 512;
/** The neighbourhood of a peak that is graded, in spans of the search that found it. */
const PEAK_NEIGHBOURHOOD = 2;

export class Layout {
  private readonly tree: Tree;

  // The segment being divided.
  lower: number = 0.5;
  upper: number = 0.5;
  private origin = NaN;
  private spacing = 0.5;
  private depth = 0.5;

  constructor(tree: Tree) {
    this.tree = tree;
  }

  /** Adds the first segments for a stretch between limits or break points. A formula may show an `origin` for them to fan out from. */
  addPiece(lower: number, upper: number, origin: number = NaN): void {
    if (origin === origin) return this.addFan(lower, upper, origin);
    if (lower > -Infinity && upper < Infinity) return this.add(lower, upper, NaN, 0, 0);
    if (lower < 0 && upper > 0) {
      this.addFromZero(lower);
      this.addFromZero(upper);
    } else if (upper === Infinity) this.addTail(lower, 1);
    else this.addTail(upper, -1);
  }

  /** Has the first panels start with the rule of `level`. */
  startAt(level: number): void {
    const { geometry, length } = this.tree;
    for (let at = 0; at < length * SEGMENT_WIDTH; at += SEGMENT_WIDTH) {
      if (geometry[at + SPACING] === 0) geometry[at + LEVEL] = level;
    }
  }

  /** Takes up a segment. What is added next are its children. */
  select(segment: number): void {
    const { geometry } = this.tree, at = segment * SEGMENT_WIDTH;
    this.lower = geometry[at + LOWER];
    this.upper = geometry[at + UPPER];
    this.origin = geometry[at + ORIGIN];
    this.spacing = geometry[at + SPACING];
    this.depth = geometry[at + DEPTH];
    this.tree.beginChildren(segment);
  }

  get isTip(): boolean {
    return this.spacing > 0;
  }

  /** Bisects a panel, or moves a tip deeper, if there is room. */
  divide(): void {
    const { lower, upper, origin } = this;
    if (this.spacing > 0) return this.deepen();
    if (!isDivisible(lower, upper)) return;
    if (origin !== origin) return this.addEqualParts(2);
    const middle = origin + (lower - origin) * Math.sqrt((upper - origin) / (lower - origin));
    this.addSpan(lower, middle, origin);
    this.addSpan(middle, upper, origin);
  }

  /**
   * Divides as usual, or a linear segment in four if there is room. The parts of a panel start with
   * the rule of `level`.
   */
  divideEvenly(inFour: boolean, level: number): void {
    const { tree, lower, upper, origin } = this,
      half = halfWidth(lower, upper),
      first = tree.length;
    const hasRoom = isDivisible(lower, lower + half) && isDivisible(upper - half, upper);
    if (inFour && origin !== origin && hasRoom) this.addEqualParts(4);
    else this.divide();
    for (let child = first; level > 0 && child < tree.length; child++) {
      tree.geometry[child * SEGMENT_WIDTH + LEVEL] = level;
    }
  }

  /** Makes `x` a bound, so that the probes on both sides of it see what is there. */
  cutAt(x: number): void {
    const { lower, upper, origin } = this;
    if (!(x > lower && x < upper)) return this.divide();
    if (this.spacing === 0) {
      // Only a linear segment can say where the trouble is, so the octaves beside `x` are linear.
      const near = origin === origin ? this.clamp(origin + (x - origin) / 2) : lower;
      const far = origin === origin ? this.clamp(origin + (x - origin) * 2) : upper;
      this.addSpan(lower, Math.min(near, far), origin);
      this.addSpan(Math.min(near, far), x, NaN);
      this.addSpan(x, Math.max(near, far), NaN);
      return this.addSpan(Math.max(near, far), upper, origin);
    }
    const step = this.isOutward ? 1 : -1, side = Math.sign(x - origin);
    const beyond = octave(x - origin) + (this.isOutward ? 2 : -1);
    const before = this.clamp(origin + side * powerOfTwo(beyond - 3 * step));
    if (this.octavesLeft(origin, beyond) < LEAST_RUNGS) return this.deepen();
    const end = origin + side * powerOfTwo(beyond), depth = this.depthAt(beyond);
    const first = this.tree.length;
    this.addSpan(this.tipBound, before, origin);
    this.addSpan(before, x, NaN);
    this.addSpan(x, end, NaN);
    this.addTip(origin, side, beyond, this.isOutward, this.spacing, depth);
    this.tree.sortFrom(first, LOWER);
  }

  /** Divides a linear segment into a logarithmic one and a tip at its `edge`. */
  grade(edge: number): void {
    const first = this.tree.length;
    if (!this.canGrade(edge, edge === this.lower ? this.upper : this.lower)) {
      return this.divide();
    }
    this.addGraded(edge, edge === this.lower ? this.upper : this.lower);
    this.tree.sortFrom(first, LOWER);
  }

  /** Divides a linear segment at a singular point, with a tip on either side. */
  gradeAround(x: number): void {
    const first = this.tree.length;
    if (!this.canGrade(x, this.lower) || !this.canGrade(x, this.upper)) return this.cutAt(x);
    this.addGraded(x, this.lower);
    this.addGraded(x, this.upper);
    this.tree.sortFrom(first, LOWER);
  }

  /** Divides a linear segment around a smooth peak: its `core`, its flanks, and the rest. */
  isolate(x: number, core: number, span: number): void {
    const { lower, upper } = this, reach = PEAK_NEIGHBOURHOOD * span;
    // The rest stays linear, since a logarithmic segment samples its far end too thinly.
    const from = x - 2 * reach < lower ? lower : x - reach;
    const to = x + 2 * reach > upper ? upper : x + reach;
    if (!isDivisible(x - core, x + core)) return this.cutAt(x);
    this.addSpan(lower, from, NaN);
    this.addSpan(from, this.clamp(x - core), x);
    this.addSpan(this.clamp(x - core), this.clamp(x + core), NaN);
    this.addSpan(this.clamp(x + core), to, x);
    this.addSpan(to, upper, NaN);
  }

  /** Replaces a tip by a linear segment within `distance` of its origin, and the rest. */
  levelOff(distance: number): void {
    const { origin, tipBound } = this, first = this.tree.length;
    const reach = Math.max(distance, LEAST_STEPS * stepAt(origin));
    const knee = origin + Math.sign(tipBound - origin) * reach;
    if (!(2 * reach < Math.abs(tipBound - origin))) return this.deepen();
    this.addSpan(origin, knee, NaN);
    this.addSpan(knee, tipBound, origin);
    this.tree.sortFrom(first, LOWER);
  }

  private get isOutward(): boolean {
    return this.lower === -Infinity || this.upper === Infinity;
  }

  /** The bound of a tip that is neither its origin nor infinite. */
  private get tipBound(): number {
    return this.lower === this.origin || this.lower === -Infinity ? this.upper : this.lower;
  }

  /** The octave of the distance at which a tip starts. Rounding may have moved it a little. */
  private get tipOctave(): number {
    return octave(1.25 * (this.tipBound - this.origin));
  }

  private depthAt(exponent: number): number {
    return this.depth + Math.abs(exponent - this.tipOctave);
  }

  private clamp(x: number): number {
    return Math.min(this.upper, Math.max(this.lower, x));
  }

  private octavesLeft(origin: number, exponent: number, isOutward = this.isOutward): number {
    return (octave(lastDistance(origin, isOutward)) - exponent) * (isOutward ? 1 : -1) - 1;
  }

  /** The commonest cuts pass no double to a call, which would put it on the heap. */
  private addEqualParts(parts: number): void {
    const { tree, lower, upper } = this, step = halfWidth(lower, upper) * (2 / parts);
    for (let part = 1, from = lower; part <= parts; part++) {
      const at = tree.add(), { geometry } = tree;
      geometry[at + LOWER] = from;
      geometry[at + UPPER] = from = part === parts ? upper : from + step;
      geometry[at + ORIGIN] = NaN;
      geometry[at + SPACING] = geometry[at + DEPTH] = 0;
    }
  }

  /** Moves a tip deeper, if there is room, with a ladder of that `spacing`. */
  deepen(spacing: number = this.spacing): void {
    const { origin, tipBound, tipOctave, isOutward } = this, first = this.tree.length;
    const room = (this.octavesLeft(origin, tipOctave) - 2 * LEAST_RUNGS) >> 1;
    const octaves = Math.min(this.depth + FIRST_DEPTH, room, MOST_OCTAVES);
    if (octaves < 2) return;
    const exponent = tipOctave + (isOutward ? octaves : -octaves);
    const side = Math.sign(tipBound - origin);
    this.addSpan(tipBound, origin + side * powerOfTwo(exponent), origin);
    this.addTip(origin, side, exponent, isOutward, spacing, this.depth + octaves);
    this.tree.sortFrom(first, LOWER);
  }

  private canGrade(origin: number, other: number): boolean {
    const exponent = octave(other - origin) - FIRST_DEPTH;
    return Math.abs(other - origin) < Infinity &&
      this.octavesLeft(origin, exponent, false) >= 2 * LEAST_RUNGS;
  }

  private addGraded(origin: number, other: number): void {
    // The ladder must reach the probe, or it would lose what the probe saw.
    const probe = octave(probeInset(origin, Math.abs(other - origin) / 2));
    const side = Math.sign(other - origin), top = octave(other - origin);
    const exponent = Math.min(top - FIRST_DEPTH, probe + RUNGS * MOST_SPACING);
    const spacing = Math.ceil((exponent - probe - 1) / RUNGS);
    this.addTip(origin, side, exponent, false, spacing, top - exponent);
    this.addSpan(origin + side * powerOfTwo(exponent), other, origin);
  }

  /** Adds a logarithmic segment, and a tip if the stretch reaches `origin` or infinity. */
  private addFan(lower: number, upper: number, origin: number): void {
    const first = this.tree.length, other = origin === lower ? upper : lower;
    if (lower === -Infinity) return this.addTail(upper, -1, true);
    if (upper === Infinity) return this.addTail(lower, 1, true);
    if (origin !== lower && origin !== upper) return this.addSpan(lower, upper, origin);
    if (!this.canGrade(origin, other)) return this.addSpan(lower, upper, NaN);
    this.addGraded(origin, other);
    this.tree.sortFrom(first, LOWER);
  }

  /** Adds the stretch between 0 and `limit`, in a range that is infinite. */
  private addFromZero(limit: number): void {
    const side = Math.sign(limit), first = this.tree.length;
    if (Math.abs(limit) === Infinity) return this.addTail(0, side);
    const near = Math.abs(limit) < 2 ** FIRST_DEPTH ? limit : side;
    this.addSpan(0, near, NaN);
    this.addSpan(near, limit, 0);
    this.tree.sortFrom(first, LOWER);
  }

  /** Adds the stretch from `bound` away from 0 to infinity. Its first ladder is a short one. If `bound` `isFar` from all the mass that a formula shows, one panel comes before it, and not two. */
  private addTail(bound: number, side: number, isFar = false): void {
    const first = this.tree.length, top = octave(lastDistance(0, true));
    const near = Math.min(top, Math.max(0, octave(bound) + 2)),
      far = Math.min(top, near + (isFar ? 1 : FIRST_DEPTH));
    if (Math.abs(bound) >= powerOfTwo(top)) {
      return this.add(Math.min(bound, side * Infinity), Math.max(bound, side * Infinity), 0, 1, 0);
    }
    const knee = isFar ? bound : side * powerOfTwo(near);
    this.addSpan(bound, knee, NaN);
    this.addSpan(knee, side * powerOfTwo(far), 0);
    this.addTip(0, side, far, true, 1, FIRST_DEPTH);
    this.tree.sortFrom(first, LOWER);
  }

  /** Adds a tip that starts at `origin + side·2^exponent`. */
  private addTip(
    origin: number,
    side: number,
    exponent: number,
    isOutward: boolean,
    spacing: number,
    depth: number,
  ): void {
    const bound = origin + side * powerOfTwo(exponent), end = isOutward ? side * Infinity : origin;
    const enough = Math.ceil((this.octavesLeft(origin, exponent, isOutward) + 2) / RUNGS);
    spacing = Math.max(1, Math.min(spacing, enough, MOST_SPACING));
    this.add(Math.min(bound, end), Math.max(bound, end), origin, spacing, depth);
  }

  /** Adds the panel between two bounds, if they differ: logarithmic about `origin` where that pays. */
  private addSpan(one: number, other: number, origin: number): void {
    const lower = Math.min(one, other), upper = Math.max(one, other);
    if (lower === upper) return;
    const ratio = (upper - origin) / (lower - origin);
    const isWide = (ratio >= LEAST_RATIO || ratio <= 1 / LEAST_RATIO) && ratio > 0 &&
      ratio < Infinity;
    this.add(lower, upper, isWide ? origin : NaN, 0, 0);
  }

  private add(lower: number, upper: number, origin: number, spacing: number, depth: number): void {
    const at = this.tree.add(), { geometry } = this.tree;
    geometry[at + LOWER] = lower;
    geometry[at + UPPER] = upper;
    geometry[at + ORIGIN] = origin;
    geometry[at + SPACING] = spacing;
    geometry[at + DEPTH] = depth;
  }
}
