// What a user's program sees of the pool. It runs unchanged on every runtime.
import { besselJ, createPool } from "@quadrille/quadrille";
import { createPool as fromSubpath } from "@quadrille/quadrille/pool";
import { integrate } from "@quadrille/quadrille/quadrature";
import { line, NARROW, surveyFormulas } from "./formulas.js";

/** `module` is the URL of integrands.js. */
export async function survey(module) {
  const pool = createPool({ workers: 2 });
  const failureOf = (f) => pool.integrate(f, 0, 1).catch((error) => error);

  // Each thread draws its own mark, which is then its integral.
  const marked = () => globalThis.mark ??= Math.random();
  const marks = await pool.sweep(marked, 0, 1, [1, 2]);

  const rough = (x, k) => Math.abs(Math.sin(k * x)) ** 0.5, options = { params: 30 };
  const pooled = await pool.integrate(rough, 0, 1, options);
  const { value } = await pool.integrate({ module, name: "fringes" }, 0, 1, options);
  const spikes = [await pool.integrate(line, 0, 1, NARROW), integrate(line, 0, 1, NARROW)];

  const thrown = await failureOf((x) => {
    if (x < 2) throw new RangeError("too cold", { cause: 7 });
  });
  const outer = marks.length;
  const refused = await failureOf((x) => outer * x);
  const lost = await failureOf(() =>
    globalThis.close ? globalThis.close() : globalThis.process.exit()
  );

  // The pool is left open, which must not keep the process alive.
  return {
    workers: pool.workers,
    threads: new Set(marks.map((result) => result.value)).size,
    isCallerMarked: "mark" in globalThis,
    hasSameBits: JSON.stringify(pooled) === JSON.stringify(integrate(rough, 0, 1, options)),
    isModuleRight: Math.abs(value - (1 - besselJ(0, 30))) < 1e-12,
    formulas: surveyFormulas(),
    hasSameCompiledBits: JSON.stringify(spikes[0]) === JSON.stringify(spikes[1]),
    thrown: [thrown instanceof RangeError, thrown.message, thrown.cause],
    isClosureRefused: /from outside itself/.test(refused.message),
    isLossReported: /a worker was lost/.test(lost.message),
    afterLoss: (await pool.sweep(marked, 0, 1, [1]))[0].status,
    isOneCopy: fromSubpath === createPool,
  };
}
