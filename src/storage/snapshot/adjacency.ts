import type { Direction } from "../../model/algebra/pattern.js";
import { grown, sharedInt32 } from "../arrays/shared-arrays.js";
import { inRanges, type Stages } from "../arrays/stages.js";
import type { EdgeMove, Table } from "./table.js";
import { Patches, sees, type Version } from "./version.js";

/** The slots of one node's list. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** One entry for each way in which an edge can be crossed, in any order. */
export interface Crossings {
  readonly near: Int32Array;
  readonly far: Int32Array;
  readonly edges: Int32Array;
}

interface ListEdit {
  readonly added: { readonly neighbor: number; readonly edge: number }[];
  readonly removedEdges: Set<number>;
}

/** It is built anew once the lists that were rewritten take as many slots as the loaded ones, or this many. */
const TOLERATED_SLOTS = 1 << 18;

/**
 * For each node, the edges of some tables that it can be left by, in ascending order of the node at their other end.
 * With `both`, a self-loop is listed once. A list that a version changes is written anew after all the others.
 */
export class Adjacency {
  /** The lists of the nodes from `firstNode` on, as they were built, lie between two offsets. */
  readonly firstNode: number;
  readonly offsets: Int32Array;
  neighbors: Int32Array;
  edges: Int32Array;
  readonly patches = new Patches<Span>();
  usedAt = 0;
  readonly #builtSlots: number;
  #usedSlots: number;
  /** How much of each table's journal it has followed. */
  readonly #positions: number[];

  private constructor(
    readonly tables: readonly Table[],
    readonly direction: Direction,
    /** It is right for the versions that see this one. */
    readonly since: Version,
    lists: Pick<Adjacency, "firstNode" | "offsets" | "neighbors" | "edges">,
  ) {
    this.firstNode = lists.firstNode;
    this.offsets = lists.offsets;
    this.neighbors = lists.neighbors;
    this.edges = lists.edges;
    this.#builtSlots = lists.neighbors.length;
    this.#usedSlots = this.#builtSlots;
    this.#positions = tables.map(() => 0);
  }

  /** Takes linear time: two counting sorts. */
  static *of(tables: readonly Table[], direction: Direction, since: Version, all: Crossings): Stages<Adjacency> {
    const { near, far } = all;
    const byFar = yield* placesOf(far);
    const order = new Int32Array(far.length);
    yield* inRanges(far.length, (first, end) => {
      const { least, offsets } = byFar;
      for (let entry = first; entry < end; entry++)
        order[(offsets[(far[entry] as number) - least + 1] as number)++] = entry;
    });
    const { least, offsets } = yield* placesOf(near);
    const [neighbors, edges] = [sharedInt32(near.length), sharedInt32(near.length)];
    yield* inRanges(near.length, (first, end) => {
      for (let position = first; position < end; position++) {
        const entry = order[position] as number;
        const slot = (offsets[(near[entry] as number) - least + 1] as number)++;
        neighbors[slot] = far[entry] as number;
        edges[slot] = all.edges[entry] as number;
      }
    });
    return new Adjacency(tables, direction, since, {
      firstNode: least,
      offsets: offsets.subarray(0, -1),
      neighbors,
      edges,
    });
  }

  get bytes(): number {
    return this.offsets.byteLength + this.neighbors.byteLength + this.edges.byteLength + this.patches.bytes;
  }

  get isWorn(): boolean {
    return this.#usedSlots + 8 * this.patches.count - this.#builtSlots > Math.max(TOLERATED_SLOTS, this.#builtSlots);
  }

