/**
 * Finds a jump, kink, pole or narrow peak, at two evaluations for each halving of a bracket.
 *
 * Of five evenly spaced samples, the three with the largest second difference are the next bracket.
 * At a smooth feature the second differences become equal once the bracket is as narrow as it is.
 */
import type { Leaves } from "../adaptive/leaves.ts";
import type { Batch } from "../batch.ts";
import type { Inquiry } from "./inquiry.ts";
import type { Layout } from "./layout.ts";

/** A smooth feature that takes fewer halvings than this is left to bisection. */
const LEAST_HALVINGS = 3;
const CORE = 2;
/** A bracket that still holds 0 after this many halvings is taken to be about 0. */
const HALVINGS_TO_ZERO = 60;
/** A second difference that has grown by this factor belongs to a pole. */
const POLE_GROWTH = 8;

export class Search implements Inquiry {
  cost: number = 5;
  private readonly layout: Layout;
  private readonly leaves: Leaves;
  private readonly segment: number;
  private readonly integrand: number;
  private readonly span: number;
  /** A second difference below this is harmless at a segment's edge. 0 for a suspect segment. */
  private readonly harmless: number;
  private item = 0;
  private halvings = 0;
  private firstBend = 0.5;
  // The bracket.
  private left: number;
  private center: number;
  private right: number;
  private leftValue = 0.5;
  private centerValue = 0.5;
  private rightValue = 0.5;

  constructor(
    layout: Layout,
    leaves: Leaves,
    segment: number,
    integrand: number,
    center: number,
    span: number,
    harmless: number,
  ) {
    this.layout = layout;
    this.leaves = leaves;
    this.segment = segment;
    this.integrand = integrand;
    this.span = span;
    this.harmless = harmless;
    this.left = center - span;
    this.center = center;
    this.right = center + span;
  }

  ask(batch: Batch, id: number): void {
    const { left, center, right, integrand } = this;
    this.item = batch.addPoint(id, left + (center - left) / 2, integrand);
    batch.addPoint(id, center + (right - center) / 2, integrand);
    if (this.halvings > 0) return;
    batch.addPoint(id, left, integrand);
    batch.addPoint(id, center, integrand);
    batch.addPoint(id, right, integrand);
  }

  hear(batch: Batch): boolean {
    const { item, integrand } = this, { items, estimates, count } = batch;
    for (let i = item; i < item + this.cost; i++) {
      if (Number.isFinite(estimates[i * count + integrand])) continue;
      return this.found(items[i], !Number.isNaN(estimates[i * count + integrand]));
    }
    if (this.halvings++ === 0) {
      this.leftValue = estimates[(item + 2) * count + integrand];
      this.centerValue = estimates[(item + 3) * count + integrand];
      this.rightValue = estimates[(item + 4) * count + integrand];
      this.cost = 2;
    }
    const { left, center, right, leftValue, centerValue, rightValue } = this;
    const inner = items[item], innerValue = estimates[item * count + integrand];
    const outer = items[item + 1], outerValue = estimates[(item + 1) * count + integrand];
    if ((inner === left || inner === center) && (outer === center || outer === right)) {
      return this.foundBetweenDoubles();
    }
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
    const rounding = 8 * Number.EPSILON * Math.abs(centerValue);
    return bend > Math.max(this.harmless, rounding) || this.found(this.center, false);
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

  private foundBetweenDoubles(): false {
    const before = Math.abs(this.leftValue), after = Math.abs(this.rightValue);
    const here = Math.abs(this.centerValue);
    if (Math.max(before, here, after) <= POLE_GROWTH * this.firstBend) {
      // No sample can tell where between two doubles a jump lies.
      this.leaves.blur += Math.abs(this.rightValue - this.leftValue) * (this.right - this.left) / 2;
      return this.found(this.center, false);
    }
    // A pole on one side only has its largest value one step away from its origin.
    if (here > after && before < after / 4) return this.found(this.left, true);
    if (here > before && after < before / 4) return this.found(this.right, true);
    return this.found(this.center, true);
  }

  private foundSmooth(): false {
    const { layout } = this;
    layout.select(this.segment);
    if (this.halvings < LEAST_HALVINGS + 1 && this.harmless > 0) layout.divide(false);
    else layout.isolate(this.center, CORE * (this.right - this.left) / 2, this.span);
    return false;
  }
}
