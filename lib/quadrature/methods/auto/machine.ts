/**
 * `method: "auto"`: adaptive subdivision that looks at a segment's samples to decide how to cut it.
 *
 * - Trouble all over a segment: bisect it, or quarter it if halves would not do.
 * - Trouble at one place inside: search for that place, and cut there (search.ts).
 * - Trouble at an edge, or an infinite limit: go there on a logarithmic scale, and extrapolate the
 *   last of the way by a power law that is checked as far as it matters (tip.ts).
 *
 * Before it answers, it follows up any sample that may be the foot of a peak, looks across scales
 * if all were 0 (scan.ts), and judges the stretches that were not finite (voids.ts).
 */
import * as estimateFields from "../../engine/leaves.ts";
import type { Leaves } from "../../engine/leaves.ts";
import { isTooLoudForNoise } from "../../engine/noise.ts";
import { type Strategy, Subdivision } from "../../engine/subdivision.ts";
import { type Kernel, POINTS } from "../../engine/batch.ts";
import type { Partition } from "../../engine/partition.ts";
import type { Settings } from "../../engine/settings.ts";
import type { Status } from "../../engine/types.ts";
import type { PointQuery } from "../../engine/point_query.ts";
import { autoKernel } from "../../analysis/kernel.ts";
import { Layout } from "./layout.ts";
import { ProbeCheck } from "./probe_check.ts";
import { Scan } from "../../analysis/scan.ts";
import { Search } from "./search.ts";
import * as segmentFields from "../../analysis/segment.ts";
import { advise, doubtsProbe } from "../../analysis/segment.ts";
import { judgeCutoffs, judgeVoids, NEAREST_CUTOFF, type Verdict } from "../../analysis/voids.ts";

const { BARRIER, DIVERGENT, ERROR, MAGNITUDE, NON_FINITE, OPEN, STALLED, TOO_NARROW, VALUE } =
  estimateFields;
const {
  ADVICE,
  AT,
  BROAD,
  CUT,
  ESTIMATE_WIDTH,
  GRADE,
  LEVELS_OFF,
  LOWER,
  PLAIN,
  REACH_FURTHER,
  SEARCH,
  SEGMENT_WIDTH,
  SPACING,
  SPAN,
  SUSPECT,
  UPPER,
  VOID,
} = segmentFields;

/** Rounding noise on a zero integrand is all towers, so only this many are followed up. */
const MOST_PURSUITS = 64;
/** A tip that cannot go deeper, with an error above this fraction of `∫|f|`, is called divergent. */
const HOPELESS = 0.01;
/** After round-off, a void narrower than this fraction of a unit range is more of the same. */
const NOISY_VOID = 2 ** -26;

/** What the method remembers about one integrand, besides its leaves. */
class Notes {
  pursuits: number = 0;
  isScanned: boolean = false;
  /** The round with the least error so far. */
  bestValue: number = NaN;
  bestError: number = Infinity;
}

/** What the option `weight` changes. */
export interface Weighting {
  readonly kernel: Kernel;
  /** Takes up a problem, and returns its break points. */
  start(settings: Settings): readonly number[];
  /** Divides a leaf's segment and returns true, if the weight has a say in how. */
  divide(segment: number, leaves: Leaves, leaf: number): boolean;
  /** The factor on the error of a jump at `x`. */
  jumpWeight(x: number): number;
}

export class Auto implements Strategy {
  readonly machine: Subdivision = new Subdivision(this);
  private readonly partition = this.machine.partition;
  private readonly layout = new Layout(this.partition.tree);
  private readonly notes: Notes[] = [];
  private readonly queries: PointQuery[] = [];
  /** How many of the queries are waiting for answers. */
  private asked = 0;
  private massScan: Scan | undefined;
  /** Whether a query has changed a leaf, so that the choices must be made anew. */
  private isOutdated = false;
  private readonly searched = new Set<number>();
  private readonly weighting: Weighting | undefined;
  private readonly jumpWeight = (x: number): number => this.weighting?.jumpWeight(x) ?? 1;
  private relTol = NaN;
  private digits = 0;

