/**
 * The level of rule that a formula's hints call for on one panel. Starting there takes about the
 * points that raising the degree would, and spares its rounds.
 */
import { TOP_LEVEL } from "../../analysis/rule.ts";

/** For each level, the degree whose coefficients its error estimate reads. */
const DEGREES = [20, 38, 82];
/** With fewer digits, a rule that is deemed enough might not even see the feature. */
const LEAST_DIGITS = 3;
/** The digits by which the coefficients of a peak start above its integral. */
const POLE_MARGIN = 0.7;
/** Past the phase `t` of half a panel, a wave's coefficients fall d digits in this times ∛(d²·t). */
const WAVE_MARGIN = 1.7;

/** For each level: the least Bernstein ellipse free of poles, by its half axis, and the most phase. */
interface Capacity {
  axes: number[];
  phases: number[];
}

const capacities: Capacity[] = [];

function capacityFor(asked: number): Capacity {
  const digits = Math.max(asked, LEAST_DIGITS);
  const phaseAt = (degree: number): number => {
    let phase = degree;
    while (phase + WAVE_MARGIN * Math.cbrt(digits * digits * phase) > degree) phase *= 0.98;
    return phase;
  };
  const axes = DEGREES.map((degree) => Math.cosh((digits + POLE_MARGIN) * Math.LN10 / degree));
  return capacities[asked] = { axes, phases: DEGREES.map(phaseAt) };
}

/**
 * A hint counts as a pole at `at + i·scale`, or as a wave of `scale` to the radian if it has no
 * place. The answer is above the top level if one panel will not do.
 */
export function levelFor(
  hints: ArrayLike<number>,
  index: number,
  lower: number,
  upper: number,
  digits: number,
): number {
  const { axes, phases } = capacities[digits] ?? capacityFor(digits), half = upper / 2 - lower / 2;
  const at = hints[index], scale = Math.max(hints[index + 1], 0) / half;
  let level = 0;
  if (at !== at) {
    while (level <= TOP_LEVEL && !(phases[level] * scale >= 1)) level++;
    return level;
  }
  const below = (at - lower) / half, above = (at - upper) / half, square = scale * scale;
  const axis = (Math.sqrt(below * below + square) + Math.sqrt(above * above + square)) / 2;
  while (level <= TOP_LEVEL && axis < axes[level]) level++;
  return level;
}