  /** Applies what the tables' journals have gained. So an adjacency that nobody reads costs a write nothing. */
  catchUp(): void {
    if (this.tables.every(({ journal }, position) => journal.length === this.#positions[position])) return;
    const byVersion = new Map<Version, EdgeMove[]>();
    for (const [position, { journal }] of this.tables.entries()) {
      for (const { version, moves } of journal.slice(this.#positions[position])) {
        if (version === this.since || !sees(version, this.since)) continue;
        byVersion.set(version, (byVersion.get(version) ?? []).concat(moves));
      }
      this.#positions[position] = journal.length;
    }
    for (const [version, moves] of [...byVersion].sort(([a], [b]) => a.order - b.order)) {
      for (const [node, edit] of this.#editsOf(moves)) this.#rewrite(node, edit, version);
    }
  }

  #editsOf(moves: readonly EdgeMove[]): Map<number, ListEdit> {
    const edits = new Map<number, ListEdit>();
    const edit = (node: number, neighbor: number, { edge, isAdded }: EdgeMove): void => {
      const own: ListEdit = edits.get(node) ?? { added: [], removedEdges: new Set() };
      edits.set(node, own);
      if (isAdded) own.added.push({ neighbor, edge });
      else own.removedEdges.add(edge);
    };
    for (const move of moves) {
      const { source, target } = move;
      if (this.direction !== "in") edit(source, target, move);
      if (this.direction === "in" || (this.direction === "both" && source !== target)) edit(target, source, move);
    }
    return edits;
  }

  #rewrite(node: number, { added, removedEdges }: ListEdit, version: Version): void {
    const old = new Lists(this, version);
    const end = old.end(node);
    let slot = old.start(node);
    const start = this.#usedSlots;
    this.neighbors = grown(this.neighbors, start + end - slot + added.length, 0);
    this.edges = grown(this.edges, this.neighbors.length, 0);
    const { neighbors, edges } = this;
    let used = start;
    const keepUpTo = (limit: number): void => {
      if (removedEdges.size === 0) {
        neighbors.copyWithin(used, slot, limit);
        edges.copyWithin(used, slot, limit);
        used += limit - slot;
        slot = limit;
      }
      for (; slot < limit; slot++) {
        if (removedEdges.has(edges[slot] as number)) continue;
        neighbors[used] = neighbors[slot] as number;
        edges[used++] = edges[slot] as number;
      }
    };
    for (const { neighbor, edge } of added.sort((a, b) => a.neighbor - b.neighbor)) {
      keepUpTo(lowerBound(neighbors, slot, end, neighbor + 1));
      neighbors[used] = neighbor;
      edges[used++] = edge;
    }
    keepUpTo(end);
    this.#usedSlots = used;
    this.patches.set(node, { start, end: used }, version);
  }
}

/** Where the entries of each key will start, one place up: placing them all moves the offsets to where they belong. */
function* placesOf(keys: Int32Array): Stages<{ least: number; offsets: Int32Array }> {
  let [least, most] = [keys[0] ?? 0, keys[0] ?? -1];
  yield* inRanges(keys.length, (first, end) => {
    for (let entry = first; entry < end; entry++) {
      const key = keys[entry] as number;
      if (key < least) least = key;
      else if (key > most) most = key;
    }
  });
  const offsets = sharedInt32(most - least + 3);
  const shift = 2 - least;
  yield* inRanges(keys.length, (first, end) => {
    for (let entry = first; entry < end; entry++) (offsets[(keys[entry] as number) + shift] as number)++;
  });
  for (let key = 1; key < offsets.length; key++) (offsets[key] as number) += offsets[key - 1] as number;
  return { least, offsets };
}

/** An adjacency as one version has it. */
export class Lists {
  readonly firstNode: number;
  readonly offsets: Int32Array;
  readonly neighbors: Int32Array;
  readonly edges: Int32Array;
  /** How many nodes have offsets. */
  readonly nodeCount: number;
  /** Whether some list lies elsewhere than between its offsets. */
  readonly isPatched: boolean;
  readonly #patches: Patches<Span>;

  constructor(
    adjacency: Pick<Adjacency, "firstNode" | "offsets" | "neighbors" | "edges" | "patches">,
    private readonly version: Version,
  ) {
    this.firstNode = adjacency.firstNode;
    this.offsets = adjacency.offsets;
    this.neighbors = adjacency.neighbors;
    this.edges = adjacency.edges;
    this.nodeCount = adjacency.offsets.length - 1;
    this.isPatched = adjacency.patches.count > 0;
    this.#patches = adjacency.patches;
  }

  /** About how many slots all the lists have. */
  get size(): number {
    return this.offsets[this.nodeCount] as number;
  }

  patchAt(node: number): Span | undefined {
    return this.#patches.at(node, this.version);
  }

  patchedNodes(): Iterable<number> {
    return this.#patches.positions();
  }

  start(node: number): number {
    const patch = this.isPatched ? this.patchAt(node) : undefined;
    if (patch !== undefined) return patch.start;
    const place = node - this.firstNode;
    return place >= 0 && place < this.nodeCount ? (this.offsets[place] as number) : 0;
  }

  end(node: number): number {
    const patch = this.isPatched ? this.patchAt(node) : undefined;
    if (patch !== undefined) return patch.end;
    const place = node - this.firstNode;
    return place >= 0 && place < this.nodeCount ? (this.offsets[place + 1] as number) : 0;
  }
}

/** The first slot from `start` up to `end` whose neighbour is at least `wanted`, or else `end`. */
export function lowerBound(neighbors: Int32Array, start: number, end: number, wanted: number): number {
  let low = start;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((neighbors[middle] as number) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
