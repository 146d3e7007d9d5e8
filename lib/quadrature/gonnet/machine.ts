/**
 * `method: "gonnet"`: doubly adaptive Clenshaw-Curtis quadrature (d01rg; Gonnet 2010).
 *
 * Each leaf holds the polynomial through its samples, and its error is the distance from the
 * polynomial of a lower degree (panel.ts). While those converge, a leaf is refined by doubling its
 * degree, up to 32, and otherwise by bisection. Either way its samples are used again. A sample
 * that is NaN or infinite leaves a gap, which lowers the degree by one.
 */
import { clenshawCurtis, NODE, TOP_LEVEL } from "../../rules/clenshaw_curtis.ts";
import {
  BARRIER,
  DIVERGENT,
  ERROR,
  MAGNITUDE,
  NON_FINITE,
  OPEN,
  ROUNDOFF,
  TOO_NARROW,
  VALUE,
} from "../adaptive/leaves.ts";
import { futileSplitsAfter, NOISE } from "../adaptive/noise.ts";
import { boundsIn, halfWidth, nodeIn, type Piece, piecesOf, xOf } from "../adaptive/range.ts";
import { ADVICE, advise, PLAIN, VOID } from "../auto/segment.ts";
import { judgeVoids } from "../auto/voids.ts";
import type { MachineClass } from "../machine.ts";
import type { Settings } from "../settings.ts";
import { sideBySide } from "../side_by_side.ts";
import {
  assess,
  beginHalf,
  beginRoot,
  DECAY_MEMORY,
  FIELD,
  HIGH_LEVEL,
  LEAST_DECAY,
  LOW_LEVEL,
  ROUGH,
  STEP,
  suspectPoles,
} from "./panel.ts";
import { Refinement } from "./refinement.ts";

const { LEVEL, SAMPLES, FILLED, NEXT, MISFIT, ROUGHNESS, STAGNANT, HEIR_T, DECAY, WIDTH } = FIELD;
const { RAISE, RAISE_TWICE, SPLIT_LOW, SPLIT_HIGH, PROBE } = STEP;
const { LEFT, RIGHT, CENTER } = NODE;
const UNSAMPLED = new Float64Array(WIDTH);

/** A segment is not bisected if half of it has fewer relative steps of ε than this. */
const LEAST_STEPS = 3;
/** Nor if that is smaller than this, which keeps nodes off the subnormals and tails finite. */
const LEAST_HALF = 2 ** -990;
/** When one half's misfit is this many times the other's, it holds the trouble and is bisected. */
const LOPSIDED = 6;
/** A leaf is one of many, so its error must be about this far below the tolerance. */
const SKIP_MARGIN = 2;
/** A tiny jump stagnates like noise, but in one leaf for each level. Noise does so in more. */
const MOST_LONE_FEATURES = 4;
/** This far in, a pole that does not decay is given up: a factor of 1e30 in `x`. */
const LEVELS_TO_DIVERGE = 100;
/**
 * While all samples are 0, the first levels are bisected throughout, and the next at the ends and
 * at 0. On a vast range that goes on at 0 until the widths are as small as from a range of 1.
 */
const LEVELS_SEARCHED_THROUGHOUT = 3, LEVELS_SEARCHED = 32;

export class Gonnet extends Refinement {
  /** The roots, in ascending order of `x`. */
  private roots: Piece[] = [];
  /** The rows of the two halves of a leaf, before they take its place. */
  private readonly halves = new Float64Array(2 * WIDTH);
  /** Whether any sample has been NaN or infinite. */
  private hasGaps = false;
  /** Where the samples start of each leaf whose gaps are known to be lone points. */
  private readonly probed = new Set<number>();
  private stagnantSplits = 0;
  /** As of the last review. */
  private tolerance = 0.5;

  protected override plantRoots(): void {
    this.leaves[0].clear(WIDTH);
    if (this.hasGaps) this.probed.clear();
    this.hasGaps = false;
    this.stagnantSplits = 0;
    this.roots = rootsOf(this.settings);
    for (const root of this.roots) this.plant(root, UNSAMPLED);
  }

