import { lowerBound, type SortedLists } from "../arrays/lists.js";
import type { Weights } from "./candidates.js";

/** Goes through the nodes that several sorted lists share, by skipping ahead in each to the greatest seen so far. */
export class Intersection {
  /** The node that it stands at. */
  node = -1;
  /** The product of how often each list has that node. */
  ways = 0;
  /** How many steps it has taken, which the caller may reset. */
  work = 0;
  readonly #slots: Int32Array;
  readonly #ends: Int32Array;

  constructor(private readonly lists: readonly SortedLists[]) {
    this.#slots = new Int32Array(lists.length);
    this.#ends = new Int32Array(lists.length);
  }

  /** Takes the list of `owner` from the lists at this position. */
  open(position: number, owner: number): void {
    const { starts, ends } = this.lists[position] as SortedLists;
    this.#slots[position] = starts[owner] as number;
    this.#ends[position] = ends[owner] as number;
  }

  /** Returns whether there is another node. */
  next(): boolean {
    const { lists } = this;
    const slots = this.#slots;
    let node = 0;
    for (let position = 0, agreeing = 0; agreeing < lists.length; position = (position + 1) % lists.length) {
      const { neighbors } = lists[position] as SortedLists;
      const end = this.#ends[position] as number;
      const slot = skipTo(neighbors, slots[position] as number, end, node);
      this.work++;
      if (slot === end) return false;
      slots[position] = slot;
      agreeing = neighbors[slot] === node ? agreeing + 1 : 1;
      node = neighbors[slot] as number;
    }
    this.node = node;
    this.ways = 1;
    for (let position = 0; position < lists.length; position++) {
      const first = slots[position] as number;
      slots[position] = skipTo(
        (lists[position] as SortedLists).neighbors,
        first,
        this.#ends[position] as number,
        node + 1,
      );
      this.ways *= (slots[position] as number) - first;
    }
    return true;
  }

  /** The ways of all the nodes that are left, each times its weight. */
  total(weights: Weights): number {
    let total = 0;
    while (this.next()) total += weights ? this.ways * (weights[this.node] as number) : this.ways;
    return total;
  }
}

/** Like `lowerBound`, but quick when the slot is near. */
function skipTo(neighbors: Int32Array, start: number, end: number, wanted: number): number {
  let low = start;
  let stride = 1;
  while (low + stride <= end && (neighbors[low + stride - 1] as number) < wanted) {
    low += stride;
    stride *= 2;
  }
  return lowerBound(neighbors, low, Math.min(end, low + stride - 1), wanted);
}
