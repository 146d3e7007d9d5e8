/** Adaptive cubature: the boxes with the largest errors are bisected, each across its worst axis. */
import { withRoom } from "../../../numeric/growable.ts";
import {
  BARRIER,
  ERROR,
  type Leaves,
  MAGNITUDE,
  NON_FINITE,
  OPEN,
  ROUNDOFF,
  TOO_NARROW,
  VALUE,
} from "../../engine/leaves.ts";
import { boundsIn, halfWidth, isDivisible, piecesOf } from "../../engine/range.ts";
import { type Strategy, Subdivision } from "../../engine/subdivision.ts";
import type { Kernel } from "../../engine/batch.ts";
import { Settings } from "../../engine/settings.ts";
import type { Status } from "../../engine/types.ts";
import {
  AXIS,
  boxKernel,
  CUTS,
  FACE_PEAKS,
  FROM,
  GAPS,
  isWholeLine,
  LEAST_ERROR,
  ORIGIN,
  PEAK,
  SCALE,
  SEARCHES,
  SIDE_WIDTH,
  TO,
} from "./kernel.ts";
import { PRODUCT_SIDE } from "./rules.ts";
import { Scan, type Sides } from "./scan.ts";

/** The settings of a cubature. Its own limits only say whether the box is empty or reversed. */
export interface BoxSettings extends Settings {
  sides: Sides;
}

/** By dimension: below this relative tolerance, the product rule is tried on the whole box. */
const TRY_PRODUCT_BELOW = [0, 0, 1e-4, 1e-5, 1e-7];
/** Below this one, its degree repays its many points even if the trial finds `f` rough. */
const KEEP_PRODUCT_BELOW = [0, 0, 1e-7, 1e-7, 0];
/** A trial whose error is below this fraction of `∫|f|` has found `f` smooth. */
const SMOOTH = 1e-4;
/** The product rule needs a budget of at least this many boxes. */
const LEAST_PRODUCT_BOXES = 32;
/** Each half keeps at least this share of the change that its parent's bisection made. */
const SHARE_OF_CHANGE = 1 / 2;
/** Halves whose values all fall short of their parent's peak by this factor have lost sight of it. */
const LOST = 64;
/** A box is blind to a neighbour that saw this many times its own peak on their common face. */
const BLIND = 2;
/** A box with less than this share of `∫|f|` has no mass, whatever the tolerance. */
const MASSLESS = 1e-12;
/** A box whose error is this share of its `∫|f|` is unresolved. */
const ROUGH = 1 / 16;
/** A box is large if tiling with its like would take fewer than this share of the boxes so far. */
const EXPLORED_SHARE = 1 / 2;
/** A box that holds this share of `∫|f|` after so many bisections is on its way to diverging. */
const DIVERGENT_SHARE = 1e-4, DIVERGENT_LEVEL = 36;

function isMassless(leaves: Leaves, leaf: number): boolean {
  return leaves.get(leaf, MAGNITUDE) < MASSLESS * leaves.magnitude;
}

export class Boxes implements Strategy {
  readonly machine: Subdivision = new Subdivision(this);
  private readonly partition = this.machine.partition;
  private own!: BoxSettings;
  /** For each box that was bisected: the axis, and the `x` between its lower and upper half. */
  private cuts: Float64Array = new Float64Array(16);
  private hasFailedTrial = false;
  /** The last problem that failed the trial. */
  private roughOne: BoxSettings | undefined;
  private isOnTrial = false;
  private massScan: Scan | undefined;
  /** Whether the batch is a stage of the scan. */
  private isScanning = false;

  start(settings: BoxSettings): Kernel {
    const { sides: { length }, relTol, maxEvaluations } = this.own = settings;
    const isProduct = relTol < (TRY_PRODUCT_BELOW[length] ?? 0) &&
      LEAST_PRODUCT_BOXES * PRODUCT_SIDE ** length <= maxEvaluations && this.roughOne !== settings;
    this.isOnTrial = isProduct && relTol >= KEEP_PRODUCT_BELOW[length];
    const kernel = boxKernel(length, isProduct);
    this.partition.reset(settings, kernel.itemWidth, kernel.estimateWidth);
    this.hasFailedTrial = false;
    this.layOut();
    return kernel;
  }

  private layOut(): void {
    const box = this.partition.tree.add();
    this.massScan = undefined;
    this.isScanning = false;
    this.own.sides.forEach(([lower, upper], axis) => {
      const pieces = piecesOf(new Settings(1, lower, upper));
      const { from, to, origin, scale } = pieces[pieces.length - 1];
      const side = [pieces.length > 1 ? -1 : from, to, origin, scale, 0];
      this.partition.tree.geometry.set(side, box + axis * SIDE_WIDTH);
    });
  }

