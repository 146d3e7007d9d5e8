/**
 * No reading of a function's text can tell `Math` or `besselJ` from a variable of the user's that
 * has the same name. The function itself has that variable, so the calling thread repeats some of
 * the workers' units with it, and refuses it if a bit differs.
 */
import type { Reply } from "../jobs/job.ts";
import { type FunctionText, quote, REMEDIES } from "../jobs/reference.ts";

/** A unit that took a worker longer is not repeated for the sake of a global. */
const LONGEST_TRIAL_MS = 250;
/**
 * A user's `besselJ` may agree with ours on part of the range. So this much of the work of a
 * function that calls the library is repeated whole, and then this share of it.
 */
const REPEATED_MS = 5, REPEATED_SHARE = 1 / 64;

export class Trial {
  private readonly suspects: readonly string[];
  private readonly callsLibrary: boolean;
  /** The library's names that no repeated unit has called yet. */
  private readonly untried: Set<string>;
  private creditMs = REPEATED_MS;
  private isFirst = true;
  /** A trial at another point might pass, so a refusal stands. */
  private isRefused = false;

  constructor({ globals, library }: Pick<FunctionText, "globals" | "library">) {
    this.suspects = [...library, ...globals];
    this.callsLibrary = library.length > 0;
    this.untried = new Set(library);
  }

  /** Throws if the function is refused. `repeat` does the first units of `reply` with it. */
  judge(reply: Reply, repeat: (units: number) => Reply): void {
    const units = this.isRefused || reply.done === 0 ? 0 : this.unitsToRepeat(reply);
    if (units > 0) {
      const { values, thrown } = repeat(units);
      this.isRefused = thrown !== undefined ||
        values.some((value, i) => !Object.is(value, reply.values[i]));
    }
    if (!this.isRefused) return;
    throw new TypeError(
      `the integrand gives another value on a worker, so its ${quote(this.suspects, "or")} is ` +
        `an outer variable, or a global that was changed, which a worker cannot see. ${REMEDIES}.`,
    );
  }

  private unitsToRepeat({ done, ms, called = [] }: Reply): number {
    const { isFirst } = this, unitMs = ms / done;
    this.isFirst = false;
    if (!this.callsLibrary) {
      return isFirst && this.suspects.length > 0 && unitMs <= LONGEST_TRIAL_MS ? 1 : 0;
    }
    const callsAnew = called.filter((name) => this.untried.delete(name)).length > 0;
    this.creditMs += REPEATED_SHARE * ms;
    const isWhole = isFirst || callsAnew || ms <= this.creditMs;
    const units = isWhole ? done : Math.floor(this.creditMs / unitMs);
    this.creditMs = Math.max(0, this.creditMs - units * unitMs);
    return units;
  }
}
