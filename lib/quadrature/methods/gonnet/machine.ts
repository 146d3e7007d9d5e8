/**
 * `method: "gonnet"`: doubly adaptive Clenshaw-Curtis quadrature (d01rg; Gonnet 2010).
 *
 * Each leaf holds the polynomial through its samples, and its error is the distance from the
 * polynomial of a lower degree. While those converge, a leaf is refined by doubling its degree, up
 * to 32, and otherwise by bisection. Either way its samples are used again. A sample that is NaN or
 * infinite leaves a gap, which lowers the degree by one.
 */
import { clenshawCurtis, NODE, TOP_LEVEL } from "../../../rules/clenshaw_curtis.ts";
import * as estimateFields from "../../engine/leaves.ts";
import { futileSplitsAfter, NOISE } from "../../engine/noise.ts";
import { boundsIn, type Piece, piecesOf, xOf } from "../../engine/range.ts";
import type { Settings } from "../../engine/settings.ts";
import { allowForHiddenMass } from "../../analysis/hidden_mass.ts";
import { Scan } from "../../analysis/scan.ts";
import { judgeVoids } from "../../analysis/voids.ts";
import { assessWithGaps, probesOf } from "./gaps.ts";
import { ChebyshevPanel, PANEL_LIMITS } from "../../analysis/chebyshev_panel.ts";
import { type Refinement, type Refiner, writeEstimate } from "../../engine/refinement.ts";

const { LEFT, RIGHT, CENTER } = NODE;
const { COMMON_WIDTH, OPEN, ROUNDOFF, TOO_NARROW } = estimateFields;
const { LOW_LEVEL, HIGH_LEVEL, LEAST_DECAY, LEAST_HALF } = PANEL_LIMITS;

/** When one half's misfit is this many times the other's, it holds the trouble and is bisected. */
const LOPSIDED = 6;
/**
 * Trouble that stays at an end will probably go on doing so. A round bisects toward it once for
 * every so many levels that it has lasted, and at most so often.
 */
const LEVELS_PER_SPLIT = 2, MOST_SPLITS = 6;
/** A tiny jump stagnates like noise, but in one leaf for each level. Noise does so in more. */
const MOST_LONE_FEATURES = 4;
/** This far in, a pole that does not decay is given up: a factor of 1e30 in `x`. */
const LEVELS_TO_DIVERGE = 100, NO_DECAY = 1e-9;
/** Noise among zeros is all spikes, so only this many are bisected without need. */
const MOST_SPIKES = 64;

export class Gonnet implements Refiner<ChebyshevPanel> {
  private readonly machine: Refinement<ChebyshevPanel>;
  /** Whether a round may bisect several times toward one place. */
  private readonly looksAhead: boolean;
  /** The roots, in ascending order of `x`. */
  private roots: Piece[] = [];
  /** The estimates of two halves, as `futileSplitsAfter` reads them. */
  private readonly halves = new Float64Array(2 * COMMON_WIDTH);
  /** Whether any panel has had a gap, and a void. */
  private hasGaps = false;
  private hasVoids = false;
  private stagnantSplits = 0;
  private spikes = 0;
  /** The search for mass, whether it has more to ask, and the best place that it has found. */
  private scan: Scan | undefined = undefined;
  private isScanning = false;
  private found = NaN;
  /** As of the last review. */
  private tolerance = 0.5;

  constructor(machine: Refinement<ChebyshevPanel>, { looksAhead = true } = {}) {
    this.machine = machine;
    this.looksAhead = looksAhead;
  }

  newSegment(): ChebyshevPanel {
    return new ChebyshevPanel();
  }

  start(settings: Settings): void {
    this.hasGaps = this.hasVoids = this.isScanning = false;
    this.scan = undefined;
    this.found = NaN;
    this.stagnantSplits = this.spikes = 0;
    this.roots = rootsOf(settings);
    for (const root of this.roots) this.machine.addRoot(root).beginRoot();
  }

  ask(panel: ChebyshevPanel): void {
    const { next, rule } = panel;
    if (this.isScanning) this.scan!.ask(this.machine.batch, this.machine.setId);
    else if (next === "split low" || next === "split high") this.askHalves(panel);
    else if (next === "start") this.askRoot(panel);
    else if (next === "probe") {
      for (const x of probesOf(panel, this.tolerance)) this.machine.askAt(x);
    } else {
      this.machine.askNodes(panel, clenshawCurtis(rule.level + 1).nodes, rule.size);
    }
  }