  protected override ask(leaf: number): void {
    const leaves = this.leaves[0], rows = leaves.estimates, at = leaf * WIDTH;
    const level = rows[at + LEVEL] | 0, next = rows[at + NEXT], segment = leaves.segments[leaf];
    if (level === 0) this.askRoot(leaf);
    else if (next === PROBE) { for (const x of this.probesOf(leaf)) this.askAt(x); }
    else if (next <= RAISE_TWICE) {
      // From degree 4 to 8 the error falls by about the roughness, which may not be enough.
      const roughness = rows[at + ROUGHNESS];
      const skips = level === LOW_LEVEL && roughness <= ROUGH &&
        rows[at + ERROR] * roughness > this.tolerance / SKIP_MARGIN;
      rows[at + NEXT] = skips ? RAISE_TWICE : RAISE;
      const { nodes } = clenshawCurtis(level + (skips ? 2 : 1));
      this.askNodes(segment, nodes, clenshawCurtis(level).size);
    } else {
      const { tree } = this,
        { nodes } = clenshawCurtis(next === SPLIT_LOW ? LOW_LEVEL : HIGH_LEVEL);
      if (tree.childCount(segment) === 0) this.divide(segment);
      this.askNodes(tree.firstChild(segment), nodes, CENTER);
      this.askNodes(tree.firstChild(segment) + 1, nodes, CENTER);
    }
  }

  protected override take(leaf: number, item: number): void {
    const leaves = this.leaves[0], rows = leaves.estimates, at = leaf * WIDTH;
    const level = rows[at + LEVEL] | 0, next = rows[at + NEXT], segment = leaves.segments[leaf];
    if (level === 0) this.takeRoot(leaf, item);
    else if (next === PROBE) return this.takeProbes(leaf, item);
    else if (next > RAISE_TWICE) return this.takeHalves(leaf, item);
    else {
      const { nodes } = clenshawCurtis(rows[at + LEVEL] = level + (next === RAISE ? 1 : 2));
      const known = rows[at + SAMPLES] | 0;
      rows[at + SAMPLES] = this.takeNodes(segment, nodes, clenshawCurtis(level).size, known, item);
      if (next === RAISE_TWICE) rows[at + MISFIT] = -1;
    }
    this.estimate(rows, at, segment);
    this.checkStep(leaf);
  }

  protected override divide(segment: number): void {
    const { from, to, half, origin, scale } = this.select(segment), middle = to - half;
    this.tree.beginChildren(segment);
    if (scale > 0) this.addSegment(middle, to, origin, scale);
    this.addSegment(from, middle, origin, scale);
    if (scale <= 0) this.addSegment(middle, to, origin, scale);
  }

  protected override review(integrand: number, tolerance: number): void {
    this.tolerance = tolerance;
    super.review(integrand, tolerance);
    const outcome = this.outcomes[0], { status } = outcome;
    if (status === undefined || status === "divergent") return;
    const goesOn = status === "converged" && this.leaves[0].magnitude === 0 && this.search() ||
      this.hasGaps && (this.judgeVoids() || outcome.status === "converged" && this.probe());
    if (goesOn) outcome.status = undefined;
  }

  /** Whether a bound of a segment is also one of its root. */
  protected endsRoot(segment: number, bound: number): boolean {
    while (this.tree.level(segment) > 1) segment = this.tree.parent(segment);
    return bound === this.roots[segment].from || bound === this.roots[segment].to;
  }

  /** A root is also sampled at the break point that ends it, and just inside any that bound it. */
  private askRoot(root: number): void {
    const { from, to, origin, scale } = this.roots[root], half = halfWidth(from, to);
    if (scale === 0) this.askAt(this.startsAtBreak(root) ? from + insetAt(from, half) : from);
    this.askAt(xOf(this.startsAtBreak(root + 1) ? to - insetAt(to, half) : to, origin, scale));
    this.askNodes(root, clenshawCurtis(TOP_LEVEL).nodes, CENTER);
    if (this.startsAtBreak(root + 1)) this.askAt(to);
  }

