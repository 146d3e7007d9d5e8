/** Reads from the samples of an unresolved panel where its trouble is, and so how to refine it. */
import * as estimateFields from "../engine/leaves.ts";
import { type NullRules, SLOW_DECAY } from "./null_rules.ts";
import { type PanelRule, TOP_LEVEL } from "./rule.ts";
import * as segmentFields from "./segment.ts";
import { advise } from "./segment.ts";
import { isolatedBend, isSteep, tallestSpike, turningPoints } from "./shape.ts";

const { BARRIER, ERROR, MAGNITUDE, OPEN } = estimateFields;
// deno-fmt-ignore
const {
  ADVICE, CUT, DOUBT_NOISY_PROBE, DOUBT_PROBE, DOUBT_ZERO, FIT, GRADE, PLAIN, RAISE, SEARCH, SUSPECT,
  VOID, WAVES,
} = segmentFields;

/** Coefficients that fall faster than this belong to no feature narrow enough to search for. */
const FEATURELESS_DECAY = 0.65;
/** The misfits are as the distances to the trouble, so this puts it within 2% of an edge. */
const LOPSIDED = 50;
/** Nodes with high coefficients below this fraction of `∫|f|` are smooth, noise or no noise. */
const QUIET = 1e-7;
/** An unresolved error above this fraction of `∫|f|` may be the foot of a peak, whatever the tolerance. */
export const BLEMISH = 1e-11;
/** A feature must stand this many times above the jitter to be located. */
export const JITTER_MARGIN = 16;
/** A probe is alone in being amiss if its misfit is this many times the high coefficients. */
const OUTLIER = 100;
/** A misfit below this fraction of the sample beside it is no garbage. */
const FAINT = 1 / 16;
/** Samples are waves if this share of them are turning points. */
const WAVY = 1 / 5;
/** The error of unresolved waves, over their largest high coefficients. */
const ALIASING_SAFETY = 8;
/** High coefficients that fall by this factor over four degrees may repay a higher degree. */
const PROMISING_FALL = 0.6;
/** Rougher than this, a panel is no noise, and is too far from resolved for their fall to tell. */
const COARSE = 1e-4;
/** A panel with more jitter than this has no room for more nodes. */
const MOST_JITTER_TO_RAISE = 2 ** -26;
/** A probe below this fraction of the node beside it lies at a zero of the integrand. */
const VANISHING = 2 ** -20;
/** A zero of higher order than this has no mass before the first node. */
const HIGHEST_ORDER = 4;
/** The factor by which a probe may miss a zero's power law: at 0, and a step or two from an edge. */
const SLACK_AT_ZERO = 1.125, SLACK_OF_A_STEP = 4;
/** No error is claimed below this fraction of `∫|f|`. */
export const LEAST_ERROR = 4 * Number.EPSILON;

export interface ExaminedPanel {
  readonly size: number;
  readonly rule: PanelRule;
  readonly fit: NullRules;
  /** An error below this fraction of `∫|f|` does not matter. */
  readonly negligible: number;
  /** Under a weight the samples are products, which no lone points of `f` can add to. */
  readonly isWeighted: boolean;
  readonly lower: number;
  readonly upper: number;
  readonly origin: number;
  /** Half its length, in `x` or in the logarithm; negative if the distance falls as `x` rises. */
  readonly half: number;
  /** How far rounding may have moved a point, as a fraction of the half length. */
  readonly jitter: number;
}

/** Writes the advice from `out[at]`, for the samples `g`, in a `unit`, at the points from `x[start]`. */
export function diagnose(
  panel: ExaminedPanel,
  g: Float64Array,
  x: Float64Array,
  start: number,
  unit: number,
  out: Float64Array,
  at: number,
): void {
  const { fit, size } = panel;
  const turns = fit.roughness > COARSE * fit.magnitude ? turningPoints(g, size - 1) / size : 0;
  // Waves that are too short for the nodes give coefficients at random, which may fall or be small.
  if (turns > WAVY) fit.nodeError = ALIASING_SAFETY * fit.roughness;
  locate(panel, g, turns, x, start, unit, out, at);
  if (out[at + ADVICE] === PLAIN && out[at + SUSPECT] === 0) adviseOnDegree(panel, turns, out, at);
}

