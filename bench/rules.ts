// deno run -A bench/rules.ts [--accuracy [FILE] | --drift [N]]
//
// Times the Gauss rules, beside SciPy's where python3 has it, and the sums over rules. With
// --accuracy, compares the rules with a file from tools/gauss_reference.py instead.
// With --drift, measures the weights of rules of N nodes.
import * as quadrille from "../lib/quadrature/mod.ts";
import type { Rule } from "../lib/quadrature/mod.ts";
import { scipyOutput } from "./support/peer_programs.ts";

const { applyRule, gaussLegendre, integrateProduct, vectorized } = quadrille;
type Family = (n: number, options?: object) => Rule;
const families = quadrille as unknown as Record<string, Family>;

interface Reference {
  fn: string;
  n: number;
  options: object;
  samples: [index: number, node: number, weight: number][];
}

const round = (x: number): number => Number(x.toPrecision(2));

/** The shortest of several runs, in microseconds. */
function bestTime(work: () => unknown): number {
  let best = Infinity;
  for (let runs = 0, end = performance.now() + 300; runs < 3 || performance.now() < end; runs++) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return 1000 * best;
}

function reportAccuracy(path: string | URL): void {
  const table: Record<string, { rules: number; largestN: number; node: number; weight: number }> =
    {};
  for (
    const { fn, n, options, samples } of JSON.parse(Deno.readTextFileSync(path)) as Reference[]
  ) {
    const row = table[fn] ??= { rules: 0, largestN: 0, node: 0, weight: 0 };
    const { nodes, weights } = families[fn](n, options);
    row.rules++;
    row.largestN = Math.max(row.largestN, n);
    for (const [i, x, w] of samples) {
      row.node = Math.max(row.node, round(Math.abs(nodes[i] - x) / Math.max(Math.abs(x), 1 / n)));
      row.weight = Math.max(row.weight, round(Math.abs(weights[i] / w - 1)));
    }
  }
  console.table(table);
}

/**
 * The error of the weights of rules too large for a reference. It drifts slowly along a rule, so a
 * bell that spans many nodes is summed with the error of the weights under it.
 */
function reportDrift(n: number): void {
  const adjusted = true;
  const cases: [string, object][] = [
    ["gaussLegendre", {}],
    ["gaussRadau", {}],
    ["gaussJacobi", { alpha: 3.85, beta: 0.53, adjusted }],
    ["gaussLaguerre", { adjusted }],
    ["gaussHermite", { adjusted }],
  ];
  const rows = cases.map(([name, options]) => {
    const { nodes, weights } = families[name](n, options);
    // Near a finite end, the rounding of the nodes would outweigh it.
    const shares = [0.1, 0.3, 0.45, 0.55, 0.7, 0.9, ...(nodes[n - 1] > 1 ? [0.99] : [])];
    const errors = shares.map((share) => {
      const i = Math.floor(share * n), reach = Math.min(i, n - i) >> 3, center = nodes[i];
      const width = Math.min(nodes[i + reach] - center, center - nodes[i - reach]) / 7;
      const part = {
        nodes: nodes.subarray(i - reach, i + reach),
        weights: weights.subarray(i - reach, i + reach),
      };
      const sum = applyRule((x) => Math.exp(-(((x - center) / width) ** 2)), part);
      return Math.abs(sum / (width * Math.sqrt(Math.PI)) - 1);
    });
    return [name, { n, weight: round(Math.max(...errors)) }];
  });
  console.table(Object.fromEntries(rows));
}

/** The best time of a call of scipy.special, in microseconds, or NaN without SciPy. */
function scipyTime(call: string): number {
  const script = "import timeit; from scipy.special import *; " +
    `print(1e6 * min(timeit.repeat(lambda: ${call}, number=1, repeat=8)))`;
  return Number(scipyOutput(script));
}

function reportRules(): void {
  const races: [string, object, string][] = [
    ["gaussLegendre", {}, "roots_legendre(N)"],
    ["gaussJacobi", { alpha: 0.3, beta: 1.7 }, "roots_jacobi(N, 0.3, 1.7)"],
    ["gaussLobatto", {}, "roots_jacobi(N - 2, 1, 1)"],
    ["gaussRadau", {}, "roots_jacobi(N - 1, 0, 1)"],
    ["gaussLaguerre", {}, "roots_laguerre(N)"],
    ["gaussHermite", {}, "roots_hermite(N)"],
  ];
  const table: Record<string, Record<string, number>> = {};
  for (const [name, options, call] of races) {
    const row: Record<string, number> = table[name] = {};
    for (const n of [10, 100, 2000, 1e6]) {
      const time = bestTime(() => families[name](n, options));
      row[`µs n=${n}`] = round(time);
      const ratio = n > 2000 ? NaN : time / scipyTime(call.replace("N", `${n}`));
      if (ratio > 0) row[`/SciPy n=${n}`] = round(ratio);
    }
  }
  console.table(table);
}

function reportSums(): void {
  const plain = (x: Float64Array): number => x[0] * x[1];
  const columns = vectorized(([x, y]: Float64Array[], out: Float64Array) => {
    for (let i = 0; i < out.length; i++) out[i] = x[i] * y[i];
  });
  const table: Record<string, Record<string, number>> = {};
  for (const [dimensions, n] of [[2, 350], [3, 50], [6, 7], [17, 2]]) {
    const rules: Rule[] = new Array(dimensions).fill(gaussLegendre(n));
    const thousands = n ** dimensions / 1000;
    table[`integrateProduct ${n}^${dimensions}`] = {
      "ns a point, plain": round(bestTime(() => integrateProduct(plain, rules)) / thousands),
      "vectorised": round(bestTime(() => integrateProduct(columns, rules)) / thousands),
    };
  }
  const rule = gaussLegendre(1000), square = (x: number): number => x * x;
  table["applyRule 1000"] = { "ns a point, plain": round(bestTime(() => applyRule(square, rule))) };
  console.table(table);
}

if (Deno.args[0] === "--accuracy") {
  reportAccuracy(Deno.args[1] ?? new URL("../tests/data/gauss.json", import.meta.url));
} else if (Deno.args[0] === "--drift") {
  reportDrift(Number(Deno.args[1] ?? 2e7));
} else {
  reportRules();
  reportSums();
}
