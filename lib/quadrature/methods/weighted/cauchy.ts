/** The weight `1/(x - pole)`. The machine keeps the pole strictly inside one linear panel. */
import { BARRIER, ERROR, OPEN } from "../../engine/leaves.ts";
import { halfWidth } from "../../engine/range.ts";
import { NODES } from "../../analysis/rule.ts";
import { ADVICE, CUT, PLAIN, SEARCH, SUSPECT, VOID } from "../../analysis/segment.ts";
import { nextLegendre } from "../../../rules/legendre_series.ts";
import type { KernelSpec } from "../../engine/batch.ts";
import type { WeightedSegment, WeightFunction } from "./kernel.ts";

/** A jump at the pole adds its height times the logarithm of the range of doubles, and diverges. */
const REACH_OF_A_JUMP = 1024;
/** The principal value of a polynomial of size 1 is at most about this, besides the logarithm. */
const SMOOTH_REACH = 4;
/** Farther from the centre of a panel, in half widths, the recurrence would lose digits. */
const NEAR = 1.25;

export class CauchyWeight implements WeightFunction {
  readonly pole: number;

  constructor([, pole]: KernelSpec) {
    this.pole = pole;
  }

  at(x: number): number {
    return 1 / (x - this.pole);
  }

  estimate(segment: WeightedSegment): void {
    const { pole } = this, { lower, upper, moments, out, at } = segment, { values } = moments;
    const below = halfWidth(lower, pole), above = halfWidth(pole, upper);
    const t = (below - above) / halfWidth(lower, upper), holdsPole = lower < pole && pole < upper;
    if (!holdsPole && !(segment.kind === "linear" && Math.abs(t) < NEAR)) {
      // Near the pole, the weight's own high coefficients may hide those of a kink in `f`.
      const hidden = segment.kind === "linear" ? segment.unresolvedPart() : 0;
      segment.multiply(this);
      segment.estimate();
      if (hidden === 0 || out[at + BARRIER] !== OPEN) return;
      out[at + ERROR] = Math.max(out[at + ERROR], hidden * Math.abs(Math.log(-above / below)));
      return;
    }
    // The moments are -2·Q_k(t), the Legendre functions of the second kind.
    const ratio = Math.abs(above / below), isNormal = ratio > 1e-300 && ratio < 1e300;
    values[0] = isNormal
      ? Math.log(ratio)
      : Math.log(Math.abs(upper - pole)) - Math.log(Math.abs(pole - lower));
    values[1] = 2 + t * values[0];
    for (let k = 1; k < NODES - 1; k++) {
      values[k + 1] = nextLegendre(k, t, values[k], values[k - 1]);
    }
    moments.mass = moments.reach = SMOOTH_REACH + Math.abs(values[0]);
    moments.shares.fill(moments.mass / NODES);
    moments.roughReach = holdsPole ? REACH_OF_A_JUMP : moments.reach;
    segment.estimateByMoments();
    if (!holdsPole) return;

    // A search or a grading could put a bound on the pole, so only a place to cut at is passed on.
    const advice = out[at + ADVICE], isSpike = advice === SEARCH && out[at + SUSPECT] === 1;
    if (advice !== VOID && advice !== CUT) out[at + ADVICE] = isSpike ? CUT : PLAIN;
  }
}
