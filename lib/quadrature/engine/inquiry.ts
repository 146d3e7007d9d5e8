/** A short exchange of lone points that the default method has before it divides a segment. */
import type { Batch } from "./batch.ts";

export interface Inquiry {
  /** How many points the next `ask` adds, at most. */
  readonly cost: number;
  /** Adds its points to the batch, as the set `id`. */
  ask(batch: Batch, id: number): void;
  /** Reads the answers, and says whether it has more to ask. */
  hear(batch: Batch): boolean;
}
