// Random programs of the subset that `compile` takes, and a way to run a text both ways.
import fc from "fast-check";
import { compile } from "../../compiler/mod.ts";

// deno-fmt-ignore
export const SPECIAL_VALUES = [
  0, -0, 1, -1, 0.5, -0.5, 2, -2, 3, -3, 2.5, Infinity, -Infinity, NaN, Number.MIN_VALUE,
  -Number.MIN_VALUE, 2 ** -1022, Number.MAX_VALUE, -Number.MAX_VALUE, 2 ** 53, 1e-300, 1e300,
  0.49999999999999994, Math.PI, Math.PI / 2,
];

export function functionOf(text) {
  return new Function(`return ${text}`)();
}

/** `x` is a list of numbers, or of columns. */
export function compiledValues(f, x, params) {
  const isLine = typeof x[0] === "number";
  const out = new Float64Array(isLine ? x.length : x[0].length);
  const given = isLine ? Float64Array.from(x) : x.map((column) => Float64Array.from(column));
  (f.vectorized ? f : compile(f)).vectorized(given, out, params);
  return [...out];
}

const ONE_ARGUMENT = ["abs", "sqrt", "floor", "ceil", "trunc", "round", "sign", "fround"];

/** Only operations that have JavaScript's bits. Each part is a function of the names in scope. */
const parts = fc.letrec((tie) => {
  const number = tie("number"), test = tie("test"), statement = tie("statement");
  const shape = (build, ...holes) =>
    fc.tuple(...holes).map((filled) => (scope) =>
      build(scope, ...filled.map((part) => typeof part === "function" ? part(scope) : part))
    );
  const text = (build, ...holes) => shape((_, ...filled) => build(...filled), ...holes);
  const pick = (names, i) => names[i % names.length];
  const variable = fc.constantFrom("a", "b", "c");
  const block = fc.array(statement, { minLength: 1, maxLength: 3 })
    .map((all) => (scope) => all.map((part) => part(scope)).join(" "));
  return {
    number: fc.oneof(
      { maxDepth: 4, depthSize: "medium" },
      shape((scope, i) => pick(scope, i), fc.nat(50)),
      text((value) => `(${value})`, fc.constantFrom("0", "-0", "1", "2", "0.5", "-3", "Infinity")),
      text(
        (a, op, b) => `(${a} ${op} ${b})`,
        number,
        fc.constantFrom(..."+-*/%", "&&", "||"),
        number,
      ),
      text((name, a) => `Math.${name}(${a})`, fc.constantFrom(...ONE_ARGUMENT), number),
      text(
        (name, a, b) => `Math.${name}(${a}, ${b})`,
        fc.constantFrom("min", "max"),
        number,
        number,
      ),
      text((a) => `(-${a})`, number),
      text((t, a, b) => `(${t} ? ${a} : ${b})`, test, number, number),
      text((t, a) => `(${t} * ${a})`, test, number),
      text((t, a) => `(+(${t} && ${a}))`, test, number),
      text((i) => `(+p.list[${i}])`, number),
      text((a, b) => `helper(${a}, ${b})`, number, number),
      text((name, a) => `(${name} = ${a})`, variable, number),
    ),
    test: fc.oneof(
      { maxDepth: 2 },
      text(
        (a, op, b) => `(${a} ${op} ${b})`,
        number,
        fc.constantFrom("<", "<=", ">", ">=", "===", "!="),
        number,
      ),
      fc.constant(() => "flag"),
      text((a) => `(!${a})`, fc.oneof(number, test)),
      text((a, op, b) => `(${a} ${op} ${b})`, test, fc.constantFrom("&&", "||", "==="), test),
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthSize: "medium" },
      text(
        (name, op, a) => `${name} ${op}= ${a};`,
        variable,
        fc.constantFrom("", "+", "*"),
        number,
      ),
      text((t) => `flag = ${t};`, test),
      fc.constant(() => "{ const t = a; a = b; b = t; c++; }"),
      text((t, a) => `if (${t}) return ${a};`, test, number),
      text((t, yes, no) => `if (${t}) { ${yes} } else { ${no} }`, test, block, block),
      fc.tuple(fc.nat(50), block).map(([k, body]) => (scope) => {
        const i = `i${scope.length}`, counters = scope.filter((name) => name.startsWith("i"));
        const bound = pick(["0", "3", "p.n", "p.list.length", ...counters], k);
        return `for (let ${i} = 0; ${i} < ${bound}; ${i}++) { ${body([...scope, i])} }`;
      }),
    ),
    block,
  };
});

export const programs = fc.tuple(parts.block, parts.number).map(([body, result]) => {
  const scope = ["x", "a", "b", "c", "p.k"];
  return `(x, p) => {
    function helper(u, v) { if (u < v) return v - u; for (let j = 0; j < 2; j++) u *= v; return u; }
    let a = x, b = p.k, c = 1, flag = false;
    ${body(scope)}
    return a + b * c + ${result(scope)};
  }`;
});
