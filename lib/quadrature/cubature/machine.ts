/** Adaptive cubature: the boxes with the largest errors are bisected, each across its worst axis. */
import {
  BARRIER,
  ERROR,
  type Leaves,
  MAGNITUDE,
  NON_FINITE,
  OPEN,
  VALUE,
} from "../adaptive/leaves.ts";
import { boundsIn, halfWidth, isDivisible, piecesOf } from "../adaptive/range.ts";
import { Subdivision } from "../adaptive/subdivision.ts";
import type { Kernel } from "../batch.ts";
import { Settings } from "../settings.ts";
import type { Status } from "../types.ts";
import {
  AXIS,
  boxKernel,
  CUTS,
  FROM,
  isWholeLine,
  LEAST_ERROR,
  ORIGIN,
  PEAK,
  SCALE,
  SEARCHES,
  SIDE_WIDTH,
  TO,
} from "./kernel.ts";

/** The settings of a cubature. Its own limits only say whether the box is empty or reversed. */
export interface BoxSettings extends Settings {
  /** The lower and upper bound of each side, ascending. */
  sides: readonly (readonly [number, number])[];
}

/** By dimension: below this relative tolerance, the degree of the product rule repays its points. */
const PRODUCT_RULE_BELOW = [0, 0, 1e-5, 1e-6];
/** Each half keeps at least this share of the change that its parent's bisection made. */
const SHARE_OF_CHANGE = 1 / 4;
/** Halves whose values all fall short of their parent's peak by this factor have lost sight of it. */
const LOST = 64;
/** The evaluations spent on a search before an integrand that was 0 everywhere is believed. */
const SEARCH_EVALUATIONS = 50_000;
/** A box that holds this share of `∫|f|` after so many bisections is on its way to diverging. */
const DIVERGENT_SHARE = 1e-4, DIVERGENT_LEVEL = 36;

export class Boxes extends Subdivision {
  /** After a failure, the sides of the box most to blame. */
  trouble: [number, number][] = [];
  declare protected settings: BoxSettings;

  protected override kernelFor({ sides, relTol }: BoxSettings): Kernel {
    return boxKernel(sides.length, relTol < (PRODUCT_RULE_BELOW[sides.length] ?? 0));
  }

  protected override layOut(): void {
    const box = this.tree.add();
    this.trouble = [];
    this.settings.sides.forEach(([lower, upper], axis) => {
      const pieces = piecesOf(new Settings(1, lower, upper));
      const { from, to, origin, scale } = pieces[pieces.length - 1];
      const side = [pieces.length > 1 ? -1 : from, to, origin, scale, 0];
      this.tree.geometry.set(side, box + axis * SIDE_WIDTH);
    });
  }

  protected override divide(segment: number, leaves: Leaves, leaf: number): void {
    const { tree } = this, box = segment * tree.width, offset = leaves.get(leaf, AXIS) * SIDE_WIDTH;
    const from = tree.geometry[box + offset + FROM], to = tree.geometry[box + offset + TO];
    if (!isDivisible(from, to)) return;
    for (let half = 0; half < 2; half++) {
      const child = tree.add(), side = child + offset, { geometry } = tree;
      for (let k = 0; k < tree.width; k++) geometry[child + k] = geometry[box + k];
      geometry[side + CUTS]++;
      if (isWholeLine(from, geometry[side + SCALE])) {
        geometry[side + FROM] = 0;
        geometry[side + SCALE] = half === 0 ? -1 : 1;
      } else geometry[side + (half === 0 ? TO : FROM)] = to - halfWidth(from, to);
    }
  }

  /** Checks the two halves against their parent, which sampled other points. */
  protected override adopt(leaves: Leaves, leaf: number, child: number, at: number): void {
    const { estimates } = this.batch, { tree } = this;
    if (estimates[at + BARRIER] === NON_FINITE) return;
    const isFirst = child === tree.firstChild(leaves.segments[leaf]);
    const sibling = isFirst ? at + leaves.width : at - leaves.width;
    const change = estimates[at + VALUE] + estimates[sibling + VALUE] - leaves.get(leaf, VALUE);
    let error = Math.max(estimates[at + ERROR], SHARE_OF_CHANGE * Math.abs(change));

    // A peak on the cut is at a corner, and so in sight again, once every axis has been cut.
    const peak = Math.max(estimates[at + PEAK], estimates[sibling + PEAK]);
    const searches = leaves.get(leaf, SEARCHES), sought = leaves.get(leaf, PEAK);
    if (LOST * peak < sought && searches < this.settings.sides.length) {
      error = Math.max(error, leaves.get(leaf, ERROR) / 2);
      estimates[at + SEARCHES] = searches + 1;
      estimates[at + AXIS] = this.leastCutAxis(child);
      // The first half comes last, when its sibling has been compared with it.
      if (isFirst) {
        estimates[at + PEAK] = sought;
        leaves.set(leaves.length - 1, PEAK, sought);
      }
    }
    estimates[at + ERROR] = error;
    // One cut mends only one axis, so an error that falls slowly is no sign of noise here.
    if (error > 1.01 * LEAST_ERROR * estimates[at + MAGNITUDE]) estimates[at + BARRIER] = OPEN;
  }

  protected override review(integrand: number, tolerance: number): void {
    const leaves = this.leaves[integrand], { size } = this.kernel;
    const isBlank = leaves.magnitude + leaves.openError + leaves.barredError === 0;
    const search = 2 * leaves.length * size;
    if (!isBlank || 2 * search > SEARCH_EVALUATIONS || search > this.budget) {
      return super.review(integrand, tolerance);
    }
    const before = leaves.length;
    for (let leaf = 0; leaf < before; leaf++) {
      if (leaves.get(leaf, BARRIER) !== OPEN) return super.review(integrand, tolerance);
    }
    for (let leaf = 0; leaf < before; leaf++) this.choose(integrand, leaf);
  }

  protected override fail(integrand: number, status: Status, leaf: number): void {
    const leaves = this.leaves[integrand], segment = leaves.segments[leaf];
    const diverges = status === "bad-integrand" && this.tree.level(segment) > DIVERGENT_LEVEL &&
      leaves.get(leaf, MAGNITUDE) > DIVERGENT_SHARE * leaves.magnitude;
    super.fail(integrand, diverges ? "divergent" : status, leaf);
    this.trouble = this.settings.sides.map((_, axis) => this.boundsOf(segment, axis));
  }

  protected override boundsOf(segment: number, axis = 0): [number, number] {
    const { geometry, width } = this.tree, side = segment * width + axis * SIDE_WIDTH;
    const from = geometry[side + FROM], scale = geometry[side + SCALE];
    if (isWholeLine(from, scale)) return [-Infinity, Infinity];
    return boundsIn(from, geometry[side + TO], geometry[side + ORIGIN], scale);
  }

  private leastCutAxis(segment: number): number {
    const { geometry, width } = this.tree;
    const cuts = this.settings.sides.map((_, axis) =>
      geometry[segment * width + axis * SIDE_WIDTH + CUTS]
    );
    return cuts.indexOf(Math.min(...cuts));
  }
}
