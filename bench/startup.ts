// What importing the library and one integral add to an empty script: from the sources on Deno, and
// from the npm package on Node. Each script is a process of its own, with its modules in the cache.
import { deno, outputOf, scratchFolder } from "../tests/support/programs.ts";
import { printRow, race } from "./support/workloads.ts";

using folder = scratchFolder();

async function measure(run: (path: string) => Promise<string>, entries: string[]): Promise<void> {
  const scripts = entries.map((entry) =>
    `import { integrate } from "${new URL(`../${entry}`, import.meta.url)}";\n` +
    `integrate(Math.exp, 0, 1);`
  );
  const ways = ["", ...scripts].map((text, i) => {
    const path = `${folder.path}/${i}.mjs`;
    Deno.writeTextFileSync(path, text);
    return () => run(path);
  });
  const [emptyMs, ...loadedMs] = await race(ways, 31);
  loadedMs.forEach((ms, i) =>
    printRow(entries[i], ...[emptyMs, ms, ms - emptyMs].map((ms) => `${ms.toFixed(1)} ms`))
  );
}

await deno(["task", "pack"]);
printRow("start-up and one integral", "empty script", "with it", "added");
await measure((path) => deno(["run", "--config=deno.json", path]), [
  "lib/quadrature/mod.ts",
  "mod.ts",
]);
await measure((path) => outputOf("node", [path]), ["dist/quadrature.js", "dist/mod.js"]);
