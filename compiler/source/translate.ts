/** Translates a function's tree into an expression graph, by running it on terms. */
import type { AnyNode, CallExpression, Function as FunctionNode, MemberExpression } from "acorn";
import { Graph } from "../graph/graph.ts";
import type { GraphTerm } from "../graph/term.ts";
import { arityOf, mathFunction, OPERATORS, type SpecialCall, specialCall } from "./builtins.ts";
import { Flow } from "./flow.ts";
import { boundNames } from "./outer_names.ts";
import { DEEPEST_NESTING, MOST_OPERATIONS, MOST_VISITS, Refusal } from "./refusal.ts";
import { Arguments, type Scope, type Value, type Variable } from "./values.ts";

export interface Translation {
  graph: Graph;
  result: GraphTerm;
  given: Arguments;
  specialCalls: SpecialCall[];
}

/** Throws a {@linkcode Refusal} for what is outside the subset. */
export function translate(tree: AnyNode): Translation {
  return new Translator().translate(tree);
}

/** What a message calls the constructs whose type in the tree does not say it, and what to do. */
const UNSUPPORTED: Readonly<Record<string, [what: string, remedy?: string] | undefined>> = {
  WhileStatement: ["a `while` loop", "Write a `for` whose bounds do not depend on x"],
  DoWhileStatement: ["a `do` loop", "Write a `for` whose bounds do not depend on x"],
  ForOfStatement: ["`for ... of`", "Count an index up to the array's `length`"],
  ForInStatement: ["`for ... in`", "Count an index up to the array's `length`"],
  BreakStatement: ["`break`", "Use `return`, in a helper if more is to follow"],
  ContinueStatement: ["`continue`", "Put the rest of the turn in an `if`"],
  SwitchStatement: ["`switch`", "Use `if`"],
  ArrayExpression: ["an array that is made inside the function", "Pass it in `params`"],
  ObjectExpression: ["an object that is made inside the function", "Pass it in `params`"],
  AssignmentPattern: ["a default value", "Always pass the value"],
  ChainExpression: ["`?.`", "Always pass the value"],
  Literal: ["a literal that is no number or boolean"],
};

function unsupported(node: AnyNode): Refusal {
  const words = node.type.replace(/\B[A-Z]/g, " $&").toLowerCase();
  const [what, remedy] = UNSUPPORTED[node.type] ??
    ["operator" in node ? `the operator \`${node.operator}\`` : `this ${words}`];
  return new Refusal(node, what, remedy);
}

class Translator {
  private readonly graph = new Graph();
  private readonly given = new Arguments(this.graph);
  private readonly specialCalls: SpecialCall[] = [];
  private flow = new Flow(this.graph, this.given);
  private scope: Scope = { names: new Map(), outer: undefined };
  /** The calls that are being inlined. */
  private readonly calls: AnyNode[] = [];
  private depth = 0;
  private visits = 0;

  translate(tree: AnyNode): Translation {
    if (!("params" in tree)) throw unsupported(tree);
    if (tree.params.length > 2) {
      throw new Refusal(tree.params[2], "a third parameter", "Write it as (x, params) => value");
    }
    const { graph, given, specialCalls } = this;
    const value = this.inline(tree, this.scope, [{ kind: "x" }, { kind: "params", path: [] }]);
    const result = given.term(value, tree.body);
    if (result.type !== "number") {
      throw new Refusal(tree.body, "a result that may be a boolean", "Write `test ? 1 : 0`");
    }
    return { graph, result, given, specialCalls };
  }

  /** Counts a node against the limits. The caller lowers `depth` again. */
  private enter(node: AnyNode): void {
    if (++this.visits > MOST_VISITS || this.graph.terms.length > MOST_OPERATIONS) {
      const what = `a formula of more than ${MOST_OPERATIONS} operations, with its helpers inlined`;
      throw new Refusal(node, what, "Use loops, or integrate the function without compile");
    }
    if (++this.depth <= DEEPEST_NESTING) return;
    const repeated = this.calls.find((call, i) => this.calls.includes(call, i + 1));
    if (repeated) throw new Refusal(repeated, "a helper that calls itself", "Use a `for` loop");
    const what = `nesting deeper than ${DEEPEST_NESTING} levels`;
    throw new Refusal(node, what, "Give its parts names with `const`");
  }

  private inline(tree: FunctionNode, outer: Scope, values: Value[]): Value {
    if (tree.async || tree.generator) throw new Refusal(tree, "an async function or a generator");
    const { flow, scope } = this, own = this.flow = new Flow(this.graph, this.given, flow);
    this.scope = { names: new Map(), outer };
    tree.params.forEach((pattern, i) => {
      this.declare(pattern, false);
      this.bind(pattern, values[i] ?? this.graph.constant(NaN), true);
    });
    if (tree.body.type === "BlockStatement") this.statement(tree.body);
    else own.return(this.expression(tree.body), tree.body);
    this.flow = flow;
    this.scope = scope;
    return own.outcome;
  }

