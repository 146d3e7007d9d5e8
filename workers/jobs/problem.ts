/** The arguments of a call as plain data, from which any thread can set up the same problem. */
import { show } from "../../lib/numeric/arguments.ts";
import { Run } from "../../lib/quadrature/engine/run.ts";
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
  if (params !== undefined) settings.params = params;
  return settings;
}

export function startRun(problem: AdaptiveProblem, params?: unknown): Run {
  return new Run(formNamed(problem.form), settingsOf(problem, params));
}

/** A copy of a checked problem that can be sent, and that its caller can no longer change. */
export function detach<P extends AdaptiveProblem>(problem: P): P {
  const options: Record<string, unknown> = {};
  for (const name in problem.options) {
    const value = Reflect.get(problem.options!, name);
    if (value === undefined || LOCAL_OPTIONS.includes(name)) continue;
    options[name] = name === "points" ? Array.from(value) : copyData(value, name);
  }
  const args = problem.args.map((arg) =>
    typeof arg === "object" ? Array.from(arg as number[]) : arg
  );
  return { ...problem, args, options };
}

/**
 * A deep copy of data, or a TypeError that names the part which would not reach a worker intact.
 * `structuredClone` would strip an instance of its methods and getters without a word.
 */
export function copyData<T>(value: T, name: string, copies?: Map<unknown, unknown>): T {
  if (Object(value) !== value && typeof value !== "symbol") return value;
  const known = (copies ??= new Map()).get(value);
  if (known !== undefined) return known as T;
  const copy = emptyCopy(value, name), part = (entry: unknown) => copyData(entry, name, copies);
  copies.set(value, copy);
  if (value instanceof Map) value.forEach((v, k) => (copy as typeof value).set(part(k), part(v)));
  else if (value instanceof Set) value.forEach((entry) => (copy as typeof value).add(part(entry)));
  else if (Array.isArray(copy)) {
    copy.forEach((entry, i) => {
      if (typeof entry !== "number") copy[i] = copyData(entry, `${name}[${i}]`, copies);
    });
  } else if (isRecord(copy)) {
    for (const key in copy) copy[key] = copyData(copy[key], `${name}.${key}`, copies);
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
  if (ArrayBuffer.isView(value) || CLONED_KINDS.test(kind)) return structuredClone(value);
  const what = typeof value === "object"
    ? `an instance of ${value!.constructor?.name}`
    : show(value);
  throw new TypeError(
    `${name} is ${what}, which cannot be cloned to a worker: pass plain data, and import code ` +
      `into a { module, name } integrand`,
  );
}
