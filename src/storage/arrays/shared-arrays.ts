/** Zero-filled arrays on shared memory, which reach another thread without being copied. */
export function sharedInt32(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
}

export function sharedFloat32(length: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(length * Float32Array.BYTES_PER_ELEMENT));
}

export function sharedFloat64(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}

/** The numbers from 0 up to `length`. */
export function sequence(length: number): Int32Array {
  const numbers = sharedInt32(length);
  for (let index = 0; index < length; index++) numbers[index] = index;
  return numbers;
}

/** The entries of `source` at `positions`, written into `target`. */
export function gather<T extends Int32Array | Float64Array>(
  source: ArrayLike<number>,
  positions: Int32Array,
  target: T,
): T {
  for (let index = 0; index < positions.length; index++) target[index] = source[positions[index] as number] as number;
  return target;
}

/** The indexes below `count` that pass `test`, in order. */
export function indexesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const indexes = sharedInt32(count);
  let found = 0;
  for (let index = 0; index < count; index++) if (test(index)) indexes[found++] = index;
  return indexes.subarray(0, found);
}

/** The array itself if it has this length, and else a copy with room to spare, whose new entries hold `filler`. */
export function grown<T extends Int32Array | Float64Array>(array: T, length: number, filler: number): T {
  if (length <= array.length) return array;
  const capacity = Math.max(length, array.length + (array.length >> 2) + 16);
  const larger = array instanceof Int32Array ? sharedInt32(capacity) : sharedFloat64(capacity);
  larger.set(array);
  return larger.fill(filler, array.length) as T;
}
