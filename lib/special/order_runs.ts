/**
 * Many consecutive orders at once. The orders of each sign form runs in `|ν|`, along which the
 * singular solution recurs upward and the regular one downward: the stable direction of each.
 */
import { timesPowerOfTwo } from "../numeric/double_double.ts";
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { sumError } from "../numeric/sum.ts";
import { connect, locateRequest, pair, request } from "./connection.ts";
import { solve } from "./methods.ts";
import { isBelow } from "./options.ts";
import { PairTerm } from "./pair.ts";
import { splitTwoOverW, twoOverW } from "./recurrence.ts";

/** Where the members go, and the largest relative error that a vast order may have caused. */
export interface Members {
  re: Float64Array;
  im: Float64Array;
  error: number;
}

/** The member `j` of a run has the order `nu + (first + j * direction) * step`, whose size rises. */
interface OrderRun {
  members: Members;
  step: number;
  first: number;
  direction: number;
  length: number;
}

/** A recurrence whose coefficients exceed this could overflow between two rescalings. */
const LARGEST_COEFFICIENT = 1e30;
const RESCALING_BITS = 300;
/** Rounding errors add up along a run, so a long one starts afresh after this many orders. */
const LONGEST_RUN = 200;
/** The weights repeat after this many orders. */
const PERIOD = 4;

const regularWeights = Array.from({ length: PERIOD }, () => new MutableComplex());
const singularWeights = Array.from({ length: PERIOD }, () => new MutableComplex());
const held = new PairTerm(), neighbour = new PairTerm();

/** Adds the request's function at the orders `request.nu + k * step` to members that are 0. */
export function fillMembers(members: Members, step: number): void {
  const { im } = members, count = im.length, { nu } = request;
  // The members before this index have orders that approach 0.
  const approaching = step > 0 ? Math.ceil(-nu) : Math.floor(nu) + 1;
  const turn = Math.max(0, Math.min(count, approaching)) | 0;
  for (let first = turn - 1; first >= 0; first -= LONGEST_RUN) {
    fillRun({ members, step, first, direction: -1, length: Math.min(LONGEST_RUN, first + 1) });
  }
  for (let first = turn; first < count; first += LONGEST_RUN) {
    fillRun({ members, step, first, direction: 1, length: Math.min(LONGEST_RUN, count - first) });
  }
  if (!isBelow(request.z.im)) return;
  for (let k = 0; k < count; k++) im[k] = -im[k];
}

function indexOf(run: OrderRun, j: number): number {
  return run.first + j * run.direction;
}

function fillRun(run: OrderRun): void {
  const { regular, singular } = pair;
  for (let j = 0; j < Math.min(run.length, PERIOD); j++) {
    request.shift = (indexOf(run, j) * run.step) | 0;
    locateRequest();
    connect();
    regularWeights[j].copy(regular.weight);
    singularWeights[j].copy(singular.weight);
  }
  const singularNeeded = singular.needed;
  if (regular.needed) addSolution(run, regular);
  if (singularNeeded) addSolution(run, singular);
}

function addSolution(run: OrderRun, term: PairTerm): void {
  const reach = Math.min(LARGEST_COEFFICIENT * pair.size, Number.MAX_SAFE_INTEGER);
  const highest = Math.abs(request.nu + indexOf(run, run.length) * run.step);
  if (run.length > 2 && highest < reach) return recur(run, term);
  for (let j = 0; j < run.length; j++) {
    solveMember(run, j, term);
    addMember(run, j, term);
  }
}

function addMember(run: OrderRun, j: number, term: PairTerm): void {
  term.weight.copy((term === pair.regular ? regularWeights : singularWeights)[j % PERIOD]);
  const { re, im } = pair.weigh(term), index = indexOf(run, j);
  run.members.re[index] += re;
  run.members.im[index] += im;
}

function recur(run: OrderRun, term: PairTerm): void {
  const way = term === pair.regular ? -1 : 1, start = way > 0 ? 0 : run.length - 1;
  solveMember(run, start, term);
  hold(term, held);
  solveMember(run, start + way, term);
  alignPowers(term, held);
  splitTwoOverW(pair);
  // J and Y recur with 2 / |w|, which is 2i / w, and subtract the last value but one.
  const oscillating = pair.w.re === 0, sign = oscillating ? -1 : 1, { nu } = request;
  const { re: headRe, im: headIm } = twoOverW.head.turn(oscillating ? 1 : 0);
  const { re: tailRe, im: tailIm } = twoOverW.tail.turn(oscillating ? 1 : 0);
  let { re, im } = held.value, { re: nextRe, im: nextIm } = term.value;
  for (let j = start; j >= 0 && j < run.length; j += way) {
    term.value.set(re, im);
    addMember(run, j, term);
    // The order is split as 2 / w is: rounded, it would err the same way for a whole octave.
    const shift = indexOf(run, j + way) * run.step, rounded = nu + shift, order = Math.abs(rounded);
    const short = Math.fround(order);
    const rest = order - short + Math.sign(rounded) * sumError(nu, shift, rounded);
    const stepRe = short * headRe + (rest * headRe + order * tailRe);
    const stepIm = short * headIm + (rest * headIm + order * tailIm);
    const afterRe = stepRe * nextRe - stepIm * nextIm + sign * re;
    const afterIm = stepRe * nextIm + stepIm * nextRe + sign * im;
    re = nextRe, im = nextIm, nextRe = afterRe, nextIm = afterIm;
    if (Math.abs(nextRe) + Math.abs(nextIm) > 2 ** RESCALING_BITS) {
      const shrink = 2 ** -RESCALING_BITS;
      re *= shrink, im *= shrink, nextRe *= shrink, nextIm *= shrink;
      term.power += RESCALING_BITS;
    }
  }
}

function hold(term: PairTerm, copy: PairTerm): void {
  copy.value.copy(term.value);
  copy.power = term.power;
}

function alignPowers(a: PairTerm, b: PairTerm): void {
  const power = Math.max(a.power, b.power);
  a.value.scale(timesPowerOfTwo(1, a.power - power));
  b.value.scale(timesPowerOfTwo(1, b.power - power));
  a.power = b.power = power;
}

/** Leaves `term` unfolded in the pair, at the exact order of the member `j`. */
function solveMember(run: OrderRun, j: number, term: PairTerm): void {
  const { members } = run, { nu } = request, shift = indexOf(run, j) * run.step;
  const rounded = nu + shift, order = Math.abs(rounded);
  const missing = Math.sign(rounded) * sumError(nu, shift, rounded);
  solveOrder(members, order, term);
  if (missing === 0) return;
  // The order lies between two doubles, so interpolate between their values.
  const other = Math.min(order + Math.sign(missing) * order * Number.EPSILON, Number.MAX_VALUE);
  hold(term, neighbour);
  solveOrder(members, other, term);
  alignPowers(term, neighbour);
  const share = other === order ? 0 : missing / (other - order);
  term.value.subtract(neighbour.value).scale(share).add(neighbour.value);
  members.error = Math.max(members.error, Math.abs(missing) * order * Number.EPSILON);
}

function solveOrder(members: Members, order: number, term: PairTerm): void {
  pair.order = order;
  pair.regular.needed = term === pair.regular;
  pair.singular.needed = term === pair.singular;
  solve(pair);
  pair.unfold();
  members.error = Math.max(members.error, pair.exponentError);
}
