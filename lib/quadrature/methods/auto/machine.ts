/**
 * `method: "auto"`: adaptive subdivision that looks at a segment's samples to decide how to refine it.
 *
 * - Trouble all over a segment: raise its degree while that pays (raising.ts), and else split it.
 * - Trouble at one place inside: search for that place, and cut there (search.ts).
 * - Trouble at an edge, or an infinite limit: go there on a logarithmic scale, and extrapolate the
 *   last of the way by a power law that is checked as far as it matters (analysis/tip.ts).
 * - Waves without end toward a limit: hand them to the method for tails (handover.ts).
 *
 * No status is given out until it has been confirmed (confirmation.ts).
 */
import { GLIMPSED } from "../../analysis/hidden_mass.ts";
import { autoKernel } from "../../analysis/kernel.ts";
import { samplesAt, TOP_LEVEL } from "../../analysis/rule.ts";
import * as segmentFields from "../../analysis/segment.ts";
import { advise, doubtsProbe } from "../../analysis/segment.ts";
import { diverges } from "../../analysis/tip.ts";
import type { Kernel } from "../../engine/batch.ts";
import * as estimateFields from "../../engine/leaves.ts";
import type { Leaves } from "../../engine/leaves.ts";
import { isTooLoudForNoise } from "../../engine/noise.ts";
import type { Partition } from "../../engine/partition.ts";
import { PointQueries } from "../../engine/point_query.ts";
import type { Settings } from "../../engine/settings.ts";
import { type Strategy, Subdivision } from "../../engine/subdivision.ts";
import type { LocalStrategy } from "../../engine/subtrees.ts";
import type { TailMethod } from "../../engine/tail_job.ts";
import { Confirmation } from "./confirmation.ts";
import { EarlierTips } from "./earlier_tips.ts";
import { firstCuts } from "./first_cuts.ts";
import { layOutHints } from "./hints.ts";
import { Handover } from "./handover.ts";
import { Layout } from "./layout.ts";
import { ProbeCheck, ZeroCheck } from "./probe_check.ts";
import { Raising } from "./raising.ts";
import { isWorthRaising, PanelSamples } from "./samples.ts";
import { Search } from "./search.ts";

const { BARRIER, DIVERGENT, ERROR, MAGNITUDE, NON_FINITE, OPEN, STALLED, TOO_NARROW } =
  estimateFields;
// deno-fmt-ignore
const {
  ADVICE, AT, BROAD, CUT, DOUBT_ZERO, ESTIMATE_WIDTH, GRADE, LEVEL, LEVELS_OFF, LOWER, ORIGIN,
  PLAIN, RAISE, REACH_FURTHER, RULE, SEARCH, SEGMENT_WIDTH, SPACING, SPAN, SUSPECT, TAIL, UPPER,
  VOID, WAVES,
} = segmentFields;

/** If more of the samples than this turn, the waves are too short for them to show how short. */
const ALIASED = 0.56;

/** What the option `weight` changes. */
export interface Weighting {
  readonly kernel: Kernel;
  /** Takes up a problem with these break points, and returns those that the weight needs too. */
  start(settings: Settings, points: readonly number[]): readonly number[];
  /** Divides a leaf's segment and returns true, if the weight has a say in how. */
  divide(segment: number, leaves: Leaves, leaf: number): boolean;
  /** The factor on the error of a jump at `x`. */
  jumpWeight(x: number): number;
  /** The weight. */
  at(x: number): number;
}

export class Auto implements Strategy, LocalStrategy {
  readonly machine: Subdivision = new Subdivision(this, this);
  readonly mostPoints: number = samplesAt(TOP_LEVEL);
  rootKernel: Kernel | undefined = undefined;
  private readonly partition = this.machine.partition;
  private readonly layout = new Layout(this.partition.tree);
  private readonly queries = new PointQueries(this.machine);
  private readonly samples = new PanelSamples();
  private readonly raising = new Raising(this.partition, this.samples);
  private readonly confirmation = new Confirmation(this.partition, this.queries);
  private readonly handover: Handover;
  private readonly earlierTips = new EarlierTips(this.partition);
  private readonly weighting: Weighting | undefined;
  private readonly jumpWeight = (x: number): number => this.weighting?.jumpWeight(x) ?? 1;
  /** With several integrands: the segments that one has searched. */
  private readonly searched = new Set<number>();
  private digits = 0;

  constructor(tails: TailMethod, makeWeighting?: (partition: Partition) => Weighting) {
    const weighting = this.weighting = makeWeighting?.(this.partition);
    this.handover = new Handover(
      this.partition,
      this.queries,
      tails,
      weighting?.at.bind(weighting),
    );
  }