  // Variables

  private declare(pattern: AnyNode, isConstant: boolean): void {
    for (const name of boundNames(pattern)) {
      this.scope.names.set(name, this.flow.declare(isConstant));
    }
  }

  private lookUp(name: string): Variable | undefined {
    let scope: Scope | undefined = this.scope;
    while (scope && !scope.names.has(name)) scope = scope.outer;
    return scope?.names.get(name);
  }

  /** Gives the names of `pattern` their parts of `value`. */
  private bind(pattern: AnyNode, value: Value, isDeclaration: boolean): void {
    const part = (target: AnyNode, key: string | GraphTerm): void =>
      this.bind(target, this.given.member(value, key, target), isDeclaration);
    if (pattern.type === "ArrayPattern") {
      pattern.elements.forEach((entry, i) => entry && part(entry, this.graph.constant(i)));
    } else if (pattern.type === "ObjectPattern") {
      for (const entry of pattern.properties) {
        if (entry.type !== "Property") throw unsupported(entry);
        part(entry.value, this.key(entry.key, entry.computed));
      }
    } else if (pattern.type === "Identifier") {
      const variable = this.lookUp(pattern.name);
      if (!isDeclaration && (variable?.owner !== this.flow || variable.value === undefined)) {
        const what = `an assignment to \`${pattern.name}\`, which is no \`let\` of this function`;
        throw new Refusal(pattern, what, "Let a helper return its value");
      }
      variable!.value = value;
    } else if (pattern.type === "MemberExpression") {
      throw new Refusal(pattern, "an assignment to a member", "Copy it to a `let`");
    } else throw unsupported(pattern);
  }

  private key(node: AnyNode, isComputed: boolean): string | GraphTerm {
    if (!isComputed && node.type === "Identifier") return node.name;
    return node.type === "Literal" && typeof node.value === "string" ? node.value : this.term(node);
  }

  // Statements

  /** Runs `work` in a scope that has what `statements` declare. */
  private within(statements: AnyNode[], work: () => void): void {
    const outer = this.scope, scope = this.scope = { names: new Map(), outer };
    for (const node of statements) {
      if (node.type === "VariableDeclaration") {
        if (node.kind !== "let" && node.kind !== "const") {
          throw new Refusal(node, `\`${node.kind}\``, "Use `let` or `const`");
        }
        for (const { id } of node.declarations) this.declare(id, node.kind === "const");
      } else if (node.type === "FunctionDeclaration") {
        scope.names.set(node.id!.name, { value: { kind: "helper", tree: node, scope } });
      }
    }
    work();
    this.scope = outer;
  }

  private statement(node: AnyNode | null | undefined): void {
    if (!node || this.flow.hasReturned) return;
    this.enter(node);
    const { flow, graph } = this;
    const alone = (part?: AnyNode | null) => () =>
      this.within(part ? [part] : [], () => this.statement(part));
    switch (node.type) {
      case "BlockStatement":
        this.within(node.body, () => node.body.forEach((part) => this.statement(part)));
        break;
      case "VariableDeclaration":
        for (const { id, init } of node.declarations) {
          this.bind(id, init ? this.expression(init) : graph.constant(NaN), true);
        }
        break;
      case "ExpressionStatement":
        if (node.directive === undefined) this.expression(node.expression);
        break;
      case "ReturnStatement":
        flow.return(node.argument ? this.expression(node.argument) : { kind: "nothing" }, node);
        break;
      case "IfStatement":
        flow.branch(this.test(node.test), node, alone(node.consequent), alone(node.alternate));
        break;
      case "ForStatement": {
        const { init, test, update, body } = node;
        this.within(init ? [init] : [], () => {
          if (init?.type === "VariableDeclaration") this.statement(init);
          else if (init) this.expression(init);
          flow.repeat(test ?? node, () => test ? this.test(test) : graph.yes, () => {
            this.statement(body);
            if (update) this.expression(update);
          });
        });
        break;
      }
      case "FunctionDeclaration":
      case "EmptyStatement":
        break;
      default:
        throw unsupported(node);
    }
    this.depth--;
  }

  // Expressions

  private term(node: AnyNode): GraphTerm {
    return this.given.term(this.expression(node), node);
  }

  private number(node: AnyNode): GraphTerm {
    return this.graph.toNumber(this.term(node));
  }

  private test(node: AnyNode): GraphTerm {
    return this.graph.toBoolean(this.term(node));
  }

  private expression(node: AnyNode): Value {
    this.enter(node);
    const value = this.evaluate(node);
    this.depth--;
    return value;
  }

