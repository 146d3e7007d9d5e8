import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createHash } from "node:crypto";
import { deno, outputOf, ROOT, scratchFolder } from "../support/programs.ts";
import { serve } from "../support/servers.ts";
import { assertSurvey, newProject } from "./project.ts";

const NAME = "@quadrille/quadrille";

/** Enough of JSR to take one package from `deno publish` and to serve it. */
function registry(folder) {
  const files = new Map();
  let version;

  async function accept(request) {
    Deno.writeFileSync(`${folder}/upload`, await request.bytes());
    const names = await outputOf("tar", ["-xvf", "upload"], { cwd: folder });
    for (const name of names.trim().split("\n")) {
      files.set(name.replace(/^\.?\/?/, "/"), Deno.readFileSync(`${folder}/${name}`));
    }
    return Response.json({ id: "1", status: "success", error: null });
  }

  function describeVersion() {
    const manifest = Array.from(files, ([path, bytes]) => {
      const checksum = `sha256-${createHash("sha256").update(bytes).digest("hex")}`;
      return [path, { size: bytes.length, checksum }];
    });
    const { exports } = JSON.parse(new TextDecoder().decode(files.get("/deno.json")));
    return Response.json({ manifest: Object.fromEntries(manifest), exports });
  }

  const server = serve((request) => {
    const { pathname } = new URL(request.url), path = pathname.replace(`/${NAME}/`, "");
    if (request.method === "POST") return version = pathname.split("/").at(-1), accept(request);
    if (pathname.endsWith("/packages/quadrille")) return Response.json({});
    if (path === "meta.json") return Response.json({ versions: { [version]: {} } });
    if (path === `${version}_meta.json`) return describeVersion();
    const file = files.get(path.replace(version, ""));
    return new Response(file, { status: file ? 200 : 404 });
  });
  return { ...server, files };
}

describe("the package for Deno", () => {
  it("works from a linked clone, without a registry", async () => {
    using project = newProject();
    await using empty = serve(() => new Response(null, { status: 404 }));
    Deno.writeTextFileSync(`${project.path}/deno.json`, JSON.stringify({ links: [ROOT] }));
    const options = { cwd: project.path, env: { JSR_URL: empty.url } };
    assertSurvey(await deno(["run", `--allow-read=.,${ROOT}`, "main.js"], options));
  });

  it("says what to do when it is imported by its path, without its deno.json", async () => {
    using project = scratchFolder();
    const script = `import { createPool } from ${JSON.stringify(`${ROOT}mod.ts`)};
      await createPool({ workers: 1 }).integrate(Math.sin, 0, 1);`;
    Deno.writeTextFileSync(`${project.path}/main.js`, script);
    const run = (...flags) => deno(["run", "-R", ...flags, "main.js"], { cwd: project.path });
    await assertRejects(() => run(), Error, 'list the clone under "links"');
    await run("--config", `${ROOT}deno.json`);
  });

  it("is published to a stand-in registry, and works from there", async () => {
    using store = scratchFolder();
    using project = newProject();
    await using jsr = registry(store.path);
    const publish = ["publish", "--allow-dirty", "--no-provenance", "--token", "unchecked"];
    await deno(publish, { env: { JSR_URL: jsr.url } });

    const shipped = [...jsr.files.keys()];
    assert(shipped.includes("/workers/threads/worker.js"));

    const imports = { [NAME]: `jsr:${NAME}` };
    Deno.writeTextFileSync(`${project.path}/deno.json`, JSON.stringify({ imports }));
    const env = { JSR_URL: jsr.url, DENO_DIR: `${store.path}/cache` };
    const inProject = (...args) => deno(args, { cwd: project.path, env });
    await inProject("check", "typed.ts");
    await inProject("cache", "main.js", "integrands.js");

    // The threads start from the cache, and need a permission only for the user's own module.
    await jsr.stop();
    assertSurvey(await inProject("run", "--cached-only", "--allow-read=integrands.js", "main.js"));
    assertEquals(await inProject("run", "--cached-only", "unprivileged.js"), "converged\n");

    assertEquals(
      shipped.filter((path) => !/^\/(lib|compiler|workers)\/.*\.[jt]s$/.test(path)).sort(),
      ["/CHANGELOG.md", "/LICENSE", "/README.md", "/deno.json", "/mod.ts"],
    );
  });
});
