/** The options of the Gauss families. */

/**
 * The options of {@linkcode gaussLegendre} and {@linkcode gaussLobatto}.
 *
 * @example
 * ```ts
 * import { gaussLegendre, type LegendreOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const unit: LegendreOptions = { a: 0, b: 1 };
 * assertEquals(gaussLegendre(1, unit).nodes[0], 0.5);
 * ```
 */
export interface LegendreOptions {
  /** Where the integral starts. Default -1. */
  a?: number;
  /** Where it ends. Below `a` the weights are negative, and at `a` they are 0. Default 1. */
  b?: number;
}

/**
 * The options of {@linkcode gaussRadau}.
 *
 * @example
 * ```ts
 * import { gaussRadau, type RadauOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const options: RadauOptions = { a: 0, b: 2, fixed: "b" };
 * assertEquals(gaussRadau(5, options).nodes[4], 2);
 * ```
 */
export interface RadauOptions extends LegendreOptions {
  /** The limit that is a node. Default `"a"`. */
  fixed?: "a" | "b";
}

/**
 * The options of {@linkcode gaussJacobi}.
 *
 * @example
 * ```ts
 * import { gaussJacobi, type JacobiOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const chebyshev: JacobiOptions = { alpha: -0.5, beta: -0.5 };
 * assertAlmostEquals(gaussJacobi(5, chebyshev).weights[0], Math.PI / 5, 1e-15);
 * ```
 */
export interface JacobiOptions extends LegendreOptions {
  /** The exponent of `|b - x|`, above -1. Default 0. */
  alpha?: number;
  /** The exponent of `|x - a|`, above -1. Default 0. */
  beta?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The options of {@linkcode gaussExponential}.
 *
 * @example
 * ```ts
 * import { gaussExponential, type ExponentialOptions } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const options: ExponentialOptions = { alpha: 1, a: 0, b: 4 };
 * assertAlmostEquals(gaussExponential(1, options).weights[0], 4, 1e-15);
 * ```
 */
export interface ExponentialOptions extends LegendreOptions {
  /** The exponent of the distance from the middle, above -1. Default 0. */
  alpha?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The options of {@linkcode gaussLaguerre}.
 *
 * @example
 * ```ts
 * import { gaussLaguerre, type LaguerreOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const leftward: LaguerreOptions = { origin: 3, rate: -2 };
 * assertEquals(gaussLaguerre(1, leftward).nodes[0], 2.5);
 * ```
 */
export interface LaguerreOptions {
  /** The exponent of the distance from `origin`, above -1. Default 0. */
  alpha?: number;
  /** The finite end of the range. Default 0. */
  origin?: number;
  /** Positive for `[origin, ∞)`, negative for `(-∞, origin]`. Default 1. */
  rate?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The options of {@linkcode gaussHermite}.
 *
 * @example
 * ```ts
 * import { gaussHermite, type HermiteOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const standardNormal: HermiteOptions = { rate: 0.5 };
 * assertEquals([...gaussHermite(2, standardNormal).nodes], [-1, 1]);
 * ```
 */
export interface HermiteOptions {
  /** The exponent of the distance from `center`, above -1. Default 0. */
  alpha?: number;
  /** The middle of the weight function. Default 0. */
  center?: number;
  /** Positive: `1 / (2σ²)` for a normal density. Default 1. */
  rate?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}

/**
 * The options of {@linkcode gaussRational}.
 *
 * @example
 * ```ts
 * import { gaussRational, type RationalOptions } from "@quadrille/quadrille";
 * import { assertEquals } from "@std/assert";
 *
 * const leftward: RationalOptions = { shift: -1 };
 * assertEquals(gaussRational(1, leftward).nodes[0], -1);
 * ```
 */
export interface RationalOptions {
  /** The exponent of the distance from `origin`, above -1. Default 0. */
  alpha?: number;
  /** The exponent of `1 / |x + shift|`, above `alpha + 1`. Default 2. */
  beta?: number;
  /** The finite end of the range. Default 0. */
  origin?: number;
  /** The range is `[origin, ∞)` if `origin + shift > 0`, and `(-∞, origin]` if below. Default 1. */
  shift?: number;
  /** Divide each weight by the weight function, so that `f` is the whole integrand. Default `false`. */
  adjusted?: boolean;
}