  start(settings: Settings): Kernel {
    const { lower, upper } = settings, { weighting } = this, given = firstCuts(settings);
    const hinted = settings.hints.length > 0 ? layOutHints(settings, given) : undefined;
    const cuts = hinted?.cuts ?? given, origins = weighting ? undefined : hinted?.origins;
    const points = weighting === undefined ? cuts : weighting.start(settings, cuts);
    this.partition.reset(settings, SEGMENT_WIDTH, ESTIMATE_WIDTH);
    this.samples.start(this.digits = settings.digits);
    this.raising.length = 0;
    this.queries.clear();
    this.confirmation.start();
    this.handover.start(points);
    this.earlierTips.clear();
    if (settings.count > 1) this.searched.clear();
    for (let i = 0; i <= points.length; i++) {
      const from = i > 0 ? points[i - 1] : lower, to = i < points.length ? points[i] : upper;
      this.layout.addPiece(from, to, origins?.[i]);
    }
    if (hinted?.level) this.layout.startAt(hinted.level);
    this.rootKernel = hinted?.level ? autoKernel(this.digits, hinted.level) : undefined;
    return weighting?.kernel ?? autoKernel(this.digits);
  }

  boundsOf(segment: number): [number, number] {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    return [geometry[at + LOWER], geometry[at + UPPER]];
  }

  kernelOf(segment: number): Kernel {
    const { geometry } = this.partition.tree, at = segment * SEGMENT_WIDTH;
    const level = geometry[at + SPACING] > 0 ? 0 : geometry[at + LEVEL] | 0;
    return level === 0 ? this.machine.kernel : autoKernel(this.digits, level);
  }

  review(integrand: number, tolerance: number): void {
    const { partition, confirmation } = this, { choices } = partition, first = choices.length;
    if (!confirmation.weighNoise(integrand)) return;
    partition.review(integrand, tolerance);
    const { status } = partition.outcomes[integrand];
    if (status !== undefined && status !== "converged" && this.earlierTips.fallBack(integrand)) {
      if (partition.tally(integrand)) this.review(integrand, partition.toleranceOf(integrand));
      return;
    }
    confirmation.confirm(integrand, tolerance);
    this.handover.watch(integrand);
    for (let choice = first; choice < choices.length; choice++) {
      this.queryAbout(integrand, choices.leaf(choice), tolerance);
    }
  }

