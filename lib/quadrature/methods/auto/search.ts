/**
 * Finds a jump, kink, pole or narrow peak, at two evaluations for each halving of a bracket.
 *
 * Of five evenly spaced samples, the three with the largest second difference are the next bracket.
 * At a smooth feature the second differences become equal once the bracket is as narrow as it is.
 */
import type { Leaves } from "../../engine/leaves.ts";
import type { Batch } from "../../engine/batch.ts";
import type { PointQuery } from "../../engine/point_query.ts";
import type { Layout } from "./layout.ts";
import { stepAt } from "../../../numeric/octaves.ts";
import { advise, AT, BROAD, SPAN } from "../../analysis/segment.ts";

/** A smooth feature that takes fewer halvings than this is left to bisection. */
const LEAST_HALVINGS = 4;
/** The core of a smooth feature, in half widths of the last bracket. */
const CORE = 3;
/** A bracket of a few doubles cannot be halved evenly, so all of them are sampled. */
const LAST_SAMPLES = 9, LAST_WIDTH = 3 * Number.EPSILON;
/** Second differences that have fallen by this factor belong to a kink, and not to a peak's foot. */
const KINK_DECLINE = 8;
/** A bracket that still holds 0 after this many halvings is taken to be about 0. */
const HALVINGS_TO_ZERO = 60;
/** A second difference that has grown by this factor belongs to a pole. */
const POLE_GROWTH = 8;
/** An infinity in a bracket of fewer doubles than this is the pole itself. */
const WIDE_STEPS = 64;
/** The ends of an infinite stretch are found to this fraction of its width. */
const STRETCH_PRECISION = 2 ** -30;

export class Search implements PointQuery {
  cost: number = 5;
  private readonly layout: Layout;
  private readonly leaves: Leaves;
  private readonly leaf: number;
  private readonly segment: number;
  private readonly integrand: number;
  private readonly span: number;
  /** A second difference below this is harmless at a segment's edge. */
  private readonly harmless: number;
  private readonly jumpWeight: (x: number) => number;
  /** The rule that the halves start with, if the feature proves broad. */
  private readonly levelOfHalves: number;
  // The first bracket, which no sample leaves.
  private readonly lower: number;
  private readonly upper: number;
  private item = 0;
  private halvings = 0;
  private firstBend = 0.5;
  // The bracket.
  private left = 0.5;
  private center = 0.5;
  private right = 0.5;
  private leftValue = 0.5;
  private centerValue = 0.5;
  private rightValue = 0.5;
  /** Once a sample is infinite: the last finite place below, the infinite ones, and the first above. */
  private stretch: number[] | undefined = undefined;

  constructor(
    layout: Layout,
    leaves: Leaves,
    leaf: number,
    integrand: number,
    harmless: number,
    jumpWeight: (x: number) => number,
    levelOfHalves: number,
  ) {
    const center = leaves.get(leaf, AT), span = leaves.get(leaf, SPAN);
    this.layout = layout;
    this.leaves = leaves;
    this.leaf = leaf;
    this.segment = leaves.segments[leaf];
    this.integrand = integrand;
    this.span = span;
    this.harmless = harmless;
    this.jumpWeight = jumpWeight;
    this.levelOfHalves = levelOfHalves;
    this.left = this.lower = center - span;
    this.center = center;
    this.right = this.upper = center + span;
  }

  ask(batch: Batch, id: number): void {
    const { left, center, right, integrand } = this;
    this.item = batch.length;
    if (this.stretch !== undefined) {
      // The first look is at the next doubles, since most poles are infinite at one alone.
      const [below, from, to, above] = this.stretch, step = from === to ? stepAt(from) : NaN;
      batch.addPoint(id, from - (step || (from - below) / 2), integrand);
      batch.addPoint(id, to + (step || (above - to) / 2), integrand);
      return;
    }
    if (this.cost === LAST_SAMPLES) {
      const step = stepAt(center), reach = (LAST_SAMPLES - 1) / 2;
      for (let k = -reach; k <= reach; k++) {
        batch.addPoint(
          id,
          Math.max(this.lower, Math.min(this.upper, center + k * step)),
          integrand,
        );
      }
      return;
    }
    const item = batch.addPoints(id, this.cost, integrand), { items } = batch;
    items[item] = left + (center - left) / 2;
    items[item + 1] = center + (right - center) / 2;
    if (this.halvings > 0) return;
    items[item + 2] = left;
    items[item + 3] = center;
    items[item + 4] = right;
  }