  private evaluate(node: AnyNode): Value {
    const { graph, flow } = this;
    switch (node.type) {
      case "Literal":
        if (typeof node.value === "number") return graph.constant(node.value);
        if (typeof node.value === "boolean") return node.value ? graph.yes : graph.no;
        break;
      case "Identifier": {
        const variable = this.lookUp(node.name);
        if (variable === undefined) return this.given.global(node.name, node);
        if (variable.value) return variable.value;
        throw new Refusal(node, `\`${node.name}\` before its declaration`, "Declare it first");
      }
      case "MemberExpression":
        return this.member(node);
      case "CallExpression":
        return this.call(node);
      case "UnaryExpression":
        if (node.operator === "!") return graph.apply("not", this.test(node.argument));
        if (node.operator === "-") return graph.apply("neg", this.number(node.argument));
        if (node.operator === "+") return graph.apply("mul", this.number(node.argument), 1);
        break;
      case "BinaryExpression":
        return this.operate(node, node.operator, node.left, node.right);
      case "LogicalExpression": {
        if (node.operator === "??") break;
        const left = this.term(node.left), sides = [() => this.term(node.right), () => left];
        if (node.operator === "||") sides.reverse();
        return flow.branch(graph.toBoolean(left), node, sides[0], sides[1]);
      }
      case "ConditionalExpression": {
        const yes = () => this.expression(node.consequent);
        return flow.branch(this.test(node.test), node, yes, () => this.expression(node.alternate));
      }
      case "AssignmentExpression": {
        const value = node.operator === "="
          ? this.expression(node.right)
          : this.operate(node, node.operator.slice(0, -1), node.left, node.right);
        this.bind(node.left, value, false);
        return value;
      }
      case "UpdateExpression": {
        const old = graph.apply("mul", this.number(node.argument), 1);
        const value = graph.apply(node.operator === "++" ? "add" : "sub", old, 1);
        this.bind(node.argument, value, false);
        return node.prefix ? value : old;
      }
      case "SequenceExpression":
        return node.expressions.map((part) => this.expression(part)).at(-1)!;
      case "ArrowFunctionExpression":
      case "FunctionExpression": {
        const scope: Scope = { names: new Map(), outer: this.scope };
        const helper: Value = { kind: "helper", tree: node, scope };
        if (node.id) scope.names.set(node.id.name, { value: helper });
        return helper;
      }
    }
    throw unsupported(node);
  }

  private operate(node: AnyNode, operator: string, left: AnyNode, right: AnyNode): GraphTerm {
    const build = OPERATORS[operator];
    if (build === undefined) throw unsupported(node);
    const a = this.term(left), b = this.term(right);
    if (operator.length === 3 && (a.type !== b.type || a.type === "either")) {
      throw new Refusal(node, `\`${operator}\` between a number and a boolean`, "Compare numbers");
    }
    return build(this.graph, [this.graph.toNumber(a), this.graph.toNumber(b)]);
  }

  private member(node: MemberExpression): Value {
    const object = this.expression(node.object);
    return this.given.member(object, this.key(node.property, node.computed), node);
  }

  private call(node: CallExpression): Value {
    const callee = this.expression(node.callee), parts = node.arguments;
    if (callee.kind === "special") return this.callSpecial(node, callee.name);
    if (callee.kind === "builtin") {
      if (callee.name === "__name") return this.expression(parts[0]);
      return mathFunction(callee.name)!(this.graph, parts.map((part) => this.number(part)));
    }
    if (callee.kind !== "helper") {
      const remedy = "Call only Math's functions and local helpers, and loop with `for`";
      throw new Refusal(node.callee, "a call of this", remedy);
    }
    const values = parts.map((part) => this.expression(part));
    this.calls.push(node);
    const value = this.inline(callee.tree, callee.scope, values);
    this.calls.pop();
    return value;
  }

  private callSpecial(node: CallExpression, name: string): GraphTerm {
    const { flow, graph } = this,
      arity = arityOf(name),
      [options, more] = node.arguments.slice(arity);
    const scaled = options === undefined ? false : this.scaledOption(options);
    const operands = node.arguments.slice(0, arity).map((part) => this.term(part));
    const areNumbers = operands.length === arity && operands.every(({ type }) => type === "number");
    if (!areNumbers || scaled === undefined || more) {
      const remedy = `Give it ${
        arity === 1 ? "a number" : "two numbers"
      }, and at most { scaled: true }`;
      throw new Refusal(node, `these arguments of \`${name}\``, remedy);
    }
    const call = specialCall(name, scaled), varies = operands.some((part) => part.varies);
    const isReached = varies ? flow.reached : flow.possibly(flow.reached);
    const term = graph.call(call, ...operands, graph.toNumber(isReached));
    if (term.callee === call) this.specialCalls.push(call);
    return term;
  }

  /** The value in `{ scaled: true }` or `{ scaled: false }`. */
  private scaledOption(node: AnyNode): boolean | undefined {
    const [entry, more] = node.type === "ObjectExpression" ? node.properties : [];
    if (entry?.type !== "Property" || more) return undefined;
    if (this.key(entry.key, entry.computed) !== "scaled") return undefined;
    const value = this.term(entry.value);
    return value === this.graph.yes ? true : value === this.graph.no ? false : undefined;
  }
}
