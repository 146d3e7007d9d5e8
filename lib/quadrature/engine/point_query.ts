/** The short exchanges of lone points that a method has between two rounds of a subdivision. */
import { type Batch, POINTS } from "./batch.ts";
import type { Subdivision } from "./subdivision.ts";

export interface PointQuery {
  /** The budget that the next `ask` needs. */
  readonly cost: number;
  /** Adds its points to the batch, as the set `id`. The batch may grow to `budget` points. */
  ask(batch: Batch, id: number, budget: number): void;
  /** Reads the answers, and says whether it has more to ask. `budget` is what is left. */
  hear(batch: Batch, budget: number): boolean;
}

/** The queries under way. They share each batch. */
export class PointQueries {
  private readonly machine: Subdivision;
  private readonly queries: (PointQuery | undefined)[] = [];
  private length = 0;
  /** How many of them are waiting for answers. */
  private asked = 0;
  /** Whether one changes a leaf, so that the choices must be made anew. */
  private changesLeaves = false;

  constructor(machine: Subdivision) {
    this.machine = machine;
  }

  /** How many more evaluations are allowed. */
  get budget(): number {
    return this.machine.budget;
  }

  clear(): void {
    this.length = this.asked = 0;
    this.changesLeaves = false;
  }

  add(query: PointQuery, changesLeaves: boolean): void {
    this.queries[this.length++] = query;
    this.changesLeaves ||= changesLeaves;
  }

  /** Hands out the answers, and says whether the batch asks for more. */
  ask(): boolean {
    const { machine, queries } = this, { batch, partition, budget } = machine;
    while (this.length > 0) {
      let kept = 0;
      for (let i = 0; i < this.length; i++) {
        const query = queries[i]!;
        if (i >= this.asked || query.hear(batch, budget)) queries[kept++] = query;
      }
      this.length = kept;
      batch.open(POINTS, partition.outcomes.length);
      for (this.asked = 0; this.asked < kept; this.asked++) {
        const query = queries[this.asked]!;
        if (batch.length + query.cost > budget) break;
        query.ask(batch, partition.tree.newSet(), budget);
      }
      if (batch.length > 0) return true;
      if (this.asked > 0) continue;
      if (this.changesLeaves) {
        this.clear();
        machine.rounds++;
        machine.review();
      }
      if (kept === 0) continue;
      this.clear();
      partition.giveUp();
    }
    return false;
  }
}
