/**
 * The integral of a panel's samples, and its error.
 *
 * The error has two parts. The six highest coefficients of the interpolant through the nodes show
 * how well it is resolved (Berntsen and Espelid 1991). Two probes, one just inside each edge, show
 * whether anything hides in the gap beyond the outer nodes.
 */
import { panelRule, samplesAt, TOP_LEVEL } from "./rule.ts";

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

/**
 * A rule's `folded` weights, in arrays whose address and length the compiler can take as fixed, so
 * that one check of an index serves them all. Each level has its own rows.
 */
const folded = Array.from({ length: 9 }, () => new Float64Array(samplesAt(TOP_LEVEL)));
const [weights, null0, null1, null2, null3, null4, null5, evenEdges, oddEdges] = folded;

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
    panelRule(level).folded.forEach((column, k) => folded[k].set(column, this.firstRow));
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
    const { pairs, firstRow } = this, center = y[start + pairs + 1], end = firstRow + pairs;
    const first = start + 1, last = start + 2 * pairs + 1;
    // The coefficients are named by their order among the highest six.
    let value = weights[end] * center, magnitude = Math.abs(value);
    let c1 = null1[end] * center, c3 = null3[end] * center, c5 = null5[end] * center;
    let edgeEven = evenEdges[end] * center;
    for (let row = firstRow, i = first, mirror = last; row < end; row++, i++, mirror--) {
      const below = y[i], above = y[mirror], even = below + above;
      value += weights[row] * even;
      magnitude += weights[row] * (Math.abs(below) + Math.abs(above));
      c1 += null1[row] * even;
      c3 += null3[row] * even;
      c5 += null5[row] * even;
      edgeEven += evenEdges[row] * even;
    }
    // One loop would have more sums than there are registers.
    let c0 = 0, c2 = 0, c4 = 0, edgeOdd = 0;
    for (let row = firstRow, i = first, mirror = last; row < end; row++, i++, mirror--) {
      const odd = y[i] - y[mirror];
      c0 += null0[row] * odd;
      c2 += null2[row] * odd;
      c4 += null4[row] * odd;
      edgeOdd += oddEdges[row] * odd;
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
