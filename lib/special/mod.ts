export type { Complex } from "../numeric/complex.ts";
