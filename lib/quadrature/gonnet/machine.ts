/**
 * `method: "gonnet"`: doubly adaptive Clenshaw-Curtis quadrature (d01rg; Gonnet 2010).
 *
 * Each leaf holds the polynomial through its samples, and its error is the distance from the
 * polynomial of a lower degree (panel.ts). While those converge, a leaf is refined by doubling its
 * degree, up to 32, and otherwise by bisection. Either way its samples are used again. A sample
 * that is NaN or infinite leaves a gap, which lowers the degree by one.
 */
import { clenshawCurtis, NODE, TOP_LEVEL } from "../../rules/clenshaw_curtis.ts";
import { DIVERGENT, NON_FINITE, OPEN, ROUNDOFF, TOO_NARROW } from "../adaptive/leaves.ts";
import { futileSplitsAfter, NOISE } from "../adaptive/noise.ts";
import { boundsIn, halfWidth, type Piece, piecesOf, xOf } from "../adaptive/range.ts";
import { judgeVoids } from "../auto/voids.ts";
import type { MachineClass } from "../machine.ts";
import type { Settings } from "../settings.ts";
import { sideBySide } from "../side_by_side.ts";
import { assessVoid, probesOf, suspectPoles, withVoids } from "./gaps.ts";
import { assess, FIELD, hasTower, LIMITS, measureDecay, STEP } from "./panel.ts";
import { Refinement } from "./refinement.ts";

const { ERROR, MAGNITUDE, BARRIER, FROM, TO, HALF, ORIGIN, SCALE, LEVEL, SAMPLES, FILLED } = FIELD;
const { NEXT, SPLITS, MISFIT, ROUGHNESS, STAGNANT, PARENT, SIDE, DEPTH, ENDS, REACH } = FIELD;
const { WITNESS_T, DECAY, WIDTH } = FIELD;
const { RAISE, RAISE_TWICE, SPLIT_LOW, SPLIT_HIGH, PROBE } = STEP;
const { LOW_LEVEL, HIGH_LEVEL, ROUGH, DECAY_MEMORY, LEAST_DECAY } = LIMITS;
const { LEFT, RIGHT, CENTER } = NODE;
const BOTH_ENDS = 3;

/** A segment is not bisected if half of it has fewer relative steps of ε than this. */
const LEAST_STEPS = 3;
/** Nor if that is smaller than this, which keeps nodes off the subnormals and tails finite. */
const LEAST_HALF = 2 ** -990;
/** When one half's misfit is this many times the other's, it holds the trouble and is bisected. */
const LOPSIDED = 6;
/**
 * Trouble that stays at an end will probably go on doing so. A round bisects toward it once for
 * every so many levels that it has lasted, and at most so often.
 */
const LEVELS_PER_SPLIT = 2, MOST_SPLITS = 6;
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
/** Noise among zeros is all towers, so only this many are bisected without need. */
const MOST_TOWERS = 64;

export class Gonnet extends Refinement {
  /** The roots, in ascending order of `x`. */
  private roots: Piece[] = [];
  /** Whether any sample has been NaN or infinite. */
  private hasGaps = false;
  /** Where the samples start of each leaf whose gaps are known to be lone points. */
  private readonly probed = new Set<number>();
  /** By segment: the stretch of `x` on which the integrand is not finite. */
  private readonly voids = new Map<number, [number, number]>();
  private stagnantSplits = 0;
  private towers = 0;
  /** As of the last review. */
  private tolerance = 0.5;

  protected override get rowWidth(): number {
    return WIDTH;
  }

  protected override plantRoots(): void {
    if (this.probed.size > 0) this.probed.clear();
    if (this.voids.size > 0) this.voids.clear();
    this.hasGaps = false;
    this.stagnantSplits = this.towers = 0;
    this.roots = rootsOf(this.settings);
    for (const root of this.roots) {
      const at = this.plant(root), rows = this.tree.geometry;
      rows[at + PARENT] = -1;
      rows[at + DEPTH] = 1;
      rows[at + ENDS] = BOTH_ENDS;
      begin(rows, at);
    }
  }

