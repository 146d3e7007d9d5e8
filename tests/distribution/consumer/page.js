import { createPool } from "@quadrille/quadrille";
import { survey } from "./survey.js";

const endpoint = location.hash.slice(1);
const outcomeOf = (pool, f, params) =>
  pool.integrate(f, 0, 1, { params }).then(({ status }) => status, String);
const nested = (depth) => Array(depth).fill().reduce((inner) => ({ inner }), 0);
const remote = (authorization) => createPool({ endpoints: [endpoint], headers: { authorization } });

const pool = createPool({ workers: 1 });
const report = {
  threads: await survey(new URL("./integrands.js", location.href)).catch(String),
  deepest: await outcomeOf(pool, (x) => x, nested(500)),
  tooDeep: await outcomeOf(pool, (x) => x + 1, nested(2500)),
  overHttp: await outcomeOf(remote("open"), { name: "sine" }),
  refused: await outcomeOf(remote("shut"), { name: "sine" }),
};
await fetch(`${endpoint}report`, { method: "POST", mode: "no-cors", body: JSON.stringify(report) });
