import { gather } from "../../storage/arrays/shared-arrays.js";
import {
  column,
  defineAlgorithm,
  type Graph,
  indexesWhere,
  parameter,
  type Row,
  type RunContext,
  sequence,
} from "../framework/index.js";
import { contract, DROPPED } from "../structures/contraction.js";
import { mergeParallel, type WeightedNetwork } from "../structures/network.js";
import { membersOf } from "../structures/partition.js";
import { splitAtSmallCuts } from "./small-cuts.js";

export const kEdgeComponents = defineAlgorithm({
  name: "kcc",
  description:
    "The largest sets of two or more nodes whose own subgraph stays connected when any `k` - 1 edges are removed. " +
    "Direction is ignored, and parallel edges each count.",
  parameters: {
    k: parameter.integer("The least number of edge-disjoint paths between two members.", { min: 2, required: true }),
  },
  columns: [column.nodes()],
  run: (graph, { k }, context) => ({ rows: () => componentRows(componentsOf(graph, k, context)) }),
});

function* componentRows(components: Int32Array): Generator<Row> {
  for (const [, members] of membersOf(components)) if (members.length > 1) yield [members];
}

/** Splits the graph again and again. A part that comes through a round with none of its edges cut is a component. */
function componentsOf(graph: Graph, k: number, context: RunContext): Int32Array {
  const components = new Int32Array(graph.nodeCount);
  let network = mergeParallel(graph.undirected);
  let nodes = sequence(graph.nodeCount);
  while (nodes.length > 0) {
    const settled = graph.nodeCount - nodes.length;
    const parts = splitAtSmallCuts(network, k, () => context.progress(settled, graph.nodeCount));
    for (const [index, node] of nodes.entries()) components[node] = nodes[parts[index] as number] as number;

    const wasCut = partsWithCutEdges(network, parts);
    const unsettled = indexesWhere(nodes.length, (index) => wasCut[parts[index] as number] === 1);
    const places = new Int32Array(nodes.length).fill(DROPPED);
    for (const [place, index] of unsettled.entries()) places[index] = place;
    network = contract(network, places, unsettled.length, (one, other) => parts[one] === parts[other]);
    nodes = gather(nodes, unsettled, new Int32Array(unsettled.length));
  }
  return components;
}

function partsWithCutEdges({ offsets, neighbors }: WeightedNetwork, parts: Int32Array): Uint8Array {
  const wasCut = new Uint8Array(parts.length);
  for (let node = 0; node < parts.length; node++) {
    for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
      if (parts[neighbors[slot] as number] !== parts[node]) wasCut[parts[node] as number] = 1;
    }
  }
  return wasCut;
}
