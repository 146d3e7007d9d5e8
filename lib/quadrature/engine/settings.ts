/** Checks the arguments of an adaptive routine and fills in the defaults. */
import {
  checkBoolean,
  checkChoice,
  checkFinite,
  checkFunction,
  checkInteger,
  checkNumber,
  outOfRange,
  unknownOption,
  wrongType,
} from "../../numeric/arguments.ts";
import { KRONROD_SIZES, type KronrodSize } from "../../rules/kronrod.ts";
import type { KernelSpec } from "./batch.ts";
import type { CommonOptions, Options } from "./types.ts";
import { checkWeight } from "./weight_option.ts";

export type Method = NonNullable<Options["method"]>;

export const DEFAULT_REL_TOL = 2 ** -26;
/** The error, as a fraction of `∫|f|`, that rounding alone may leave in an integral. */
const ROUNDOFF_LEVEL = 100 * Number.EPSILON;
const MOST_INTEGRANDS = 1e6;
const MOST_DIVISIONS = 1e6;
const MOST_MIN_EVALUATIONS = 1e7;
/** Left to its default, `maxEvaluations` is at least this many times `minEvaluations`. */
const ROOM_ABOVE_MINIMUM = 8;

const METHODS: readonly Method[] = ["auto", "kronrod", "gonnet", "patterson"];
const NO_POINTS: readonly number[] = [];
export const NO_HINTS: readonly number[] = [];
// deno-fmt-ignore
export const COMMON_OPTION_NAMES: readonly (keyof CommonOptions)[] = [
  "relTol", "absTol", "params", "maxEvaluations", "throwOnFailure", "signal", "onProgress",
  "timeLimit",
];
// deno-fmt-ignore
export const OPTION_NAMES: readonly (keyof Options)[] = [
  ...COMMON_OPTION_NAMES, "method", "points", "weight", "minEvaluations",
 "segments", "rule", "extrapolate",
  "extrapolationSafeguard", "maxSubdivisions", "divisions", "priority", "minAbsWidth",
  "minRelWidth", "maxRules",
];
/** What other libraries call our options. */
// deno-fmt-ignore
export const OPTION_ALIASES: Readonly<Record<string, string>> = {
  epsabs: "absTol", atol: "absTol", epsrel: "relTol", rtol: "relTol", tol: "relTol",
  tolerance: "relTol", limit: "maxEvaluations", maxevals: "maxEvaluations", args: "params",
  maxeval: "maxEvaluations", breakpoints: "points", waypoints: "points", wvar: "weight",
  timeout: "timeLimit",
};

/** The options that only `method: "kronrod"` has. */
export interface KronrodSettings {
  rule: KronrodSize | undefined;
  extrapolate: boolean;
  extrapolationSafeguard: number;
  maxSubdivisions: number;
  divisions: number;
  priority: "level" | "error";
  minAbsWidth: number;
  minRelWidth: number;
}

const KRONROD_DEFAULTS: Readonly<KronrodSettings> = {
  rule: undefined,
  extrapolate: true,
  extrapolationSafeguard: 1e-12,
  maxSubdivisions: Infinity,
  divisions: 1,
  priority: "error",
  minAbsWidth: 0,
  minRelWidth: 0,
};

/** Calls in a row mostly share a tolerance, and a logarithm is dear beside a small integral. */
let lastRelTol = NaN, lastDigits = 0;

/** One problem, as the methods see it: the range runs upward, and every option has a value. */
export class Settings {
  readonly count: number = 1;
  readonly lower: number = 0.5;
  readonly upper: number = 0.5;
  /** -1 if the caller's limits run downward. */
  readonly sign: number = 1;
  method: Method = "auto";
  relTol: number = DEFAULT_REL_TOL;
  absTol: number = 0;
  /** Whether an error at the round-off level of `∫|f|` meets the tolerance. */
  acceptsRoundoff: boolean = true;
  /** Whether the two integrands are the parts of a complex one, whose modulus sets the tolerance. */
  isComplex: boolean = false;
  /** Ascending, distinct and strictly inside the range. */
  points: readonly number[] = NO_POINTS;
  /** A formula's break points in the range, as pairs of a place and a scale. */
  hints: readonly number[] = NO_HINTS;
  params: unknown = undefined;
  minEvaluations: number = 0;
  maxEvaluations: number = 1e6;
  /** In milliseconds. */
  timeLimit: number | undefined = undefined;
  throwOnFailure: boolean = true;
  signal: AbortSignal | undefined = undefined;
  onProgress: ((progress: never) => void) | undefined = undefined;
  segments: boolean = false;
  kronrod: Readonly<KronrodSettings> = KRONROD_DEFAULTS;
  maxRules: number = 9;
  /** The spec of the weight's kernel. */
  weight: KernelSpec | undefined = undefined;

  /** The options that the call takes. It reads those that are not among `Options` itself. */
  readonly optionNames: readonly string[];

  constructor(
    count: unknown,
    a: unknown,
    b: unknown,
    options?: unknown,
    optionNames: readonly string[] = OPTION_NAMES,
  ) {
    this.optionNames = optionNames;
    this.count = checkInteger("count", count, 1, MOST_INTEGRANDS);
    const from = checkNumber("a", a), to = checkNumber("b", b), downward = from > to;
    this.lower = downward ? to : from;
    this.upper = downward ? from : to;
    this.sign = downward ? -1 : 1;
    if (options !== undefined) this.read(options as Options);
  }

  /** The error allowed in an integral of this `value`, where `magnitude` is `∫|f|`. */
  tolerance(value: number, magnitude: number): number {
    const asked = Math.max(this.absTol, this.relTol * Math.abs(value));
    return this.acceptsRoundoff ? Math.max(asked, ROUNDOFF_LEVEL * magnitude) : asked;
  }

