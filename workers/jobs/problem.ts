/** The arguments of a call as plain data, from which any thread can set up the same problem. */
import { show } from "../../lib/numeric/arguments.ts";
import { isComplex } from "../../lib/numeric/complex.ts";
import type { Settings } from "../../lib/quadrature/engine/settings.ts";
import { type FormName, formNamed } from "../../lib/quadrature/forms/table.ts";
import type { Axis } from "../../lib/rules/grid.ts";

export interface AdaptiveProblem {
  form: FormName;
  /** The arguments between the integrand and the options. */
  args: unknown[];
  options: object | undefined;
}

export type Problem = AdaptiveProblem | { form: "product"; rules: Axis[] };

/** The options that only the calling thread acts on, or that travel by themselves. */
const LOCAL_OPTIONS = ["signal", "onProgress", "throwOnFailure", "params", "timeLimit"];
/** Built-in objects that arrive on another thread as they were sent, and hold no other values. */
const SHARED_KINDS = /^\[object (?:SharedArrayBuffer|WebAssembly\.Module)\]$/;
const CLONED_KINDS = /^\[object (?:ArrayBuffer|Date|RegExp)\]$/;

export function settingsOf({ form, args, options }: AdaptiveProblem, params?: unknown): Settings {
  const settings = formNamed(form).check(options, ...args);
  settings.params = params;
  return settings;
}

/** A copy of a checked problem that can be sent, and that its caller can no longer change. */
export function detach(problem: AdaptiveProblem): AdaptiveProblem {
  const options: Record<string, unknown> = {};
  for (const name in problem.options) {
    const value = Reflect.get(problem.options!, name);
    if (value === undefined || LOCAL_OPTIONS.includes(name)) continue;
    options[name] = name === "points" ? detachArgument(value) : copyData(value, name);
  }
  return { form: problem.form, args: problem.args.map(detachArgument), options };
}

/** A checked argument is a number, a complex number or a list of those, each of any class. */
function detachArgument(value: unknown): unknown {
  if (typeof value !== "object") return value;
  if (isComplex(value)) return { re: value.re, im: value.im };
  return Array.from(value as ArrayLike<unknown>, detachArgument);
}

/**
 * A deep copy of data, or a TypeError that names the part which would not reach a worker intact.
 * `structuredClone` would strip an instance of its methods and getters without a word.
 */
export function copyData<T>(value: T, name: string, copies?: Map<unknown, unknown>): T {
  try {
    return deepCopy(value, name, copies);
  } catch (cause) {
    if (!/call stack|recursion/.test((cause as Error)?.message)) throw cause;
    throw new RangeError(`${name} is nested too deeply to be copied`, { cause });
  }
}

function deepCopy<T>(value: T, name: string, copies?: Map<unknown, unknown>): T {
  if (Object(value) !== value && typeof value !== "symbol") return value;
  const known = (copies ??= new Map()).get(value);
  if (known !== undefined) return known as T;
  const copy = emptyCopy(value, name);
  const part = (entry: unknown, path = name) => deepCopy(entry, path, copies);
  copies.set(value, copy);
  if (value instanceof Map) value.forEach((v, k) => (copy as typeof value).set(part(k), part(v)));
  else if (value instanceof Set) value.forEach((entry) => (copy as typeof value).add(part(entry)));
  else if (Array.isArray(copy)) {
    copy.forEach((entry, i) => {
      if (typeof entry !== "number") copy[i] = part(entry, `${name}[${i}]`);
    });
  } else if (isRecord(copy)) {
    for (const key in copy) copy[key] = part(copy[key], `${name}.${key}`);
  }
  return copy as T;
}

/** Whether `value` is an object of no class. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A copy of `value` whose parts, if it has any, are still to be copied. */
function emptyCopy(value: unknown, name: string): unknown {
  if (isRecord(value)) return { ...value };
  if (Array.isArray(value)) return Array.from(value);
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  const kind = Object.prototype.toString.call(value);
  if (SHARED_KINDS.test(kind)) return value;
  if (CLONED_KINDS.test(kind)) return structuredClone(value);
  if (ArrayBuffer.isView(value)) {
    // A view would take its whole buffer along, of which it may be one row in thousands.
    const { buffer, byteOffset, byteLength } = value;
    if (SHARED_KINDS.test(Object.prototype.toString.call(buffer))) return value;
    const View = Reflect.get(globalThis, kind.slice("[object ".length, -1));
    return new View(buffer.slice(byteOffset, byteOffset + byteLength));
  }
  const what = typeof value === "object"
    ? `an instance of ${value!.constructor?.name}`
    : show(value);
  throw new TypeError(
    `${name} is ${what}, which cannot be cloned to a worker: pass plain data, and import code ` +
      `into a { module, name } integrand`,
  );
}
