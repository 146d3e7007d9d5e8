// What importing the library and one integral add to an empty script. Each script is a process of
// its own, which finds its modules in the cache.
import { deno, scratchFolder } from "../tests/support/programs.ts";
import { printRow, race } from "./support/workloads.ts";

using folder = scratchFolder();
const entries = ["lib/quadrature/mod.ts", "mod.ts"];
const scripts = entries.map((entry) =>
  `import { integrate } from "${new URL(`../${entry}`, import.meta.url)}";\n` +
  `integrate(Math.exp, 0, 1);`
);
const ways = ["", ...scripts].map((text, i) => {
  const path = `${folder.path}/${i}.ts`;
  Deno.writeTextFileSync(path, text);
  return () => deno(["run", "--config=deno.json", path]);
});
const [emptyMs, ...loadedMs] = await race(ways, 31);
printRow("start-up and one integral", "empty script", "with it", "added");
loadedMs.forEach((ms, i) =>
  printRow(entries[i], ...[emptyMs, ms, ms - emptyMs].map((ms) => `${ms.toFixed(1)} ms`))
);
