import type { GraphEdge, GraphNode } from "./elements.js";
import { readRows } from "./statements.js";

export async function lookUpNodes(graph: string, ids: readonly string[], signal: AbortSignal): Promise<GraphNode[]> {
  const text = "MATCH (n) WHERE n._id IN $ids RETURN n";
  return (await readRows<[GraphNode]>({ graph, text, params: { ids } }, signal)).flat();
}

/** The edge with all its properties, unless it has been deleted. */
export async function lookUpEdge(graph: string, edge: GraphEdge, signal: AbortSignal): Promise<GraphEdge | undefined> {
  const text = "MATCH ({_id: $from})-[e]->({_id: $to}) WHERE CAST(e._uuid AS STRING) = $uuid RETURN e";
  const params = { from: edge.from, to: edge.to, uuid: edge.uuid };
  return (await readRows<[GraphEdge]>({ graph, text, params }, signal))[0]?.[0];
}

/** Edges at a node, in either direction and with their other ends, leaving out those whose `_uuid` is known. */
export function lookUpNeighbours(
  graph: string,
  params: { readonly id: string; readonly known: readonly string[]; readonly limit: number },
): Promise<[GraphEdge, GraphNode][]> {
  const text = "MATCH ({_id: $id})-[e]-(n) WHERE CAST(e._uuid AS STRING) NOT IN $known RETURN e, n LIMIT $limit";
  return readRows({ graph, text, params });
}
