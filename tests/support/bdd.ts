// Stands in for @std/testing/bdd where JSR is out of reach. Tests use only what both offer.
export { describe, it } from "node:test";
