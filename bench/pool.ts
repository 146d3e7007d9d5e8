// deno run -A bench/pool.ts [speed] [small] [scaling] [memory]
//
// The pool beside the calls in place. The serial share is the processor time of the calling thread
// as a share of the time in place: its inverse bounds the speed-up on any number of cores.
import process from "node:process";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import {
  createPool,
  cubature,
  gaussLegendre,
  integrate,
  integrateProduct,
  type Options,
  type Pool,
} from "../mod.ts";
import {
  costly,
  damped,
  dampings,
  printRow,
  printSpeedUp,
  race,
  termsFor,
} from "./support/workloads.ts";

type Workload = [name: string, inPlace: () => unknown, pooled: (pool: Pool) => Promise<unknown>];

const RUNS = 11;

function callingThreadMs(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1000;
}

function workloads(): Workload[] {
  const dear = { params: termsFor(0.5) }, list = dampings(30_000);
  const chirp = (x: number): number => Math.exp(-x) * Math.sin(1e6 * x * x);
  const manySegments = (name: string, method: Options): Workload => {
    const options = { ...method, maxEvaluations: Infinity, absTol: 1e-9 };
    const { segments } = integrate(chirp, 0, 1, { ...options, segments: true });
    return [
      `cheap, ${name}, ${segments!.length} segments`,
      () => integrate(chirp, 0, 1, options),
      (pool) => pool.integrate(chirp, 0, 1, options),
    ];
  };
  const edges = Array.from({ length: 257 }, (_, i) => i / 256), share = { absTol: 1e-9 / 256 };
  const from = edges.slice(0, -1), to = edges.slice(1);
  const ripple = (x: Float64Array): number => Math.cos(30 * x[0] * x[1] + x[2]) * Math.exp(-x[2]);
  const rules = [250, 200, 200].map((n) => gaussLegendre(n, { a: 0, b: 1 }));
  const slab = ([x, y]: Float64Array, terms: number): number => {
    let z = x;
    for (let n = 0; n < terms; n++) z = Math.cos(z);
    return z / (0.1 + x * x + y * y);
  };
  const box = { params: termsFor(0.05) };
  const dearPoints = (options: Options<number>): Workload => [
    `${integrate(costly, -1, 2, options).evaluations} points of 0.5 ms, rule ${
      options.rule ?? "auto"
    }`,
    () => integrate(costly, -1, 2, options),
    (pool) => pool.integrate(costly, -1, 2, options),
  ];
  const halves = [dear.params, dear.params];
  return [
    [
      "the machine's ceiling: one long job each",
      () => halves.map((params) => integrate(costly, -1, 2, { params })),
      (pool) => pool.sweep(costly, -1, 2, halves),
    ],
    dearPoints(dear),
    dearPoints({ ...dear, rule: 61, relTol: 1e-13 }),
    [
      "sweep of 30,000 cheap integrals",
      () => list.map((params) => integrate(damped, 0, 1, { params })),
      (pool) => pool.sweep(damped, 0, 1, list),
    ],
    [
      "product rule of 1e7 points",
      () => integrateProduct(ripple, rules),
      (pool) => pool.integrateProduct(ripple, rules),
    ],
    manySegments("auto", {}),
    manySegments("no extrapolation", { method: "kronrod", extrapolate: false }),
    manySegments("kronrod", { method: "kronrod" }),
    [
      "the same as a sweep of 256 parts",
      () => from.map((a, i) => integrate(chirp, a, to[i], share)),
      (pool) => pool.sweep(chirp, from, to, from.map(() => undefined), share),
    ],
    [
      `cubature, ${cubature(slab, [0, 0], [1, 1], box).evaluations} points of 0.05 ms`,
      () => cubature(slab, [0, 0], [1, 1], box),
      (pool) => pool.cubature(slab, [0, 0], [1, 1], box),
    ],
  ];
}

