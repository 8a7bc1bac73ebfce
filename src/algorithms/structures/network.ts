import { gather } from "../../storage/arrays/shared-arrays.js";
import { type Adjacency, type Graph, type NeighborLists, sharedFloat64, sharedInt32 } from "../framework/index.js";

/** Neighbour lists with a weight in each slot, which hot loops read in order. Without weights, each counts as 1. */
export interface Network extends NeighborLists {
  readonly weights: Float64Array | undefined;
}

export interface WeightedNetwork extends Network {
  readonly weights: Float64Array;
}

export function networkOf({ offsets, neighbors, edges }: Adjacency, edgeWeights?: Float64Array): Network {
  return { offsets, neighbors, weights: edgeWeights && gather(edgeWeights, edges, sharedFloat64(edges.length)) };
}

/** The same edges as a result of `graph.along`, followed the other way. */
export function reverseOf(graph: Graph, adjacency: Adjacency): Adjacency {
  if (adjacency === graph.incoming) return graph.outgoing;
  return adjacency.neighbors === graph.targets ? graph.incoming : adjacency;
}

/** The same lists with only the slots that pass `test`. */
export function slotsWhere(adjacency: Adjacency, test: (node: number, slot: number) => boolean): Adjacency {
  const offsets = sharedInt32(adjacency.offsets.length);
  const neighbors = sharedInt32(adjacency.neighbors.length);
  const edges = sharedInt32(adjacency.edges.length);
  let count = 0;
  for (let node = 0; node + 1 < offsets.length; node++) {
    for (let slot = adjacency.offsets[node] as number; slot < (adjacency.offsets[node + 1] as number); slot++) {
      if (!test(node, slot)) continue;
      neighbors[count] = adjacency.neighbors[slot] as number;
      edges[count++] = adjacency.edges[slot] as number;
    }
    offsets[node + 1] = count;
  }
  return { offsets, neighbors: neighbors.subarray(0, count), edges: edges.subarray(0, count) };
}

/**
 * The same network with node `order[n]` called `n`, and each node's new number. Each list keeps its order, so sums over
 * it round as before.
 */
export function renumbered(network: Network, order: Int32Array): { network: Network; places: Int32Array } {
  const places = inverseOf(order);
  const offsets = sharedInt32(network.offsets.length);
  const neighbors = sharedInt32(network.neighbors.length);
  const weights = network.weights && sharedFloat64(network.weights.length);
  let count = 0;
  for (let place = 0; place < order.length; place++) {
    const node = order[place] as number;
    const end = network.offsets[node + 1] as number;
    for (let slot = network.offsets[node] as number; slot < end; slot++) {
      if (weights) weights[count] = network.weights?.[slot] as number;
      neighbors[count++] = places[network.neighbors[slot] as number] as number;
    }
    offsets[place + 1] = count;
  }
  return { network: { offsets, neighbors, weights }, places };
}

function inverseOf(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place] as number] = place;
  return places;
}

/** One slot for each pair of adjacent nodes, weighing as much as their edges together. Self-loops are left out. */
export function mergeParallel(adjacency: Adjacency, edgeWeights?: Float64Array): WeightedNetwork {
  const offsets = sharedInt32(adjacency.offsets.length);
  const neighbors = sharedInt32(adjacency.neighbors.length);
  const weights = sharedFloat64(adjacency.neighbors.length);
  let count = 0;
  for (let node = 0; node + 1 < offsets.length; node++) {
    let previous = -1;
    for (let slot = adjacency.offsets[node] as number; slot < (adjacency.offsets[node + 1] as number); slot++) {
      const neighbor = adjacency.neighbors[slot] as number;
      if (neighbor === node) continue;
      if (neighbor !== previous) neighbors[count++] = previous = neighbor;
      (weights[count - 1] as number) += edgeWeights ? (edgeWeights[adjacency.edges[slot] as number] as number) : 1;
    }
    offsets[node + 1] = count;
  }
  return { offsets, neighbors: neighbors.subarray(0, count), weights: weights.subarray(0, count) };
}

/** The sum of the weights in each node's list. */
export function weightedDegrees({ offsets, weights }: WeightedNetwork): Float64Array {
  const degrees = new Float64Array(offsets.length - 1);
  for (let node = 0; node < degrees.length; node++) {
    for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
      (degrees[node] as number) += weights[slot] as number;
    }
  }
  return degrees;
}

/** The first slot in a node's list that holds `neighbor`, or -1. */
export function slotOf({ offsets, neighbors }: NeighborLists, node: number, neighbor: number): number {
  const end = offsets[node + 1] as number;
  let low = offsets[node] as number;
  let high = end;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((neighbors[middle] as number) < neighbor) low = middle + 1;
    else high = middle;
  }
  return low < end && neighbors[low] === neighbor ? low : -1;
}
