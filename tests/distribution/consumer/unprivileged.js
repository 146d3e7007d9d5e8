import { createPool } from "@quadrille/quadrille";

await using pool = createPool({ workers: 1 });
console.log((await pool.integrate(Math.exp, 0, 1)).status);
