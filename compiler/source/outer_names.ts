/** Finds the names that a function uses and does not declare. */
import type { AnyNode, Function as FunctionNode } from "acorn";

/** One use of a name. `this`, `super`, `arguments`, `new.target` and `import` count as names. */
export interface Use {
  name: string;
  /** The property, if the use is `name.member`. */
  member?: string;
  /** Whether that property is assigned to. */
  assigns?: boolean;
  /** If the use is a call's callee or one of its arguments, and the callee is a name: that name. */
  callee?: string;
}

interface DeclaredNames {
  names: Set<string>;
  outer: DeclaredNames | undefined;
  /** Whether a `var` stops here. */
  isBody: boolean;
}

/** What a method or a `function` gives a meaning of its own, and an arrow does not. */
const OWN_NAMES = ["this", "super", "arguments", "new.target"];

/** The outermost function's own name and `this` are outer: neither travels with its text. */
export function outerNames(tree: AnyNode): Use[] {
  const found: [Use, DeclaredNames][] = [];

  function visit(node: AnyNode | null | undefined, scope: DeclaredNames, use?: Partial<Use>): void {
    const visitAll = (nodes: AnyNode[], within = scope) => nodes.forEach((n) => visit(n, within));
    const add = (name: string, more = use): void => void found.push([{ name, ...more }, scope]);
    switch (node?.type) {
      case undefined:
      case "BreakStatement":
      case "ContinueStatement":
        return;
      case "Identifier":
        return add(node.name);
      case "ThisExpression":
        return add("this");
      case "Super":
        return add("super");
      case "MetaProperty":
        return node.meta.name === "new" ? add("new.target") : add("import", { member: "meta" });
      case "ImportExpression":
        add("import", {});
        return visitAll(childrenOf(node));
      case "MemberExpression":
        if (node.computed) return visitAll([node.object, node.property]);
        return visit(node.object, scope, {
          member: (node.property as { name: string }).name,
          assigns: use?.assigns && use.member === undefined,
        });
      case "AssignmentExpression":
        visit(node.left, scope, { assigns: true });
        return visit(node.right, scope);
      case "CallExpression": {
        const callee = node.callee.type === "Identifier" ? node.callee.name : undefined;
        return [node.callee, ...node.arguments].forEach((part) => visit(part, scope, { callee }));
      }
      case "Property":
      case "MethodDefinition":
      case "PropertyDefinition":
        if (node.computed) visit(node.key, scope);
        return visit(node.value, node.type === "Property" ? scope : inside(scope, OWN_NAMES));
      case "LabeledStatement":
        return visit(node.body, scope);
      case "VariableDeclaration": {
        let home = scope;
        while (node.kind === "var" && !home.isBody) home = home.outer!;
        for (const { id } of node.declarations) declare(id, home);
        return visitAll(node.declarations);
      }
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ClassDeclaration":
      case "ClassExpression": {
        const own = inside(scope);
        if (node.id) declare(node.id, node.type.endsWith("Declaration") ? scope : own);
        if ("params" in node) return visitFunction(node, inside(own, OWN_NAMES));
        return visitAll(childrenOf(node), own);
      }
      case "ArrowFunctionExpression":
        return visitFunction(node, inside(scope));
      case "StaticBlock":
        return visitAll(node.body, inside(scope, OWN_NAMES, true));
      case "SwitchStatement":
        visit(node.discriminant, scope);
        return visitAll(node.cases, inside(scope));
      case "CatchClause":
      case "BlockStatement":
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement": {
        const block = inside(scope);
        if (node.type === "CatchClause" && node.param) declare(node.param, block);
        return visitAll(childrenOf(node), block);
      }
      default:
        visitAll(childrenOf(node!));
    }
  }

  function visitFunction({ params, body }: FunctionNode, scope: DeclaredNames): void {
    for (const parameter of params) {
      declare(parameter, scope);
      visit(parameter, scope);
    }
    visit(body, inside(scope, [], true));
  }

  const top = inside(undefined, [], true);
  if (tree.type !== "FunctionExpression") visit(tree, top);
  else visitFunction(tree, inside(top, ["arguments", "new.target"]));
  return found.filter(([use, scope]) => !declares(scope, use.name)).map(([use]) => use);
}

/** The names that a parameter or the left side of a declaration binds. */
export function boundNames(pattern: AnyNode | null): string[] {
  if (pattern === null) return [];
  if (pattern.type === "Identifier") return [pattern.name];
  if (pattern.type === "AssignmentPattern") return boundNames(pattern.left);
  if (pattern.type === "Property") return boundNames(pattern.value);
  return childrenOf(pattern).flatMap(boundNames);
}

/** The nodes directly below `node`. */
function childrenOf(node: AnyNode): AnyNode[] {
  return Object.values(node).flat().filter((part) => typeof part?.type === "string");
}

function inside(
  outer: DeclaredNames | undefined,
  names: readonly string[] = [],
  isBody = false,
): DeclaredNames {
  return { names: new Set(names), outer, isBody };
}

function declare(pattern: AnyNode, scope: DeclaredNames): void {
  for (const name of boundNames(pattern)) scope.names.add(name);
}

function declares(scope: DeclaredNames | undefined, name: string): boolean {
  while (scope !== undefined && !scope.names.has(name)) scope = scope.outer;
  return scope !== undefined;
}