  divide(segment: number, leaves: Leaves, leaf: number): void {
    const { tree } = this.partition, axis = leaves.get(leaf, AXIS), box = segment * tree.width;
    const cut = box + axis * SIDE_WIDTH, from = tree.geometry[cut + FROM];
    const to = tree.geometry[cut + TO], scale = tree.geometry[cut + SCALE];
    if (!isDivisible(from, to)) return;
    const middle = to - halfWidth(from, to);
    for (let half = 0; half < 2; half++) {
      const child = tree.add(), side = child + axis * SIDE_WIDTH, { geometry } = tree;
      for (let k = 0; k < tree.width; k++) geometry[child + k] = geometry[box + k];
      geometry[side + CUTS]++;
      if (isWholeLine(from, scale)) {
        geometry[side + FROM] = 0;
        geometry[side + SCALE] = half === 0 ? -1 : 1;
      } else geometry[side + ((half === 0) === (scale <= 0) ? TO : FROM)] = middle;
    }
    this.cuts = withRoom(this.cuts, 2 * tree.length);
    this.cuts[2 * segment] = axis;
    this.cuts[2 * segment + 1] = this.sideOf(tree.length - 1, axis)[0];
  }

  /** Checks the two halves against their parent, which sampled other points. */
  adopt(leaves: Leaves, leaf: number, child: number, at: number): void {
    const { estimates } = this.machine.batch, { tree } = this.partition;
    if (estimates[at + GAPS] === this.machine.kernel.size && isMassless(leaves, leaf)) {
      estimates[at + ERROR] = 0;
      estimates[at + BARRIER] = ROUNDOFF;
    }
    if (
      estimates[at + BARRIER] === NON_FINITE || estimates[at + GAPS] === this.machine.kernel.size
    ) return;
    const isFirst = child === tree.firstChild(leaves.segments[leaf]);
    const sibling = isFirst ? at + leaves.width : at - leaves.width;
    const change = estimates[at + VALUE] + estimates[sibling + VALUE] - leaves.get(leaf, VALUE);
    // A parent with gaps had no value to compare with.
    const share = leaves.get(leaf, GAPS) > 0 ? 0 : SHARE_OF_CHANGE;
    let error = Math.max(estimates[at + ERROR], share * Math.abs(change));

    // A peak on the cut is at a corner, and so in sight again, once every axis has been cut.
    const peak = Math.max(estimates[at + PEAK], estimates[sibling + PEAK]);
    const searches = leaves.get(leaf, SEARCHES), sought = leaves.get(leaf, PEAK);
    if (LOST * peak < sought && searches < this.own.sides.length) {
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

  review(integrand: number, tolerance: number): void {
    const leaves = this.partition.leaves[integrand], outcome = this.partition.outcomes[integrand];
    this.hasFailedTrial = this.isOnTrial && !(outcome.error < SMOOTH * leaves.magnitude);
    this.isOnTrial = false;
    if (this.hasFailedTrial) return;
    if (outcome.error <= tolerance && leaves.length > 2) {
      this.suspectBlindBoxes(leaves);
      leaves.tally();
      outcome.error = leaves.openError + leaves.barredError;
    }
    this.partition.review(integrand, tolerance);
    if (outcome.status === "bad-integrand") this.failAt(outcome.status, leaves.worst(true));
    if (outcome.status !== "converged") return;
    outcome.status = undefined;
    if (leaves.magnitude + outcome.error === 0) this.massScan ??= new Scan(this.own.sides);
    if (this.massScan?.cost || this.seekFind(leaves) || this.pursueGaps(leaves)) return;
    if (!this.explore(leaves)) outcome.status = "converged";
  }

  askPoints(): boolean {
    if (this.hasFailedTrial) {
      this.machine.start(this.roughOne = this.own);
      return this.machine.advance(this.machine.budget);
    }
    const { massScan: scan, machine: { batch } } = this;
    if (!scan?.cost && !this.isScanning) return false;
    if (this.isScanning) scan!.hear(batch);
    this.isScanning = scan!.cost > 0 && scan!.cost <= this.machine.budget;
    if (this.isScanning) scan!.ask(batch, this.partition.tree.newSet());
    else if (scan!.cost > 0) this.partition.giveUp();
    else this.machine.review();
    return this.isScanning && (batch.length > 0 || this.askPoints());
  }

  /** Has the box that holds the scan's find bisected, unless it has seen as much for itself. */
  private seekFind(leaves: Leaves): boolean {
    const { massScan: scan, partition: { tree }, cuts } = this;
    if (scan?.find === undefined) return false;
    let box = 0, leaf: number;
    while ((leaf = leaves.segments.subarray(0, leaves.length).indexOf(box)) < 0) {
      box = tree.firstChild(box) + (scan.find[cuts[2 * box]] < cuts[2 * box + 1] ? 0 : 1);
    }
    if (LOST * leaves.get(leaf, PEAK) >= scan.height) return false;
    if (leaves.get(leaf, BARRIER) === TOO_NARROW) this.failAt("bad-integrand", leaf);
    else this.chooseEvenly(leaves, leaf);
    return true;
  }

  /**
   * Values that are not finite count as 0. That is right on a surface, or in a tail where a formula
   * overflows. So a box with gaps is bisected until it has none, no mass, or nothing else.
   */
  private pursueGaps(leaves: Leaves): boolean {
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (leaves.get(leaf, GAPS) === 0 || isMassless(leaves, leaf)) continue;
      if (leaves.get(leaf, BARRIER) !== TOO_NARROW) this.partition.choices.add(0, leaf);
      else {
        this.partition.fail(0, "non-finite", leaf);
        return true;
      }
    }
    return this.partition.choices.length > 0;
  }

  /**
   * A large box that is unresolved, however small its values, may hold the foot of another peak.
   * Bisecting such boxes until none is left costs at most twice the work so far.
   */
  private explore(leaves: Leaves): boolean {
    const { tree } = this.partition, level = Math.log2(EXPLORED_SHARE * tree.length);
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const isRough = leaves.get(leaf, ERROR) >= ROUGH * leaves.get(leaf, MAGNITUDE);
      if (!isRough || leaves.get(leaf, BARRIER) !== OPEN) continue;
      if (tree.level(leaves.segments[leaf]) < level) this.chooseEvenly(leaves, leaf);
    }
    return this.partition.choices.length > 0;
  }

