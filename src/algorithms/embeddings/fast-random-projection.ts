import { sharedFloat32 } from "../../storage/arrays/shared-arrays.js";
import { defineAlgorithm, parameter, type Random, type Range, sequence, sharedFloat64 } from "../framework/index.js";
import { type Network, networkOf } from "../structures/network.js";
import { degreePowers, strengthsOf } from "../structures/strengths.js";
import { normalize } from "../structures/vectors.js";
import { DIMENSION, EMBEDDING_RESULTS, embeddingRows } from "./embedding.js";

export const fastRandomProjection = defineAlgorithm({
  name: "fastRP",
  description:
    "Fast random projection. Each node starts with a sparse random vector, and each iteration gives it the " +
    "weighted mean of its neighbours' vectors, ignoring direction. The result is the weighted sum of the " +
    "iterations, each scaled to length 1. A node without edges gets zeros.",
  parameters: {
    dimension: DIMENSION,
    iterationWeights: parameter.floats("The weight of each iteration, and so their number.", {
      min: 0,
      default: [0, 1, 1],
    }),
    normalizationStrength: parameter.float("A node's first vector is multiplied by its degree to this power.", {
      default: 0,
    }),
    edge_schema_property: parameter.edgeWeights({}),
    node_schema_property: parameter.nodeFeatures("Numeric node properties to embed too. A missing value is 0.", {
      missing: 0,
    }),
    propertyDimension: parameter.integer("How many of the last entries of a vector come from the properties.", {
      min: 1,
    }),
  },
  random: true,
  check({ dimension, iterationWeights, node_schema_property, propertyDimension = 0 }) {
    if (iterationWeights.length === 0) return 'The parameter "iterationWeights" needs at least one weight.';
    if (propertyDimension > dimension) return 'The parameter "propertyDimension" must be at most "dimension".';
    if (propertyDimension > 0 === node_schema_property.length > 0) return undefined;
    return 'The parameters "node_schema_property" and "propertyDimension" must be given together.';
  },
  ...EMBEDDING_RESULTS,
  tasks: [averageNeighbors],
  run(graph, inputs, context) {
    const { nodeCount } = graph;
    const { dimension, iterationWeights, edge_schema_property: weights, propertyDimension = 0 } = inputs;
    const network = networkOf(graph.undirected, weights);
    const scales = degreePowers(strengthsOf(graph, weights), inputs.normalizationStrength);
    let before = randomVectors(scales, dimension, dimension - propertyDimension, context.random);
    addFeatures(before, scales, inputs.node_schema_property, propertyDimension, context.random);
    let after = sharedFloat64(before.length);
    const sums = sharedFloat32(before.length);
    for (const [iteration, weight] of iterationWeights.entries()) {
      context.progress(iteration, iterationWeights.length);
      context.split(averageNeighbors, nodeCount, { network, dimension, before, after, weight, sums }, { quiet: true });
      [before, after] = [after, before];
    }
    return { rows: () => embeddingRows(sequence(nodeCount), sums, dimension) };
  },
});

/** One entry in the square root of the number of nodes is not zero, but on average no fewer than this in a vector. */
const LEAST_ENTRIES = 4;

/** A vector for each node, whose first `filled` entries are 0, or plus or minus its scale. */
function randomVectors(scales: Float64Array, dimension: number, filled: number, random: Random): Float64Array {
  const vectors = sharedFloat64(scales.length * dimension);
  const density = Math.min(1, Math.max(1 / Math.sqrt(scales.length), LEAST_ENTRIES / filled));
  for (const [node, scale] of scales.entries()) {
    const size = scale / Math.sqrt(density);
    for (let index = 0; index < filled; index++) {
      const draw = random.next();
      if (draw < density) vectors[node * dimension + index] = draw < density / 2 ? size : -size;
    }
  }
  return vectors;
}

/** Makes the last `count` entries of every vector the same random combinations of its node's features. */
function addFeatures(
  vectors: Float64Array,
  scales: Float64Array,
  features: readonly Float64Array[],
  count: number,
  random: Random,
): void {
  const dimension = vectors.length / scales.length;
  for (const feature of features) {
    const factors = new Float64Array(count).map(() => 2 * random.next() - 1);
    for (const [node, scale] of scales.entries()) {
      const start = (node + 1) * dimension - count;
      const value = scale * (feature[node] as number);
      for (let index = 0; index < count; index++)
        (vectors[start + index] as number) += value * (factors[index] as number);
    }
  }
}

interface Iteration {
  readonly network: Network;
  readonly dimension: number;
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly weight: number;
  readonly sums: Float32Array;
}

function averageNeighbors(iteration: Iteration, ranges: Iterable<Range>): void {
  const { dimension, after, weight, sums } = iteration;
  const mean = new Float64Array(dimension);
  for (const { start, end } of ranges) {
    for (let node = start; node < end; node++) {
      findMean(iteration, node, mean);
      after.set(mean, node * dimension);
      if (weight === 0) continue;
      normalize(mean);
      for (let index = 0; index < dimension; index++) {
        (sums[node * dimension + index] as number) += weight * (mean[index] as number);
      }
    }
  }
}

function findMean({ network, dimension, before }: Iteration, node: number, mean: Float64Array): void {
  const { offsets, neighbors, weights } = network;
  let total = 0;
  mean.fill(0);
  for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
    const weight = weights?.[slot] ?? 1;
    const start = (neighbors[slot] as number) * dimension;
    for (let index = 0; index < dimension; index++)
      (mean[index] as number) += weight * (before[start + index] as number);
    total += weight;
  }
  if (total > 0) for (let index = 0; index < dimension; index++) (mean[index] as number) /= total;
}
