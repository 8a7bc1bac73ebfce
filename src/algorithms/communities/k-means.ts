import { groupByKey, offsetsOf } from "../../storage/projections/topology.js";
import {
  column,
  defineAlgorithm,
  invalidParameter,
  parameter,
  type Range,
  type RunContext,
  sharedFloat64,
  sharedInt32,
} from "../framework/index.js";
import { euclideanDistance, normalize, packVectors, unitCosine } from "../structures/vectors.js";
import { drawOnce } from "../structures/weighted-draws.js";
import { checkFeatures, FEATURES, nodesWithFeatures } from "./features.js";

export const kMeans = defineAlgorithm({
  name: "k_means",
  description:
    "Sorts nodes into `k` clusters by their properties, with no regard to edges: each node joins the nearest " +
    "centroid, and each centroid moves to the mean of its nodes. Of equal centroids, all but the first stay empty.",
  parameters: {
    node_schema_property: FEATURES,
    k: parameter.integer("The number of clusters.", { min: 1, default: 1 }),
    loop_num: parameter.integer("The most rounds. They end sooner once no node moves.", { min: 1, required: true }),
    distance_type: parameter.choice("1 for Euclidean distance, 2 for cosine similarity.", [1, 2], { default: 1 }),
    start_ids: parameter.nodes("The `k` nodes that are the first centroids. Without it, k-means++ picks them.", {
      aliases: ["start_uuids"],
    }),
  },
  random: true,
  check: ({ node_schema_property }) => checkFeatures(node_schema_property),
  columns: [column.integer("community"), column.nodes()],
  files: { filename: { header: () => ["community id:ids"], line: (fields) => fields.join(":") } },
  tasks: [assignNodes],
  run({ nodeCount }, { node_schema_property: features, k, loop_num, distance_type, start_ids }, context) {
    const nodes = nodesWithFeatures(features, nodeCount);
    checkStart(nodes, k, start_ids);
    const space = {
      nodes,
      vectors: packVectors(features, nodeCount),
      size: features.length,
      cosine: distance_type === 2,
    };
    const centroids = sharedFloat64(k * space.size);
    for (const [cluster, node] of (start_ids ?? spreadStart(space, k, context)).entries()) {
      placeCentroid(space, centroids, cluster, vectorOf(space, node));
    }
    const clustering = { ...space, centroids, clusters: sharedInt32(nodes.length).fill(-1) };
    for (let round = 0; round < loop_num; round++) {
      context.progress(round, loop_num);
      if (!context.split(assignNodes, nodes.length, clustering, { quiet: true }).includes(true)) break;
      moveCentroids(clustering, k);
    }
    return { rows: () => clusterRows(clustering, k) };
  },
});

interface Space {
  readonly nodes: Int32Array;
  readonly vectors: Float64Array;
  readonly size: number;
  readonly cosine: boolean;
}

interface Clustering extends Space {
  readonly centroids: Float64Array;
  /** The cluster of each entry of `nodes`. */
  readonly clusters: Int32Array;
}

function checkStart(nodes: Int32Array, k: number, start: Int32Array | undefined): void {
  if (k > nodes.length) {
    throw invalidParameter("k", `must be at most ${nodes.length}, the number of nodes that have all the properties`);
  }
  if (!start) return;
  if (start.length !== k) throw invalidParameter("start_ids", `must name ${k} different nodes, as "k" is ${k}`);
  if (!start.every((node) => nodes.includes(node))) {
    throw invalidParameter("start_ids", "names a node that lacks one of the properties");
  }
}

function vectorOf({ vectors, size }: Space, node: number): Float64Array {
  return vectors.subarray(node * size, (node + 1) * size);
}

/** Copies a vector into `point` in the form in which it is compared. */
function prepare({ cosine }: Space, vector: Float64Array, point: Float64Array): Float64Array {
  point.set(vector);
  if (cosine) normalize(point);
  return point;
}

function placeCentroid(space: Space, centroids: Float64Array, cluster: number, vector: Float64Array): void {
  prepare(space, vector, centroids.subarray(cluster * space.size, (cluster + 1) * space.size));
}

/** The squared distance, or for cosine half of that between the unit vectors. */
function gap({ cosine }: Space, point: Float64Array, others: Float64Array, start: number): number {
  return cosine ? 1 - unitCosine(point, others, start) : euclideanDistance(point, others, start) ** 2;
}

/** k-means++: each further centroid is drawn in proportion to its squared distance from the nearest so far. */
function spreadStart(space: Space, k: number, { random, progress }: RunContext): number[] {
  const { nodes, size } = space;
  const gaps = new Float64Array(nodes.length).fill(Infinity);
  const point = new Float64Array(size);
  const chosen = [nodes[random.below(nodes.length)] as number];
  while (chosen.length < k) {
    progress(0, 1);
    const latest = prepare(space, vectorOf(space, chosen.at(-1) as number), new Float64Array(size));
    for (const [index, node] of nodes.entries()) {
      gaps[index] = Math.min(
        gaps[index] as number,
        gap(space, prepare(space, vectorOf(space, node), point), latest, 0),
      );
    }
    const drawn = drawOnce(nodes.length, (index) => gaps[index] as number, random);
    chosen.push(nodes[Math.max(0, drawn)] as number);
  }
  return chosen;
}

/** Returns whether any node has changed its cluster. */
function assignNodes(clustering: Clustering, ranges: Iterable<Range>): boolean {
  const { nodes, size, clusters } = clustering;
  const point = new Float64Array(size);
  let changed = false;
  for (const { start, end } of ranges) {
    for (let index = start; index < end; index++) {
      prepare(clustering, vectorOf(clustering, nodes[index] as number), point);
      const cluster = nearestCentroid(clustering, point);
      changed ||= cluster !== clusters[index];
      clusters[index] = cluster;
    }
  }
  return changed;
}

function nearestCentroid(clustering: Clustering, point: Float64Array): number {
  const { centroids, size } = clustering;
  let nearest = 0;
  let least = Infinity;
  for (let start = 0; start < centroids.length; start += size) {
    const distance = gap(clustering, point, centroids, start);
    if (distance >= least) continue;
    nearest = start / size;
    least = distance;
  }
  return nearest;
}

function moveCentroids(clustering: Clustering, k: number): void {
  const { vectors, size, centroids } = clustering;
  for (const [cluster, members] of clusterRows(clustering, k)) {
    if (members.length === 0) continue;
    const sums = new Float64Array(size);
    for (const node of members) {
      for (let index = 0; index < size; index++) (sums[index] as number) += vectors[node * size + index] as number;
    }
    placeCentroid(
      clustering,
      centroids,
      cluster,
      sums.map((sum) => sum / members.length),
    );
  }
}

function* clusterRows({ nodes, clusters }: Clustering, k: number): Generator<readonly [number, Int32Array]> {
  const offsets = offsetsOf(clusters, k);
  const members = groupByKey(clusters, offsets).map((index) => nodes[index] as number);
  for (let cluster = 0; cluster < k; cluster++)
    yield [cluster, members.subarray(offsets[cluster], offsets[cluster + 1])];
}