  private chooseEvenly(leaves: Leaves, leaf: number): void {
    leaves.set(leaf, AXIS, this.leastCutAxis(leaves.segments[leaf]));
    leaves.set(leaf, BARRIER, OPEN);
    this.partition.choices.add(0, leaf);
  }

  /**
   * A peak that small boxes have found may spill into a large one beside them, between its points.
   * So a box answers for the mass of each finer neighbour that saw more on their common face than
   * the box has seen anywhere.
   */
  private suspectBlindBoxes(leaves: Leaves): void {
    const { partition: { tree }, cuts, own: { sides } } = this;
    const leafOf = new Int32Array(tree.length).fill(-1), spills = new Float64Array(leaves.length);
    for (let leaf = 0; leaf < leaves.length; leaf++) leafOf[leaves.segments[leaf]] = leaf;
    const bounds = new Float64Array(2 * sides.length);
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const own = leaves.segments[leaf];
      for (let axis = 0; axis < sides.length; axis++) {
        [bounds[2 * axis], bounds[2 * axis + 1]] = this.sideOf(own, axis);
      }
      for (let face = 0; face < bounds.length; face++) {
        const height = leaves.get(leaf, FACE_PEAKS + face), across = face >> 1;
        // A coarser neighbour holds the point just past the face's lowest corner.
        let box = 0;
        while (leafOf[box] < 0) {
          const axis = cuts[2 * box] | 0, cut = cuts[2 * box + 1];
          const x = bounds[axis === across ? face : 2 * axis];
          const isBelow = face === 2 * axis ? x <= cut : x < cut;
          box = tree.firstChild(box) + (isBelow ? 0 : 1);
        }
        const neighbour = leafOf[box];
        if (height <= BLIND * leaves.get(neighbour, PEAK)) continue;
        const axis = this.muchFinerAxis(own, box, across);
        if (axis < 0) continue;
        spills[neighbour] += leaves.get(leaf, MAGNITUDE) * (height / leaves.get(leaf, PEAK));
        if (spills[neighbour] <= leaves.get(neighbour, ERROR)) continue;
        leaves.set(neighbour, ERROR, spills[neighbour]);
        leaves.set(neighbour, AXIS, axis);
      }
    }
  }

  /** The axis, other than `across`, on which `fine` was cut most often beyond `coarse`, or -1. */
  private muchFinerAxis(fine: number, coarse: number, across: number): number {
    let most = 1, best = -1;
    for (let axis = 0; axis < this.own.sides.length; axis++) {
      const more = this.cutsOf(fine, axis) - this.cutsOf(coarse, axis);
      if (axis !== across && more > most) [most, best] = [more, axis];
    }
    return best;
  }

  private failAt(status: Status, leaf: number): void {
    const leaves = this.partition.leaves[0], segment = leaves.segments[leaf];
    const diverges = status === "bad-integrand" &&
      this.partition.tree.level(segment) > DIVERGENT_LEVEL &&
      leaves.get(leaf, MAGNITUDE) > DIVERGENT_SHARE * leaves.magnitude;
    this.partition.fail(0, diverges ? "divergent" : status, leaf);
  }

  boundsOf(segment: number): number[] {
    return this.own.sides.flatMap((_, axis) => this.sideOf(segment, axis));
  }

  private sideOf(segment: number, axis: number): [number, number] {
    const { geometry, width } = this.partition.tree, side = segment * width + axis * SIDE_WIDTH;
    const from = geometry[side + FROM], scale = geometry[side + SCALE];
    if (isWholeLine(from, scale)) return [-Infinity, Infinity];
    return boundsIn(from, geometry[side + TO], geometry[side + ORIGIN], scale);
  }

  private cutsOf(segment: number, axis: number): number {
    return this.partition.tree
      .geometry[segment * this.partition.tree.width + axis * SIDE_WIDTH + CUTS];
  }

  private leastCutAxis(segment: number): number {
    const cuts = this.own.sides.map((_, axis) => this.cutsOf(segment, axis));
    return cuts.indexOf(Math.min(...cuts));
  }
}
