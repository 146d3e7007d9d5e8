/**
 * Globally adaptive subdivision, for any number of integrands on one tree.
 *
 * A round reviews each integral, chooses the leaves that must go before its tolerance can be met
 * (Gladwell's rule), asks for their children, and puts those in their place. A method supplies the
 * kernel, the first segments and the way to divide one.
 */
import { grown } from "../../numeric/growable.ts";
import { Batch, type Kernel, POINTS } from "./batch.ts";
import { type Machine, Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import type { Segment, Status } from "./types.ts";
import { History } from "./history.ts";
import * as estimateFields from "./leaves.ts";
import { Leaves, STATUS_OF_BARRIER } from "./leaves.ts";
import { futileSplitsAfter, NOISE } from "./noise.ts";
import { NO_SEGMENT, Tree } from "./tree.ts";

const { BARRIER, ERROR, OPEN, ROUNDOFF, TOO_NARROW, VALUE } = estimateFields;

/**
 * A leaf whose error is below this fraction of the worst waits for a later round. While the worst is
 * unresolved, the value, and with it a relative tolerance, may still grow by orders of magnitude.
 */
const DEFERRED = 1e-4;

/** A choice is an integrand, one of its leaves, and the item of the batch for its first child. */
const INTEGRAND = 0, LEAF = 1, ITEM = 2, CHOICE_WIDTH = 3;
const NO_ITEM = -1;

export abstract class Subdivision implements Machine {
  readonly batch: Batch = new Batch();
  readonly outcomes: Outcome[] = [];
  rounds: number = 0;
  protected readonly tree: Tree = new Tree();
  protected readonly leaves: Leaves[] = [];
  protected settings!: Settings;
  protected kernel: Kernel = POINTS;
  /** How many more evaluations are allowed. */
  protected budget: number = 0;
  private choices: Int32Array = new Int32Array(16 * CHOICE_WIDTH);
  protected choiceCount: number = 0;
  private awaiting: "start" | "roots" | "children" | "inquiry" = "start";
  /** With several integrands: the item of the first child of each segment being split. */
  private readonly firstItems = new Map<number, number>();
  /** For each volunteer, the segments that it must split to get to where it volunteered. */
  private pledges: Map<number, Set<number>> | undefined;
  private history: History | undefined;

  /** The kernel for these settings. Its estimates start with the fields named in leaves.ts. */
  protected abstract kernelFor(settings: Settings): Kernel;
  /** Adds the first segments to the tree. */
  protected abstract layOut(): void;
  /** Adds the children of a leaf's segment to the tree, or none if it is too narrow. */
  protected abstract divide(segment: number, leaves: Leaves, leaf: number): void;
  /** A segment's bounds in the caller's `x`. */
  protected abstract boundsOf(segment: number): [number, number];

  start(settings: Settings): void {
    const { outcomes, leaves } = this, { count } = settings;
    this.settings = settings;
    this.kernel = this.kernelFor(settings);
    this.awaiting = "start";
    this.rounds = this.choiceCount = 0;
    this.pledges = undefined;
    this.history = settings.segments ? new History(count) : undefined;
    if (outcomes.length > count) outcomes.length = leaves.length = count;
    for (let j = 0; j < count; j++) {
      (outcomes[j] ??= new Outcome()).reset();
      (leaves[j] ??= new Leaves()).clear(this.kernel.estimateWidth);
    }
    this.tree.clear(this.kernel.itemWidth);
    this.layOut();
  }

  advance(budget: number): boolean {
    this.budget = budget;
    if (this.awaiting === "start") return this.requestRoots();
    if (this.awaiting !== "inquiry") {
      this.absorb();
      this.reviewAll();
      if (this.choiceCount === 0 && this.outcomes.every(hasStatus)) return false;
    }
    while (true) {
      this.awaiting = "inquiry";
      if (this.inquire()) return true;
      this.awaiting = "children";
      const isStuck = this.requestChildren();
      if (this.batch.length > 0) return true;
      if (isStuck) this.endForLackOfWork();
      if (this.outcomes.every(hasStatus)) return false;
      this.reviewAll();
    }
  }

  stop(): void {
    if (this.awaiting === "inquiry") return;
    this.absorb();
    if (this.rounds > 0) this.reviewAll();
  }

  volunteer(integrand: number, item: number): void {
    if (this.awaiting !== "children") return;
    let segment = NO_SEGMENT;
    for (const [parent, first] of this.firstItems) if (first === item) segment = parent;
    const { segments, length } = this.leaves[integrand];
    const leaf = segments.subarray(0, length).indexOf(segment);
    if (leaf >= 0) {
      this.choose(integrand, leaf);
      this.choices[(this.choiceCount - 1) * CHOICE_WIDTH + ITEM] = item;
      return;
    }
    const pledges = this.pledges ??= new Map(), path = pledges.get(integrand) ?? new Set();
    for (; segment !== NO_SEGMENT; segment = this.tree.parent(segment)) path.add(segment);
    pledges.set(integrand, path);
  }

  segments(): Segment[] {
    return this.history!.segments(this.tree, (segment) => this.boundsOf(segment));
  }

  /**
   * Sets an integrand's status, or chooses leaves to split. Its totals are fresh, and its outcome
   * holds their value and error.
   */
  protected review(integrand: number, tolerance: number): void {
    const leaves = this.leaves[integrand], { openError, barredError } = leaves;
    if (openError + barredError <= tolerance) this.outcomes[integrand].status = "converged";
    else if (barredError <= tolerance) this.chooseWorst(integrand, tolerance - barredError);
    // The tolerance is out of reach, but the value can still be made as good as the barriers allow.
    else if (openError > barredError && leaves.isWorthPolishing()) {
      this.chooseWorst(integrand, barredError);
    } else this.failAtBarrier(integrand);
  }

  /**
   * Lets a method look at lone points before the chosen leaves are divided. It is called until it
   * returns false, and has the answers to the batch that it filled the time before.
   */
  protected inquire(): boolean {
    return false;
  }

  /** Called for each child that is about to replace a leaf; its estimate is `batch.estimates[at]`. */
  protected adopt(_leaves: Leaves, _leaf: number, _child: number, _at: number): void {}

  protected toleranceOf({ value, magnitude }: Leaves): number {
    return this.settings.tolerance(value, magnitude);
  }

  /** Chooses the worst open leaves, so that the error of the rest is at most `target`. */
  protected chooseWorst(integrand: number, target: number, belowLevel = Infinity): void {
    const leaves = this.leaves[integrand], { estimates, width, length } = leaves;
    const room = Math.max(1, this.splitsAffordable());
    const worst = belowLevel === Infinity
      ? leaves.worstOpenError
      : this.openErrors(leaves, Infinity, belowLevel).largest;
    const least = DEFERRED * worst;
    // No leaf above the target can stay. Below it, halving finds the threshold without a sort.
    let threshold = Math.min(worst, Math.max(target, least));
    let rest = this.openErrors(leaves, threshold, belowLevel);
    while (rest.sum > target && threshold > least && rest.passedOver < room) {
      threshold = Math.min(threshold / 2, rest.largest);
      rest = this.openErrors(leaves, threshold, belowLevel);
    }
    // When the budget cannot pay for all, the worst go first.
    while (rest.passedOver > room && threshold < worst) {
      threshold = Math.min(worst, Math.max(2 * threshold, Number.MIN_VALUE));
      rest = this.openErrors(leaves, threshold, belowLevel);
    }
    for (let leaf = 0, at = 0; leaf < length; leaf++, at += width) {
      if (estimates[at + ERROR] < threshold || estimates[at + BARRIER] !== OPEN) continue;
      if (this.tree.level(leaves.segments[leaf]) < belowLevel) this.choose(integrand, leaf);
    }
  }

  /** About how many leaves of one integrand a round may split. */
  protected splitsAffordable(): number {
    return this.budget / (2 * this.kernel.size);
  }

  private readonly scan = { sum: 0.5, largest: 0.5, passedOver: 0 };

  /**
   * Among the open leaves below a level: the sum and the largest of the errors under `threshold`,
   * and how many are not under it. The next call overwrites the answer.
   */
  protected openErrors(
    leaves: Leaves,
    threshold: number,
    belowLevel: number,
  ): { sum: number; largest: number; passedOver: number } {
    const { estimates, width, length, segments } = leaves, { scan } = this;
    let sum = 0, largest = 0, passedOver = 0;
    for (let leaf = 0, at = 0; leaf < length; leaf++, at += width) {
      if (estimates[at + BARRIER] !== OPEN) continue;
      if (belowLevel !== Infinity && this.tree.level(segments[leaf]) >= belowLevel) continue;
      const error = estimates[at + ERROR];
      if (error >= threshold && threshold !== Infinity) passedOver++;
      else {
        sum += error;
        if (error > largest) largest = error;
      }
    }
    scan.sum = sum;
    scan.largest = largest;
    scan.passedOver = passedOver;
    return scan;
  }

  /** Has a leaf split in this round. */
  protected choose(integrand: number, leaf: number): void {
    const at = this.choiceCount++ * CHOICE_WIDTH;
    if (at === this.choices.length) this.choices = grown(this.choices, at + CHOICE_WIDTH);
    const { choices } = this;
    choices[at + INTEGRAND] = integrand;
    choices[at + LEAF] = leaf;
    choices[at + ITEM] = NO_ITEM;
  }

  protected chosenLeaf(choice: number): number {
    return this.choices[choice * CHOICE_WIDTH + LEAF];
  }

  /** Whether a leaf that was chosen may still be split. */
  protected maySplit(_segment: number): boolean {
    return true;
  }

  protected fail(integrand: number, status: Status, leaf: number): void {
    const outcome = this.outcomes[integrand];
    outcome.status = status;
    outcome.trouble = this.boundsOf(this.leaves[integrand].segments[leaf]);
    if (status === "non-finite") outcome.value = NaN;
    if (status === "non-finite" || status === "divergent") outcome.error = Infinity;
  }

  protected failAtBarrier(integrand: number): void {
    const leaves = this.leaves[integrand], leaf = leaves.worst(true);
    const barrier = leaves.blur > leaves.barredError / 2 ? ROUNDOFF : leaves.get(leaf, BARRIER);
    this.fail(integrand, STATUS_OF_BARRIER[barrier], leaf);
  }

  private requestRoots(): boolean {
    const { batch, tree, settings: { count } } = this;
    if (tree.length * this.kernel.size > this.budget) {
      for (const outcome of this.outcomes) outcome.status = "limit-reached";
      return false;
    }
    this.awaiting = "roots";
    batch.open(this.kernel, count);
    for (let root = 0; root < tree.length; root++) {
      this.request(root);
      for (let j = 0; j < count; j++) batch.needed[root * count + j] = 1;
    }
    return true;
  }

  private request(segment: number): void {
    const { batch, tree } = this, { width, geometry } = tree;
    const at = batch.add(tree.set(segment)) * width, { items } = batch;
    for (let k = 0; k < width; k++) items[at + k] = geometry[segment * width + k];
  }

  /** Fills the batch for the chosen leaves. Returns true if only a limit kept it empty. */
  private requestChildren(): boolean {
    const { batch, tree, choices, firstItems, settings: { count } } = this;
    batch.open(this.kernel, count);
    if (count > 1) firstItems.clear();
    let refused = 0;
    for (let at = 0; at < this.choiceCount * CHOICE_WIDTH; at += CHOICE_WIDTH) {
      const j = choices[at + INTEGRAND], leaf = choices[at + LEAF], leaves = this.leaves[j];
      const segment = leaves.segments[leaf];
      if (this.outcomes[j].abandoned) continue;
      if (tree.childCount(segment) === 0) {
        if (!this.maySplit(segment)) {
          for (const outcome of this.outcomes) outcome.limit = "maxSubdivisions";
          refused++;
          continue;
        }
        tree.beginChildren(segment);
        this.divide(segment, leaves, leaf);
      }
      const children = tree.childCount(segment), firstChild = tree.firstChild(segment);
      if (children === 0) {
        if (leaves.get(leaf, BARRIER) === OPEN) leaves.set(leaf, BARRIER, TOO_NARROW);
        continue;
      }
      let item = count > 1 ? firstItems.get(segment) : undefined;
      if (item === undefined) {
        if ((batch.length + children) * this.kernel.size > this.budget) {
          refused++;
          continue;
        }
        item = batch.length;
        if (count > 1) firstItems.set(segment, item);
        for (let child = 0; child < children; child++) this.request(firstChild + child);
      }
      this.enlist(at, item);
    }
    const isStuck = refused > 0 && refused === this.choiceCount;
    if (count > 1) this.enlistOthers();
    return isStuck;
  }

  /** Marks the children that start at `item` as needed for the choice at `at`. */
  private enlist(at: number, item: number): void {
    const { batch, choices } = this, j = choices[at + INTEGRAND];
    const children = this.tree.childCount(this.leaves[j].segments[choices[at + LEAF]]);
    choices[at + ITEM] = item;
    for (let k = item; k < item + children; k++) batch.needed[k * batch.count + j] = 1;
  }

  /** An integrand joins a split that it would probably ask for later, to spare the same points. */
  private enlistOthers(): void {
    const { batch } = this;
    this.leaves.forEach((leaves, j) => {
      if (this.outcomes[j].status !== undefined) return;
      const share = this.toleranceOf(leaves) / leaves.length;
      for (let leaf = 0; leaf < leaves.length; leaf++) {
        if (leaves.get(leaf, ERROR) <= share || leaves.get(leaf, BARRIER) !== OPEN) continue;
        const item = this.firstItems.get(leaves.segments[leaf]);
        if (item === undefined || batch.needed[item * batch.count + j] === 1) continue;
        this.choose(j, leaf);
        this.enlist((this.choiceCount - 1) * CHOICE_WIDTH, item);
      }
    });
  }

  protected endForLackOfWork(): void {
    this.choiceCount = 0;
    this.outcomes.forEach((outcome, j) => {
      if (outcome.status === undefined) this.fail(j, "limit-reached", this.leaves[j].worst(false));
    });
  }

  private absorb(): void {
    const { batch, choices, outcomes } = this;
    if (this.awaiting === "roots") {
      for (let j = 0; j < batch.count; j++) {
        if (outcomes[j].abandoned) continue;
        for (let root = 0; root < batch.length; root++) this.putLeaf(j, root, root, root, 0);
      }
      if (batch.length < this.tree.length) return;
    }
    for (let at = 0; at < this.choiceCount * CHOICE_WIDTH; at += CHOICE_WIDTH) {
      const j = choices[at + INTEGRAND], item = choices[at + ITEM];
      if (item === NO_ITEM || item >= batch.length || outcomes[j].abandoned) continue;
      this.replace(j, choices[at + LEAF], item);
    }
    this.rounds++;
  }

  /** Replaces a leaf by its children, whose items start at `item`. */
  private replace(integrand: number, leaf: number, item: number): void {
    const { tree, batch: { estimates, count } } = this, leaves = this.leaves[integrand];
    const segment = leaves.segments[leaf];
    const children = tree.childCount(segment), firstChild = tree.firstChild(segment);
    const first = (item * count + integrand) * leaves.width, stride = count * leaves.width;
    const futile = children === 2
      ? futileSplitsAfter(leaves, leaf, estimates, first, first + stride)
      : 0;
    // The first child comes last, since it overwrites the leaf.
    for (let k = children - 1; k >= 0; k--) {
      const at = first + k * stride;
      if (futile === NOISE && estimates[at + BARRIER] === OPEN) estimates[at + BARRIER] = ROUNDOFF;
      this.adopt(leaves, leaf, firstChild + k, at);
      this.putLeaf(integrand, k === 0 ? leaf : leaves.length, firstChild + k, item + k, futile);
    }
  }

  private putLeaf(j: number, leaf: number, segment: number, item: number, futile: number): void {
    const { estimates, count } = this.batch, leaves = this.leaves[j];
    const at = (item * count + j) * leaves.width;
    leaves.put(leaf, segment, estimates, at, futile);
    this.history?.note(segment, j, estimates[at + VALUE], estimates[at + ERROR]);
    this.outcomes[j].status = undefined;
  }

  protected reviewAll(): void {
    const { outcomes } = this;
    this.choiceCount = 0;
    for (let j = 0; j < outcomes.length; j++) {
      if (outcomes[j].status === undefined) this.leaves[j].tally();
    }
    for (let j = 0; j < outcomes.length; j++) {
      const outcome = outcomes[j], leaves = this.leaves[j];
      if (this.pledges !== undefined && this.keepPledges(j)) continue;
      if (outcome.status !== undefined) continue;
      outcome.value = leaves.value;
      outcome.error = leaves.openError + leaves.barredError;
      outcome.extrapolated = false;
      if (leaves.magnitude < Infinity) this.review(j, this.toleranceOf(leaves));
      else this.fail(j, "non-finite", leaves.worst(false));
    }
  }

  /** Chooses the leaves that a volunteer has yet to split, and says whether there are any. */
  private keepPledges(integrand: number): boolean {
    const path = this.pledges!.get(integrand), leaves = this.leaves[integrand];
    if (path === undefined || this.outcomes[integrand].abandoned) return false;
    const before = this.choiceCount;
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (path.delete(leaves.segments[leaf])) this.choose(integrand, leaf);
    }
    if (this.choiceCount === before) return false;
    this.outcomes[integrand].status = undefined;
    return true;
  }
}

function hasStatus(outcome: Outcome): boolean {
  return outcome.status !== undefined;
}
