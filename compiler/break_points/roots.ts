/** Solves `term = target` for x by undoing one operation after another. */
import type { Operand } from "../graph/graph.ts";
import type { GraphTerm, Operation } from "../graph/term.ts";
import { type Algebra, is } from "./algebra.ts";
import type { PowerForms } from "./power_form.ts";

/** A real root, or the real place nearest to a complex one. It may be NaN at some calls. */
export interface Root {
  at: GraphTerm;
  /** How far from `at` the term has moved by `change`, or has a complex root. */
  scale(change: GraphTerm): GraphTerm;
}

type Inverse = (value: GraphTerm) => GraphTerm;

/** Bound the work on one equation, which doubles at each even function and each sum. */
const MOST_STEPS = 64, MOST_SUBSTITUTIONS = 128;
// deno-fmt-ignore
const INVERSES: Readonly<Record<string, string | undefined>> = {
  exp: "log", expm1: "log1p", log: "exp", log1p: "expm1", sinh: "asinh", asinh: "sinh",
  tanh: "atanh", atanh: "tanh", atan: "tan", asin: "sin", acos: "cos", acosh: "cosh",
};

export class Roots {
  private readonly algebra: Algebra;
  private readonly forms: PowerForms;
  private steps = 0;
  private substitutions = 0;

  constructor(algebra: Algebra, forms: PowerForms) {
    this.algebra = algebra;
    this.forms = forms;
  }

  find(term: GraphTerm, target: Operand): Root[] {
    this.steps = MOST_STEPS;
    this.substitutions = MOST_SUBSTITUTIONS;
    return this.solve(term, this.algebra.of(target));
  }

  private solve(term: GraphTerm, target: GraphTerm): Root[] {
    const isLost = target.kind === "constant" && !Number.isFinite(target.value);
    if (!term.varies || isLost || this.steps-- <= 0) return [];
    const { algebra: a } = this, { base, degree, lead, centre, offset } = this.forms.of(term);
    if (base === term) return this.undo(term, target);
    const solveBase = (t: GraphTerm) => this.solve(base, a.add(centre, t));
    const power = a.div(a.sub(target, offset), lead), root: Inverse = (t) => a.pow(t, 1 / degree);
    const roots = degree === 1
      ? solveBase(power)
      : degree % 2 === 0
      ? this.even(solveBase, power, root)
      : this.monotone(solveBase, power, (t) => this.odd(root, t));
    return rescaled(roots, (change) => a.abs(a.div(change, lead)));
  }

  /** For a term that is no power of a simpler one. */
  private undo(term: GraphTerm, target: GraphTerm): Root[] {
    const { algebra: a } = this,
      { graph } = a,
      { kind, callee, operands } = term,
      [u, v] = operands;
    const solveU = (t: GraphTerm) => this.solve(u, t), solveV = (t: GraphTerm) => this.solve(v, t);
    const name = callee?.name ?? kind, inverse = INVERSES[name];
    if (inverse) return this.monotone(solveU, target, (t) => graph.math(inverse, t));
    switch (name) {
      case "coordinate":
        return [{ at: target, scale: (change) => change }];
      case "abs":
        return this.even(solveU, target, (t) => t);
      case "cosh":
        return this.even(solveU, a.sub(target, 1), (t) => graph.math("acosh", a.add(t, 1)));
      case "sqrt":
      case "cbrt":
        return this.monotone(solveU, target, (t) => a.pow(t, name === "sqrt" ? 2 : 3));
      case "log2":
      case "log10":
        return this.monotone(solveU, target, (t) => a.pow(name === "log2" ? 2 : 10, t));
      case "hypot": {
        const squares = operands.map((side) => a.mul(side, side)).reduce((p, q) => a.add(p, q));
        return this.solve(graph.apply("sqrt", squares), target);
      }
      case "pow":
        if (!v.varies) return this.even(solveU, target, (t) => a.pow(t, a.div(1, v)), false);
        if (u.varies) return [];
        return this.monotone(
          solveV,
          target,
          (t) => a.div(graph.math("log", t), graph.math("log", u)),
        );
      case "min":
      case "max":
      case "select":
        return operands.slice(-2).flatMap((side) => this.solve(side, target));
      case "add":
      case "sub":
        return operands.flatMap((part) => this.ofPart(term, target, part));
      case "mul":
        return [...this.ofPart(term, target, u, v), ...this.ofPart(term, target, v, u)];
      case "div":
        if (!u.varies) return this.monotone(solveV, target, (t) => a.div(u, t));
        if (is(target, 0)) return this.ofPart(term, target, u, a.div(1, v));
        return this.solve(a.sub(u, a.mul(target, v)), a.of(0));
    }
    return [];
  }

  private monotone(solve: (t: GraphTerm) => Root[], target: GraphTerm, inverse: Inverse): Root[] {
    const { algebra: a } = this, inner = inverse(target);
    return rescaled(solve(inner), (change) => a.abs(a.sub(inverse(a.add(target, change)), inner)));
  }

  /** For a function that rises from 0 at 0. Below that, its roots are complex and nearest to 0. */
  private even(
    solve: (t: GraphTerm) => Root[],
    target: GraphTerm,
    inverse: Inverse,
    isTwoSided = true,
  ) {
    const { algebra: a } = this, inner = inverse(a.graph.apply("max", target, 0));
    const roots = [...solve(inner), ...isTwoSided && !is(inner, 0) ? solve(a.neg(inner)) : []];
    return rescaled(roots, (change) => a.abs(a.sub(inverse(a.add(a.abs(target), change)), inner)));
  }

  private odd(inverse: Inverse, t: GraphTerm): GraphTerm {
    const { algebra: a } = this, size = inverse(a.abs(t));
    return a.graph.select(a.graph.apply("less", t, 0), a.neg(size), size);
  }

  /**
   * Where the whole cannot be solved: the places at which a part of it vanishes. That part must move
   * by what the whole then lacks, if no change is asked for, and it counts `factor` times.
   */
  private ofPart(whole: GraphTerm, target: GraphTerm, part: GraphTerm, factor?: GraphTerm): Root[] {
    const { algebra: a } = this;
    return this.solve(part, a.of(0)).map(({ at, scale }) => ({
      at,
      scale: (change) => {
        const rest = factor ? a.of(0) : this.valueAt(whole, at) ?? a.of(0);
        const needed = is(change, 0) ? a.abs(a.sub(rest, target)) : change;
        return scale(a.abs(a.div(needed, factor && this.valueAt(factor, at) || 1)));
      },
    }));
  }

  /** A uniform term for the value at `x`, unless that takes a loop or many operations. */
  private valueAt(whole: GraphTerm, x: GraphTerm): GraphTerm | undefined {
    const { graph } = this.algebra;
    const substitute = (term: GraphTerm): GraphTerm | undefined => {
      const { kind, callee } = term;
      if (!term.varies) return term;
      if (kind === "coordinate") return x;
      if (kind === "carried" || kind === "final" || callee?.isSpecial) return;
      if (this.substitutions-- <= 0) return;
      const operands = term.operands.flatMap((operand) => substitute(operand) ?? []);
      if (operands.length < term.operands.length) return;
      if (kind === "element") return graph.access(kind, ...operands);
      return callee ? graph.call(callee, ...operands) : graph.apply(kind as Operation, ...operands);
    };
    return substitute(whole);
  }
}

function rescaled(roots: Root[], inner: (change: GraphTerm) => GraphTerm): Root[] {
  return roots.map(({ at, scale }) => ({ at, scale: (change) => scale(inner(change)) }));
}
