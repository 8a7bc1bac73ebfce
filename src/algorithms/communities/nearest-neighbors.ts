import { NodeHeap } from "../../storage/search/node-heap.js";
import { type Categories, column, defineAlgorithm, invalidParameter, parameter, type Row } from "../framework/index.js";
import { Tally } from "../structures/tally.js";
import { normalize, packVectors, unitCosine } from "../structures/vectors.js";
import { checkFeatures, FEATURES, nodesWithFeatures } from "./features.js";

export const nearestNeighbors = defineAlgorithm({
  name: "knn",
  description:
    "Classifies one node by the `top_k` labelled nodes whose properties have the highest cosine similarity to its " +
    "own, with no regard to edges. The rows are those nodes, and the statistics their most frequent label. Of " +
    "labels that tie, that of the most similar node wins.",
  parameters: {
    node_id: parameter.node("The node to classify.", { required: true }),
    node_schema_property: FEATURES,
    top_k: parameter.integer("The number of nodes that vote.", { min: 1, required: true }),
    target_schema_property: parameter.nodeCategories("The label. Nodes that lack it take no part.", { required: true }),
  },
  check: ({ node_schema_property }) => checkFeatures(node_schema_property),
  columns: [column.node("_{id}s"), column.float("similarity")],
  statistics: [column.scalar("attribute_value"), column.integer("count")],
  files: {
    filename: {
      header(names, statistics) {
        const identifiers = names.slice(0, -1).map((name) => name.replace(/s$/, ""));
        return [statistics.join(":"), `top k(${identifiers.join(",")}):`];
      },
    },
  },
  run({ nodeCount }, { node_id: target, node_schema_property: features, top_k, target_schema_property: classes }) {
    const complete = nodesWithFeatures(features, nodeCount);
    if (!complete.includes(target)) throw invalidParameter("node_id", "names a node that lacks one of the properties");
    const candidates = complete.filter((node) => node !== target && (classes.codes[node] as number) >= 0);
    const nearest = mostSimilar(packVectors(features, nodeCount), features.length, target, candidates, top_k);
    return { rows: () => nearest, statistics: () => majority(nearest, classes) };
  },
});

type Match = readonly [node: number, similarity: number];

function mostSimilar(
  vectors: Float64Array,
  size: number,
  target: number,
  candidates: Int32Array,
  count: number,
): Match[] {
  const unitOf = (node: number): Float64Array => {
    const vector = vectors.subarray(node * size, (node + 1) * size);
    normalize(vector);
    return vector;
  };
  const probe = unitOf(target);
  const similarities = Float64Array.from(candidates, (node) => unitCosine(probe, unitOf(node), 0));
  const heap = new NodeHeap(candidates.length);
  for (const [index, similarity] of similarities.entries()) heap.push(index, -similarity);
  return Array.from({ length: Math.min(count, candidates.length) }, (): Match => {
    const index = heap.pop();
    return [candidates[index] as number, similarities[index] as number];
  });
}

function majority(nearest: readonly Match[], { codes, labels }: Categories): Row {
  const votes = new Tally(labels.length);
  for (const [node] of nearest) votes.add(codes[node] as number, 1);
  let winner: readonly [label: Row[number], count: number] = [null, 0];
  for (const code of votes.keys.subarray(0, votes.size)) {
    if ((votes.sums[code] as number) > winner[1]) winner = [labels[code] ?? null, votes.sums[code] as number];
  }
  return winner;
}
