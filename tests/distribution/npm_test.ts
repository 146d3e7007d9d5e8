import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync, existsSync } from "node:fs";
import { outputOf, ROOT, scratchFolder } from "../support/programs.ts";
import { tool } from "../support/tools.ts";
import {
  assertRunsOn,
  assertTypesWork,
  installTarball,
  newProject,
  npmInstall,
} from "./project.ts";

/** Commits the checkout as it stands to a new repository. */
async function snapshot(path) {
  const listed = await outputOf("git", ["ls-files", "-z", "-co", "--exclude-standard"]);
  for (const file of listed.split("\0")) {
    if (file !== "" && existsSync(ROOT + file)) cpSync(ROOT + file, `${path}/${file}`);
  }
  const settings = ["user.name=Test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Snapshot"]]) {
    await outputOf("git", [...settings.flatMap((entry) => ["-c", entry]), ...args], { cwd: path });
  }
}

describe("the package for npm", () => {
  it("has the name, version and entries of deno.json", () => {
    const read = (file) => JSON.parse(Deno.readTextFileSync(ROOT + file));
    const npm = read("package.json"), { name, version, exports, imports } = read("deno.json");
    const built = (path) => path.replace("./", "./dist/").replace(/\.ts$/, ".js");
    assertEquals([npm.name, npm.version], [name, version]);
    assertEquals(
      Object.entries(npm.exports),
      Object.entries(exports).map(([entry, path]) => [entry, built(path)]),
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
