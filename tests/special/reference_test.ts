import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import companions from "../data/companions.json" with { type: "json" };
import rows from "../data/special.json" with { type: "json" };
import { scoreRow } from "./reference.ts";

describe("values from Arb and mpmath", () => {
  const scores = [...rows, ...companions].map(scoreRow);
  for (const region of new Set(scores.map((score) => score.region))) {
    it(region, () => {
      const own = scores.filter((score) => score.region === region).sort((a, b) =>
        a.error - b.error
      );
      const median = own[own.length >> 1], worst = own[own.length - 1];
      assert(worst.error < 1e-14, worst.report);
      assert(median.error < 5e-16, `the median error is ${median.error}`);
    });
  }
});
