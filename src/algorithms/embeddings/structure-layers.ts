import { sharedFloat32 } from "../../storage/arrays/shared-arrays.js";
import { type Graph, type Random, type Range, type RunContext, sequence, sharedInt32 } from "../framework/index.js";
import { findRings, type Rings, runsOf } from "./degree-rings.js";
import { TimeWarping } from "./time-warping.js";

/** A node is compared with this many on each side of it in the order, and then with ever further ones. */
const ADJACENT = 4;

/**
 * Struc2Vec's graph of layers. Comparing all pairs would take quadratic time, so the nodes are put in order of their
 * degrees and those around them, and each is linked to those a stride before or after it: O(log n) in all.
 */
export interface Layers {
  readonly depth: number;
  readonly order: Int32Array;
  /** Where each node is in the order. */
  readonly places: Int32Array;
  readonly strides: readonly number[];
  /** By layer, place and stride: the structural distance to the place that far on, or infinity if there is none. */
  readonly distances: Float32Array;
}

export function buildLayers(graph: Graph, depth: number, context: RunContext): Layers {
  const { nodeCount } = graph;
  const rings = findRings(graph, depth, context);
  const order = orderByStructure(rings, nodeCount, context.random);
  const places = sharedInt32(nodeCount);
  for (const [place, node] of order.entries()) places[node] = place;
  const strides: number[] = [];
  for (let stride = 1; stride < nodeCount; stride += stride < ADJACENT ? 1 : stride) strides.push(stride);
  const distances = sharedFloat32(depth * nodeCount * strides.length).fill(Infinity);
  const layers = { depth, order, places, strides, distances };
  context.split(compareRings, nodeCount, { layers, rings }, { quiet: true });
  return layers;
}

/** By the sum of degrees in each ring in turn. Ties fall at random, or else the order of loading would show. */
function orderByStructure(rings: Rings, nodeCount: number, random: Random): Int32Array {
  const { depth, offsets, runs } = rings;
  const volumes = new Float64Array(nodeCount * depth).map((_, ring) => {
    let volume = 0;
    for (let run = offsets[ring] as number; run < (offsets[ring + 1] as number); run += 2) {
      volume += (runs[run] as number) * (runs[run + 1] as number);
    }
    return volume;
  });
  return random.shuffle(sequence(nodeCount)).sort((first, second) => {
    for (let distance = 0; distance < depth; distance++) {
      const difference = (volumes[first * depth + distance] as number) - (volumes[second * depth + distance] as number);
      if (difference !== 0) return difference;
    }
    return 0;
  });
}

export function compareRings({ layers, rings }: { layers: Layers; rings: Rings }, ranges: Iterable<Range>): void {
  const { depth, order, strides, distances } = layers;
  const warping = new TimeWarping();
  const compare = (place: number, link: number): void => {
    const other = order[place + (strides[link] as number)];
    if (other === undefined) return;
    let total = 0;
    for (let layer = 0; layer < depth && total < Infinity; layer++) {
      total += warping.distance(runsOf(rings, order[place] as number, layer), runsOf(rings, other, layer));
      distances[(layer * order.length + place) * strides.length + link] = total;
    }
  };
  for (const { start, end } of ranges) {
    for (let place = start; place < end; place++)
      for (let link = 0; link < strides.length; link++) compare(place, link);
  }
}

/** A place has twice as many links as there are strides: even ones lead on in the order, and odd ones back. */
export function linkedPlace({ strides }: Layers, place: number, link: number): number {
  const stride = strides[link >> 1] as number;
  return link % 2 === 0 ? place + stride : place - stride;
}

export function linkDistance(layers: Layers, layer: number, place: number, link: number): number {
  const { order, strides, distances } = layers;
  const earlier = Math.min(place, linkedPlace(layers, place, link));
  return earlier < 0
    ? Infinity
    : (distances[(layer * order.length + earlier) * strides.length + (link >> 1)] as number);
}
