/** Puts the terms that some results need in an order of execution, each outside every loop it can. */
import type { GraphTerm, Loop } from "./term.ts";

export interface ScheduledLoop {
  kind: "loop";
  /** As for a term. With these it comes just before the terms that wait for it. */
  after: number;
  id: -1;
  carried: { term: GraphTerm; initial: GraphTerm; next: GraphTerm }[];
  test: GraphTerm;
  /** If given, the loop ends once this is false at every point. */
  active: GraphTerm | undefined;
  body: Block;
}

export type Block = (GraphTerm | ScheduledLoop)[];

export interface Schedule {
  /** Without constants, inputs, carried terms and given ones, for which nothing is to be done. */
  block: Block;
  /** The given terms that it reads. */
  given: GraphTerm[];
}

export function schedule(
  results: readonly GraphTerm[],
  isGiven: (term: GraphTerm) => boolean,
): Schedule {
  const live = new Set(results), given: GraphTerm[] = [];
  /** A uniform result must not depend on which points were there, so its loop runs to the end. */
  const unabridged = new Set<Loop>();
  const blocks = new Map<Loop | undefined, Block>([[undefined, []]]);
  for (const term of live) {
    if (isGiven(term)) {
      given.push(term);
      continue;
    }
    for (const operand of term.operands) live.add(operand);
    for (let { loop } = term; loop && !blocks.has(loop); loop = loop.outer) {
      blocks.set(loop, []);
      live.add(loop.test!);
    }
    if (term.kind === "carried") {
      const { initial, next } = term.loop!.carried.get(term)!;
      live.add(initial).add(next);
    } else if (term.kind !== "constant" && term.kind !== "input") blocks.get(term.loop)!.push(term);
    if (term.kind === "final") {
      const loop = term.operands[0].loop!;
      if (term.varies) live.add(loop.active!);
      else unabridged.add(loop);
    }
  }
  for (const [loop, body] of blocks) {
    if (loop === undefined) continue;
    const carried = Array.from(loop.carried, ([term, ends]) => ({ term, ...ends }));
    blocks.get(loop.outer)!.push({
      kind: "loop",
      after: loop.order,
      id: -1,
      carried: carried.filter(({ term }) => live.has(term)),
      test: loop.test!,
      active: live.has(loop.active!) && !unabridged.has(loop) ? loop.active : undefined,
      body,
    });
  }
  for (const block of blocks.values()) block.sort((a, b) => a.after - b.after || a.id - b.id);
  return { block: blocks.get(undefined)!, given };
}

/** Every term of a block and of its loops. */
export function termsOf(block: Block): GraphTerm[] {
  return block.flatMap((step) => step.kind === "loop" ? termsOf(step.body) : step);
}
