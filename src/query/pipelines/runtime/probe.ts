import { UNWIPED } from "../../../storage/arrays/scratch.js";
import type { Lists } from "../../../storage/snapshot/adjacency.js";
import type { Run } from "./run.js";

/** Marking a neighbour costs about this share of a binary search. */
const MARK_COST = 1 / 8;

/**
 * Finds the edges between one node, the anchor, and others. It searches the anchor's list until that has cost as much
 * as marking all its neighbours would, and then marks them.
 */
export class Probe {
  anchor = -1;
  start = 0;
  end = 0;
  isMarked = false;
  /** For each neighbour of the anchor, its first slot. Other nodes have anything, so what is found must be checked. */
  readonly marks: Int32Array;
  #searchesLeft = 0;

  constructor(
    run: Run,
    readonly lists: Lists,
  ) {
    this.marks = UNWIPED.take(run.snapshot.numberLimit("node"));
    run.atEnd(() => UNWIPED.giveBack(this.marks));
  }

  open(anchor: number): void {
    this.anchor = anchor;
    this.start = this.lists.start(anchor);
    this.end = this.lists.end(anchor);
    this.isMarked = false;
    this.#searchesLeft = (this.end - this.start) * MARK_COST;
  }

  /** Turns to an anchor, for so many probes. Gives null if its list is to be searched. */
  marksFor(anchor: number, probes: number): Int32Array | null {
    if (anchor < 0) return null;
    if (anchor !== this.anchor) this.open(anchor);
    this.#searchesLeft -= probes;
    if (!this.isMarked && this.#searchesLeft < 0) this.mark();
    return this.isMarked ? this.marks : null;
  }

  mark(): void {
    const { marks, start } = this;
    const { neighbors } = this.lists;
    for (let slot = this.end - 1; slot >= start; slot--) marks[neighbors[slot] as number] = slot;
    this.isMarked = true;
  }
}
