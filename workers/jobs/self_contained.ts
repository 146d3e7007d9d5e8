/** Decides whether a function means the same when its text is compiled on another thread. */
import { outerNames, type Use } from "../../compiler/source/outer_names.ts";
import { nameIn, parseFunction, textOf } from "../../compiler/source/parse.ts";
import { LIBRARY } from "./library.ts";
import { Recent } from "./recent.ts";
import { type FunctionText, quote, REMEDIES } from "./reference.ts";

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
/** Calls that esbuild writes into functions. reference.ts supplies them. */
const COMPILER_HELPERS = ["__name", "__pow"];

const EXPORTED = new Map(Object.entries(LIBRARY).map(([name, value]) => [value, name]));
const runtime = globalThis as unknown as Readonly<Record<string, unknown>>;

/** The text of `f` and what it uses, or a TypeError if `f` depends on anything outside itself. */
export function selfContained(f: (...args: never[]) => unknown): FunctionText {
  const exported = EXPORTED.get(f);
  if (exported) return { expression: exported, usesHost: false, globals: [], library: [exported] };
  const text = textOf(f);
  if (text === undefined) return nativeSource(f);
  const { expression, free } = parse(text);
  // A function may call itself by its name, but what was hung on it stays behind.
  const ownName = Object.keys(f).length === 0 && /^function\s+([^\s(]+)/.exec(expression)?.[1];
  const named = free.filter(({ name }) => name !== ownName && !COMPILER_HELPERS.includes(name));
  const library = [...new Set(named.filter(isLibraryCall).map(({ name }) => name))];
  const uses = named.filter((use) => !isLibraryCall(use));
  const outer = uses.flatMap((use) => outerVariable(use, uses) ?? []);
  if (outer.length > 0) {
    throw new TypeError(
      `the integrand uses ${quote(outer, "and")} from outside itself, which a worker cannot ` +
        `see. ${REMEDIES}.`,
    );
  }
  const names = uses.map(({ name }) => name);
  const usesHost = names.some((name) => !LANGUAGE_GLOBALS.has(name));
  return { expression, usesHost, globals: usesHost || VARIES.test(text) ? [] : names, library };
}

/** A worker reports the calls of such a name, so that a trial can follow them. */
function isLibraryCall({ name, callee = "" }: Use): boolean {
  return Object.hasOwn(LIBRARY, name) && Object.hasOwn(LIBRARY, callee);
}

const parsed = new Recent<{ expression: string; free: Use[] }>();

function parse(text: string): { expression: string; free: Use[] } {
  try {
    return parsed.get(text, () => {
      const { expression, tree } = parseFunction(text);
      return { expression, free: outerNames(tree) };
    });
  } catch (cause) {
    throw new TypeError(`the text of the integrand cannot be read. ${REMEDIES}.`, { cause });
  }
}

function nativeSource(f: (...args: never[]) => unknown): FunctionText {
  const name = nameIn(Math, f);
  if (name) return { expression: `Math.${name}`, usesHost: false, globals: [], library: [] };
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
    return !isOwn && isData(runtime[member]) ? `globalThis.${member}` : undefined;
  }
  if (name === "import") return member === undefined ? "import()" : "import.meta";
  const isGlobal = member === undefined
    ? LANGUAGE_GLOBALS.has(name)
    : (LANGUAGE_GLOBALS.has(name) || HOST_OBJECTS.includes(name)) &&
      member in Object(runtime[name]);
  return isGlobal ? undefined : name;
}

/** Whether a value looks like something that a program, and not the runtime, made global. */
function isData(value: unknown): boolean {
  return typeof value === "number" && Number.isFinite(value) || Array.isArray(value) ||
    ArrayBuffer.isView(value) || Object.prototype.toString.call(value) === "[object Object]";
}
