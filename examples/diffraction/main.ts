// deno run --allow-read=. examples/diffraction/main.ts
//
// Diffraction at a circular aperture, beside the closed forms of Airy and Rayleigh.
import { besselJ, createPool } from "../../mod.ts";

const module = new URL("./integrands.ts", import.meta.url);
await using pool = createPool();

const radii = Array.from({ length: 2000 }, (_, i) => (i + 1) / 20);
const amplitudes = await pool.sweep({ module, name: "pupil" }, 0, 1, radii, { absTol: 1e-12 });
const misses = amplitudes.map(({ value }, i) =>
  Math.abs(value - 2 * besselJ(1, radii[i]) / radii[i])
);
console.log(
  `amplitude at ${radii.length} radii, true error ${Math.max(...misses).toExponential(1)}`,
);

for (const radius of [3.8317, 7.0156, 10_000]) {
  const { value } = await pool.integrate({ module, name: "ring" }, 0, radius, { relTol: 1e-12 });
  const miss = Math.abs(value - (1 - besselJ(0, radius) ** 2 - besselJ(1, radius) ** 2));
  console.log(`light within ${radius}: ${value.toFixed(9)}, true error ${miss.toExponential(1)}`);
}
