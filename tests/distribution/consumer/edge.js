// One program for both roles: it serves jobs at /, and runs a pool of its own at /survey.
import * as quadrille from "@quadrille/quadrille";
import { line, NARROW, surveyFormulas } from "./formulas.js";
import { fringes } from "./integrands.js";

const { createHandler, createPool, gaussLegendre, integrate } = quadrille;

const integrands = {
  fringes,
  line,
  pair: (x, out, k) => out.set([fringes(x, k), Math.log(x)]),
  bump: ([x, y], k) => Math.exp(-k * x * y),
  overflow: (x, { zero }) => x > 0.5 ? 1 / zero : x,
};

const problems = [
  ["integrate", "fringes", 0, 1, { params: 900 }],
  ["integrate", "overflow", 0, 1, { params: { zero: -0 }, throwOnFailure: false }],
  ["integrate", "line", 0, 1, NARROW],
  ["integrateVector", "pair", 2, 0, 1, { params: 50 }],
  ["integrateProduct", "bump", [gaussLegendre(200), gaussLegendre(200)], { params: 3 }],
  ["cubature", "bump", [0, 0], [1, 2], { params: 3 }],
];
const waveNumbers = Array.from({ length: 300 }, (_, i) => i / 7);

/** JSON would hide what became of NaN and the infinities. */
function printed(result) {
  return JSON.stringify(result, (_, value) => typeof value === "number" ? `${value}` : value);
}

/** Without endpoints, the pool is asked for threads. */
async function survey(endpoints) {
  const pool = createPool(endpoints ? { endpoints, headers: { key: "open" } } : { workers: 2 });
  const given = (name) => endpoints ? { name } : integrands[name];
  try {
    const differing = [];
    for (const [method, name, ...args] of problems) {
      const pooled = await pool[method](given(name), ...args);
      if (printed(pooled) === printed(quadrille[method](integrands[name], ...args))) continue;
      differing.push(`${method} ${name}`);
    }
    const swept = await pool.sweep(given("fringes"), 0, 1, waveNumbers);
    const each = waveNumbers.map((params) => integrate(fringes, 0, 1, { params }));
    if (printed(swept) !== printed(each)) differing.push("sweep");
    return { workers: pool.workers, differing };
  } catch (error) {
    return { error: error.message };
  } finally {
    await pool.close();
  }
}

let jobs = 0;
const handler = createHandler({
  integrands,
  authorize: ({ headers }) => headers.get("key") === "open" && ++jobs > 0,
});

export default {
  async fetch(request) {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname === "/jobs") return Response.json(jobs);
    if (pathname === "/formulas") return Response.json(surveyFormulas());
    if (pathname !== "/survey") return await handler(request);
    return Response.json(await survey(searchParams.get("endpoints")?.split(" ")));
  },
};
