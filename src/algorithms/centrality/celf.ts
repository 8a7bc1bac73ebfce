import { NodeHeap } from "../../storage/search/node-heap.js";
import {
  column,
  defineAlgorithm,
  degreeOf,
  type NeighborLists,
  parameter,
  type Range,
  type Row,
  type RunContext,
  sharedInt32,
} from "../framework/index.js";
import { Cascade, has, wordsFor } from "./cascade.js";

export const celf = defineAlgorithm({
  name: "celf",
  description:
    "Picks the seeds from which influence spreads furthest, by lazy greedy selection under the independent cascade " +
    "model. An active node has one chance at each outgoing neighbour, however many edges lead there. Seeds come in " +
    "the order picked, and `spread` is the mean number of nodes that each adds, itself included.",
  parameters: {
    seedSetSize: parameter.integer("How many seeds to pick, if there are that many nodes.", { min: 1, default: 1 }),
    monteCarloSimulations: parameter.integer("How many cascades to average over.", { min: 1, default: 1000 }),
    propagationProbability: parameter.float("The chance that a node activates a neighbour.", {
      above: 0,
      below: 1,
      default: 0.1,
    }),
  },
  random: true,
  columns: [column.node(), column.float("spread")],
  tasks: [sumLoneSpreads],
  run(graph, { seedSetSize, monteCarloSimulations, propagationProbability: probability }, context) {
    const keys = sharedInt32(monteCarloSimulations);
    for (let simulation = 0; simulation < keys.length; simulation++) keys[simulation] = context.random.below(2 ** 32);
    const model = { outgoing: graph.outgoing, incoming: graph.incoming, probability, keys };
    return { rows: () => pickSeeds(model, Math.min(seedSetSize, graph.nodeCount), context) };
  },
});

/** Every estimate replays the same simulations, so a node's gain never grows, as lazy selection requires. */
interface Model {
  readonly outgoing: NeighborLists;
  readonly incoming: NeighborLists;
  readonly probability: number;
  /** One for each simulation. */
  readonly keys: Int32Array;
}

function* pickSeeds(model: Model, seedCount: number, context: RunContext): Generator<Row> {
  if (seedCount === 0) return;
  const { keys } = model;
  const shares = context.split(sumLoneSpreads, keys.length, model, { quiet: seedCount > 1 });
  const gains = shares.reduce((sums, share) => sums.map((sum, node) => sum + (share[node] as number)));
  const candidates = new NodeHeap(gains.length);
  for (const [node, gain] of gains.entries()) candidates.push(node, -gain);

  const seeds: SeedSet = new SeedSet(model, () => context.progress(seeds.size, seedCount));
  const measuredAtSize = new Int32Array(gains.length);
  while (true) {
    const node = candidates.pop();
    if (measuredAtSize[node] === seeds.size) {
      yield [node, (gains[node] as number) / keys.length];
      if (seeds.size + 1 === seedCount) return;
      seeds.add(node);
    } else {
      gains[node] = seeds.gainOf(node);
      measuredAtSize[node] = seeds.size;
      candidates.push(node, -(gains[node] as number));
    }
  }
}

/** The seeds so far, as the nodes that they activate in each simulation. */
class SeedSet {
  size = 0;
  private readonly cascade: Cascade;
  private readonly words: number;
  private readonly active: Int32Array;

  constructor(
    private readonly model: Model,
    private readonly reportProgress: () => void,
  ) {
    this.cascade = new Cascade(model.outgoing, model.probability, "forward");
    this.words = wordsFor(model.outgoing.offsets.length - 1);
    this.active = new Int32Array(this.words * model.keys.length);
  }

  add(node: number): void {
    this.sumOverSimulations((key, active) => this.cascade.spread(node, key, active));
    this.size++;
  }

  gainOf(node: number): number {
    return this.sumOverSimulations((key, active) => this.cascade.measure(node, key, active));
  }

  private sumOverSimulations(count: (key: number, active: Int32Array) => number): number {
    const { active, words } = this;
    return this.model.keys.reduce((sum, key, simulation) => {
      this.reportProgress();
      return sum + count(key, active.subarray(simulation * words, (simulation + 1) * words));
    }, 0);
  }
}

/**
 * For each node, how many it activates alone, summed over the simulations in the ranges. A node that activates the
 * best-connected one also activates all that that one does, so the largest cascade is followed only once
 * (Ohsaka and others, 2014).
 */
function sumLoneSpreads({ outgoing, incoming, probability, keys }: Model, ranges: Iterable<Range>): Float64Array {
  const sums = new Float64Array(outgoing.offsets.length - 1);
  const forward = new Cascade(outgoing, probability, "forward");
  const backward = new Cascade(incoming, probability, "backward");
  const hub = sums.reduce((best, _, node) => (degreeOf(outgoing, node) > degreeOf(outgoing, best) ? node : best), 0);
  const nobody = new Int32Array(wordsFor(sums.length));
  const afterHub = nobody.slice();
  const beforeHub = nobody.slice();
  for (const { start, end } of ranges) {
    for (const key of keys.subarray(start, end)) {
      const hubSpread = forward.spread(hub, key, afterHub.fill(0));
      backward.spread(hub, key, beforeHub.fill(0));
      for (let node = 0; node < sums.length; node++) {
        (sums[node] as number) += has(beforeHub, node)
          ? hubSpread + forward.measure(node, key, afterHub)
          : forward.measure(node, key, nobody);
      }
    }
  }
  return sums;
}
