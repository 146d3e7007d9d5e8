/** The face of the HTTP handler. It loads the rest at the first request. */
import {
  checkFunction,
  checkInteger,
  checkOptions,
  outOfRange,
  wrongType,
} from "../../lib/numeric/arguments.ts";
import { isVectorized } from "../../lib/numeric/integrand.ts";
import type { HandlerOptions } from "./types.ts";
import type { Service } from "../http/respond.ts";

/** Four integrals of a sweep at the default `maxEvaluations`, if each took all it may. */
const DEFAULT_MAX_EVALUATIONS = 4e6;
const DEFAULT_MAX_BODY_BYTES = 1 << 20;

/**
 * Makes a stateless `fetch` handler that does the jobs of a pool with `endpoints`. It runs only the
 * `integrands` that are registered here. Arguments after the request are handed to `authorize`.
 *
 * @example
 * ```ts
 * import { createHandler, createPool } from "@quadrille/quadrille";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const handler = createHandler({ integrands: { power: (x: number, n: number) => x ** n } });
 * await using pool = createPool({ endpoints: [handler] });
 * const { value } = await pool.integrate({ name: "power" }, 0, 1, { params: 3 });
 * assertAlmostEquals(value, 1 / 4, 1e-15);
 * ```
 */
export function createHandler<Context extends unknown[] = []>(
  options: HandlerOptions<Context>,
): (request: Request, ...context: Context) => Promise<Response> {
  checkOptions(options, ["integrands", "authorize", "maxEvaluations", "maxBodyBytes", "cors"]);
  const { integrands, authorize } = options;
  const { maxEvaluations = DEFAULT_MAX_EVALUATIONS, maxBodyBytes = DEFAULT_MAX_BODY_BYTES } =
    options;
  if (typeof integrands !== "object" || integrands === null || Array.isArray(integrands)) {
    throw wrongType("integrands", integrands, "an object with an integrand for each name");
  }
  for (const [name, f] of Object.entries(integrands)) {
    if (!isVectorized(f)) checkFunction(`integrands.${name}`, f);
  }
  // A misspelt import must not leave the handler open to all.
  if ("authorize" in options) checkFunction("authorize", authorize);
  const service: Service = {
    integrands: new Map(Object.entries(integrands)),
    maxEvaluations: checkInteger("maxEvaluations", maxEvaluations, 1, Number.MAX_SAFE_INTEGER),
    maxBodyBytes: checkInteger("maxBodyBytes", maxBodyBytes, 1, Number.MAX_SAFE_INTEGER),
    cors: checkOrigins(options.cors),
  };
  return async (request, ...context) => {
    const { respond } = await import("../http/respond.ts");
    return await respond(request, service, authorize && (() => authorize(request, ...context)));
  };
}

/** An origin must be written as a browser sends it, or it would never match. */
function checkOrigins(cors: unknown = []): string[] {
  if (!Array.isArray(cors)) throw wrongType("cors", cors, "an array of origins");
  return Array.from(cors, (origin, i) => {
    const url = URL.canParse(origin) && !`${origin}`.includes("*") && new URL(origin);
    if (origin === "*" || url && origin === `${url.protocol}//${url.host}`) return origin;
    const refuse = typeof origin === "string" ? outOfRange : wrongType;
    throw refuse(
      `cors[${i}]`,
      origin,
      '"*" or an origin with no path, such as "https://a.example"',
    );
  });
}
