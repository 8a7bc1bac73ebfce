import { HopgateError } from "../../../model/errors/error.js";
import type { WeightedNetwork } from "../network.js";
import { DistanceSearch } from "./distance-search.js";

const NO_PARENT = -1;

/** The queue-based form of Bellman-Ford. Weights may be negative, but a negative cycle within reach is refused. */
export class SpfaSearch extends DistanceSearch<WeightedNetwork> {
  readonly nearestFirst = false;
  /** A ring, in which no node is twice. */
  private readonly queue = new Int32Array(this.reached.length);
  private readonly queued = new Uint8Array(this.reached.length);
  private readonly parents = new Int32Array(this.reached.length);
  private head = 0;
  private queueLength = 0;

  protected explore(source: number): void {
    const { queue } = this;
    this.reached[this.reachedCount++] = source;
    this.parents[source] = NO_PARENT;
    this.enqueue(source);
    for (let scans = 1; this.queueLength > 0; scans++) {
      const node = queue[this.head] as number;
      this.head = (this.head + 1) % queue.length;
      this.queueLength--;
      this.queued[node] = 0;
      this.relax(node);
      if (scans % queue.length === 0) this.refuseNegativeCycle();
    }
  }

  private relax(node: number): void {
    const { distances } = this;
    const { offsets, neighbors, weights } = this.network;
    this.countScan();
    for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
      const neighbor = neighbors[slot] as number;
      const distance = (distances[node] as number) + (weights[slot] as number);
      if (distance >= (distances[neighbor] as number)) continue;
      if (distances[neighbor] === Infinity) this.reached[this.reachedCount++] = neighbor;
      distances[neighbor] = distance;
      this.parents[neighbor] = node;
      if (this.queued[neighbor] === 0) this.enqueue(neighbor);
    }
  }

  private enqueue(node: number): void {
    this.queue[(this.head + this.queueLength++) % this.queue.length] = node;
    this.queued[node] = 1;
  }

  /** Only a negative cycle makes the parents form a cycle, and it does so long before Bellman-Ford's last round. */
  private refuseNegativeCycle(): void {
    const walkThrough = new Int32Array(this.reached.length);
    for (let walk = 1; walk <= this.reachedCount; walk++) {
      let node = this.reached[walk - 1] as number;
      for (; node !== NO_PARENT && walkThrough[node] === 0; node = this.parents[node] as number) {
        walkThrough[node] = walk;
      }
      if (node === NO_PARENT || walkThrough[node] !== walk) continue;
      throw new HopgateError(
        "INVALID_VALUE",
        "The source reaches a negative cycle, so there are no shortest paths. " +
          'Without a "direction", every negative weight makes one.',
      );
    }
  }
}
