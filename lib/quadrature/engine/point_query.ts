/** A short exchange of lone points that a method has between two rounds. */
import type { Batch } from "./batch.ts";

export interface PointQuery {
  /** The budget that the next `ask` needs. */
  readonly cost: number;
  /** Adds its points to the batch, as the set `id`. The batch may grow to `budget` points. */
  ask(batch: Batch, id: number, budget: number): void;
  /** Reads the answers, and says whether it has more to ask. */
  hear(batch: Batch): boolean;
}
