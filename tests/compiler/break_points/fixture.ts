import { compile } from "../../../compiler/mod.ts";

export const line = compile((x, { mean, width }) =>
  1 + Math.exp(-(((x - mean) / width) ** 2)) / width
);