  protected override ask(leaf: number): void {
    const segment = this.leaves[0].segments[leaf], rows = this.tree.geometry, at = segment * WIDTH;
    const level = rows[at + LEVEL] | 0, next = rows[at + NEXT];
    if (level === 0) this.askRoot(leaf);
    else if (next === PROBE) { for (const x of this.probesOf(leaf)) this.askAt(x); }
    else if (next > RAISE_TWICE) this.askHalves(segment);
    else {
      // From degree 4 to 8 the error falls by about the roughness, which may not be enough.
      const roughness = rows[at + ROUGHNESS];
      const skips = level === LOW_LEVEL && roughness <= ROUGH &&
        rows[at + ERROR] * roughness > this.tolerance / SKIP_MARGIN;
      rows[at + NEXT] = skips ? RAISE_TWICE : RAISE;
      this.askNodes(at, clenshawCurtis(level + (skips ? 2 : 1)).nodes, (1 << level) + 1);
    }
  }

  protected override take(leaf: number, item: number): void {
    const leaves = this.leaves[0], segment = leaves.segments[leaf];
    const rows = this.tree.geometry, at = segment * WIDTH;
    const level = rows[at + LEVEL] | 0, next = rows[at + NEXT];
    if (level === 0) this.takeRoot(leaf, item);
    else if (next === PROBE) return this.takeProbes(leaf, item);
    else if (next > RAISE_TWICE) return this.takeHalves(leaf, item);
    else {
      const { nodes } = clenshawCurtis(rows[at + LEVEL] = level + (next === RAISE ? 1 : 2));
      this.takeNodes(at, nodes, (1 << level) + 1, rows[at + SAMPLES] | 0, item);
      if (next === RAISE_TWICE) rows[at + MISFIT] = -1;
    }
    this.estimate(segment);
    this.settle(leaf, segment, leaves.futileSplits[leaf]);
  }

  protected override divide(segment: number): void {
    const { tree } = this, above = segment * WIDTH;
    tree.beginChildren(segment);
    for (let k = 0; k < 2; k++) {
      const at = tree.add(), rows = tree.geometry, scale = rows[at + SCALE] = rows[above + SCALE];
      const middle = rows[above + TO] - rows[above + HALF], side = scale > 0 ? 1 - k : k;
      const from = rows[at + FROM] = side === 0 ? rows[above + FROM] : middle;
      const to = rows[at + TO] = side === 0 ? middle : rows[above + TO];
      rows[at + HALF] = halfWidth(from, to);
      rows[at + ORIGIN] = rows[above + ORIGIN];
      rows[at + PARENT] = above;
      rows[at + SIDE] = side;
      rows[at + DEPTH] = rows[above + DEPTH] + 1;
      rows[at + ENDS] = rows[above + ENDS] & (1 << side);
      begin(rows, at);
    }
  }

  protected override review(integrand: number, tolerance: number): void {
    this.tolerance = tolerance;
    super.review(integrand, tolerance);
    const outcome = this.outcomes[0], { status } = outcome;
    if (status === undefined || status === "divergent") return;
    const goesOn = status === "converged" && this.search() ||
      this.voids.size > 0 && this.judgeVoids() ||
      this.hasGaps && outcome.status === "converged" && this.probe();
    if (goesOn) outcome.status = undefined;
  }

  /** A root is also sampled at the break point that ends it, and just inside any that bound it. */
  private askRoot(root: number): void {
    const { from, to, origin, scale } = this.roots[root], half = halfWidth(from, to);
    if (scale === 0) this.askAt(this.startsAtBreak(root) ? from + insetAt(from, half) : from);
    this.askAt(xOf(this.startsAtBreak(root + 1) ? to - insetAt(to, half) : to, origin, scale));
    this.askNodes(root * WIDTH, clenshawCurtis(TOP_LEVEL).nodes, CENTER);
    if (this.startsAtBreak(root + 1)) this.askAt(to);
  }

