import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { siteFor } from "../../../lib/quadrature/forms/call_sites.ts";
import { integrate } from "../../../lib/quadrature/mod.ts";

const shared = siteFor(() => 0, 1);

function makeBusy(f) {
  for (let i = 0; i < 100; i++) siteFor(f, 1024);
  return siteFor(f, 1);
}

describe("call sites", () => {
  it("go by source, and only to functions that are busy", () => {
    const power = (n) => (x) => x ** n, wave = (x) => Math.cos(x);
    assertEquals(siteFor(wave, 1024), shared);
    const sites = [shared, makeBusy(power(2)), makeBusy(wave)];
    assertEquals(new Set(sites).size, 3);
    assertEquals(siteFor(power(3), 1024), sites[1]);
  });

  it("are found for a function that hides its source", () => {
    const f = Object.assign((x) => 2 * x, { toString: null });
    assert(makeBusy(f) !== shared);
  });

  it("all give the same values and errors, and the shared one serves once they run out", () => {
    const sites = new Set();
    for (let n = 1; n <= 40; n++) {
      const f = new Function("x", "bad", `return x > 0.5 && bad ? bad() : Math.sin(${n} * x)`);
      const before = integrate(f, 0, 1);
      sites.add(makeBusy(f));
      assertEquals(integrate(f, 0, 1), before);
      assert(Math.abs(before.value - (1 - Math.cos(n)) / n) <= before.error);
      assertThrows(() => integrate(f, 0, 1, { params: () => "1" }), TypeError, "at x = 0.574");
      assertThrows(() => integrate(f, 0, 1, { params: () => BigInt(0.5) }), RangeError);
    }
    assert(sites.size > 10 && sites.has(shared));
  });
});
