export interface Point {
  x: number;
  y: number;
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

const CELL = 64;
/** More cells in a row than any drawing has. */
const ROW_LENGTH = 2 ** 20;

/** Boxes that do not overlap. A grid keeps each test to those nearby. */
export class DisjointBoxes {
  readonly #cells = new Map<number, Box[]>();

  /** Takes the box, unless it overlaps one that is there. */
  tryAdd(box: Box): boolean {
    const keys: number[] = [];
    for (let row = Math.floor(box.top / CELL); row * CELL < box.bottom; row += 1) {
      for (let column = Math.floor(box.left / CELL); column * CELL < box.right; column += 1) {
        const key = row * ROW_LENGTH + column;
        if (this.#cells.get(key)?.some((other) => overlap(box, other))) return false;
        keys.push(key);
      }
    }
    for (const key of keys) this.#cells.set(key, [...(this.#cells.get(key) ?? []), box]);
    return true;
  }
}

export function overlap(one: Box, other: Box): boolean {
  return one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;
}
