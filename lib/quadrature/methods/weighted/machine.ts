/** What a weight changes in the default method: the kernel, and a few cuts. */
import { BARRIER, DIVERGENT, ERROR, type Leaves, OPEN, TOO_NARROW } from "../../engine/leaves.ts";
import { halfWidth, isDivisible } from "../../engine/range.ts";
import type { Partition } from "../../engine/partition.ts";
import {
  ADVICE,
  AT,
  CUT,
  LOWER,
  ORIGIN,
  PLAIN,
  SEGMENT_WIDTH,
  SPACING,
  SUSPECT,
  UPPER,
} from "../../analysis/segment.ts";
import type { KernelSpec } from "../../engine/batch.ts";
import type { Settings } from "../../engine/settings.ts";
import { AlgebraicWeight } from "./algebraic.ts";
import { CauchyWeight } from "./cauchy.ts";
import { WeightedKernel } from "./kernel.ts";
import { OscillatoryWeight } from "./oscillatory.ts";

/** The kernel for a spec that `checkWeight` made. */
export function weightedKernel(spec: KernelSpec): WeightedKernel {
  const kinds = { cauchy: CauchyWeight, algebraic: AlgebraicWeight };
  return new WeightedKernel(
    spec,
    new (kinds[spec[0] as keyof typeof kinds] ?? OscillatoryWeight)(spec),
  );
}

/** The octaves of distance over which a polynomial follows a power to about twelve digits. */
const OCTAVES_OF_A_PANEL = 1.5;
/** A logarithmic panel that needs more linear ones than this is cut into fewer logarithmic ones. */
const MOST_PANELS = 8, LOGARITHMIC_PANELS = 4;
/** The panel of a pole shrinks by this factor. */
const SHRINKAGE = 4;
/** A node within this fraction of the bounds from the pole is on it, but for rounding. */
const ON_THE_POLE = 2 ** -38;
/** A panel is set off centre by this factor, when `f` is not finite at the pole on its middle node. */
const OFF_CENTER = 0.875;
/** A pole whose panel cannot shrink, with an error above this fraction of `∫|f|`, diverges. */
const HOPELESS = 0.01;

export class Weighted {
  kernel!: WeightedKernel;
  private readonly partition: Partition;

  constructor(partition: Partition) {
    this.partition = partition;
  }

  /** Takes up a problem with these break points, and returns those that the weight needs too. */
  start(settings: Settings, points: readonly number[]): readonly number[] {
    this.kernel = weightedKernel(settings.weight!);
    return this.breakPoints(settings, points);
  }

  at(x: number): number {
    return this.kernel.weight.at(x);
  }

  /** Divides a leaf's segment and returns true, if the weight has a say in how. */
  divide(segment: number, leaves: Leaves, leaf: number): boolean {
    const { kernel: { weight }, partition: { tree: { geometry } } } = this,
      at = segment * SEGMENT_WIDTH;
    const lower = geometry[at + LOWER],
      upper = geometry[at + UPPER],
      origin = geometry[at + ORIGIN];
    if (weight instanceof CauchyWeight && lower < weight.pole && weight.pole < upper) {
      this.closeIn(lower, upper, weight.pole, leaves, leaf);
      return true;
    }
    const isLogarithmic = geometry[at + SPACING] === 0 && !Number.isNaN(origin);
    const needsMoments = weight instanceof OscillatoryWeight && !weight.isTame(lower, upper);
    if (!(isLogarithmic && needsMoments && leaves.get(leaf, ADVICE) === PLAIN)) return false;
    leaves.set(leaf, SUSPECT, 0);
    this.straighten(lower, upper, origin);
    return true;
  }

  /**
   * The factor on the doubt that a search, which sees `f` alone, leaves about a jump at `x`. A search
   * charges half a step between doubles, but its cut may be a whole one from the jump.
   */
  jumpWeight(x: number): number {
    const weight = this.kernel.weight instanceof OscillatoryWeight
      ? NaN
      : Math.abs(this.kernel.weight.at(x));
    return weight < Infinity ? 2 * weight : 1;
  }

  private breakPoints({ lower, upper }: Settings, points: readonly number[]): readonly number[] {
    const { weight } = this.kernel;
    if (weight instanceof AlgebraicWeight && weight.hasTwoSingularEnds && points.length === 0) {
      const middle = lower + halfWidth(lower, upper);
      return lower < middle && middle < upper ? [middle] : points;
    }
    if (!(weight instanceof CauchyWeight)) return points;
    const { pole } = weight, reach = Math.max(1, Math.abs(pole) / 2);
    if (!(lower < pole && pole < upper)) return points;
    const below = points.filter((x) => x < pole), above = points.filter((x) => x > pole);
    // The piece that holds the pole must be finite, to be a linear panel.
    if (lower === -Infinity && below.length === 0) {
      below.push(Math.max(pole - reach, -Number.MAX_VALUE));
    }
    if (upper === Infinity && above.length === 0) {
      above.push(Math.min(pole + reach, Number.MAX_VALUE));
    }
    return [...below, ...above];
  }

  /** Cuts a logarithmic panel evenly in the logarithm: into linear panels, if few will do. */
  private straighten(lower: number, upper: number, origin: number): void {
    const octaves = Math.log2((upper - origin) / (lower - origin));
    const needed = Math.ceil(Math.abs(octaves) / OCTAVES_OF_A_PANEL);
    const isLinear = needed <= MOST_PANELS, count = isLinear ? needed : LOGARITHMIC_PANELS;
    for (let k = 1, from = lower; k <= count; k++) {
      const to = k < count ? origin + (lower - origin) * 2 ** (octaves * k / count) : upper;
      this.addPanel(from, from = to, isLinear ? NaN : origin);
    }
  }

  /** Divides the panel of the pole into a smaller one around it, and flanks. */
  private closeIn(lower: number, upper: number, pole: number, leaves: Leaves, leaf: number): void {
    const advised = leaves.get(leaf, AT), error = leaves.get(leaf, ERROR);
    const isApart =
      Math.abs(advised - pole) > ON_THE_POLE * Math.max(Math.abs(lower), Math.abs(upper));
    const cuts = leaves.get(leaf, ADVICE) === CUT && isApart ? [advised] : [];
    const radius = Math.min(
      halfWidth(lower, upper) / SHRINKAGE,
      ...cuts.map((x) => Math.abs(halfWidth(pole, x))),
    );
    const from = pole - 2 * radius < lower ? lower : pole - radius;
    const reach = error === Infinity ? OFF_CENTER * radius : radius;
    const to = pole + 2 * radius > upper ? upper : pole + reach;
    leaves.set(leaf, SUSPECT, 0);
    if (isDivisible(from, to)) {
      const bounds = [lower, from, to, upper, ...cuts].sort((x, y) => x - y);
      for (let i = 1; i < bounds.length; i++) this.addPanel(bounds[i - 1], bounds[i], NaN);
    } else if (leaves.get(leaf, BARRIER) === OPEN) {
      leaves.set(leaf, BARRIER, error > HOPELESS * leaves.magnitude ? DIVERGENT : TOO_NARROW);
    }
  }

  private addPanel(lower: number, upper: number, origin: number): void {
    if (lower === upper) return;
    const { tree } = this.partition, at = tree.add(), { geometry } = tree;
    geometry.fill(0, at, at + SEGMENT_WIDTH);
    geometry[at + LOWER] = lower;
    geometry[at + UPPER] = upper;
    geometry[at + ORIGIN] = origin;
  }
}
