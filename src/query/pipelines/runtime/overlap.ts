import { ZEROS } from "../../../storage/arrays/scratch.js";
import { type Lists, lowerBound } from "../../../storage/snapshot/adjacency.js";
import type { Run } from "./run.js";

/** Past these many times the length of the anchor's list, the other is not read, but looked into or searched. */
const SKEW_FOR_BITS = 2;
const SKEW_FOR_SEARCH = 16;
/** A list gets a set of bits if that takes no more than so many words for each neighbour. */
const MOST_WORDS_PER_NEIGHBOR = 48;
const LEAST_NEIGHBORS_FOR_BITS = 32;
const MOST_WORDS = 1 << 23;

/** Counts the pairs of edges by which two nodes share a neighbour. The anchor changes less often than the other. */
export class Overlap {
  /** How many slots the last call has read. */
  work = 0;
  #anchor = -1;
  #start = 0;
  #end = 0;
  /** For each node, how often the anchor's list has it, once `#isMarked`. */
  readonly #marks: Int32Array;
  #isMarked = false;
  /** Of the hubs, a bit for each neighbour. Null for one with parallel edges. */
  readonly #bits = new Map<number, Int32Array | null>();
  readonly #wordsEach: number;
  #wordsLeft = MOST_WORDS;

  constructor(
    run: Run,
    private readonly lists: Lists,
    private readonly anchorLists: Lists,
  ) {
    const nodeLimit = run.snapshot.numberLimit("node");
    this.#wordsEach = (nodeLimit + 31) >>> 5;
    this.#marks = ZEROS.take(nodeLimit);
    run.atEnd(() => {
      this.#open(-1);
      ZEROS.giveBack(this.#marks);
    });
  }

  count(node: number, anchor: number): number {
    if (anchor !== this.#anchor) this.#open(anchor);
    const start = this.lists.start(node);
    const end = this.lists.end(node);
    const anchorLength = this.#end - this.#start;
    this.work = anchorLength;
    if (anchorLength === 0) return 0;
    const bits = end - start > SKEW_FOR_BITS * anchorLength ? this.#bitsOf(node, start, end) : null;
    if (bits !== null) return countBits(bits, this.anchorLists.neighbors, this.#start, this.#end);
    if (end - start > SKEW_FOR_SEARCH * anchorLength) return this.#search(start, end);
    this.work = end - start;
    if (!this.#isMarked) this.#mark();
    return sumMarks(this.#marks, this.lists.neighbors, start, end);
  }

  #open(anchor: number): void {
    const { neighbors } = this.anchorLists;
    if (this.#isMarked)
      for (let slot = this.#start; slot < this.#end; slot++) this.#marks[neighbors[slot] as number] = 0;
    this.#isMarked = false;
    this.#anchor = anchor;
    this.#start = anchor < 0 ? 0 : this.anchorLists.start(anchor);
    this.#end = anchor < 0 ? 0 : this.anchorLists.end(anchor);
  }

  #mark(): void {
    const { neighbors } = this.anchorLists;
    for (let slot = this.#start; slot < this.#end; slot++) (this.#marks[neighbors[slot] as number] as number)++;
    this.#isMarked = true;
  }

  #bitsOf(node: number, start: number, end: number): Int32Array | null {
    if (end - start < LEAST_NEIGHBORS_FOR_BITS || (end - start) * MOST_WORDS_PER_NEIGHBOR < this.#wordsEach)
      return null;
    const known = this.#bits.get(node);
    if (known !== undefined || this.#wordsLeft < this.#wordsEach) return known ?? null;
    this.#wordsLeft -= this.#wordsEach;
    this.work += this.#wordsEach;
    const bits = bitsOf(this.lists.neighbors, start, end, this.#wordsEach);
    this.#bits.set(node, bits);
    return bits;
  }

  #search(first: number, end: number): number {
    const { neighbors } = this.lists;
    let count = 0;
    for (let mark = this.#start, slot = first; mark < this.#end && slot < end; mark++) {
      const neighbor = this.anchorLists.neighbors[mark] as number;
      slot = lowerBound(neighbors, slot, end, neighbor);
      for (let same = slot; same < end && neighbors[same] === neighbor; same++) count++;
    }
    return count;
  }
}

function bitsOf(neighbors: Int32Array, start: number, end: number, words: number): Int32Array | null {
  const bits = new Int32Array(words);
  for (let slot = start; slot < end; slot++) {
    const neighbor = neighbors[slot] as number;
    if (slot > start && neighbors[slot - 1] === neighbor) return null;
    (bits[neighbor >>> 5] as number) |= 1 << neighbor;
  }
  return bits;
}

function countBits(bits: Int32Array, neighbors: Int32Array, start: number, end: number): number {
  let count = 0;
  for (let slot = start; slot < end; slot++) {
    const neighbor = neighbors[slot] as number;
    count += ((bits[neighbor >>> 5] as number) >>> neighbor) & 1;
  }
  return count;
}

function sumMarks(marks: Int32Array, neighbors: Int32Array, start: number, end: number): number {
  let sum = 0;
  for (let slot = start; slot < end; slot++) sum += marks[neighbors[slot] as number] as number;
  return sum;
}
