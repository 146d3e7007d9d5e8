/** A stretch of a sweep's params in transit. Cloning a small object costs as much as an integral. */
import { isRecord } from "./problem.ts";

export type ParamsPack =
  | { list: unknown[] }
  /** Each entry is a number, or has the shape of `template` and holds only numbers. */
  | { template: number | number[] | Record<string, number>; numbers: Float64Array };

/** The entries from `first` up to `end` as one array of numbers, if they are all of one shape. */
export function packNumbers(
  list: ArrayLike<unknown>,
  first: number,
  end: number,
): ParamsPack | undefined {
  const template = list[first], isNumber = typeof template === "number";
  if (!isNumber && !isRecord(template) && !Array.isArray(template)) return undefined;
  const keys = Object.keys(template), width = isNumber ? 1 : keys.length;
  if (width === 0) return undefined;
  const write = isNumber ? writeNumber : Array.isArray(template) ? writeArray : writeRecord;
  const numbers = new Float64Array((end - first) * width);
  for (let i = first, at = 0; i < end; i++, at += width) {
    if (!write(list[i], keys, numbers, at)) return undefined;
  }
  return { template: shallowCopy(template), numbers };
}

function shallowCopy(template: unknown): number | number[] | Record<string, number> {
  if (typeof template === "number") return template;
  return Array.isArray(template) ? Array.from(template) : { ...template as Record<string, number> };
}

function writeNumber(entry: unknown, _keys: string[], numbers: Float64Array, at: number): boolean {
  if (typeof entry !== "number") return false;
  numbers[at] = entry;
  return true;
}

function writeArray(entry: unknown, keys: string[], numbers: Float64Array, at: number): boolean {
  if (!Array.isArray(entry) || entry.length !== keys.length) return false;
  for (let k = 0; k < entry.length; k++) {
    if (!writeNumber(entry[k], keys, numbers, at + k)) return false;
  }
  return true;
}

function writeRecord(entry: unknown, keys: string[], numbers: Float64Array, at: number): boolean {
  if (!isRecord(entry)) return false;
  let k = 0;
  for (const key in entry) {
    if (key !== keys[k] || !writeNumber(entry[key], keys, numbers, at + k++)) return false;
  }
  return k === keys.length;
}

/** How many entries a pack holds, and a function that gives each. */
export function unpack(pack: ParamsPack): [length: number, at: (i: number) => unknown] {
  if ("list" in pack) return [pack.list.length, (i) => pack.list[i]];
  const { template, numbers } = pack;
  if (typeof template === "number") return [numbers.length, (i) => numbers[i]];
  const keys = Object.keys(template), width = keys.length;
  if (Array.isArray(template)) {
    return [numbers.length / width, (i) => template.map((_, k) => numbers[i * width + k])];
  }
  return [numbers.length / width, (i) => {
    const entry = { ...template };
    for (let k = 0; k < width; k++) entry[keys[k]] = numbers[i * width + k];
    return entry;
  }];
}
