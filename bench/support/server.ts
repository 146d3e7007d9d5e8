// The endpoint that bench/edge.ts starts with `deno serve`.
import { createHandler } from "../../mod.ts";
import { costly, damped } from "./workloads.ts";

export default { fetch: createHandler({ integrands: { costly, damped } }) };
