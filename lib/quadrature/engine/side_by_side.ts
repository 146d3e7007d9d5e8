/**
 * Makes a method that asks for lone points of one integrand into one for many. Each integrand has a
 * machine of its own, and so gets the bits that it would get alone. A point that several ask for in
 * one round is evaluated once.
 */
import { Batch, POINTS } from "./batch.ts";
import type { Machine, Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import type { Segment } from "./types.ts";

export class SideBySide implements Machine {
  readonly batch: Batch = new Batch();
  outcomes: Outcome[] = [];
  rounds: number = 0;
  private readonly newMachine: () => Machine;
  private machines: Machine[] = [];
  /** The item of each point of the batch. */
  private readonly itemAt = new Map<number, number>();
  /** The integrand and the first item of each set that was volunteered for in this round. */
  private volunteers: [integrand: number, item: number][] = [];
  /** For each integrand, the values that were volunteered before its machine asked for them. */
  private known: (Map<number, number> | undefined)[] = [];
  private sets = 0;

  constructor(newMachine: () => Machine) {
    this.newMachine = newMachine;
  }

  start(settings: Settings): void {
    const alone: Settings = Object.create(settings, { count: { value: 1 } }), idle = this.machines;
    this.machines = Array.from({ length: settings.count }, (_, j) => idle[j] ?? this.newMachine());
    for (const machine of this.machines) machine.start(alone);
    this.outcomes = this.machines.map((machine) => machine.outcomes[0]);
    this.volunteers = [];
    this.known = [];
    this.rounds = this.sets = 0;
  }

  advance(budget: number): boolean {
    const { machines, outcomes } = this;
    this.keepVolunteered();
    do {
      const needs = new Map<number, number[]>();
      machines.forEach((machine, j) => {
        if (outcomes[j].status !== undefined) return;
        this.deliver(j);
        if (machine.advance(budget)) this.gather(j, needs, budget);
      });
      if (machines.every(({ rounds }, j) => rounds > 0 || outcomes[j].status)) this.rounds++;
      this.request(needs);
    } while (this.batch.length === 0 && outcomes.some(({ status }) => status === undefined));
    return this.batch.length > 0;
  }

  stop(): void {
    this.machines.forEach((machine, j) => {
      if (this.outcomes[j].status !== undefined) return;
      if (!this.deliver(j)) machine.batch.length = 0;
      machine.stop();
    });
  }

  volunteer(integrand: number, item: number): void {
    this.volunteers.push([integrand, item]);
  }

  /** The union of the machines' trees. */
  segments(): Segment[] {
    const { length } = this.machines, merged: Segment[] = [], found = new Map<string, number>();
    const blank = (): number[] => new Array<number>(length).fill(NaN);
    this.machines.forEach((machine, j) => {
      const indices: number[] = [];
      for (const { a, b, level, parent: above, estimates, errors } of machine.segments()) {
        const parent = above === null ? null : indices[above], key = `${parent} ${a} ${b}`;
        let index = found.get(key);
        if (index === undefined) {
          found.set(key, index = merged.length);
          merged.push({ a, b, level, parent, children: [], estimates: blank(), errors: blank() });
          if (parent !== null) merged[parent].children.push(index);
        }
        indices.push(index);
        merged[index].estimates[j] = estimates[0];
        merged[index].errors[j] = errors[0];
      }
    });
    return merged;
  }

  /** Notes which points an integrand needs, or ends it if the budget cannot pay for them. */
  private gather(j: number, needs: Map<number, number[]>, budget: number): void {
    const machine = this.machines[j], { items, length } = machine.batch, known = this.known[j];
    const points = items.subarray(0, length).filter((x) => !known?.has(x));
    if (needs.size + points.reduce((fresh, x) => needs.has(x) ? fresh : fresh + 1, 0) > budget) {
      machine.batch.length = 0;
      machine.advance(0);
      return;
    }
    for (const x of points) {
      const integrands = needs.get(x);
      if (integrands === undefined) needs.set(x, [j]);
      else if (integrands.at(-1) !== j) integrands.push(j);
    }
  }

  /** Fills the batch. The points that the same integrands need form a set. */
  private request(needs: Map<number, number[]>): void {
    const { batch, itemAt } = this, sets = new Map<string, number[]>();
    for (const [x, integrands] of needs) {
      const key = integrands.join();
      if (sets.get(key)?.push(x) === undefined) sets.set(key, [x]);
    }
    batch.open(POINTS, this.machines.length);
    itemAt.clear();
    for (const points of sets.values()) {
      const id = ++this.sets, integrands = needs.get(points[0])!;
      for (const x of points) {
        const item = batch.addPoint(id, x, integrands[0]);
        itemAt.set(x, item);
        for (const j of integrands) batch.needed[item * batch.count + j] = 1;
      }
    }
  }

  /** Copies an integrand's answers to its machine, and says whether they are all there. */
  private deliver(j: number): boolean {
    const { batch, itemAt } = this, own = this.machines[j].batch, known = this.known[j];
    for (let i = 0; i < own.length; i++) {
      const x = own.items[i], value = known?.get(x), item = itemAt.get(x)!;
      if (value === undefined && item >= batch.length) return false;
      own.estimates[i] = value ?? batch.estimates[item * batch.count + j];
    }
    return true;
  }

  private keepVolunteered(): void {
    const { batch } = this;
    for (const [j, first] of this.volunteers.splice(0)) {
      const known = this.known[j] ??= new Map();
      for (let item = first, end = batch.endOfSet(first); item < end; item++) {
        known.set(batch.items[item], batch.estimates[item * batch.count + j]);
      }
    }
  }
}
