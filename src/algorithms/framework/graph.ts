import { sequence, sharedInt32 } from "../../storage/arrays/shared-arrays.js";
import type { Direction } from "../../storage/projections/projection.js";
import type { Adjacency, NeighborLists, Topology } from "../../storage/projections/topology.js";

/**
 * A graph as an algorithm sees it: nodes and edges are indexes from 0. Every array is on shared memory and must not
 * be changed. Views are built on first use, in linear time.
 */
export class Graph {
  readonly nodeCount: number;
  readonly edgeCount: number;
  /** The ends of each edge. Edges are in order of source, and then of target. */
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly incoming: Adjacency;
  private views: { outgoing?: Adjacency; undirected?: Adjacency; simple?: NeighborLists } = {};

  constructor(
    readonly topology: Topology,
    private readonly projectedDirection: Direction,
  ) {
    this.nodeCount = topology.nodeUuids.length;
    this.edgeCount = topology.edgeUuids.length;
    this.sources = topology.sources;
    this.targets = topology.targets;
    this.incoming = topology.incoming;
  }

  get outgoing(): Adjacency {
    const { outOffsets, targets } = this.topology;
    this.views.outgoing ??= { offsets: outOffsets, neighbors: targets, edges: sequence(this.edgeCount) };
    return this.views.outgoing;
  }

  /** Each edge at both of its ends, so a self-loop is twice in its node's list. */
  get undirected(): Adjacency {
    this.views.undirected ??= mergeDirections(this.topology);
    return this.views.undirected;
  }

  /** The distinct neighbours of each node in either direction, without the node itself. */
  get simple(): NeighborLists {
    this.views.simple ??= distinctNeighbors(this.undirected);
    return this.views.simple;
  }

  /** The edges to follow for a user's `direction`. A projection made with one direction offers no other. */
  along(direction: Direction): Adjacency {
    const allowed = this.projectedDirection;
    if (direction === "both" && allowed === "both") return this.undirected;
    if (direction !== "in" && allowed !== "in") return this.outgoing;
    if (direction !== "out" && allowed !== "out") return this.incoming;
    return { offsets: sharedInt32(this.nodeCount + 1), neighbors: sharedInt32(0), edges: sharedInt32(0) };
  }
}

export function degreeOf({ offsets }: NeighborLists, node: number): number {
  return (offsets[node + 1] as number) - (offsets[node] as number);
}

function mergeDirections({ outOffsets, targets, incoming }: Topology): Adjacency {
  const offsets = sharedInt32(outOffsets.length);
  const neighbors = sharedInt32(2 * targets.length);
  const edges = sharedInt32(2 * targets.length);
  let outSlot = 0;
  let inSlot = 0;
  for (let next = 1; next < offsets.length; next++) {
    const outEnd = outOffsets[next] as number;
    const inEnd = incoming.offsets[next] as number;
    for (let slot = outSlot + inSlot; slot < outEnd + inEnd; slot++) {
      const outFirst =
        inSlot === inEnd ||
        (outSlot < outEnd && (targets[outSlot] as number) <= (incoming.neighbors[inSlot] as number));
      neighbors[slot] = (outFirst ? targets[outSlot] : incoming.neighbors[inSlot]) as number;
      edges[slot] = outFirst ? outSlot++ : (incoming.edges[inSlot++] as number);
    }
    offsets[next] = outEnd + inEnd;
  }
  return { offsets, neighbors, edges };
}

/** The same lists without repeats and without self-loops. */
function distinctNeighbors(lists: NeighborLists): NeighborLists {
  const offsets = sharedInt32(lists.offsets.length);
  const neighbors = sharedInt32(lists.neighbors.length);
  let count = 0;
  for (let node = 0; node + 1 < offsets.length; node++) {
    let previous = -1;
    for (let slot = lists.offsets[node] as number; slot < (lists.offsets[node + 1] as number); slot++) {
      const neighbor = lists.neighbors[slot] as number;
      if (neighbor !== previous && neighbor !== node) neighbors[count++] = neighbor;
      previous = neighbor;
    }
    offsets[node + 1] = count;
  }
  return { offsets, neighbors: neighbors.subarray(0, count) };
}
