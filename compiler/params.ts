/** Reads the parts of `params` that a formula uses into its interpreter. */
import { wrongType } from "../lib/numeric/arguments.ts";
import { withRoom } from "../lib/numeric/growable.ts";
import type { Interpreter } from "./graph/interpreter.ts";
import type { KeyPath, Read } from "./source/values.ts";

type Holder = Readonly<Record<string | number, unknown>>;

/** Returns how much of the interpreter's table is in use. */
export function readParams(params: unknown, reads: readonly Read[], into: Interpreter): number {
  const { registers } = into;
  let used = 1;
  for (let i = 0; i < reads.length; i++) {
    const { path, term, length } = reads[i], value = follow(params, path);
    if (length === undefined) {
      if (typeof value !== "number") throw wrongType(nameOf(path), value, "a number");
      registers[term.id] = value;
      continue;
    }
    if (!isArray(value)) throw wrongType(nameOf(path), value, "an array of numbers");
    const table = into.table = withRoom(into.table, used + value.length);
    registers[term.id] = used;
    registers[length.id] = value.length;
    for (let k = 0; k < value.length; k++) {
      const entry = value[k];
      if (typeof entry !== "number") throw wrongType(nameOf([...path, k]), entry, "a number");
      table[used++] = entry;
    }
  }
  return used;
}

function follow(params: unknown, path: KeyPath): unknown {
  let value = params;
  for (let depth = 0; depth < path.length; depth++) {
    const key = path[depth];
    if (typeof key === "number" && isArray(value)) {
      // Past the end JavaScript finds undefined, which its arithmetic takes as NaN.
      value = key < value.length && key >>> 0 === key ? value[key] : NaN;
    } else if (typeof value === "object" && value !== null) value = (value as Holder)[key];
    else {
      const wanted = typeof key === "number" ? "an array" : `an object with \`${key}\``;
      throw wrongType(nameOf(path.slice(0, depth)), value, wanted);
    }
  }
  return value;
}

function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value) && "length" in value;
}

function nameOf(path: KeyPath): string {
  return `params${path.map((key) => typeof key === "number" ? `[${key}]` : `.${key}`).join("")}`;
}
