/**
 * Solutions of Airy's equation at the point that `airyPoint` holds: by Maclaurin series near 0, and
 * elsewhere as Bessel functions of `ζ` (DLMF 9.6). If `y = √z (a I + b K)` at order -1/3, then
 * `y′ = z (a I - b K)` at order 2/3.
 */
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { airyPoint } from "./airy_point.ts";
import { isSmallArgument } from "./ascending_series.ts";
import { hankelExpansion, isLargeArgument, realHankelExpansion } from "./hankel_expansion.ts";
import { NEGLIGIBLE } from "./pair.ts";
import { realRecurrence, recurrence } from "./recurrence.ts";

// Written by tools/special_tables.py.
const AI_AT_ZERO = 0.3550280538878172;
const AI_SLOPE_AT_ZERO = -0.2588194037928068;
const BI_AT_ZERO = 0.6149266274460007;
const BI_SLOPE_AT_ZERO = 0.4482883573538264;
const INVERSE_SQRT_3 = 0.5773502691896257;
const INVERSE_PI_SQRT_3 = 0.18377629847393068;

/** The weights of two basic solutions. */
type PairWeights = readonly [MutableComplex, MutableComplex];

export interface AirySolution {
  /** Its value and slope at 0. */
  readonly atZero: PairWeights;
  /** Of I and K at `ζ`, where that is in the right half-plane. */
  readonly right: PairWeights;
  /** Of I and K at `-ζ` elsewhere, by DLMF 10.34. */
  readonly left: PairWeights;
  /** Of J and Y at `|ζ|` on the negative axis. */
  readonly negative: PairWeights;
}

function weights(aRe: number, aIm: number, bRe: number, bIm: number): PairWeights {
  return [new MutableComplex(aRe, aIm), new MutableComplex(bRe, bIm)];
}

export const AI: AirySolution = {
  atZero: weights(AI_AT_ZERO, 0, AI_SLOPE_AT_ZERO, 0),
  right: weights(0, 0, INVERSE_PI_SQRT_3, 0),
  left: weights(0, -INVERSE_SQRT_3, INVERSE_PI_SQRT_3 / 2, 0.5 / Math.PI),
  negative: weights(0.5, 0, INVERSE_SQRT_3 / 2, 0),
};

export const BI: AirySolution = {
  atZero: weights(BI_AT_ZERO, 0, BI_SLOPE_AT_ZERO, 0),
  right: weights(2 * INVERSE_SQRT_3, 0, -1 / Math.PI, 0),
  left: weights(INVERSE_SQRT_3, 0, -0.5 / Math.PI, -1.5 * INVERSE_PI_SQRT_3),
  negative: weights(INVERSE_SQRT_3 / 2, 0, -0.5, 0),
};

/** The solution that decays where `ζ` is on the left. */
export const BI_MINUS_I_AI: AirySolution = {
  atZero: weights(BI_AT_ZERO, -AI_AT_ZERO, BI_SLOPE_AT_ZERO, -AI_SLOPE_AT_ZERO),
  right: weights(2 * INVERSE_SQRT_3, 0, -1 / Math.PI, -INVERSE_PI_SQRT_3),
  left: weights(0, 0, 0, -2 * INVERSE_PI_SQRT_3),
  negative: weights(INVERSE_SQRT_3 / 2, -0.5, -0.5, -INVERSE_SQRT_3 / 2),
};

const result = new MutableComplex(), factor = new MutableComplex(), cube = new MutableComplex();

/** Stores `Σ z³ᵏ / Π 3j (3j + shift)` in `out`: the series of DLMF 9.4 have shifts ±1 and ±2. */
function maclaurinSeries(shift: number, out: MutableComplex): MutableComplex {
  const { re: cubeRe, im: cubeIm } = cube;
  let termRe = 1, termIm = 0, tailRe = 0, tailIm = 0;
  for (let n = 3; Math.abs(termRe) + Math.abs(termIm) > NEGLIGIBLE; n += 3) {
    const ratio = 1 / (n * (n + shift)), nextRe = (termRe * cubeRe - termIm * cubeIm) * ratio;
    termIm = (termRe * cubeIm + termIm * cubeRe) * ratio;
    termRe = nextRe;
    tailRe += termRe;
    tailIm += termIm;
  }
  return out.set(1 + tailRe, tailIm);
}

