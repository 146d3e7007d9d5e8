// The import rules of docs/architecture.md.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** In each folder, imports run down the list. */
const ORDER = {
  "": ["workers", "compiler", "lib"],
  "lib": ["quadrature", "rules", "special", "numeric"],
  "lib/quadrature": ["api", "plot", "drivers", "forms", "methods", "analysis", "engine"],
  "workers": ["api", "drivers", "scheduling", "threads", "http", "jobs"],
};
const OWNERS = { acorn: "compiler/", comlink: "workers/" };

const filesIn = (folder) =>
  readdirSync(ROOT + folder, { recursive: true }).filter((name) => /\.[jt]s$/.test(name))
    .map((name) => posix.join(folder, name.replaceAll("\\", "/")));
const sources = ORDER[""].flatMap(filesIn);
const codeOf = (file) =>
  readFileSync(ROOT + file, "utf8").replace(/\/\*[^]*?\*\/|^\s*\/\/.*$/gm, "");

/** Every import, of types and dynamic ones too, as the file and what it names. */
const imports = sources.flatMap((file) =>
  Array.from(
    codeOf(file).matchAll(/(?:\bfrom |^import |\bimport\(\s*)"([\w.:@/-]+)"/gm),
    ([, name]) => [file, name.startsWith(".") ? posix.join(file, "..", name) : name],
  )
);
const isEntry = (file) => file.endsWith("mod.ts");
const inner = imports.filter(([, to]) => sources.includes(to) || to === "mod.ts");

/** The folder in which two paths part, and the entry of it that each lies in. */
function parting(from, to) {
  const [own, other] = [from.split("/"), to.split("/")];
  const depth = own.findIndex((part, i) => part !== other[i]);
  return [own.slice(0, depth).join("/"), own[depth], other[depth]];
}

function cycleIn(edges) {
  const done = new Set();
  const visit = (path) => {
    const node = path.at(-1), first = path.indexOf(node);
    if (first < path.length - 1) return path.slice(first);
    if (done.has(node)) return undefined;
    for (const [from, to] of edges) {
      const cycle = from === node && visit([...path, to]);
      if (cycle) return cycle;
    }
    done.add(node);
  };
  for (const [from] of edges) {
    const cycle = visit([from]);
    if (cycle) return cycle;
  }
}

describe("the layout", () => {
  it("has each file in a folder of the lists", () => {
    assert(inner.length > sources.length);
    for (const [folder, parts] of Object.entries(ORDER).slice(1)) {
      assertEquals(
        readdirSync(ROOT + folder).filter((name) => !isEntry(name)).sort(),
        parts.toSorted(),
      );
    }
  });

  it("has imports that run down each list", () => {
    const upward = inner.filter(([from, to]) => {
      const [folder, own, other] = parting(from, to), order = ORDER[folder] ?? [];
      return order.includes(other) && order.indexOf(own) > order.indexOf(other);
    });
    assertEquals(upward, []);
  });

  it("has no method that imports another", () => {
    assertEquals(inner.filter((edge) => parting(...edge)[0] === "lib/quadrature/methods"), []);
  });

  it("has no cycle of files or folders", () => {
    assertEquals(cycleIn([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);
    const edges = inner.filter((edge) => !edge.some(isEntry)).map((edge) => {
      const [folder, own, other] = parting(...edge);
      return [`${folder}/${own}`, `${folder}/${other}`];
    });
    assertEquals(cycleIn(edges), undefined);
  });

  it("keeps each dependency in its folder, and lib/ free of any runtime", () => {
    const outer = imports.filter((edge) => !inner.includes(edge));
    const owner = (name) => name.startsWith("node:") ? "workers/" : OWNERS[name.split("/")[0]];
    assertEquals(outer.filter(([file, name]) => !file.startsWith(owner(name))), []);
    const usesRuntime = (file) => /\b(Deno|Bun|process|console)\.|\bfetch\(/.test(codeOf(file));
    assertEquals(filesIn("lib").filter(usesRuntime), []);
  });

  it("gives no two types one name, and derives no class from another of ours", () => {
    const declared = sources.flatMap((file) =>
      Array.from(
        codeOf(file).matchAll(/^(?:export )?(?:abstract )?(?:class|interface|type) (\w+)/gm),
        ([, name]) => [name, file],
      )
    );
    assertEquals(
      [...Map.groupBy(declared, ([name]) => name).values()].filter(({ length }) => length > 1),
      [],
    );
    const derives = (file) => /\bclass \w+(<[^>]*>)? extends (?!\w*Error\b)/.test(codeOf(file));
    assertEquals(filesIn("lib/quadrature").filter(derives), []);
  });

  it("is mirrored by tests/", () => {
    const folders = new Set(
      filesIn("tests").map((file) => posix.dirname(file).slice("tests/".length)),
    );
    const isOwn = (folder) => /^(support|distribution|data)\b|fixtures/.test(folder);
    const mirrors = (folder) => existsSync(ROOT + folder) || existsSync(`${ROOT}lib/${folder}`);
    assertEquals([...folders].filter((folder) => !isOwn(folder) && !mirrors(folder)), []);
  });
});
