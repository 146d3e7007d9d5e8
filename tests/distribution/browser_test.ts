import { describe, it } from "@std/testing/bdd";
import { existsSync } from "node:fs";
import { outputOf } from "../support/programs.ts";
import { serve, start } from "../support/servers.ts";
import { tool } from "../support/tools.ts";
import { assertSurvey, installTarball, newProject } from "./project.ts";

const PAGE = '<!doctype html><script type="module" src="page.js"></script>';
const LONGEST_VISIT_MS = 120_000;

function chromium(url, profile) {
  return start(Deno.env.get("CHROMIUM") ?? "chromium", [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-breakpad",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--enable-logging=stderr",
    // Chromium's sandbox refuses to run as root.
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    `--user-data-dir=${profile}`,
    url,
  ]);
}

/** What the page in `folder` posts once Chromium has opened it. */
async function visit(folder) {
  let report;
  await using site = serve(async (request) => {
    const { pathname } = new URL(request.url), file = folder + pathname;
    const answer = (body, type) => new Response(body, { headers: { "content-type": type } });
    if (request.method === "POST") return answer(report = await request.text(), "text/plain");
    if (pathname === "/") return answer(PAGE, "text/html");
    if (existsSync(file)) return answer(Deno.readFileSync(file), "text/javascript");
    return new Response(null, { status: 404 });
  });
  await using browser = chromium(site.url, `${folder}/profile`);
  for (let ms = 0; report === undefined; ms += 50) {
    if (ms > LONGEST_VISIT_MS || !browser.isRunning) throw new Error(`no report:\n${browser.log}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return report;
}

describe("a bundled page", () => {
  it("runs the pool in Chromium", async () => {
    using project = newProject();
    await installTarball(project);
    const entries = ["page.js", "integrands.js", "worker=@quadrille/quadrille/worker"];
    const flags = ["--bundle", "--format=esm", "--minify", "--keep-names", "--outdir=site"];
    await outputOf(await tool("esbuild"), [...entries, ...flags], { cwd: project.path });
    assertSurvey(await visit(`${project.path}/site`));
  });
});
