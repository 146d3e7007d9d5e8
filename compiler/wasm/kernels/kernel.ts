/**
 * A kernel takes one of `Math`'s functions over a column. It answers NaN for the rare arguments that
 * it has no method for, and `Math`'s own function is then called for every NaN.
 */
import { v128 } from "../encoder.ts";
import { Lanes } from "../lanes.ts";

export type LaneFunction = (...operands: Lanes[]) => Lanes;

/** `value`, or NaN where the mask is set. */
export function unless(isRare: Lanes, value: Lanes): Lanes {
  return value.or(isRare);
}

export function onlyIf(isUsual: Lanes, value: Lanes): Lanes {
  return unless(new Lanes(v128.not, isUsual), value);
}

export const LEAST_NORMAL = 2 ** -1022;
