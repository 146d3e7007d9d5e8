/**
 * Bessel, Hankel and Airy functions of real order and real or complex argument, with their
 * derivatives, zeros, logarithms and spherical forms.
 *
 * @example
 * ```ts
 * import { besselJ } from "@quadrille/quadrille/special";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * assertAlmostEquals(besselJ(0, 2.404825557695773), 0, 1e-15);
 * ```
 *
 * @module
 */
export type { Complex } from "../numeric/complex.ts";
export { airyAi, airyAiPrime, airyBi, airyBiPrime } from "./airy.ts";
export { besselI, besselJ, besselK, besselY, hankel1, hankel2 } from "./bessel.ts";
export {
  besselIPrime,
  besselJPrime,
  besselKPrime,
  besselYPrime,
  hankel1Prime,
  hankel2Prime,
} from "./derivatives.ts";
export { logBesselI, logBesselK } from "./logarithms.ts";
export type { ScalingOptions } from "./options.ts";
export {
  besselISequence,
  besselJSequence,
  besselKSequence,
  besselYSequence,
  hankel1Sequence,
  hankel2Sequence,
  type Sequence,
  type SequenceOptions,
  type SequenceStatus,
} from "./sequences.ts";
export { sphericalJ, sphericalY } from "./spherical.ts";
export {
  airyAiZeros,
  airyBiZeros,
  besselJPrimeZeros,
  besselJZeros,
  besselYZeros,
} from "./zeros.ts";
