// The endpoint that bench/edge.ts starts. It leaves out the pool, so its bundle needs no comlink.
import { createHandler } from "../../workers/api/handler.ts";
import { costly, damped } from "./workloads.ts";

export default { fetch: createHandler({ integrands: { costly, damped } }) };
