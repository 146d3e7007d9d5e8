// deno run -A bench/special.ts
//
// Races the special functions against SciPy's compiled loops (where python3 has SciPy) and the npm
// packages bessel and cephes. Each ratio is our time over theirs, so below 1 is a win.
// deno-lint-ignore-file no-import-prefix
import bessel from "npm:bessel@1.0.2";
// Later versions assign to __proto__, which Deno refuses by default.
import cephes from "npm:cephes@2.0.0";
import * as special from "../lib/special/mod.ts";
import { scipyOutput } from "./support/peer_programs.ts";

type Argument = number | special.Complex;
type Call = (nu: number, z: never) => unknown;

interface Race {
  name: string;
  ours: Call;
  /** A Python expression in the arrays `nu` and `z`. */
  scipy: string;
  rivals: Record<string, Call>;
  orders: number[];
  points: Argument[];
}

const POINTS = 500, ROUNDS = 5, RUNS_A_ROUND = 20;

/** Evenly spread values in an order that differs with `stride`. */
function values(low: number, high: number, stride: number): number[] {
  return Array.from({ length: POINTS }, (_, i) => low + (high - low) * ((i + 1) * stride % 1));
}

const orders = (low: number, high: number): number[] => values(low, high, Math.SQRT2);
const reals = (low: number, high: number): number[] => values(low, high, Math.sqrt(3));

function around(sizes: number[], widest = Math.PI): special.Complex[] {
  const angles = values(-widest, widest, Math.sqrt(5));
  return sizes.map((r, i) => ({ re: r * Math.cos(angles[i]), im: r * Math.sin(angles[i]) }));
}

function race(
  name: string,
  ours: Call,
  scipy: string,
  orders: number[],
  points: Argument[],
  rivals = {},
): Race {
  return { name, ours, scipy, rivals, orders, points };
}

const { airyAi, airyBi, besselI, besselJ, besselK, besselY, hankel1 } = special;
const { besselJSequence, hankel1Sequence } = special;
const zero = orders(0, 0),
  one = orders(1, 1),
  whole = orders(0, 10).map(Math.floor),
  small = orders(0, 10);
const large = orders(50, 500), x = reals(0, 40), z = around(x);
const ai: Call = (_, z) => airyAi(z), bi: Call = (_, z) => airyBi(z);
const races = [
  race("J, order 0, real", besselJ, "j0(z)", zero, x, {
    bessel: (n: number, x: number) => bessel.besselj(x, n),
    cephes: (_: number, x: number) => cephes.j0(x),
  }),
  race("Y, order 1, real", besselY, "y1(z)", one, x, {
    bessel: (n: number, x: number) => bessel.bessely(x, n),
    cephes: (_: number, x: number) => cephes.y1(x),
  }),
  race("I, order 0, real", besselI, "i0(z)", zero, x, {
    bessel: (n: number, x: number) => bessel.besseli(x, n),
    cephes: (_: number, x: number) => cephes.i0(x),
  }),
  race("K, order 1, real", besselK, "k1(z)", one, x, {
    bessel: (n: number, x: number) => bessel.besselk(x, n),
    cephes: (_: number, x: number) => cephes.k1(x),
  }),
  race("J, whole order, real", besselJ, "jv(nu, z)", whole, x, {
    bessel: (n: number, x: number) => bessel.besselj(x, n),
    cephes: cephes.jv,
  }),
  race("K, whole order, real", besselK, "kv(nu, z)", whole, x, {
    bessel: (n: number, x: number) => bessel.besselk(x, n),
    cephes: cephes.kn,
  }),
  race("J, real", besselJ, "jv(nu, z)", small, x, { cephes: cephes.jv }),
  race("Y, real", besselY, "yv(nu, z)", small, x, { cephes: cephes.yv }),
  race("I, real", besselI, "iv(nu, z)", small, x, { cephes: cephes.iv }),
  race("J, large order, real", besselJ, "jv(nu, z)", large, reals(200, 800), { cephes: cephes.jv }),
  race("Ai, real", ai, "airy(z)", zero, reals(-20, 20), {
    cephes: (_: number, x: number) => cephes.airy(x),
  }),
  race("J, complex below 2", besselJ, "jv(nu, z)", small, around(reals(0, 2))),
  race("J, complex", besselJ, "jv(nu, z)", small, z),
  race("Y, complex", besselY, "yv(nu, z)", small, z),
  race("K, complex", besselK, "kv(nu, z)", small, z),
  race("H1, complex", hankel1, "hankel1(nu, z)", small, z),
  race("J, large order, complex", besselJ, "jv(nu, z)", large, around(reals(200, 600))),
  race("H1, turning point", hankel1, "hankel1(nu, z)", large, around(large, 0.05)),
  race("Bi, complex", bi, "airy(z)", zero, around(reals(0, 20))),
  race("J′, real", special.besselJPrime, "jvp(nu, z)", small, x),
  race("H1′, complex", special.hankel1Prime, "h1vp(nu, z)", small, z),
  race("spherical j, real", special.sphericalJ, "spherical_jn(nu.astype(int), z)", whole, x),
  race("log I", special.logBesselI, "np.log(ive(nu, z)) + z", small, x),
  race(
    "100 zeros of J",
    (nu, _) => special.besselJZeros(nu, 100),
    "[jn_zeros(n, 100) for n in nu]",
    whole.slice(0, 5),
    x.slice(0, 5),
  ),
];

