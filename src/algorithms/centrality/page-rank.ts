import { gather } from "../../storage/arrays/shared-arrays.js";
import {
  defineAlgorithm,
  degreeOf,
  type Graph,
  type Inputs,
  nodeRows,
  parameter,
  type Range,
  type RunContext,
  sequence,
  sharedFloat64,
  sharedInt32,
} from "../framework/index.js";
import { type Network, networkOf, renumbered } from "../structures/network.js";
import { orderByLength, roundsOf, sumNeighbors } from "./neighbor-sums.js";
import { scoreNamed } from "./score.js";

const ARTICLE_RANK = 2;
/** A copy of the lists in the order of reading makes each round about a quarter quicker, and costs several rounds. */
const RENUMBER_FROM_ROUNDS = 30;

const RANK_PARAMETERS = {
  init_value: parameter.float("The rank that every node starts with.", { above: 0, default: 0.2 }),
  loop_num: parameter.integer("The most rounds to run.", { min: 1, default: 5 }),
  damping: parameter.float("The part of its rank that a node passes on.", { above: 0, below: 1, default: 0.8 }),
};

export const pageRank = defineAlgorithm({
  name: "page_rank",
  description:
    "PageRank and ArticleRank. In each round a node's rank becomes `1 - damping`, plus `damping` times the shares " +
    "that its incoming edges bring. Ranks are not normalised, and a node without outgoing edges passes nothing on. " +
    "Self-loops and parallel edges each carry a share.",
  parameters: {
    ...RANK_PARAMETERS,
    weaken: parameter.choice(
      "1 for PageRank, where a share is the rank over the out-degree. 2 for ArticleRank, which adds the mean " +
        "out-degree to that divisor.",
      [1, 2],
      { default: 1 },
    ),
  },
  ...scoreNamed("rank", "float"),
  tasks: [passRanks],
  run(graph, inputs, context) {
    const { topology, nodeCount } = graph;
    const outgoing = { offsets: topology.outOffsets, neighbors: topology.targets };
    const added = inputs.weaken === ARTICLE_RANK ? graph.edgeCount / nodeCount : 0;
    const divisorOf = (node: number): number => degreeOf(outgoing, node) + added;
    const ranks = settleRanks(networkOf(graph.incoming), divisorOf, { ...inputs, max_change: 0 }, context);
    return { rows: () => nodeRows(undefined, ranks) };
  },
});

export const textRank = defineAlgorithm({
  name: "text_rank",
  description: "As `page_rank`, but a node shares out its rank in proportion to the weights of its outgoing edges.",
  parameters: {
    ...RANK_PARAMETERS,
    max_change: parameter.float("It stops once no rank changes by this much in a round.", { min: 0, default: 0 }),
    edge_schema_property: parameter.edgeWeights({ required: true }),
  },
  ...scoreNamed("text_rank", "double"),
  tasks: [passRanks],
  run(graph, inputs, context) {
    const weights = inputs.edge_schema_property;
    const totals = outgoingWeights(graph, weights);
    const ranks = settleRanks(networkOf(graph.incoming, weights), (node) => totals[node] as number, inputs, context);
    return { rows: () => nodeRows(undefined, ranks) };
  },
});

function outgoingWeights({ nodeCount, sources }: Graph, weights: Float64Array): Float64Array {
  const totals = new Float64Array(nodeCount);
  for (let edge = 0; edge < sources.length; edge++) {
    (totals[sources[edge] as number] as number) += weights[edge] as number;
  }
  return totals;
}

type Settings = Inputs<typeof RANK_PARAMETERS> & { readonly max_change: number };

interface Layout {
  readonly network: Network;
  /** It begins with the relays, which both receive rank and pass it on. */
  readonly order: Int32Array;
  readonly relayCount: number;
  /** What a node passes along an edge, for each unit of its rank. */
  readonly factors: Float64Array;
}

interface Ranking extends Layout {
  readonly ranks: Float64Array;
  /** A round reads one, and writes the other. */
  readonly shares: readonly [Float64Array, Float64Array];
  readonly state: Int32Array;
  readonly baseRank: number;
  readonly leastChange: number;
}

const STATE = { parity: 0, nodeCount: 1, hasChanged: 2, length: 3 } as const;

