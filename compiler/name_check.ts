/**
 * No reading of a function's text can tell `Math` or `besselJ` from a variable of the user's that has
 * the same name. The function itself has that variable, so at some points it is called, and must
 * give the very bits that the interpreter gets from the graph.
 */
import type { SpecialCall } from "./source/builtins.ts";

/** `Math` is checked at this many of the first points. */
const POINTS_FOR_MATH = 2;
/**
 * A user's `besselJ` may agree with ours on part of the range. So all points are checked until each
 * call in the text has been made this often, and then one in so many. That is a prime, so that the
 * checks move through the points of a rule.
 */
const CALLS_CHECKED = 4096, POINTS_PER_CHECK = 61;
const UNDECLARED = /is not defined|find variable/;

export class NameCheck {
  /** Whether there is nothing more to check. */
  isOver: boolean = false;
  private readonly calls: readonly SpecialCall[];
  /** The count of each call when the last batch was checked. */
  private readonly counts: number[];
  private next = 0;
  private refusal: TypeError | undefined;

  constructor(calls: readonly SpecialCall[]) {
    this.calls = calls;
    this.counts = calls.map(() => 0);
  }

  /** Takes a batch that has just been filled. Throws if the function differs, and ever after. */
  check(length: number, own: (i: number) => unknown, ours: (i: number) => number): void {
    if (this.refusal) throw this.refusal;
    const { calls, counts } = this, isOnlyMath = calls.length === 0;
    const isWhole = isOnlyMath ||
      calls.some(({ count }, k) => count > counts[k] && counts[k] < CALLS_CHECKED);
    const end = isOnlyMath ? Math.min(length, POINTS_FOR_MATH) : length;
    let i = isWhole ? 0 : this.next;
    for (; i < end; i += isWhole ? 1 : POINTS_PER_CHECK) {
      if (!agrees(() => own(i), ours(i))) throw this.refuse();
    }
    this.next = i - end;
    calls.forEach(({ count }, k) => counts[k] = count);
    this.isOver = isOnlyMath;
  }

  refuse(): TypeError {
    const names = new Set([...this.calls.map(({ name }) => name.split(" ").at(-1)), "Math"]);
    return this.refusal = new TypeError(
      `the compiled function gives another value than the function itself, so its ` +
        `${Array.from(names, (name) => `\`${name}\``).join(" or ")} is a variable of your own. ` +
        `Declare it inside the function, or integrate the function without compile.`,
    );
  }
}

function agrees(own: () => unknown, ours: number): boolean {
  try {
    return Object.is(own(), ours);
  } catch (error) {
    // A name that nothing declares is no variable of the user's.
    if (error instanceof ReferenceError && UNDECLARED.test(error.message)) return true;
    throw error;
  }
}
