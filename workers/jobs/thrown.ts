/** Carries what was thrown to another thread, with its class, its cause and its fields. */
import { show } from "../../lib/numeric/arguments.ts";
import { IntegrationError } from "../../lib/quadrature/engine/failure.ts";
import type { Reply } from "./job.ts";

export type Thrown = { value: unknown } | {
  /** The nearest class that both sides have. */
  base: string;
  /** Whether the error is of a class derived from that. */
  isDerived: boolean;
  name: string;
  message: string;
  stack: string | undefined;
  fields: [key: string, isEnumerable: boolean, value: Thrown][];
};

export interface Carrier {
  /** Throws unless it can carry `value`. */
  check(value: unknown): void;
  carriesStacks: boolean;
}

// deno-fmt-ignore
const CLASSES = {
  IntegrationError, TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError,
  AggregateError, DOMException, Error,
};
const OWN_PLACE = ["name", "message", "stack"];
/** A chain of causes is cut here, since it may be a ring. */
const DEEPEST_CAUSE = 8;

export function describe(thrown: unknown, carrier: Carrier, depth = 0): Thrown {
  const base = Object.entries(CLASSES).find(([, kind]) => thrown instanceof kind);
  if (base === undefined) {
    try {
      carrier.check(thrown);
      return { value: thrown };
    } catch {
      return { value: show(thrown) };
    }
  }
  const error = thrown as Error;
  const keys = depth < DEEPEST_CAUSE ? Object.getOwnPropertyNames(error) : [];
  return {
    base: base[0],
    isDerived: Object.getPrototypeOf(error) !== base[1].prototype,
    name: String(error.name),
    message: String(error.message),
    stack: carrier.carriesStacks ? String(error.stack) : undefined,
    fields: keys.filter((key) => !OWN_PLACE.includes(key)).flatMap((key) => {
      const { enumerable, value } = Object.getOwnPropertyDescriptor(error, key)!;
      // Bun keeps the place of an error in hidden fields, which say as much as a stack.
      if (!enumerable && key !== "cause" && key !== "errors") return [];
      return [[key, enumerable!, describe(value, carrier, depth + 1)]];
    }),
  };
}

export function revive(thrown: Thrown): unknown {
  if ("value" in thrown) return thrown.value;
  const { base, name, message, stack, fields } = thrown;
  const error = base === "DOMException" ? new DOMException(message, name) : new Error(message);
  if (Object.hasOwn(CLASSES, base)) {
    Object.setPrototypeOf(error, CLASSES[base as keyof typeof CLASSES].prototype);
  }
  if (error.name !== name) attach(error, "name", name, false);
  attach(error, "stack", stack ?? `${name}: ${message}`, false);
  for (const [key, isEnumerable, value] of fields) attach(error, key, revive(value), isEnumerable);
  return error;
}

/** A reply as it is sent. */
export function describeErrors(
  { thrown, innerFailure, ...reply }: Reply,
  by: Carrier,
): Reply<Thrown> {
  return {
    ...reply,
    thrown: thrown && { error: describe(thrown.error, by) },
    innerFailure: innerFailure ? describe(innerFailure, by) : undefined,
  };
}

/** A reply as it was before it was sent. */
export function reviveErrors(reply: Reply<Thrown>): Reply {
  const { thrown, innerFailure } = reply;
  const lostClass = thrown && "isDerived" in thrown.error && thrown.error.isDerived;
  return {
    ...reply,
    thrown: thrown && { error: revive(thrown.error), lostClass },
    innerFailure: innerFailure && revive(innerFailure),
  };
}

export function attach(error: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
}

export const TO_THREAD: Carrier = {
  check: (value) => void structuredClone(value),
  carriesStacks: true,
};