  constructor(weighting?: (partition: Partition) => Weighting) {
    this.weighting = weighting?.(this.partition);
  }

  start(settings: Settings): Kernel {
    const { lower, upper, count, relTol } = settings, { weighting } = this;
    const points = weighting?.start(settings) ?? settings.points;
    if (relTol !== this.relTol) {
      this.relTol = relTol;
      this.digits = Math.max(0, Math.min(16, Math.ceil(-Math.log10(relTol))));
    }
    this.partition.reset(settings, SEGMENT_WIDTH, ESTIMATE_WIDTH);
    if (this.queries.length > 0) this.queries.length = 0;
    if (this.searched.size > 0) this.searched.clear();
    this.asked = 0;
    this.massScan = undefined;
    this.isOutdated = false;
    for (let j = 0; j < count; j++) {
      const notes = this.notes[j] ??= new Notes();
      notes.pursuits = 0;
      notes.isScanned = false;
      notes.bestError = Infinity;
    }
    for (let i = 0; i <= points.length; i++) {
      this.layout.addPiece(i > 0 ? points[i - 1] : lower, i < points.length ? points[i] : upper);
    }
    return weighting?.kernel ?? autoKernel(this.digits);
  }

  boundsOf(segment: number): [number, number] {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    return [geometry[at + LOWER], geometry[at + UPPER]];
  }

  divide(segment: number, leaves: Leaves, leaf: number): void {
    if (this.weighting?.divide(segment, leaves, leaf)) return;
    const { layout, partition: { tree } } = this, advice = leaves.get(leaf, ADVICE);
    layout.select(segment);
    if (advice === CUT) layout.cutAt(leaves.get(leaf, AT));
    else if (advice === GRADE) layout.grade(leaves.get(leaf, AT));
    else if (advice === LEVELS_OFF) layout.levelOff(leaves.get(leaf, SPAN));
    else if (advice === REACH_FURTHER) layout.deepen(leaves.get(leaf, SPAN));
    else if (advice === PLAIN && this.needsTwoBisections(leaves, leaf)) layout.quarter();
    else layout.divide();
    leaves.set(leaf, SUSPECT, 0);
    if (tree.childCount(segment) > 0 || leaves.get(leaf, BARRIER) !== OPEN) return;
    const isHopeless = leaves.get(leaf, ERROR) > HOPELESS * leaves.magnitude;
    const isSingular = this.isTip(segment) && advice !== LEVELS_OFF;
    const barrier = isSingular ? (isHopeless ? DIVERGENT : STALLED) : TOO_NARROW;
    leaves.set(leaf, BARRIER, advice === VOID ? NON_FINITE : barrier);
  }

  /**
   * Bisection at best about cubes a smooth integrand's relative error. If even one half would need
   * another, quarters cost no more points and save a round.
   */
  private needsTwoBisections(leaves: Leaves, leaf: number): boolean {
    const error = leaves.get(leaf, ERROR),
      gain = Math.min(1 / 2, error / leaves.get(leaf, MAGNITUDE));
    return isTooLoudForNoise(leaves, leaf) &&
      error * gain * gain > this.partition.toleranceOf(this.partition.leaves.indexOf(leaves));
  }

  adopt(leaves: Leaves, leaf: number, child: number, at: number): void {
    if (leaves.get(leaf, ADVICE) === BROAD) this.passOnBroad(leaves.get(leaf, AT), at);
    else if (leaves.get(leaf, SUSPECT) === 1 && this.partition.settings.count > 1) {
      this.passOnTower(leaves, leaf, child, at);
    }
  }

  /** Spares a child the search for the broad feature that its parent's search found at `x`. */
  private passOnBroad(x: number, at: number): void {
    const { estimates } = this.machine.batch;
    const isSame = Math.abs(estimates[at + AT] - x) <= estimates[at + SPAN];
    if (estimates[at + ADVICE] === SEARCH && isSame) advise(estimates, at, BROAD, x, 0);
  }

