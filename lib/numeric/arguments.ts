/** Checks of what callers pass in. Each error names the argument, its value and what is allowed. */

const LONGEST_QUOTED_TEXT = 60;

/** A value as an error message shows it. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    const long = value.length > LONGEST_QUOTED_TEXT;
    return JSON.stringify(long ? `${value.slice(0, LONGEST_QUOTED_TEXT)}…` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise";
  return Array.isArray(value) ? "an array" : "an object";
}

/** The error for an argument of the wrong type. */
export function wrongType(name: string, value: unknown, allowed: string): TypeError {
  return new TypeError(`${name} must be ${allowed}, but is ${show(value)}`);
}

/** The error for an argument of the right type whose value is not allowed. */
export function outOfRange(name: string, value: unknown, allowed: string): RangeError {
  return new RangeError(`${name} must be ${allowed}, but is ${show(value)}`);
}

/** Any number but NaN. */
export function checkNumber(name: string, value: unknown): number {
  if (typeof value !== "number") throw wrongType(name, value, "a number");
  if (Number.isNaN(value)) throw outOfRange(name, value, "a number");
  return value;
}

/** A finite number. */
export function checkFinite(name: string, value: unknown): number {
  if (typeof value !== "number") throw wrongType(name, value, "a finite number");
  if (!Number.isFinite(value)) throw outOfRange(name, value, "a finite number");
  return value;
}

/** A whole number from `least` to `most`. */
export function checkInteger(name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) {
    return value as number;
  }
  const refuse = typeof value === "number" ? outOfRange : wrongType;
  throw refuse(name, value, `a whole number from ${least} to ${most}`);
}

/** `true` or `false`. */
export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw wrongType(name, value, "true or false");
  return value;
}

/** One of a few values. */
export function checkChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const refuse = typeof value === typeof choices[0] ? outOfRange : wrongType;
  throw refuse(name, value, `one of ${choices.map(show).join(", ")}`);
}

/** A function. */
export function checkFunction<T>(name: string, value: T): T {
  if (typeof value !== "function") throw wrongType(name, value, "a function");
  return value;
}

/**
 * The error for an option that does not exist. It suggests the option that differs only in case or
 * underscores, or the one that `aliases` gives for the key in lower case.
 */
export function unknownOption(
  key: string,
  known: readonly string[],
  aliases: Readonly<Record<string, string>> = {},
): TypeError {
  const plain = key.toLowerCase().replaceAll("_", "");
  const alias = Object.hasOwn(aliases, plain) ? aliases[plain] : undefined;
  const meant = known.find((name) => name.toLowerCase() === plain || name === alias);
  const advice = meant ? `did you mean "${meant}"?` : `the options are ${known.join(", ")}`;
  return new TypeError(`unknown option ${show(key)}: ${advice}`);
}

/** Refuses `options` unless it is an object whose keys are all `known`. */
export function checkOptions(
  options: unknown,
  known: readonly string[],
  aliases?: Readonly<Record<string, string>>,
): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw wrongType("options", options, "an object");
  }
  for (const key in options) {
    if (!known.includes(key)) throw unknownOption(key, known, aliases);
  }
}