  private takeRoot(root: number, item: number): void {
    const { nodes, size } = clenshawCurtis(TOP_LEVEL), { estimates } = this.batch;
    const isTail = this.roots[root].scale !== 0;
    const start = this.takeNodes(root * WIDTH, nodes, isTail ? RIGHT : LEFT, 0, item);
    const { samples } = this;
    // Next to a pole, a gap does better than the huge value just inside.
    if (isTail || this.startsAtBreak(root) && !Number.isFinite(estimates[item - 1])) {
      samples[start + LEFT] = NaN;
    }
    if (this.startsAtBreak(root + 1) && !Number.isFinite(estimates[item + size])) {
      samples[start + RIGHT] = NaN;
    }
    this.tree.geometry[root * WIDTH + LEVEL] = TOP_LEVEL;
  }

  private startsAtBreak(root: number): boolean {
    const { roots } = this;
    return root > 0 && root < roots.length && roots[root].scale === 0 &&
      roots[root - 1].scale === 0;
  }

  /** Asks for the halves of a segment, and perhaps for those of the half at an end, and so on. */
  private askHalves(segment: number): void {
    const { tree } = this, at = segment * WIDTH, isLow = tree.geometry[at + NEXT] === SPLIT_LOW;
    const { nodes } = clenshawCurtis(isLow ? LOW_LEVEL : HIGH_LEVEL);
    const splits = tree.geometry[at + SPLITS] = isLow ? this.splitsFor(at) : 1;
    for (let k = 0; k < splits; k++) {
      if (tree.childCount(segment) === 0) this.divide(segment);
      const first = tree.firstChild(segment);
      this.askNodes(first * WIDTH, nodes, CENTER);
      this.askNodes((first + 1) * WIDTH, nodes, CENTER);
      segment = tree.geometry[first * WIDTH + ENDS] > 0 ? first : first + 1;
    }
  }

  /** How many bisections in a row a segment needs for sure, as far as one can tell. */
  protected splitsFor(at: number): number {
    const rows = this.tree.geometry;
    if (rows[at + ENDS] === 0 || rows[at + ROUGHNESS] <= ROUGH) return 1;
    const most = Math.min(MOST_SPLITS, rows[at + DEPTH] / LEVELS_PER_SPLIT);
    if (most < 2 || rows[at + HALF] / 2 ** MOST_SPLITS < leastHalfAt(rows, at)) return 1;
    const fall = rows[rows[at + PARENT] + ERROR] / rows[at + ERROR];
    let splits = 1, error = rows[at + ERROR] / fall;
    for (; splits + 1 <= most && error > this.tolerance; splits++) error /= fall;
    return splits;
  }

  private takeHalves(leaf: number, item: number): void {
    const leaves = this.leaves[0], rows = this.tree.geometry, at = leaves.segments[leaf] * WIDTH;
    const level = rows[at + NEXT] === SPLIT_LOW ? LOW_LEVEL : HIGH_LEVEL;
    for (let splits = rows[at + SPLITS] | 0; splits > 0; splits--) {
      this.bisect(leaf, level, item);
      item += 2 * ((1 << level) - 1);
      if (rows[leaves.segments[leaf] * WIDTH + ENDS] === 0) leaf = leaves.length - 1;
    }
  }

  /** Replaces a leaf by its first half, and appends the second. */
  private bisect(leaf: number, level: number, item: number): void {
    const leaves = this.leaves[0], segment = leaves.segments[leaf], rows = this.tree.geometry;
    const child = this.tree.firstChild(segment), { nodes, size } = clenshawCurtis(level);
    const at = segment * WIDTH, first = child * WIDTH, second = first + WIDTH;
    const known = rows[at + SAMPLES] | 0;
    measureDecay(rows, at, this.samples);
    for (let k = 0; k < 2; k++, item += size - CENTER) {
      const row = first + k * WIDTH, start = this.takeNodes(row, nodes, CENTER, known, item);
      const { samples } = this;
      samples[start + (RIGHT ^ rows[row + SIDE])] = samples[known + CENTER];
      rows[row + LEVEL] = level;
      this.estimate(child + k);
    }
    if (level === LOW_LEVEL) {
      const worse = rows[first + MISFIT] > rows[second + MISFIT] ? first : second;
      const isLopsided = rows[worse + MISFIT] > LOPSIDED * rows[first + second - worse + MISFIT];
      if (isLopsided && rows[worse + ROUGHNESS] > ROUGH) rows[worse + NEXT] = SPLIT_LOW;
    }
    const isStagnant = rows[at + STAGNANT] === 1;
    if (isStagnant) this.stagnantSplits++;
    const futile = isStagnant
      ? futileSplitsAfter(leaves, leaf, rows, first, second)
      : Math.max(0, leaves.futileSplits[leaf] - 1);
    this.settle(leaf, child, futile);
    this.settle(leaves.length, child + 1, futile);
  }