  hear(batch: Batch): boolean {
    const { item, integrand } = this, { items, estimates, count } = batch;
    if (this.stretch !== undefined) return this.narrowStretch(batch);
    for (let i = item; i < item + this.cost; i++) {
      const value = estimates[i * count + integrand], x = items[i];
      if (Number.isFinite(value)) continue;
      const isWide = this.halvings > 0 && this.right - this.left > WIDE_STEPS * stepAt(x);
      if (Number.isNaN(value) || !isWide) return this.found(x, !Number.isNaN(value));
      this.stretch = [this.left, x, x, this.right];
      this.cost = 2;
      return true;
    }
    if (this.cost === LAST_SAMPLES) return this.foundAmongDoubles(batch);
    if (this.halvings++ === 0) {
      this.leftValue = estimates[(item + 2) * count + integrand];
      this.centerValue = estimates[(item + 3) * count + integrand];
      this.rightValue = estimates[(item + 4) * count + integrand];
      this.cost = 2;
    }
    const { left, center, right, leftValue, centerValue, rightValue } = this;
    const inner = items[item], innerValue = estimates[item * count + integrand];
    const outer = items[item + 1], outerValue = estimates[(item + 1) * count + integrand];
    const leftBend = leftValue - 2 * innerValue + centerValue;
    const centerBend = innerValue - 2 * centerValue + outerValue;
    const rightBend = centerValue - 2 * outerValue + rightValue;
    const most = Math.max(leftBend, centerBend, rightBend);
    const least = Math.min(leftBend, centerBend, rightBend), bend = Math.max(most, -least);
    if (this.halvings === 1) this.firstBend = bend;
    if (Math.abs(centerBend) === bend) {
      this.narrow(inner, center, outer, innerValue, centerValue, outerValue);
    } else if (Math.abs(leftBend) === bend) {
      this.narrow(left, inner, center, leftValue, innerValue, centerValue);
    } else this.narrow(center, outer, right, centerValue, outerValue, rightValue);

    if (most - least < bend / 2) return this.foundSmooth();
    if (this.halvings >= HALVINGS_TO_ZERO && this.left <= 0 && this.right >= 0) {
      return this.found(0, bend > POLE_GROWTH * this.firstBend);
    }
    if (this.right - this.left <= LAST_WIDTH * Math.abs(this.center)) {
      this.cost = LAST_SAMPLES;
    }
    const harmless = Math.min(this.harmless, this.firstBend / KINK_DECLINE);
    const rounding = 8 * Number.EPSILON * Math.abs(centerValue);
    return bend > Math.max(harmless, rounding) || this.found(this.center, false);
  }

  /** A formula may round to infinity on a stretch about its pole, which is then at the middle. */
  private narrowStretch({ items, estimates, count }: Batch): boolean {
    const stretch = this.stretch!;
    for (let side = 0; side < 2; side++) {
      const isFinite = Number.isFinite(estimates[(this.item + side) * count + this.integrand]);
      stretch[isFinite ? 3 * side : 1 + side] = items[this.item + side];
    }
    const [below, from, to, above] = stretch, middle = from + (to - from) / 2;
    const precision = Math.max(2 * stepAt(middle), STRETCH_PRECISION * (to - from));
    return Math.max(from - below, above - to) > precision || this.found(middle, true);
  }

  private narrow(x0: number, x1: number, x2: number, y0: number, y1: number, y2: number): void {
    this.left = x0;
    this.center = x1;
    this.right = x2;
    this.leftValue = y0;
    this.centerValue = y1;
    this.rightValue = y2;
  }

  private found(x: number, isPole: boolean): false {
    this.layout.select(this.segment);
    if (isPole) this.layout.gradeAround(x);
    else this.layout.cutAt(x);
    return false;
  }

  /** Reads the last samples, which are neighbouring doubles. */
  private foundAmongDoubles({ items, estimates, count }: Batch): false {
    const x = items.subarray(this.item), last = LAST_SAMPLES - 1;
    const y = (i: number): number => estimates[(this.item + i) * count + this.integrand];
    let steepest = 1, jump = 0, peak = 1;
    for (let i = 1; i <= last; i++) {
      const step = Math.abs(y(i) - y(i - 1));
      if (step > jump) [steepest, jump] = [i, step];
      if (i < last && Math.abs(y(i)) > Math.abs(y(peak))) peak = i;
    }
    if (jump <= POLE_GROWTH * this.firstBend) {
      // No sample can tell where between two doubles a jump lies.
      this.leaves.blur += Math.min(jump, Math.abs(y(last) - y(0))) * stepAt(this.center) *
        Math.max(this.jumpWeight(x[steepest - 1]), this.jumpWeight(x[steepest]));
      return this.found(x[steepest], false);
    }
    // A pole on one side only has its largest value one step away from its origin.
    const before = Math.abs(y(peak - 1)), after = Math.abs(y(peak + 1));
    return this.found(
      x[before < after / 4 ? peak - 1 : after < before / 4 ? peak + 1 : peak],
      true,
    );
  }

  private foundSmooth(): false {
    const { layout, leaves } = this;
    layout.select(this.segment);
    if (this.halvings <= LEAST_HALVINGS) {
      // The narrowest of these need another split, which would waste a higher rule.
      layout.divideEvenly(false, this.halvings < LEAST_HALVINGS ? this.levelOfHalves : 0);
      advise(leaves.estimates, this.leaf * leaves.width, BROAD, this.center, 0);
    } else layout.isolate(this.center, CORE * (this.right - this.left) / 2, this.span);
    return false;
  }
}
