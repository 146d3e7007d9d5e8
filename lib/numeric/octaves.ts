/** The exponents of doubles, read and written exactly. */

const bits = new DataView(new ArrayBuffer(8));
/** The powers met so far, since a double is slow to read just after its halves are written. */
const powers = new Float64Array(0x800);

/** The exponent of the largest power of 2 that is at most the normal number `|x|`. */
export function octave(x: number): number {
  bits.setFloat64(0, x);
  return ((bits.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** 2 to a whole power, exactly. It is 0 below the normal numbers and infinite above them. */
export function powerOfTwo(exponent: number): number {
  const biased = Math.max(0, Math.min(0x7ff, exponent + 1023)) | 0;
  if (powers[biased] === 0) {
    bits.setUint32(0, biased << 20);
    bits.setUint32(4, 0);
    powers[biased] = bits.getFloat64(0);
  }
  return powers[biased];
}

/** The step from `|x|` to the next double. */
export function stepAt(x: number): number {
  return Math.max(Number.EPSILON * powerOfTwo(octave(x)), Number.MIN_VALUE);
}
