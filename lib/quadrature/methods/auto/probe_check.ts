/**
 * Decides whether to believe a probe that disagrees with otherwise smooth samples.
 *
 * A formula such as `(1 - cos x)/x²` loses all its digits next to its removable singularity, and is
 * NaN on it. A jump or a boundary layer leaves a number there.
 */
import { BARRIER, ERROR, type Leaves, MAGNITUDE, OPEN, ROUNDOFF } from "../../engine/leaves.ts";
import type { Batch } from "../../engine/batch.ts";
import type { PointQuery } from "../../engine/point_query.ts";
import {
  ADVICE,
  advise,
  AT,
  DOUBT_NOISY_PROBE,
  FIT,
  GRADE,
  PLAIN,
  SPAN,
  SUSPECT,
} from "../../analysis/segment.ts";

/** A second point, this fraction of the width from the edge, must be close to the outer node. */
const NEAR = 2 ** -13;
const AGREEMENT = 0.1;

export class ProbeCheck implements PointQuery {
  readonly cost: number = 2;
  private readonly leaves: Leaves;
  private readonly leaf: number;
  private readonly integrand: number;
  /** From the edge to the other edge. */
  private readonly width: number;
  private item = 0;

  constructor(leaves: Leaves, leaf: number, integrand: number, width: number) {
    this.leaves = leaves;
    this.leaf = leaf;
    this.integrand = integrand;
    this.width = width;
  }

  ask(batch: Batch, id: number): void {
    const edge = this.leaves.get(this.leaf, AT);
    this.item = batch.addPoint(id, edge, this.integrand);
    batch.addPoint(id, edge + NEAR * this.width, this.integrand);
  }

  hear({ estimates, count }: Batch): boolean {
    const { leaves, leaf, item, integrand } = this, fit = leaves.get(leaf, FIT);
    const size = Math.max(Math.abs(fit), leaves.get(leaf, MAGNITUDE) / Math.abs(this.width));
    const isRemovable = Number.isNaN(estimates[item * count + integrand]) &&
      Math.abs(estimates[(item + 1) * count + integrand] - fit) <= AGREEMENT * size;
    if (isRemovable) {
      leaves.set(leaf, ERROR, leaves.get(leaf, SPAN));
      leaves.set(leaf, BARRIER, leaves.get(leaf, ADVICE) === DOUBT_NOISY_PROBE ? ROUNDOFF : OPEN);
      leaves.set(leaf, SUSPECT, 0);
    }
    leaves.set(leaf, ADVICE, isRemovable ? PLAIN : GRADE);
    return false;
  }
}

/** Decides by one more point whether the integrand nears its zero at an edge as the nodes imply. */
export class ZeroCheck implements PointQuery {
  readonly cost: number = 1;
  private readonly leaves: Leaves;
  private readonly leaf: number;
  private readonly integrand: number;
  private readonly edge: number;
  private item = 0;

  constructor(leaves: Leaves, leaf: number, integrand: number, edge: number) {
    this.leaves = leaves;
    this.leaf = leaf;
    this.integrand = integrand;
    this.edge = edge;
  }

  ask(batch: Batch, id: number): void {
    this.item = batch.addPoint(id, this.leaves.get(this.leaf, AT), this.integrand);
  }

  hear({ estimates, count }: Batch): boolean {
    const { leaves, leaf } = this, fit = leaves.get(leaf, FIT);
    const agrees = Math.abs(estimates[this.item * count + this.integrand] / fit - 1) <= AGREEMENT;
    if (agrees) leaves.set(leaf, ERROR, leaves.get(leaf, SPAN));
    advise(leaves.estimates, leaf * leaves.width, agrees ? PLAIN : GRADE, this.edge, 0);
    return false;
  }
}
