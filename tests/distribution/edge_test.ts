import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { outputOf } from "../support/programs.ts";
import { denoServe, workerd } from "../support/servers.ts";
import { tool } from "../support/tools.ts";
import { installTarball, newProject } from "./project.ts";

const SAME_BITS = { workers: 0, differing: [] };

async function bundled() {
  using project = newProject();
  await installTarball(project);
  const flags = ["--bundle", "--format=esm", "--keep-names"];
  return await outputOf(await tool("esbuild"), ["edge.js", ...flags], { cwd: project.path });
}

async function ask(server, path) {
  return await (await fetch(server.url + path)).json();
}

/** Three processes, of which one coordinates. The other two are then ended in turn. */
async function assertSpreads(startProcess) {
  await using coordinator = await startProcess();
  await using first = await startProcess();
  await using second = await startProcess();
  const query = new URLSearchParams({ endpoints: `${first.url} ${second.url}` });
  const survey = () => ask(coordinator, `survey?${query}`);

  assertEquals(await survey(), SAME_BITS);
  const jobs = [await ask(first, "jobs"), await ask(second, "jobs")];
  assert(jobs[0] > 0 && jobs[1] > 0, `${jobs}`);

  await first.stop();
  assertEquals(await survey(), SAME_BITS);

  await second.stop();
  const { error } = await survey();
  for (const { url } of [first, second]) assertStringIncludes(error, `${url} was not reached`);
}

const bundle = await bundled();

describe("workerd", () => {
  for (const flags of [[], ["nodejs_compat"]]) {
    it(`runs a pool in place, with the flags [${flags}]`, async () => {
      await using server = await workerd(bundle, flags);
      assertEquals(await ask(server, "survey"), SAME_BITS);
    });
  }

  it("loops over a compiled function, and still finds its spike", async () => {
    await using server = await workerd(bundle);
    const expected = { accelerated: false, differing: [], findsSpike: true };
    assertEquals(await ask(server, "formulas"), expected);
  });

  it("gets its 413 through to the sender of a large body", async () => {
    await using server = await workerd(bundle);
    for (const megabytes of [2, 5, 8]) {
      const init = { method: "POST", headers: { key: "open" }, body: " ".repeat(megabytes << 20) };
      const response = await fetch(server.url, init);
      assertStringIncludes(await response.text(), "maxBodyBytes");
      assertEquals(response.status, 413);
    }
  });

  it("spreads a pool's jobs over other processes", () => assertSpreads(() => workerd(bundle)));
});

describe("deno serve", () => {
  it("spreads a pool's jobs over other processes", () => {
    const program = new URL("./consumer/edge.js", import.meta.url);
    return assertSpreads(() => denoServe(program, "--allow-net=127.0.0.1"));
  });
});
