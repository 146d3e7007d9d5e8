import { assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync, existsSync } from "node:fs";
import { createHandler } from "../../mod.ts";
import { outputOf } from "../support/programs.ts";
import { serve, start, startServer } from "../support/servers.ts";
import { tool } from "../support/tools.ts";
import { assertSurvey, installTarball, newProject } from "./project.ts";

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

function serveFolder(folder) {
  return serve((request) => {
    const { pathname } = new URL(request.url), isPage = pathname === "/";
    const file = folder + (isPage ? "/index.html" : pathname);
    if (!existsSync(file)) return new Response(null, { status: 404 });
    const headers = { "content-type": isPage ? "text/html" : "text/javascript" };
    return new Response(Deno.readFileSync(file), { headers });
  });
}

/** Opens consumer/page.js, which calls a handler of another origin and then reports to it. */
async function assertPageWorks(site, { path }) {
  let report;
  const handler = createHandler({
    integrands: { sine: Math.sin },
    authorize: ({ headers }) => headers.get("authorization") === "open",
    cors: [new URL(site.url).origin],
  });
  await using endpoint = serve(async (request) =>
    request.url.endsWith("/report")
      ? new Response(report = await request.text())
      : await handler(request)
  );
  await using browser = chromium(`${site.url}#${endpoint.url}`, `${path}/node_modules/.profile`);
  for (let ms = 0; report === undefined; ms += 50) {
    if (ms > LONGEST_VISIT_MS || !browser.isRunning) throw new Error(`no report:\n${browser.log}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  const { threads, deepest, tooDeep, overHttp, refused } = JSON.parse(report);
  assertSurvey(JSON.stringify(threads));
  assertStringIncludes(deepest, "converged");
  assertStringIncludes(tooDeep, "nested too deeply");
  assertStringIncludes(overHttp, "converged");
  assertStringIncludes(refused, 'answered 403: "not authorized"');
}

const BUILDS = {
  esbuild: [
    ...["page.js", "integrands.js", "worker=@quadrille/quadrille/worker"],
    ...["--bundle", "--format=esm", "--minify", "--keep-names", "--outdir=dist"],
  ],
  vite: ["build"],
  webpack: ["--mode=production", "--no-optimization-minimize"],
};

describe("a page in Chromium", () => {
  for (const [bundler, args] of Object.entries(BUILDS)) {
    it(`runs the pool when it is built by ${bundler}`, async () => {
      using project = newProject();
      await installTarball(project);
      await outputOf(await tool(bundler), args, { cwd: project.path });
      cpSync(`${project.path}/index.html`, `${project.path}/dist/index.html`, { force: false });
      await using site = serveFolder(`${project.path}/dist`);
      await assertPageWorks(site, project);
    });
  }

  it("runs the pool under Vite's dev server", async () => {
    using project = newProject();
    await installTarball(project);
    const argsFor = (port) => [project.path, "--host=127.0.0.1", `--port=${port}`, "--strictPort"];
    await using site = await startServer(await tool("vite"), argsFor);
    await assertPageWorks(site, project);
  });
});
