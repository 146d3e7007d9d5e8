import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync } from "node:fs";
import { outputOf, ROOT, scratchFolder } from "../support/programs.ts";
import { tool } from "../support/tools.ts";
import {
  assertRunsOn,
  assertTypesWork,
  installTarball,
  newProject,
  npmInstall,
  sourceFiles,
} from "./project.ts";

/** Commits the checkout as it stands to a new repository. */
async function snapshot(path) {
  for (const file of await sourceFiles()) cpSync(ROOT + file, `${path}/${file}`);
  const settings = ["user.name=Test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Snapshot"]]) {
    await outputOf("git", [...settings.flatMap((entry) => ["-c", entry]), ...args], { cwd: path });
  }
}

describe("the package for npm", () => {
  it("has the name, version and entries of deno.json", () => {
    const read = (file) => JSON.parse(Deno.readTextFileSync(ROOT + file));
    const npm = read("package.json"), { name, version, exports, imports } = read("deno.json");
    const built = (entry, path) => ({
      types: path.replace("./", "./dist/types/").replace(/\.[jt]s$/, ".d.ts"),
      default: `./dist/${entry.slice(2) || "mod"}.js`,
    });
    assertEquals([npm.name, npm.version], [name, version]);
    assertEquals(
      Object.entries(npm.exports),
      Object.entries(exports).map(([entry, path]) => [entry, built(entry, path)]),
    );
    for (const [dependency, pinned] of Object.entries(npm.dependencies)) {
      assertEquals(`npm:${dependency}@${pinned}`, imports[dependency]);
    }
  });

  it("works from the tarball, on Node and on Bun, with its types", async () => {
    using project = newProject();
    await installTarball(project);
    await assertRunsOn("node", project);
    await assertRunsOn("node", project, ["--input-type=module", "-e", 'import "./main.js"']);
    // As on Node 21 and up to 22.2.
    const older = "--import=data:text/javascript,delete process.getBuiltinModule";
    await assertRunsOn("node", project, [older, "main.js"]);
    await assertRunsOn(await tool("bun"), project);
    await assertTypesWork(project);
  });

  it("works from git, on Node, with its types", async () => {
    using repository = scratchFolder();
    using project = newProject();
    await snapshot(repository.path);
    await npmInstall(project, `git+file://${repository.path}`);
    await assertRunsOn("node", project);
    await assertTypesWork(project);
  });
});
