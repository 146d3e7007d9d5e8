/**
 * Turns assignments, branches, returns and loops into terms. Both sides of a branch are computed and
 * one is selected, and a point that has returned goes on with values that nothing reads.
 */
import { commonType, type Graph } from "../graph/graph.ts";
import type { GraphTerm, Loop, TermType } from "../graph/term.ts";
import { Refusal, type Span } from "./refusal.ts";
import type { Arguments, Value, Variable } from "./values.ts";

/** One call of the function or of a helper. */
export class Flow {
  private readonly graph: Graph;
  private readonly given: Arguments;
  private readonly result: Variable = { value: undefined };
  private readonly returned: Variable;
  /** All that this call may assign to. */
  private readonly variables: Variable[];
  /** Whether the branches that enclose the current statement are taken. */
  private taken: GraphTerm;
  private loop: Loop | undefined;

  constructor(graph: Graph, given: Arguments, caller?: Flow) {
    this.graph = graph;
    this.given = given;
    this.returned = { value: graph.no };
    this.variables = [this.result, this.returned];
    this.taken = caller?.reached ?? graph.yes;
    this.loop = caller?.loop;
  }

  /** Whether a point gets to the current statement. */
  get reached(): GraphTerm {
    const { graph } = this;
    return graph.apply("and", this.taken, graph.apply("not", this.returned.value as GraphTerm));
  }

  get hasReturned(): boolean {
    return this.returned.value === this.graph.yes;
  }

  get outcome(): Value {
    return this.hasReturned ? this.result.value! : { kind: "nothing" };
  }

  declare(isConstant: boolean): Variable {
    if (isConstant) return { value: undefined };
    const variable = { value: undefined, owner: this };
    this.variables.push(variable);
    return variable;
  }

  return(value: Value, span: Span): void {
    const { result, returned, given } = this;
    result.value = result.value === undefined ? value : this.graph.select(
      returned.value as GraphTerm,
      given.term(result.value, span),
      given.term(value, span),
    );
    returned.value = this.graph.yes;
  }

  /** Runs both sides from the same state, and gives each variable the value that `test` picks. */
  branch<T extends Value | void>(test: GraphTerm, span: Span, yes: () => T, no: () => T): T {
    const { graph, taken } = this;
    if (test.kind === "constant") return test.value ? yes() : no();
    const before = this.state();
    this.taken = graph.apply("and", taken, test);
    const first = yes(), afterFirst = this.state();
    this.restore(before);
    this.taken = graph.apply("and", taken, graph.apply("not", test));
    const second = no();
    this.taken = taken;
    const merge = (a: Value | void, b: Value | void): Value | undefined => {
      if (!a || !b || a === b) return a || b || undefined;
      return graph.select(test, this.given.term(a, span), this.given.term(b, span));
    };
    this.restore(before.map((_, i) => merge(afterFirst[i], this.variables[i].value)));
    return merge(first, second) as T;
  }

  /**
   * `while (test()) turn()`. Which variables a turn changes, and whether they come to vary, shows
   * only once it is translated, so that is repeated until nothing new shows.
   */
  repeat(span: Span, test: () => GraphTerm, turn: () => void): void {
    const { graph, taken, loop: outer } = this;
    const check = (): GraphTerm => {
      const term = test();
      if (!term.varies) return graph.apply("and", term, this.possibly(this.reached));
      throw new Refusal(span, "a loop whose bounds depend on x", "Give it a fixed most of turns");
    };
    const enters = check();
    if (enters === graph.no) return;
    const goesOn: Variable = { value: enters }, active: Variable = { value: this.reached };
    const count = this.variables.push(goesOn, active), before = this.state();
    const changing = new Map<Variable, { type: TermType; varies: boolean }>([
      [goesOn, { type: "boolean", varies: false }],
      [active, { type: "boolean", varies: this.reached.varies }],
    ]);
    const asTerm = (value: Value | undefined) =>
      this.given.term(value ?? graph.constant(NaN), span);
    this.taken = graph.apply("and", taken, enters);
    for (let isSettled = false; !isSettled;) {
      const loop: Loop = { order: 0, outer, depth: (outer?.depth ?? 0) + 1, carried: new Map() };
      this.loop = loop;
      this.restore(before);
      for (const [variable, { type, varies }] of changing) {
        variable.value = graph.carried(loop, type, varies);
      }
      const top = this.state();
      turn();
      goesOn.value = check();
      active.value = this.reached;
      isSettled = true;
      this.variables.length = count;
      for (const [i, variable] of this.variables.entries()) {
        const known = changing.get(variable);
        if (!known && variable.value === top[i]) continue;
        const next = asTerm(variable.value), initial = asTerm(before[i]);
        const type = commonType((known ?? (before[i] ? initial : next)).type, next.type);
        const varies = (known ?? initial).varies || next.varies;
        if (known?.type !== type || known.varies !== varies) isSettled = false;
        changing.set(variable, { type, varies });
        if (!isSettled) continue;
        const ends = { initial: graph.widen(initial, type), next: graph.widen(next, type) };
        loop.carried.set(top[i] as GraphTerm, ends);
      }
      if (!isSettled) continue;
      if (goesOn.value === graph.yes) throw new Refusal(span, "a loop without a bound");
      [loop.test, loop.active] = top.slice(-2) as GraphTerm[];
      loop.order = graph.terms.length;
      // Where points return from within, each has its own number of turns.
      const isCutShort = changing.get(this.returned)?.varies ?? false;
      this.restore(
        top.slice(0, -2).map((value, i) =>
          changing.has(this.variables[i])
            ? graph.final(value as GraphTerm, isCutShort || (value as GraphTerm).varies)
            : value
        ),
      );
    }
    this.taken = taken;
    this.loop = outer;
  }

  /** A uniform term that is true wherever `test` is, at any point. */
  possibly(test: GraphTerm): GraphTerm {
    const { graph } = this;
    let budget = MOST_GUARDS;
    const bound = (term: GraphTerm, isUpper: boolean): GraphTerm => {
      if (!term.varies) return term;
      const { kind, operands } = term;
      if (budget-- > 0) {
        if (kind === "not") return graph.apply(kind, bound(operands[0], !isUpper));
        if (kind === "and" || kind === "or") {
          return graph.apply(kind, ...operands.map((part) => bound(part, isUpper)));
        }
      }
      return isUpper ? graph.yes : graph.no;
    };
    return bound(test, true);
  }

  private state(): (Value | undefined)[] {
    return this.variables.map(({ value }) => value);
  }

  /** Also forgets the variables that were declared since. */
  private restore(state: (Value | undefined)[]): void {
    this.variables.length = state.length;
    state.forEach((value, i) => this.variables[i].value = value);
  }
}

/** How many of the conditions on the way to a statement are looked into. */
const MOST_GUARDS = 200;
