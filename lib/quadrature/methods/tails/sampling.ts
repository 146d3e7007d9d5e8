/** How the parts of the method ask for values, and where they put their points. */

/** Points at which the integrand is needed. Those of a lower `rank` are asked first. */
export interface Request {
  readonly x: ArrayLike<number>;
  readonly rank: number;
}

/** A part of the method, which yields requests and is resumed with their values. */
export type Sampling<T> = Generator<Request, T, number[]>;

/** As `Array.from`, which is many times slower. */
export function tabulate(length: number, entry: (i: number) => number): number[] {
  const entries: number[] = [];
  for (let i = 0; i < length; i++) entries.push(entry(i));
  return entries;
}

/** The `i`th of a fixed sequence of numbers in [0, 1) that keeps step with no wave. */
export function scatter(i: number): number {
  const mixed = Math.imul(i + 1, 0x9e3779b1), again = Math.imul(mixed ^ mixed >>> 15, 0x2c1b3c6d);
  return ((again ^ again >>> 13) >>> 0) / 2 ** 32;
}

/** One point in each of `count` cells of that `width`, at a scattered place in it. */
export function scattered(from: number, width: number, count: number): number[] {
  const points: number[] = [];
  for (let i = 0; i < count; i++) points.push(from + width * (i + scatter(i)));
  return points;
}

/** The mean of `|values[i]|` from `first` up to `end`. */
export function meanSize(values: readonly number[], first = 0, end = values.length): number {
  let mean = 0;
  for (let i = first; i < end; i++) mean += Math.abs(values[i]) / (end - first);
  return mean;
}
