import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { integrateComplex, IntegrationError } from "../../../mod.ts";
import { draws } from "../families.ts";

const z = (re, im) => ({ re, im });
const exp = ({ re, im }) => z(Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im));
const power = ({ re, im }, p) => exp(z(p * Math.log(Math.hypot(re, im)), p * Math.atan2(im, re)));
const bell = ({ re, im }) => exp(z(im * im - re * re, -2 * re * im));
const SQUARE = [z(1, -1), z(1, 1), z(-1, 1), z(-1, -1), z(1, -1)];

function assertCovered(f, path, re, im, options = {}) {
  const result = integrateComplex(f, path, options), { value, error } = result;
  const miss = Math.hypot(value.re - re, value.im - im);
  assert(miss <= error + 1e-15 * Math.hypot(re, im), `${f}: ${miss} > ${error}`);
  return result;
}

describe("integrateComplex", () => {
  it("follows any polygon", () => {
    const end = exp(z(2, 3));
    for (const between of [[], [5], [z(0, 3), z(0, 3), -1]]) {
      assertCovered(exp, [0, ...between, z(2, 3)], end.re - 1, end.im);
    }
    assertCovered(exp, [z(0, Math.PI), 0], 2, 0);
    assertCovered(exp, SQUARE, 0, 0);
    assertEquals(integrateComplex(exp, [z(1, 2), z(1, 2)]).value, z(0, 0));
  });

  it("finds a residue, however near the pole is to a leg", () => {
    for (const gap of [1, 1e-3, 1e-7]) {
      const f = ({ re, im }) => power(z(re - 1 + gap, im - 0.3), -1);
      assertCovered(f, SQUARE, 0, 2 * Math.PI, { relTol: 1e-6 });
    }
  });

  it("puts the tolerance on the modulus", () => {
    const noisy = ({ re }) => z(Math.exp(re), 1e-12 * Math.sin(1e9 * re));
    assert(integrateComplex(noisy, [0, 1], { absTol: 0 }).evaluations < 500);
    // The real part looks large at first, and then cancels.
    const f = ({ re }) => z(1e4 * Math.cos(200 * Math.PI * re), Math.abs(re - 0.3) ** 0.5);
    const exact = (0.3 ** 1.5 + 0.7 ** 1.5) / 1.5;
    assert(assertCovered(f, [0, 1], 0, exact, { relTol: 1e-4 }).error <= 1.001e-4 * exact);
    const { value, evaluations } = integrateComplex(({ re }, n) => re ** n, [0, 1], { params: 2 });
    assertEquals([value.im, evaluations], [0, 23]);
  });

  it("takes singular corners, infinite ends and either side of a cut", () => {
    assertCovered(
      (w) => power(w, -0.9),
      [z(0, 1), 0, 1],
      10 - 10 * Math.cos(Math.PI / 20),
      -10 * Math.sin(Math.PI / 20),
    );
    assertCovered(bell, [z(-Infinity, 1), z(Infinity, 1)], Math.sqrt(Math.PI), 0);
    assertCovered(bell, [-Infinity, -1, z(0, 1), 1, Infinity], Math.sqrt(Math.PI), 0);
    assertCovered(({ re, im }) => exp(z(-im, re)), [z(2, Infinity), 2, 0], 0, -1);
    for (const [zero, side] of [[0, 1], [-0, -1]]) {
      assertCovered(
        (w) => power(w, 0.5),
        [z(-4, zero), z(-2, zero), z(-1, zero)],
        0,
        side * 14 / 3,
      );
    }
  });

  it("does not settle for the principal value beside a pole", () => {
    const { uniform, decades } = draws(8);
    for (let k = 0; k < 200; k++) {
      const pole = z(1 - decades(-10, -7), uniform(-1, 1));
      const f = ({ re, im }) => power(z(re - pole.re, im - pole.im), -1);
      assertCovered(f, SQUARE, 0, 2 * Math.PI, { relTol: 1e-3 });
    }
  });

  it("finds the mass near 0 on a vast leg", () => {
    for (const size of [1e3, 1e6, 1e14]) {
      const end = z(size, 0.3 * size);
      assertCovered(bell, [z(-0.7 * end.re, -0.7 * end.im), end], Math.sqrt(Math.PI), 0);
      assertCovered(bell, [z(-Infinity, 1), z(size, 1), size], Math.sqrt(Math.PI), 0);
    }
  });

  it("takes a branch point at an end away from 0", () => {
    const f = ({ re, im }) => power(z(re - 3, im - 4), -0.5), root = power(z(0.25, 0.125), 0.5);
    assertCovered(f, [z(3, 4), z(3.25, 4.125)], 2 * root.re, 2 * root.im);
  });

  it("says where on the path it failed", () => {
    const f = ({ re, im }) => power(z(re - 1, im), -2);
    const { message, result } = assertThrows(() => integrateComplex(f, SQUARE), IntegrationError);
    assertStringIncludes(message, "between z = 1 ");
    assertEquals(integrateComplex(f, SQUARE, { throwOnFailure: false }), result);
    const signal = AbortSignal.abort(new SyntaxError("stop"));
    assertThrows(() => integrateComplex(exp, SQUARE, { signal }), SyntaxError, "stop");
    assertEquals(
      integrateComplex(exp, SQUARE, { signal, throwOnFailure: false }).status,
      "aborted",
    );
  });

  it("checks its arguments and what f gives", () => {
    assertThrows(() => integrateComplex(null, [0, 1]), TypeError, "f must be");
    assertThrows(() => integrateComplex(exp, 0), TypeError, "path");
    assertThrows(() => integrateComplex(exp, [0]), RangeError, "path.length");
    assertThrows(() => integrateComplex(exp, [0, { re: 1 }]), TypeError, "path[1]");
    for (
      const path of [[0, NaN], [0, Infinity, 1], [0, z(Infinity, Infinity)], [z(0, 1), Infinity]]
    ) {
      assertThrows(() => integrateComplex(exp, path), RangeError, "path[1]");
    }
    assertThrows(() => integrateComplex(exp, [0, 1], { epsrel: 1 }), TypeError, '"relTol"');
    assertThrows(() => integrateComplex(() => [1, 2], [0, 1]), TypeError, "returned an array");
  });
});
