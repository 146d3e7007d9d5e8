/**
 * Finds the names that a function uses and does not declare.
 *
 * The text comes from `Function.prototype.toString`, so it is valid. This parser therefore checks
 * little and knows no precedence: it only has to tell uses from declarations, and keep scopes.
 */
import { Scanner } from "./scanner.ts";

/** One use of a name. `this`, `super`, `arguments`, `new.target` and `import` count as names. */
export interface Use {
  name: string;
  /** The property, if the use reads `name.member`. */
  member: string | undefined;
  /** Whether that property is assigned to. */
  assigns: boolean;
}

export interface ParsedFunction {
  /** The function as an expression, which the text of a method is not. */
  expression: string;
  free: Use[];
}

interface Scope {
  names: Set<string>;
  outer: Scope | undefined;
  /** Whether a `var` stops here. */
  isBody: boolean;
}

const ASSIGNMENT = /^(?:>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^])?=$/;
const BINARY = /^(?:[=!]==?|[<>]=?|>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^]|in|instanceof)$/;
const PREFIXES = ["...", "+", "-", "!", "~", "++", "--", "typeof", "void", "delete", "await"];
const CLOSERS = [")", "]", "}", ",", ";", ":", ""];
/** What a method or a `function` gives a meaning of its own, and an arrow does not. */
const OWN_NAMES = ["this", "super", "arguments", "new.target"];

export function parseFunction(source: string): ParsedFunction {
  return new Parser(source).parse();
}

class Parser {
  private readonly tokens: Scanner;
  private readonly uses: { use: Use; scope: Scope }[] = [];
  /** By the offset of a parenthesis: whether it opens the parameters of an arrow. */
  private readonly arrows = new Map<number, boolean>();
  private scope: Scope = { names: new Set(), outer: undefined, isBody: true };

  constructor(source: string) {
    this.tokens = new Scanner(source);
  }

  parse(): ParsedFunction {
    const { tokens } = this;
    let expression = tokens.source;
    const isAsync = tokens.is("async") && this.peek(() => !tokens.is("(", "=>"));
    if (isAsync) tokens.take();
    const isArrow = this.arrowFollows() ||
      tokens.is("async") && this.peek(() => this.arrowFollows());
    if (isArrow || tokens.is("class")) this.assignment();
    else {
      // The outermost function's own name and `this` stay free: neither travels with the text.
      const isMethod = !tokens.skip("function"), isGenerator = tokens.is("*");
      tokens.skip("*");
      if (!tokens.is("(")) this.key();
      this.uses.length = 0;
      if (isMethod) {
        const head = `${isAsync ? "async " : ""}function${isGenerator ? "*" : ""}`;
        expression = head + expression.slice(tokens.start);
      }
      this.parametersAndBody(["arguments", "new.target"]);
    }
    if (!tokens.is("")) throw tokens.unexpected();
    const free = this.uses.filter(({ use, scope }) => !declares(scope, use.name));
    return { expression, free: free.map(({ use }) => use) };
  }

  /** What `test` says one token on. Nothing is consumed. */
  private peek(test: () => boolean): boolean {
    const { tokens, uses } = this, { start, startsLine } = tokens, used = uses.length;
    tokens.take();
    const answer = test();
    tokens.seek(start);
    tokens.startsLine = startsLine;
    uses.length = used;
    return answer;
  }

  private within(names: readonly string[], isBody: boolean, parse: () => void): void {
    const outer = this.scope;
    this.scope = { names: new Set(names), outer, isBody };
    parse();
    this.scope = outer;
  }

  /** Parses entries up to `closer`, after the opening bracket. Holes are allowed. */
  private list(closer: string, entry: () => void): void {
    while (!this.tokens.skip(closer)) if (!this.tokens.skip(",")) entry();
  }

  private use(name: string): void {
    const { tokens } = this, use: Use = { name, member: undefined, assigns: false };
    if (tokens.is(".", "?.") && this.peek(() => tokens.kind === "name")) {
      tokens.take();
      use.member = tokens.take();
      use.assigns = ASSIGNMENT.test(tokens.text);
    }
    this.uses.push({ use, scope: this.scope });
  }

  // Declarations

