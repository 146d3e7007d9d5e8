// Draws the picture in docs/segments.md:  deno run --allow-write=docs tools/segments_plot.ts
import { integrate, plotSegments } from "../mod.ts";

const f = (x: number) => Math.exp(-x / 50) / Math.sqrt(x) + 1 / (1e-2 + (x - 300) ** 2);
const result = integrate(f, 0, Infinity, { segments: true, relTol: 1e-12 });
const title = "exp(−x/50)/√x + 1/(0.01 + (x − 300)²) from 0 to ∞";
Deno.writeTextFileSync(
  new URL("../docs/segments.svg", import.meta.url),
  plotSegments(result, { title }),
);
