/**
 * Makes a method that asks for lone points of one integrand into one for many. Each integrand has a
 * machine of its own, and so gets the bits that it would get alone. A point that several ask for in
 * one round is evaluated once.
 */
import { Batch, POINTS } from "./batch.ts";
import type { Machine, Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import type { Segment } from "./types.ts";

/** Some integrands, as a list. The points that the same ones need share one. */
interface Group {
  readonly last: number;
  readonly others: Group | undefined;
}

interface SharedPoint {
  readonly x: number;
  group: Group | undefined;
  /** Its place in the batch. */
  item: number;
}

export class SideBySide implements Machine {
  readonly batch: Batch = new Batch();
  outcomes: Outcome[] = [];
  rounds: number = 0;
  private readonly newMachine: () => Machine;
  private machines: Machine[] = [];
  /** For each point that a machine has asked for, where its value will be, or that value. */
  private sources: (SharedPoint | number)[][] = [];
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
    this.sources = [];
    this.rounds = this.sets = 0;
  }

  advance(budget: number): boolean {
    const { machines, outcomes } = this;
    this.keepVolunteered();
    do {
      const points = new Map<number, SharedPoint>();
      machines.forEach((machine, j) => {
        if (outcomes[j].status !== undefined) return;
        this.deliver(j);
        if (machine.advance(budget)) this.gather(j, points, budget);
      });
      if (machines.every(({ rounds }, j) => rounds > 0 || outcomes[j].status)) this.rounds++;
      this.request(points.values());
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
      for (const { a, b, level, parent: above, estimates, errors, states } of machine.segments()) {
        const parent = above === null ? null : indices[above], key = `${parent} ${a} ${b}`;
        let index = found.get(key);
        if (index === undefined) {
          found.set(key, index = merged.length);
          merged.push({
            a,
            b,
            level,
            parent,
            children: [],
            estimates: blank(),
            errors: blank(),
            states: new Array(length).fill("unevaluated"),
          });
          if (parent !== null) merged[parent].children.push(index);
        }
        indices.push(index);
        merged[index].estimates[j] = estimates[0];
        merged[index].errors[j] = errors[0];
        merged[index].states[j] = states[0];
      }
    });
    return merged;
  }

  /** Notes which points an integrand needs, or ends it if the budget cannot pay for them. */
  private gather(j: number, points: Map<number, SharedPoint>, budget: number): void {
    const machine = this.machines[j], known = this.known[j];
    const xs = machine.batch.items.subarray(0, machine.batch.length);
    const fits = points.size + xs.length <= budget ||
      points.size + xs.filter((x) => !points.has(x) && !known?.has(x)).length <= budget;
    if (!fits) {
      machine.batch.length = 0;
      machine.advance(0);
      return;
    }
    const sources: (SharedPoint | number)[] = this.sources[j] = [];
    const joined = new Map<Group | undefined, Group>();
    for (const x of xs) {
      let source = known?.get(x) ?? points.get(x);
      if (source === undefined) points.set(x, source = { x, group: undefined, item: 0 });
      sources.push(source);
      if (typeof source === "number" || source.group?.last === j) continue;
      if (!joined.has(source.group)) joined.set(source.group, { last: j, others: source.group });
      source.group = joined.get(source.group);
    }
  }

  /** Fills the batch. The points that the same integrands need form a set. */
  private request(points: Iterable<SharedPoint>): void {
    const { batch } = this, sets = new Map<Group | undefined, SharedPoint[]>();
    for (const point of points) {
      if (sets.get(point.group)?.push(point) === undefined) sets.set(point.group, [point]);
    }
    batch.open(POINTS, this.machines.length);
    for (const set of sets.values()) {
      const id = ++this.sets;
      for (const point of set) {
        const item = point.item = batch.addPoint(id, point.x, point.group!.last);
        for (let { group } = point; group; group = group.others) {
          batch.needed[item * batch.count + group.last] = 1;
        }
      }
    }
  }

  /** Copies an integrand's answers to its machine, and says whether they are all there. */
  private deliver(j: number): boolean {
    const { estimates, count, length } = this.batch, own = this.machines[j].batch;
    for (let i = 0; i < own.length; i++) {
      const source = this.sources[j][i];
      if (typeof source === "number") own.estimates[i] = source;
      else if (source.item >= length) return false;
      else own.estimates[i] = estimates[source.item * count + j];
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
