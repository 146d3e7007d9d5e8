/** The subdivision that all integrands share: where each segment lies, and how they are related. */
import { withRoom } from "../../numeric/growable.ts";
import { lastWhere } from "../../numeric/root.ts";

const PARENT = 0, FIRST_CHILD = 1, CHILD_COUNT = 2, LEVEL = 3, SET = 4, LINK_WIDTH = 5;
export const NO_SEGMENT = -1;

export class Tree {
  /** Segment `s` is described from `s * width`, as the kernel's items are. */
  geometry: Float64Array = new Float64Array(64);
  width: number = 0;
  length: number = 0;
  private links: Int32Array = new Int32Array(64);
  private newParent = NO_SEGMENT;
  private sets = 0;

  /** Empties the tree. The segments added next are its roots. */
  clear(width: number): void {
    this.width = width;
    this.length = this.sets = 0;
    this.newParent = NO_SEGMENT;
  }

  /** The segments added next are the children of `parent`, in ascending order of `x`. */
  beginChildren(parent: number): void {
    this.newParent = parent;
    this.links[parent * LINK_WIDTH + FIRST_CHILD] = this.length;
  }

  /** Makes room for `more` segments at once, which spares the copies of growing by steps. */
  reserve(more: number): void {
    this.geometry = withRoom(this.geometry, (this.length + more) * this.width);
    this.links = withRoom(this.links, (this.length + more) * LINK_WIDTH);
  }

  /** Forgets the children of a segment, which must have had no estimates. */
  prune(segment: number): void {
    this.links[segment * LINK_WIDTH + CHILD_COUNT] = 0;
  }

  /** Adds a segment, and returns where in `geometry` the caller must describe it. */
  add(): number {
    const segment = this.length, at = segment * LINK_WIDTH, parent = this.newParent;
    const end = (segment + 1) * this.width;
    if (end > this.geometry.length || at + LINK_WIDTH > this.links.length) this.reserve(1);
    this.length++;
    const { links } = this, isRoot = parent === NO_SEGMENT;
    const olderSiblings = isRoot ? 0 : links[parent * LINK_WIDTH + CHILD_COUNT]++;
    links[at + PARENT] = parent;
    links[at + CHILD_COUNT] = 0;
    links[at + LEVEL] = isRoot ? 1 : this.level(parent) + 1;
    links[at + SET] = olderSiblings === 0 ? this.newSet() : links[at - LINK_WIDTH + SET];
    return segment * this.width;
  }

  /** Sorts the newest segments, from `first` on, by a field. They are siblings or roots. */
  sortFrom(first: number, field: number): void {
    const { geometry, width } = this;
    for (let next = first + 1; next < this.length; next++) {
      for (let at = next * width; at > first * width; at -= width) {
        if (geometry[at - width + field] <= geometry[at + field]) break;
        for (let k = at; k < at + width; k++) {
          const moved = geometry[k];
          geometry[k] = geometry[k - width];
          geometry[k - width] = moved;
        }
      }
    }
  }

  /** An id that no set of points has yet. */
  newSet(): number {
    return ++this.sets;
  }

  /** The id of the set of points that a segment forms with its siblings. */
  set(segment: number): number {
    return this.links[segment * LINK_WIDTH + SET];
  }

  /** The parent of the segments that form a set, if any. Later segments have later sets. */
  parentOfSet(id: number): number {
    const segment = lastWhere(this.length, (k) => this.set(k) <= id);
    return this.set(segment) === id ? this.parent(segment) : NO_SEGMENT;
  }

  parent(segment: number): number {
    return this.links[segment * LINK_WIDTH + PARENT];
  }

  firstChild(segment: number): number {
    return this.links[segment * LINK_WIDTH + FIRST_CHILD];
  }

  childCount(segment: number): number {
    return this.links[segment * LINK_WIDTH + CHILD_COUNT];
  }

  level(segment: number): number {
    return this.links[segment * LINK_WIDTH + LEVEL];
  }
}
