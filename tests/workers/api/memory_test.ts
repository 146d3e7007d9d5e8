import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { runScript } from "../fixtures/helpers.ts";

describe("the memory of a pool", () => {
  it("does not grow with its calls, and a sweep holds only its results", async () => {
    const flags = ["--allow-read", "--v8-flags=--expose-gc"];
    const { code, stdout, output } = await runScript("tests/workers/fixtures/growth.ts", flags);
    assertEquals(code, 0, output);
    const { perCall, perResult, besideEachResult, afterCall } = JSON.parse(stdout);
    // A call that was held on to would take over 500 bytes. Compiled code adds a few.
    assert(perCall.every((bytes) => bytes < 150), stdout);
    assert(perResult < 120 && besideEachResult < 10, stdout);
    // Its params took 8 MB.
    assert(afterCall < 1e6, stdout);
  });

  it("is for each run within the footprint that its form states", async () => {
    const flags = ["--v8-flags=--expose-gc"];
    const { code, stdout, output } = await runScript("tests/workers/fixtures/footprints.ts", flags);
    assertEquals(code, 0, output);
    for (const [problem, share] of JSON.parse(stdout)) {
      assert(share > 0 && share < 1, `${problem}: ${share}`);
    }
  });
});
