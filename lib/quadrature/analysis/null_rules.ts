/**
 * The integral of a panel's samples, and its error.
 *
 * The error has two parts. The six highest coefficients of the interpolant through the nodes show
 * how well it is resolved (Berntsen and Espelid 1991). Two probes, one just inside each edge, show
 * whether anything hides in the gap beyond the outer nodes.
 */
import * as ruleFields from "./rule.ts";
import { panelRule, samplesAt } from "./rule.ts";

const { EDGE_EVEN, EDGE_ODD, LOWEST_NULL, ROW, TOP_LEVEL, WEIGHT } = ruleFields;

/** Coefficients that fall by less than this in two degrees belong to an unresolved integrand. */
export const SLOW_DECAY = 0.4;
/** The error of an unresolved segment, over its largest high coefficients. */
const UNRESOLVED_SAFETY = 3;
/** A jump small enough to hide in the highest coefficients costs up to this fraction of them. */
const HIDDEN_JUMP = 0.25;
/**
 * Six coefficients are a short stretch of a high degree, where those of a kink may fall by chance.
 * So there the error is at least this times the largest of them, for each level.
 */
const SAFETY_OF_A_LEVEL = 0.4;
/**
 * The error charged for a unit of misfit at a probe, which each level halves. The gap beyond a
 * node is 0.0043 at most; the rest covers a weak singularity that the smooth part conceals.
 */
const PROBE_WEIGHT = 0.2;

/** An array whose address and length the compiler can take as fixed. Each level has its own rows. */
const folded = new Float64Array(samplesAt(TOP_LEVEL) * ROW);

export class NullRules {
  readonly level: number;
  readonly pairs: number;
  /** Where this level starts in a table that has a row for each pair, and the centre, of every level. */
  readonly firstRow: number;
  readonly probeWeight: number;

  // What `measure` found, for a half length of 1.
  value: number = 0.5;
  magnitude: number = 0.5;
  roughness: number = 0.5;
  /** The highest pair of coefficients. */
  high: number = 0.5;
  decay: number = 0.5;
  nodeError: number = 0.5;
  lowerMisfit: number = 0.5;
  upperMisfit: number = 0.5;

  constructor(level: number) {
    this.level = level;
    this.pairs = (samplesAt(level) - 3) >> 1;
    this.firstRow = this.pairs - ((samplesAt(0) - 3) >> 1);
    this.probeWeight = PROBE_WEIGHT / 2 ** level;
    folded.set(panelRule(level).folded, this.firstRow * ROW);
  }

  /** How large the rounding of the samples would have to be to explain all that is amiss. */
  get noise(): number {
    return this.roughness + this.probeWeight * (this.lowerMisfit + this.upperMisfit);
  }

  get error(): number {
    return this.nodeError + this.probeWeight * (this.lowerMisfit + this.upperMisfit);
  }

  /** Reads the samples from `y[start]`. */
  measure(y: Float64Array, start: number): void {
    const { pairs, firstRow } = this, center = y[start + pairs + 1], end = (firstRow + pairs) * ROW;
    // The coefficients are named by their order among the highest six.
    let value = folded[end + WEIGHT] * center, magnitude = Math.abs(value);
    let c1 = folded[end + LOWEST_NULL + 1] * center, c0 = 0;
    let c3 = folded[end + LOWEST_NULL + 3] * center, c2 = 0;
    let c5 = folded[end + LOWEST_NULL + 5] * center, c4 = 0;
    let edgeEven = folded[end + EDGE_EVEN] * center, edgeOdd = 0;
    for (
      let row = firstRow * ROW, i = start + 1, mirror = start + 2 * pairs + 1;
      row < end;
      row += ROW, i++, mirror--
    ) {
      const below = y[i], above = y[mirror], even = below + above, odd = below - above;
      const weight = folded[row + WEIGHT];
      value += weight * even;
      magnitude += weight * (Math.abs(below) + Math.abs(above));
      c0 += folded[row + LOWEST_NULL] * odd;
      c1 += folded[row + LOWEST_NULL + 1] * even;
      c2 += folded[row + LOWEST_NULL + 2] * odd;
      c3 += folded[row + LOWEST_NULL + 3] * even;
      c4 += folded[row + LOWEST_NULL + 4] * odd;
      c5 += folded[row + LOWEST_NULL + 5] * even;
      edgeEven += folded[row + EDGE_EVEN] * even;
      edgeOdd += folded[row + EDGE_ODD] * odd;
    }
    // Degrees go in pairs, since either one alone may vanish by symmetry or by chance.
    const low = Math.abs(c0) + Math.abs(c1), middle = Math.abs(c2) + Math.abs(c3);
    const high = Math.abs(c4) + Math.abs(c5);
    if (high < middle && middle < low) {
      const first = middle / low, second = high / middle, decay = first > second ? first : second;
      // The rule is exact for six more pairs at least; four are trusted.
      const gain = decay < SLOW_DECAY ? decay * (1 / SLOW_DECAY) : 1, squaredGain = gain * gain;
      const smoothError = UNRESOLVED_SAFETY * low * decay * decay * squaredGain * squaredGain;
      const least = this.level === 0 ? HIDDEN_JUMP * high : this.level * SAFETY_OF_A_LEVEL * low;
      this.nodeError = smoothError > least ? smoothError : least;
      this.roughness = low;
      this.decay = decay;
    } else {
      this.nodeError = UNRESOLVED_SAFETY * (this.roughness = Math.max(low, middle, high));
      this.decay = 1;
    }
    this.value = value;
    this.magnitude = magnitude;
    this.high = high;
    this.lowerMisfit = Math.abs(y[start] - (edgeEven + edgeOdd));
    this.upperMisfit = Math.abs(y[start + 2 * pairs + 2] - (edgeEven - edgeOdd));
  }
}
