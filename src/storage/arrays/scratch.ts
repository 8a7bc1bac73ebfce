/** Arrays with an entry for each node, handed on from one user to the next: a small search would spend most of its time making new ones. */
export class ScratchArrays {
  readonly #spare: WeakRef<Int32Array>[] = [];

  /** It is at least this long, and as it was given back. A new one is all zeros. */
  take(length: number): Int32Array {
    for (let spare = this.#spare.pop(); spare; spare = this.#spare.pop()) {
      const array = spare.deref();
      if (array && array.length >= length) return array;
    }
    return new Int32Array(length);
  }

  giveBack(array: Int32Array): void {
    if (this.#spare.length < MAX_SPARE_ARRAYS) this.#spare.push(new WeakRef(array));
  }
}

const MAX_SPARE_ARRAYS = 8;

/** These are given back all zeros. */
export const ZEROS = new ScratchArrays();
/** These may hold anything. */
export const UNWIPED = new ScratchArrays();
