// Only compiled. Were the types missing or `any`, the expected errors would not come.
import { createHandler, createPool, type Result, vectorized } from "@quadrille/quadrille";
import { compile } from "@quadrille/quadrille/compile";
import type { Pool } from "@quadrille/quadrille/pool";
import { cubature, gaussLegendre, integrate } from "@quadrille/quadrille/quadrature";
import { besselJ } from "@quadrille/quadrille/special";

const pool: Pool = createPool({ workers: 2 });
const params = { rate: 2 };

export const pooled: Promise<Result> = pool.integrate((x, { rate }) => rate * x, 0, 1, { params });
export const swept: Promise<Result[]> = pool.sweep((x, n) => x ** n, 0, 1, [1, 2]);
export const product: Promise<number> = pool.integrateProduct((x) => x[0], [gaussLegendre(3)]);
export const real: number = besselJ(0, 1) + besselJ(0, { re: 1, im: 1 }).im;
export const value: number = integrate(vectorized((x, out) => out.set(x)), 0, 1).value;
export const isFast: boolean = compile((x: number) => x * x).accelerated;
export const formulas: number[] = [
  integrate(compile((x) => x * x), 0, 1),
  integrate(compile((x, { rate }) => Math.exp(-rate * x)), 0, 1, { params }),
  integrate(compile((x, k: number) => k * x), 0, 1, { params: 2 }),
  cubature(compile((x) => Math.cos(x[0] * x[1])), [0, 0], [1, 1]),
  cubature(compile(([x, y], c) => c[0] * x * y), [0, 0], [1, 1], { params: [2] }),
].map((result) => result.value);
const scaled = compile((x, p: { speed: number }) => p.speed * x);
// @ts-expect-error: params has no such field.
integrate(scaled, 0, 1, { params });
export const handler: (request: Request) => Promise<Response> = createHandler({
  integrands: { sine: Math.sin },
});

// @ts-expect-error: the option is relTol.
pool.integrate(Math.sin, 0, 1, { rtol: 1 });
// @ts-expect-error: params has no such field.
pool.integrate((x, { speed }) => speed * x, 0, 1, { params });
// @ts-expect-error: there is no such status.
export const isDone: boolean = integrate(Math.sin, 0, 1).status === "done";
// @ts-expect-error: a real argument gives a number.
export const part: number = besselJ(0, 1).re;
// @ts-expect-error: a rule's nodes are numbers.
export const node: string = gaussLegendre(3).nodes[0];
