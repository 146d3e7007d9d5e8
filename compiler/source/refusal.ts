/** The limits of `compile`, and the error that shows what it cannot take. */

export const LONGEST_SOURCE = 50_000;
/** Of expressions, statements and calls of helpers. A sum nests as deep as it has terms. */
export const DEEPEST_NESTING = 500;
/** Once helpers are inlined and repeats shared. */
export const MOST_OPERATIONS = 10_000;
/** Bounds the work on helpers whose calls multiply, though their operations are shared. */
export const MOST_VISITS = 200_000;

export const OTHERWISE = "Rewrite it, or integrate the function without compile";
/** Characters shown on each side of the place. */
const CONTEXT = 40;

export interface Span {
  start: number;
  end: number;
}

/** Thrown from within the translation, which has the tree but not the text. */
export class Refusal extends Error {
  readonly span: Span;

  constructor(span: Span, what: string, remedy: string = OTHERWISE) {
    super(`${what}. ${remedy}.`);
    this.span = span;
  }

  /** The error for the user, with the line of `source` and a mark under the place. */
  shownIn(source: string): TypeError {
    const { start, end } = this.span, lines = source.slice(0, start).split(/\r\n?|\n/);
    const line = lines.length, column = lines[line - 1].length;
    const before = source.slice(start - Math.min(column, CONTEXT), start).replace(/\s/g, " ");
    const [rest] = source.slice(start, start + 2 * CONTEXT).split(/[\n\r]/);
    const mark = " ".repeat(before.length) + "^".repeat(Math.min(end - start, rest.length));
    return new TypeError(
      `compile cannot take ${this.message}\n` +
        `At line ${line}, column ${column + 1} of the function:\n  ${before}${rest}\n  ${mark}`,
    );
  }
}