  take(leaf: number, panel: ChebyshevPanel, item: number): void {
    const { next, rule } = panel;
    if (this.isScanning) {
      this.isScanning = this.scan!.hear(this.machine.batch, this.machine.budget);
      return;
    }
    if (next === "split low" || next === "split high") return this.takeHalves(leaf, panel, item);
    if (next === "probe") return this.takeProbes(panel, item);
    if (next === "start") this.takeRoot(panel, item);
    else {
      panel.rule = clenshawCurtis(rule.level + 1);
      this.machine.takeNodes(panel, panel.rule.nodes, rule.size, item);
    }
    this.estimate(panel);
    this.settle(leaf, panel, this.machine.leaves.futileSplits[leaf]);
  }

  private divide(segment: number): void {
    const parent = this.machine.sampled[segment], firstSide = parent.scale > 0 ? 1 : 0;
    this.machine.partition.tree.beginChildren(segment);
    for (let k = 0; k < 2; k++) this.machine.addSegment().beginHalf(parent, k ^ firstSide);
  }

  review(tolerance: number): void {
    const { partition, leaves, outcomes: [outcome] } = this.machine;
    partition.review(0, this.tolerance = tolerance);
    if (outcome.status === "converged") {
      leaves.magnitude === 0 ? this.search() : this.followSpikes();
    }
    if (this.hasVoids && outcome.status && outcome.status !== "divergent") this.judgeVoids();
    if (this.hasGaps && outcome.status === "converged") this.probe();
  }

  reassess(): void {
    allowForHiddenMass(this.machine.partition, 0, (segment) => this.machine.sampled[segment]);
  }

  /** A root is also sampled at the break point that ends it, and just inside any that bound it. */
  private askRoot(root: ChebyshevPanel): void {
    const { segment, from, to, half, origin, scale } = root;
    const endsAtBreak = this.startsAtBreak(segment + 1);
    if (scale === 0) {
      this.machine.askAt(this.startsAtBreak(segment) ? from + insetAt(from, half) : from);
    }
    this.machine.askAt(xOf(endsAtBreak ? to - insetAt(to, half) : to, origin, scale));
    this.machine.askNodes(root, clenshawCurtis(TOP_LEVEL).nodes, CENTER);
    if (endsAtBreak) this.machine.askAt(to);
  }

  private takeRoot(root: ChebyshevPanel, item: number): void {
    const { nodes, size } = root.rule = clenshawCurtis(TOP_LEVEL),
      { estimates } = this.machine.batch;
    const { segment, samples } = root, isTail = root.scale !== 0;
    this.machine.takeNodes(root, nodes, isTail ? RIGHT : LEFT, item);
    // Next to a pole, a gap does better than the huge value just inside.
    if (isTail || this.startsAtBreak(segment) && !Number.isFinite(estimates[item - 1])) {
      samples[LEFT] = NaN;
    }
    if (this.startsAtBreak(segment + 1) && !Number.isFinite(estimates[item + size])) {
      samples[RIGHT] = NaN;
    }
  }

  private startsAtBreak(root: number): boolean {
    const { roots } = this;
    return root > 0 && root < roots.length && roots[root].scale === 0 &&
      roots[root - 1].scale === 0;
  }

  /** Asks for the halves of a panel, and perhaps for those of one half, and so on. */
  private askHalves(panel: ChebyshevPanel): void {
    const { partition: { tree }, sampled } = this.machine, isLow = panel.next === "split low";
    const { nodes } = clenshawCurtis(isLow ? LOW_LEVEL : HIGH_LEVEL);
    panel.splits = 1;
    if (isLow && panel.isRough && this.looksAhead) this.lookAhead(panel);
    for (let { splits, toward } = panel; splits > 0; splits--) {
      if (tree.childCount(panel.segment) === 0) this.divide(panel.segment);
      const child = tree.firstChild(panel.segment);
      const first = sampled[child], second = sampled[child + 1];
      this.machine.askNodes(first, nodes, CENTER);
      this.machine.askNodes(second, nodes, CENTER);
      panel = first.side === toward ? first : second;
    }
  }

