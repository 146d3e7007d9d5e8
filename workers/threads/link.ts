/** comlink, and what travels through it between a pool and its threads. */
import type * as Comlink from "comlink";
// The package's main file is CommonJS, which takes each of Deno's threads 35 ms more to load.
// @ts-ignore: this build has no types of its own.
import * as build from "comlink/dist/esm/comlink.mjs";
import type { Job, Reply } from "../jobs/jobs.ts";
import type { Setup } from "../scheduling/scheduler.ts";
import type { Thrown } from "../jobs/thrown.ts";
import type { NodePort } from "./runtime.ts";

export const { expose, transfer, wrap } = build as unknown as typeof Comlink;

export interface Order {
  call: number;
  /** Sent with a thread's first job of the call. */
  setup: Setup | undefined;
  /** Calls that have ended. */
  forget: number[];
  /** Sent with a thread's first job. Its one entry is raised to cut a job short. */
  hurry: Int32Array | undefined;
  job: Job;
  limitMs: number;
}

export type Answer = Reply<Thrown> | { unloadable: Thrown };
export type Serve = (order: Order) => Promise<Answer>;

/** What a web worker posts when it is about to end, since no event says so. */
export const LEAVING = "leaving";

export type Endpoint = Comlink.Endpoint;

/** comlink adds one listener and never takes it off while the thread lives. */
export function nodeEndpoint(port: NodePort): Endpoint {
  return {
    postMessage: (message, buffers) => port.postMessage(message, buffers),
    addEventListener: (_, listener) =>
      port.on("message", (data) => (listener as (event: unknown) => void)({ data })),
    removeEventListener() {},
  };
}
