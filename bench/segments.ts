// Shows that time and memory are linear in the segments, and that the loop over them makes no
// garbage. Each size has a process of its own, whose peak memory is that of one integral.
import { Session } from "node:inspector/promises";
import process from "node:process";
import { integrate, vectorized } from "../lib/quadrature/mod.ts";

const wave = vectorized((x: Float64Array, out: Float64Array, omega: number) => {
  for (let i = 0; i < x.length; i++) out[i] = 2 + Math.cos(omega * x[i]);
});

/** The points of a segment, and about how many radians of the wave make one more. */
const METHODS = { auto: { points: 89, radians: 35 }, kronrod: { points: 21, radians: 10 } };
type Method = keyof typeof METHODS;

/** Returns how many segments it took. */
function solve(method: Method, segments: number): number {
  const { points, radians } = METHODS[method];
  const options = { method, params: radians * segments, maxEvaluations: Infinity };
  return Math.round(integrate(wave, 0, 1, options).evaluations / points);
}

interface Allocations {
  selfSize: number;
  children: Allocations[];
}

async function heapBytes(work: () => unknown): Promise<number> {
  const session = new Session();
  session.connect();
  const all = { includeObjectsCollectedByMajorGC: true, includeObjectsCollectedByMinorGC: true };
  await session.post("HeapProfiler.startSampling", { samplingInterval: 512, ...all });
  work();
  const { profile } = await session.post("HeapProfiler.stopSampling");
  const total = ({ selfSize, children }: Allocations): number =>
    children.reduce((sum, child) => sum + total(child), selfSize);
  return total(profile.head);
}

async function measure(method: Method, size: number): Promise<Record<string, number>> {
  for (let warmUp = 0; warmUp < 100; warmUp++) solve(method, 2000);
  const before = process.resourceUsage().maxRSS, start = performance.now();
  const segments = solve(method, size), ms = performance.now() - start;
  const kilobytes = process.resourceUsage().maxRSS - before;
  // The compiler allocates too, until it has seen every path of this size.
  for (let warmUp = 0; warmUp < 1e6 / size; warmUp++) solve(method, size);
  return {
    segments,
    "ns a segment": Math.round(1e6 * ms / segments),
    "peak bytes a segment": Math.round(1024 * kilobytes / segments),
    "heap bytes a segment": Math.round(await heapBytes(() => solve(method, size)) / segments),
  };
}

if (Deno.args.length > 0) {
  console.log(JSON.stringify(await measure(Deno.args[0] as Method, Number(Deno.args[1]))));
} else {
  for (const method of Object.keys(METHODS)) {
    console.log(`method "${method}"`);
    console.table([1e4, 1e5, 1e6].map((size) => {
      const args = ["run", "-A", import.meta.url, method, `${size}`];
      const { stdout } = new Deno.Command(Deno.execPath(), { args }).outputSync();
      return JSON.parse(new TextDecoder().decode(stdout));
    }));
  }
}