/** An edge carries its weight times its source's rank, over its source's divisor. */
function settleRanks(
  network: Network,
  divisorOf: (node: number) => number,
  settings: Settings,
  context: RunContext,
): Float64Array {
  const layout = layOut(network, factorsOf(network, divisorOf, settings.damping));
  if (settings.loop_num < RENUMBER_FROM_ROUNDS) return runRounds(layout, settings, context);
  const { order, factors } = layout;
  const { network: copy, places } = renumbered(network, order);
  const packed = {
    ...layout,
    network: copy,
    order: sequence(order.length),
    factors: gather(factors, order, sharedFloat64(order.length)),
  };
  return gather(runRounds(packed, settings, context), places, sharedFloat64(order.length));
}

function factorsOf({ offsets }: Network, divisorOf: (node: number) => number, damping: number): Float64Array {
  const factors = sharedFloat64(offsets.length - 1);
  for (let node = 0; node < factors.length; node++) {
    const divisor = divisorOf(node);
    factors[node] = divisor > 0 ? damping / divisor : 0;
  }
  return factors;
}

function layOut(network: Network, factors: Float64Array): Layout {
  const order = orderByLength(network.offsets);
  return { network, factors, order, relayCount: putRelaysFirst(network, factors, order) };
}

/** Returns how many relays there are. */
function putRelaysFirst(network: Network, factors: Float64Array, order: Int32Array): number {
  const others = new Int32Array(order.length);
  let relayCount = 0;
  for (let position = 0; position < order.length; position++) {
    const node = order[position] as number;
    if (degreeOf(network, node) > 0 && factors[node] !== 0) order[relayCount++] = node;
    else others[position - relayCount] = node;
  }
  order.set(others.subarray(0, order.length - relayCount), relayCount);
  return relayCount;
}

function runRounds(layout: Layout, settings: Settings, context: RunContext): Float64Array {
  const { loop_num, max_change } = settings;
  const ranking = startRanking(layout, settings);
  const { order, relayCount, state } = ranking;
  const runRound = roundsOf(passRanks, ranking, context);
  let isSettled = false;
  for (let round = 0; round < loop_num; round++) {
    context.progress(round, loop_num);
    // The first two rounds fill both arrays of shares. After them, only a relay's share can change.
    const needsAll = round < 2 || round === loop_num - 1 || isSettled || max_change > 0;
    state[STATE.parity] = round % 2;
    state[STATE.nodeCount] = needsAll ? order.length : relayCount;
    state[STATE.hasChanged] = 0;
    runRound();
    isSettled = state[STATE.hasChanged] === 0;
    if (isSettled && needsAll) break;
  }
  return ranking.ranks;
}

function startRanking(layout: Layout, { init_value, damping, max_change }: Settings): Ranking {
  const { network, order, relayCount, factors } = layout;
  return {
    network,
    order,
    relayCount,
    factors,
    ranks: sharedFloat64(factors.length).fill(init_value),
    shares: [sharesOf(factors, init_value), sharedFloat64(factors.length)],
    state: sharedInt32(STATE.length),
    baseRank: 1 - damping,
    // After a round that changed nothing, no later one could.
    leastChange: Math.max(max_change, Number.MIN_VALUE),
  };
}

function sharesOf(factors: Float64Array, rank: number): Float64Array {
  const shares = sharedFloat64(factors.length);
  for (let node = 0; node < shares.length; node++) shares[node] = (factors[node] as number) * rank;
  return shares;
}

function passRanks(ranking: Ranking, ranges: Iterable<Range>): void {
  const { network, order, shares, state } = ranking;
  for (const { start, end } of ranges) {
    // The state is read only once a range is claimed, since a thread may go on into the next round.
    const [values, sums] = state[STATE.parity] === 0 ? shares : [shares[1], shares[0]];
    const range = { start, end: Math.min(end, state[STATE.nodeCount] as number) };
    sumNeighbors({ network, order, values, sums }, [range]);
    if (collect(ranking, sums, range) >= ranking.leastChange) state[STATE.hasChanged] = 1;
  }
}

/** Turns what nodes have received into their ranks and their next shares. Returns the largest change of a rank. */
function collect({ order, ranks, factors, baseRank }: Ranking, received: Float64Array, { start, end }: Range): number {
  let largest = 0;
  for (let position = start; position < end; position++) {
    const node = order[position] as number;
    const rank = baseRank + (received[node] as number);
    const change = Math.abs(rank - (ranks[node] as number));
    if (change > largest) largest = change;
    ranks[node] = rank;
    received[node] = rank * (factors[node] as number);
  }
  return largest;
}
