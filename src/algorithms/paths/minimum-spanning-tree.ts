import { NodeHeap } from "../../storage/search/node-heap.js";
import {
  column,
  defineAlgorithm,
  type Graph,
  parameter,
  type Row,
  type RunContext,
  sequence,
} from "../framework/index.js";

export const minimumSpanningTree = defineAlgorithm({
  name: "mst",
  description:
    "A spanning tree of least weight for each connected component, by Prim's algorithm, ignoring direction. " +
    "Each result is a path of one edge, in the order in which the tree grew.",
  parameters: {
    ids: parameter.nodeSubset("The nodes to grow trees from. A component with none gets no tree. Without it, all do."),
    edge_schema_property: parameter.edgeWeights(
      { required: true, allowNegative: true, combine: Math.min },
      "Numeric edge properties whose least is the weight. Edges with none of them are left out.",
    ),
  },
  columns: [column.path()],
  files: { filename: { header: () => [] } },
  run: (graph, { ids, edge_schema_property: weights }, context) => ({
    rows: () => growTrees(graph, weights, ids ?? sequence(graph.nodeCount), context),
  }),
});

function* growTrees(graph: Graph, weights: Float64Array, roots: Int32Array, context: RunContext): Generator<Row> {
  const { offsets, neighbors, edges } = graph.undirected;
  const heap = new NodeHeap(graph.nodeCount);
  // The lightest edge from a tree to each node. A node in a tree has the weight -Infinity, which nothing beats.
  const bestEdges = new Int32Array(graph.nodeCount);
  const bestWeights = new Float64Array(graph.nodeCount).fill(Infinity);
  let joined = 0;
  for (const root of roots) {
    if (bestWeights[root] === Infinity) heap.push(root, 0);
    while (heap.size > 0) {
      context.progress(joined++, graph.nodeCount);
      const node = heap.pop();
      const edge = bestEdges[node] as number;
      bestWeights[node] = -Infinity;
      if (node !== root) yield [[graph.sources[edge] as number, edge, graph.targets[edge] as number]];
      for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
        const neighbor = neighbors[slot] as number;
        const weight = weights[edges[slot] as number] as number;
        if (weight >= (bestWeights[neighbor] as number)) continue;
        bestWeights[neighbor] = weight;
        bestEdges[neighbor] = edges[slot] as number;
        heap.push(neighbor, weight);
      }
    }
  }
}
