/** Decides whether a function means the same when its text is compiled on another thread. */
import { Recent } from "../jobs/recent.ts";
import { type ParsedFunction, parseFunction, type Use } from "./free_names.ts";

/** A function that may be sent as text. */
export interface Source {
  expression: string;
  /** Whether it reaches into the runtime, and so could tell threads apart or end the process. */
  usesHost: boolean;
  /**
   * The language's globals that it names, if it must give the same value at each call. No reading
   * of the text can tell `Math` from an outer variable of that name, but a trial run can.
   */
  suspects: string[];
}

// deno-fmt-ignore
const LANGUAGE_GLOBALS: ReadonlySet<string> = new Set([
  "undefined", "NaN", "Infinity", "Math", "Number", "BigInt", "Boolean", "String", "Symbol", "Object",
  "Array", "Map", "Set", "WeakMap", "WeakSet", "RegExp", "JSON", "Reflect", "Promise", "Date",
  "isNaN", "isFinite", "parseFloat", "parseInt", "Error", "TypeError", "RangeError", "SyntaxError",
  "ReferenceError", "EvalError", "URIError", "AggregateError", "ArrayBuffer", "SharedArrayBuffer",
  "DataView", "Atomics", "Float64Array", "Float32Array", "Int8Array", "Int16Array", "Int32Array",
  "Uint8Array", "Uint8ClampedArray", "Uint16Array", "Uint32Array", "BigInt64Array",
  "BigUint64Array", "WebAssembly",
]);
/** These could well be somebody's variables, so they pass only as in `performance.now`. */
const HOST_OBJECTS = ["console", "performance", "crypto", "Deno", "Bun", "process"];
const VARIES = /\b(?:random|Date|Atomics)\b/;
const NATIVE_BODY = /\{\s*\[native code\]\s*\}\s*$/;
/** Calls that esbuild writes into functions. ../reference.ts supplies them. */
const COMPILER_HELPERS = ["__name", "__pow"];

const REMEDIES = "Pass what it needs in `params`, or export it from a module and give the pool " +
  "{ module, name }";

const globals = globalThis as unknown as Readonly<Record<string, unknown>>;

/** The text of `f` and what it uses, or a TypeError if `f` depends on anything outside itself. */
export function selfContained(f: (...args: never[]) => unknown): Source {
  const text = Function.prototype.toString.call(f);
  if (NATIVE_BODY.test(text)) return nativeSource(f);
  const { expression, free } = parse(text);
  // A function may call itself by its name, but what was hung on it stays behind.
  const ownName = Object.keys(f).length === 0 && /^function\s+([^\s(]+)/.exec(expression)?.[1];
  const uses = free.filter(({ name }) => name !== ownName && !COMPILER_HELPERS.includes(name));
  const outer = uses.flatMap((use) => outerVariable(use, uses) ?? []);
  if (outer.length > 0) {
    throw new TypeError(
      `the integrand uses ${quote(outer, "and")} from outside itself, which a worker cannot ` +
        `see. ${REMEDIES}.`,
    );
  }
  const names = uses.map(({ name }) => name);
  const usesHost = names.some((name) => !LANGUAGE_GLOBALS.has(name));
  return { expression, usesHost, suspects: usesHost || VARIES.test(text) ? [] : names };
}

/** The error for a function that gave a worker another value than it gives here. */
export function shadowedGlobal(suspects: readonly string[]): TypeError {
  return new TypeError(
    `the integrand gives another value on a worker, so its ${quote(suspects, "or")} is an outer ` +
      `variable, or a global that was changed, which a worker cannot see. ${REMEDIES}.`,
  );
}

const parsed = new Recent<ParsedFunction>();

function parse(text: string): ParsedFunction {
  try {
    return parsed.get(text, parseFunction);
  } catch (cause) {
    throw new TypeError(`the text of the integrand cannot be read. ${REMEDIES}.`, { cause });
  }
}

function nativeSource(f: (...args: never[]) => unknown): Source {
  const name = Object.getOwnPropertyNames(Math).find((key) => Reflect.get(Math, key) === f);
  if (name !== undefined) return { expression: `Math.${name}`, usesHost: false, suspects: [] };
  throw new TypeError(
    `the integrand is a bound or built-in function, which has no text to send to a worker. ` +
      `${REMEDIES}.`,
  );
}

/** What a use refers to, unless that is a global which every thread has. */
function outerVariable({ name, member }: Use, all: readonly Use[]): string | undefined {
  if (name === "globalThis") {
    if (member === undefined || HOST_OBJECTS.includes(member)) return undefined;
    const isOwn = all.some((use) => use.name === name && use.member === member && use.assigns);
    return !isOwn && isData(globals[member]) ? `globalThis.${member}` : undefined;
  }
  if (name === "import") return member === undefined ? "import()" : "import.meta";
  const isGlobal = member === undefined
    ? LANGUAGE_GLOBALS.has(name)
    : (LANGUAGE_GLOBALS.has(name) || HOST_OBJECTS.includes(name)) &&
      member in Object(globals[name]);
  return isGlobal ? undefined : name;
}

/** Whether a value looks like something that a program, and not the runtime, made global. */
function isData(value: unknown): boolean {
  return typeof value === "number" && Number.isFinite(value) || Array.isArray(value) ||
    ArrayBuffer.isView(value) || Object.prototype.toString.call(value) === "[object Object]";
}

function quote(names: readonly string[], conjunction: string): string {
  return [...new Set(names)].map((name) => `\`${name}\``).join(` ${conjunction} `);
}