/** Leaves the solution in the regular term's weight, so that the pair applies only the scale. */
function sumNearZero(solution: AirySolution, derivative: boolean): void {
  const { z, pair } = airyPoint, sum = pair.regular.weight;
  cube.copy(z).multiply(z);
  sum.copy(solution.atZero[0]);
  if (derivative) sum.multiply(cube).scale(0.5);
  cube.multiply(z);
  sum.multiply(maclaurinSeries(derivative ? 2 : -1, result));
  maclaurinSeries(derivative ? -2 : 1, result).multiply(solution.atZero[1]);
  sum.add(derivative ? result : result.multiply(z));
  pair.regular.value.set(1, 0);
  pair.singular.weight.set(0, 0);
  pair.needWeightedTerms();
}

/** Both series of {@linkcode sumNearZero} at once. */
function sumRealNearZero(solution: AirySolution, derivative: boolean): void {
  const { z: { re: x }, pair } = airyPoint, step = x * x * x, shift = derivative ? 2 : -1;
  let first = solution.atZero[0].re * (derivative ? x * x / 2 : 1);
  let second = solution.atZero[1].re * (derivative ? 1 : x), tail = 0;
  const lead = first + second;
  for (let n = 3; Math.abs(first) + Math.abs(second) > NEGLIGIBLE; n += 3) {
    first *= step / (n * (n + shift));
    second *= step / (n * (n - shift));
    tail += first + second;
  }
  pair.regular.weight.set(lead + tail, 0);
  pair.regular.value.set(1, 0);
  pair.singular.weight.set(0, 0);
  pair.needWeightedTerms();
}

/** Weighs the Bessel functions, given `√z` or for the derivative `±z` in `factor`. */
function setWeights(pairWeights: PairWeights, derivative: boolean, singularSign: number): void {
  const { pair } = airyPoint;
  factor.scale(airyPoint.amplitude);
  pair.order = derivative ? 2 / 3 : -1 / 3;
  pair.regular.weight.copy(pairWeights[0]).multiply(factor);
  pair.singular.weight.copy(pairWeights[1]).multiply(factor).scale(singularSign);
  pair.needWeightedTerms();
}

/** The solution or its derivative, in a register that the next call overwrites. */
export function complexAiry(
  solution: AirySolution,
  derivative: boolean,
  scaled: boolean,
): MutableComplex {
  const { z, root, pair, left } = airyPoint;
  pair.reset();
  pair.scaleIm = scaled && solution === AI ? (left ? -1 : 1) : 0;
  pair.scaleRe = scaled && solution !== AI ? -1 : pair.scaleIm;
  if (isSmallArgument(pair)) {
    sumNearZero(solution, derivative);
  } else {
    if (derivative) factor.copy(z).scale(left ? -1 : 1);
    else factor.copy(root);
    setWeights(left ? solution.left : solution.right, derivative, derivative ? -1 : 1);
    if (isLargeArgument(pair)) hankelExpansion(pair);
    else recurrence(pair);
  }
  pair.unfold();
  return pair.sum(result);
}

/** {@linkcode complexAiry} in real arithmetic. */
export function realAiry(
  solution: AirySolution,
  derivative: boolean,
  scaled: boolean,
): MutableComplex {
  const { z, root, pair } = airyPoint, negative = z.re < 0;
  pair.reset();
  pair.scaleRe = scaled ? (solution === AI ? 1 : -1) : 0;
  if (isSmallArgument(pair)) {
    sumRealNearZero(solution, derivative);
  } else {
    factor.set(derivative ? Math.abs(z.re) : root.re, 0);
    const singularSign = derivative && !negative ? -1 : 1;
    setWeights(negative ? solution.negative : solution.right, derivative, singularSign);
    if (isLargeArgument(pair)) realHankelExpansion(pair);
    else realRecurrence(pair);
  }
  return pair.realSum(result);
}