async function speed(): Promise<void> {
  await using pool = createPool({ workers: 2 });
  printRow("2 workers", "in place", "pooled", "speed-up", "of ceiling", "serial share");
  let ceiling: number | undefined;
  for (const [name, inPlace, pooled] of workloads()) {
    const serialMs: number[] = [];
    const watched = async (): Promise<unknown> => {
      const start = callingThreadMs(), result = await pooled(pool);
      serialMs.push(callingThreadMs() - start);
      return result;
    };
    const [aloneMs, sharedMs] = await race([inPlace, watched], RUNS);
    // A thread's clock may tick only every 10 ms, which a mean evens out.
    const meanMs = serialMs.slice(-RUNS).reduce((sum, ms) => sum + ms) / RUNS;
    const shares = [aloneMs / sharedMs / (ceiling ??= aloneMs / sharedMs), meanMs / aloneMs];
    printSpeedUp(name, aloneMs, sharedMs, ...shares.map((part) => `${(100 * part).toFixed(1)}%`));
  }
}

async function small(): Promise<void> {
  await using pool = createPool({ workers: 2 });
  const options = { params: { rate: 1, omega: 90 } };
  const module = new URL("./support/workloads.ts", import.meta.url);
  printRow("too small to share", "in place", "pooled", "added");
  for (const f of [damped, { module, name: "damped" }]) {
    const ways = [() => integrate(damped, 0, 1, options), () => pool.integrate(f, 0, 1, options)];
    const [aloneMs, sharedMs] = await race(ways, 2001, 2000);
    const cells = [aloneMs, sharedMs, sharedMs - aloneMs].map((ms) => `${ms.toFixed(3)} ms`);
    printRow(f === damped ? "a function" : "a module's export", ...cells);
  }
}

/** An integrand that sleeps needs no core, so it shows how the scheduling alone scales. */
async function scaling(): Promise<void> {
  const sleepy = (x: number, { ms, width }: { ms: number; width: number }): number => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
    return 1 / (width * width + x * x);
  };
  const options = { params: { ms: 10, width: 0.1 } };
  const list = Array.from({ length: 128 }, (_, i) => ({ ms: 1, width: 5 + i }));
  const sleepers: Workload[] = [[
    "one integral, 10 ms a point",
    () => integrate(sleepy, -1, 2, options),
    (pool) => pool.integrate(sleepy, -1, 2, options),
  ], [
    "sweep of 128, 1 ms a point",
    () => list.map((params) => integrate(sleepy, -1, 2, { params })),
    (pool) => pool.sweep(sleepy, -1, 2, list),
  ]];
  printRow("an integrand that sleeps", "in place", "pooled", "speed-up");
  for (const [name, inPlace, pooled] of sleepers) {
    const [aloneMs] = await race([inPlace], 1, 0);
    for (const workers of [8, 32]) {
      await using pool = createPool({ workers });
      const [sharedMs] = await race([() => pooled(pool)], 3);
      printSpeedUp(`${name}, ${workers} workers`, aloneMs, sharedMs);
    }
  }
}

async function memory(): Promise<void> {
  setFlagsFromString("--expose-gc");
  const collect: () => void = runInNewContext("gc");
  const megabytes = (): number[] => {
    collect();
    const { heapUsed, rss } = Deno.memoryUsage();
    return [heapUsed / 1e6, rss / 1e6];
  };
  const print = (name: string, sizes: number[]) =>
    printRow(name, ...sizes.map((mb) => `${mb.toFixed(1)} MB`));
  await using pool = createPool({ workers: 2 });
  const exported = { module: new URL("./support/workloads.ts", import.meta.url), name: "damped" };
  const { signal } = new AbortController();
  printRow("memory", "heap", "process");
  for (let calls = 1; calls <= 100_000; calls++) {
    // A module's export always goes to a worker.
    await pool.integrate(exported, 0, 1, { params: { rate: 1, omega: calls % 9 }, signal });
    if (calls % 25_000 === 0) print(`after ${calls} calls`, megabytes());
  }
  const list = dampings(1e6), [before] = megabytes();
  let peak = 0, reports = 0;
  const onProgress = (): void => {
    if (++reports % 8 === 0) peak = Math.max(peak, megabytes()[0]);
  };
  const results = await pool.sweep(damped, 0, 1, list, { onProgress });
  print(`a sweep of ${list.length}: the most that it held`, [peak - before]);
  print(`its ${results.length} results`, [megabytes()[0] - before]);
  // The list must outlive the last measurement, as it did the first.
  list.length = results.length = 0;
}

for (const part of [speed, small, scaling, memory]) {
  if (Deno.args.length > 0 && !Deno.args.includes(part.name)) continue;
  await part();
  console.log();
}
