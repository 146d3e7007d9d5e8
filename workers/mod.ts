/**
 * Integration on a pool of threads, or of HTTP endpoints, with the same bits as in place.
 *
 * @module
 */
export { createHandler } from "./api/handler.ts";
export { createPool } from "./api/pool.ts";
export type * from "./api/types.ts";