  /** A name or a destructuring, with its default, declared in `scope`. */
  private binding(scope: Scope): void {
    const { tokens } = this;
    tokens.skip("...");
    if (tokens.skip("[")) this.list("]", () => this.binding(scope));
    else if (tokens.skip("{")) {
      this.list("}", () => {
        if (tokens.is("[") || this.peek(() => tokens.is(":"))) {
          this.key();
          tokens.expect(":");
        }
        this.binding(scope);
      });
    } else scope.names.add(tokens.take());
    if (tokens.skip("=")) this.assignment();
  }

  /** Parses a `var`, `let`, `const` or `using` declaration, if one starts here. */
  private declaration(): boolean {
    const { tokens } = this;
    const isUsing = (): boolean =>
      tokens.is("using") &&
      this.peek(() => tokens.kind === "name" && !tokens.startsLine && !BINARY.test(tokens.text));
    if (tokens.is("await") && this.peek(isUsing)) tokens.take();
    if (!tokens.is("var", "let", "const") && !isUsing()) return false;
    let { scope } = this;
    if (tokens.take() === "var") { while (!scope.isBody) scope = scope.outer!; }
    do this.binding(scope); while (tokens.skip(","));
    return true;
  }

  private parametersAndBody(ownNames: readonly string[] = OWN_NAMES): void {
    this.within(ownNames, false, () => {
      this.tokens.expect("(");
      this.list(")", () => this.binding(this.scope));
      this.block(true);
    });
  }

  /** A `function` or a `class`. A declaration's name is seen outside, an expression's only inside. */
  private definition(isDeclaration: boolean): void {
    const { tokens } = this, isClass = tokens.take() === "class";
    tokens.skip("*");
    const names = tokens.kind === "name" && !tokens.is("extends") ? [tokens.take()] : [];
    if (isDeclaration) this.scope.names.add(names[0]);
    this.within(names, false, () => {
      if (!isClass) return this.parametersAndBody();
      if (tokens.skip("extends")) this.assignment();
      tokens.expect("{");
      while (!tokens.skip("}")) if (!tokens.skip(";")) this.member(true);
    });
  }

  private key(): void {
    if (this.tokens.take() !== "[") return;
    this.assignment();
    this.tokens.expect("]");
  }

  /** An entry of an object literal or a class. */
  private member(ofClass: boolean): void {
    const { tokens } = this;
    if (tokens.is("...")) return this.assignment();
    const keyFollows = (): boolean => !tokens.is("(", "=", ...CLOSERS);
    while (tokens.is("static", "async", "get", "set", "*") && this.peek(keyFollows)) tokens.take();
    if (tokens.is("{")) return this.within(OWN_NAMES, false, () => this.block(true));
    const name = tokens.text;
    this.key();
    if (tokens.is("(")) this.parametersAndBody();
    else if (tokens.skip(":")) this.assignment();
    else {
      if (!ofClass) this.use(name);
      if (tokens.skip("=")) this.within(ofClass ? OWN_NAMES : [], false, () => this.assignment());
    }
  }

  // Statements

  private block(isBody: boolean): void {
    this.tokens.expect("{");
    this.within([], isBody, () => {
      while (!this.tokens.skip("}")) this.statement();
    });
  }

  private statement(): void {
    const { tokens } = this;
    if (this.asyncFunctionFollows()) tokens.take();
    if (tokens.is("{")) this.block(false);
    else if (tokens.is("function", "class")) this.definition(true);
    else if (tokens.is("if", "while", "switch", "for")) this.headedStatement();
    else if (tokens.skip("case")) {
      this.expression();
      tokens.expect(":");
    } else if (tokens.skip("try")) {
      this.block(false);
      if (tokens.is("catch")) this.headedStatement();
      if (tokens.skip("finally")) this.block(false);
    } else if (tokens.skip("do")) {
      this.statement();
      tokens.expect("while");
      this.primary();
      tokens.skip(";");
    } else if (tokens.kind === "name" && this.peek(() => tokens.is(":"))) {
      const isDefault = tokens.take() === "default";
      tokens.take();
      if (!isDefault) this.statement();
    } else {
      const isJump = tokens.skip("break", "continue", "debugger");
      const mayEnd = isJump || tokens.skip("return", "throw");
      if (!tokens.is(";", "}") && !(mayEnd && tokens.startsLine)) {
        if (isJump) tokens.take();
        else if (!this.declaration()) this.expression();
      }
      tokens.skip(";");
    }
  }

