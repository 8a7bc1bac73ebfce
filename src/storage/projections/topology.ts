import { gather, sharedFloat64, sharedInt32 } from "../arrays/shared-arrays.js";
import { runAtOnce, type Stages } from "../arrays/stages.js";

/**
 * Compressed neighbour lists. Those of `node` fill the slots from `offsets[node]` up to `offsets[node + 1]`, in
 * ascending order of neighbour, so parallel edges lie side by side.
 */
export interface NeighborLists {
  readonly offsets: Int32Array;
  readonly neighbors: Int32Array;
}

export interface Adjacency extends NeighborLists {
  /** The edge that each slot stands for. */
  readonly edges: Int32Array;
}

/**
 * The shape of a graph, all on shared memory and never changed: 24 bytes an edge and 16 a node. Nodes are numbered
 * from 0 in order of `uuid`. Edges are numbered by source and then by target, so `targets` doubles as the outgoing
 * neighbour lists.
 */
export interface Topology {
  readonly nodeUuids: Float64Array;
  readonly edgeUuids: Float64Array;
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly outOffsets: Int32Array;
  readonly incoming: Adjacency;
}

/** Edges in any order, with their ends as node indexes. */
export interface EdgeList {
  readonly uuids: ArrayLike<number>;
  readonly sources: Int32Array;
  readonly targets: Int32Array;
}

/** Where the entries of each key start once they are grouped by key, and last their number. */
export function offsetsOf(keys: Int32Array, keyCount: number): Int32Array {
  const offsets = sharedInt32(keyCount + 1);
  for (let index = 0; index < keys.length; index++) (offsets[(keys[index] as number) + 1] as number)++;
  for (let key = 0; key < keyCount; key++) (offsets[key + 1] as number) += offsets[key] as number;
  return offsets;
}

/** The positions of `keys` grouped by key: a counting sort. Equal keys keep their order, or that in `within`. */
export function groupByKey(keys: Int32Array, offsets: Int32Array, within?: Int32Array): Int32Array {
  const next = offsets.slice();
  const grouped = sharedInt32(keys.length);
  for (let index = 0; index < keys.length; index++) {
    const position = within ? (within[index] as number) : index;
    grouped[(next[keys[position] as number] as number)++] = position;
  }
  return grouped;
}

/** Takes linear time. `order` gives, for each edge of the topology, its position in `edges`. */
export function* buildTopology(
  nodeUuids: Float64Array,
  edges: EdgeList,
): Stages<{ topology: Topology; order: Int32Array }> {
  const edgeCount = edges.sources.length;
  const inOffsets = offsetsOf(edges.targets, nodeUuids.length);
  const outOffsets = offsetsOf(edges.sources, nodeUuids.length);
  yield;
  const byTarget = groupByKey(edges.targets, inOffsets);
  yield;
  const order = groupByKey(edges.sources, outOffsets, byTarget);
  yield;
  const sources = gather(edges.sources, order, sharedInt32(edgeCount));
  const targets = gather(edges.targets, order, sharedInt32(edgeCount));
  yield;
  const inEdges = groupByKey(targets, inOffsets);
  yield;
  const incoming = { offsets: inOffsets, neighbors: gather(sources, inEdges, sharedInt32(edgeCount)), edges: inEdges };
  yield;
  const edgeUuids = gather(edges.uuids, order, sharedFloat64(edgeCount));
  return { topology: { nodeUuids, edgeUuids, sources, targets, outOffsets, incoming }, order };
}

/** The same nodes with only the edges in `kept`, which ascend. Edge `kept[i]` becomes edge `i`. */
export function keepEdges(topology: Topology, kept: Int32Array): Topology {
  const stages = buildTopology(topology.nodeUuids, {
    uuids: gather(topology.edgeUuids, kept, new Float64Array(kept.length)),
    sources: gather(topology.sources, kept, new Int32Array(kept.length)),
    targets: gather(topology.targets, kept, new Int32Array(kept.length)),
  });
  return runAtOnce(stages).topology;
}
