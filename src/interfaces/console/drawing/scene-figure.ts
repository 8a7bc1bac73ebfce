import { captionOf, type GraphEdge, type GraphNode } from "../api/elements.js";
import type { Figure } from "./figure.js";
import type { Palette } from "./palette.js";
import type { Scene } from "./scene.js";

const MAX_LABEL_LENGTH = 60;

// A node and an edge may have the same `_uuid`.
export const nodeKey = (uuid: string): string => `n${uuid}`;
const edgeKey = (uuid: string): string => `e${uuid}`;

export function elementAt(scene: Scene, key: string): GraphNode | GraphEdge | undefined {
  return (key.startsWith("n") ? scene.nodes : scene.edges).get(key.slice(1));
}

/** Nodes are coloured by schema, and grow with the number of their edges. */
export function figureOf(scene: Scene, palette: Palette): Figure {
  const degrees = new Map<string, number>();
  for (const { from_uuid, to_uuid } of scene.edges.values()) {
    for (const end of [from_uuid, to_uuid]) degrees.set(end, (degrees.get(end) ?? 0) + 1);
  }
  return {
    nodes: Array.from(scene.nodes.values(), (node) => ({
      id: nodeKey(node.uuid),
      label: captionOf(node).slice(0, MAX_LABEL_LENGTH),
      colour: palette(node.schema),
      size: Math.min(40, 19 + 4 * Math.sqrt(degrees.get(node.uuid) ?? 1)),
    })),
    edges: Array.from(scene.edges.values(), (edge) => ({
      id: edgeKey(edge.uuid),
      label: edge.schema ?? "",
      source: nodeKey(edge.from_uuid),
      target: nodeKey(edge.to_uuid),
    })),
    // A few edges have room to be long enough for their labels.
    edgeLength: Math.max(50, Math.min(120, 600 / Math.sqrt(scene.edges.size))),
  };
}
