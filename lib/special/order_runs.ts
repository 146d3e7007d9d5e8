/**
 * Many consecutive orders at once. The orders of each sign form a run in `|ν|`, along which the
 * singular solution recurs upward and the regular one downward: the stable direction of each.
 */
import { timesPowerOfTwo } from "../numeric/double_double.ts";
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { sumError } from "../numeric/sum.ts";
import { connect, pair, request } from "./connection.ts";
import { restoreSide } from "./evaluate.ts";
import { solve } from "./methods.ts";
import type { Term } from "./pair.ts";
import { splitTwoOverW, twoOverW } from "./recurrence.ts";

/** Where the members go, and the largest relative error that a vast order may have caused. */
export interface Members {
  re: Float64Array;
  im: Float64Array;
  error: number;
}

/** The member `j` of a run has the order `|request.nu + shift + j * shiftStep|`, which rises with `j`. */
interface Run {
  length: number;
  shift: number;
  shiftStep: number;
  /** It is stored at `index + j * indexStep`. */
  index: number;
  indexStep: number;
}

/** A recurrence whose coefficients exceed this could overflow between two rescalings. */
const LARGEST_COEFFICIENT = 1e30;
const RESCALING_BITS = 300;

const member = new MutableComplex(), neighbour = new MutableComplex();

/** Fills in the request's function at the orders `request.nu + k * step`. */
export function fillMembers(members: Members, step: number): void {
  const count = members.re.length, { nu } = request;
  // The members before this index have orders that approach 0.
  const approaching = step > 0 ? Math.ceil(-nu) : Math.floor(nu) + 1;
  const turn = Math.max(0, Math.min(count, approaching));
  const runs: Run[] = [
    { length: turn, shift: (turn - 1) * step, shiftStep: -step, index: turn - 1, indexStep: -1 },
    { length: count - turn, shift: turn * step, shiftStep: step, index: turn, indexStep: 1 },
  ];
  for (const run of runs) if (run.length > 0) fillRun(members, run);
}

function connectMember(run: Run, j: number): void {
  request.shift = run.shift + j * run.shiftStep;
  connect();
}

/** Leaves `term` unfolded in the pair, at the exact order of the member `j`. */
function solveMember(members: Members, run: Run, j: number, term: Term): void {
  const { nu } = request, shift = run.shift + j * run.shiftStep, rounded = nu + shift;
  const order = Math.abs(rounded), missing = Math.sign(rounded) * sumError(nu, shift, rounded);
  solveOrder(members, order, term);
  if (missing === 0) return;
  // The order lies between two doubles, so interpolate between their values.
  const other = Math.min(order + Math.sign(missing) * order * Number.EPSILON, Number.MAX_VALUE);
  const share = other === order ? 0 : missing / (other - order), { power } = term;
  neighbour.copy(term.value);
  solveOrder(members, other, term);
  const common = Math.max(power, term.power);
  neighbour.scale(timesPowerOfTwo(1, power - common));
  term.value.scale(timesPowerOfTwo(1, term.power - common));
  term.value.subtract(neighbour).scale(share).add(neighbour);
  term.power = common;
  members.error = Math.max(members.error, Math.abs(missing) * order * Number.EPSILON);
}

function solveOrder(members: Members, order: number, term: Term): void {
  const { regular, singular } = pair;
  pair.order = order;
  regular.needed = term === regular;
  singular.needed = term === singular;
  solve(pair);
  pair.unfold();
  members.error = Math.max(members.error, pair.exponentError);
}

/** Gives one solution for each member of a run in turn, from one end. */
class Walk {
  private readonly current = new MutableComplex();
  private readonly following = new MutableComplex();
  private readonly coefficient = new MutableComplex();
  private readonly head = new MutableComplex();
  private readonly tail = new MutableComplex();
  private power = NaN;
  /** The recurrence adds (I, K) or subtracts (J, Y) the last value but one. */
  private readonly sign: number;
  private readonly recurs: boolean;
  private readonly members: Members;
  private readonly run: Run;
  private readonly term: Term;
  private readonly direction: number;
  private j: number;