/** The best time of one call, in nanoseconds. */
function time(call: Call, { orders, points }: Race): number {
  const results = new Array(points.length);
  let best = Infinity;
  for (let run = 0; run < RUNS_A_ROUND; run++) {
    const start = performance.now();
    for (let i = 0; i < points.length; i++) results[i] = call(orders[i], points[i] as never);
    best = Math.min(best, performance.now() - start);
  }
  return best * 1e6 / points.length;
}

// SciPy's airy returns four functions at once, so it is charged a quarter.
const SCIPY_TIMER = `
import json, sys, timeit, numpy as np, scipy.special as sp
def time(race):
    z = np.array([p if np.isscalar(p) else complex(p["re"], p["im"]) for p in race["points"]])
    names = vars(sp) | {"np": np, "nu": np.array(race["orders"], float), "z": z}
    best = min(timeit.repeat(race["scipy"], globals=names, number=1, repeat=50))
    return best * 1e9 / len(z) / (4 if race["scipy"] == "airy(z)" else 1)
print(json.dumps([time(race) for race in json.load(open(sys.argv[1]))]))`;

function scipyTimes(): number[] {
  const file = Deno.makeTempFileSync();
  try {
    Deno.writeTextFileSync(file, JSON.stringify(races));
    return JSON.parse(scipyOutput(SCIPY_TIMER, file) ?? "[]");
  } finally {
    Deno.removeSync(file);
  }
}

const best = races.map((): Record<string, number> => ({}));
for (let round = 0; round < ROUNDS; round++) {
  races.forEach((race, i) => {
    for (const [name, call] of Object.entries({ ours: race.ours, ...race.rivals })) {
      best[i][name] = Math.min(best[i][name] ?? Infinity, time(call, race));
    }
  });
}
const scipy = scipyTimes();
if (scipy.length === 0) console.log("python3 with SciPy was not found, so SciPy is left out.");
console.table(Object.fromEntries(races.map((race, i) => {
  const { ours, ...theirs } = best[i];
  const times = Object.entries(scipy.length > 0 ? { SciPy: scipy[i], ...theirs } : theirs);
  const ratios = times.map(([name, time]) => [`/ ${name}`, Number((ours / time).toPrecision(2))]);
  return [race.name, { ns: Math.round(ours), ...Object.fromEntries(ratios) }];
})));

const MEMBERS = 1000;
const sequenceTimes = [besselJSequence, hankel1Sequence].map((sequence) => {
  const call: Call = (nu, z) => sequence(nu, z, MEMBERS);
  const members = race(sequence.name, call, "", small, around(reals(500, 1500).slice(0, 20), 0.1));
  const times = Array.from({ length: ROUNDS }, () => time(call, members));
  return [sequence.name, { "ns a member": Math.round(Math.min(...times) / MEMBERS) }];
});
console.table(Object.fromEntries(sequenceTimes));
