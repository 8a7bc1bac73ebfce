const bits = new Float64Array(1);
const words = new Int32Array(bits.buffer);

/** Equal numbers have equal hashes, as do all NaNs. The high bits are the well-mixed ones. */
export function hashNumber(number: number): number {
  if ((number | 0) === number) return Math.imul(number, 0x9e3779b1);
  if (Number.isNaN(number)) return 1;
  bits[0] = number;
  const low = Math.imul(words[0] as number, 0x85ebca6b);
  return Math.imul(low ^ (low >>> 15) ^ (words[1] as number), 0x9e3779b1);
}
