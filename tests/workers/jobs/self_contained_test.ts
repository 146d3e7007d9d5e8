// deno-lint-ignore-file no-eval
import { assertEquals, assertRejects, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as quadrille from "../../../mod.ts";
import { selfContained } from "../../../workers/jobs/self_contained.ts";

const { airyAi, besselJ, createPool, gaussLegendre, integrate, vectorized } = quadrille;

describe("the names that a function takes from outside", () => {
  it("include globals that could be anybody's variable", () => {
    const refused = [
      ["x => x * name", "`name`"],
      ["x => x * name.length + escape + close(x)", "`name` and `escape` and `close`"],
      ["x => x * performance", "`performance`"],
      ["x => x * process.rate", "`process`"],
      ["x => x * self.length", "`self`"],
      ["x => Math.cube(x)", "`Math`"],
      ["x => vectorized ? x : 1", "`vectorized`"],
      ["x => Math.exp(x * integrate)", "`integrate`"],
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

describe("a function that names the library's exports", () => {
  it("may call every one of them but the pool's", () => {
    for (const name of Object.keys(quadrille).filter((name) => !name.startsWith("create"))) {
      assertEquals(selfContained(eval(`(x) => ${name}(x)`)).library, [name]);
    }
  });

  it("has the bits that it has in place", async () => {
    await using pool = createPool({ workers: 2 });
    const integrands = [
      (x) => besselJ(0, 40 * x) * Math.exp(-x),
      (x) => integrate((t) => Math.exp(-x * t * t), 0, 1).value,
      (x) => integrate(airyAi, 0, x).value,
      vectorized((x, out) => x.forEach((t, i) => out[i] = besselJ(1, t))),
      airyAi,
    ];
    for (const f of integrands) assertEquals(await pool.integrate(f, 0, 2), integrate(f, 0, 2));
    const f = (x, k) => besselJ(1, k * x), list = Array.from({ length: 500 }, (_, k) => k / 9);
    assertEquals(
      await pool.sweep(f, 0, 1, list),
      list.map((params) => integrate(f, 0, 1, { params })),
    );
  });

  it("gives an error or the right value if the name is a variable of its own", async () => {
    await using pool = createPool({ workers: 2 });
    const owns = [besselJ, (n, x) => n + x, (n, x) => x > 0.9 ? 0 : besselJ(n, x)];
    const dear = "let s = 0; for (let i = 0; i < 1e4; i++) s += Math.sin(i * x) * 1e-30;";
    const texts = [
      "(x) => besselJ(0, x)",
      "(x) => x > 0.95 ? besselJ(0, x) : 1",
      "(x) => performance.now() * 0 + besselJ(0, x)",
      `(x) => { ${dear} return s + (x > 0.95 ? besselJ(0, x) : 1) }`,
    ];
    for (const text of texts) {
      for (const own of owns) {
        const f = new Function("besselJ", `return ${text}`)(own);
        const outcome = await pool.integrate(f, 0, 1).catch((error) => error);
        if (own !== besselJ && outcome instanceof TypeError) {
          assertStringIncludes(outcome.message, "`besselJ`");
        } else assertEquals(outcome, integrate(f, 0, 1), text);
      }
    }
  });
});