  /** A tower that another integrand's cut has left unsampled passes to the child that holds it. */
  private passOnTower(leaves: Leaves, leaf: number, child: number, at: number): void {
    const { estimates } = this.machine.batch,
      x = leaves.get(leaf, AT),
      advice = leaves.get(leaf, ADVICE);
    const [lower, upper] = this.boundsOf(child);
    if ((advice !== CUT && advice !== SEARCH) || !(x > lower && x < upper)) return;
    if (estimates[at + SUSPECT] === 1 || estimates[at + MAGNITUDE] > leaves.get(leaf, MAGNITUDE)) {
      return;
    }
    advise(estimates, at, CUT, x, 0);
    estimates[at + SUSPECT] = 1;
  }

  review(integrand: number, tolerance: number): void {
    const first = this.partition.choices.length, outcome = this.partition.outcomes[integrand];
    this.partition.review(integrand, tolerance);
    if (outcome.status !== undefined) this.confirm(integrand, tolerance);
    if (outcome.status !== "converged") this.keepBest(integrand);
    for (let choice = first; choice < this.partition.choices.length; choice++) {
      this.queryAbout(integrand, this.partition.choices.leaf(choice), tolerance);
    }
  }

  askPoints(): boolean {
    const { machine: { batch }, queries } = this;
    while (queries.length > 0) {
      let kept = 0;
      for (let i = 0; i < queries.length; i++) {
        if (i >= this.asked || queries[i].hear(batch)) queries[kept++] = queries[i];
      }
      while (queries.length > kept) queries.pop();
      batch.open(POINTS, this.partition.settings.count);
      for (this.asked = 0; this.asked < kept; this.asked++) {
        const query = queries[this.asked];
        if (batch.length + query.cost > this.machine.budget) break;
        query.ask(batch, this.partition.tree.newSet(), this.machine.budget);
      }
      if (batch.length > 0) return true;
      if (this.asked > 0) continue;
      this.massScan = undefined;
      if (kept > 0) {
        queries.length = 0;
        this.partition.giveUp();
      } else if (this.isOutdated) {
        this.isOutdated = false;
        this.machine.review();
      }
    }
    return false;
  }

  /** A tip that nears the spacing of doubles gets worse, so a stall falls back on an earlier round. */
  private keepBest(integrand: number): void {
    const notes = this.notes[integrand], outcome = this.partition.outcomes[integrand];
    const isRefuted = Math.abs(notes.bestValue - outcome.value) > notes.bestError + outcome.error;
    if (isRefuted || outcome.error <= notes.bestError) {
      notes.bestValue = outcome.value;
      notes.bestError = outcome.error;
    } else if (outcome.status === "extrapolation-stalled") {
      outcome.value = notes.bestValue;
      outcome.error = notes.bestError;
    }
  }

