// deno run -A bench/edge.ts
//
// A pool with endpoints beside the calls in place. Each endpoint is a process on loopback.
import { createPool, integrate, type Pool } from "../mod.ts";
import { outputOf } from "../tests/support/programs.ts";
import { denoServe, type Server, workerd } from "../tests/support/servers.ts";
import { tool } from "../tests/support/tools.ts";
import {
  costly,
  damped,
  dampings,
  printRow,
  printSpeedUp,
  race,
  termsFor,
} from "./support/workloads.ts";

const dear = { params: termsFor(2) }, cheap = { params: { rate: 1, omega: 3000 } };
const list = dampings(100_000), terms = Array<number>(64).fill(termsFor(0.03));
const workloads: [string, () => unknown, (pool: Pool) => Promise<unknown>][] = [[
  "one integral, 2 ms a point",
  () => integrate(costly, -1, 2, dear),
  (pool) => pool.integrate({ name: "costly" }, -1, 2, dear),
], [
  "sweep of 64, 0.03 ms a point",
  () => terms.map((params) => integrate(costly, -1, 2, { params })),
  (pool) => pool.sweep({ name: "costly" }, -1, 2, terms),
], [
  "sweep of 100,000 cheap integrals",
  () => list.map((params) => integrate(damped, 0, 1, { params })),
  (pool) => pool.sweep({ name: "damped" }, 0, 1, list),
], [
  "one cheap integral",
  () => integrate(damped, 0, 1, cheap),
  (pool) => pool.integrate({ name: "damped" }, 0, 1, cheap),
]];

async function measure(runtime: string, start: () => Promise<Server>): Promise<void> {
  await using first = await start();
  await using second = await start();
  let requests = 0;
  const endpoints = [first, second].map(({ url }) => async (request: Request) => {
    requests++;
    return await fetch(url, { method: "POST", body: await request.text(), signal: request.signal });
  });
  printRow(`2 processes of ${runtime}`, "on one", "on both", "speed-up", "requests", "in place");
  for (const [name, inPlace, pooled] of workloads) {
    await using one = createPool({ endpoints: endpoints.slice(0, 1) });
    await using both = createPool({ endpoints });
    const [oneMs, bothMs] = await race(
      [() => pooled(one), () => (requests = 0, pooled(both))],
      3,
      1,
    );
    // This is timed apart, since another runtime's `Math` may give other bits.
    const [hereMs] = await race([inPlace], 3, 1);
    printSpeedUp(name, oneMs, bothMs, `${requests}`, `${hereMs.toFixed(1)} ms`);
  }
  console.log();
}

const server = new URL("./support/server.ts", import.meta.url);
const bundle = await outputOf(await tool("esbuild"), [
  "bench/support/server.ts",
  "--bundle",
  "--format=esm",
]);
await measure("deno serve", () => denoServe(server));
await measure("workerd", () => workerd(bundle));
