/** Reproducible numbers that look random. */

/** 32 bits that depend on every bit of the safe integers `keys`, as a signed integer. */
export function hash(...keys: number[]): number {
  let state = 0;
  for (const key of keys) state = mix(mix(state ^ key) ^ Math.floor(key / 2 ** 32));
  return state;
}

/** The next of a chain of such bits. The multiplier is 2³² over the golden ratio. */
export function mix(bits: number): number {
  bits = bits + 0x9e3779b9 | 0;
  for (let round = 0; round < 3; round++) bits = Math.imul(bits ^ bits >>> 15, 0x9e3779b9);
  return bits ^ bits >>> 16;
}

/** A source of numbers that are uniform strictly between 0 and 1. */
export function uniformSource(...keys: number[]): () => number {
  const key = hash(...keys);
  let drawn = 0;
  return () => ((mix(key ^ mix(drawn++)) >>> 0) + 0.5) / 2 ** 32;
}
