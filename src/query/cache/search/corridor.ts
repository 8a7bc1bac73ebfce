import { NodeHeap } from "../../../storage/arrays/node-heap.js";
import type { Journey } from "./shortest.js";
import { type Crossing, reverseStep, type Step } from "./step.js";
import { SLOTS_PER_TURN } from "./wave.js";

/** Sums of the same weights in another order may differ by this share. */
export const ROUNDING = 1e-9;

/** Dijkstra's search, which can be taken up again. An edge whose weight is NaN is barred. */
class Ball {
  /** The least weight that is known for each node. It is final for those within the radius. */
  readonly distances: Float64Array;
  /** No node that is still open is nearer. */
  radius = 0;
  work = 0;
  readonly #open: NodeHeap;
  #next: number;

  constructor(
    private readonly step: Step,
    private readonly weights: Float64Array,
    origin: number,
  ) {
    this.distances = new Float64Array(step.view.nodeCount).fill(Infinity);
    this.distances[origin] = 0;
    this.#open = new NodeHeap(step.view.nodeCount);
    this.#next = origin;
  }

  /** The least that the node's distance can be. */
  boundOf(node: number): number {
    return Math.min(this.distances[node] as number, this.radius);
  }

  /** Reads the edges of the nearest open node. Returns the least weight of a path over them into the other ball. */
  grow(other: Ball): number {
    const { distances, weights, radius } = this;
    const { lanes, enters } = this.step;
    const from = this.#next;
    let lightest = Infinity;
    for (const { ahead, crosses } of lanes) {
      const lastSlot = ahead.ends[from] as number;
      this.work += 1 + lastSlot - (ahead.starts[from] as number);
      for (let slot = ahead.starts[from] as number; slot < lastSlot; slot++) {
        const to = ahead.neighbors[slot] as number;
        const edge = ahead.edges[slot] as number;
        const distance = radius + (weights[edge] as number);
        if (!(distance < (distances[to] as number)) || crosses?.(edge, from, to) === false) continue;
        if (enters?.(to) === false) continue;
        distances[to] = distance;
        this.#open.push(to, distance);
        lightest = Math.min(lightest, distance + (other.distances[to] as number));
      }
    }
    this.#next = this.#open.size > 0 ? this.#open.pop() : -1;
    this.radius = distances[this.#next] ?? Infinity;
    return lightest;
  }
}

/**
 * The part of a graph that the lightest paths between two nodes can lie in, found by Dijkstra's search from both. It
 * ignores the bound on a path's length.
 */
export class Corridor {
  readonly #forward: Ball;
  readonly #backward: Ball;
  #lightest = Infinity;

  private constructor(
    private readonly journey: Journey,
    private readonly weights: Float64Array,
  ) {
    this.#forward = new Ball(journey.step, weights, journey.start);
    this.#backward = new Ball(reverseStep(journey.step), weights, journey.end);
  }

  /** The journey's step must treat both ends of an edge alike. */
  static async of(journey: Journey, weights: Float64Array): Promise<Corridor> {
    const corridor = new Corridor(journey, weights);
    const [forward, backward] = [corridor.#forward, corridor.#backward];
    for (let turnEnd = 0; forward.radius + backward.radius < corridor.#lightest; ) {
      const lightest = forward.work <= backward.work ? forward.grow(backward) : backward.grow(forward);
      corridor.#lightest = Math.min(corridor.#lightest, lightest);
      if (forward.work + backward.work < turnEnd) continue;
      turnEnd = forward.work + backward.work + SLOTS_PER_TURN;
      await journey.execution.checkpoint();
    }
    return corridor;
  }

  /** Whether every path of this weight lies within it. */
  admits(weight: number): boolean {
    return weight <= this.#lightest * (1 + ROUNDING / 2);
  }

  /** The steps from a node that may be part of a lightest path. */
  crossingsFrom(from: number): Crossing[] {
    const { lanes, enters } = this.journey.step;
    const room = this.#lightest * (1 + ROUNDING) - this.#forward.boundOf(from);
    const crossings: Crossing[] = [];
    for (const { ahead, isAlong, crosses } of from === this.journey.end ? [] : lanes) {
      for (let slot = ahead.starts[from] as number; slot < (ahead.ends[from] as number); slot++) {
        const to = ahead.neighbors[slot] as number;
        const edge = ahead.edges[slot] as number;
        if (!((this.weights[edge] as number) + this.#backward.boundOf(to) <= room)) continue;
        if (crosses?.(edge, from, to) !== false && enters?.(to) !== false) crossings.push({ from, edge, to, isAlong });
      }
    }
    return crossings;
  }
}
