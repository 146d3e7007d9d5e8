import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { runScript } from "../workers/fixtures/helpers.ts";

describe("the memory of compiled functions", () => {
  it("does not grow with calls or compilations", async () => {
    const flags = ["--v8-flags=--expose-gc,--no-compilation-cache"];
    const { code, stdout, output } = await runScript("tests/compiler/growth.ts", flags);
    assertEquals(code, 0, output);
    const { perCall, perCompilation } = JSON.parse(stdout);
    // A call that was held on to would take over 100 bytes, and a formula over 5,000.
    assert(perCall < 10 && perCompilation < 1000, stdout);
  });
});
