// What importing the library and one integral add to an empty cached script.
import { median } from "./support/workloads.ts";

const RUNS = 41;
const integral = (path: string): string =>
  `import { integrate } from "${new URL(path, import.meta.url)}"; integrate(Math.exp, 0, 1);`;
const SCRIPTS = {
  "empty": "",
  "mod.ts": integral("../mod.ts"),
  "./quadrature": integral("../lib/quadrature/mod.ts"),
};

const folder = Deno.makeTempDirSync(), config = `${import.meta.dirname}/../deno.json`;
const commands = Object.values(SCRIPTS).map((source, i) => {
  Deno.writeTextFileSync(`${folder}/${i}.ts`, source);
  return new Deno.Command(Deno.execPath(), { args: ["run", "-c", config, `${folder}/${i}.ts`] });
});
const times = commands.map((): number[] => []);
for (let run = 0; run < RUNS; run++) {
  commands.forEach((command, i) => {
    const start = performance.now();
    if (!command.outputSync().success) throw new Error(`script ${i} failed`);
    times[i].push(performance.now() - start);
  });
}
Deno.removeSync(folder, { recursive: true });

const medians = times.map(median), tenths = (ms: number): number => Number(ms.toFixed(1));
console.table(Object.fromEntries(
  Object.keys(SCRIPTS).map((name, i) => [name, {
    ms: tenths(medians[i]),
    "ms added": tenths(medians[i] - medians[0]),
  }]),
));
