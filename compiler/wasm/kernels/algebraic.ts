/** The remainder, the hypotenuse, and the powers that a few multiplications give. */
import { type Lanes, lanes } from "../lanes.ts";
import { type LaneFunction, onlyIf, unless } from "./kernel.ts";

/** A quotient below this has exact products with both parts of a divisor. */
const MOST_QUOTIENT = 2 ** 24;
/** Between this and its reciprocal, a sum of squares has lost nothing to the range of a double. */
const LEAST_SQUARE = 2 ** -960;

/** Exact, as `%` is. The rest is negative if the quotient was rounded up to a whole number. */
export function remainder(x: Lanes, y: Lanes): Lanes {
  const dividend = x.abs(), divisor = y.abs(), head = divisor.head();
  const quotient = dividend.over(divisor).trunc();
  const rest = dividend.minus(quotient.times(head)).minus(quotient.times(divisor.minus(head)));
  return onlyIf(quotient.isBelow(MOST_QUOTIENT), unless(rest.isBelow(0), rest.withSignOf(x)));
}

export function hypot(...sides: Lanes[]): Lanes {
  const sum = sides.map((side) => side.times(side)).reduce((a, b) => a.plus(b));
  return onlyIf(sum.isAbove(LEAST_SQUARE).and(sum.isBelow(1 / LEAST_SQUARE)), sum.sqrt());
}

/** Unlike the square root, the power 1/2 is 0 at -0 and Infinity at -Infinity. */
const root: LaneFunction = (x) => x.equals(-Infinity).pick(Infinity, x.plus(0).sqrt());
const square: LaneFunction = (x) => x.times(x);

/** By exponent. Each has at most three roundings, and is right at every double. */
export function shortPower(exponent: number): LaneFunction | undefined {
  switch (exponent) {
    case -2:
      return (x) => square(lanes(1).over(x));
    case -1:
      return (x) => lanes(1).over(x);
    case -0.5:
      return (x) => lanes(1).over(root(x));
    case 0.5:
      return root;
    case 1:
      return (x) => x;
    case 1.5:
      return (x) => x.abs().times(root(x));
    case 2:
      return square;
    case 3:
      return (x) => square(x).times(x);
    case 4:
      return (x) => square(square(x));
  }
}
