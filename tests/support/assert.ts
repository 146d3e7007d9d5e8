// Stands in for @std/assert where JSR is out of reach. Tests use only what both offer.
import { deepStrictEqual, fail, ok, strictEqual } from "node:assert";

export function assert(condition, message = "Expected a truthy value") {
  ok(condition, message);
}

export function assertEquals(actual, expected, message?) {
  deepStrictEqual(actual, expected, ...(message === undefined ? [] : [message]));
}

export function assertStrictEquals(actual, expected, message?) {
  strictEqual(actual, expected, ...(message === undefined ? [] : [message]));
}

/** The tolerance is absolute; left out, it is 1e-7 of the expected value. */
export function assertAlmostEquals(actual, expected, tolerance?, message = "") {
  if (Object.is(actual, expected)) return;
  tolerance ??= Number.isFinite(expected) ? Math.abs(expected * 1e-7) : 1e-7;
  ok(
    Math.abs(actual - expected) <= tolerance,
    `Expected ${actual} to be within ${tolerance} of ${expected}. ${message}`,
  );
}

export function assertStringIncludes(actual, expected) {
  ok(actual.includes(expected), `Expected "${actual}" to contain "${expected}"`);
}

export function assertInstanceOf(actual, type) {
  ok(actual instanceof type, `Expected an instance of ${type.name}, got ${actual}`);
}

function checked(error, type, text) {
  if (type) assertInstanceOf(error, type);
  if (text) assertStringIncludes(error.message, text);
  return error;
}

export function assertThrows(work, type?, text?) {
  try {
    work();
  } catch (error) {
    return checked(error, type, text);
  }
  fail("Expected the function to throw");
}

/** As in @std/assert, a function that throws before it returns a promise fails the test. */
export async function assertRejects(work, type?, text?) {
  const promise = work();
  try {
    await promise;
  } catch (error) {
    return checked(error, type, text);
  }
  fail("Expected the function to reject");
}
