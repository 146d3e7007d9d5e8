// Shows that time and memory are linear in the segments, and that the loop over them makes no garbage.
import { integrate, vectorized } from "../lib/quadrature/mod.ts";

const wave = vectorized((x: Float64Array, out: Float64Array, omega: number) => {
  for (let i = 0; i < x.length; i++) out[i] = 2 + Math.cos(omega * x[i]);
});

/** Radians of the wave for each segment in the final tree. */
const RADIANS = { auto: 4, kronrod: 8 };

function measure(method: keyof typeof RADIANS, segments: number): Record<string, number> {
  const params = RADIANS[method] * segments;
  const before = Deno.memoryUsage(), start = performance.now();
  const { evaluations } = integrate(wave, 0, 1, { method, params, maxEvaluations: Infinity });
  const ms = performance.now() - start, after = Deno.memoryUsage();
  const count = evaluations / (method === "auto" ? 23 : 21);
  return {
    segments: Math.round(count),
    "ns a segment": Math.round(1e6 * ms / count),
    "array bytes a segment": Math.round((after.external - before.external) / count),
    "heap bytes a segment": Number(((after.heapUsed - before.heapUsed) / count).toFixed(1)),
  };
}

/** So that no collection hides garbage, each size gets a process with a young heap of 1 GB. */
if (Deno.args.length > 0) {
  const method = Deno.args[0] as keyof typeof RADIANS;
  for (let warmUp = 0; warmUp < 20; warmUp++) measure(method, 5000);
  (globalThis as unknown as { gc(): void }).gc();
  console.log(JSON.stringify(measure(method, Number(Deno.args[1]))));
} else {
  const flags = "--v8-flags=--expose-gc,--min-semi-space-size=1024,--max-semi-space-size=1024";
  for (const method of Object.keys(RADIANS)) {
    console.log(`method "${method}"`);
    console.table([1e4, 1e5, 1e6].map((segments) => {
      const args = ["run", flags, import.meta.url, method, `${segments}`];
      const { stdout } = new Deno.Command(Deno.execPath(), { args }).outputSync();
      return JSON.parse(new TextDecoder().decode(stdout));
    }));
  }
}
