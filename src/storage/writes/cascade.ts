import type { EdgeEnd, GraphDefinition } from "../../model/catalog/catalog.js";
import { EDGE_ENDS } from "../../model/catalog/ends.js";
import { NO_PROPERTIES } from "../../model/values/element.js";
import type { GraphReader } from "../adapter/contract.js";
import { edgesAt } from "./delete.js";

/** The `uuid`s of what else goes when some nodes are deleted. */
export interface Dependents {
  readonly nodes: readonly number[];
  /** Every edge of those nodes, and each edge that was followed. */
  readonly edges: readonly number[];
}

/** Follows the edge schemas that say `ON DELETE CASCADE`, to any depth. */
export async function findDependents(
  reader: GraphReader,
  deleted: readonly number[],
  signal: AbortSignal,
): Promise<Dependents> {
  const cascades = EDGE_ENDS.map((end) => ({ end, schemaIds: schemasCascadingTo(reader.definition, end) })).filter(
    ({ schemaIds }) => schemaIds.length > 0,
  );
  if (cascades.length === 0) return { nodes: [], edges: [] };

  const [seen, edges] = [new Set(deleted), new Set<number>()];
  const given = seen.size;
  for (let frontier = [...seen]; frontier.length > 0; ) {
    const next: number[] = [];
    for (const { end, schemaIds } of cascades) {
      const direction = end === "to" ? "out" : "in";
      for await (const batch of reader.expand(
        { nodes: frontier, direction, schemaIds, selection: NO_PROPERTIES },
        signal,
      )) {
        for (const edge of batch) {
          edges.add(edge.uuid);
          if (!seen.has(edge[end])) next.push(edge[end]);
          seen.add(edge[end]);
        }
      }
    }
    frontier = next;
  }
  const nodes = [...seen].slice(given);
  for await (const batch of edgesAt(reader, nodes, NO_PROPERTIES, signal))
    for (const { uuid } of batch) edges.add(uuid);
  return { nodes, edges: [...edges] };
}

function schemasCascadingTo({ constraints }: GraphDefinition, end: EdgeEnd): number[] {
  const cascades = constraints.filter(({ type, sides }) => type === "cascade" && sides?.includes(end));
  return cascades.flatMap(({ targets }) => targets.map(({ schemaId }) => schemaId));
}
