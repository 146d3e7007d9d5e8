// What the methods for many dimensions cost beside the integrand, and how "qmc" scales on threads:
//
//     deno run -A bench/cubature_cost.ts
//
// The own cost is the time of a run less that of calling the integrand as often, per coordinate.
import { createPool, cubature } from "../mod.ts";

const corner = (dimension: number, x: number): number[] => Array(dimension).fill(x);
const COORDINATES = 2e7;

/** Cheap, and never resolved to the last digit. */
function rational(x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i];
  return 1 / (0.02 + sum / x.length);
}

function best(work: () => void): number {
  let ms = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    work();
    ms = Math.min(ms, performance.now() - start);
  }
  return ms;
}

function ownCost(method: "qmc" | "sparse", dimension: number): number {
  const maxEvaluations = Math.ceil(COORDINATES / dimension), point = new Float64Array(dimension);
  const options = { method, maxEvaluations, relTol: 1e-15, throwOnFailure: false };
  let evaluations = 0, total = 0;
  const whole = best(() => {
    ({ evaluations } = cubature(rational, corner(dimension, 0), corner(dimension, 1), options));
  });
  const bare = best(() => {
    for (let i = 0; i < evaluations; i++) total += rational(point);
  });
  return total > 0 ? +((whole - bare) * 1e6 / (evaluations * dimension)).toFixed(1) : NaN;
}

console.log("Own cost, in ns for each coordinate");
console.table(Object.fromEntries(
  [5, 10, 20, 100, 1000].map((dimension) => [
    `${dimension} dimensions`,
    { qmc: ownCost("qmc", dimension), sparse: ownCost("sparse", dimension) },
  ]),
));

const kinks = (x: Float64Array): number => {
  let product = 1;
  for (let i = 0; i < x.length; i++) product *= 1 + (Math.abs(3 * x[i] - 1) - 5 / 6) / (i + 1);
  return product;
};
const box = [corner(50, 0), corner(50, 1)] as const;
const options = { method: "qmc", maxEvaluations: 4.3e6, throwOnFailure: false } as const;
await using pool = createPool({ workers: 2 });
let shared = Infinity;
for (let round = 0; round < 3; round++) {
  const start = performance.now();
  await pool.cubature(kinks, ...box, options);
  shared = Math.min(shared, performance.now() - start);
}
const speedUp = best(() => cubature(kinks, ...box, options)) / shared;
console.log(`"qmc" in 50 dimensions on two workers: ${speedUp.toFixed(2)}×`);
