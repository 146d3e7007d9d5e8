import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { compile } from "../../../compiler/mod.ts";
import { compiledValues, functionOf, SPECIAL_VALUES } from "../programs.ts";

const doubles = new Float64Array(2), bits = new BigInt64Array(doubles.buffer);

/** NaN, the infinities and the signs of zeros must match. */
function ulpsApart(a, b) {
  if (Object.is(a, b)) return 0;
  if (!Number.isFinite(a) || !Number.isFinite(b)) return Infinity;
  doubles.set([a, b]);
  return Math.abs(Number(bits[0] - bits[1]));
}

const uniform = fc.sample(fc.noBias(fc.nat()), { seed: 5, numRuns: 4001 }).map((n) => n / 2 ** 31);
/** From two numbers between 0 and 1. */
const SPREADS = [
  (u) => u,
  (u) => 4 * u,
  (u) => 40 * u,
  (u) => 760 * u,
  (u) => 700 + 50 * u,
  (u) => 2 ** (60 * u - 30),
  (u) => 2 ** (2100 * u - 1076),
  (u, v) => 1 + (v - 0.5) * 2 ** (-53 * u),
  (u) => Math.round(20 * u) / 2,
  (u, v) => Math.round(2 ** (24 * u)) * Math.PI / 2 + 2 ** (-60 * v),
];
const drawn = SPREADS.flatMap((spread) =>
  uniform.slice(1).map((u, i) => (i % 3 ? 1 : -1) * spread(u, uniform[i]))
);
const first = [...SPECIAL_VALUES.flatMap((a) => SPECIAL_VALUES.map(() => a)), ...drawn];
const second = [
  ...SPECIAL_VALUES.flatMap(() => SPECIAL_VALUES),
  ...drawn.map((_, i) => drawn[i * 7919 % drawn.length]),
];

function assertWithin(ulps, formula) {
  const f = functionOf(`([a, b]) => ${formula}`), compiled = compile(f);
  assert(compiled.accelerated);
  compiledValues(compiled, [first, second]).forEach((value, i) => {
    const expected = f([first[i], second[i]]);
    if (ulpsApart(value, expected) <= ulps) return;
    throw new Error(`${formula} at ${first[i]}, ${second[i]}: ${value}, not ${expected}`);
  });
}

describe("the vector kernels", () => {
  const exact = ["abs", "sqrt", "floor", "ceil", "trunc", "round", "sign", "fround", "min", "max"];
  const notReal = ["random", "clz32", "imul", "f16round", "sumPrecise"];
  for (const name of Object.getOwnPropertyNames(Math)) {
    if (typeof Math[name] !== "function" || notReal.includes(name)) continue;
    const ulps = exact.includes(name) ? 0 : 4;
    it(`take ${name} to within ${ulps} ulp`, () => assertWithin(ulps, `Math.${name}(a, b)`));
  }

  it("take remainders and squares exactly", () => {
    for (const formula of ["a % b", "a % 0.1", "a ** 2"]) assertWithin(0, formula);
  });

  it("take fixed powers and long hypotenuses to within 4 ulp", () => {
    for (const p of [-3, -2, -1, -0.5, 0, 0.5, 1, 1.5, 3, 4, 5, 1e4]) assertWithin(4, `a ** ${p}`);
    for (const more of ["1", "a, b", "a, 1, b"]) assertWithin(4, `Math.hypot(a, b, ${more})`);
  });

  it("give a point the same bits whatever its neighbours are", () => {
    const f = compile((x) => Math.sin(x) + Math.log(x) * x ** 0.3), points = first.slice(0, 2000);
    const together = compiledValues(f, points);
    points.forEach((x, i) => assert(Object.is(compiledValues(f, [x])[0], together[i])));
  });
});