  /** The decimal digits that `relTol` asks for, from 0 to 16. */
  get digits(): number {
    if (this.relTol !== lastRelTol) {
      lastRelTol = this.relTol;
      lastDigits = Math.max(0, Math.min(16, Math.ceil(-Math.log10(lastRelTol))));
    }
    return lastDigits;
  }

  /** An integral over the range run upward, as one between the caller's limits. It is never -0. */
  signed(value: number): number {
    return this.sign * value + 0;
  }

  private read(options: Options): void {
    if (typeof options !== "object" || options === null || Array.isArray(options)) {
      throw wrongType("options", options, "an object");
    }
    for (const name in options) {
      const value: unknown = options[name as keyof Options];
      if (value === undefined) this.checkName(name);
      else if (name === "relTol") this.relTol = Math.abs(checkFinite(name, value));
      else if (name === "absTol") {
        this.absTol = Math.abs(checkFinite(name, value));
        this.acceptsRoundoff = false;
      } else if (name === "throwOnFailure") this.throwOnFailure = checkBoolean(name, value);
      else if (name === "params") this.params = value;
      else this.select(this.readRare(name, value), name, options.method);
    }
    if (this.relTol === 0 && this.absTol === 0) this.acceptsRoundoff = true;
    if (this.minEvaluations > 0) this.allowForMinimum(options.maxEvaluations);
  }

  private allowForMinimum(given: number | undefined): void {
    const { minEvaluations, maxEvaluations } = this;
    if (given === undefined) {
      this.maxEvaluations = Math.max(maxEvaluations, ROOM_ABOVE_MINIMUM * minEvaluations);
    } else if (minEvaluations > given) {
      throw outOfRange("minEvaluations", minEvaluations, `at most maxEvaluations (${given})`);
    }
  }

  private checkName(name: string): void {
    const { optionNames } = this;
    if (!optionNames.includes(name)) throw unknownOption(name, optionNames, OPTION_ALIASES);
  }

  /** An option that only one method has selects that method, unless another has been chosen. */
  private select(owner: Method | undefined, name: string, given: Method | undefined): void {
    if (owner === undefined) return;
    const chosen = given ??
      (this.method === "auto" && this.weight === undefined && this.minEvaluations === 0
        ? owner
        : this.method);
    if (checkChoice("method", chosen, METHODS) !== owner) {
      throw new TypeError(`${name} is an option of method "${owner}", not of "${chosen}"`);
    }
    this.method = owner;
  }

  /** Returns the method that the option belongs to, if it is not common to all. */
  private readRare(name: string, value: unknown): Method | undefined {
    this.checkName(name);
    switch (name) {
      case "method":
        return checkChoice(name, value, METHODS);
      case "timeLimit":
        if (checkNumber(name, value) < 0) throw outOfRange(name, value, "at least 0");
        this.timeLimit = value as number;
        return;
      case "points":
        this.points = interiorPoints(value, this.lower, this.upper);
        return;
      case "maxEvaluations":
        this.maxEvaluations = checkLimit(name, value, 1);
        return;
      case "minEvaluations":
        this.minEvaluations = checkInteger(name, value, 0, MOST_MIN_EVALUATIONS);
        return "auto";
      case "signal":
        this.signal = checkSignal(value);
        return;
      case "onProgress":
        this.onProgress = checkFunction(name, value as (progress: never) => void);
        return;
      case "segments":
        this.segments = checkBoolean(name, value);
        return;
      case "maxRules":
        this.maxRules = checkInteger(name, value, 1, 9);
        return "patterson";
      case "weight":
        this.weight = this.sign > 0
          ? checkWeight(value, this.lower, this.upper)
          : checkWeight(value, this.upper, this.lower);
        return "auto";
    }
    if (!Object.hasOwn(KRONROD_DEFAULTS, name)) return;
    const checked = checkKronrodOption(name as keyof KronrodSettings, value);
    this.kronrod = { ...this.kronrod, [name]: checked };
    return "kronrod";
  }
}

function checkKronrodOption(name: keyof KronrodSettings, value: unknown): unknown {
  switch (name) {
    case "rule":
      return checkChoice(name, value, KRONROD_SIZES);
    case "extrapolate":
      return checkBoolean(name, value);
    case "maxSubdivisions":
      return checkLimit(name, value, 0);
    case "divisions":
      return checkInteger(name, value, 1, MOST_DIVISIONS);
    case "priority":
      return checkChoice(name, value, ["level", "error"]);
    default:
      if (checkFinite(name, value) < 0) throw outOfRange(name, value, "at least 0");
      return value;
  }
}

/** A whole number of at least `least`, or Infinity for no limit. */
export function checkLimit(name: string, value: unknown, least: number): number {
  return value === Infinity ? value : checkInteger(name, value, least, Number.MAX_SAFE_INTEGER);
}

function checkSignal(value: unknown): AbortSignal {
  if (typeof (value as AbortSignal | null)?.aborted !== "boolean") {
    throw wrongType("signal", value, "an AbortSignal");
  }
  return value as AbortSignal;
}

function interiorPoints(given: unknown, lower: number, upper: number): number[] {
  if (typeof given !== "object" || typeof (given as ArrayLike<unknown>)?.length !== "number") {
    throw wrongType("points", given, "an array of numbers");
  }
  const points = Array.from(given as ArrayLike<unknown>, (point, i) => {
    const x = checkNumber(`points[${i}]`, point);
    if (x < lower || x > upper) throw outOfRange(`points[${i}]`, x, `within [${lower}, ${upper}]`);
    return x;
  });
  return points.sort((x, y) => x - y).filter((x, i) =>
    x > lower && x < upper && x !== points[i - 1]
  );
}
