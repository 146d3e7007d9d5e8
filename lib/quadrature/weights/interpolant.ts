/** The polynomial through the nodes of a linear panel, as a Legendre series, and how well it fits. */
import { kronrodRule } from "../../rules/kronrod.ts";
import { halfWidth } from "../adaptive/range.ts";
import { NODES, panelRule } from "../auto/rule.ts";
import { SAMPLES } from "../auto/segment.ts";

/** Coefficients that fall by less than this in two degrees belong to an unresolved integrand. */
const SLOW_DECAY = 0.5;
/** High coefficients below this fraction of the samples are noise, whether they fall or not. */
const QUIET = 1e-12;
/** Points that rounding may have moved by this many half widths are corrected to first order. */
const LEAST_JITTER = 8 * Number.EPSILON, MOST_JITTER = 1 / 64;

/** At `degree * NODES + node`: the coefficient of that degree in the node's Lagrange polynomial. */
function lagrangeSeries(): Float64Array {
  const { nodes } = kronrodRule(NODES), series = new Float64Array(NODES * NODES);
  // The larger rule is exact for the products, whose degree is 40.
  const larger = kronrodRule(31);
  larger.nodes.forEach((t, i) => {
    nodes.forEach((own, node) => {
      let term = larger.weights[i];
      for (const other of nodes) if (other !== own) term *= (t - other) / (own - other);
      for (let k = 0, before = 0, legendre = 1; k < NODES; k++) {
        series[k * NODES + node] += (k + 0.5) * term * legendre;
        [before, legendre] = [legendre, ((2 * k + 1) * t * legendre - k * before) / (k + 1)];
      }
    });
  });
  return series;
}

export class Interpolant {
  readonly coefficients: Float64Array = new Float64Array(NODES);
  /** The largest `|f|` at a node. */
  size: number = 0.5;
  /** Whether the high coefficients fall fast, or are mere noise. */
  isResolved: boolean = false;
  /** How far `f` may be from the polynomial, by the high coefficients. */
  roughness: number = 0.5;
  /** How far it is at the two probes. */
  lowerMisfit: number = 0.5;
  upperMisfit: number = 0.5;
  private readonly series = lagrangeSeries();
  private readonly y = new Float64Array(SAMPLES);

  /** Fits the samples of a panel. Those that are not finite count as 0. */
  fit(lower: number, upper: number, x: Float64Array, samples: Float64Array): void {
    const { y, series, coefficients: c } = this;
    for (let i = 0; i < SAMPLES; i++) y[i] = Number.isFinite(samples[i]) ? samples[i] : 0;
    this.undoJitter(lower, upper, x);
    // Without its constant part, a flat integrand leaves less rounding in the high coefficients.
    const level = y[SAMPLES >> 1];
    let size = 0, atLower = level, atUpper = level;
    for (let k = 0; k < NODES; k++) {
      let sum = 0;
      for (let node = 0; node < NODES; node++) {
        sum += series[k * NODES + node] * (y[node + 1] - level);
      }
      c[k] = sum;
      atUpper += sum;
      atLower += k % 2 === 0 ? sum : -sum;
      size = Math.max(size, Math.abs(y[k + 1]));
    }
    c[0] += level;
    const pair = (k: number): number => Math.abs(c[k]) + Math.abs(c[k + 1]);
    const low = pair(NODES - 6), middle = pair(NODES - 4), high = pair(NODES - 2);
    const isFalling = high < SLOW_DECAY * middle && middle < SLOW_DECAY * low;
    this.size = size;
    this.roughness = isFalling ? high : Math.max(low, middle, high);
    this.isResolved = isFalling || this.roughness <= QUIET * size;
    this.lowerMisfit = Math.abs(y[0] - atLower);
    this.upperMisfit = Math.abs(y[SAMPLES - 1] - atUpper);
  }

  /** Far from 0 the points are rounded off their nodes, and the slope takes the samples back. */
  private undoJitter(lower: number, upper: number, x: Float64Array): void {
    const half = halfWidth(lower, upper), jitter = Number.EPSILON * Math.abs(lower) / half;
    if (jitter < LEAST_JITTER || jitter > MOST_JITTER) return;
    const { slopes, positions } = panelRule(), given = Array.from(this.y);
    for (let i = 0; i < SAMPLES; i++) {
      let slope = 0;
      for (let node = 0; node < NODES; node++) slope += slopes[i * NODES + node] * given[node + 1];
      this.y[i] -= slope * ((x[i] - lower) / half - (1 + positions[i]));
    }
  }
}
