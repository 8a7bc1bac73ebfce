import { Ball } from "../../storage/search/dijkstra.js";
import { type Crossing, reverseStep, SLOTS_PER_TURN } from "../../storage/search/step.js";
import type { Journey } from "./shortest.js";

/** Sums of the same weights in another order may differ by this share. */
export const ROUNDING = 1e-9;

/** NaN bars the edge. */
export type WeightOf = (edge: number) => number;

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
    private readonly weightOf: WeightOf,
  ) {
    this.#forward = new Ball(journey.step, weightOf).start(journey.start);
    this.#backward = new Ball(reverseStep(journey.step), weightOf).start(journey.end);
  }

  /** The journey's step must treat both ends of an edge alike. */
  static async of(journey: Journey, weightOf: WeightOf): Promise<Corridor> {
    const corridor = new Corridor(journey, weightOf);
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
    if (from === this.journey.end) return [];
    const { ahead, crosses, enters } = this.journey.step;
    const room = this.#lightest * (1 + ROUNDING) - this.#forward.boundOf(from);
    const crossings: Crossing[] = [];
    for (let slot = ahead.start(from), end = ahead.end(from); slot < end; slot++) {
      const to = ahead.neighbors[slot] as number;
      const edge = ahead.edges[slot] as number;
      if (!(this.weightOf(edge) + this.#backward.boundOf(to) <= room)) continue;
      if (crosses?.(edge, from, to) !== false && enters?.(to) !== false) crossings.push({ from, edge, to });
    }
    return crossings;
  }
}