  /**
   * Plans further bisections of a rough panel, if it shows which half holds the trouble. They are
   * as many as it needs if its error goes on falling as it did last.
   */
  private lookAhead(panel: ChebyshevPanel): void {
    const { parent } = panel;
    if (parent === undefined || panel.half < 2 ** MOST_SPLITS * panel.leastHalf) return;
    let most = isAtEnd(panel) ? Math.min(MOST_SPLITS, panel.depth / LEVELS_PER_SPLIT) : 1;
    if (most >= 2) panel.toward = panel.side;
    else if (panel.rule.level === LOW_LEVEL) {
      // Elsewhere the samples can only tell which half is next.
      const left = panel.bendOn(0), right = panel.bendOn(1);
      if (left > LOPSIDED * right || right > LOPSIDED * left) most = 2;
      panel.toward = left > right ? 0 : 1;
    }
    const fall = panel.error / parent.error;
    let error = panel.error * fall;
    for (; panel.splits + 1 <= most && error > this.tolerance; error *= fall) panel.splits++;
  }

  private takeHalves(leaf: number, panel: ChebyshevPanel, item: number): void {
    const { leaves, sampled, partition: { tree } } = this.machine;
    const rule = clenshawCurtis(panel.next === "split low" ? LOW_LEVEL : HIGH_LEVEL);
    for (let { splits, toward } = panel; splits > 0; splits--) {
      const child = tree.firstChild(panel.segment);
      const first = sampled[child], second = sampled[child + 1];
      panel.measureDecay();
      for (let k = 0; k < 2; k++, item += rule.size - CENTER) {
        const half = k === 0 ? first : second, { samples, side } = half;
        samples[LEFT ^ side] = panel.samples[LEFT ^ side];
        samples[RIGHT ^ side] = panel.samples[CENTER];
        this.machine.takeNodes(half, (half.rule = rule).nodes, CENTER, item);
        this.estimate(half);
      }
      if (rule.level === LOW_LEVEL) {
        const worse = first.misfit > second.misfit ? first : second;
        const other = worse === first ? second : first;
        if (worse.isRough && worse.misfit > LOPSIDED * other.misfit) worse.next = "split low";
      }
      const futileSplits = this.futileSplitsOf(leaf, panel, first, second);
      this.settle(leaf, first, futileSplits);
      this.settle(leaves.length, second, futileSplits);
      panel = first.side === toward ? first : second;
      if (panel === second) leaf = leaves.length - 1;
    }
  }

  /** The count for the halves of a leaf. It rises only if a higher degree was in vain too. */
  private futileSplitsOf(
    leaf: number,
    panel: ChebyshevPanel,
    first: ChebyshevPanel,
    second: ChebyshevPanel,
  ): number {
    const leaves = this.machine.leaves, { halves } = this;
    if (!panel.isStagnant) return Math.max(0, leaves.futileSplits[leaf] - 1);
    this.stagnantSplits++;
    writeEstimate(first, halves, 0);
    writeEstimate(second, halves, COMMON_WIDTH);
    return futileSplitsAfter(leaves, leaf, halves, 0, COMMON_WIDTH);
  }

  /** Makes the estimate of a panel that has new samples. */
  private estimate(panel: ChebyshevPanel): void {
    panel.gaps = 0;
    if (panel.assess()) return;
    assessWithGaps(panel);
    this.hasGaps = true;
    this.hasVoids ||= panel.voidSpan !== undefined;
  }

  /** Makes a panel a leaf, behind a barrier if its next step is impossible or in vain. */
  private settle(leaf: number, panel: ChebyshevPanel, futileSplits: number): void {
    const { depth, decay } = panel, isPole = panel.isRough && decay < LEAST_DECAY;
    if (panel.isCramped) panel.next = "split low";
    if (panel.half < panel.leastHalf) {
      if (panel.barrier === OPEN) panel.barrier = TOO_NARROW;
    } else if (isPole && panel.gaps > 0) {
      const isDeep = panel.half < 2 ** -LEVELS_TO_DIVERGE && depth > LEVELS_TO_DIVERGE;
      if (isDeep && decay < NO_DECAY) panel.barrier = TOO_NARROW;
    } else if (futileSplits === NOISE && panel.next !== "raise") {
      const isWidespread = this.stagnantSplits > MOST_LONE_FEATURES * depth;
      if (!isWidespread) futileSplits--;
      else if (panel.barrier === OPEN) panel.barrier = ROUNDOFF;
    }
    this.machine.put(leaf, panel, futileSplits);
  }

