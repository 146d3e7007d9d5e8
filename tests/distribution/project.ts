// A user's project outside the checkout, and what its programs must report.
import { assertEquals } from "@std/assert";
import { cpSync } from "node:fs";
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

export async function installTarball(project) {
  const tarball = `${project.path}/quadrille.tgz`;
  await deno(["task", "pack", "--allow-dirty", "--output", tarball]);
  await npmInstall(project, tarball);
}

/** Takes the JSON of consumer/survey.js. */
export function assertSurvey(report) {
  assertEquals(JSON.parse(report), {
    workers: 2,
    threads: 2,
    isCallerMarked: false,
    hasSameBits: true,
    isModuleRight: true,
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
