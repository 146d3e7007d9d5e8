import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cubatureVector, vectorized } from "../../../mod.ts";
import { all } from "../box_families.ts";

describe("cubatureVector", () => {
  const density = ([x, y]) => Math.exp(-((x - 3) ** 2) - (y - x) ** 2);
  const moments = (x, out) => out.set([1, x[1], x[0] * x[1]].map((factor) => factor * density(x)));
  const plane = [all(2, -Infinity), all(2, Infinity)];

  it("gives moments by every method", () => {
    for (const method of ["auto", "adaptive", "sparse", "qmc"]) {
      const { values, errors } = cubatureVector(moments, 3, ...plane, { method, relTol: 1e-4 });
      [1, 3, 9.5].forEach((moment, j) =>
        assertAlmostEquals(values[j], Math.PI * moment, errors[j])
      );
    }
  });

  it("gives each integral its own status", () => {
    const mixed = ([x, y], out) => out.set([x * y, 1 / x, 0, Math.abs(x - y)]);
    const { statuses, values } = cubatureVector(mixed, 4, [0, 0], [1, 1], {
      relTol: 1e-4,
      throwOnFailure: false,
    });
    assertEquals(statuses, ["converged", "divergent", "converged", "converged"]);
    assertAlmostEquals(values[3], 1 / 3, 1e-4);
  });

  it("gives the same bits when vectorised, and works in one dimension", () => {
    const columns = vectorized(([x, y], out, _, needed) => {
      const row = new Float64Array(3);
      x.forEach((_, i) => {
        moments([x[i], y[i]], row);
        row.forEach((value, j) => needed[j] && (out[j][i] = value));
      });
    });
    const options = { method: "adaptive", relTol: 1e-3 };
    assertEquals(
      cubatureVector(columns, 3, ...plane, options),
      cubatureVector(moments, 3, ...plane, options),
    );
    const { values } = cubatureVector(([x], out) => out.set([x, Math.log(x)]), 2, [1], [0]);
    assertAlmostEquals(values[1], 1, 1e-8);
  });

  it("checks its arguments and what f gives", () => {
    assertThrows(() => cubatureVector(moments, 0, ...plane), RangeError, "count");
    assertThrows(() => cubatureVector(moments, 4, ...plane), TypeError, "out[3] unfilled at x = (");
    assertThrows(
      () => cubatureVector(moments, 3, ...plane, { method: "kronrod" }),
      RangeError,
      '"qmc"',
    );
    assertThrows(() => cubatureVector(moments, 3, ...plane, { seed: 0.5 }), RangeError, "seed");
  });
});
