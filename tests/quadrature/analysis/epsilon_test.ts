import { assert, assertAlmostEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { EpsilonTable } from "../../../lib/quadrature/analysis/epsilon.ts";

it("the epsilon algorithm sums the alternating harmonic series from 20 terms", () => {
  const table = new EpsilonTable();
  for (let k = 1, sum = 0; k <= 20; k++) table.add(sum += (-1) ** (k + 1) / k);
  assertAlmostEquals(table.limit, Math.LN2, table.error);
  assert(table.error < 1e-11);
});
