/** Checks the option `weight`, and turns it into the spec of its kernel. */
import {
  checkBoolean,
  checkChoice,
  checkFinite,
  outOfRange,
  unknownOption,
  wrongType,
} from "../../numeric/arguments.ts";
import type { KernelSpec } from "./batch.ts";
import type { Weight } from "./types.ts";

const KEYS: Readonly<Record<Weight["kind"], readonly string[]>> = {
  cos: ["kind", "omega"],
  sin: ["kind", "omega"],
  cauchy: ["kind", "pole"],
  algebraic: ["kind", "left", "right", "logLeft", "logRight"],
};
const ALIASES = { alpha: "left", beta: "right", frequency: "omega", c: "pole" };

/** `a` and `b` are the caller's limits. The spec is for the range run upward. */
export function checkWeight(given: unknown, a: number, b: number): KernelSpec {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw wrongType("weight", given, 'an object such as { kind: "cos", omega: 10 }');
  }
  const weight = given as Weight;
  const known = KEYS[checkChoice("weight.kind", weight.kind, Object.keys(KEYS)) as Weight["kind"]];
  for (const key in weight) if (!known.includes(key)) throw unknownOption(key, known, ALIASES);
  switch (weight.kind) {
    case "cos":
    case "sin": {
      const omega = checkFinite("weight.omega", weight.omega);
      if ([a, b].some((limit) => Number.isFinite(limit) && !Number.isFinite(omega * limit))) {
        throw outOfRange("weight.omega", omega, "small enough for a finite phase at the limits");
      }
      return [weight.kind, omega];
    }
    case "cauchy": {
      const pole = checkFinite("weight.pole", weight.pole);
      if (a !== b && (pole === a || pole === b)) {
        throw outOfRange("weight.pole", pole, "off the limits, where there is no principal value");
      }
      return [weight.kind, pole];
    }
    case "algebraic": {
      const first = checkEnd("left", a, weight.left, "logLeft", weight.logLeft);
      const second = checkEnd("right", b, weight.right, "logRight", weight.logRight);
      return a <= b ? [weight.kind, ...first, ...second] : [weight.kind, ...second, ...first];
    }
  }
}

/** The place, the exponent and the power of the logarithm. An infinite end has no place. */
function checkEnd(
  name: string,
  limit: number,
  given: unknown = 0,
  logName: string,
  log: unknown = false,
): number[] {
  const exponent = checkFinite(`weight.${name}`, given);
  if (exponent <= -1) throw outOfRange(`weight.${name}`, exponent, "above -1");
  const hasLog = checkBoolean(`weight.${logName}`, log);
  if (Number.isFinite(limit)) return [limit, exponent, Number(hasLog)];
  if (exponent !== 0) throw outOfRange(`weight.${name}`, exponent, "0 at an infinite limit");
  if (hasLog) throw outOfRange(`weight.${logName}`, log, "false at an infinite limit");
  return [0, 0, 0];
}
