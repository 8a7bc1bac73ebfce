import { NumberList } from "../../storage/arrays/number-list.js";
import {
  type Crossing,
  crossingsInto,
  reverseCrossing,
  reverseStep,
  SLOTS_PER_TURN,
  type Step,
} from "../../storage/search/step.js";
import { addTo } from "../executor/adjacency.js";
import { ROUNDING, type WeightOf } from "./corridor.js";
import type { Journey } from "./shortest.js";

const NONE = -1;

/** For each node and number of edges, the least weight of a way to the end. It is relaxed one edge at a time. */
class RemainingWeights {
  /** The least weight so far, with any number of edges. */
  readonly least: Float64Array;
  /** Each gain is recorded with the one before it for the same node, so the records of a node lead to fewer edges. */
  readonly #newest: Int32Array;
  readonly #records = { weights: new NumberList(), lengths: new NumberList(), earlier: new NumberList() };
  #frontier: number[];

  constructor(
    private readonly journey: Journey,
    private readonly backward: Step,
    private readonly weightOf: WeightOf,
  ) {
    this.least = new Float64Array(backward.nodeLimit).fill(Infinity);
    this.#newest = new Int32Array(backward.nodeLimit).fill(NONE);
    this.least[journey.end] = 0;
    this.#frontier = [journey.end];
  }

  /** Looks no further than the weight `ceiling`. */
  async fill(ceiling: number): Promise<void> {
    const { start, max, execution } = this.journey;
    for (let length = 0; this.#frontier.length > 0; length++) {
      const labels = this.#frontier.map((node) => [node, this.#record(node, length)] as const);
      execution.checkHeld(this.#records.weights.length);
      this.#frontier = [];
      if (length === max) return;
      const gained = new Set<number>();
      let work = 0;
      for (const [node, weight] of labels) {
        work += this.#relax(node, weight, Math.min(ceiling, this.least[start] as number) * (1 + ROUNDING), gained);
        if (work < SLOTS_PER_TURN) continue;
        work = 0;
        await execution.checkpoint();
      }
      this.#frontier = [...gained];
    }
  }

  within(node: number, length: number): number {
    const { weights, lengths, earlier } = this.#records;
    let record = this.#newest[node] as number;
    while (record !== NONE && lengths.at(record) > length) record = earlier.at(record);
    return record === NONE ? Infinity : weights.at(record);
  }

  #record(node: number, length: number): number {
    const { weights, lengths, earlier } = this.#records;
    earlier.push(this.#newest[node] as number);
    this.#newest[node] = weights.length;
    weights.push(this.least[node] as number);
    lengths.push(length);
    return this.least[node] as number;
  }

  /** Returns how many slots it has read. */
  #relax(from: number, base: number, limit: number, gained: Set<number>): number {
    const { least, weightOf } = this;
    const { ahead, crosses, enters } = this.backward;
    let work = 1;
    for (let slot = ahead.start(from), end = ahead.end(from); slot < end; slot++, work++) {
      const to = ahead.neighbors[slot] as number;
      const edge = ahead.edges[slot] as number;
      const weight = base + weightOf(edge);
      if (!(weight <= limit && weight < (least[to] as number))) continue;
      if (crosses?.(edge, from, to) === false || enters?.(to) === false) continue;
      least[to] = weight;
      gained.add(to);
    }
    return work;
  }
}

/**
 * The steps of the lightest paths that keep to the bound on length, by the node that each leaves. One of those paths
 * must weigh at most `ceiling`. This is for when the lightest of all is too long, which Dijkstra's order cannot avoid.
 */
export async function boundedCorridor(
  journey: Journey,
  weightOf: WeightOf,
  ceiling: number,
): Promise<Map<number, Crossing[]>> {
  const { step, start, end, max, execution } = journey;
  const backward = reverseStep(step);
  const remaining = new RemainingWeights(journey, backward, weightOf);
  await remaining.fill(ceiling);
  const limit = (remaining.least[start] as number) * (1 + ROUNDING);
  const corridor = new Map<number, Crossing[]>();
  const taken = new Set<string>();
  const least = new Map([[start, 0]]);
  let frontier = new Map(least);
  for (let left = max - 1; left >= 0 && frontier.size > 0; left--) {
    const next = new Map<number, number>();
    for (const [from, base] of frontier) {
      const isOnTheWay = (to: number): boolean => base + remaining.within(to, left) <= limit;
      for (const crossing of crossingsInto(backward, from, isOnTheWay).map(reverseCrossing)) {
        const weight = base + weightOf(crossing.edge);
        if (!(weight + remaining.within(crossing.to, left) <= limit)) continue;
        if (taken.size < taken.add(`${crossing.edge} ${from}`).size) addTo(corridor, from, crossing);
        if (crossing.to === end || weight >= (least.get(crossing.to) ?? Infinity)) continue;
        least.set(crossing.to, weight);
        next.set(crossing.to, weight);
      }
      await execution.checkpoint();
    }
    frontier = next;
  }
  return corridor;
}
