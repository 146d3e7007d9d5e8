/** comlink, and what travels through it between a pool and its threads. */
import type * as Comlink from "comlink";
// The package's main file is CommonJS, which takes each of Deno's threads 35 ms more to load.
// @ts-ignore: this build has no types of its own.
import * as build from "comlink/dist/esm/comlink.mjs";
import type { Job, Reply, Setup } from "../jobs/job.ts";
import type { Thrown } from "../jobs/thrown.ts";
import type { NodePort } from "./runtime.ts";

export const { expose, transfer, wrap } = build as unknown as typeof Comlink;

export interface JobMessage {
  call: number;
  /** Without one, the call has ended. */
  job?: Job;
  /** Sent with a thread's first job of the call. */
  setup?: Setup;
  /** Sent with a thread's first job. Its one entry is raised to cut a job short. */
  interrupt?: Int32Array;
}

export type Serve = (message: JobMessage) => Promise<Reply<Thrown> | { refusal: Thrown } | void>;

/** Short enough for prompt aborts and fair turns, and hundreds of times the cost of a message. */
export const LONGEST_JOB_MS = 40;

export type Port = Comlink.Endpoint;

/** comlink adds one listener and never takes it off while the thread lives. */
export function fromNode(port: NodePort): Port {
  return {
    postMessage: (message, buffers) => port.postMessage(message, buffers),
    addEventListener: (_, listener) =>
      port.on("message", (data) => (listener as (event: unknown) => void)({ data })),
    removeEventListener() {},
  };
}
