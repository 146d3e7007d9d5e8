import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { packNumbers, unpack } from "../../../workers/jobs/params_pack.ts";

describe("a pack of params", () => {
  it("gives back exactly what went in, or declines", () => {
    const number = fc.double(), field = fc.oneof({ arbitrary: number, weight: 9 }, fc.string());
    const keys = fc.constantFrom("a", "b", "__proto__");
    const shapes = [
      field,
      fc.array(field, { maxLength: 2 }),
      fc.array(fc.tuple(keys, field), { maxLength: 2 }).map(Object.fromEntries),
    ];
    const lists = fc.oneof(
      ...[...shapes, fc.oneof(...shapes)].map((shape) =>
        fc.array(shape, { minLength: 2, maxLength: 3 })
      ),
    );
    const packed = new Set();
    fc.assert(
      fc.property(lists, (list) => {
        const pack = packNumbers(list, 1, list.length);
        if (pack === undefined) return;
        const [length, at] = unpack(structuredClone(pack));
        assertEquals(Array.from({ length }, (_, i) => at(i)), list.slice(1));
        packed.add(Object.prototype.toString.call(list[1]));
      }),
      { seed: 1, numRuns: 2000 },
    );
    assert(packed.size === 3);
  });
});
