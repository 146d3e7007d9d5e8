/**
 * The body of a request or a reply: `{ "version": 2, "body": ... }` in JSON.
 *
 * In the body, an array is a tag and what it marks, which is how NaN, the infinities, -0,
 * `undefined`, big integers and typed arrays (little-endian, in base 64) get through.
 */
import { show } from "../../lib/numeric/arguments.ts";
import type { Job } from "../jobs/job.ts";
import type { RegionLimits } from "../jobs/reference.ts";
import { isRecord, type Problem } from "../jobs/problem.ts";
import type { Carrier } from "../jobs/thrown.ts";

/** Raise it whenever a job, a reply or the layout of a kernel's estimates changes its meaning. */
export const VERSION = 2;
const DEEPEST_NESTING = 64;
/** `String.fromCharCode` takes its bytes as arguments, of which there may be only so many. */
const BYTES_PER_CALL = 1 << 13;
/** Reading a big integer takes more than linear time. */
const MOST_DIGITS = 4096;

// deno-fmt-ignore
const ARRAYS = {
  Float64Array, Float32Array, Int32Array, Int16Array, Int8Array, Uint32Array, Uint16Array,
  Uint8Array, Uint8ClampedArray, BigInt64Array, BigUint64Array,
};

export interface JobRequest {
  name: string;
  /** For a region: its limits, and the registered names of those that are null there. */
  region?: RegionLimits & { names: string[] };
  problem: Problem;
  params: unknown;
  job: Job;
}

/** A handler reads and discards this much of a body that is too large, so that its 413 arrives. */
export const MOST_DISCARDED_BYTES = 8 << 20;

/** The text of a body, or undefined if it has over `most` bytes. It reads `more` beyond those. */
export async function readText(
  { body }: Body,
  most: number,
  more = 0,
): Promise<string | undefined> {
  const reader = body?.getReader(), decoder = new TextDecoder();
  let text = "", bytes = 0;
  for (let part; bytes <= most + more && (part = (await reader?.read())?.value);) {
    text = (bytes += part.length) <= most ? text + decoder.decode(part, { stream: true }) : "";
  }
  // Not awaited, since the body of a cloned request ends only with its twin.
  reader?.cancel().catch(() => {});
  return bytes <= most ? text + decoder.decode() : undefined;
}

export const OVER_HTTP: Carrier = { check: (value) => void encode(value), carriesStacks: false };

export function encode(body: unknown): string {
  return JSON.stringify({ version: VERSION, body: tagged(body, 0) });
}

export function decode(text: string): unknown {
  const envelope: unknown = JSON.parse(text), version = isRecord(envelope) && envelope.version;
  if (version === VERSION) return untagged((envelope as { body: unknown }).body, 0);
  throw new RangeError(`the version of the format must be ${VERSION}, but is ${show(version)}`);
}

function checkDepth(depth: number): void {
  if (depth > DEEPEST_NESTING) {
    throw new RangeError(`data sent over HTTP may be nested ${DEEPEST_NESTING} deep at most`);
  }
}

function mapFields(record: object, change: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function tagged(value: unknown, depth: number): unknown {
  checkDepth(depth);
  if (typeof value === "number") {
    if (Object.is(value, -0)) return ["number", "-0"];
    return Number.isFinite(value) ? value : ["number", String(value)];
  }
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (value === undefined) return ["undefined"];
  if (typeof value === "bigint") return ["bigint", String(value)];
  const inner = (entry: unknown): unknown => tagged(entry, depth + 1);
  if (Array.isArray(value)) return ["array", Array.from(value, inner)];
  if (isRecord(value)) return mapFields(value, inner);
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (ArrayBuffer.isView(value) && Object.hasOwn(ARRAYS, kind)) return [kind, toBase64(value)];
  throw new TypeError(
    `params must hold only primitives, arrays, typed arrays and plain objects to go over HTTP, ` +
      `but holds a ${kind}`,
  );
}

function untagged(value: unknown, depth: number): unknown {
  checkDepth(depth);
  const inner = (entry: unknown): unknown => untagged(entry, depth + 1);
  if (!Array.isArray(value)) return isRecord(value) ? mapFields(value, inner) : value;
  const [tag, content] = value;
  if (tag === "undefined") return undefined;
  if (tag === "array" && Array.isArray(content)) return content.map(inner);
  if (typeof content === "string") {
    if (tag === "number") return Number(content);
    if (tag === "bigint" && content.length <= MOST_DIGITS) return BigInt(content);
    if (Object.hasOwn(ARRAYS, tag)) return new ARRAYS[tag as "Uint8Array"](fromBase64(content));
  }
  throw new TypeError(`the tag ${show(tag)} is unknown, or does not fit what it marks`);
}

function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let binary = "";
  for (let at = 0; at < bytes.length; at += BYTES_PER_CALL) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + BYTES_PER_CALL));
  }
  return btoa(binary);
}

function fromBase64(text: string): ArrayBuffer {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
}