  private takeRoot(root: number, item: number): void {
    const { nodes, size } = clenshawCurtis(TOP_LEVEL), { estimates } = this.batch;
    const isTail = this.roots[root].scale !== 0, leaves = this.leaves[0];
    const start = this.takeNodes(root, nodes, isTail ? RIGHT : LEFT, 0, item);
    const { samples } = this;
    // Next to a pole, a gap does better than the huge value just inside.
    if (isTail || this.startsAtBreak(root) && !Number.isFinite(estimates[item - 1])) {
      samples[start + LEFT] = NaN;
    }
    if (this.startsAtBreak(root + 1) && !Number.isFinite(estimates[item + size])) {
      samples[start + RIGHT] = NaN;
    }
    beginRoot(leaves.estimates, root * WIDTH, samples, start);
  }

  private startsAtBreak(root: number): boolean {
    const { roots } = this;
    return root > 0 && root < roots.length && roots[root].scale === 0 &&
      roots[root - 1].scale === 0;
  }

  private takeHalves(leaf: number, item: number): void {
    const leaves = this.leaves[0], rows = leaves.estimates, at = leaf * WIDTH, { halves } = this;
    const segment = leaves.segments[leaf], firstChild = this.tree.firstChild(segment);
    const level = rows[at + NEXT] === SPLIT_LOW ? LOW_LEVEL : HIGH_LEVEL;
    const { nodes, size } = clenshawCurtis(level), known = rows[at + SAMPLES] | 0;
    const firstSide = this.select(segment).scale > 0 ? 1 : 0;
    for (let k = 0; k < 2; k++) {
      const side = k ^ firstSide, row = k * WIDTH;
      const start = this.takeNodes(firstChild + k, nodes, CENTER, known, item);
      const { samples } = this;
      samples[start + (RIGHT ^ side)] = samples[known + CENTER];
      item += size - CENTER;
      halves[row + LEVEL] = level;
      halves[row + SAMPLES] = start;
      beginHalf(halves, row, side, rows, at, samples, this.tree.level(segment));
      this.estimate(halves, row, firstChild + k);
    }
    if (level === LOW_LEVEL) {
      const worse = halves[MISFIT] > halves[WIDTH + MISFIT] ? 0 : WIDTH;
      const isLopsided = halves[worse + MISFIT] > LOPSIDED * halves[WIDTH - worse + MISFIT];
      if (isLopsided && halves[worse + ROUGHNESS] > ROUGH) halves[worse + NEXT] = SPLIT_LOW;
    }
    const isStagnant = rows[at + STAGNANT] === 1;
    if (isStagnant) this.stagnantSplits++;
    const futile = isStagnant
      ? futileSplitsAfter(leaves, leaf, halves, 0, WIDTH)
      : Math.max(0, leaves.futileSplits[leaf] - 1);
    const second = leaves.length;
    leaves.put(leaf, firstChild, halves, 0, futile);
    leaves.put(second, firstChild + 1, halves, WIDTH, futile);
    this.checkStep(leaf);
    this.checkStep(second);
  }

  /** Fills in the row of a segment that has new samples. */
  private estimate(rows: Float64Array, at: number, segment: number): void {
    const start = rows[at + FILLED] = rows[at + SAMPLES];
    rows[at + ADVICE] = PLAIN;
    if (assess(rows, at, this.samples, this.select(segment), 0)) return;
    this.hasGaps = true;
    if (this.estimateVoid(rows, at, segment)) return;
    const rule = clenshawCurtis(rows[at + LEVEL] | 0);
    const filled = rows[at + FILLED] = this.allocate(rule.size), { samples } = this;
    for (let i = 0; i < rule.size; i++) samples[filled + i] = samples[(start | 0) + i];
    const stretch = this.select(segment);
    if (assess(rows, at, samples, stretch, rule.fillGaps(samples, filled))) {
      suspectPoles(rows, at, samples, stretch);
    } else rows[at + MAGNITUDE] = rows[at + ERROR] = Infinity;
  }

