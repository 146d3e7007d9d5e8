/** The places at which a formula of one variable does something, each with the scale of that. */
import { BRANCH_POINT } from "../../lib/numeric/integrand.ts";
import type { Graph, Operand } from "../graph/graph.ts";
import type { GraphTerm } from "../graph/term.ts";
import { Algebra, is } from "./algebra.ts";
import { PowerForms } from "./power_form.ts";
import { Roots } from "./roots.ts";

/** The search stops once it has added this many terms to the graph. */
const MOST_ADDED_TERMS = 50_000;
/** A whole power up to this is a polynomial that any rule integrates. */
const HIGHEST_PLAIN_POWER = 8;
/** An exponential is about as hard to integrate as a pole that lies this far off in its exponent. */
const EXPONENT_SCALE = 4;
/** Likewise for others, and for most of them it is the distance of a pole. */
// deno-fmt-ignore
const SCALES: Readonly<Record<string, number | undefined>> = {
  exp: EXPONENT_SCALE, expm1: EXPONENT_SCALE, sinh: EXPONENT_SCALE, cosh: EXPONENT_SCALE,
  tanh: Math.PI / 2, atan: 1, asinh: 1,
};
/** A fractional power from this on is smooth enough for a rule. */
const HIGHEST_ROUGH_POWER = 3;
// deno-fmt-ignore
const BRANCH_POINTS: Readonly<Record<string, number[] | undefined>> = {
  sqrt: [0], cbrt: [0], log: [0], log2: [0], log10: [0], log1p: [-1], acosh: [1],
  asin: [-1, 1], acos: [-1, 1], atanh: [-1, 1],
};

/** Uniform terms that report them. `terms` are those that the formula's result needs, and the last two are the limits. */
export function findBreakPoints(
  graph: Graph,
  terms: readonly GraphTerm[],
  [lower, upper]: readonly GraphTerm[],
): GraphTerm[] {
  const end = graph.terms.length + MOST_ADDED_TERMS, found = new Set<GraphTerm>();
  const algebra = new Algebra(graph), forms = new PowerForms(algebra);
  const roots = new Roots(algebra, forms);

  /** With a `change` of 0 the scale is 0, unless the root is complex. */
  function report(term: GraphTerm, target: Operand, change: Operand = 0): void {
    for (const { at, scale } of roots.find(term, target)) {
      found.add(graph.access("breakPoint", at, scale(algebra.of(change))));
    }
  }

  function reportBranch(term: GraphTerm, target: number, isSingular: GraphTerm): void {
    for (const { at, scale } of roots.find(term, target)) {
      const width = scale(algebra.of(0));
      const isBranch = graph.apply("and", isSingular, graph.apply("equal", width, 0));
      found.add(
        graph.access("breakPoint", at, graph.apply("select", isBranch, BRANCH_POINT, width)),
      );
    }
  }

  function isRough(exponent: GraphTerm): GraphTerm {
    const isFraction = graph.apply("less", graph.apply("floor", exponent), exponent);
    return graph.apply("and", isFraction, graph.apply("less", exponent, HIGHEST_ROUGH_POWER));
  }

  /** An offset in an exponent is only a factor, so a peak stays where the rest of it vanishes. */
  function reportTransition(term: GraphTerm, change: Operand): void {
    const { base, degree, offset } = forms.of(term);
    report(term, 0, change);
    if (!is(offset, 0) && (degree > 1 || base.kind !== "coordinate")) report(term, offset, change);
  }

  /** A chirp counts as the wave that it is at the farther limit. */
  function reportWave(phase: GraphTerm): void {
    const { base, degree, lead, centre } = forms.of(phase);
    if (base.kind !== "coordinate") return;
    const reach = graph.apply("max", algebra.sub(centre, lower), algebra.sub(upper, centre));
    const slope = degree === 1
      ? lead
      : algebra.mul(algebra.mul(degree, lead), algebra.pow(reach, degree - 1));
    found.add(graph.access("wave", algebra.abs(algebra.div(1, slope))));
  }

  for (const term of terms.filter(({ varies }) => varies).sort((a, b) => a.id - b.id)) {
    if (graph.terms.length > end) break;
    forms.of(term);
    const { kind, callee, operands } = term, [u, v] = operands, name = callee?.name ?? kind;
    for (const target of BRANCH_POINTS[name] ?? []) reportBranch(u, target, graph.yes);
    if (SCALES[name]) reportTransition(u, SCALES[name]);
    else if (name === "sin" || name === "cos") reportWave(u);
    else if (["less", "atMost", "min", "max"].includes(name)) report(algebra.sub(u, v), 0);
    else if (name === "abs") report(u, 0);
    else if (name === "div") report(v, 0);
    else if (name === "hypot") report(term, 0);
    else if (name === "atan2") report(graph.math("hypot", u, v), 0);
    else if (callee?.isSpecial) report(operands.at(-2)!, 0, EXPONENT_SCALE);
    else if (name === "pow" && !u.varies) {
      reportTransition(v, algebra.abs(algebra.div(EXPONENT_SCALE, graph.math("log", u))));
    } else if (name === "pow") {
      const isPlain = Number.isInteger(v.value) && v.value >= 0 && v.value <= HIGHEST_PLAIN_POWER;
      if (!isPlain) reportBranch(u, 0, v.varies ? graph.no : isRough(v));
    }
  }
  return [...found];
}
