// Prints what calls and compilations hold on to, in bytes each. It needs --v8-flags=--expose-gc.
import { compile } from "../../compiler/mod.ts";
import { integrate } from "../../mod.ts";

async function used() {
  for (let i = 0; i < 3; i++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve));
  }
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
}

async function growthOf(count, work) {
  for (let i = 0; i < count / 2; i++) work(-i);
  const before = await used();
  for (let i = 0; i < count; i++) work(i);
  return (await used() - before) / count;
}

const wave = compile((x, [k]) => Math.cos(k * x));
console.log(JSON.stringify({
  perCall: await growthOf(100_000, (i) => integrate(wave, 0, 1, { params: [i % 3] })),
  perCompilation: await growthOf(1000, (i) => {
    integrate(compile(new Function("x", `return Math.exp(${i}e-4 * x)`)), 0, 1);
  }),
}));
