import { NodeHeap } from "./node-heap.js";
import type { Step } from "./step.js";

/** The weight of the edge in a slot. None may be negative, and NaN bars the edge. */
export type Weights = Float64Array | ((edge: number) => number);

/** Dijkstra's search, one node at a time. */
export class Ball {
  /** No node that is still open is nearer. */
  radius = Infinity;
  /** The nearest open node, or -1. */
  next = -1;
  /** How many slots it has read. */
  work = 0;
  readonly #open: NodeHeap;

  /** `distances` must be all infinity. It gets the least weight that is known for each node, which is final within the radius. */
  constructor(
    private readonly step: Omit<Step, "behind">,
    /** By slot, or a function of the edge. */
    private readonly weights: Weights,
    readonly distances: Float64Array = new Float64Array(step.nodeLimit).fill(Infinity),
  ) {
    this.#open = new NodeHeap(step.nodeLimit);
  }

  /** It must have no open node. */
  start(origin: number): this {
    this.distances[origin] = 0;
    this.radius = 0;
    this.next = origin;
    return this;
  }

  /** The least that the node's distance can be. */
  boundOf(node: number): number {
    return Math.min(this.distances[node] as number, this.radius);
  }

  /** Reads the edges of the nearest open node. Returns the least weight of a path over them into the other ball. */
  grow(other?: Ball): number {
    const { distances, weights, radius, next: from } = this;
    const { ahead, crosses, enters } = this.step;
    const { neighbors, edges } = ahead;
    const open = this.#open;
    const firstSlot = ahead.start(from);
    const lastSlot = ahead.end(from);
    let lightest = Infinity;
    this.work += 1 + lastSlot - firstSlot;
    for (let slot = firstSlot; slot < lastSlot; slot++) {
      const to = neighbors[slot] as number;
      const distance =
        radius + (typeof weights === "function" ? weights(edges[slot] as number) : (weights[slot] as number));
      if (!(distance < (distances[to] as number))) continue;
      if (crosses?.(edges[slot] as number, from, to) === false || enters?.(to) === false) continue;
      distances[to] = distance;
      open.push(to, distance);
      if (other) lightest = Math.min(lightest, distance + (other.distances[to] as number));
    }
    this.next = open.size > 0 ? open.pop() : -1;
    this.radius = this.next < 0 ? Infinity : (distances[this.next] as number);
    return lightest;
  }
}
