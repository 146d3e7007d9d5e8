/** Cuts JavaScript into tokens. Only the parser knows where a regex or a template's text is. */

const SPACE = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const LINE_BREAK = /[\n\r\u2028\u2029]/;
const NAME = /#?(?:[\p{ID_Continue}$\u200c\u200d]|\\u[\da-fA-F]{4}|\\u\{[\da-fA-F]+\})+/uy;
const NAME_ESCAPE = /\\u\{?((?<=\{)[\da-f]+|[\da-f]{4})\}?/gi;
const NUMBER = /0[box][\da-f_]+n?|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?[\d_]+)?n?/iy;
const STRING = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y;
const PUNCTUATOR =
  /\.\.\.|=>|\?\.(?!\d)|\+\+|--|[=!]==?|(?:>>>|<<|>>|\*\*|&&|\|\||\?\?|[-+*/%&|^<>])=?|[^]/y;
const REGEX = /\/(?:[^\\/[]|\\.|\[(?:[^\\\]]|\\.)*\])+\/\w*/y;
const TEMPLATE_TEXT = /[`}](?:[^`\\$]|\\[^]|\$(?!\{))*(?:`|\$\{)/y;

export class Scanner {
  readonly source: string;
  /** The current token, or "" at the end. */
  text = "";
  kind: "name" | "literal" | "punctuator" = "punctuator";
  /** Where the current token starts. */
  start = 0;
  /** Whether a line ends between the last token and this one. */
  startsLine = false;
  private end = 0;

  constructor(source: string) {
    this.source = source;
    this.seek(0);
  }

  /** Makes the first token from `position` on the current one. */
  seek(position: number): void {
    const space = this.match(SPACE, position)!, start = position + space.length;
    const literal = this.match(NUMBER, start) ?? this.match(STRING, start);
    const name = literal === undefined ? this.match(NAME, start) : undefined;
    const text = literal ?? name ?? this.match(PUNCTUATOR, start) ?? "";
    this.kind = literal ? "literal" : name ? "name" : "punctuator";
    this.text = name?.replace(NAME_ESCAPE, (_, hex) => String.fromCodePoint(parseInt(hex, 16))) ??
      text;
    this.startsLine = LINE_BREAK.test(space);
    this.start = start;
    this.end = start + text.length;
  }

  /** Returns the current token and moves on. */
  take(): string {
    const { text } = this;
    if (text === "") throw this.unexpected();
    this.seek(this.end);
    return text;
  }

  is(...texts: string[]): boolean {
    return texts.includes(this.text);
  }

  /** Moves on if the current token is one of `texts`. */
  skip(...texts: string[]): boolean {
    const found = texts.includes(this.text);
    if (found) this.take();
    return found;
  }

  expect(text: string): void {
    if (!this.skip(text)) throw this.unexpected();
  }

  /** Moves past the regex that starts at the current token. */
  skipRegex(): void {
    this.skipMatch(REGEX);
  }

  /** Moves past template text, from its "`" or "}", and says whether a substitution follows. */
  skipTemplateText(): boolean {
    return this.skipMatch(TEMPLATE_TEXT).endsWith("{");
  }

  unexpected(): SyntaxError {
    return new SyntaxError(`unexpected ${JSON.stringify(this.text)} at offset ${this.start}`);
  }

  private skipMatch(pattern: RegExp): string {
    const text = this.match(pattern, this.start);
    if (text === undefined) throw this.unexpected();
    this.seek(this.start + text.length);
    return text;
  }

  private match(pattern: RegExp, position: number): string | undefined {
    pattern.lastIndex = position;
    return pattern.exec(this.source)?.[0];
  }
}
