import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { runScript } from "./fixtures/helpers.ts";

async function printedBy(path) {
  const { code, stdout, output } = await runScript(path, ["--allow-read=."]);
  assertEquals(code, 0, output);
  return stdout;
}

function figures(text, label) {
  return Array.from(
    text.matchAll(new RegExp(`${label} +(\\d\\S*)`, "g")),
    (match) => Number(match[1]),
  );
}

describe("the examples", () => {
  it("the demo is right to within its estimate, with the same bits both ways", async () => {
    const text = await printedBy("examples/demo.ts");
    assert(figures(text, "true error")[0] <= figures(text, "error estimate")[0], text);
    assertEquals(text.match(/with the same bits/g).length, 2);
    assertStringIncludes(text, "compiled  2.77245385");
    assertStringIncludes(text, "12 of 12 integrals");
  });

  it("the diffraction integrals meet their closed forms", async () => {
    const errors = figures(await printedBy("examples/diffraction/main.ts"), "true error");
    assertEquals(errors.map((error) => error < 1e-12), [true, true, true, true], `${errors}`);
  });
});