  /** Fills in the row of a segment that has new samples. */
  private estimate(segment: number): void {
    const rows = this.tree.geometry, at = segment * WIDTH;
    rows[at + FILLED] = rows[at + SAMPLES];
    if (!assess(rows, at, this.samples, 0)) this.estimateWithGaps(segment);
  }

  private estimateWithGaps(segment: number): void {
    const rows = this.tree.geometry, at = segment * WIDTH;
    const rule = clenshawCurtis(rows[at + LEVEL] | 0), filled = this.allocate(rule.size);
    const { samples } = this, gaps = rule.fillGaps(samples, rows[at + SAMPLES] | 0, filled);
    const span = gaps > 1 ? assessVoid(rows, at, samples) : undefined;
    this.hasGaps = true;
    if (span !== undefined) return void this.voids.set(segment, span);
    rows[at + FILLED] = filled;
    if (assess(rows, at, samples, gaps)) return suspectPoles(rows, at, samples);
    // The samples overflow when they are summed.
    rows[at + MAGNITUDE] = rows[at + ERROR] = Infinity;
    rows[at + BARRIER] = NON_FINITE;
    rows[at + ROUGHNESS] = rows[at + STAGNANT] = 0;
  }

  /** Makes a segment a leaf, behind a barrier if its next step is impossible or in vain. */
  private settle(leaf: number, segment: number, futileSplits: number): void {
    const rows = this.tree.geometry, at = segment * WIDTH;
    const half = rows[at + HALF], depth = rows[at + DEPTH];
    const isPole = rows[at + ROUGHNESS] > ROUGH && rows[at + DECAY] < LEAST_DECAY;
    // The outer nodes of the highest rule are 1/200 of a half from the bounds.
    if (half < 200 * LEAST_STEPS * Number.EPSILON * rows[at + REACH]) rows[at + NEXT] = SPLIT_LOW;
    if (half < leastHalfAt(rows, at)) {
      if (isPole && depth > DECAY_MEMORY) rows[at + BARRIER] = DIVERGENT;
      else if (rows[at + BARRIER] === OPEN) rows[at + BARRIER] = TOO_NARROW;
    } else if (isPole && rows[at + FILLED] !== rows[at + SAMPLES]) {
      const isDeep = half < 2 ** -LEVELS_TO_DIVERGE && depth > LEVELS_TO_DIVERGE;
      if (isDeep && rows[at + DECAY] < LEAST_DECAY / 16) rows[at + BARRIER] = DIVERGENT;
    } else if (futileSplits === NOISE && rows[at + NEXT] !== RAISE) {
      const isWidespread = this.stagnantSplits > MOST_LONE_FEATURES * depth;
      if (!isWidespread) futileSplits--;
      else if (rows[at + BARRIER] === OPEN) rows[at + BARRIER] = ROUNDOFF;
    }
    this.putInPlace(leaf, segment, futileSplits);
  }

  /** Has a leaf take a step although its error does not call for it. */
  private insist(leaf: number, step: number): void {
    this.tree.geometry[this.leaves[0].segments[leaf] * WIDTH + NEXT] = step;
    this.choose(0, leaf);
  }

  private isDivisible(leaf: number): boolean {
    const rows = this.tree.geometry, at = this.leaves[0].segments[leaf] * WIDTH;
    return rows[at + BARRIER] < TOO_NARROW && rows[at + HALF] >= leastHalfAt(rows, at);
  }

