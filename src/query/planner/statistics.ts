import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import type { GraphReader } from "../../storage/adapter/contract.js";

/** What the planner knows of a graph. Only speed depends on the sizes and on `usesIndexes`, never an answer. */
export interface Statistics {
  readonly graph: GraphDefinition;
  /** The store looks rows up by index, and does not just record that there is one. */
  readonly usesIndexes: boolean;
  sizeOf(schema: SchemaDefinition): number;
}

const ASSUMED_SIZE = 1000;

export async function readStatistics(
  reader: Pick<GraphReader, "definition" | "estimate">,
  usesIndexes: boolean,
  signal: AbortSignal,
): Promise<Statistics> {
  const graph = reader.definition;
  const estimate = async (schema: SchemaDefinition): Promise<[SchemaDefinition, number | undefined]> => [
    schema,
    await reader.estimate?.(schema, signal),
  ];
  const sizes = new Map(await Promise.all(graph.schemas.map(estimate)));
  return { graph, usesIndexes, sizeOf: (schema) => sizes.get(schema) ?? ASSUMED_SIZE };
}
