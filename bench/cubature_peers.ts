// Races `cubature` with SciPy's `nquad` on regions and creases, and with its `qmc_quad` in many
// dimensions:
//
//     deno run -A bench/cubature_peers.ts
//
// `qmc_quad` takes no tolerance. Its points are doubled until 5.4 standard errors meet it, which for
// its 8 estimates is the confidence that "qmc" uses, and only its last run is timed.
import { cubature, type CubatureLimit } from "../mod.ts";

interface Race {
  name: string;
  f: (x: Float64Array) => number;
  lower: CubatureLimit[];
  upper: CubatureLimit[];
  relTol: number;
  exact: number;
  /** The same problem, as a Python expression of `tol` that gives the value. */
  peer: string;
}

const { abs, exp, expm1, PI, sqrt } = Math;
const corner = (dimension: number, x: number): number[] => Array(dimension).fill(x);

/** The product of `term(x, 1/i)` over the axes, whose mean on an axis is `mean(1/i)`. */
function product(
  name: string,
  dimension: number,
  relTol: number,
  term: (x: number, c: number) => number,
  mean: (c: number) => number,
  python: string,
): Race {
  const weights = corner(dimension, 0).map((_, i) => 1 / (i + 1));
  return {
    name: `qmc_quad: ${name}, ${dimension} dimensions`,
    f(x) {
      let value = 1;
      for (let i = 0; i < dimension; i++) value *= term(x[i], weights[i]);
      return value;
    },
    lower: corner(dimension, 0),
    upper: corner(dimension, 1),
    relTol,
    exact: weights.reduce((value, c) => value * mean(c), 1),
    peer: `doubling(lambda x, c: ${python}, ${dimension}, tol)`,
  };
}

const races: Race[] = [
  {
    name: "nquad: a bell over a disc",
    f: (x) => exp(-x[0] * x[0] - x[1] * x[1]),
    lower: [-1, (x) => -sqrt(1 - x[0] * x[0])],
    upper: [1, (x) => sqrt(1 - x[0] * x[0])],
    relTol: 1e-10,
    exact: -PI * expm1(-1),
    peer:
      "nest(lambda y, x: exp(-x*x - y*y), [lambda x: (-sqrt(1 - x*x), sqrt(1 - x*x)), (-1, 1)], tol)",
  },
  {
    name: "nquad: four ordered variables",
    f: (x) => exp(x[3]),
    lower: corner(4, 0),
    upper: [1, (x) => x[0], (x) => x[1], (x) => x[2]],
    relTol: 1e-8,
    exact: Math.E - 8 / 3,
    peer: "nest(lambda w, *_: exp(w), [lambda z, *_: (0, z)] * 3 + [(0, 1)], tol)",
  },
  {
    name: "nquad: a slanted kink",
    f: (x) => abs(x[0] - x[1]),
    lower: [0, 0],
    upper: [1, 1],
    relTol: 1e-8,
    exact: 1 / 3,
    peer: "nest(lambda y, x: abs(x - y), [(0, 1)] * 2, tol)",
  },
  {
    name: "nquad: a disc's indicator",
    f: (x) => (x[0] - 0.45) ** 2 + (x[1] - 0.52) ** 2 < 0.09 ? 1 : 0,
    lower: [0, 0],
    upper: [1, 1],
    relTol: 1e-7,
    exact: 0.09 * PI,
    peer: "nest(lambda y, x: float((x - .45)**2 + (y - .52)**2 < .09), [(0, 1)] * 2, tol)",
  },
  {
    name: "nquad: a bell over all space",
    f: (x) => exp(-((x[0] - 1) ** 2) - x[1] * x[1] - x[2] * x[2]),
    lower: corner(3, -Infinity),
    upper: corner(3, Infinity),
    relTol: 1e-6,
    exact: PI ** 1.5,
    peer: "nest(lambda x, y, z: exp(-(x - 1)**2 - y*y - z*z), [(-np.inf, np.inf)] * 3, tol)",
  },
  ...[20, 100].flatMap((n) => [
    product(
      "smooth",
      n,
      1e-5,
      (x, c) => 1 + c * (x * x - 0.3),
      (c) => 1 + c / 30,
      "1 + c*(x*x - .3)",
    ),
    product(
      "kinks",
      n,
      1e-4,
      (x, c) => 1 + c * (abs(3 * x - 1) - 5 / 6),
      () => 1,
      "1 + c*(np.abs(3*x - 1) - 5/6)",
    ),
  ]),
];

const PEER = `
import json, sys, time, warnings
from math import exp, sqrt
import numpy as np
from scipy.integrate import nquad, qmc_quad
from scipy.stats.qmc import Sobol
warnings.simplefilter("ignore")

def nest(f, ranges, tol):
    return nquad(f, ranges, opts={"epsrel": tol, "epsabs": 0})[0]

def doubling(term, n, tol):
    global start
    c = 1 / np.arange(1, n + 1)
    f = lambda x: np.prod(term(x.T, c), axis=-1)
    for power in range(8, 19):
        start = time.perf_counter()
        result = qmc_quad(f, np.zeros(n), np.ones(n), n_points=2**power, qrng=Sobol(n, seed=1))
        if 5.4 * result.standard_error <= tol * abs(result.integral):
            break
    return result.integral

runs = []
for race in json.load(sys.stdin):
    tol, start = race["relTol"], time.perf_counter()
    runs.append({"value": float(eval(race["peer"])), "ms": (time.perf_counter() - start) * 1e3})
print(json.dumps(runs))
`;

const python = new Deno.Command("python3", { args: ["-c", PEER], stdin: "piped", stdout: "piped" })
  .spawn();
await new Blob([JSON.stringify(races)]).stream().pipeTo(python.stdin);
const peers: { value: number; ms: number }[] = await new Response(python.stdout).json();

console.table(Object.fromEntries(races.map(({ name, f, lower, upper, relTol, exact }, i) => {
  let value = NaN, ms = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    ({ value } = cubature(f, lower, upper, { relTol }));
    ms = Math.min(ms, performance.now() - start);
  }
  const miss = (found: number): string => abs(found / exact - 1).toExponential(0);
  const speedUp = +(peers[i].ms / ms).toPrecision(2);
  return [name, { relTol, "our error": miss(value), "SciPy's": miss(peers[i].value), speedUp }];
})));
