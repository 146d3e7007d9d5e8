/** The exponential and the hyperbolic functions. */
import { type Lanes, lanes, polynomial, ROUNDER } from "../lanes.ts";
import { VECTOR, workspace } from "../workspace.ts";
import { EXP_SERIES, EXP_STEP, EXP_STEPS, EXP_TABLE } from "./tables.ts";

/** Past these, e^x is 0, and e^x / 2 overflows. */
const LEAST_EXPONENT = -746, MOST_EXPONENT = 711;
/** Below this, e^x is lost beside 1. */
const NEGLIGIBLE_EXPONENT = -40;
const BIAS = 1023, MANTISSA_BITS = 52;

/** e^x as `power · (1 + excess) · scale`. The power of 2 is shared so that neither overflows. */
interface Exponential {
  power: Lanes;
  excess: Lanes;
  scale: Lanes;
}

/** With x + low = (n · EXP_STEPS + j) steps + r, e^(x + low) is 2^n · 2^(j / EXP_STEPS) · e^r. */
function exponential(x: Lanes, low?: Lanes): Exponential {
  // The offset makes n the sum of two biased exponents.
  const rounder = ROUNDER + 2 * BIAS * EXP_STEPS;
  const rounded = x.times(EXP_STEPS / Math.LN2).plus(rounder), steps = rounded.minus(rounder);
  const rest = low ? steps.times(EXP_STEP[1]).minus(low) : steps.times(EXP_STEP[1]);
  const r = x.minus(steps.times(EXP_STEP[0])).minus(rest);

  const row = rounded.and(BigInt(EXP_STEPS - 1)).shiftLeft(Math.log2(VECTOR));
  const [root, rootError] = row.lookUp(workspace().addressOf(EXP_TABLE));
  const n = rounded.shiftRight(Math.log2(EXP_STEPS)), half = n.shiftRight(1);
  return {
    power: root.times(half.shiftLeft(MANTISSA_BITS)),
    excess: r.plus(rootError.plus(r.times(r).times(polynomial(EXP_SERIES, r)))),
    scale: n.minusBits(half).shiftLeft(MANTISSA_BITS),
  };
}

/** `factor` · e^(x + low), where `factor` is 1 or 1/2 and `low` is far below a step. */
export function exp(x: Lanes, low?: Lanes, factor = 1): Lanes {
  const { power, excess, scale } = exponential(
    x.atLeast(LEAST_EXPONENT).atMost(MOST_EXPONENT),
    low,
  );
  return power.plus(power.times(excess)).times(factor === 1 ? scale : scale.times(factor));
}

/** `factor` · (e^x - 1), with +0 at either zero. Near 0, `power - 1 / scale` is exact. */
function scaledExpm1(x: Lanes, factor = 1): Lanes {
  const { power, excess, scale } = exponential(x.atMost(MOST_EXPONENT));
  const reciprocal = lanes(BigInt(2 * BIAS) << BigInt(MANTISSA_BITS)).minusBits(scale);
  const sum = power.minus(reciprocal).plus(power.times(excess));
  return sum.times(factor === 1 ? scale : scale.times(factor));
}

export function expm1(x: Lanes): Lanes {
  return scaledExpm1(x.atLeast(NEGLIGIBLE_EXPONENT)).withSignOf(x);
}

export function cosh(x: Lanes): Lanes {
  const half = exp(x.abs(), undefined, 1 / 2);
  return half.plus(lanes(1 / 4).over(half));
}

/** With u = (e^|x| - 1) / 2, sinh |x| is u + u / (2u + 1), in which nothing cancels. */
export function sinh(x: Lanes): Lanes {
  const size = x.abs(), u = scaledExpm1(size, 1 / 2), finite = u.atMost(2 ** 60);
  // Halving loses a bit of a subnormal, which its lower bound restores.
  return u.plus(finite.over(finite.plus(finite).plus(1))).atLeast(size).withSignOf(x);
}

/** With t = e^(2|x|) - 1, tanh |x| is t / (t + 2). */
export function tanh(x: Lanes): Lanes {
  const t = scaledExpm1(x.abs().times(2).atMost(-NEGLIGIBLE_EXPONENT));
  return t.over(t.plus(2)).withSignOf(x);
}
