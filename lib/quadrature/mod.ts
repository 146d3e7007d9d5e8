export * from "../rules/mod.ts";
