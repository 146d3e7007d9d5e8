// deno run -A bench/edge.ts
//
// A pool with endpoints beside the calls in place. Each endpoint is a process on loopback.
import { createPool, integrate, type Pool } from "../mod.ts";
import { denoServe } from "../tests/support/servers.ts";
import {
  costly,
  damped,
  dampings,
  printRow,
  printSpeedUp,
  race,
  termsFor,
} from "./support/workloads.ts";

const server = new URL("./support/server.ts", import.meta.url);
await using first = await denoServe(server);
await using second = await denoServe(server);

let requests = 0;
const endpoints = [first, second].map(({ url }) => async (request: Request) => {
  requests++;
  return await fetch(url, { method: "POST", body: await request.text(), signal: request.signal });
});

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

printRow("2 processes of deno serve", "in place", "pooled", "speed-up", "requests");
for (const [name, inPlace, pooled] of workloads) {
  await using pool = createPool({ endpoints });
  const [aloneMs, sharedMs] = await race([inPlace, () => (requests = 0, pooled(pool))], 5);
  printSpeedUp(name, aloneMs, sharedMs, `${requests}`);
}
