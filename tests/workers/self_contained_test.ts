// deno-lint-ignore-file no-eval
import { assertEquals, assertRejects, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createPool, gaussLegendre, integrate, vectorized } from "../../mod.ts";
import { parseFunction } from "../../workers/source/free_names.ts";
import { selfContained } from "../../workers/source/self_contained.ts";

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
  ["t=>{let e=0;for(var n=0,r;n<o;n++)r=t*n,e+=r>1?a(r):!0;return e}", "o a"],
  [`x => ${"(".repeat(200)}k${")".repeat(200)}`, "k"],
];

describe("the names that a function takes from outside", () => {
  for (const [text, free] of TEXTS) {
    it(text.slice(0, 60), () => {
      const names = new Set(parseFunction(text).free.map(({ name }) => name));
      assertEquals([...names].join(" "), free);
    });
  }

  it("include globals that could be anybody's variable", () => {
    const refused = [
      ["x => x * name", "`name`"],
      ["x => x * name.length + escape + close(x)", "`name` and `escape` and `close`"],
      ["x => x * performance", "`performance`"],
      ["x => x * process.rate", "`process`"],
      ["x => x * self.length", "`self`"],
      ["x => Math.cube(x)", "`Math`"],
      ["x => eval('k')", "`eval`"],
      ["Object.assign(function f(x) { return f.k * x }, { k: 2 })", "`f`"],
    ];
    for (const [text, names] of refused) {
      assertThrows(() => selfContained(eval(text)), TypeError, names);
    }
  });

  it("include data that the program has put on globalThis", () => {
    globalThis.stiffness = 2;
    try {
      assertThrows(() => selfContained((x) => x * globalThis.stiffness), TypeError, "stiffness");
    } finally {
      delete globalThis.stiffness;
    }
  });
});

describe("a function on a pool with threads", () => {
  it("may have any form that stands alone", async () => {
    await using pool = createPool({ workers: 1 });
    const forms = {
      method(x) {
        return x + 1;
      },
      ["computed" + 1](x) {
        return x + 2;
      },
      "quoted (name)"(x) {
        return x + 3;
      },
      recursive: function power(x, n = 4) {
        return n === 0 ? 1 : x * power(x, n - 1);
      },
      timed: (x) => performance.now() * 0 + x,
      native: Math.sin,
      unpacking: (x) => {
        const { exp, PI } = Math;
        return exp(Float64Array.of(x * PI)[0]);
      },
      commented: eval("x => x + // k\n 5"),
      fromEsbuild: eval(`var __name = (f) => f, __pow = Math.pow;
        (x) => __name((t) => __pow(t, 2), "square")(x)`),
    };
    for (const f of Object.values(forms)) {
      assertEquals(await pool.integrate(f, 0, 1), integrate(f, 0, 1), `${f}`);
    }
  });

  it("is refused at once for an outer variable, whatever the job and the branch", async () => {
    await using pool = createPool({ workers: 1 });
    const name = 2, f = (x) => x > 100 ? name : 1;
    const calls = [
      () => pool.integrate(f, 0, 1),
      () => pool.integrate(f, 0, 0),
      () => pool.sweep(f, 0, 1, []),
      () => pool.integrateVector(vectorized((_x, out) => out[0].fill(name)), 1, 0, 1),
      () => pool.integrateProduct(f, [gaussLegendre(1)]),
      () => pool.cubature(f, [0, 0], [1, 1]),
    ];
    for (const call of calls) {
      const { message } = await assertRejects(call, TypeError, "`name`");
      assertStringIncludes(message, "`params`");
      assertStringIncludes(message, "{ module, name }");
    }
  });

  it("is refused for a variable that shadows one of the language's globals", async () => {
    await using pool = createPool({ workers: 2 });
    // As text, since Deno's compiler would rename the variable.
    const f = eval("const Math = { sin: (x) => 2 * x }; (x) => Math.sin(x + 1)");
    for (let i = 0; i < 3; i++) {
      await assertRejects(() => pool.integrate(f, 0, 1), TypeError, "`Math`");
    }
  });

  it("is refused if it is bound or built in", async () => {
    await using pool = createPool({ workers: 1 });
    for (const f of [((k, x) => k * x).bind(null, 2), Math.sin.bind(null), parseFloat]) {
      await assertRejects(() => pool.integrate(f, 0, 1), TypeError, "bound or built-in");
    }
  });

  it("may be any closure on a pool without threads", async () => {
    await using pool = createPool({ workers: 0 });
    const k = 2, f = (x) => k * x;
    assertEquals(await pool.integrate(f, 0, 1), integrate(f, 0, 1));
  });
});