  /**
   * Says whether two gaps are neighbours. If so they count as 0, and bisection closes in on the
   * edge of the void until what is left of the integrand there is below the tolerance.
   */
  private estimateVoid(rows: Float64Array, at: number, segment: number): boolean {
    const { size, ascending, nodes, weights } = clenshawCurtis(rows[at + LEVEL] | 0);
    const { samples } = this, start = rows[at + SAMPLES] | 0;
    let first = -1, last = -1, isVoid = false, mean = 0, height = -1;
    for (let rank = 0; rank < size; rank++) {
      const y = samples[start + ascending[rank]];
      if (Number.isFinite(y)) {
        mean += weights[ascending[rank]] * y;
        height = Math.max(height, Math.abs(y));
        continue;
      }
      if (first < 0) first = rank;
      else if (last === rank - 1) isVoid = true;
      last = rank;
    }
    if (!isVoid) return false;
    const { from, to, half, origin, scale } = this.select(segment);
    const node = (rank: number): number => nodeIn(from, to, half, nodes[ascending[rank]]);
    advise(rows, at, VOID, ...boundsIn(node(first), node(last), origin, scale));
    rows[at + VALUE] = 2 * (mean * half);
    rows[at + ERROR] = rows[at + MAGNITUDE] = 2 * (Math.max(0, height) * half);
    rows[at + BARRIER] = height < 0 ? NON_FINITE : OPEN;
    rows[at + NEXT] = SPLIT_LOW;
    rows[at + MISFIT] = rows[at + ROUGHNESS] = rows[at + STAGNANT] = 0;
    rows[at + HEIR_T] = NaN;
    return true;
  }

  /** Bars a leaf whose next step is impossible or in vain, and keeps its estimate for the tree. */
  private checkStep(leaf: number): void {
    const leaves = this.leaves[0], rows = leaves.estimates, at = leaf * WIDTH;
    const segment = leaves.segments[leaf], { half, reach, scale } = this.select(segment);
    const step = Number.EPSILON * reach;
    this.record(leaves, leaf);
    // The outer nodes of the highest rule are 1/200 of a half from the bounds.
    if (half < 200 * LEAST_STEPS * step) rows[at + NEXT] = SPLIT_LOW;
    if (rows[at + BARRIER] === NON_FINITE) return;
    const isPole = rows[at + ROUGHNESS] > ROUGH && rows[at + DECAY] < LEAST_DECAY;
    if (half < LEAST_STEPS * step || half < LEAST_HALF * Math.max(1, Math.abs(scale))) {
      const depth = this.tree.level(segment);
      if (isPole && depth > DECAY_MEMORY) rows[at + BARRIER] = DIVERGENT;
      else if (rows[at + BARRIER] === OPEN) rows[at + BARRIER] = TOO_NARROW;
    } else if (isPole && rows[at + FILLED] !== rows[at + SAMPLES]) {
      const isDeep = half < 2 ** -LEVELS_TO_DIVERGE && this.tree.level(segment) > LEVELS_TO_DIVERGE;
      if (isDeep && rows[at + DECAY] < LEAST_DECAY / 16) rows[at + BARRIER] = DIVERGENT;
    } else if (leaves.futileSplits[leaf] === NOISE && rows[at + NEXT] !== RAISE) {
      const isWidespread = this.stagnantSplits > MOST_LONE_FEATURES * this.tree.level(segment);
      if (isWidespread) rows[at + BARRIER] = ROUNDOFF;
      else leaves.futileSplits[leaf] = NOISE - 1;
    }
  }

  /** Has a leaf bisected although its error does not call for it. False if it is too narrow. */
  private insist(leaf: number, step: number): boolean {
    const leaves = this.leaves[0];
    if (leaves.get(leaf, BARRIER) >= TOO_NARROW) return false;
    const { half, reach } = this.select(leaves.segments[leaf]);
    if (half < Math.max(LEAST_HALF, LEAST_STEPS * Number.EPSILON * reach)) return false;
    leaves.set(leaf, NEXT, step);
    this.choose(0, leaf);
    return true;
  }

