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
import { boundsIn, halfWidth, isDivisible } from "../../engine/range.ts";
import { type Strategy, Subdivision } from "../../engine/subdivision.ts";
import type { Kernel } from "../../engine/batch.ts";
import { type BoxSettings, type Find, LEAST_BOX_ERROR } from "../../engine/box.ts";
import {
  AXIS,
  boxKernel,
  CAP,
  CUTS,
  DECAY,
  EARLIER_MASS,
  FACE_PEAKS,
  FROM,
  GAPS,
  IS_SMOOTH,
  isWholeLine,
  ORIGIN,
  PEAK,
  RECENT_MASS,
  RISES,
  SCALE,
  SEARCHES,
  SIDE_WIDTH,
  SINGULAR,
  TO,
  TOWER,
} from "./kernel.ts";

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
/** A probe nears a singularity if its value rises within these factors when the box is halved. */
const LEAST_RISE = 1.02, MOST_RISE = 16;
/** Then the box stays singular while its probes are this many times the other values. */
const LEAST_TOWER = 2;
/** It is integrable once its probe's value times its volume has fallen by this factor. */
const INTEGRABLE = 1 / 4;
/** Its error is then this share of its `∫|f|`, summed over the halves to come. */
const UNSEEN_SHARE = 1 / 4;
/** The share of the tolerance that is left to the boxes at singularities. */
const SINGULAR_SHARE = 1 / 4;
/** After so many cuts toward a singularity, values that are not finite show the formula's own limit. */
const DEEP = 20;
/**
 * A box that is too narrow to split shows divergence if it holds this share of `∫|f|`, and has kept
 * this share of its mass through one or two spans of so many bisections.
 */
const DIVERGENT_SHARE = 1e-4, KEPT_SHARE = 0.8, SPAN = 16;

function isMassless(leaves: Leaves, leaf: number): boolean {
  return leaves.get(leaf, MAGNITUDE) < MASSLESS * leaves.magnitude;
}

export class Boxes implements Strategy {
  readonly machine: Subdivision = new Subdivision(this);
  private readonly partition = this.machine.partition;
  private own!: BoxSettings;
  private whole: readonly number[] = [];
  private finds: readonly (Find | undefined)[] = [];
  private isProduct = false;
  /** For each box that was bisected: the axis, and the `x` between its lower and upper half. */
  private cuts: Float64Array = new Float64Array(16);

  /** `whole` describes the first box. No integral converges before a box has seen its find. */
  begin(
    settings: BoxSettings,
    whole: readonly number[],
    finds: readonly (Find | undefined)[],
    isProduct: boolean,
  ): void {
    this.own = settings;
    this.whole = whole;
    this.finds = finds;
    this.isProduct = isProduct;
    this.machine.start(settings);
  }

