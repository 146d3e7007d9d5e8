/**
 * Gauss rules, and sums over a rule or a product of rules.
 *
 * @module
 */
export * from "./gauss.ts";
export type * from "./gauss_options.ts";
export type { Rule, RuleWarning } from "./rule.ts";
export { integrateSamples, type SamplesResult } from "./samples.ts";
export type { ProductIntegrand } from "./grid.ts";
export {
  applyRule,
  integrateProduct,
  type ProductOptions,
  type ProductProgress,
  type RuleLike,
} from "./product.ts";