  /** Samples that are all 0 prove nothing. Says whether the search for others goes on. */
  private search(): boolean {
    const leaves = this.leaves[0];
    let goesOn = false;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const segment = leaves.segments[leaf], level = this.tree.level(segment);
      const { from, to, half } = this.select(segment), isShallow = level <= LEVELS_SEARCHED;
      const isWanted = level <= LEVELS_SEARCHED_THROUGHOUT ||
        from <= 0 && to >= 0 && (isShallow || half > 2 ** -LEVELS_SEARCHED) ||
        isShallow && (this.endsRoot(segment, from) || this.endsRoot(segment, to));
      if (isWanted && this.insist(leaf, SPLIT_HIGH)) goesOn = true;
    }
    return goesOn;
  }

  /** Fails if a void matters, and says whether it takes further bisections to tell. */
  private judgeVoids(): boolean {
    const leaves = this.leaves[0];
    let hasVoid = false;
    for (let leaf = 0; leaf < leaves.length; leaf++) hasVoid ||= leaves.get(leaf, ADVICE) === VOID;
    if (!hasVoid) return false;
    const boundsOf = (leaf: number): [number, number] => this.boundsOf(leaves.segments[leaf]);
    const { guilty, undecided } = judgeVoids(leaves, boundsOf, this.tolerance);
    const stuck = guilty ??
      undecided.filter((leaf) => !this.insist(leaf, SPLIT_LOW)).map(boundsOf)[0];
    if (stuck !== undefined) this.failAsNotFinite(stuck[0], stuck[1]);
    return stuck === undefined && undecided.length > 0;
  }

  /** A gap may be a stretch that lies between two nodes. Says whether any is yet to be probed. */
  private probe(): boolean {
    const leaves = this.leaves[0];
    let goesOn = false;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (leaves.get(leaf, FILLED) === leaves.get(leaf, SAMPLES)) continue;
      if (this.probed.has(leaves.get(leaf, SAMPLES)) || this.probesOf(leaf).length === 0) continue;
      leaves.set(leaf, NEXT, PROBE);
      this.choose(0, leaf);
      goesOn = true;
    }
    return goesOn;
  }

  /** The points beside a leaf's gaps, as far off as a stretch must reach to matter. */
  private probesOf(leaf: number): number[] {
    const leaves = this.leaves[0], { nodes } = clenshawCurtis(leaves.get(leaf, LEVEL));
    const { from, to, half, reach, origin, scale } = this.select(leaves.segments[leaf]);
    const start = leaves.get(leaf, SAMPLES), probes: number[] = [];
    const harmless = this.tolerance / leaves.get(leaf, MAGNITUDE) * half;
    const offset = Math.max(harmless, 4 * Number.EPSILON * reach);
    nodes.forEach((node, i) => {
      const gap = nodeIn(from, to, half, node);
      if (Number.isFinite(this.samples[start + i]) || scale !== 0 && gap === 0) return;
      for (const t of [gap - offset, gap + offset]) {
        if (t > from && t < to) probes.push(xOf(t, origin, scale));
      }
    });
    return probes;
  }

  private takeProbes(leaf: number, item: number): void {
    const leaves = this.leaves[0], { estimates } = this.batch;
    const places = this.probesOf(leaf).filter((_, i) => !Number.isFinite(estimates[item + i]));
    if (places.length > 0) this.failAsNotFinite(Math.min(...places), Math.max(...places));
    this.probed.add(leaves.get(leaf, SAMPLES));
    leaves.set(leaf, NEXT, SPLIT_LOW);
  }
}

/** How far inside a break point a root is sampled, so as to get the value on its own side. */
function insetAt(x: number, half: number): number {
  return Math.min(half, Math.max(2 * Number.EPSILON * Math.abs(x), LEAST_HALF));
}

/** The pieces, with the near half of each tail left in `x`, where doubles may be far denser. */
function rootsOf(settings: Settings): Piece[] {
  const { lower, upper, points } = settings;
  if (lower > -Infinity && upper < Infinity && points.length === 0) {
    return [{ from: lower, to: upper, origin: 0, scale: 0 }];
  }
  return piecesOf(settings).flatMap((piece): Piece[] => {
    const { origin, scale } = piece;
    if (scale === 0) return [piece];
    const [from, to] = boundsIn(1 / 2, 1, origin, scale), near = { from, to, origin: 0, scale: 0 };
    return scale > 0 ? [near, { ...piece, to: 1 / 2 }] : [{ ...piece, to: 1 / 2 }, near];
  });
}

export function gonnetFor({ count }: Settings): MachineClass {
  return sideBySide(Gonnet, count);
}