  constructor(members: Members, run: Run, term: Term, direction: number) {
    this.members = members;
    this.run = run;
    this.term = term;
    this.direction = direction;
    this.j = direction > 0 ? 0 : run.length - 1;
    this.sign = pair.w.re === 0 ? -1 : 1;
    const reach = Math.min(LARGEST_COEFFICIENT * pair.size, Number.MAX_SAFE_INTEGER);
    this.recurs = run.length > 2 && this.order(run.length) < reach;
    if (this.recurs) this.start();
  }

  private order(j: number): number {
    return Math.abs(request.nu + (this.run.shift + j * this.run.shiftStep));
  }

  private start(): void {
    const { members, run, term, j } = this;
    solveMember(members, run, j, term);
    const firstPower = term.power;
    this.current.copy(term.value);
    solveMember(members, run, j + this.direction, term);
    this.power = Math.max(firstPower, term.power);
    this.current.scale(timesPowerOfTwo(1, firstPower - this.power));
    this.following.copy(term.value).scale(timesPowerOfTwo(1, term.power - this.power));
    splitTwoOverW(pair);
    // J and Y recur with 2 / |w|, which is 2i / w.
    this.head.copy(twoOverW.head).turn(this.sign < 0 ? 1 : 0);
    this.tail.copy(twoOverW.tail).turn(this.sign < 0 ? 1 : 0);
  }

  /** Leaves the next member's solution in the term. */
  advance(): void {
    const { current, following, coefficient, head, tail, term, j } = this;
    this.j += this.direction;
    if (!this.recurs) return solveMember(this.members, this.run, j, term);
    term.value.copy(current);
    term.power = this.power;
    // The order is split as 2 / w is: rounded, it would err the same way for a whole octave.
    const { nu } = request, shift = this.run.shift + this.j * this.run.shiftStep;
    const rounded = nu + shift, order = Math.abs(rounded);
    const missing = Math.sign(rounded) * sumError(nu, shift, rounded);
    const short = Math.fround(order);
    const rest = order - short + missing;
    coefficient.re = short * head.re + (rest * head.re + order * tail.re);
    coefficient.im = short * head.im + (rest * head.im + order * tail.im);
    coefficient.multiply(following).add(current.scale(this.sign));
    current.copy(following);
    following.copy(coefficient);
    if (Math.abs(following.re) + Math.abs(following.im) > 2 ** RESCALING_BITS) {
      current.scale(2 ** -RESCALING_BITS);
      following.scale(2 ** -RESCALING_BITS);
      this.power += RESCALING_BITS;
    }
  }
}

function fillRun(members: Members, run: Run): void {
  const { re, im } = members, { regular, singular } = pair, { length, index, indexStep } = run;
  // The weights repeat after four orders.
  const weights = Array.from({ length: Math.min(length, 4) }, (_, j) => {
    connectMember(run, j);
    return [regular, singular].map((term) => new MutableComplex().copy(term.weight));
  });
  const regularPowers = new Float64Array(regular.needed ? length : 0);
  const upward = singular.needed;
  if (regular.needed) {
    const walk = new Walk(members, run, regular, -1);
    for (let j = length - 1; j >= 0; j--) {
      walk.advance();
      re[index + j * indexStep] = regular.value.re;
      im[index + j * indexStep] = regular.value.im;
      regularPowers[j] = regular.power;
    }
  }
  const walk = upward ? new Walk(members, run, singular, 1) : undefined;
  for (let j = 0, at = index; j < length; j++, at += indexStep) {
    walk?.advance();
    regular.weight.copy(weights[j & 3][0]);
    singular.weight.copy(weights[j & 3][1]);
    regular.needed = regularPowers.length > 0;
    singular.needed = upward;
    regular.value.set(re[at], im[at]);
    if (regular.needed) regular.power = regularPowers[j];
    restoreSide(pair.sum(member));
    re[at] = member.re;
    im[at] = member.im;
  }
}
