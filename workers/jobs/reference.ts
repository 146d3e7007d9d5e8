/** How an integrand is named to whoever evaluates it, and how a worker gets it back. */
import { show } from "../../lib/numeric/arguments.ts";
import { isVectorized } from "../../lib/numeric/integrand.ts";
import { Recent } from "./recent.ts";

export type Reference =
  | { kind: "source"; expression: string; isVectorized: boolean }
  | { kind: "module"; module: string; name: string }
  | { kind: "registered"; name: string };

const compiled = new Recent<unknown>();

/** esbuild writes these two calls into functions, to keep their names and to lower `**`. */
function compile(expression: string): unknown {
  const build = new Function("__name", "__pow", `"use strict"; return (${expression}\n);`);
  return build((named: unknown) => named, Math.pow);
}

export function isIntegrand(f: unknown): boolean {
  return typeof f === "function" || isVectorized(f);
}

/** The integrand itself, from its text or its module. */
export async function load(reference: Reference): Promise<unknown> {
  if (reference.kind === "source") {
    const f = compiled.get(reference.expression, compile);
    return reference.isVectorized ? { vectorized: f } : f;
  }
  const { module, name } = reference as Extract<Reference, { kind: "module" }>;
  const exports = await import(/* webpackIgnore: true */ /* @vite-ignore */ module).catch(
    (cause) => {
      throw new TypeError(`the module ${module} cannot be loaded: ${cause?.message ?? cause}`, {
        cause,
      });
    },
  );
  if (isIntegrand(exports[name])) return exports[name];
  const offered = Object.keys(exports).filter((key) => isIntegrand(exports[key])).map(show);
  throw new TypeError(
    `the module ${module} exports no integrand named ${show(name)}; it has ` +
      (offered.join(", ") || "none"),
  );
}