  /** Small samples prove nothing if all are 0, or one towers. Says whether to look further. */
  private search(): boolean {
    const leaves = this.leaves[0], rows = this.tree.geometry, isBlank = leaves.magnitude === 0;
    let goesOn = false;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const at = leaves.segments[leaf] * WIDTH;
      const isWanted = isBlank
        ? isSearched(rows, at)
        : rows[at + ROUGHNESS] > ROUGH && hasTower(rows, at, this.samples) &&
          this.towers++ < MOST_TOWERS;
      if (!isWanted || !this.isDivisible(leaf)) continue;
      this.insist(leaf, SPLIT_HIGH);
      goesOn = true;
    }
    return goesOn;
  }

  /** Fails if a void matters, and says whether it takes further bisections to tell. */
  private judgeVoids(): boolean {
    const leaves = withVoids(this.leaves[0], this.voids);
    const boundsOf = (leaf: number): [number, number] => this.boundsOf(leaves.segments[leaf]);
    const { guilty, undecided } = judgeVoids(leaves, boundsOf, this.tolerance);
    const stuck = guilty ?? undecided.filter((leaf) => !this.isDivisible(leaf)).map(boundsOf)[0];
    if (stuck !== undefined) this.failAsNotFinite(stuck[0], stuck[1]);
    else for (const leaf of undecided) this.insist(leaf, SPLIT_LOW);
    return stuck === undefined && undecided.length > 0;
  }

  /** A gap may be a stretch that lies between two nodes. Says whether any is yet to be probed. */
  private probe(): boolean {
    let goesOn = false;
    for (let leaf = 0; leaf < this.leaves[0].length; leaf++) {
      const start = this.fieldOf(leaf, SAMPLES);
      if (this.fieldOf(leaf, FILLED) === start) continue;
      if (this.probed.has(start) || this.probesOf(leaf).length === 0) continue;
      this.insist(leaf, PROBE);
      goesOn = true;
    }
    return goesOn;
  }

  private probesOf(leaf: number): number[] {
    const at = this.leaves[0].segments[leaf] * WIDTH;
    return probesOf(this.tree.geometry, at, this.samples, this.tolerance);
  }

  private takeProbes(leaf: number, item: number): void {
    const { estimates } = this.batch;
    const places = this.probesOf(leaf).filter((_, i) => !Number.isFinite(estimates[item + i]));
    if (places.length > 0) this.failAsNotFinite(Math.min(...places), Math.max(...places));
    this.probed.add(this.fieldOf(leaf, SAMPLES));
    this.tree.geometry[this.leaves[0].segments[leaf] * WIDTH + NEXT] = SPLIT_LOW;
  }
}

/** Completes the row of a new segment, which has its bounds. */
function begin(rows: Float64Array, at: number): void {
  const from = rows[at + FROM], to = rows[at + TO], scale = rows[at + SCALE];
  const reach = -from > to ? -from : to;
  rows[at + REACH] = scale === 0
    ? reach
    : reach + Math.abs(rows[at + ORIGIN] / scale) * reach * reach;
  rows[at + MISFIT] = -1;
  rows[at + WITNESS_T] = rows[at + DECAY] = NaN;
}

/** Whether a segment is bisected while all samples are 0. */
function isSearched(rows: Float64Array, at: number): boolean {
  const depth = rows[at + DEPTH], holdsZero = rows[at + FROM] <= 0 && rows[at + TO] >= 0;
  return depth <= LEVELS_SEARCHED_THROUGHOUT ||
    depth <= LEVELS_SEARCHED && (holdsZero || rows[at + ENDS] > 0) ||
    holdsZero && rows[at + HALF] > 2 ** -LEVELS_SEARCHED;
}

/** A segment with a smaller half than this is not bisected. */
function leastHalfAt(rows: Float64Array, at: number): number {
  const steps = LEAST_STEPS * Number.EPSILON * rows[at + REACH], scale = Math.abs(rows[at + SCALE]);
  const least = scale > 1 ? LEAST_HALF * scale : LEAST_HALF;
  return steps > least ? steps : least;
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
