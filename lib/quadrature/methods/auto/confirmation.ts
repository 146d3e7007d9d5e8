/**
 * What the default method makes sure of before it gives out a status. It follows up any sample that
 * may be the foot of a peak, looks across scales if all were 0, judges the stretches that were not
 * finite, and tells noise from fine detail.
 */
import { Scan } from "../../analysis/scan.ts";
import * as segmentFields from "../../analysis/segment.ts";
import { advise } from "../../analysis/segment.ts";
import { judgeCutoffs, judgeVoids, NEAREST_CUTOFF, type Verdict } from "../../analysis/voids.ts";
import * as estimateFields from "../../engine/leaves.ts";
import type { Partition } from "../../engine/partition.ts";
import type { PointQueries } from "../../engine/point_query.ts";
import type { Status } from "../../engine/types.ts";
import { averageNoise, NoiseCheck } from "./noise_check.ts";

const { BARRIER, OPEN, TOO_NARROW, VALUE } = estimateFields;
const { ADVICE, CUT, LOWER, SEGMENT_WIDTH, SPACING, SUSPECT, TAIL, UPPER, VOID } = segmentFields;

/** Rounding noise on a zero integrand is all spikes, so only this many are followed up. */
const MOST_SUSPECTS = 64;
/** After round-off, a void narrower than this fraction of a unit range is more of the same. */
const NOISY_VOID = 2 ** -26;

/** What is remembered about one integrand, besides its leaves. */
class Notes {
  suspects: number = 0;
  isScanned: boolean = false;
  /** The places where the scan found mass, and that are yet to be cut at. The largest is last. */
  finds: number[] = [];
  noiseCheck: NoiseCheck | undefined = undefined;
}

export class Confirmation {
  private readonly partition: Partition;
  private readonly queries: PointQueries;
  private readonly notes: Notes[] = [];
  private scan: Scan | undefined = undefined;

  constructor(partition: Partition, queries: PointQueries) {
    this.partition = partition;
    this.queries = queries;
  }

  start(): void {
    this.scan = undefined;
    for (let j = 0; j < this.partition.outcomes.length; j++) {
      const notes = this.notes[j] ??= new Notes();
      notes.suspects = 0;
      notes.isScanned = false;
      if (notes.finds.length > 0) notes.finds = [];
      notes.noiseCheck = undefined;
    }
  }

  /** Averages an integral's noise, or returns false if it must first be shown to be noise. */
  weighNoise(integrand: number): boolean {
    const { partition, queries } = this, leaves = partition.leaves[integrand];
    if (!leaves.hasNoise) return true;
    const notes = this.notes[integrand];
    if (notes.noiseCheck?.isNoise) {
      averageNoise(leaves, partition.toleranceOf(integrand), queries.budget);
      partition.outcomes[integrand].error = leaves.openError + leaves.barredError;
      return true;
    }
    const isFirst = notes.noiseCheck === undefined;
    const check = notes.noiseCheck = new NoiseCheck(partition, integrand, queries.budget, isFirst);
    if (check.cost === 0 || check.cost > queries.budget) return true;
    queries.add(check, true);
    return false;
  }

