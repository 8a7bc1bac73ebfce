import type { Adjacency } from "../../../storage/projections/topology.js";

/** The neighbours of `node` fill the slots from `starts[node]` up to `ends[node]`, in ascending order. */
export interface SortedLists {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly neighbors: Int32Array;
}

/**
 * Neighbour lists that can be edited without disturbing their readers. An edited list is written anew into the spare
 * slots at the end, which all versions share, and only `starts` and `ends` are copied.
 */
export interface Lists extends SortedLists {
  /** The edge that each slot stands for. */
  readonly edges: Int32Array;
  readonly slots: { used: number };
}

export interface ListEdit {
  readonly added: { readonly neighbor: number; readonly edge: number }[];
  readonly removedEdges: Set<number>;
}

const SPARE_SHARE = 1 / 8;
const LEAST_SPARE = 64;

function emptySlots(needed: number): Pick<Lists, "neighbors" | "edges"> {
  const capacity = needed + Math.ceil(needed * SPARE_SHARE) + LEAST_SPARE;
  return { neighbors: new Int32Array(capacity), edges: new Int32Array(capacity) };
}

export function listsOf(adjacency: Adjacency): Lists {
  const used = adjacency.neighbors.length;
  const { neighbors, edges } = emptySlots(used);
  neighbors.set(adjacency.neighbors);
  edges.set(adjacency.edges);
  const offsets = new Int32Array(adjacency.offsets);
  return { starts: offsets.subarray(0, -1), ends: offsets.subarray(1), neighbors, edges, slots: { used } };
}

export function bytesOfLists({ starts, ends, neighbors, edges }: Lists): number {
  return starts.byteLength + ends.byteLength + neighbors.byteLength + edges.byteLength;
}

export function degreeIn({ starts, ends }: SortedLists, node: number): number {
  return (ends[node] as number) - (starts[node] as number);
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

/** A new version, for `nodeCount` nodes. The old one stays as it was. */
export function editLists(old: Lists, nodeCount: number, edits: ReadonlyMap<number, ListEdit>): Lists {
  if (edits.size === 0 && nodeCount === old.starts.length) return old;
  let lists: Lists = { ...old, starts: new Int32Array(nodeCount), ends: new Int32Array(nodeCount) };
  lists.starts.set(old.starts);
  lists.ends.set(old.ends);
  let needed = 0;
  for (const [node, { added }] of edits) needed += degreeIn(lists, node) + added.length;
  if (lists.slots.used + needed > lists.neighbors.length) lists = repack(lists, needed);
  for (const [node, edit] of edits) rewriteList(lists, node, edit);
  return lists;
}

/** Moves the lists into new slots, without the gaps that edits have left. It changes `starts` and `ends` in place. */
function repack(lists: Lists, extra: number): Lists {
  const { starts, ends } = lists;
  let live = 0;
  for (let node = 0; node < starts.length; node++) live += degreeIn(lists, node);
  const { neighbors, edges } = emptySlots(live + extra);
  let used = 0;
  for (let node = 0; node < starts.length; node++) {
    const start = starts[node] as number;
    const end = ends[node] as number;
    starts[node] = used;
    for (let slot = start; slot < end; slot++) {
      neighbors[used] = lists.neighbors[slot] as number;
      edges[used++] = lists.edges[slot] as number;
    }
    ends[node] = used;
  }
  return { starts, ends, neighbors, edges, slots: { used } };
}

function rewriteList(lists: Lists, node: number, { added, removedEdges }: ListEdit): void {
  const { starts, ends, neighbors, edges, slots } = lists;
  const end = ends[node] as number;
  let slot = starts[node] as number;
  const keepBelow = (limit: number): void => {
    for (; slot < end && (neighbors[slot] as number) < limit; slot++) {
      if (removedEdges.size > 0 && removedEdges.has(edges[slot] as number)) continue;
      neighbors[slots.used] = neighbors[slot] as number;
      edges[slots.used++] = edges[slot] as number;
    }
  };
  starts[node] = slots.used;
  for (const { neighbor, edge } of added.toSorted((a, b) => a.neighbor - b.neighbor)) {
    keepBelow(neighbor);
    neighbors[slots.used] = neighbor;
    edges[slots.used++] = edge;
  }
  keepBelow(Infinity);
  ends[node] = slots.used;
}
