import { useEffect, useRef, useState } from "react";
import type { GraphNode } from "../api/elements.js";
import { Failure } from "../api/failure.js";
import { lookUpNeighbours, lookUpNodes } from "../api/lookups.js";
import { counted } from "../format.js";
import { extendScene, hasProperties, type Scene } from "./scene.js";

/** How many edges one expansion adds, so that a hub does not bury the drawing. */
const EXPANSION = 40;

interface Exploration {
  /** Missing until the nodes have their captions. */
  readonly scene?: Scene;
  /** What the last expansion came to. */
  readonly outcome?: { readonly uuid: string; readonly message: string };
  expand(node: GraphNode): Promise<void>;
}

/** A result's scene, completed from the graph and grown by the user. */
export function useScene(graph: string, result: Scene): Exploration {
  const [scene, setScene] = useState<Scene>();
  const [outcome, setOutcome] = useState<Exploration["outcome"]>();
  const isExpanding = useRef(false);

  useEffect(() => {
    const controller = new AbortController();
    void completed(graph, result, controller.signal).then((whole) => controller.signal.aborted || setScene(whole));
    return () => controller.abort();
  }, [graph, result]);

  async function expand({ id, uuid }: GraphNode): Promise<void> {
    if (!scene || isExpanding.current) return;
    isExpanding.current = true;
    setOutcome({ uuid, message: "Looking for neighbours…" });
    try {
      const drawn = [...scene.edges.values()].filter((edge) => edge.from_uuid === uuid || edge.to_uuid === uuid);
      const rows = await lookUpNeighbours(graph, { id, known: drawn.map((edge) => edge.uuid), limit: EXPANSION + 1 });
      const grown = extendScene(scene, rows.slice(0, EXPANSION));
      setScene(grown);
      setOutcome({ uuid, message: describeGrowth(scene, grown, rows.length) });
    } catch (error) {
      setOutcome({ uuid, message: Failure.from(error).message });
    } finally {
      isExpanding.current = false;
    }
  }

  return { scene, outcome, expand };
}

/** Fills in the nodes that came with no properties, as UQL's do, or only as the ends of edges. */
async function completed(graph: string, scene: Scene, signal: AbortSignal): Promise<Scene> {
  const ids = [...scene.nodes.values()].filter((node) => !hasProperties(node)).map(({ id }) => id);
  if (ids.length === 0) return scene;
  // If they cannot be read, the drawing shows what the result itself holds.
  const found = await lookUpNodes(graph, ids, signal).catch(() => []);
  return extendScene(
    scene,
    found.filter(({ id, uuid }) => scene.nodes.get(uuid)?.id === id),
  );
}

function describeGrowth(before: Scene, after: Scene, found: number): string {
  const edges = after.edges.size - before.edges.size;
  if (found === 0) return "All its edges are drawn.";
  if (edges === 0) return "The drawing has no room for more.";
  const added = `Added ${counted(after.nodes.size - before.nodes.size, "node")} and ${counted(edges, "edge")}.`;
  return found > EXPANSION ? `${added} Expand again for more.` : added;
}
