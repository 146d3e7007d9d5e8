/**
 * Subtrees on their way between threads: their roots go out, and come back grown.
 *
 * A leaf is written as its estimate and its count of futile splits. A root is its segment's geometry
 * and its leaf. A subtree is its number of children, then their geometries and their subtrees; or 0,
 * and then its leaf.
 */
import type { Leaves } from "../../lib/quadrature/engine/leaves.ts";
import type { Partition } from "../../lib/quadrature/engine/partition.ts";
import type { LocalRule, Subtrees } from "../../lib/quadrature/engine/subtrees.ts";

/** How many numbers describe a root. */
export function rootWidth({ tree, leaves }: Partition): number {
  return tree.width + leaves[0].width + 1;
}

export function packRoots(subtrees: Subtrees, first: number, end: number): Float64Array {
  const { partition, roots } = subtrees, { tree: { geometry, width }, leaves } = partition;
  const out = new Float64Array((end - first) * rootWidth(partition));
  for (let k = first, at = 0; k < end; k++) {
    for (let i = 0; i < width; i++) out[at++] = geometry[roots[k] * width + i];
    at = writeLeaf(leaves[0], subtrees.leafAt(k), out, at);
  }
  return out;
}

/** Makes `roots` all that the partition holds, and has the subtrees begin with them. */
export function plantRoots(subtrees: Subtrees, roots: Float64Array, rule: LocalRule): void {
  const { partition } = subtrees, { tree, leaves: [leaves] } = partition, planted: number[] = [];
  partition.reset(partition.settings, tree.width, leaves.width);
  for (let at = 0; at < roots.length; at += rootWidth(partition)) {
    const root = tree.length, start = tree.add(), from = at + tree.width;
    tree.geometry.set(roots.subarray(at, from), start);
    leaves.put(root, root, roots, from, roots[from + leaves.width]);
    planted.push(root);
  }
  subtrees.begin(planted, rule, true);
}

/** Writes subtrees that were planted, and have been grown and sorted. */
export function packSubtrees({ partition, roots }: Subtrees): Float64Array {
  const { tree, leaves: [leaves] } = partition, { geometry, width } = tree;
  const out = new Float64Array(
    tree.length + (tree.length - roots.length) * width + leaves.length * (leaves.width + 1),
  );
  let at = 0, leaf = 0;
  const write = (segment: number): void => {
    const children = out[at++] = tree.childCount(segment), first = tree.firstChild(segment);
    if (children === 0) return void (at = writeLeaf(leaves, leaf++, out, at));
    for (let i = first * width; i < (first + children) * width; i++) out[at++] = geometry[i];
    for (let child = first; child < first + children; child++) write(child);
  };
  roots.forEach(write);
  return out;
}

/** Some grown subtrees, of the roots from `first` up to `end`. */
export interface Grown {
  first: number;
  end: number;
  values: Float64Array;
}

/** Leaves the partition as if it had grown and sorted these itself. Any other root stays a leaf. */
export function graft(subtrees: Subtrees, grown: readonly Grown[]): void {
  const { roots, partition: { tree, leaves: [leaves] } } = subtrees, { width } = tree;
  const isWhole = grown.reduce((sum, { first, end }) => sum + end - first, 0) === roots.length;
  const numbers = grown.reduce((sum, { values }) => sum + values.length, 0);
  tree.reserve(Math.ceil(numbers / (1 + width)));
  leaves.reserve(Math.ceil(numbers / (2 + leaves.width)));
  let source: Float64Array, at = 0, placed = 0;
  const read = (segment: number, place: number): void => {
    const children = source[at++], first = tree.length;
    tree.prune(segment);
    if (children === 0) {
      const leaf = isWhole ? subtrees.leafAt(placed++) : place;
      leaves.put(leaf, segment, source, at, source[at + leaves.width]);
      return void (at += leaves.width + 1);
    }
    tree.beginChildren(segment);
    for (let k = 0; k < children; k++) {
      const start = tree.add(), { geometry } = tree;
      for (let i = 0; i < width; i++) geometry[start + i] = source[at++];
    }
    for (let k = 0; k < children; k++) read(first + k, k === 0 ? place : leaves.length);
  };
  for (const { first, end, values } of grown.toSorted((p, q) => p.first - q.first)) {
    [source, at] = [values, 0];
    for (let k = first; k < end; k++) read(roots[k], subtrees.leafAt(k));
  }
}

function writeLeaf(leaves: Leaves, leaf: number, out: Float64Array, at: number): number {
  const { estimates, width } = leaves;
  for (let i = 0; i < width; i++) out[at++] = estimates[leaf * width + i];
  out[at++] = leaves.futileSplits[leaf];
  return at;
}
