// Scores the library on rows that tools/special_reference.py or companion_reference.py drew.
import * as special from "../../lib/special/mod.ts";

const SMALLEST_NORMAL = 2 ** -1022;

export function asComplex(value) {
  return typeof value === "number" ? { re: value, im: 0 } : value;
}

/**
 * The distance over the scale; subnormals count by their spacing. Beside an infinite part the scale
 * is unknown, so then only the infinities must agree.
 */
export function relativeError(actual, expected, scale = Math.hypot(expected.re, expected.im)) {
  const infinities = ({ re, im }) => [re, im].map((part) => Number.isFinite(part) || part).join();
  if (Math.abs(expected.re) === Infinity || Math.abs(expected.im) === Infinity) {
    return infinities(actual) === infinities(expected) ? 0 : Infinity;
  }
  const distance = Math.hypot(actual.re - expected.re, actual.im - expected.im);
  const error = distance / Math.min(Math.max(scale, SMALLEST_NORMAL), Number.MAX_VALUE);
  return Number.isNaN(error) ? Infinity : error;
}

export function scoreRow([region, name, nu, x, y, scaled, re, im, scale]) {
  const z = y === null ? x : { re: x, im: y };
  const options = /^(spherical|log)|Zeros$/.test(name) ? [] : [{ scaled }];
  const result = special[name](...(nu === null ? [] : [nu]), z, ...options);
  const value = name.endsWith("Zeros") ? result.at(-1) : result;
  const error = relativeError(asComplex(value), { re, im }, scale);
  const call = `${name} at order ${nu}, z = (${x}, ${y}), scaled ${scaled}`;
  return { region, error, report: `${call}: ${Deno.inspect(value)} for (${re}, ${im})` };
}
