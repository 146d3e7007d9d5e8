import {
  assert,
  assertAlmostEquals,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { compile } from "../../compiler/mod.ts";
import * as quadrille from "../../mod.ts";
import { compiledValues, functionOf } from "./programs.ts";

const { airyAi, besselJ, besselK, cubature, gaussLegendre, integrate } = quadrille;
const POINTS = [-2, -0.5, 0, 0.25, 1, 3];

function assertSameValues(text, params) {
  const f = functionOf(text);
  assertEquals(compiledValues(f, POINTS, params), POINTS.map((x) => f(x, params)), text);
}

describe("compile", () => {
  it("takes each construct of the subset", () => {
    const params = {
      k: 2,
      n: 4,
      c: [1, -2, 3],
      w: Float32Array.of(0.5, 4),
      length: 7,
      o: { z: 1 },
    };
    const texts = [
      "() => 3",
      "x => x",
      "(x, { k }) => k",
      "function (x, { k, c: [a, , b], o: { z } }) { return k * x + a - b + z }",
      "function (x) { 'use strict'; return -x }",
      "({ m(x, p) { return x * p['k'] + p.length } }).m",
      "(x) => { const { abs, PI: pi } = Math, M = Math; return abs(x) * pi + M.E }",
      "(x, { c }) => { let s = 0; for (let i = c.length - 1; i >= 0; i--) s = s * x + c[i]; return s }",
      "(x, { w }) => { for (let i = 0; i < w.length; ++i) if (x < w[i]) return i; return -1 }",
      "(x, { n }) => { let f = 1; for (let i = 2; i <= n; i++) f *= i; return x / f }",
      "(x) => { let s = 0; for (let i = 0; i < 9; i++) s += x * Math.cos(i) + 2 ** i; return s }",
      "(x) => { let t = x; for (let i = 0; i < 1e15; i++) { if (t * t < 1e-9) return i; t /= 2 } return 0 }",
      "(x, { k }) => { if (x > 0 && k < 0) for (let t = 0; t < 1; t -= k) x++; return x }",
      "(x) => { let y; if (x < 0) y = 1; else if (x < 1) y = 2; else y = 3; return y }",
      "(x) => { return g(x) + g(1); function g(t) { return t < 0 ? -t : t * x } }",
      `(x) => {
        const sum = (n, f) => { let s = 0; for (let i = 0; i < n; i++) s += f(i); return s };
        return sum(3, (i) => sum(i, (j) => x * i + j));
      }`,
      "(x) => { const line = (a) => (t) => a * t; return line(2)(x) + line(x)(3) }",
      "t=>{let e=0,n=!0;return n&&(e=t,e*=2),e>1/0?NaN:e}",
      "x => Math.max() + Math.min(x, 1, -x) + (x > 0) + Math.sqrt()",
    ];
    for (const text of texts) assertSameValues(text, params);
    assertSameValues("(x, k) => k * x", 3);
    assertSameValues("(x, [a, b]) => a * x + b", Int16Array.of(2, 3));
  });

  it("takes a function of Math or of the library, and what esbuild writes", () => {
    assertAlmostEquals(integrate(compile(Math.sin), 0, Math.PI).value, 2, 1e-14);
    assertEquals(compiledValues(airyAi, POINTS), POINTS.map((x) => airyAi(x)));
    const text = '(x) => { const g = __name((t) => __pow(t, 2), "g"); return g(x) }';
    const f = new Function("__name", "__pow", `return ${text}`)((g) => g, Math.pow);
    assertEquals(compiledValues(f, [3]), [9]);
  });

  it("takes a point by index, in a loop, or destructured, in up to 1,000 dimensions", () => {
    const columns = [[1, 2, 3], [4, 5, 6]];
    assertEquals(compiledValues(([a, b]) => a - b * b, columns), [-15, -23, -33]);
    assertEquals(compiledValues((x) => x[2] + x[0], columns), [NaN, NaN, NaN]);
    const sum = (x, c) => {
      let s = 0;
      for (let i = 0; i < x.length; i++) s += c[i] * x[i];
      return s;
    };
    const many = Array.from({ length: 1000 }, (_, d) => [1, d]);
    assertEquals(compiledValues(sum, many, many.map(() => 2)), [2000, 999000]);
  });

  it("fills arrays of any length", () => {
    const f = compile((x) => 2 * x + 1);
    for (const length of [1, 2, 3, 127, 128, 129, 1023, 1024, 1025, 5000]) {
      const x = Array.from({ length }, (_, i) => i);
      assertEquals(compiledValues(f, x), x.map((t) => 2 * t + 1));
    }
  });

  it("shows the place of what it cannot take, and says what to do", () => {
    const refused = [
      ["x => x * k", "k", "params"],
      ["x => exp(x)", "exp", "Math.exp"],
      ["x => x * Math.random()", "Math.random", "real functions"],
      ["x => x | 0", "x | 0", "`|`"],
      ["x => x ?? 1", "x ?? 1", "`??`"],
      ["x => x + 'a'", "'a'", "literal"],
      ["x => [1, 2][x]", "[1, 2]", "params"],
      ["x => { while (x > 1) x--; return x }", "while (x > 1) x--;", "`for`"],
      ["x => { var y = x; return y }", "var y = x;", "`let`"],
      ["x => { for (let i = 0; i < x; i++); return 1 }", "i < x", "depend on x"],
      ["x => { for (let i = 0; i < 9; i += x); return 1 }", "i < 9", "depend on x"],
      ["x => { for (;;) x++ }", "for (;;) x++", "bound"],
      ["x => { if (x > 0) return 1 }", "{ if (x > 0) return 1 }", "`return`"],
      ["x => x > 0", "x > 0", "? 1 : 0"],
      ["x => x > 0 && x", "x > 0 && x", "? 1 : 0"],
      ["x => (x > 0) === 1 ? 1 : 2", "(x > 0) === 1", "boolean"],
      ["x => { const g = (t) => t < 1 ? t : g(t - 1); return g(x) }", "g(t - 1)", "calls itself"],
      ["x => { let s = 0; const g = () => s++; g(); return s }", "s", "assignment"],
      ["(x, p) => p.a = x", "p.a", "assignment"],
      ["(x, p) => p.g(x)", "p.g", "local helpers"],
      ["(x, { k = 1 }) => k", "k = 1", "default"],
      ["x => x + x[0]", "x[0]", "both"],
      ["x => x[x[0]]", "x[x[0]]", "depends on the point"],
      ["async x => x", "async x => x", "async"],
      ["(x, out, p) => 0", "p", "third"],
      ["x => besselJ(x)", "besselJ(x)", "two numbers"],
      ["x => hankel1(0, x).re", "hankel1", "outside"],
      ["x => {\n  const y = 1;\n  return this.k;\n}", "this", "line 3, column 10"],
    ];
    for (const [text, place, words] of refused) {
      const { message } = assertThrows(() => compile(functionOf(text)), TypeError, words);
      const [line, mark] = message.split("\n").slice(-2);
      assertEquals(line.slice(mark.indexOf("^"), mark.length), place, message);
    }
    assertThrows(() => compile("x => x"), TypeError, "f must be a function");
    assertThrows(() => compile(Math.sin.bind(null)), TypeError, "bound");
  });

  it("refuses a source past its limits", () => {
    const doubling = (body) =>
      Array.from({ length: 40 }, (_, i) => `const g${i + 1} = (t) => ${body(`g${i}`)};`).join("");
    const refused = [
      [`x => /*${" ".repeat(50_000)}*/ x`, "50000 characters"],
      [`x => x${" + x".repeat(600)}`, "500 levels"],
      [
        `x => { const g0 = (t) => t + 1; ${doubling((g) => `${g}(${g}(t))`)} return g40(x) }`,
        "10000",
      ],
      [
        `x => { const g0 = (t) => t; ${doubling((g) => `${g}(t) + ${g}(t)`)} return g40(x) }`,
        "10000",
      ],
    ];
    for (const [text, words] of refused) {
      assertThrows(() => compile(functionOf(text)), TypeError, words);
    }
    assertSameValues(`x => x${" + x".repeat(490)}`);
    assertSameValues(`x => { ${"x=x*x%7-1;".repeat(300)} return x }`);
  });
});

describe("the params of a compiled function", () => {
  const f = compile((x, { a, list }) => a * list[Math.floor(x)]);

  it("are read at each call", () => {
    const params = { a: 1, list: [2] };
    assertAlmostEquals(integrate(f, 0, 1, { params }).value, 2, 1e-14);
    params.a = params.list[0] = 3;
    assertAlmostEquals(integrate(f, 0, 1, { params }).value, 9, 1e-14);
  });

  it("are refused if a member is missing or no number", () => {
    const refused = [
      [undefined, "params must be an object with"],
      [{ list: [1] }, "params.a must be a number, but is undefined"],
      [{ a: "1", list: [1] }, 'params.a must be a number, but is "1"'],
      [{ a: 1, list: 1 }, "params.list must be an array of numbers"],
      [{ a: 1, list: [1, null] }, "params.list[1] must be a number"],
    ];
    for (const [params, words] of refused) {
      assertThrows(() => integrate(f, 0, 1, { params }), TypeError, words);
    }
  });

  it("give NaN at any index that is not in an array", () => {
    const at = compile((x, { u, v }) => u[x] + 0 * v[x * 0]), params = { u: [5, 6], v: [7, 8] };
    const outside = [2, 3, -1, 0.5, 2 ** 32, 2 ** 53, -Infinity, Infinity, NaN];
    assertEquals(compiledValues(at, [1, -0, ...outside], params), [6, 5, ...outside.fill(NaN)]);
    assertEquals(compiledValues((x, p) => x + p[2], [1], [1, 2]), [NaN]);
  });

  it("may be larger than the memory of the WebAssembly", () => {
    for (const length of [2 ** 20, 2 ** 20 + 1]) {
      const list = new Float64Array(length).map((_, i) => i);
      assertEquals(compiledValues(f, [3, length - 1], { a: 1, list }), [3, length - 1]);
    }
  });

  it("stay with their call when calls interleave", async () => {
    const wave = compile((x, k) => Math.cos(k * x)), other = compile((x, k) => k + x);
    const expected = integrate(wave, 0, 1, { params: 200 });
    const onProgress = () => [wave, other].map((g) => integrate(g, 0, 1, { params: 3 }));
    assertEquals(integrate(wave, 0, 1, { params: 200, onProgress }), expected);
    const [first] = await Promise.all(
      [200, 300].map((params) => quadrille.integrateAsync(wave, 0, 1, { params })),
    );
    assertEquals(first, expected);
  });
});

describe("the special functions in a compiled function", () => {
  it("give a Hankel transform", () => {
    const f = compile((r, k) => r * Math.exp(-r * r / 2) * besselJ(0, k * r));
    assert(f.accelerated);
    assertAlmostEquals(integrate(f, 0, Infinity, { params: 2 }).value, Math.exp(-2), 1e-12);
  });

  it("have the library's bits, scaled too, and are called only where they are reached", () => {
    const f = (x, nu) => x > 0 ? besselK(x > 0 ? nu : NaN, x, { scaled: true }) + airyAi(nu) : 0;
    assertEquals(compiledValues(f, POINTS, 1.5), POINTS.map((x) => f(x, 1.5)));
  });

  it("are refused where the name is a variable of the user's", () => {
    const owns = [(n, x) => n + x, (n, x) => x > 0.99 ? 0 : besselJ(n, x), quadrille.besselY];
    for (const own of owns) {
      const f = new Function("besselJ", "return (x, k) => k > 0 ? besselJ(0, x) : x")(own);
      const compiled = compile(f);
      for (let i = 0; i < 300; i++) integrate(compiled, 0, 1, { params: 0 });
      for (let i = 0; i < 2; i++) {
        assertThrows(() => integrate(compiled, 0, 1, { params: 1 }), TypeError, "`besselJ`");
      }
    }
    const f = new Function("Math", "return (x) => Math.exp(x)")({ exp: Math.sin });
    assertThrows(() => integrate(compile(f), 0, 1), TypeError, "`Math`");
  });
});

describe("a compiled function", () => {
  const wave = compile((x, k) => Math.cos(k * x)), saddle = compile(([x, y], k) => k * x * y);
  const side = gaussLegendre(40, { a: 0, b: 1 }), options = { params: 4 }, area = Math.sin(4) / 4;

  it("goes wherever a vectorised one goes", () => {
    for (const method of ["auto", "kronrod", "gonnet", "patterson"]) {
      assertAlmostEquals(integrate(wave, 0, 1, { ...options, method }).value, area, 1e-12);
    }
    assertAlmostEquals(quadrille.antiderivative(wave, 0, 2, options).at(1), area, 1e-12);
    assertAlmostEquals(quadrille.applyRule(wave, side, options), area, 1e-14);
    assertAlmostEquals(quadrille.integrateProduct(saddle, [side, side], options), 1, 1e-14);
    assertAlmostEquals(cubature(saddle, [0, 0], [1, 1], options).value, 1, 1e-14);
    assertAlmostEquals(cubature(compile(([x]) => x), [0], [2]).value, 2, 1e-14);
  });

  it("takes a region whose limit runs another formula, and many dimensions", () => {
    const top = ([x]) => integrate(wave, 0, x, { params: 0 }).value;
    assertAlmostEquals(cubature(saddle, [0, 0], [1, top], options).value, 1 / 2, 1e-12);
    const mean = compile((x) => {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum += x[i];
      return sum / x.length;
    });
    for (const length of [12, 100]) {
      const box = [0, 1].map((limit) => Array(length).fill(limit));
      assertAlmostEquals(cubature(mean, ...box, { relTol: 1e-3 }).value, 1 / 2, 5e-4);
    }
  });

  it("says so when it gets the wrong kind of x, or is asked for a vector", () => {
    assertThrows(() => integrate(saddle, 0, 1, options), TypeError, "as a point");
    assertThrows(() => cubature(wave, [0, 0], [1, 1], options), TypeError, "x[0]");
    assertThrows(() => quadrille.integrateVector(wave, 2, 0, 1, options), TypeError, "vector");
  });

  it("has the same bits on a pool", async () => {
    await using pool = quadrille.createPool({ workers: 2 });
    const hankel = compile((x, k) => Math.exp(-x) * besselJ(1, k * x));
    const list = Array.from({ length: 300 }, (_, k) => k / 3);
    for (const f of [wave, hankel, compile(Math.exp)]) {
      assertEquals(await pool.integrate(f, 0, 9, options), integrate(f, 0, 9, options));
      const each = list.map((params) => integrate(f, 0, 1, { params }));
      assertEquals(await pool.sweep(f, 0, 1, list), each);
    }
    assertEquals(await pool.integrate(compile(airyAi), 0, 1), integrate(airyAi, 0, 1));
    const bell = compile((x) => Math.exp(-x[0] * x[1] * x[2])), rules = [side, side, side];
    assertEquals(await pool.integrateProduct(bell, rules), quadrille.integrateProduct(bell, rules));
    for (const upper of [[1, 2, 3], [1, 2, (x) => x[0] + x[1]]]) {
      assertEquals(await pool.cubature(bell, [0, 0, 0], upper), cubature(bell, [0, 0, 0], upper));
    }
    const { message } = await assertRejects(() => pool.integrate(wave, 0, 1), TypeError);
    assertStringIncludes(message, "params must be a number");
  });
});
