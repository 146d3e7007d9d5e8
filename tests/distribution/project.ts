// A user's project outside the checkout, and what its programs must report.
import { assertEquals } from "@std/assert";
import { cpSync, existsSync, statSync } from "node:fs";
import { deno, outputOf, ROOT, scratchFolder } from "../support/programs.ts";
import { tool } from "../support/tools.ts";

export function newProject() {
  const project = scratchFolder();
  cpSync(`${ROOT}tests/distribution/consumer`, project.path, { recursive: true });
  return project;
}

export async function npmInstall({ path }, source) {
  Deno.writeTextFileSync(`${path}/package.json`, '{ "private": true, "type": "module" }');
  await outputOf("npm", ["install", "--prefer-offline", source], { cwd: path });
}

/** The files of the checkout as it stands. */
export async function sourceFiles() {
  const listed = await outputOf("git", ["ls-files", "-z", "-co", "--exclude-standard"]);
  return listed.split("\0").filter((file) => file !== "" && existsSync(ROOT + file));
}

/** The package is built anew only if a source is newer than it. */
export async function installTarball(project) {
  const { version } = JSON.parse(Deno.readTextFileSync(`${ROOT}package.json`));
  const tarball = `quadrille-quadrille-${version}.tgz`;
  const changed = (file) => statSync(ROOT + file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const isNewer = (file) => !/^(tests|docs|bench)\//.test(file) && changed(file) > changed(tarball);
  if ((await sourceFiles()).some(isNewer)) await deno(["task", "pack"]);
  await npmInstall(project, ROOT + tarball);
}

/** Takes the JSON of consumer/survey.js. */
export function assertSurvey(report) {
  assertEquals(JSON.parse(report), {
    workers: 2,
    threads: 2,
    isCallerMarked: false,
    hasSameBits: true,
    isModuleRight: true,
    formulas: { accelerated: true, differing: [], findsSpike: true },
    hasSameCompiledBits: true,
    thrown: [true, "too cold", 7],
    isClosureRefused: true,
    isLossReported: true,
    afterLoss: "converged",
    isOneCopy: true,
  });
}

export async function assertRunsOn(runtime, { path }, args = ["main.js"]) {
  assertSurvey(await outputOf(runtime, args, { cwd: path }));
}

/** The package's own declarations are checked too. */
export async function assertTypesWork({ path }) {
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  await outputOf(await tool("tsc"), [...flags, "typed.ts"], { cwd: path });
}
