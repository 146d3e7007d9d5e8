/** The weight `(x - a)^α·(b - x)^β`, with a factor `log(x - a)` or `log(b - x)` if asked for. */
import { kronrodRule } from "../../../rules/kronrod.ts";
import { BARRIER, OPEN } from "../../engine/leaves.ts";
import { NODES } from "../../analysis/rule.ts";
import { ADVICE, advise, LEVELS_OFF, PLAIN, SPAN } from "../../analysis/segment.ts";
import type { KernelSpec } from "../../engine/batch.ts";
import type { Moments, WeightedSegment, WeightFunction } from "./kernel.ts";

/** From this exponent on, the factor is smooth enough for any rule. */
const TAME_EXPONENT = 8;

/** The factor of one end. */
class End {
  readonly place: number;
  readonly isSingular: boolean;
  private readonly exponent: number;
  private readonly hasLog: boolean;

  constructor([place, exponent, log]: readonly number[]) {
    this.place = place;
    this.exponent = exponent;
    this.hasLog = log === 1;
    this.isSingular = exponent < TAME_EXPONENT && (this.hasLog || !Number.isInteger(exponent));
  }

  at(x: number): number {
    return this.atDistance(Math.abs(x - this.place));
  }

  private atDistance(distance: number): number {
    const power = this.exponent === 0 ? 1 : distance ** this.exponent;
    return this.hasLog ? power * Math.log(distance) : power;
  }

  /**
   * For a panel with this end on its lower (`side` = -1) or upper side. The integral of
   * `s^α·P_k(2s - 1)` over [0, 1] is `α(α - 1)…(α - k + 1)/((α + 1)…(α + k + 1))`, and its derivative
   * by `α` gives the logarithm.
   */
  findMoments(width: number, side: number, moments: Moments): void {
    const { exponent, hasLog } = this, scale = width ** exponent * width, log = Math.log(width);
    let moment = 1 / (exponent + 1), derivative = -moment * moment, signed = scale;
    const mass = scale * (hasLog ? Math.abs(log) * moment - derivative : moment);
    for (let k = 0; k < NODES; k++, signed *= -side) {
      moments.values[k] = signed * (hasLog ? log * moment + derivative : moment);
      const above = exponent - k, below = exponent + k + 2;
      derivative = (derivative * above + moment * (2 * k + 2) / below) / below;
      moment *= above / below;
    }
    moments.mass = moments.reach = mass;
    const { nodes, weights } = kronrodRule(NODES);
    for (let node = 0; node < NODES; node++) {
      const weight = this.atDistance(width * (1 - side * nodes[node]) / 2);
      moments.shares[node] = Math.abs(weight) * weights[node] * width / 2;
    }
    moments.roughReach = 2 * mass;
  }
}

export class AlgebraicWeight implements WeightFunction {
  private readonly left: End;
  private readonly right: End;

  constructor([, ...ends]: KernelSpec) {
    this.left = new End(ends.slice(0, 3));
    this.right = new End(ends.slice(3));
  }

  /** Whether the range must be cut, so that no panel has two singular ends. */
  get hasTwoSingularEnds(): boolean {
    return this.left.isSingular && this.right.isSingular;
  }

  at(x: number): number {
    return this.left.at(x) * this.right.at(x);
  }

  estimate(segment: WeightedSegment): void {
    const { left, right } = this, { lower, upper, kind, out, at } = segment;
    const isAtLeft = left.isSingular && lower === left.place;
    const [near, far] = isAtLeft ? [left, right] : [right, left];
    const isAtEnd = isAtLeft || (right.isSingular && upper === right.place);
    segment.multiply(far);
    if (isAtEnd && kind === "linear") {
      near.findMoments(upper - lower, isAtLeft ? -1 : 1, segment.moments);
      return segment.estimateByMoments();
    }
    // Where `f` itself levels off toward the end, the tip gives way to a panel with exact moments.
    let knee = 0;
    if (isAtEnd && kind === "tip") {
      segment.estimate();
      if (out[at + ADVICE] === LEVELS_OFF) knee = out[at + SPAN];
    }
    segment.multiply(near);
    segment.estimate();
    if (knee > 0) {
      advise(out, at, LEVELS_OFF, 0, knee);
      out[at + BARRIER] = OPEN;
    } else if (isAtEnd && out[at + ADVICE] === LEVELS_OFF) out[at + ADVICE] = PLAIN;
  }
}
