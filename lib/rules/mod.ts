/**
 * Gauss rules of six families, and sums over a rule or a product of rules.
 *
 * @module
 */
export * from "./gauss.ts";
export type { Rule, RuleWarning } from "./rule.ts";