/** Says where the trouble is, if the samples show it. */
function locate(
  panel: ExaminedPanel,
  g: Float64Array,
  turns: number,
  x: Float64Array,
  start: number,
  unit: number,
  out: Float64Array,
  at: number,
): void {
  const { lowerMisfit, upperMisfit, magnitude, roughness } = panel.fit, last = panel.size - 1;
  const isLinear = panel.origin !== panel.origin, isResolved = panel.fit.decay < SLOW_DECAY;
  const atLower = lowerMisfit > upperMisfit, edge = atLower ? panel.lower : panel.upper;
  const misfit = atLower ? lowerMisfit : upperMisfit, other = atLower ? upperMisfit : lowerMisfit;
  const onlyProbe = (isResolved || roughness <= QUIET * magnitude) &&
    misfit > OUTLIER * roughness;
  if (isResolved && !onlyProbe) return;

  const spike = tallestSpike(g, last);
  if (spike >= 0) out[at + SUSPECT] = 1;
  if (!isLinear) {
    if (spike >= 0) advise(out, at, CUT, x[start + spike], 0);
    return;
  }
  if (isSteep(g, 0, 1, panel.lower === 0) || isSteep(g, last, -1, panel.upper === 0)) {
    out[at + SUSPECT] = 1;
  }
  if (spike < 0 && roughness + misfit <= JITTER_MARGIN * panel.jitter * magnitude) return;
  // Among so many waves no one bend stands out, and a probe may fit by chance.
  const isWavy = turns > WAVY && panel.fit.level > 0;
  const isLopsided = misfit > LOPSIDED * (isWavy ? Math.max(other, roughness) : other);
  const feature = spike >= 0 || onlyProbe || isWavy
    ? spike
    : isolatedBend(g, last, panel.rule.cubics, isLopsided);
  if (feature >= 0) {
    if (roughness > BLEMISH * magnitude) out[at + SUSPECT] = 1;
    if (spike < 0 && panel.fit.decay < FEATURELESS_DECAY && panel.fit.level < TOP_LEVEL) {
      return adviseOnDegree(panel, turns, out, at);
    }
    const i = start + feature, place = x[i], gap = Math.max(place - x[i - 1], x[i + 1] - place);
    advise(out, at, SEARCH, place, Math.min(gap, place - x[start], x[start + last] - place));
  } else if (isLopsided) {
    // Next to 0, a formula that cancels loses all its digits, so a small misfit is real.
    const isFaint = edge === 0 && misfit < FAINT * Math.abs(g[atLower ? 1 : last - 1]);
    if (!onlyProbe || isFaint || magnitude === 0) return advise(out, at, GRADE, edge, 0);
    const withoutProbe = panel.fit.nodeError + panel.fit.probeWeight * other +
      LEAST_ERROR * magnitude;
    const doubt = isResolved ? DOUBT_PROBE : DOUBT_NOISY_PROBE;
    advise(out, at, doubt, edge, withoutProbe * panel.half * unit);
    out[at + FIT] = g[atLower ? 1 : last - 1] * unit;
  }
}

/** Says whether a panel with trouble all over may repay a higher degree, and by how much. */
function adviseOnDegree(panel: ExaminedPanel, turns: number, out: Float64Array, at: number): void {
  const { roughness, level } = panel.fit, relative = roughness / panel.fit.magnitude;
  if (panel.isWeighted || panel.jitter > MOST_JITTER_TO_RAISE) return;
  // A probe that the nodes do not explain is no better explained by more of them.
  if (panel.fit.lowerMisfit + panel.fit.upperMisfit > OUTLIER * roughness) return;
  const isCoarse = relative > COARSE, isFalling = panel.fit.high < PROMISING_FALL * roughness;
  if (level === TOP_LEVEL) {
    if (turns > WAVY) advise(out, at, WAVES, turns, 0);
  } else if (turns > WAVY || isCoarse || isFalling || level > 0) {
    out[at + ADVICE] = RAISE;
    // A steep decay at the end is that of an entire function, whose start says too little.
    let byDecay = panel.fit.decay < SLOW_DECAY ? panel.fit.decay : 1;
    for (let pairs = 1; pairs < 8 << level; pairs *= 2) byDecay *= byDecay;
    out[at + FIT] = turns > WAVY ? 0 : Math.min(relative, byDecay);
  }
}

/**
 * Where the integrand is 0 at an edge, a probe fits whatever lies before the first node. So it must
 * also follow the power by which the two outer nodes near that edge. `y` is `f` without any `weight`.
 */
export function checkZeros(
  panel: ExaminedPanel,
  x: Float64Array,
  y: Float64Array,
  start: number,
  out: Float64Array,
  at: number,
  weight?: { at(x: number): number },
): void {
  for (let probe = start, inward = 1; inward >= -1; probe += panel.size - 1, inward -= 2) {
    if (!(Math.abs(y[probe]) < VANISHING * Math.abs(y[probe + inward]))) continue;
    checkZero(panel, x, y, probe, inward, weight?.at(x[probe + inward]) ?? 1, out, at);
  }
}

function checkZero(
  panel: ExaminedPanel,
  x: Float64Array,
  y: Float64Array,
  probe: number,
  inward: number,
  weight: number,
  out: Float64Array,
  at: number,
): void {
  const edge = inward > 0 ? panel.lower : panel.upper, outer = y[probe + inward];
  const gap = x[probe + inward] - edge, mass = Math.abs(outer * gap * weight);
  const allowed = panel.negligible * out[at + MAGNITUDE], advice = out[at + ADVICE];
  if (!(mass > out[at + ERROR] && mass > allowed) || advice === VOID || advice === CUT) return;
  const spread = (x[probe + 2 * inward] - edge) / gap, nearness = (x[probe] - edge) / gap;
  let order = 0, expected = outer, rest = y[probe + 2 * inward] / outer;
  for (; rest * rest > spread && order <= HIGHEST_ORDER; order++) {
    rest /= spread;
    expected *= nearness;
  }
  const ratio = y[probe] / expected,
    slack = edge === 0 ? SLACK_AT_ZERO : SLACK_OF_A_STEP ** order;
  if (order === 0 || order > HIGHEST_ORDER || ratio < slack && ratio * slack > 1) return;
  // A formula that cancels is as wrong at the probe, so ask again where the mass starts to matter.
  const fraction = Math.min(1 / 2, (allowed / mass) ** (1 / (order + 1)));
  advise(out, at, DOUBT_ZERO, edge + fraction * gap, out[at + ERROR]);
  out[at + FIT] = outer * fraction ** order;
  out[at + ERROR] += mass;
  out[at + BARRIER] = OPEN;
}
