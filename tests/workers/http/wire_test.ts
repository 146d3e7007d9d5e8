import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { decode, encode } from "../../../workers/http/wire.ts";

describe("the wire format", () => {
  it("keeps every number, and any text", () => {
    const special = [NaN, Infinity, -Infinity, -0, 5e-324];
    const awkward = [
      special,
      Float64Array.from(special).subarray(1),
      ["number", "1"],
      undefined,
      7n,
      "\ud800é",
    ];
    const data = fc.anything({ withBigInt: true, withTypedArray: true });
    fc.assert(fc.property(data, (value) => assertEquals(decode(encode(value)), value)), {
      seed: 1,
      examples: [[awkward], [JSON.parse('{"__proto__":{"a":1}}')], [
        new Float64Array(5000).fill(Math.PI),
      ]],
    });
  });
});
