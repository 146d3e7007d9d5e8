/** A cache that stays small however many different integrands a program makes. */

const MOST_ENTRIES = 256;

export class Recent<T> {
  private readonly entries = new Map<string, T>();

  /** The value for `key`, which `make` gives if it is new or was forgotten. */
  get(key: string, make: (key: string) => T): T {
    const { entries } = this;
    if (!entries.has(key)) {
      entries.set(key, make(key));
      if (entries.size > MOST_ENTRIES) entries.delete(entries.keys().next().value!);
    }
    return entries.get(key)!;
  }
}