  start(settings: BoxSettings): Kernel {
    const { partition } = this, kernel = boxKernel(settings.sides.length, this.isProduct);
    partition.reset(settings, kernel.itemWidth, kernel.estimateWidth);
    const box = partition.tree.add();
    partition.tree.geometry.set(this.whole, box);
    return kernel;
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
        geometry[side + SCALE] = half === 0 ? -scale : scale;
      } else geometry[side + ((half === 0) === (scale <= 0) ? TO : FROM)] = middle;
    }
    this.cuts = withRoom(this.cuts, 2 * tree.length);
    this.cuts[2 * segment] = axis;
    this.cuts[2 * segment + 1] = this.sideOf(tree.length - 1, axis)[0];
  }

  /** Checks the two halves against their parent, which sampled other points. */
  adopt(leaves: Leaves, leaf: number, child: number, at: number): void {
    const { estimates } = this.machine.batch, { tree } = this.partition;
    const isNewSpan = tree.level(child) % SPAN === 2;
    estimates[at + EARLIER_MASS] = leaves.get(leaf, isNewSpan ? RECENT_MASS : EARLIER_MASS);
    estimates[at + RECENT_MASS] = leaves.get(leaf, isNewSpan ? MAGNITUDE : RECENT_MASS);
    const isAllGaps = estimates[at + GAPS] === this.machine.kernel.size;
    if (isAllGaps && isMassless(leaves, leaf)) {
      estimates[at + ERROR] = 0;
      estimates[at + BARRIER] = ROUNDOFF;
      return;
    }
    const isBroken = estimates[at + GAPS] > 0 || estimates[at + BARRIER] === NON_FINITE;
    const depth = this.cutsOf(child, this.cuts[2 * leaves.segments[leaf]]);
    if (isBroken && leaves.get(leaf, RISES) >= SINGULAR && depth > DEEP) {
      estimates[at + ERROR] = leaves.get(leaf, ERROR);
      estimates[at + MAGNITUDE] = leaves.get(leaf, MAGNITUDE);
      estimates[at + BARRIER] = TOO_NARROW;
      estimates[at + GAPS] = 0;
      return;
    }
    if (estimates[at + BARRIER] === NON_FINITE) return;
    const isFirst = child === tree.firstChild(leaves.segments[leaf]);
    const stride = this.own.count * leaves.width, sibling = isFirst ? at + stride : at - stride;
    const change = Math.abs(
      estimates[at + VALUE] + estimates[sibling + VALUE] - leaves.get(leaf, VALUE),
    );
    // A parent with gaps had no value to compare with, and the error of a smooth one is its own.
    const isExplained = leaves.get(leaf, GAPS) > 0 ||
      estimates[at + IS_SMOOTH] === 1 && change <= leaves.get(leaf, ERROR);
    let error = Math.max(
      this.ownError(leaves, leaf, at),
      isExplained ? 0 : SHARE_OF_CHANGE * change,
    );

    // A peak on the cut is at a corner, and so in sight again, once every axis has been cut.
    const peak = Math.max(estimates[at + PEAK], estimates[sibling + PEAK]);
    const searches = leaves.get(leaf, SEARCHES), sought = leaves.get(leaf, PEAK);
    const isLost = LOST * peak < sought && leaves.get(leaf, RISES) < SINGULAR;
    if (isLost && searches < this.own.sides.length) {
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
    if (error > 1.01 * LEAST_BOX_ERROR * estimates[at + MAGNITUDE]) estimates[at + BARRIER] = OPEN;
  }

  /**
   * A probe that towers over the box may have met a jump or a peak, and then it keeps its value as
   * the box shrinks. At a singularity it rises, and only its rise tells of the unseen mass.
   */
  private ownError(leaves: Leaves, leaf: number, at: number): number {
    const { estimates } = this.machine.batch, before = leaves.get(leaf, RISES);
    if (estimates[at + TOWER] < (before >= SINGULAR ? LEAST_TOWER : CAP)) {
      return estimates[at + ERROR];
    }
    const rise = estimates[at + PEAK] / leaves.get(leaf, PEAK), isRise = rise > LEAST_RISE;
    const isSteady = before >= SINGULAR || rise * LEAST_RISE > 1 && rise <= MOST_RISE;
    if (isSteady) estimates[at + RISES] += before + Number(isRise);
    const decay = (isSteady ? leaves.get(leaf, DECAY) : 1) * (isSteady && isRise ? rise / 2 : 1);
    estimates[at + DECAY] = decay;
    if (estimates[at + RISES] < SINGULAR || decay > INTEGRABLE) return estimates[at + ERROR];
    // The halves to come form a geometric series.
    const halves = 1 / (1 - decay ** (1 / estimates[at + RISES]));
    return Math.min(estimates[at + ERROR], UNSEEN_SHARE * halves * estimates[at + MAGNITUDE]);
  }

  review(j: number, tolerance: number): void {
    const { partition } = this, leaves = partition.leaves[j], outcome = partition.outcomes[j];
    this.spareSingularBoxes(leaves, tolerance);
    if (outcome.error <= tolerance && leaves.length > 2) {
      this.suspectBlindBoxes(leaves);
      leaves.tally();
      outcome.error = leaves.openError + leaves.barredError;
    }
    partition.review(j, tolerance);
    if (outcome.status === "bad-integrand") this.failAtNarrow(j, leaves.worst(true));
    if (outcome.status !== "converged") return;
    outcome.status = undefined;
    const { length } = partition.choices;
    for (const check of [this.seekFind, this.pursueGaps, this.explore]) {
      check.call(this, j, leaves);
      if (partition.choices.length > length || outcome.status !== undefined) return;
    }
    outcome.status = "converged";
  }

  /** Next to a singularity the formula cancels or overflows, so its boxes go no deeper than they must. */
  private spareSingularBoxes(leaves: Leaves, tolerance: number): void {
    let allowance = SINGULAR_SHARE * tolerance, isAny = false;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (leaves.get(leaf, RISES) < SINGULAR || leaves.get(leaf, BARRIER) > ROUNDOFF) continue;
      const isSpared = leaves.get(leaf, ERROR) <= allowance;
      if (isSpared) allowance -= leaves.get(leaf, ERROR);
      leaves.set(leaf, BARRIER, isSpared ? ROUNDOFF : OPEN);
      isAny = true;
    }
    if (isAny) leaves.tally();
  }

  /** Has the box that holds the find bisected, unless it has seen as much for itself. */
  private seekFind(j: number, leaves: Leaves): void {
    const { partition: { tree }, cuts } = this, find = this.finds[j];
    if (find === undefined) return;
    let box = 0, leaf: number;
    while ((leaf = leaves.segments.subarray(0, leaves.length).indexOf(box)) < 0) {
      box = tree.firstChild(box) + (find.point[cuts[2 * box]] < cuts[2 * box + 1] ? 0 : 1);
    }
    // A box's values include `dx/dt`, which is at least the scale of each infinite side.
    const height = this.own.sides.reduce(
      (product, _, axis) => product * Math.abs(this.whole[axis * SIDE_WIDTH + SCALE] || 1),
      find.height,
    );
    if (LOST * leaves.get(leaf, PEAK) >= height || leaves.get(leaf, RISES) >= SINGULAR) return;
    if (leaves.get(leaf, BARRIER) === TOO_NARROW) this.failAtNarrow(j, leaf);
    else this.chooseEvenly(j, leaves, leaf);
  }

  /**
   * Values that are not finite count as 0. That is right on a surface, or in a tail where a formula
   * overflows. So a box with gaps is bisected until it has none, no mass, or nothing else.
   */
  private pursueGaps(j: number, leaves: Leaves): void {
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (leaves.get(leaf, GAPS) === 0 || isMassless(leaves, leaf)) continue;
      if (leaves.get(leaf, BARRIER) === TOO_NARROW) {
        return this.partition.fail(j, "non-finite", leaf);
      }
      this.partition.choices.add(j, leaf);
    }
  }

  /**
   * A large box that is unresolved, however small its values, may hold the foot of another peak.
   * Bisecting such boxes until none is left costs at most twice the work so far.
   */
  private explore(j: number, leaves: Leaves): void {
    const { tree } = this.partition, level = Math.log2(EXPLORED_SHARE * tree.length);
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const isRough = leaves.get(leaf, ERROR) >= ROUGH * leaves.get(leaf, MAGNITUDE);
      if (!isRough || leaves.get(leaf, BARRIER) !== OPEN) continue;
      if (tree.level(leaves.segments[leaf]) < level) this.chooseEvenly(j, leaves, leaf);
    }
  }

  private chooseEvenly(j: number, leaves: Leaves, leaf: number): void {
    leaves.set(leaf, AXIS, this.leastCutAxis(leaves.segments[leaf]));
    leaves.set(leaf, BARRIER, OPEN);
    this.partition.choices.add(j, leaf);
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

  private failAtNarrow(j: number, leaf: number): void {
    const leaves = this.partition.leaves[j], mass = leaves.get(leaf, MAGNITUDE);
    const diverges = mass > DIVERGENT_SHARE * leaves.magnitude &&
      mass > KEPT_SHARE * leaves.get(leaf, EARLIER_MASS);
    this.partition.fail(j, diverges ? "divergent" : "bad-integrand", leaf);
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
