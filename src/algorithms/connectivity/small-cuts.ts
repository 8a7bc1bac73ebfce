import { NodeHeap } from "../../storage/search/node-heap.js";
import { sequence } from "../framework/index.js";
import { contract, DROPPED } from "../structures/contraction.js";
import { DisjointSets } from "../structures/disjoint-sets.js";
import { type WeightedNetwork, weightedDegrees } from "../structures/network.js";
import { FlowSplit } from "./flow-split.js";

/** Rounds go on while each leaves less than this share of the nodes. */
const SHRINKAGE = 0.8;

/**
 * Splits a network only at cuts that weigh less than `k`, and splits every component that has such a cut (Chang et
 * al., 2013). Each round cuts off the nodes of too low a degree, and merges those that no small cut separates. On a
 * ring or a grid a round merges only a few, so flows take over. Returns each node's part, named by its least member.
 */
export function splitAtSmallCuts(whole: WeightedNetwork, k: number, onStep: () => void): Int32Array {
  const parts = new DisjointSets(whole.offsets.length - 1);
  let network = whole;
  let representatives = sequence(whole.offsets.length - 1);
  let before = Infinity;
  while (representatives.length < SHRINKAGE * before) {
    before = representatives.length;
    onStep();
    const degrees = degreesAfterPeeling(network, k);
    const merged = new DisjointSets(degrees.length);
    mergeInseparable(network, degrees, k, merged);

    const groups = new Int32Array(degrees.length).fill(DROPPED);
    const remaining: number[] = [];
    for (const [node, representative] of representatives.entries()) {
      if ((degrees[node] as number) < k) continue;
      const root = merged.find(node);
      groups[node] = root === node ? remaining.push(representative) - 1 : (groups[root] as number);
      parts.union(representative, representatives[root] as number);
    }
    network = contract(network, groups, remaining.length);
    representatives = Int32Array.from(remaining);
  }
  const join = (one: number, other: number): boolean =>
    parts.union(representatives[one] as number, representatives[other] as number);
  new FlowSplit(network, k).run(join, onStep);
  return parts.labels();
}

/** Takes out nodes of a degree below `k` until none is left. Those taken out keep a degree below `k`. */
function degreesAfterPeeling(network: WeightedNetwork, k: number): Float64Array {
  const { offsets, neighbors, weights } = network;
  const degrees = weightedDegrees(network);
  const peeled: number[] = [];
  for (let node = 0; node < degrees.length; node++) if ((degrees[node] as number) < k) peeled.push(node);
  for (const node of peeled) {
    for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
      const neighbor = neighbors[slot] as number;
      if ((degrees[neighbor] as number) < k) continue;
      (degrees[neighbor] as number) -= weights[slot] as number;
      if ((degrees[neighbor] as number) < k) peeled.push(neighbor);
    }
  }
  return degrees;
}

/**
 * Scans next the node most attached to those scanned. An edge that brings an attachment to `k` joins two nodes that no
 * smaller cut separates (Nagamochi and Ibaraki), and each component has one.
 */
function mergeInseparable(network: WeightedNetwork, degrees: Float64Array, k: number, merged: DisjointSets): void {
  const { offsets, neighbors, weights } = network;
  const done = Uint8Array.from(degrees, (degree) => (degree < k ? 1 : 0));
  const attachments = new Float64Array(degrees.length);
  const heap = new NodeHeap(degrees.length);
  for (let root = 0; root < degrees.length; root++) {
    if (done[root] === 0) heap.push(root, 0);
    while (heap.size > 0) {
      const node = heap.pop();
      done[node] = 1;
      for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
        const neighbor = neighbors[slot] as number;
        if (done[neighbor] === 1) continue;
        const attachment = (attachments[neighbor] as number) + (weights[slot] as number);
        attachments[neighbor] = attachment;
        if (attachment >= k) merged.union(node, neighbor);
        heap.push(neighbor, -attachment);
      }
    }
  }
}
