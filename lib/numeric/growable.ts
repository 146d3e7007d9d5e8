/** Typed arrays that grow. */

/** `array`, or a copy of at least twice its length if it is shorter than `length`. */
export function withRoom<T extends Float64Array | Int32Array | Uint8Array>(
  array: T,
  length: number,
): T {
  return length <= array.length ? array : grown(array, length);
}

/** That copy. A hot loop tests the length itself, since a test shared by all kinds of array is slow. */
export function grown<T extends Float64Array | Int32Array | Uint8Array>(
  array: T,
  length: number,
): T {
  const larger = new (array.constructor as new (length: number) => T)(
    Math.max(length, 2 * array.length),
  );
  larger.set(array);
  return larger;
}
