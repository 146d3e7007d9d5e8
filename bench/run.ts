// deno task bench [NAME...]
//
// Runs each benchmark in this folder in a process of its own, or those whose name has a NAME in it.
const folder = new URL("./", import.meta.url);
const all = Array.from(Deno.readDirSync(folder), ({ name }) => name)
  .filter((name) => name.endsWith(".ts") && name !== "run.ts").sort();
const chosen = Deno.args.length === 0
  ? all
  : all.filter((name) => Deno.args.some((part) => name.includes(part)));

if (chosen.length === 0) {
  console.error(`no benchmark matches ${Deno.args.join(" or ")}; there are ${all.join(", ")}`);
  Deno.exitCode = 2;
}
for (const name of chosen) {
  console.log(`\n# bench/${name}\n`);
  const args = ["run", "-A", new URL(name, folder).href];
  const { success } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
  if (!success) Deno.exitCode = 1;
}
