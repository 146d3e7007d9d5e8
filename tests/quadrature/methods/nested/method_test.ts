import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { breaksIn } from "../../../../lib/quadrature/methods/nested/landmarks.ts";
import { assertSolved, BOX_FAMILIES, cube } from "../../box_families.ts";
import { draws } from "../../families.ts";

describe("nested integration", () => {
  it("resolves slanted jumps and kinks", () => {
    const { uniform } = draws(6);
    for (const name of ["slanted jump", "slanted kink"]) {
      assertSolved(BOX_FAMILIES[name](2, uniform), { relTol: 1e-11 });
    }
  });

  it("keeps the caps of a disc, which its lines only graze", () => {
    const disc = ([x, y]) => (x - 0.41) ** 2 + (y - 0.57) ** 2 < 0.09 ? 1 : 0;
    assertSolved(cube(2, disc, 0.09 * Math.PI), { relTol: 1e-9 });
  });

  it("tells jumps and kinks from a smooth peak", () => {
    const t = Array.from({ length: 4001 }, (_, i) => i * 1777 % 4001 / 4000);
    const places = (f) => breaksIn(t, t.map(f), 1, 0, 0).map((x) => x.toFixed(2));
    assertEquals(places((x) => (x > 0.3001 ? 1 : 0) + Math.abs(x - 0.7001)), ["0.30", "0.70"]);
    assertEquals(places((x) => Math.exp(-1e4 * (x - 0.5) ** 2)), []);
  });
});
