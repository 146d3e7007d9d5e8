/** The polynomial through the nodes of a linear panel, as a Legendre series, and how well it fits. */
import { kronrodRule } from "../../rules/kronrod.ts";
import { legendreOfPolynomial, legendreSum } from "../../rules/legendre_series.ts";
import { halfWidth } from "../engine/range.ts";
import { lagrange, NODES } from "./rule.ts";
import { SAMPLES } from "./segment.ts";

/** Coefficients that fall by less than this in two degrees belong to an unresolved integrand. */
const SLOW_DECAY = 0.5;
/** High coefficients below this fraction of the samples are noise, whether they fall or not. */
const QUIET = 1e-12;
/** A point that is off its node by a fraction of the half width spoils the fit by this much more. */
const STIFFNESS = 200;
/** Less jitter than this is lost in the rounding of the samples. */
const LEAST_JITTER = 8 * Number.EPSILON;
const MOST_CORRECTIONS = 8;

/** For each node, the coefficients of its Lagrange polynomial. */
function lagrangeSeries(): Float64Array[] {
  const { nodes } = kronrodRule(NODES);
  return Array.from(
    nodes,
    (_, node) => legendreOfPolynomial((t) => lagrange(nodes, node, t), NODES - 1),
  );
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
  private readonly residuals = new Float64Array(NODES);

  /** Fits the samples of a panel. Those that are not finite count as 0. */
  fit(lower: number, upper: number, x: Float64Array, samples: Float64Array): void {
    const { y, residuals, coefficients: c } = this, half = halfWidth(lower, upper);
    for (let i = 0; i < SAMPLES; i++) y[i] = Number.isFinite(samples[i]) ? samples[i] : 0;
    // Without its constant part, a flat integrand leaves less rounding in the high coefficients.
    const level = y[SAMPLES >> 1];
    let size = 0;
    for (let node = 0; node < NODES; node++) {
      residuals[node] = y[node + 1] - level;
      size = Math.max(size, Math.abs(y[node + 1]));
    }
    c.fill(0);
    this.addResiduals();
    c[0] += level;

    // Far from 0 the points are rounded off their nodes, so the fit is corrected where they lie.
    const missAt = (i: number): number =>
      y[i] -
      legendreSum(c, 2 * i < SAMPLES ? (x[i] - lower) / half - 1 : 1 - (upper - x[i]) / half);
    const jitter = Number.EPSILON * Math.abs(lower) / half, gain = STIFFNESS * jitter;
    for (let k = 0, left = jitter; gain < 1 && left > LEAST_JITTER && k < MOST_CORRECTIONS; k++) {
      for (let node = 0; node < NODES; node++) residuals[node] = missAt(node + 1);
      this.addResiduals();
      left *= gain;
    }

    const pair = (k: number): number => Math.abs(c[k]) + Math.abs(c[k + 1]);
    const low = pair(NODES - 6), middle = pair(NODES - 4), high = pair(NODES - 2);
    const isFalling = high < SLOW_DECAY * middle && middle < SLOW_DECAY * low &&
      low < pair(NODES - 8);
    this.size = size;
    this.roughness = isFalling ? high : Math.max(low, middle, high);
    this.isResolved = isFalling || this.roughness <= QUIET * size;
    this.lowerMisfit = Math.abs(missAt(0));
    this.upperMisfit = Math.abs(missAt(SAMPLES - 1));
  }

  private addResiduals(): void {
    const { series, residuals, coefficients } = this;
    for (let node = 0; node < NODES; node++) {
      const row = series[node], residual = residuals[node];
      for (let k = 0; k < NODES; k++) coefficients[k] += row[k] * residual;
    }
  }
}
