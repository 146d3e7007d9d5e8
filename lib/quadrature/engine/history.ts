/** Every estimate that was made, kept only when the caller asks for the subdivision tree. */
import { BARRIER, type Leaves, TOO_NARROW } from "./leaves.ts";
import type { Outcome } from "./machine.ts";
import type { Segment } from "./types.ts";
import { NO_SEGMENT, type Tree } from "./tree.ts";

export class History {
  private readonly count: number;
  private readonly records: (Pick<Segment, "estimates" | "errors"> | undefined)[] = [];

  constructor(count: number) {
    this.count = count;
  }

  note(segment: number, integrand: number, value: number, error: number): void {
    const record = this.records[segment] ??= {
      estimates: new Array<number>(this.count).fill(NaN),
      errors: new Array<number>(this.count).fill(NaN),
    };
    record.estimates[integrand] = value;
    record.errors[integrand] = error;
  }

  /** The tree without the segments that were laid out but never evaluated. */
  segments(
    tree: Tree,
    leaves: readonly Leaves[],
    outcomes: readonly Outcome[],
    boundsOf: (segment: number) => readonly number[],
  ): Segment[] {
    const segments: Segment[] = [], indices = new Int32Array(tree.length).fill(NO_SEGMENT);
    this.records.forEach((record, segment) => {
      const [a, b] = boundsOf(segment), above = tree.parent(segment);
      const parent = above === NO_SEGMENT ? null : indices[above];
      indices[segment] = segments.length;
      if (parent !== null) segments[parent].children.push(segments.length);
      const estimates = [...record!.estimates], errors = [...record!.errors];
      const states = errors.map((error) => Number.isNaN(error) ? "unevaluated" : "superseded");
      const level = tree.level(segment);
      segments.push({ a, b, level, parent, children: [], estimates, errors, states });
    });
    leaves.forEach((own, j) => {
      const state = outcomes[j].abandoned ? "abandoned" : "contributes";
      for (let leaf = 0; leaf < own.length; leaf++) {
        const { states = [] } = segments[indices[own.segments[leaf]]] ?? {};
        states[j] = own.get(leaf, BARRIER) >= TOO_NARROW ? "indivisible" : state;
      }
    });
    return segments;
  }
}
