/** Every estimate that was made, kept only when the caller asks for the subdivision tree. */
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
  segments(tree: Tree, boundsOf: (segment: number) => readonly number[]): Segment[] {
    const segments: Segment[] = [], indices = new Int32Array(tree.length);
    this.records.forEach((record, segment) => {
      const [a, b] = boundsOf(segment), above = tree.parent(segment);
      const parent = above === NO_SEGMENT ? null : indices[above];
      indices[segment] = segments.length;
      if (parent !== null) segments[parent].children.push(segments.length);
      segments.push({ a, b, level: tree.level(segment), parent, children: [], ...record! });
    });
    return segments;
  }
}
