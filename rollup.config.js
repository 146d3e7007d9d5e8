// Joins the modules into the few files of the npm package, since Node's cost of an import is mostly
// for each file. Rollup keeps `const`, where esbuild's `var` makes an integral a third slower.
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import ts from "typescript";

const { exports } = JSON.parse(readFileSync("deno.json", "utf8"));

/** The file for each folder of lib/. Whatever the pool loads late stays apart. */
const CHUNKS = {
  numeric: "numeric",
  special: "special",
  rules: "integrals",
  quadrature: "integrals",
};

/** JSDoc stays in the declarations, where editors read it. Other comments may speak to a bundler. */
function transform(source) {
  const compilerOptions = { target: "es2022", module: "esnext" };
  const { outputText } = ts.transpileModule(source, { compilerOptions });
  return outputText.replace(/^ *\/\*\*[^]*?\*\/\n/gm, "");
}

/**
 * Vite before version 8 cannot build a worker that loads modules late, unless it is configured to.
 * So here the worker holds on to those modules from its start.
 */
function load(path) {
  if (path !== resolve(exports["./worker"])) return null;
  const loader = readFileSync("workers/jobs/reference.ts", "utf8");
  const late = Array.from(
    loader.matchAll(/import\("(.*?)"\)/g),
    (match, i) =>
      `import * as late${i} from ${JSON.stringify(resolve("workers/jobs", match[1]))};
    globalThis[Symbol()] = late${i};`,
  );
  return [readFileSync(path, "utf8"), ...late].join("\n");
}

export default {
  input: Object.fromEntries(
    Object.entries(exports).map(([entry, path]) => [entry.slice(2) || "mod", path]),
  ),
  external: /^(acorn|comlink)\b/,
  plugins: [{ name: "quadrille", load, transform }],
  // All files lie side by side, since the pool looks for worker.js beside itself.
  output: {
    dir: "dist",
    chunkFileNames: "_[name].js",
    manualChunks: (path) => CHUNKS[/^lib.(\w+)/.exec(relative(".", path))?.[1]],
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  },
};
