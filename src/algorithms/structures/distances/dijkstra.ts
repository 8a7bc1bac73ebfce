import { NodeHeap } from "../../../storage/arrays/node-heap.js";
import type { WeightedNetwork } from "../network.js";
import { DistanceSearch } from "./distance-search.js";

/** Dijkstra's algorithm. No weight may be negative. */
export class DijkstraSearch extends DistanceSearch<WeightedNetwork> {
  readonly nearestFirst = true;
  private readonly heap = new NodeHeap(this.reached.length);

  protected explore(source: number): void {
    const { distances, reached, heap } = this;
    const { offsets, neighbors, weights } = this.network;
    heap.push(source, 0);
    while (heap.size > 0) {
      this.countScan();
      const node = heap.pop();
      reached[this.reachedCount++] = node;
      const base = distances[node] as number;
      const end = offsets[node + 1] as number;
      for (let slot = offsets[node] as number; slot < end; slot++) {
        const neighbor = neighbors[slot] as number;
        const distance = base + (weights[slot] as number);
        if (distance >= (distances[neighbor] as number)) continue;
        distances[neighbor] = distance;
        heap.push(neighbor, distance);
      }
    }
  }
}