  /** A keyword, a head in parentheses, and a statement that sees what the head declares. */
  private headedStatement(): void {
    const { tokens } = this, keyword = tokens.take();
    tokens.skip("await");
    this.within([], false, () => {
      if (tokens.skip("(")) {
        if (keyword === "catch") this.binding(this.scope);
        else if (!tokens.is(";") && !this.declaration()) this.expression();
        tokens.skip("of", "in");
        while (!tokens.skip(")")) if (!tokens.skip(";")) this.expression();
      }
      this.statement();
    });
    if (keyword === "if" && tokens.skip("else")) this.statement();
  }

  // Expressions

  private expression(): void {
    do this.assignment(); while (this.tokens.skip(","));
  }

  /** Operands and operators, up to a comma or whatever else cannot go on. */
  private assignment(): void {
    const { tokens } = this;
    for (;;) {
      while (tokens.skip(...PREFIXES));
      if (tokens.skip("yield")) {
        if (tokens.startsLine || tokens.is(...CLOSERS)) return;
        tokens.skip("*");
        continue;
      }
      if (this.arrow()) return;
      this.primary();
      this.suffixes();
      if (tokens.skip("?")) {
        this.assignment();
        tokens.expect(":");
      } else if (BINARY.test(tokens.text) || ASSIGNMENT.test(tokens.text)) tokens.take();
      else return;
    }
  }

  private asyncFunctionFollows(): boolean {
    const { tokens } = this;
    return tokens.is("async") && this.peek(() => tokens.is("function") && !tokens.startsLine);
  }

  /** Parses an arrow function, if one starts here. */
  private arrow(): boolean {
    const { tokens } = this;
    if (tokens.is("async") && this.peek(() => this.arrowFollows())) tokens.take();
    else if (!this.arrowFollows()) return false;
    this.within([], false, () => {
      if (tokens.skip("(")) this.list(")", () => this.binding(this.scope));
      else this.binding(this.scope);
      tokens.expect("=>");
      if (tokens.is("{")) this.block(true);
      else this.assignment();
    });
    return true;
  }

  private arrowFollows(): boolean {
    const { tokens } = this, { start } = tokens;
    if (!tokens.is("(")) return tokens.kind === "name" && this.peek(() => tokens.is("=>"));
    // Remembered, or nested parentheses would be read an exponential number of times.
    const found = this.arrows.get(start) ?? this.peek(() => {
      this.list(")", () => this.assignment());
      return tokens.is("=>");
    });
    this.arrows.set(start, found);
    return found;
  }

  private primary(): void {
    const { tokens } = this;
    if (this.asyncFunctionFollows()) tokens.take();
    if (tokens.is("function", "class")) this.definition(false);
    else if (tokens.is("/", "/=")) tokens.skipRegex();
    else if (tokens.is("`")) this.template();
    else if (tokens.skip("(")) this.list(")", () => this.assignment());
    else if (tokens.skip("[")) this.list("]", () => this.assignment());
    else if (tokens.skip("{")) this.list("}", () => this.member(false));
    else if (tokens.skip("new")) {
      if (tokens.skip(".")) this.use(`new.${tokens.take()}`);
      else this.primary();
    } else if (tokens.kind === "punctuator") throw tokens.unexpected();
    else if (tokens.kind === "literal" || /^(?:#.*|null|true|false)$/.test(tokens.text)) {
      tokens.take();
    } else this.use(tokens.take());
  }

  private suffixes(): void {
    const { tokens } = this;
    for (;;) {
      if (tokens.skip(".", "?.")) {
        if (tokens.kind === "name") tokens.take();
      } else if (tokens.is("(", "[", "`")) this.primary();
      else {
        if (!tokens.startsLine) tokens.skip("++", "--");
        return;
      }
    }
  }

  private template(): void {
    while (this.tokens.skipTemplateText()) this.expression();
  }
}

function declares(scope: Scope | undefined, name: string): boolean {
  while (scope !== undefined && !scope.names.has(name)) scope = scope.outer;
  return scope !== undefined;
}
