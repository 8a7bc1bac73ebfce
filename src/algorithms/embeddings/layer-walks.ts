import { sharedFloat32 } from "../../storage/arrays/shared-arrays.js";
import type { Random, Range } from "../framework/index.js";
import { drawOnce } from "../structures/weighted-draws.js";
import { type Layers, linkDistance, linkedPlace } from "./structure-layers.js";
import { type Chunk, fillChunk } from "./walks.js";

export interface LayerTerrain extends Layers {
  readonly stayChance: number;
  /** By layer and place: the distance to the most similar node, or infinity if it has no link in that layer. */
  readonly nearest: Float32Array;
  /** By layer and place: the weight of going up a layer, where going down has the weight 1. */
  readonly climbs: Float32Array;
}

export function layerTerrain(layers: Layers, stayChance: number): LayerTerrain {
  const { depth, order, strides } = layers;
  const nearest = sharedFloat32(depth * order.length);
  const climbs = sharedFloat32(depth * order.length);
  for (let layer = 0; layer < depth; layer++) {
    const typical = typicalDistance(layers, layer);
    for (let place = 0; place < order.length; place++) {
      let least = Infinity;
      let similar = 0;
      for (let link = 0; link < 2 * strides.length; link++) {
        const distance = linkDistance(layers, layer, place, link);
        least = Math.min(least, distance);
        if (distance < typical) similar++;
      }
      nearest[layer * order.length + place] = least;
      // A node that is like many others needs the finer distinctions of the layer above.
      climbs[layer * order.length + place] = Math.log(similar + Math.E);
    }
  }
  return { ...layers, stayChance, nearest, climbs };
}

/** The distance at which a link has the layer's mean weight. A link's weight is `exp(-distance)`. */
function typicalDistance({ order, strides, distances }: Layers, layer: number): number {
  const size = order.length * strides.length;
  let total = 0;
  let count = 0;
  for (const distance of distances.subarray(layer * size, (layer + 1) * size)) {
    total += Math.exp(-distance);
    if (distance < Infinity) count++;
  }
  return -Math.log(total / count);
}

export function walkLayers(chunk: Chunk<LayerTerrain>, ranges: Iterable<Range>): void {
  fillChunk(chunk, ranges, continueWalk);
}

function continueWalk(terrain: LayerTerrain, walk: Int32Array, random: Random): number {
  const { depth, order, places, stayChance, nearest, climbs } = terrain;
  if (order.length === 1) return 1;
  let place = places[walk[0] as number] as number;
  let layer = 0;
  let length = 1;
  for (let step = 1; step < walk.length; step++) {
    const here = layer * order.length + place;
    const up = layer + 1 < depth && nearest[here + order.length] !== Infinity ? (climbs[here] as number) : 0;
    const down = layer > 0 ? 1 : 0;
    if (up + down > 0 && random.next() >= stayChance) {
      layer += random.next() * (up + down) < up ? 1 : -1;
    } else {
      place = stepInLayer(terrain, layer, place, random);
      walk[length++] = order[place] as number;
    }
  }
  return length;
}

function stepInLayer(terrain: LayerTerrain, layer: number, place: number, random: Random): number {
  // Weights are relative to the nearest node's, since far distances would all round to a weight of 0.
  const least = terrain.nearest[layer * terrain.order.length + place] as number;
  const weightOf = (link: number): number => Math.exp(least - linkDistance(terrain, layer, place, link));
  return linkedPlace(terrain, place, drawOnce(2 * terrain.strides.length, weightOf, random));
}
