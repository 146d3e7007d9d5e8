/** From a function to its text, and from that to acorn's tree. */
import {
  type AnyNode,
  type ClassExpression,
  type MethodDefinition,
  type Options,
  parseExpressionAt,
} from "acorn";

export interface ParsedFunction {
  /** The function as an expression, which the text of a method is not. */
  expression: string;
  /** Its offsets are those of `expression`. */
  tree: AnyNode;
}

/** The text was valid where it stood, so what only its surroundings could allow is let through. */
const OPTIONS: Options = {
  ecmaVersion: "latest",
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
};
const NATIVE_BODY = /\{\s*\[native code\]\s*\}\s*$/;
/** A method has a name where these have a keyword or parameters. */
const EXPRESSIONS = ["ArrowFunctionExpression", "FunctionExpression", "ClassExpression"];

/** The text of `f`, or undefined if it is bound or built in. */
export function textOf(f: unknown): string | undefined {
  const text = Function.prototype.toString.call(f);
  return NATIVE_BODY.test(text) ? undefined : text;
}

/** The name under which `namespace` holds `f`. */
export function nameIn(namespace: object, f: unknown): string | undefined {
  return Object.getOwnPropertyNames(namespace).find((key) => Reflect.get(namespace, key) === f);
}

/** Takes what {@linkcode textOf} gives. */
export function parseFunction(text: string): ParsedFunction {
  let failure: unknown;
  try {
    const tree = parseExpressionAt(text, 0, OPTIONS);
    if (EXPRESSIONS.includes(tree.type)) return { expression: text, tree };
  } catch (error) {
    failure = error;
  }
  try {
    const expression = methodAsExpression(text);
    return { expression, tree: parseExpressionAt(expression, 0, OPTIONS) };
  } catch (error) {
    throw failure ?? error;
  }
}

function methodAsExpression(text: string): string {
  const opening = "class {";
  const { body } = parseExpressionAt(`${opening}${text}}`, 0, OPTIONS) as ClassExpression;
  const { async, generator, start } = (body.body[0] as MethodDefinition).value;
  const head = `${async ? "async " : ""}function${generator ? "*" : ""}`;
  return head + text.slice(start - opening.length);
}
