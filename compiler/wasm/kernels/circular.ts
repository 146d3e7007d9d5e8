/** The circular functions and their inverses. */
import { type Lanes, lanes, polynomial, ROUNDER } from "../lanes.ts";
import { VECTOR, workspace } from "../workspace.ts";
import { LEAST_NORMAL, onlyIf } from "./kernel.ts";
import {
  ARCTANGENT_SERIES,
  COSINE_SERIES,
  QUARTER_PI,
  QUARTER_SINE,
  SINE_SERIES,
  SINE_STEP,
  SINE_STEPS,
} from "./tables.ts";

/**
 * The reduced angle is off by up to 2^-77 of x, which a value below this share of x would show. So
 * is left to `Math` every angle beyond 2^21, whose steps could not be counted exactly.
 */
const LEAST_VALUE = 2 ** -21;

let circle: number[] | undefined;

/** The sine and the cosine at each step of a full turn. */
function circleTable(): number[] {
  const quarter = SINE_STEPS / 4;
  const sine = (j: number): number => {
    const inHalf = j % (2 * quarter), size = QUARTER_SINE[Math.min(inHalf, 2 * quarter - inHalf)];
    return j % SINE_STEPS < 2 * quarter ? size : -size;
  };
  return circle ??= Array.from({ length: SINE_STEPS }, (_, j) => [sine(j), sine(j + quarter)])
    .flat();
}

/** With x = a + r and a whole number of steps in a, by the addition theorems. */
function sineAndCosine(x: Lanes): { sine: Lanes; cosine: Lanes } {
  const rounded = x.times(SINE_STEPS / (2 * Math.PI)).plus(ROUNDER), steps = rounded.minus(ROUNDER);
  const r = x.minus(steps.times(SINE_STEP[0])).minus(steps.times(SINE_STEP[1]));
  const row = rounded.and(BigInt(SINE_STEPS - 1)).shiftLeft(Math.log2(VECTOR));
  const [sinA, cosA] = row.lookUp(workspace().addressOf(circleTable()));

  const square = r.times(r);
  const sinR = r.plus(r.times(square).times(polynomial(SINE_SERIES, square)));
  const cosRLessOne = square.times(polynomial(COSINE_SERIES, square));
  return {
    sine: sinA.plus(sinA.times(cosRLessOne).plus(cosA.times(sinR))),
    cosine: cosA.plus(cosA.times(cosRLessOne).minus(sinA.times(sinR))),
  };
}

function ifAccurate(value: Lanes, x: Lanes): Lanes {
  return onlyIf(value.abs().atMost(1).isAbove(x.abs().times(LEAST_VALUE)), value);
}

export const sin = (x: Lanes): Lanes => ifAccurate(sineAndCosine(x).sine, x);
export const cos = (x: Lanes): Lanes => ifAccurate(sineAndCosine(x).cosine, x);

export function tan(x: Lanes): Lanes {
  const { sine, cosine } = sineAndCosine(x);
  return ifAccurate(sine, x).over(ifAccurate(cosine, x));
}

/**
 * The angle is a whole number of eighths of a turn, plus or minus the arctangent of a z of at most
 * 1/2: the short side over the long one, or (short - long) / (short + long) from the diagonal.
 */
export function atan2(y: Lanes, x: Lanes): Lanes {
  const rise = y.abs(), run = x.abs(), isSteep = rise.isAbove(run);
  const short = isSteep.pick(run, rise), long = isSteep.pick(rise, run);
  const isDiagonal = short.plus(short).isAbove(long);
  const z = short.minus(long.and(isDiagonal)).over(long.plus(short.and(isDiagonal)));

  // A steep angle is reflected in the diagonal, and then one with x < 0 in the vertical.
  const isLeft = x.isBelow(0), inOctant = isDiagonal.and(1);
  const inQuadrant = isSteep.pick(lanes(2).minus(inOctant), inOctant);
  const eighths = isLeft.pick(lanes(4).minus(inQuadrant), inQuadrant);
  const turned = z.xor(isSteep.xor(isLeft).signBit()), square = z.times(z);

  const small = turned.times(square).times(polynomial(ARCTANGENT_SERIES, square));
  const rest = turned.plus(small.plus(eighths.times(QUARTER_PI[1])));
  const angle = eighths.times(QUARTER_PI[0]).plus(rest);
  return onlyIf(
    long.isBelow(1 / LEAST_NORMAL).and(angle.isAbove(LEAST_NORMAL)),
    angle.withSignOf(y),
  );
}

/** √(1 - x²), without cancellation near 1. */
function otherSide(x: Lanes): Lanes {
  return lanes(1).minus(x).times(x.plus(1)).sqrt();
}

export const atan = (x: Lanes): Lanes => atan2(x, lanes(1));
export const asin = (x: Lanes): Lanes => atan2(x, otherSide(x));
export const acos = (x: Lanes): Lanes => atan2(otherSide(x), x);
