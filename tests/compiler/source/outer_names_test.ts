import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { outerNames } from "../../../compiler/source/outer_names.ts";
import { parseFunction } from "../../../compiler/source/parse.ts";

/** Each text with its free names. */
const TEXTS = [
  ["x => x * k", "k"],
  ["async x => await g(x)", "g"],
  ["async (x) => g", "g"],
  ["async => async + g", "g"],
  [
    "function (x, { a, b: [c, , d = e], [key]: f, ...rest }) { return a + b + c + d + f + rest }",
    "e key b",
  ],
  ["function (x = y) { var y; return y }", "y"],
  ["function (x) { { let k = 1 } return k }", "k"],
  [
    "function (x) { { var k = 1 } return k + h(); function h() { return arguments[0] + this.z } }",
    "",
  ],
  ["function (x) { if (x) { function h() {} } return h }", "h"],
  ["x => { for (let i = 0; i < n; i++) x += i; return i }", "n i"],
  ["x => { for (const v of list) x += v; for (key in table); return x }", "list key table"],
  ["x => { try { a } catch ({ message }) { message } finally { message } }", "a message"],
  ["x => { outer: for (;;) { break outer } do x++; while (c); return x }", "c"],
  ["x => { switch (x) { case a: let b; break; default: b = d ? e : f } }", "a d e f"],
  ["x => ({ a: 1, b, [c]: 2, d() { return this.e }, get f() { return g }, ...h }).a", "b c g h"],
  ["x => x.a?.b?.[c]?.(d) ?? (x ?.5 : e)", "c d e"],
  ["x => `a ${b + `c ${d}`} \\${e} ${{ f }.f}`", "b d f"],
  ["x => tag`${x}`", "tag"],
  ["x => /a[/]b\\/c/g.test(d) / e / f", "d e f"],
  ["x => { if (x) /k/.test(a); return (x) / b / 2 + x++ / c / 2 }", "a b c"],
  ['x => /* a */ \'b\' + "c\\" d" // e\n + f', "f"],
  ["x => 1e3 + 0xe + .5e-1 + 1_0.e1 + 2n + e", "e"],
  ["x => { let a = 1\n let b = a\n ++c\n return\n { d } }", "c d"],
  [
    "x => class A extends B { static s = A; #p = q; m(r) { return #p in r && super.m(t) } }",
    "B q t",
  ],
  ["x => (function* g() { yield; yield* g(h) })", "h"],
  ["x => ([a, { b = c }] = x)", "a b c"],
  ["x => (a, b) => (c, d)", "c d"],
  ["x => new K.L(m) + new N", "K m N"],
  ["x => ω * \\u0061 + typeof é", "ω a é"],
  ["x => this.k + arguments[0] + import.meta.url", "this arguments import"],
  ["f(x) { return f(x) * this.k }", "f this"],
  ["x => { switch (k) { default: let k } }", "k"],
  ["async *[key](x) { yield g }", "g"],
  ["t=>{let e=0;for(var n=0,r;n<o;n++)r=t*n,e+=r>1?a(r):!0;return e}", "o a"],
  [`x => ${"(".repeat(200)}k${")".repeat(200)}`, "k"],
];

describe("the names that a function takes from outside", () => {
  for (const [text, free] of TEXTS) {
    it(text.slice(0, 60), () => {
      const names = new Set(outerNames(parseFunction(text).tree).map(({ name }) => name));
      assertEquals([...names].join(" "), free);
    });
  }
});
