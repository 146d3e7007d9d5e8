/** A path of straight legs in the complex plane, as a function of one real variable. */
import { outOfRange, wrongType } from "../../numeric/arguments.ts";
import { type Complex, isComplex, modulus } from "../../numeric/complex.ts";

/** A point is near 0 if the ends of its leg are this many times farther away. */
const NEAR = 16;

export function showComplex({ re, im }: Complex): string {
  return `${re} ${im < 0 ? "-" : "+"} ${Math.abs(im)}i`;
}

function isFinitePoint({ re, im }: Complex): boolean {
  return Number.isFinite(re) && Number.isFinite(im);
}

/** The corners of a path, without repeats. */
export function checkPath(path: ArrayLike<number | Complex>): Complex[] {
  if (typeof path !== "object" || typeof path?.length !== "number") {
    throw wrongType("path", path, "an array of numbers or { re, im }");
  }
  if (!(path.length >= 2)) throw outOfRange("path.length", path.length, "at least 2");
  const corners: Complex[] = [];
  for (let i = 0; i < path.length; i++) {
    const given = path[i], name = `path[${i}]`, before = corners.at(-1);
    const z = typeof given === "number" ? { re: given, im: 0 } : given;
    if (!isComplex(z)) throw wrongType(name, given, "a number or { re, im }");
    const refusal = (allowed: string): RangeError =>
      new RangeError(`${name} must be ${allowed}, but is ${showComplex(z)}`);
    if (Number.isNaN(z.re) || Number.isNaN(z.im)) throw refusal("a number in both parts");
    if (!isFinitePoint(z) && i > 0 && i < path.length - 1) throw refusal("finite, or an end");
    if (!Number.isFinite(z.re) && !Number.isFinite(z.im)) throw refusal("finite in one part");
    if (before?.re === z.re && before.im === z.im) continue;
    const isLevel = (part: keyof Complex): boolean =>
      before?.[part] === z[part] && Number.isFinite(z[part]);
    if (
      before && !(isFinitePoint(before) && isFinitePoint(z)) && !isLevel("re") && !isLevel("im")
    ) {
      throw refusal(`level with path[${i - 1}], since an infinite leg is parallel to an axis`);
    }
    corners.push({ re: z.re, im: z.im });
  }
  return corners;
}

function sizeOf({ re, im }: Complex): number {
  return modulus(re, im);
}

/** The point at which a leg passes near 0, if it does. */
function passage(from: Complex, to: Complex): Complex[] {
  const nearer = Math.min(sizeOf(from), sizeOf(to));
  let foot: Complex;
  if (from.im === to.im) foot = { re: from.re < 0 !== to.re < 0 ? 0 : NaN, im: from.im };
  else if (from.re === to.re) foot = { re: from.re, im: from.im < 0 !== to.im < 0 ? 0 : NaN };
  else {
    const half = { re: to.re / 2 - from.re / 2, im: to.im / 2 - from.im / 2 };
    const re = half.re / sizeOf(half), im = half.im / sizeOf(half);
    if (!(from.re * re + from.im * im < 0 && to.re * re + to.im * im > 0)) return [];
    const end = sizeOf(from) === nearer ? from : to, offset = end.im * re - end.re * im;
    const isOnZero = Math.abs(offset) <= 2 * Number.EPSILON * nearer;
    foot = isOnZero ? { re: 0, im: 0 } : { re: -offset * im, im: offset * re };
  }
  return NEAR * sizeOf(foot) < nearer ? [foot] : [];
}

/**
 * A path as a function of a real `t`, which grows by 1 along each finite leg. On a lone leg parallel
 * to an axis, `t` is the coordinate itself. Otherwise `t` is 0 where the path comes near `z = 0`, and
 * only there, so that doubles are about as dense in `t` as in `z`.
 */
export class Path {
  /** The `t` of each corner. */
  readonly times: number[];
  /** The `dz/dt` at the last point. */
  velocity: Complex = { re: 0, im: 0 };
  private readonly corners: readonly Complex[];
  private readonly velocities: Complex[];
  /** The index of a corner less its `t`; or the part of `z` that is `t`. */
  private readonly anchor: number | keyof Complex;

  constructor(given: readonly Complex[]) {
    const first = given[0], last = given[given.length - 1];
    if (given.length <= 2 && (first.re === last.re || first.im === last.im)) {
      const part = this.anchor = first.im === last.im ? "re" : "im";
      this.corners = given;
      this.times = [first[part], last[part]];
      this.velocities = [];
      this.velocity[part] = 1;
      return;
    }
    const corners = this.corners = given.flatMap((z, i) =>
      i > 0 ? [...passage(given[i - 1], z), z] : z
    );
    const sizes = corners.map(sizeOf);
    const least = sizes.reduce((best, size, i) => size < sizes[best] ? i : best, 0);
    const isNear = [least - 1, least + 1].some((i) => NEAR * sizes[least] < sizes[i]);
    const anchor = this.anchor = isNear ? least : -2;
    this.times = corners.map((z, i) =>
      isFinitePoint(z) ? i - anchor : i > 0 ? Infinity : -Infinity
    );
    this.velocities = corners.slice(1).map((to, i) => {
      const from = corners[i], re = to.re - from.re, im = to.im - from.im;
      const isRay = !isFinitePoint(from) || !isFinitePoint(to);
      return isRay ? { re: Math.sign(re), im: Math.sign(im) } : { re, im };
    });
  }

  at(t: number): Complex {
    const { anchor, corners, times } = this;
    if (anchor === "re") return { re: t, im: corners[0].im };
    if (anchor === "im") return { re: corners[0].re, im: t };
    const leg = Math.max(0, Math.min(corners.length - 2, Math.floor(t) + anchor));
    const nearer = t - times[leg] > times[leg + 1] - t ? leg + 1 : leg, step = t - times[nearer];
    const { re, im } = corners[nearer], velocity = this.velocity = this.velocities[leg];
    // A part that does not change keeps the sign of its zero, which picks the side of a cut.
    return {
      re: velocity.re === 0 ? re : re + step * velocity.re,
      im: velocity.im === 0 ? im : im + step * velocity.im,
    };
  }

  /** The stretch between two values of `t`, as a phrase. */
  describe(from: number, to: number): string {
    const [first, last] = [from, to].map((t) =>
      showComplex(this.corners[this.times.indexOf(t)] ?? this.at(t))
    );
    return `between z = ${first} and z = ${last}`;
  }
}