  /** A peak that has only been glimpsed may hold any mass. */
  reassess(integrand: number): void {
    const leaves = this.partition.leaves[integrand];
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const isOpenSuspect = leaves.get(leaf, SUSPECT) === 1 && leaves.get(leaf, BARRIER) === OPEN;
      if (isOpenSuspect && leaves.get(leaf, ERROR) > GLIMPSED * leaves.get(leaf, MAGNITUDE)) {
        this.partition.outcomes[integrand].error = Infinity;
      }
    }
  }

  askPoints(): boolean {
    while (!this.queries.ask()) if (!this.handover.look()) return false;
    return true;
  }

  divide(segment: number, leaves: Leaves, leaf: number, integrand: number): void {
    if (this.weighting?.divide(segment, leaves, leaf)) return;
    const { layout, partition: { tree } } = this, advice = leaves.get(leaf, ADVICE);
    layout.select(segment);
    if (layout.isTip) this.earlierTips.add(integrand, leaf);
    if (advice === CUT) layout.cutAt(leaves.get(leaf, AT));
    else if (advice === GRADE) layout.grade(leaves.get(leaf, AT));
    else if (advice === LEVELS_OFF) layout.levelOff(leaves.get(leaf, SPAN));
    else if (advice === REACH_FURTHER) layout.deepen(leaves.get(leaf, SPAN));
    else if (advice === WAVES) layout.divideEvenly(leaves.get(leaf, AT) > ALIASED, TOP_LEVEL);
    else if (advice === PLAIN || advice === RAISE) {
      // The parts are sampled about as finely as the whole, so as to lose nothing that it saw.
      const inFour = this.needsTwoBisections(leaves, leaf, integrand);
      layout.divideEvenly(inFour, leaves.get(leaf, RULE) - (inFour ? 2 : 1));
    } else layout.divide();
    if (tree.childCount(segment) > 0) return;
    leaves.set(leaf, SUSPECT, 0);
    if (leaves.get(leaf, BARRIER) !== OPEN) return;
    const isHopeless = diverges(leaves.estimates, leaf * ESTIMATE_WIDTH, leaves.magnitude);
    const isSingular = layout.isTip && advice !== LEVELS_OFF;
    const barrier = isSingular ? (isHopeless ? DIVERGENT : STALLED) : TOO_NARROW;
    leaves.set(leaf, BARRIER, advice === VOID ? NON_FINITE : barrier);
  }

  receive(at: number): void {
    const { estimates } = this.machine.batch;
    if (estimates[at + ADVICE] !== RAISE) return;
    this.samples.keep(estimates, at, estimates, at + ESTIMATE_WIDTH);
  }

  adopt(leaves: Leaves, leaf: number, child: number, at: number): void {
    if (leaves.get(leaf, ADVICE) === TAIL) {
      this.handover.passOn(leaves, leaf, child, this.machine.batch.estimates, at);
    } else if (leaves.get(leaf, ADVICE) === BROAD) this.passOnBroad(leaves.get(leaf, AT), at);
    else if (leaves.get(leaf, SUSPECT) === 1 && this.partition.settings.count > 1) {
      this.passOnSpike(leaves, leaf, child, at);
    }
  }

  allowsSubtrees(): boolean {
    return this.weighting === undefined;
  }

  isRoutine(leaf: number): boolean {
    const { tree: { geometry }, leaves: [leaves] } = this.partition;
    const advice = leaves.get(leaf, ADVICE);
    const isLinear = Number.isNaN(geometry[leaves.segments[leaf] * SEGMENT_WIDTH + ORIGIN]);
    return isLinear && leaves.get(leaf, SUSPECT) === 0 &&
      (advice === WAVES || advice === PLAIN || advice === RAISE);
  }

  onChosen(leaf: number): void {
    this.queryAbout(0, leaf, this.partition.toleranceOf(0));
  }

  /** Without its samples, a panel can only be split. */
  detach(leaf: number): void {
    const leaves = this.partition.leaves[0];
    if (leaves.get(leaf, ADVICE) === RAISE) {
      advise(leaves.estimates, leaf * leaves.width, PLAIN, 0, 0);
    }
  }

  /**
   * Bisection at best about cubes a smooth integrand's relative error. If even one half would need
   * another, quarters cost no more points and save a round.
   */
  private needsTwoBisections(leaves: Leaves, leaf: number, integrand: number): boolean {
    const error = leaves.get(leaf, ERROR);
    const gain = Math.min(1 / 2, error / leaves.get(leaf, MAGNITUDE));
    return isTooLoudForNoise(leaves, leaf) &&
      error * gain * gain > this.partition.toleranceOf(integrand);
  }

  /** Spares a child the search for the broad feature that its parent's search found at `x`. */
  private passOnBroad(x: number, at: number): void {
    const { estimates } = this.machine.batch;
    const isSame = Math.abs(estimates[at + AT] - x) <= estimates[at + SPAN];
    if (estimates[at + ADVICE] === SEARCH && isSame) advise(estimates, at, BROAD, x, 0);
  }

  /** A spike that another integrand's cut has left unsampled passes to the child that holds it. */
  private passOnSpike(leaves: Leaves, leaf: number, child: number, at: number): void {
    const { estimates } = this.machine.batch, [lower, upper] = this.boundsOf(child);
    const x = leaves.get(leaf, AT), advice = leaves.get(leaf, ADVICE);
    if ((advice !== CUT && advice !== SEARCH) || !(x > lower && x < upper)) return;
    if (estimates[at + SUSPECT] === 1 || estimates[at + MAGNITUDE] > leaves.get(leaf, MAGNITUDE)) {
      return;
    }
    advise(estimates, at, CUT, x, 0);
    estimates[at + SUSPECT] = 1;
  }

  /** Starts the query that the advice for a chosen leaf calls for, if any. */
  private queryAbout(integrand: number, leaf: number, tolerance: number): void {
    const { partition: { tree, settings }, queries, raising } = this;
    const leaves = this.partition.leaves[integrand], advice = leaves.get(leaf, ADVICE);
    const segment = leaves.segments[leaf],
      at = leaves.get(leaf, AT),
      start = segment * SEGMENT_WIDTH;
    const lower = tree.geometry[start + LOWER], upper = tree.geometry[start + UPPER];
    if (advice === RAISE) {
      if (!isWorthRaising(leaves.estimates, leaf * ESTIMATE_WIDTH, tolerance)) return;
      if (raising.length === 0) queries.add(raising, true);
      raising.add(integrand, leaf);
    } else if (advice === DOUBT_ZERO) {
      const edge = at - lower < upper - at ? lower : upper;
      queries.add(new ZeroCheck(leaves, leaf, integrand, edge), true);
    } else if (doubtsProbe(advice)) {
      const width = at === lower ? upper - lower : lower - upper;
      queries.add(new ProbeCheck(leaves, leaf, integrand, width), true);
    } else if (advice === SEARCH && tree.childCount(segment) === 0) {
      if (settings.count > 1 && this.searched.size === this.searched.add(segment).size) return;
      const harmless = tolerance / (upper - lower);
      // Smooth halves that one rule would not resolve are spared the round that raises them.
      const level = !this.weighting && this.needsTwoBisections(leaves, leaf, integrand) ? 1 : 0;
      queries.add(
        new Search(this.layout, leaves, leaf, integrand, harmless, this.jumpWeight, level),
        false,
      );
    }
  }
}
