/** Writes each varying term as a shifted power of a simpler one, which is often `x` itself. */
import type { Operand } from "../graph/graph.ts";
import type { GraphTerm } from "../graph/term.ts";
import { type Algebra, is } from "./algebra.ts";

/** `lead · (base - centre)^degree + offset`. Unlike coefficients, this keeps a narrow peak's place. */
export interface PowerForm {
  base: GraphTerm;
  degree: number;
  lead: GraphTerm;
  centre: GraphTerm;
  offset: GraphTerm;
}

export class PowerForms {
  private readonly algebra: Algebra;
  private readonly forms = new Map<GraphTerm, PowerForm>();

  constructor(algebra: Algebra) {
    this.algebra = algebra;
  }

  /** Ask in the order of ids, so that a long chain of terms makes no deep recursion. */
  of(term: GraphTerm): PowerForm {
    if (!this.forms.has(term)) this.forms.set(term, this.derive(term) ?? this.power(term, 1));
    return this.forms.get(term)!;
  }

  private power(base: GraphTerm, degree: number): PowerForm {
    const zero = this.algebra.of(0);
    return { base, degree, lead: this.algebra.of(1), centre: zero, offset: zero };
  }

  private derive({ kind, callee, operands: [a, b] }: GraphTerm): PowerForm | undefined {
    const { algebra } = this;
    if (kind === "neg") return this.scaled(this.of(a), -1);
    if (kind === "add" || kind === "sub") {
      const sign = kind === "add" ? 1 : -1;
      if (!b.varies) return this.shifted(this.of(a), algebra.mul(sign, b));
      const second = this.scaled(this.of(b), sign);
      return a.varies ? this.sum(this.of(a), second) : this.shifted(second, a);
    }
    if (kind === "div" && !b.varies) return this.scaled(this.of(a), algebra.div(1, b));
    if (kind === "mul") {
      if (a.varies && b.varies) return this.product(this.of(a), this.of(b)) ?? this.square(a, b);
      return a.varies ? this.scaled(this.of(a), b) : this.scaled(this.of(b), a);
    }
    if (callee?.name === "pow" && Number.isInteger(b.value) && b.value > 0) {
      const form = this.withoutOffset(this.of(a));
      if (!form) return this.power(a, b.value);
      return { ...form, degree: form.degree * b.value, lead: algebra.pow(form.lead, b) };
    }
  }

  private scaled(form: PowerForm, factor: Operand): PowerForm {
    const { algebra } = this;
    return {
      ...form,
      lead: algebra.mul(form.lead, factor),
      offset: algebra.mul(form.offset, factor),
    };
  }

  /** A slope from `params` may be 0 at some call, so only a constant one takes in the offset. */
  private shifted(form: PowerForm, shift: GraphTerm): PowerForm {
    const moved = { ...form, offset: this.algebra.add(form.offset, shift) };
    return Math.abs(form.lead.value) > 0 && this.withoutOffset(moved) || moved;
  }

  private withoutOffset(form: PowerForm): PowerForm | undefined {
    const { algebra } = this, { degree, lead, centre, offset } = form;
    if (degree > 1) return is(offset, 0) ? form : undefined;
    return {
      ...form,
      centre: algebra.sub(centre, algebra.div(offset, lead)),
      offset: algebra.of(0),
    };
  }

  private sum(p: PowerForm, q: PowerForm): PowerForm | undefined {
    if (p.degree < q.degree) return this.sum(q, p);
    if (p.base !== q.base || p.degree > 2) return undefined;
    const { algebra: a } = this, apart = a.sub(q.centre, p.centre);
    // About p's centre, the sum is lead · t^degree + slope · t + offset.
    const lead = p.degree === q.degree ? a.add(p.lead, q.lead) : p.lead;
    const offset = a.add(a.add(p.offset, q.offset), a.mul(q.lead, a.pow(a.neg(apart), q.degree)));
    if (p.degree === 1) return { ...p, lead, offset };
    const slope = q.degree === 1 ? q.lead : a.mul(-2, a.mul(q.lead, apart));
    const shift = a.div(slope, a.mul(2, lead));
    const centre = a.sub(p.centre, shift);
    return { ...p, lead, centre, offset: a.sub(offset, a.mul(lead, a.mul(shift, shift))) };
  }

  private product(first: PowerForm, second: PowerForm): PowerForm | undefined {
    if (first.base !== second.base) return undefined;
    const p = this.withoutOffset(first), q = this.withoutOffset(second), { algebra: a } = this;
    if (!p || !q) return undefined;
    const lead = a.mul(p.lead, q.lead), degree = p.degree + q.degree;
    if (p.centre === q.centre) return { ...p, degree, lead };
    if (degree > 2) return undefined;
    const half = a.mul(a.sub(q.centre, p.centre), 1 / 2), centre = a.add(p.centre, half);
    return { ...p, degree, lead, centre, offset: a.neg(a.mul(lead, a.mul(half, half))) };
  }

  /** `u * u`, or `c * u * u`, for any u. */
  private square(left: GraphTerm, u: GraphTerm): PowerForm | undefined {
    const { kind, operands: [factor, rest] } = left, square = this.power(u, 2);
    if (left === u) return square;
    if (kind === "neg" && factor === u) return this.scaled(square, -1);
    if (kind === "mul" && rest === u && !factor.varies) return this.scaled(square, factor);
  }
}
