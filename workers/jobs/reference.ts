/** How an integrand is named to whoever evaluates it, and how a worker gets it back. */
import { show } from "../../lib/numeric/arguments.ts";
import { formulaOf, isVectorized } from "../../lib/numeric/integrand.ts";
import { Region } from "../../lib/quadrature/forms/region.ts";
import { Recent } from "./recent.ts";

export type Reference =
  | { kind: "source"; expression: string; library: string[] } & Wrapper
  | { kind: "module"; module: string; name: string }
  | { kind: "registered"; name: string }
  | { kind: "region"; parts: Reference[] } & RegionLimits;

/** The limits of a region, with null for each that is among its parts. */
export type RegionLimits = Record<"lower" | "upper", (number | null)[]>;

/** What the function of an integrand was passed through. A compiled one has its syntax `tree`. */
interface Wrapper {
  isVectorized: boolean;
  tree?: object;
}

/** A function that may be sent as text. */
export interface FunctionText {
  expression: string;
  /** Whether it reaches into the runtime, and so could tell threads apart or end the process. */
  usesHost: boolean;
  /** The language's globals that it names, if it must give the same value at each call. */
  globals: string[];
  /** The library's exports that it names. */
  library: string[];
}

export const REMEDIES = "Pass what it needs in `params`, or export it from a module and give " +
  "the pool { module, name }";

export function quote(names: readonly string[], conjunction: string): string {
  return [...new Set(names)].map((name) => `\`${name}\``).join(` ${conjunction} `);
}

/** A bundler may have turned the whole of a module into its URL. */
const LONGEST_URL = 300;
const RECIPE = '. A bundler must build it as an entry with a fixed name: see "Bundlers" in ' +
  "docs/install.md";

const rebuilt = new Recent<unknown>(), compiled = new Recent<unknown>();
const wasCalled: Record<string, boolean> = {};

/** The library's exports that functions have called on this thread since the last look. */
export function takeCalled(): string[] {
  const names = Object.keys(wasCalled).filter((name) => wasCalled[name]);
  for (const name of names) wasCalled[name] = false;
  return names;
}

function rebuild(expression: string, names: readonly string[], library: unknown): unknown {
  const declarations = names.map((name) =>
    `const ${name} = (...args) => (__called.${name} = true, __library.${name}(...args));`
  );
  const body = `"use strict"; ${declarations.join(" ")} return (${expression}\n);`;
  // esbuild writes the first two into functions, to keep their names and to lower `**`.
  const build = new Function("__name", "__pow", "__called", "__library", body);
  return build((named: unknown) => named, Math.pow, wasCalled, library);
}

export function isIntegrand(f: unknown): boolean {
  return typeof f === "function" || isVectorized(f);
}

/** The function that an integrand was made from, and how. */
export function unwrap(f: unknown): [plain: () => unknown, Wrapper] {
  const formula = formulaOf(f);
  if (formula) return [formula.plain, { isVectorized: true, tree: formula.tree }];
  return [isVectorized(f) ? f.vectorized : f as () => unknown, { isVectorized: isVectorized(f) }];
}

/** The integrand itself, from its text or its module. */
export async function load(reference: Reference): Promise<unknown> {
  if (reference.kind === "region") {
    return Region.from(await Promise.all(reference.parts.map(load)), reference);
  }
  if (reference.kind === "source") {
    const { expression, library: names, tree } = reference;
    const library = names.length > 0 && (await import("./library.ts")).LIBRARY;
    const f = rebuilt.get(expression, () => rebuild(expression, names, library));
    if (tree === undefined) return reference.isVectorized ? { vectorized: f } : f;
    const { integrandFrom } = await import("../../compiler/integrand.ts");
    return compiled.get(expression, () => integrandFrom(f, tree));
  }
  const { module, name } = reference as Extract<Reference, { kind: "module" }>;
  const refusal = (what: string): string =>
    `the module ${module.slice(0, LONGEST_URL)} ${what}${module.startsWith("file:") ? "" : RECIPE}`;
  const exports = await import(/* webpackIgnore: true */ /* @vite-ignore */ module).catch(
    (cause) => {
      throw new TypeError(refusal(`cannot be loaded: ${cause?.message ?? cause}`), { cause });
    },
  );
  if (isIntegrand(exports[name])) return exports[name];
  const offered = Object.keys(exports).filter((key) => isIntegrand(exports[key])).map(show);
  throw new TypeError(
    refusal(`exports no integrand named ${show(name)}; it has ${offered.join(", ") || "none"}`),
  );
}