  /** Takes back the status of an integral that has just been reviewed, if it needs another look. */
  confirm(integrand: number, tolerance: number): void {
    if (this.partition.outcomes[integrand].status === undefined) return;
    const { choices, tree: { geometry } } = this.partition, first = choices.length;
    const leaves = this.partition.leaves[integrand], outcome = this.partition.outcomes[integrand];
    const notes = this.notes[integrand], isConverged = outcome.status === "converged";
    let hasVoid = false, isFar = false;
    while (isConverged && notes.finds.length > 0) {
      notes.suspects = 0;
      if (this.suspect(integrand, notes.finds.pop()!)) break;
    }
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const at = leaves.segments[leaf] * SEGMENT_WIDTH;
      if (leaves.get(leaf, ADVICE) === VOID) hasVoid = true;
      if (leaves.get(leaf, ADVICE) === TAIL) outcome.extrapolated = true;
      else if (geometry[at + SPACING] > 0) {
        // A formula may overflow before a tip that starts so far out.
        isFar ||= geometry[at + UPPER] === Infinity && geometry[at + LOWER] > NEAREST_CUTOFF ||
          geometry[at + LOWER] === -Infinity && geometry[at + UPPER] < -NEAREST_CUTOFF;
        // Only a law that fits gives a tip an error below its value.
        outcome.extrapolated ||= Math.abs(leaves.get(leaf, VALUE)) > outcome.error;
      }
      if (!isConverged || leaves.get(leaf, SUSPECT) === 0) continue;
      if (notes.suspects++ < MOST_SUSPECTS) choices.add(integrand, leaf);
    }
    if (choices.length > first) outcome.status = undefined;
    else if (isConverged && !notes.isScanned && this.isBlank(integrand)) this.startScan(integrand);
    else if (hasVoid || isFar) this.checkGaps(integrand, tolerance, hasVoid, isFar);
  }

  /** A complex part that is 0 throughout needs no search for its mass, if the other has some. */
  private isBlank(integrand: number): boolean {
    const { leaves, settings } = this.partition;
    return leaves[integrand].magnitude === 0 &&
      !(settings.isComplex && leaves[1 - integrand].magnitude > 0);
  }

  private boundsOf(integrand: number, leaf: number): [number, number] {
    const { tree: { geometry }, leaves } = this.partition;
    const at = leaves[integrand].segments[leaf] * SEGMENT_WIDTH;
    return [geometry[at + LOWER], geometry[at + UPPER]];
  }

  private checkGaps(integrand: number, tolerance: number, hasVoid: boolean, isFar: boolean): void {
    const leaves = this.partition.leaves[integrand], outcome = this.partition.outcomes[integrand];
    const boundsOf = (leaf: number): [number, number] => this.boundsOf(integrand, leaf);
    if (hasVoid) {
      // A formula that is noisy near a singularity may well be infinite in the last of the way.
      const { lower, upper } = this.partition.settings, isNoisy = outcome.status === "roundoff";
      const leastWidth = isNoisy ? NOISY_VOID * Math.min(1, upper - lower) : 0;
      this.follow(integrand, judgeVoids(leaves, boundsOf, tolerance, leastWidth), "non-finite");
    }
    if (isFar && outcome.status === "converged") {
      this.follow(integrand, judgeCutoffs(leaves, boundsOf, tolerance), "divergent");
    }
  }

  private follow(integrand: number, { trouble, undecided }: Verdict, failure: Status): void {
    const { partition } = this, leaves = partition.leaves[integrand];
    const outcome = partition.outcomes[integrand];
    const stuck = undecided.find((leaf) => leaves.get(leaf, BARRIER) >= TOO_NARROW);
    if (trouble !== undefined || stuck !== undefined) {
      partition.fail(integrand, failure, stuck ?? 0);
      if (trouble !== undefined) outcome.trouble = trouble;
    } else if (undecided.length > 0) {
      outcome.status = undefined;
      for (const leaf of undecided) {
        leaves.set(leaf, BARRIER, OPEN);
        partition.choices.add(integrand, leaf);
      }
    }
  }

  private startScan(integrand: number): void {
    const { lower, upper } = this.partition.settings;
    if (this.scan === undefined || this.scan.hasBegun) {
      this.scan = new Scan(lower, upper, (j, x) => this.notes[j].finds.push(x));
      this.queries.add(this.scan, true);
    }
    this.scan.integrands.push(integrand);
    this.notes[integrand].isScanned = true;
    this.partition.outcomes[integrand].status = undefined;
  }

  /** Has the leaf that holds `x` cut there, and says whether there is one. */
  private suspect(integrand: number, x: number): boolean {
    const leaves = this.partition.leaves[integrand];
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const [lower, upper] = this.boundsOf(integrand, leaf);
      if (!(x > lower && x < upper)) continue;
      advise(leaves.estimates, leaf * leaves.width, CUT, x, 0);
      leaves.set(leaf, SUSPECT, 1);
      return true;
    }
    return false;
  }
}
