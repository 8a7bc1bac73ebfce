/** A growing list of numbers, kept off the JavaScript heap. */
export class NumberList {
  private buffer = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  at(position: number): number {
    return this.buffer[position] as number;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
  }

  /** Repeats `filler` until the list has this length. */
  padTo(length: number, filler: number): void {
    if (length <= this.length) return;
    this.reserve(length - this.length);
    this.buffer.fill(filler, this.length, length);
    this.length = length;
  }

  /** Valid until the list next grows. */
  view(): Float64Array {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.buffer.length) return;
    const larger = new Float64Array(Math.max(this.buffer.length * 2, this.length + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
