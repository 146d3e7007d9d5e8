/** The library's own exports, which a function that is sent as text may call by their names. */
import * as quadrature from "../../lib/quadrature/mod.ts";
import * as special from "../../lib/special/mod.ts";

export const LIBRARY: Readonly<Record<string, unknown>> = { ...quadrature, ...special };
