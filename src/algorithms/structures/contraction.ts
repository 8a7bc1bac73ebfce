import { groupByKey, offsetsOf } from "../../storage/projections/topology.js";
import type { Network, WeightedNetwork } from "./network.js";

/** The group of a node that is left out. */
export const DROPPED = -1;

/**
 * The network of the groups, in which the weights between two groups add up. It has no self-loops, and its lists are
 * in no particular order. Only the slots that pass `keeps` count.
 */
export function contract(
  network: Network,
  groups: Int32Array,
  groupCount: number,
  keeps?: (node: number, neighbor: number) => boolean,
): WeightedNetwork {
  const keys = groups.map((group) => (group === DROPPED ? groupCount : group));
  const starts = offsetsOf(keys, groupCount + 1);
  const members = groupByKey(keys, starts);
  const offsets = new Int32Array(groupCount + 1);
  const neighbors = new Int32Array(Math.min(network.neighbors.length, groupCount * groupCount));
  const weights = new Float64Array(neighbors.length);
  const lastSlotTo = new Int32Array(groupCount).fill(-1);
  let count = 0;

  const addSlots = (node: number, group: number): void => {
    for (let slot = network.offsets[node] as number; slot < (network.offsets[node + 1] as number); slot++) {
      const neighbor = network.neighbors[slot] as number;
      const other = groups[neighbor] as number;
      if (other === DROPPED || other === group || keeps?.(node, neighbor) === false) continue;
      if ((lastSlotTo[other] as number) < (offsets[group] as number)) {
        lastSlotTo[other] = count;
        neighbors[count++] = other;
      }
      (weights[lastSlotTo[other] as number] as number) += network.weights?.[slot] ?? 1;
    }
  };
  for (let group = 0; group < groupCount; group++) {
    for (let rank = starts[group] as number; rank < (starts[group + 1] as number); rank++) {
      addSlots(members[rank] as number, group);
    }
    offsets[group + 1] = count;
  }
  return { offsets, neighbors: neighbors.subarray(0, count), weights: weights.subarray(0, count) };
}
