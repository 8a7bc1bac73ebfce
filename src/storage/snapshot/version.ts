/**
 * A state of a graph. The arrays of a snapshot are shared by all its versions: what a change replaces stays in place,
 * and the new value is kept beside it under the version that made it.
 *
 * Versions form one main line, in the order of the change log. A transaction that falls between two of them gets a
 * branch off the earlier one, which no other version sees.
 */
export interface Version {
  /** Rises with each version that is made. */
  readonly order: number;
  /** The `order` of the newest version of the main line that it holds. On the main line that is its own. */
  readonly line: number;
}

export const FIRST_VERSION: Version = { order: 0, line: 0 };

export function isBranch(version: Version): boolean {
  return version.order !== version.line;
}

/** Whether `reader` holds the changes that `writer` made. */
export function sees(reader: Version, writer: Version): boolean {
  return writer.order === reader.order || (writer.order <= reader.line && !isBranch(writer));
}

interface Patch<T> {
  readonly version: Version;
  readonly value: T;
  readonly previous: Patch<T> | undefined;
}

/** About what one takes on the heap, with its entry in the map. */
const PATCH_BYTES = 96;
const NO_MARKS = new Uint8Array(0);

/** The values that versions have given to some positions of an array. */
export class Patches<T> {
  /** Of all versions together. */
  count = 0;
  /** Spares the positions that were never changed a look-up in the map. */
  #marks = NO_MARKS;
  readonly #newest = new Map<number, Patch<T>>();

  get bytes(): number {
    return this.count * PATCH_BYTES + this.#marks.length;
  }

  /** Undefined where the version has the array's own value. */
  at(position: number, version: Version): T | undefined {
    const marks = this.#marks;
    return position < marks.length && marks[position] !== 0 ? this.#find(position, version) : undefined;
  }

  set(position: number, value: T, version: Version): void {
    if (position >= this.#marks.length) {
      const larger = new Uint8Array(2 * position + 64);
      larger.set(this.#marks);
      this.#marks = larger;
    }
    this.#marks[position] = 1;
    this.#newest.set(position, { version, value, previous: this.#newest.get(position) });
    this.count++;
  }

  positions(): Iterable<number> {
    return this.#newest.keys();
  }

  #find(position: number, version: Version): T | undefined {
    let patch = this.#newest.get(position);
    while (patch && !sees(version, patch.version)) patch = patch.previous;
    return patch?.value;
  }
}
