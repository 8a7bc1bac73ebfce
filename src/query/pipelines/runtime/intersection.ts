import type { Lists } from "../../../storage/snapshot/adjacency.js";
import { lowerBound } from "../../../storage/snapshot/adjacency.js";
import { Probe } from "./probe.js";
import type { Run } from "./run.js";

/** Past this many times the length of the anchor's list, the other is searched and not read. */
const SKEW = 8;

/** Finds the neighbours that two nodes share. One of them, the anchor, changes less often than the other. */
export class Intersection {
  /** For each shared neighbour, its first slot in the other node's list and then in the anchor's. */
  slots = new Int32Array(64);
  /** Where the other node's list ends. */
  end = 0;
  /** How many slots the last call has read. */
  work = 0;
  readonly probe: Probe;

  constructor(
    run: Run,
    private readonly lists: Lists,
    anchorLists: Lists,
  ) {
    this.probe = new Probe(run, anchorLists);
  }

  /** Returns how many there are. */
  find(node: number, anchor: number): number {
    const { probe } = this;
    if (probe.anchor !== anchor) probe.open(anchor);
    const start = this.lists.start(node);
    this.end = this.lists.end(node);
    const [length, anchorLength] = [this.end - start, probe.end - probe.start];
    const shorter = Math.min(length, anchorLength);
    if (2 * shorter > this.slots.length) this.slots = new Int32Array(4 * shorter);
    this.work = Math.min(length, SKEW * anchorLength);
    if (shorter === 0) return 0;
    if (length > SKEW * anchorLength) return this.#searchOther(start);
    if (!probe.isMarked) probe.mark();
    return this.#readOther(start);
  }

  #readOther(first: number): number {
    const { slots, end } = this;
    const { neighbors } = this.lists;
    const { marks, start: anchorStart, end: anchorEnd } = this.probe;
    const anchorNeighbors = this.probe.lists.neighbors;
    let count = 0;
    for (let slot = first; slot < end; slot++) {
      const neighbor = neighbors[slot] as number;
      const mark = marks[neighbor] as number;
      if (mark < anchorStart || mark >= anchorEnd || anchorNeighbors[mark] !== neighbor) continue;
      if (slot > first && neighbors[slot - 1] === neighbor) continue;
      slots[count++] = slot;
      slots[count++] = mark;
    }
    return count >> 1;
  }

  #searchOther(first: number): number {
    const { slots, end } = this;
    const { neighbors } = this.lists;
    const { start: anchorStart, end: anchorEnd } = this.probe;
    const anchorNeighbors = this.probe.lists.neighbors;
    let count = 0;
    for (let mark = anchorStart, slot = first; mark < anchorEnd && slot < end; mark++) {
      const neighbor = anchorNeighbors[mark] as number;
      if (mark > anchorStart && anchorNeighbors[mark - 1] === neighbor) continue;
      slot = lowerBound(neighbors, slot, end, neighbor);
      if (slot === end || neighbors[slot] !== neighbor) continue;
      slots[count++] = slot;
      slots[count++] = mark;
    }
    return count >> 1;
  }
}
