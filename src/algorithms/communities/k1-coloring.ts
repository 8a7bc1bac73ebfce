import { gather } from "../../storage/arrays/shared-arrays.js";
import { groupByKey, offsetsOf } from "../../storage/projections/topology.js";
import {
  defineAlgorithm,
  degreeOf,
  indexesWhere,
  type NeighborLists,
  parameter,
  type Range,
  type RunContext,
  sequence,
  sharedInt32,
} from "../framework/index.js";
import { PARTITION, partitionOutcome } from "../structures/partition.js";

export const k1Coloring = defineAlgorithm({
  name: "k1_coloring",
  description:
    "Gives neighbours different colours, numbered from 0 and reported as communities. It is greedy, from the " +
    "highest degree down, so it uses few colours but not always the fewest. Direction and self-loops are ignored.",
  parameters: {
    version: parameter.choice(
      "1 colours the nodes one by one. 2 colours blocks of them at once, and then again those that clash.",
      [1, 2],
      { default: 2 },
    ),
    loop_num: parameter.integer("The most rounds of version 2. Nodes that still clash are then coloured one by one.", {
      min: 1,
      default: 5,
    }),
  },
  ...PARTITION,
  tasks: [colorBlocks],
  run: (graph, { version, loop_num }, context) =>
    partitionOutcome(colorGraph(graph.simple, version === 1 ? 0 : loop_num, context)),
});

const NONE = -1;
/** Blocks do not depend on the number of threads, so neither do the colours. */
const MOST_BLOCKS = 16;
const LEAST_BLOCK_SIZE = 1024;

interface Round {
  readonly lists: NeighborLists;
  readonly colors: Int32Array;
  /** The nodes to colour, in order. Each run of `blockSize` of them is a block. */
  readonly waiting: Int32Array;
  readonly blockSize: number;
  /** The block of each node, or none once its colour is final. */
  readonly blocks: Int32Array;
}

function colorGraph(lists: NeighborLists, parallelRounds: number, context: RunContext): Int32Array {
  const nodeCount = lists.offsets.length - 1;
  const colors = sharedInt32(nodeCount);
  const blocks = sharedInt32(nodeCount);
  const ranks = sequence(nodeCount).map((node) => nodeCount - 1 - degreeOf(lists, node));
  let waiting = groupByKey(ranks, offsetsOf(ranks, nodeCount));
  for (let round = 0; waiting.length > 0; round++) {
    context.progress(nodeCount - waiting.length, nodeCount);
    const blockSize = Math.max(
      LEAST_BLOCK_SIZE,
      Math.ceil(waiting.length / (round < parallelRounds ? MOST_BLOCKS : 1)),
    );
    blocks.fill(NONE);
    for (const [position, node] of waiting.entries()) {
      blocks[node] = Math.floor(position / blockSize);
      colors[node] = NONE;
    }
    const work = { lists, colors, waiting, blockSize, blocks };
    context.split(colorBlocks, Math.ceil(waiting.length / blockSize), work, { quiet: true });
    waiting = clashing(work);
  }
  return colors;
}

/** A node gets the least colour that no neighbour has, as far as its block can know. */
function colorBlocks({ lists, colors, waiting, blockSize, blocks }: Round, ranges: Iterable<Range>): void {
  const { offsets, neighbors } = lists;
  const forbiddenFor = new Int32Array(colors.length).fill(NONE);
  for (const { start, end } of ranges) {
    for (const node of waiting.subarray(start * blockSize, end * blockSize)) {
      for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
        const neighbor = neighbors[slot] as number;
        const known = blocks[neighbor] === NONE || blocks[neighbor] === blocks[node];
        if (known && colors[neighbor] !== NONE) forbiddenFor[colors[neighbor] as number] = node;
      }
      let color = 0;
      while (forbiddenFor[color] === node) color++;
      colors[node] = color;
    }
  }
}

/** Of two neighbours with one colour, that in the later block gives it up. */
function clashing({ lists: { offsets, neighbors }, colors, waiting, blocks }: Round): Int32Array {
  const positions = indexesWhere(waiting.length, (position) => {
    const node = waiting[position] as number;
    for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
      const neighbor = neighbors[slot] as number;
      if (colors[neighbor] === colors[node] && (blocks[neighbor] as number) < (blocks[node] as number)) return true;
    }
    return false;
  });
  return gather(waiting, positions, positions);
}