  /** Has a leaf take a step although its error does not call for it. */
  private insist(leaf: number, step: ChebyshevPanel["next"]): void {
    this.machine.leafAt(leaf).next = step;
    this.machine.choose(leaf);
  }

  /** Samples that are all 0 prove nothing: a scan looks for mass, and bisection goes to meet it. */
  private search(): void {
    const { machine, found } = this, { lower, upper } = machine.partition.settings;
    if (this.scan === undefined) {
      this.scan = new Scan(lower, upper, (_, x) => this.found = x);
      this.scan.integrands.push(0);
      this.isScanning = true;
    }
    if (this.isScanning) return machine.choose(0);
    machine.allLeaves().forEach((panel, leaf) => {
      const [from, to] = machine.boundsOf(panel.segment);
      if (from <= found && found <= to && isDivisible(panel)) this.insist(leaf, "split high");
    });
  }

  /** A spike among small samples may be the foot of a peak. */
  private followSpikes(): void {
    const { machine } = this;
    for (let leaf = 0; leaf < machine.leaves.length; leaf++) {
      const panel = machine.leafAt(leaf);
      const isWanted = panel.isRough && panel.hasSpike() && this.spikes++ < MOST_SPIKES;
      if (isWanted && isDivisible(panel)) this.insist(leaf, "split high");
    }
  }

  /** Fails if a void matters, or bisects further if it takes that to tell. */
  private judgeVoids(): void {
    const { machine } = this, { leaves } = machine;
    const boundsOf = (leaf: number): [number, number] => machine.boundsOf(leaves.segments[leaf]);
    const voidOf = (leaf: number): [number, number] | undefined => machine.leafAt(leaf).voidSpan;
    const { trouble, undecided } = judgeVoids(leaves, boundsOf, this.tolerance, 0, voidOf);
    const stuck = undecided.find((leaf) => !isDivisible(machine.leafAt(leaf)));
    if (trouble !== undefined) machine.failAsNotFinite(trouble);
    else if (stuck !== undefined) machine.partition.fail(0, "non-finite", stuck);
    else for (const leaf of undecided) this.insist(leaf, "split low");
  }

  /** A gap may be a stretch that lies between two nodes. */
  private probe(): void {
    for (let leaf = 0; leaf < this.machine.leaves.length; leaf++) {
      const panel = this.machine.leafAt(leaf);
      if (panel.gaps === 0 || panel.isProbed || panel.voidSpan !== undefined) continue;
      if (probesOf(panel, this.tolerance).length > 0) this.insist(leaf, "probe");
    }
  }

  private takeProbes(panel: ChebyshevPanel, item: number): void {
    this.machine.failIfNotFinite(item, probesOf(panel, this.tolerance).length);
    panel.isProbed = true;
    panel.next = "split low";
  }
}

function isAtEnd(panel: ChebyshevPanel): boolean {
  return panel.startsRoot || panel.endsRoot;
}

function isDivisible(panel: ChebyshevPanel): boolean {
  return panel.barrier < TOO_NARROW && panel.half >= panel.leastHalf;
}

/** How far inside a break point a root is sampled, so as to get the value on its own side. */
function insetAt(x: number, half: number): number {
  return Math.min(half, Math.max(2 * Number.EPSILON * Math.abs(x), LEAST_HALF));
}

/** The pieces, with the near half of each tail left in `x`, where doubles may be far denser. */
function rootsOf(settings: Settings): Piece[] {
  const pieces = piecesOf(settings);
  if (settings.lower > -Infinity && settings.upper < Infinity) return pieces;
  return pieces.flatMap((piece): Piece[] => {
    const { origin, scale } = piece;
    if (scale === 0) return [piece];
    const [from, to] = boundsIn(1 / 2, 1, origin, scale), near = { from, to, origin: 0, scale: 0 };
    return scale > 0 ? [near, { ...piece, to: 1 / 2 }] : [{ ...piece, to: 1 / 2 }, near];
  });
}
