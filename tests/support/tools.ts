// The other runtimes and build tools. They are large, so only those who use them get them: from
// npm, into .tools/.
import { existsSync } from "node:fs";
import { outputOf, ROOT } from "./programs.ts";

const PACKAGES = {
  bun: "bun@1.5.0",
  esbuild: "esbuild@0.28.2",
  vite: "vite@8.4.4",
  webpack: "webpack@5.114.1 webpack-cli@7.3.3",
  tsc: "typescript@5.9.3",
  workerd: "workerd@1.20261211.1",
};

/** The path of a program, which is installed at its first use. */
export async function tool(name: keyof typeof PACKAGES): Promise<string> {
  const packages = PACKAGES[name].split(" ");
  const folder = `${ROOT}.tools/${packages[0]}`, installed = `${folder}/installed`;
  if (!existsSync(installed)) {
    Deno.mkdirSync(folder, { recursive: true });
    await outputOf("npm", ["install", "--prefix", folder, ...packages]);
    Deno.writeTextFileSync(installed, "");
  }
  return `${folder}/node_modules/.bin/${name}`;
}
