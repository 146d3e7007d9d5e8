export * from "./lib/quadrature/mod.ts";
export * from "./lib/special/mod.ts";