  /** Takes back the status of an integral that needs another look first. */
  private confirm(integrand: number, tolerance: number): void {
    const leaves = this.partition.leaves[integrand], notes = this.notes[integrand];
    const outcome = this.partition.outcomes[integrand], first = this.partition.choices.length;
    const isConverged = outcome.status === "converged";
    let hasVoid = false, isFar = false;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (leaves.get(leaf, ADVICE) === VOID) hasVoid = true;
      if (this.isTip(leaves.segments[leaf])) {
        isFar ||= this.isFarTail(leaves.segments[leaf]);
        // Only a law that fits gives a tip an error below its value.
        outcome.extrapolated ||= Math.abs(leaves.get(leaf, VALUE)) > outcome.error;
      }
      if (!isConverged || leaves.get(leaf, SUSPECT) === 0) continue;
      if (notes.pursuits++ < MOST_PURSUITS) this.partition.choices.add(integrand, leaf);
    }
    if (this.partition.choices.length > first) outcome.status = undefined;
    else if (isConverged && !notes.isScanned && this.isBlank(integrand)) this.startScan(integrand);
    else if (hasVoid || isFar) this.confirmGaps(integrand, tolerance, hasVoid, isFar);
  }

  /** A complex part that is 0 throughout needs no search for its mass, if the other has some. */
  private isBlank(integrand: number): boolean {
    const { leaves, settings } = this.partition;
    return leaves[integrand].magnitude === 0 &&
      !(settings.isComplex && leaves[1 - integrand].magnitude > 0);
  }

  private confirmGaps(
    integrand: number,
    tolerance: number,
    hasVoid: boolean,
    isFar: boolean,
  ): void {
    const leaves = this.partition.leaves[integrand], outcome = this.partition.outcomes[integrand];
    const boundsOf = (leaf: number): [number, number] => this.boundsOf(leaves.segments[leaf]);
    if (hasVoid) {
      // A formula that is noisy near a singularity may well be infinite in the last of the way.
      const { lower, upper } = this.partition.settings, isNoisy = outcome.status === "roundoff";
      const leastWidth = isNoisy ? NOISY_VOID * Math.min(1, upper - lower) : 0;
      this.obey(integrand, judgeVoids(leaves, boundsOf, tolerance, leastWidth), "non-finite");
    }
    if (isFar && outcome.status === "converged") {
      this.obey(integrand, judgeCutoffs(leaves, boundsOf, tolerance), "divergent");
    }
  }

  private obey(integrand: number, { guilty, undecided }: Verdict, failure: Status): void {
    const leaves = this.partition.leaves[integrand], outcome = this.partition.outcomes[integrand];
    const stuck = undecided.find((leaf) => leaves.get(leaf, BARRIER) >= TOO_NARROW);
    if (guilty !== undefined || stuck !== undefined) {
      this.partition.fail(integrand, failure, stuck ?? 0);
      if (guilty !== undefined) outcome.trouble = guilty;
    } else if (undecided.length > 0) {
      outcome.status = undefined;
      for (const leaf of undecided) {
        leaves.set(leaf, BARRIER, OPEN);
        this.partition.choices.add(integrand, leaf);
      }
    }
  }

  private startScan(integrand: number): void {
    const { lower, upper } = this.partition.settings;
    if (this.massScan === undefined) {
      this.massScan = new Scan(lower, upper, (j, x) => this.suspect(j, x));
      this.queries.push(this.massScan);
    }
    this.massScan.integrands.push(integrand);
    this.notes[integrand].isScanned = this.isOutdated = true;
    this.partition.outcomes[integrand].status = undefined;
  }

  /** Has the leaf that holds `x` cut there. */
  private suspect(integrand: number, x: number): void {
    const leaves = this.partition.leaves[integrand];
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const [lower, upper] = this.boundsOf(leaves.segments[leaf]);
      if (!(x > lower && x < upper)) continue;
      advise(leaves.estimates, leaf * leaves.width, CUT, x, 0);
      leaves.set(leaf, SUSPECT, 1);
    }
  }

  /** Starts the query that the advice for a chosen leaf calls for, if any. */
  private queryAbout(integrand: number, leaf: number, tolerance: number): void {
    const leaves = this.partition.leaves[integrand], advice = leaves.get(leaf, ADVICE);
    if (advice !== SEARCH && !doubtsProbe(advice)) return;
    const segment = leaves.segments[leaf], at = leaves.get(leaf, AT);
    const [lower, upper] = this.boundsOf(segment);
    if (advice !== SEARCH) {
      const width = at === lower ? upper - lower : lower - upper;
      this.queries.push(new ProbeCheck(leaves, leaf, integrand, width));
      this.isOutdated = true;
      return;
    }
    if (this.partition.tree.childCount(segment) > 0) return;
    if (this.partition.settings.count > 1) {
      if (this.searched.has(segment)) return;
      this.searched.add(segment);
    }
    const harmless = tolerance / (upper - lower);
    this.queries.push(new Search(this.layout, leaves, leaf, integrand, harmless, this.jumpWeight));
  }

  /** Whether a segment runs to infinity from so far out that a formula may overflow before it. */
  private isFarTail(segment: number): boolean {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    const lower = geometry[at + LOWER], upper = geometry[at + UPPER];
    return upper === Infinity
      ? lower > NEAREST_CUTOFF
      : lower === -Infinity && upper < -NEAREST_CUTOFF;
  }

  private isTip(segment: number): boolean {
    return this.partition.tree.geometry[segment * SEGMENT_WIDTH + SPACING] > 0;
  }
}
