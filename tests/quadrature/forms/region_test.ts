import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cubature, IntegrationError, vectorized } from "../../../mod.ts";
import { all, assertSolved } from "../box_families.ts";

const one = () => 1, decay = (x) => Math.exp(-x[0] - Math.abs(x[1]));
const solves = (f, lower, upper, exact, options) =>
  assertSolved({ f, lower, upper, exact }, options);

describe("a region", () => {
  it("is integrated by every method", () => {
    const upper = [1, ...all(3, (x) => x[x.length - 1])];
    for (const method of ["auto", "adaptive", "sparse", "qmc"]) {
      solves((x) => x[3], all(4, 0), upper, 1 / 120, { method, relTol: 1e-3 });
    }
    solves((x) => x[0], [() => 1], [() => 3], 4);
  });

  it("may be curved, with limits that round to NaN at its edge", () => {
    const reach = (x) => Math.sqrt(1 - x.reduce((sum, t) => sum + t * t, 0)),
      back = (x) => -reach(x);
    solves(one, [-1, back, back], [1, reach, reach], 4 * Math.PI / 3, { relTol: 1e-7 });
  });

  it("may be infinite", () => {
    solves(decay, [0, (x) => 2 * x[0]], [Infinity, Infinity], 1 / 3);
    solves(decay, [0, (x) => -x[0]], [Infinity, -Infinity], -1 / 2);
    solves(decay, [0, 0], [2, (x) => x[0] < 1 ? Infinity : 0], 1 - 1 / Math.E);
    solves(decay, [0, () => -Infinity], [Infinity, Infinity], 2, { relTol: 1e-6 });
    solves(decay, [0, () => Infinity], [1, Infinity], 0);
  });

  it("counts negatively where its limits cross, and not at all where they meet", () => {
    solves(one, [0, (x) => x[0]], [3, 1], -1.5);
    solves(([x, y]) => y / Math.max(0, x) ** 2, [-1, 0], [1, (x) => Math.max(0, x[0])], 1 / 2);
  });

  it("hands a limit the outer coordinates and the params", () => {
    const upper = (x, slope) => {
      assertEquals(x.length, 1);
      const limit = slope * x[0];
      x[0] = NaN;
      return limit;
    };
    const columns = vectorized(([x], out) => out.set(x));
    assertAlmostEquals(cubature(columns, [0, 0], [1, upper], { params: 6 }).value, 2, 1e-14);
  });

  it("names a limit that gives no number, and the point", () => {
    const call = (limit) => () => cubature(one, [0, 0, limit], [1, 1, 1]);
    assertThrows(
      call((x) => Math.sqrt(x[0] - 0.5)),
      RangeError,
      "lower[2] must return a number, but returned NaN at x = (0.",
    );
    assertThrows(call(() => "1"), TypeError, 'lower[2] must return a number, but returned "1"');
    assertThrows(call("x"), TypeError, "lower[2] must be a number or a function");
  });

  it("says where between its limits the trouble is", () => {
    const call = () => cubature(([_, y]) => 1 / y, [1, 0], [2, (x) => x[0]], { relTol: 1e-3 });
    assertThrows(call, IntegrationError, "of the way between the limits");
  });
});
