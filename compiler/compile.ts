import { checkFunction } from "../lib/numeric/arguments.ts";
import type { Vectorized } from "../lib/numeric/integrand.ts";
import * as special from "../lib/special/mod.ts";
import { integrandFrom } from "./integrand.ts";
import { nameIn, type ParsedFunction, parseFunction, textOf } from "./source/parse.ts";
import { DEEPEST_NESTING, LONGEST_SOURCE, OTHERWISE, Refusal } from "./source/refusal.ts";

/**
 * What {@linkcode compile} returns: a vectorised integrand of one variable, or of a point.
 *
 * @example
 * ```ts
 * import { compile, type Compiled } from "@quadrille/quadrille/compile";
 * import { assertEquals } from "@std/assert";
 *
 * const line: Compiled<number> = compile((x, slope: number) => slope * x);
 * const out = new Float64Array(3);
 * line.vectorized(Float64Array.of(1, 2, 3), out, 10);
 * assertEquals([...out], [10, 20, 30]);
 * ```
 */
export interface Compiled<Params = unknown>
  extends
    Vectorized<(x: Float64Array | Float64Array[], out: Float64Array, params: Params) => void> {
  /** Whether it runs as WebAssembly. Where the runtime forbids that, the function is looped over. */
  readonly accelerated: boolean;
}

/**
 * The type of `params` where a function does not declare one. It can be read as a number, as an
 * array, or as an object of those.
 *
 * @example
 * ```ts
 * import { compile } from "@quadrille/quadrille/compile";
 * import { integrate } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const line = compile((x, { slope, heights }) => slope * x + heights[1]);
 * const params = { slope: 2, heights: [5, 7] };
 * assertAlmostEquals(integrate(line, 0, 1, { params }).value, 8, 1e-14);
 * ```
 */
export type AnyParams = number & number[] & { readonly [name: string]: number & number[] };

/**
 * Turns a self-contained formula into a vectorised integrand that runs as WebAssembly, two points at
 * a time. The default method also learns from the formula where its spikes, kinks and jumps are.
 *
 * The formula may have arithmetic, comparisons, `?:`, `Math`, the real Bessel and Airy functions,
 * `const`, `let`, `if`, `return`, local helpers, and `for` loops whose bounds do not depend on `x`.
 * `x` is a number or a point. `params` is a number, an array, or an object of those, and is read at
 * each call. Anything else is a `TypeError` that shows the place.
 *
 * @example
 * ```ts
 * import { compile } from "@quadrille/quadrille/compile";
 * import { cubature, integrate } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const line = compile((x, { mean, width }) => 1 + Math.exp(-(((x - mean) / width) ** 2)) / width);
 * const { value } = integrate(line, 0, 1, { params: { mean: 0.6, width: 1e-6 } });
 * assertAlmostEquals(value, 1 + Math.sqrt(Math.PI), 1e-8);
 *
 * const saddle = compile((x) => x[0] * x[1]);
 * assertAlmostEquals(cubature(saddle, [0, 0], [1, 1]).value, 1 / 4, 1e-14);
 * ```
 */
export function compile<Params = AnyParams>(
  f: (x: number & Float64Array, params: Params) => number,
): Compiled<[Params] extends [AnyParams] ? unknown : Params> {
  const { expression, tree } = parse(sourceOf(checkFunction("f", f)));
  try {
    return integrandFrom(f, tree);
  } catch (error) {
    throw error instanceof Refusal ? error.shownIn(expression) : error;
  }
}

function sourceOf(f: unknown): string {
  const specialName = nameIn(special, f), text = textOf(f);
  if (specialName) return `(x) => ${specialName}(x)`;
  if (text === undefined) {
    const name = nameIn(Math, f);
    if (name && (f as () => number).length < 2) return `(x) => Math.${name}(x)`;
    throw new TypeError("compile cannot take a bound or built-in function. Write its formula out.");
  }
  if (text.length <= LONGEST_SOURCE) return text;
  throw new TypeError(
    `compile cannot take a function of more than ${LONGEST_SOURCE} characters, and this has ` +
      `${text.length}. Pass its tables in \`params\`.`,
  );
}

function parse(text: string): ParsedFunction {
  try {
    return parseFunction(text);
  } catch (cause) {
    const what = cause instanceof SyntaxError
      ? `a function that it cannot parse: ${cause.message}`
      : `nesting deeper than ${DEEPEST_NESTING} levels`;
    throw new TypeError(`compile cannot take ${what}. ${OTHERWISE}.`, { cause });
  }
}
