import type { Stage } from "../../../model/algebra/traversal.js";
import { required } from "../../../model/errors/error.js";
import type { NodeValue } from "../../../model/values/element.js";
import type { Execution } from "../execution.js";
import type { Place, Side, Stride } from "./stride.js";
import type { StrideReader } from "./stride-reader.js";
import type { StrideSource } from "./wave.js";

/** A node, reached by some rounds of one stage. Past the last stage it is an end of the chain. */
export interface ChainPlace extends Place {
  readonly node: NodeValue;
  readonly stage: number;
  readonly rounds: number;
}

/** A stage as one row sees it. */
export interface StageSource extends Pick<Stage, "min" | "max"> {
  readonly reader: StrideReader;
  endsAmong(nodes: readonly NodeValue[]): Promise<ReadonlySet<number>>;
}

/** A place, and its rounds in the stage that it is about to go on in, which may be a later one than its own. */
type Walker = readonly [place: ChainPlace, rounds: number];

/**
 * The product of the graph and a chain, in which each match is a path and a plain search can find it. A match has one
 * stride more than it has edges: the last, with no edge, leads to its end.
 */
export class ChainReader implements StrideSource<ChainPlace> {
  /** By stage and rounds, then by node. */
  readonly #places = new Map<string, Map<number, ChainPlace>>();
  #placeCount = 0;

  constructor(
    private readonly stages: readonly StageSource[],
    readonly execution: Execution,
  ) {}

  placeOf(node: NodeValue, stage: number, rounds: number): ChainPlace {
    const key = `${stage} ${rounds}`;
    const byNode = this.#places.get(key) ?? new Map<number, ChainPlace>();
    this.#places.set(key, byNode);
    const place = byNode.get(node.uuid) ?? { uuid: this.#placeCount++, node, stage, rounds };
    byNode.set(node.uuid, place);
    return place;
  }

  /** Only reads forward. */
  async read(_side: Side, places: readonly ChainPlace[]): Promise<Stride<ChainPlace>[]> {
    const strides: Stride<ChainPlace>[] = [];
    let passed: ChainPlace[] = [];
    for (const [index, { min, endsAmong }] of this.stages.entries()) {
      const within = places.filter(({ stage }) => stage === index).map((place): Walker => [place, place.rounds]);
      const walkers = within.concat(passed.map((place): Walker => [place, 0]));
      await this.#addRounds(index, walkers, strides);
      const finished = walkers.flatMap(([place, rounds]) => (rounds >= min ? [place] : []));
      const ends = await endsAmong(finished.map(({ node }) => node));
      passed = finished.filter(({ node }) => ends.has(node.uuid));
    }
    for (const from of passed) {
      const to = this.placeOf(from.node, this.stages.length, 0);
      strides.push({ from, to, nodes: [from.node], edges: [], continues: true, ends: true, weight: 0 });
    }
    await this.execution.checkpoint();
    return strides;
  }

  async #addRounds(stage: number, walkers: readonly Walker[], strides: Stride<ChainPlace>[]): Promise<void> {
    const { reader, min, max = Infinity } = required(this.stages[stage], "stage");
    const going = walkers.filter(([, rounds]) => rounds < max);
    const nodes = going.map(([{ node }]) => node);
    await reader.load("forward", nodes);
    for (const [from, rounds] of going) {
      // Past its lower bound, how far a stage with no upper bound has come makes no difference.
      const counted = max === Infinity ? Math.min(rounds + 1, min) : rounds + 1;
      for (const stride of reader.known("forward", from.node) ?? []) {
        if (!stride.continues && counted < min) continue;
        const to = this.placeOf(stride.to, stage, stride.continues ? counted : max);
        strides.push({ ...stride, from, to, continues: true });
      }
      this.execution.checkHeld(strides.length);
    }
  }
}
