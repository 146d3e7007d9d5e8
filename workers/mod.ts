/**
 * Integration on a pool of threads, or of HTTP endpoints, with the same bits as in place.
 *
 * @module
 */
export { createHandler } from "./http/handler.ts";
export { createPool } from "./pool.ts";
export type * from "./types.ts";
