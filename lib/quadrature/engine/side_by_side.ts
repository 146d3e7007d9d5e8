/**
 * Makes a method for one integrand into one for many. Each has a machine of its own, a lane, and so
 * gets the bits that it would get alone. What several lanes ask in one round is evaluated once.
 */
import { Batch, type Kernel } from "./batch.ts";
import type { Machine, Outcome } from "./machine.ts";
import type { Settings } from "./settings.ts";
import type { Segment } from "./types.ts";

/** Equal for items that are sampled at the same points. */
type Key = number | string;

/** One item of the merged batch. */
interface Demand {
  /** A lane's batch that describes the item, and where. */
  readonly source: Batch;
  readonly sourceItem: number;
  /** The integrands that need it, ascending. */
  readonly integrands: number[];
  /** Its place in the merged batch. */
  item: number;
}

interface Lane {
  readonly machine: Machine;
  /** Whether the machine has a request that is not in the merged batch yet. */
  isWaiting: boolean;
  /** While its request is in the merged batch: where each answer will be, or the answer itself. */
  sources: (Demand | Float64Array)[] | undefined;
  /** The answers that were volunteered before the machine asked for them. */
  gifts: Map<Kernel, Map<Key, Float64Array>> | undefined;
}

function keyOf({ items, kernel: { itemWidth } }: Batch, item: number): Key {
  return itemWidth === 1
    ? items[item]
    : items.subarray(item * itemWidth, (item + 1) * itemWidth).join();
}

export class SideBySide implements Machine {
  readonly batch: Batch = new Batch();
  outcomes: Outcome[] = [];
  rounds: number = 0;
  private readonly lanes: Lane[] = [];
  /** The integrand and the first item of each set that was volunteered for in this round. */
  private volunteers: [integrand: number, item: number][] = [];
  private sets = 0;

  private readonly newMachine: () => Machine;

  /** `newMachine` makes the machine for one integrand. */
  constructor(newMachine: () => Machine) {
    this.newMachine = newMachine;
  }

  start(settings: Settings): void {
    const alone: Settings = Object.create(settings, { count: { value: 1 } });
    const { lanes } = this;
    lanes.length = settings.count;
    for (let j = 0; j < lanes.length; j++) {
      const machine = lanes[j]?.machine ?? this.newMachine();
      machine.start(alone);
      lanes[j] = { machine, isWaiting: false, sources: undefined, gifts: undefined };
    }
    this.outcomes = lanes.map(({ machine }) => machine.outcomes[0]);
    this.volunteers = [];
    this.rounds = this.sets = 0;
  }

  advance(budget: number): boolean {
    this.keepGifts();
    do {
      this.lanes.forEach((lane, j) => {
        if (this.outcomes[j].abandoned || this.outcomes[j].status !== undefined) {
          lane.isWaiting = false;
        } else if (!lane.isWaiting) {
          this.deliver(lane, j);
          lane.isWaiting = lane.machine.advance(budget);
        }
        lane.sources = undefined;
      });
      this.countRound();
      this.merge(budget);
    } while (this.batch.length === 0 && this.outcomes.some(({ status }) => status === undefined));
    return this.batch.length > 0;
  }

  stop(): void {
    this.lanes.forEach((lane, j) => {
      if (this.outcomes[j].status !== undefined) return;
      lane.machine.batch.length = this.deliver(lane, j);
      lane.machine.stop();
    });
  }

  volunteer(integrand: number, item: number): void {
    this.volunteers.push([integrand, item]);
  }

  /** The union of the lanes' trees. */
  segments(): Segment[] {
    const { length: count } = this.lanes, merged: Segment[] = [], found = new Map<string, number>();
    const blank = (): number[] => new Array<number>(count).fill(NaN);
    this.lanes.forEach(({ machine }, j) => {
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

  private countRound(): void {
    const hasEstimate = ({ machine }: Lane): boolean =>
      machine.rounds > 0 || machine.outcomes[0].status !== undefined;
    if (this.lanes.every(hasEstimate)) this.rounds++;
  }

  /** Fills the batch with the requests of the waiting lanes that use the first one's kernel. */
  private merge(budget: number): void {
    const { batch, lanes } = this, demands = new Map<Key, Demand>();
    const kernel = lanes.find((lane) => lane.isWaiting)?.machine.batch.kernel ?? batch.kernel;
    lanes.forEach((lane, j) => {
      const { machine } = lane, source = machine.batch, gifts = lane.gifts?.get(kernel);
      if (!lane.isWaiting || source.kernel !== kernel) return;
      lane.isWaiting = false;
      const keys = Array.from({ length: source.length }, (_, item) => keyOf(source, item));
      const fresh = keys.filter((key) => !demands.has(key) && !gifts?.has(key)).length;
      if ((demands.size + fresh) * kernel.size > budget) {
        source.length = 0;
        machine.stop();
        this.outcomes[j].status ??= "limit-reached";
        return;
      }
      lane.sources = keys.map((key, sourceItem) => {
        const gift = gifts?.get(key);
        if (gift !== undefined) return gift;
        const demand = demands.get(key) ?? { source, sourceItem, integrands: [], item: 0 };
        demands.set(key, demand);
        if (demand.integrands.at(-1) !== j) demand.integrands.push(j);
        return demand;
      });
    });
    batch.open(kernel, lanes.length);
    const sets = new Map<string, Demand[]>();
    for (const demand of demands.values()) {
      const needs = demand.integrands.join();
      if (sets.get(needs)?.push(demand) === undefined) sets.set(needs, [demand]);
    }
    for (const set of sets.values()) this.request(set);
  }

  private request(set: readonly Demand[]): void {
    const { batch } = this, width = batch.kernel.itemWidth, id = ++this.sets;
    for (const demand of set) {
      const item = demand.item = batch.add(id), from = demand.sourceItem * width;
      for (let k = 0; k < width; k++) batch.items[item * width + k] = demand.source.items[from + k];
      for (const j of demand.integrands) batch.needed[item * batch.count + j] = 1;
    }
  }

  /** Copies a lane's answers to its batch, and says how many items lie in sets that have all. */
  private deliver({ sources = [], machine: { batch: own } }: Lane, integrand: number): number {
    const { batch } = this, width = own.kernel.estimateWidth;
    let setStart = 0;
    for (let item = 0; item < sources.length; item++) {
      const source = sources[item];
      if (own.ids[item] !== own.ids[setStart]) setStart = item;
      if (source instanceof Float64Array) own.estimates.set(source, item * width);
      else if (source.item >= batch.length) return setStart;
      else {
        const from = (source.item * batch.count + integrand) * width;
        for (let k = 0; k < width; k++) own.estimates[item * width + k] = batch.estimates[from + k];
      }
    }
    return sources.length;
  }

  private keepGifts(): void {
    const { batch } = this, { kernel } = batch, width = kernel.estimateWidth;
    for (const [j, first] of this.volunteers.splice(0)) {
      const byKernel = this.lanes[j].gifts ??= new Map(), gifts = byKernel.get(kernel) ?? new Map();
      byKernel.set(kernel, gifts);
      for (let item = first, end = batch.endOfSet(first); item < end; item++) {
        const at = (item * batch.count + j) * width;
        gifts.set(keyOf(batch, item), batch.estimates.slice(at, at + width));
      }
    }
  }
}
