import { NodeHeap } from "../../../storage/search/node-heap.js";
import type { RunContext } from "../../framework/index.js";
import type { WeightedNetwork } from "../network.js";
import { DistanceSearch } from "./distance-search.js";

/** Buckets are widened if the heaviest edge would span more of them than this. */
const MAX_SPAN = 4096;
/** Room in the ring for the current bucket, and for rounding at both ends of the heaviest edge. */
const SPARE_BUCKETS = 3;

/** Meyer and Sanders' delta-stepping, on a ring of buckets. No weight may be negative. */
export class DeltaSteppingSearch extends DistanceSearch<WeightedNetwork> {
  readonly nearestFirst = false;
  private readonly width: number;
  /** A node stays in a bucket when it moves to a nearer one, and is passed over as no longer `waiting`. */
  private readonly ring: number[][];
  /** The places in the ring that hold nodes, nearest first, so that empty buckets cost nothing. */
  private readonly occupied: NodeHeap;
  private readonly waiting = new Uint8Array(this.reached.length);

  constructor(network: WeightedNetwork, delta: number | undefined, context?: RunContext) {
    super(network, context);
    const heaviest = network.weights.reduce((most, weight) => Math.max(most, weight), Number.MIN_VALUE);
    const meanDegree = Math.max(1, network.weights.length / Math.max(1, this.reached.length));
    this.width = Math.max(delta ?? heaviest / meanDegree, heaviest / MAX_SPAN, Number.MIN_VALUE);
    this.ring = Array.from({ length: Math.ceil(heaviest / this.width) + SPARE_BUCKETS }, () => []);
    this.occupied = new NodeHeap(this.ring.length);
  }

  protected explore(source: number): void {
    const emptied: number[] = [];
    this.reached[this.reachedCount++] = source;
    this.enqueue(source, 0);
    while (this.occupied.size > 0) {
      const bucket = this.ring[this.occupied.pop()] as number[];
      // Light edges add to the bucket while it is being read.
      for (const node of bucket) {
        if (this.waiting[node] === 0) continue;
        this.waiting[node] = 0;
        emptied.push(node);
        this.relax(node, "light");
      }
      bucket.length = 0;
      for (const node of emptied) this.relax(node, "heavy");
      emptied.length = 0;
    }
  }

  private relax(node: number, kind: "light" | "heavy"): void {
    const { distances, width } = this;
    const { offsets, neighbors, weights } = this.network;
    const wantsLight = kind === "light";
    this.countScan();
    for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
      const weight = weights[slot] as number;
      const isLight = weight <= width;
      if (isLight !== wantsLight) continue;
      const neighbor = neighbors[slot] as number;
      const distance = (distances[node] as number) + weight;
      if (distance >= (distances[neighbor] as number)) continue;
      if (distances[neighbor] === Infinity) this.reached[this.reachedCount++] = neighbor;
      distances[neighbor] = distance;
      this.enqueue(neighbor, distance);
    }
  }

  private enqueue(node: number, distance: number): void {
    const step = Math.floor(distance / this.width);
    const place = step % this.ring.length;
    if ((this.ring[place] as number[]).push(node) === 1) this.occupied.push(place, step);
    this.waiting[node] = 1;
  }
}
