// deno task demo
//
// First a spike that no sample finds, which `compile` reads from the formula.
//
// Then a laser pulse of shape sech(t) excites a two-level atom. Each value of the integrand solves the
// atom's equations of motion, and the integral over the laser's detuning is the area of the
// spectral line. This is the Rosen-Zener model, whose exact solution gives the true error.
import { compile } from "../compiler/mod.ts";
import {
  createPool,
  gaussLegendre,
  integrate,
  integrateProduct,
  type Progress,
  type SweepProgress,
} from "../mod.ts";

interface Pulse {
  /** The angle through which the pulse turns the atom's state at resonance. */
  angle: number;
  steps: number;
}

/** The chance of excitation, by Runge-Kutta steps. It uses nothing from outside itself. */
function excitation(detuning: number, { angle, steps }: Pulse): number {
  // The steps are even in s, where t = sinh(s), and so are finest where the pulse is strong.
  const start = -4.2, h = -2 * start / steps;
  let u = 0, v = 0, w = -1;
  for (let step = 0; step < steps; step++) {
    let du = 0, dv = 0, dw = 0, uSum = 0, vSum = 0, wSum = 0;
    for (let stage = 0; stage < 4; stage++) {
      const isMiddle = stage === 1 || stage === 2, weight = isMiddle ? h / 3 : h / 6;
      const reach = isMiddle ? h / 2 : stage === 0 ? 0 : h, s = start + step * h + reach;
      const pace = Math.cosh(s), rabi = angle / Math.PI / Math.cosh(Math.sinh(s));
      const uNow = u + reach * du, vNow = v + reach * dv, wNow = w + reach * dw;
      uSum += weight * (du = pace * -detuning * vNow);
      vSum += weight * (dv = pace * (detuning * uNow - rabi * wNow));
      wSum += weight * (dw = pace * rabi * vNow);
    }
    u += uSum, v += vSum, w += wSum;
  }
  return (1 + w) / 2;
}

const REACH = 5;

function exactArea({ angle }: Pulse): number {
  return Math.sin(angle / 2) ** 2 * 4 / Math.PI * Math.tanh(Math.PI * REACH / 2);
}

async function timed<T>(work: () => T | Promise<T>): Promise<[T, number]> {
  const start = performance.now(), result = await work();
  return [result, performance.now() - start];
}

/** Runs the same work both ways, and prints how the two compare. */
async function race<T>(inPlace: () => T, pooled: () => Promise<T>, show: (result: T) => void) {
  const [shared, sharedMs] = await timed(pooled);
  show(shared);
  const [alone, aloneMs] = await timed(inPlace);
  const bits = JSON.stringify(alone) === JSON.stringify(shared) ? "the same" : "DIFFERENT";
  console.log(
    `  in place ${aloneMs.toFixed(0)} ms, on ${pool.workers} workers ${sharedMs.toFixed(0)} ms: ` +
      `${(aloneMs / sharedMs).toFixed(1)}× as fast, with ${bits} bits\n`,
  );
}

console.log("A line of width 1e-6 on a flat background. Its integral is 1 + √π = 2.772453850906.");
const line = (x: number, { mean, width }: { mean: number; width: number }): number =>
  1 + Math.exp(-(((x - mean) / width) ** 2)) / width;
for (const [name, f] of [["sampled ", line], ["compiled", compile(line)]] as const) {
  const { value, evaluations } = integrate(f, 0, 1, { params: { mean: 0.6, width: 1e-6 } });
  console.log(`  ${name}  ${value.toFixed(12)} from ${evaluations} points`);
}

console.log("A compiled formula also runs as WebAssembly, here on a grid of 40⁴ points.");
const field = (x: Float64Array): number => Math.cos(x[0] + x[1] * x[2]) * Math.exp(-(x[3] ** 2));
const sides = Array(4).fill(gaussLegendre(40, { a: 0, b: 1 }));
for (const [name, f] of [["plain   ", field], ["compiled", compile(field)]] as const) {
  const [value, ms] = await timed(() => integrateProduct(f, sides));
  console.log(`  ${name}  ${value.toFixed(12)} in ${ms.toFixed(0)} ms`);
}

await using pool = createPool();

console.log(`\nStarting ${pool.workers} workers.\n`);
await pool.integrate(excitation, -REACH, REACH, { params: { angle: 1, steps: 1000 }, relTol: 0.1 });

console.log("The area of an atom's spectral line. Each point solves a differential equation.");
const params: Pulse = { angle: Math.PI / 2, steps: 8000 };
const onRound = ({ value, error, evaluations }: Progress): void =>
  console.log(
    `  ${`${evaluations}`.padStart(5)} points: ${value.toFixed(12)} ± ${error.toExponential(1)}`,
  );
await race(
  () => integrate(excitation, -REACH, REACH, { params }),
  () => pool.integrate(excitation, -REACH, REACH, { params, onProgress: onRound }),
  ({ value, error }) => {
    console.log(`  value           ${value}`);
    console.log(`  error estimate  ${error.toExponential(1)}`);
    console.log(`  true error      ${Math.abs(value - exactArea(params)).toExponential(1)}`);
  },
);

console.log("A sweep over the pulse's strength shows Rabi's oscillation.");
const pulses = Array.from(
  { length: 12 },
  (_, i) => ({ angle: (i + 0.5) * Math.PI / 6, steps: 4000 }),
);
const options = { relTol: 1e-5 };
let quarters = 0;
const onIntegral = ({ completed, total }: SweepProgress): void => {
  if (4 * completed < (quarters + 1) * total) return;
  quarters = Math.floor(4 * completed / total);
  console.log(`  ${`${completed}`.padStart(5)} of ${total} integrals`);
};
await race(
  () => pulses.map((params) => integrate(excitation, -REACH, REACH, { ...options, params })),
  () => pool.sweep(excitation, -REACH, REACH, pulses, { ...options, onProgress: onIntegral }),
  (results) => {
    console.log("   angle  value      estimate  true error");
    results.forEach(({ value, error }, i) => {
      const angle = (pulses[i].angle / Math.PI).toFixed(3),
        miss = Math.abs(value - exactArea(pulses[i]));
      const errors = [error, miss].map((size) => size.toExponential(1).padEnd(10)).join("");
      console.log(
        `  ${angle}π  ${value.toFixed(7)}  ${errors}  ${"█".repeat(Math.round(24 * value))}`,
      );
    });
  },
);
